"""Proven bounds on the two errors of the trapezoid rule, for each order in eps.

By Stirling's formula the integrand at z = contour + I*y is exp(-R) times something that grows like a power. Here R is
a positive, piecewise linear function of y. The power-like rest is bounded on each shell R1 <= R <= R2.

- The points that a grid leaves out lie in the outer shells.
- By Poisson's formula, the error of an endless grid is a sum of Fourier coefficients. Moving one contour by d shows
  that they fall as exp(-2*pi*d/step), times the integral of the modulus along the moved contours (Trefethen and
  Weideman, SIAM Review 56, 385).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from math import ceil, factorial, pi, prod
from typing import NamedTuple

from flint import arb

from rewrite.integrals.mellin.errors import ContourError
from rewrite.integrals.mellin.geometry import dot, edges
from rewrite.integrals.mellin.integrand import GAMMA_KIND, LINEAR_KIND
from rewrite.integrals.mellin.tables import Grid, Part, Problem, Strand
from rewrite.integrals.rays import opposite
from rewrite.terms.context import current

#: The ratio of the outer to the inner R of a shell.
_WIDENING = 1.5
#: The contours are moved so near to the poles that about this many powers of e are lost to the gap.
_GAP = 3


class _Majorant(NamedTuple):
    """A series in eps whose coefficients are at most those of `size*(1 - pole*eps)^(-slope/pole)` in modulus."""

    size: arb
    slope: arb
    pole: arb

    def times(self, other: _Majorant, power: int = 1) -> _Majorant:
        return _Majorant(self.size * other.size**power, self.slope + other.slope * power, self.pole.max(other.pole))

    def either(self, other: _Majorant) -> _Majorant:
        return _Majorant(*(mine.max(theirs) for mine, theirs in zip(self, other, strict=True)))

    def coefficients(self, length: int) -> list[arb]:
        found = [self.size]
        for k in range(length - 1):
            found.append(found[-1] * (self.slope + k * self.pole) / (k + 1))
        return found


_ONE = _Majorant(arb(1), arb(0), arb(0))


def _modulus(x: arb, y: arb) -> arb:
    return (x * x + y * y).sqrt()


def _linear(x: arb, low: arb, high: arb, drift: arb, times: int) -> _Majorant:
    """(x + I*y + drift*eps)^times, for low <= |y| <= high."""
    if times > 0:
        return _Majorant(_modulus(x, high).max(arb(1)) ** times, drift * times, arb(0))
    inverse = 1 / _modulus(x, low)
    return _Majorant(inverse**-times, drift * inverse * -times, drift * inverse)


def _gamma(x: arb, low: arb, high: arb, drift: arb, times: int) -> _Majorant:
    """The same for Gamma(...)*exp(pi*|y|/2) at x >= 1, which rises with |y| as far as Stirling's formula goes.

    Its remainder is below 1/(12*x), by Binet's integral. The k-th Taylor coefficient of log(Gamma) is below 2/k, and
    the first is below log|x + I*y| + 3.
    """
    y = high if times > 0 else low
    stirling = (x - 0.5) * _modulus(x, y).log() + y * arb.atan2(x, y) - x + (2 * arb.pi()).log() / 2
    size = (stirling * times + abs(times) / (12 * x)).exp()
    return _Majorant(size, drift * abs(times) * (_modulus(x, high).log() + 3), drift)


def _polygamma(index: int, x: arb, steps: int, low: arb, high: arb, drift: arb) -> _Majorant:
    """The same for PolyGamma, as its first `steps` poles and a function at x + steps >= 1."""
    nearness = [1 / _modulus(x + k, low) for k in range(steps)]
    rest = arb(2) if index else _modulus(x + steps, high).log() + 3
    pole = drift * max((each.upper() for each in (arb(1), *nearness)), key=float)
    return _Majorant(factorial(index) * sum((each ** (index + 1) for each in nearness), rest), pole * (index + 1), pole)


def _steps_to_one(x: arb) -> int:
    return max(0, int((1 - x).upper().fmpq().ceil()))


def _part(part: Part, shift: arb, inner: arb, outer: arb) -> _Majorant:
    """A factor without its exponential fall, at t + I*shift for inner <= |t| <= outer."""
    x, offset, drift = part.centre.real - shift * part.step, abs(part.centre.imag), arb(abs(part.drift))
    low, high = (inner * abs(part.step) - offset).lower().max(arb(0)), outer * abs(part.step) + offset
    if part.kind == LINEAR_KIND:
        return _linear(x, low, high, drift, part.times)
    steps = _steps_to_one(x)
    if part.kind != GAMMA_KIND:
        return _ONE.times(_polygamma(part.kind, x, steps, low, high, drift), part.times)
    found = _gamma(x + steps, low, high, drift, part.times)
    for k in range(steps):
        found = found.times(_linear(x + k, low, high, drift, -part.times))
    return found._replace(size=found.size * (offset * abs(part.times) * arb.pi() / 2).exp())


def _degree(part: Part, room: float) -> float:
    """A power of t that `_part` does not outgrow, for shifts within the room."""
    if part.kind != GAMMA_KIND:
        return max(0, part.times)
    x = float(part.centre.real) + room * float(abs(part.step)) * (1 if part.times > 0 else -1)
    return part.times * max(x + 1, 3) if part.times > 0 else -part.times * max(0, 3 - x)


def _extents(strands: Sequence[Strand]) -> list[arb]:
    """The greatest |t| of each strand where R <= 1."""
    falls = [sum(abs(p.step) * p.times for p in each.parts if p.kind == GAMMA_KIND) * arb.pi() / 2 for each in strands]
    found = [arb(0)] * len(strands)
    for line in edges((strand.ray for strand in strands), len(strands[0].ray)):
        for ray in (line, opposite(line)):
            places = [dot(strand.ray, ray) for strand in strands]
            rate = sum(
                fall * abs(t) + strand.frequency.imag * t
                for strand, fall, t in zip(strands, falls, places, strict=True)
            )
            if not rate > 0:
                raise ContourError("the integrand falls too slowly along the contours", "Try residues.")
            found = [extent.max(abs(t) / rate).upper() for extent, t in zip(found, places, strict=True)]
    return found


def _radius(shell: int) -> arb:
    """The inner R of a shell."""
    return arb(_WIDENING) ** (shell - 1) if shell else arb(0)


class Bounds:
    """The errors of grids for one problem, without its scale. `folds` is about the logarithm of the accuracy."""

    def __init__(self, problem: Problem, length: int, folds: float) -> None:
        self._problem, self._length = problem, length
        self._extents = _extents(problem.strands)
        self._distance = problem.clearance * (1 - _GAP / (folds + 2 * _GAP))
        self._strand = cache(self._new_strand)
        degrees = (_degree(part, self._distance * max(map(abs, s.ray))) for s in problem.strands for part in s.parts)
        #: From this R on, the bound of each shell is at most half of the one before.
        self._steady = sum(degrees) + length + problem.size + 2
        moves = [(axis, side) for axis in range(problem.size) for side in (1, -1)]
        moved = (self._beyond([side * s.ray[axis] for s in problem.strands], arb(0), 0) for axis, side in moves)
        self._moduli = [sum(orders, arb(0)) for orders in zip(*moved, strict=True)]

    def _new_strand(self, place: int, moves: int, shell: int) -> _Majorant:
        """A strand without its exponential fall, moved by so many distances, in a shell and all within it."""
        current().pulse("bounding the integrand")
        strand, shift = self._problem.strands[place], arb(self._distance) * moves
        inner, outer = (self._extents[place] * _radius(each) for each in (shell, shell + 1))
        found = _ONE._replace(size=(-shift * strand.frequency.real).exp())
        for part in strand.parts:
            found = found.times(_part(part, shift, inner, outer))
        return found.either(self._strand(place, moves, shell - 1)) if shell else found

    def _shells(self, moves: Sequence[int], start: arb, step: float) -> Iterator[list[arb]]:
        for shell in count():
            inner, outer = _radius(shell), _radius(shell + 1)
            if outer < start:
                continue
            volume = prod(2 * outer * extent + step for extent in self._extents[: self._problem.size])
            is_last = inner > start and inner > self._steady
            found = _ONE._replace(size=(-inner.max(start)).exp() * volume * (2 if is_last else 1))
            for place, each in enumerate(moves):
                found = found.times(self._strand(place, each, shell))
            yield found.coefficients(self._length)
            if is_last:
                return

    def _beyond(self, moves: Sequence[int], start: arb, step: float) -> list[arb]:
        """The modulus, summed over the points of a grid with R >= start. For a step of 0 it is integrated."""
        return [sum(orders, arb(0)) for orders in zip(*self._shells(moves, start, step), strict=True)]

    def _left_out(self, start: arb, step: float) -> list[arb]:
        return self._beyond([0] * len(self._extents), start, step)

    def errors(self, grid: Grid) -> list[arb]:
        """For each order, a bound on the difference of the integral and the sum over a grid."""
        fall = (-2 * arb.pi() * self._distance / grid.step).exp()
        # In two dimensions, at most 3*n Fourier coefficients have n as their largest index, on one side of one axis.
        aliases = 3 * fall / (1 - fall) ** 2
        start = min(
            (arb(grid.step) * n / extent).lower() for n, extent in zip(grid.reaches, self._extents, strict=True)
        )
        tails = self._left_out(start, grid.step)
        return [(modulus * aliases + tail).upper() for modulus, tail in zip(self._moduli, tails, strict=True)]

    def grid(self, tolerance: arb) -> Grid:
        """A grid whose errors are about the tolerance."""

        def excess(errors: Sequence[arb]) -> float:
            return float((2 * max(each.upper() for each in errors) / tolerance).log())

        step = 2 * pi * self._distance / max(4, excess(self._moduli) + 1.2)
        start = 4.0
        while (missing := excess(self._left_out(arb(start), step))) > 0:
            start += missing + 0.5
        return Grid(step, [ceil(start * float(extent) / step) for extent in self._extents])
