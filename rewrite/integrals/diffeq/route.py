"""Solutions at one value of eps, carried from infinity to the points of the real axis where they are needed."""

from __future__ import annotations

from flint import acb, acb_mat, arb, fmpq

from rewrite.integrals.diffeq.conditions import Point
from rewrite.integrals.diffeq.regions import T
from rewrite.integrals.diffeq.transport import Fraction, Frobenius, Sample, continued, number_at
from rewrite.terms.univariate import composed


def solved(matrix: acb_mat, right: acb_mat) -> acb_mat:
    """The X with matrix X = right."""
    return matrix.solve(right, algorithm="approx").mid()


class Station:
    """A point with its series in numbers. Near it x is centre + t, or 1/t."""

    def __init__(self, point: Point) -> None:
        self.point = point
        self._series = Frobenius(point.local)

    def _centre(self) -> acb:
        return number_at(composed(self.point.position, T, 0), fmpq(0)).mid()

    def _reach(self, sample: Sample) -> arb:
        return self._series.radius(sample.eps) * sample.course.near

    def door(self, sample: Sample, side: int = 0) -> acb:
        """A real x nearby: on this side, or else on the side that looks away from 0."""
        side = side or (-1 if self._centre().real < 0 else 1)
        t = acb(self._reach(sample) * side)
        return (1 / t if self.point.at_infinity else self._centre() + t).mid()

    def _local(self, x: acb) -> acb:
        return (1 / x if self.point.at_infinity else x - self._centre()).mid()

    def covers(self, sample: Sample, x: acb) -> bool:
        """Whether x is nearer than the doors."""
        return bool(abs(self._local(x)) < self._reach(sample))

    def matrix(self, eps: fmpq, x: acb) -> acb_mat:
        """The matrix that takes the constants to the masters at x - i0."""
        t = self._local(x)
        turn = 0 if t.real > 0 else 1 if self.point.at_infinity else -1
        return self._series.value(eps, t, acb(abs(t).log(), turn * arb.pi()))


class Route:
    """The solutions whose constants at the station `start`, which is infinity, are some columns."""

    def __init__(self, system: Fraction, start: Station, sample: Sample, columns: acb_mat) -> None:
        self._system, self._start, self._sample = system, start, sample
        self._constants = {start: columns}
        self._reached: list[tuple[acb, acb_mat]] = []

    def constants(self, station: Station) -> acb_mat:
        """Their constants at a station."""
        if station not in self._constants:
            x = station.door(self._sample)
            self._constants[station] = solved(station.matrix(self._sample.eps, x), self._carried(x))
        return self._constants[station]

    def values(self, x: acb, nearest: Station | None) -> acb_mat:
        """Their values at a regular point. `nearest` is a station whose series may reach it."""
        for station in (self._start, nearest):
            if station and not x.is_zero() and station.covers(self._sample, x):
                return station.matrix(self._sample.eps, x) * self.constants(station)
        return self._carried(x)

    def _carried(self, x: acb) -> acb_mat:
        door = self._start.door(self._sample, -1 if x.real < 0 else 1)
        if all(abs(door - x) * 2 < abs(known - x) for known, _ in self._reached):
            self._reached.append(
                (door, (self._start.matrix(self._sample.eps, door) * self._constants[self._start]).mid())
            )
        origin, columns = min(self._reached, key=lambda pair: abs(pair[0] - x).mid())
        self._reached.append((x, continued(self._system, self._sample, columns, origin, x)))
        return self._reached[-1][1]
