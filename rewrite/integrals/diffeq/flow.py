"""An integral on a curve with no other symbols, as a number for each value of eps.

The solutions that the conditions at infinity allow are carried down the curve. Conditions at further points choose
among them, and the one that is left is carried to the end. No eps-form is needed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from flint import acb, acb_mat, arb, ctx, fmpq

from rewrite.errors import DivergenceError
from rewrite.integrals.diffeq.conditions import Condition, Known, Point, UnfixedError
from rewrite.integrals.diffeq.curves import Curve, X
from rewrite.integrals.diffeq.fit import Number
from rewrite.integrals.diffeq.gauge import Gauge
from rewrite.integrals.diffeq.places import poles
from rewrite.integrals.diffeq.regions import T
from rewrite.integrals.diffeq.route import Route, Station, solved
from rewrite.integrals.diffeq.system import System, mass_dimension
from rewrite.integrals.diffeq.transport import FIRST_COURSE, Fraction, Sample, matrix_at, norm, number_at
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.rows import Row, Span, unit_row
from rewrite.terms.coefficients import Coefficient, RationalFunction, variable
from rewrite.terms.context import current
from rewrite.terms.univariate import composed, monomial
from rewrite.terms.values import Value, as_rational, as_scalar

#: Ranks are found, and conditions are checked, at this eps and with so many bits.
_ORDINARY = Sample(fmpq(13, 307), FIRST_COURSE)
_BITS = 160
_CLOSE = 16


class Flow:
    """The integral of a curve. `number` gives the value of a condition, which may hold simpler integrals."""

    def __init__(self, curve: Curve, system: System, number: Callable[[Value], Number], height: int) -> None:
        self._curve, self._system, self._size = curve, system, len(system.masters)
        self._known = Known(system.masters)
        self._rate, self._target = Fraction(system.matrix, X), Fraction([system.target], X)
        self._station = cache(self._new_station)
        self._start, self._end = self._station(None), fmpq(as_rational(curve.end) or 0)
        self._last: tuple[Station, Row, list[Row]] | None = None
        if any(place.root == self._end for place in poles([*system.matrix, system.target], X)):
            last = self._station(self._end)
            self._last = last, *last.point.value_forms([composed(k, X, last.point.position) for k in system.target])
        self._nearest = None if self._last else self._close_station()
        with ctx.workprec(_BITS + 8 * height + 4 * self._size):
            self._chosen, spare = self._choose()
            self._values = {condition.value: number(condition.value) for _, condition in (*self._chosen, *spare)}
            self._check(spare)

    def _new_station(self, place: Coefficient | None) -> Station:
        position = monomial(T, -1) if place is None else variable(T) + place
        return Station(Point(self._known, Gauge(self._system.matrix, X).pulled_back(position, T), position))

    def _places(self) -> list[fmpq]:
        roots = (place.root for place in poles(self._system.matrix, X))
        return [fmpq(root) for root in roots if root is not None and not isinstance(root, RationalFunction)]

    def _close_station(self) -> Station | None:
        """A singular point that is far nearer to the end than any other. Its series saves many short steps."""
        places = sorted(self._places(), key=lambda place: abs(place - self._end))
        if len(places) > 1 and abs(places[0] - self._end) * _CLOSE < abs(places[1] - self._end):
            return self._station(places[0])
        return None

    def _candidates(self) -> Iterator[tuple[Station, list[Condition]]]:
        """Closed forms come before values that need a system of their own."""
        places = [None] if self._curve.end == 0 else [None, fmpq(0), *filter(None, self._places())]
        for place in places:
            yield self._station(place), self._station(place).point.closed
        for place in places[:2]:
            yield self._station(place), self._station(place).point.open

    def _choose(self) -> tuple[list[tuple[Station, Condition]], list[tuple[Station, Condition]]]:
        """Conditions that fix all constants, and some closed ones that are left over."""
        chosen, spare = [], []
        axes: list[acb_mat] = []
        unit = matrix_at([unit_row(self._size, k) for k in range(self._size)], _ORDINARY.eps)
        route = Route(self._rate, self._start, _ORDINARY, unit)
        for station, conditions in self._candidates():
            for condition in conditions:
                row = matrix_at([condition.form], _ORDINARY.eps)
                moved = route.constants(station)
                if axis := _new_axis(row * moved, axes, norm(row) * norm(moved)):
                    axes.append(axis[0])
                    chosen.append((station, condition))
                elif conditions is station.point.closed:
                    spare.append((station, condition))
            if len(chosen) == self._size:
                places = dict.fromkeys(station.point.where for station, _ in chosen)
                current().note(f"{self._size} masters in {self._curve.meaning}, fixed at {', '.join(places)}")
                return chosen, spare
        raise UnfixedError(self._size - len(chosen), self._size)

    def _solution(self, sample: Sample) -> tuple[Route, acb_mat]:
        """The solutions that the conditions at infinity leave, and the weight of each in the true one."""
        eps = sample.eps
        own = [condition for station, condition in self._chosen if station is self._start]
        others = [pair for pair in self._chosen if pair[0] is not self._start]
        span = Span(condition.form for condition in own)
        free = [row for k in range(self._size) if span.add(row := unit_row(self._size, k))]
        right = acb_mat(self._size, 1 + len(free))
        for k, condition in enumerate(own):
            right[k, 0] = self._values[condition.value](sample)
        for k in range(len(free)):
            right[len(own) + k, 1 + k] = 1
        route = Route(self._rate, self._start, sample, solved(matrix_at([*(c.form for c in own), *free], eps), right))
        rows = [
            (matrix_at([condition.form], eps) * route.constants(station)).entries() for station, condition in others
        ]
        sides = [[acb(1)], *([self._values[condition.value](sample)] for _, condition in others)]
        return route, solved(acb_mat([[1, *[0] * len(free)], *rows]), acb_mat(sides))

    def _check(self, spare: Sequence[tuple[Station, Condition]]) -> None:
        route, weights = self._solution(_ORDINARY)

        def holds(station: Station, form: Row, value: acb) -> bool:
            row, column = matrix_at([form], _ORDINARY.eps), route.constants(station) * weights
            return bool(abs((row * column)[0, 0] - value).mid() <= norm(row) * norm(column) * _noise())

        if not all(holds(station, form, self._values[value](_ORDINARY)) for station, (form, value) in spare):
            raise NotApplicableError("its boundary conditions contradict each other")
        if self._last and not all(holds(self._last[0], form, acb(0)) for form in self._last[2]):
            raise DivergenceError(
                "the integral is divergent at this point, and eps does not regulate it", "Move off the singularity."
            )

    def __call__(self, sample: Sample) -> acb:
        eps = sample.eps
        route, weights = self._solution(sample)
        if self._last:
            found = matrix_at([self._last[1]], eps) * route.constants(self._last[0])
        else:
            end = acb(self._end).mid()
            found = self._target.value(eps, end) * route.values(end, self._nearest)
        dimension = number_at(as_scalar(mass_dimension(self._curve.integral)) or 0, eps)
        return ((found * weights)[0, 0] * acb(as_rational(self._curve.scale) or 0) ** dimension).mid()


def _noise() -> arb:
    return arb(2) ** (-ctx.prec // 2)


def _new_axis(row: acb_mat, axes: Sequence[acb_mat], size: arb) -> list[acb_mat]:
    """The part of a row that is orthogonal to the axes, with length 1, if it is more than rounding."""
    for axis in axes:
        row = (row - axis * (row * axis.conjugate().transpose())[0, 0]).mid()
    length = abs((row * row.conjugate().transpose())[0, 0]).mid().sqrt().mid()
    return [(row * (1 / length)).mid()] if length > size * _noise() else []
