"""Generalised power series of a system at one value of eps, and their continuation along a path.

Numbers are the midpoints of balls at `flint.ctx.prec`: radii would grow far faster than the true errors. Each series
is summed until its terms fall below that precision, and `fit` measures what is lost by a second run.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import count, islice, pairwise
from typing import NamedTuple, TypeVar

from flint import acb, acb_mat, arb, ctx, fmpq, fmpq_poly

from rewrite.errors import LimitError
from rewrite.integrals.diffeq import linear
from rewrite.integrals.diffeq.linear import Matrix
from rewrite.integrals.diffeq.local import Local
from rewrite.integrals.diffeq.places import poles, roots
from rewrite.integrals.diffeq.regions import T
from rewrite.integrals.work import spend
from rewrite.terms.coefficients import Coefficient, RationalFunction, fraction, variable
from rewrite.terms.context import current
from rewrite.terms.univariate import coefficients, common_denominator

MOST_STEPS = 5_000
_ACTIVITY = "summing power series"

Entry = TypeVar("Entry", acb, acb_mat)


class Course(NamedTuple):
    """The free choices in a path. No result may depend on them."""

    #: The length of a step, in radii of convergence.
    stride: fmpq
    #: The distance from a singular point at which its series is summed, in radii of convergence.
    near: fmpq
    #: How far a path may dip below the real axis, in units of its width.
    dips: tuple[fmpq, ...]


FIRST_COURSE = Course(fmpq(3, 8), fmpq(1, 4), (fmpq(1, 2), fmpq(1, 5), fmpq(6, 7), fmpq(0)))
SECOND_COURSE = Course(fmpq(2, 5), fmpq(3, 11), (fmpq(4, 7), fmpq(1, 4), fmpq(1), fmpq(0)))


class Sample(NamedTuple):
    """A value of eps, and the way to compute at it."""

    eps: fmpq
    course: Course


def _in_eps(polynomial: Coefficient) -> fmpq_poly:
    return fmpq_poly([each for each in coefficients(polynomial, "eps") if not isinstance(each, RationalFunction)])


def number_at(function: Coefficient, eps: fmpq) -> acb:
    """A rational function of eps alone, at one value."""
    above, below = (_in_eps(part)(eps) for part in fraction(function))
    return acb(above / below)


def matrix_at(matrix: Sequence[Sequence[Coefficient]], eps: fmpq) -> acb_mat:
    """A matrix of such functions."""
    return acb_mat([[number_at(entry, eps) if entry else 0 for entry in row] for row in matrix])


def norm(matrix: acb_mat) -> arb:
    """The size of the largest entry."""
    return max(abs(entry).mid() for entry in matrix.entries())


class Fraction:
    """A matrix of rational functions of one variable and eps, as polynomials over one denominator."""

    def __init__(self, matrix: Matrix, name: str) -> None:
        below = common_denominator(entry for row in matrix for entry in row)
        self._shape = len(matrix), len(matrix[0])
        self._below = [*map(_in_eps, coefficients(below, name))]
        self._above = [[*map(_in_eps, coefficients(entry * below, name))] for row in matrix for entry in row]
        self._places = [[*map(_in_eps, coefficients(place.polynomial, name))] for place in poles(matrix, name)]

    def polynomials(self, eps: fmpq) -> tuple[list[acb_mat], list[acb]]:
        """The coefficients of the numerator and of the denominator."""
        above = [
            acb_mat(*self._shape, [entry[k](eps) if k < len(entry) else 0 for entry in self._above])
            for k in range(max(1, *map(len, self._above)))
        ]
        return above, [acb(each(eps)) for each in self._below]

    def value(self, eps: fmpq, point: acb) -> acb_mat:
        """The matrix at a point."""
        above, below = self.polynomials(eps)
        summed = sum((each * point**k for k, each in enumerate(above[1:], 1)), above[0])
        return (summed * (1 / sum(each * point**k for k, each in enumerate(below)))).mid()

    def singular(self, eps: fmpq) -> list[acb]:
        """The poles."""
        return [root.mid() for place in self._places for root in roots(fmpq_poly([c(eps) for c in place]))]


def _shifted(polynomial: list[Entry], centre: acb) -> list[Entry]:
    found = list(polynomial)
    for first in range(0 if centre.is_zero() else len(found) - 1):
        for k in reversed(range(first, len(found) - 1)):
            found[k] = found[k] + found[k + 1] * centre
    return found


def _centred(above: list[acb_mat], below: list[acb], centre: acb, unit: acb) -> tuple[list[acb_mat], list[acb]]:
    """A fraction in the variable (x - centre)/unit, whose denominator then starts with 1."""
    above, below = _shifted(above, centre), _shifted(below, centre)
    weights = [(unit**k / below[0]).mid() for k in range(max(len(above), len(below)))]
    return (
        [(each * weight).mid() for each, weight in zip(above, weights, strict=False)],
        [(each * weight).mid() for each, weight in zip(below, weights, strict=False)],
    )


def _summed(terms: Iterator[acb_mat], ratio: arb) -> acb_mat:
    """The sum of terms that fall like the powers of `ratio`, times a power of their number."""
    found = next(terms)
    for term in islice(terms, int(ctx.prec / -float(ratio.log_base(2)))):
        found += term
    for _ in range(ctx.prec):
        current().pulse(_ACTIVITY)
        last = [*islice(terms, 6)]
        found = sum(last, found).mid()
        if max(map(norm, last)) <= norm(found) * arb(2) ** -ctx.prec:
            return found
    raise LimitError("a power series of the differential equation does not converge")


def _cost(products: int, columns: acb_mat) -> float:
    """The nominal seconds of so many products of a square matrix and these columns."""
    entries = columns.nrows() * columns.ncols()
    return float(products * (3e-6 + entries * (columns.nrows() + 10) * 3e-8 * (1 + (ctx.prec / 700) ** 1.5)))


def _taylor(above: list[acb_mat], below: list[acb], start: acb_mat) -> Iterator[acb_mat]:
    """The terms of Y, from below*Y' = above*Y."""
    terms, slopes = deque([start], len(above)), deque[acb_mat]([], len(below) - 1)
    first, rest, pulse = above[0], above[1:], current().pulse
    cost = _cost(len(above), start)
    for m in count(1):
        yield terms[0]
        pulse(_ACTIVITY)
        spend(cost)
        slope = first * terms[0]
        for matrix, term in zip(rest, islice(terms, 1, None), strict=False):
            slope += matrix * term
        for number, earlier in zip(below[1:], slopes, strict=False):
            slope -= earlier * number
        slopes.appendleft(slope := slope.mid())
        terms.appendleft((slope / m).mid())


def _walk(corners: Sequence[acb], singular: Sequence[acb], stride: fmpq, most: int) -> list[acb] | None:
    """The ends of the steps along a broken line, unless they are more than `most`."""
    points = [corners[0]]
    for corner in corners[1:]:
        while not (gap := (corner - points[-1]).mid()).is_zero():
            reach = min((abs(points[-1] - pole).mid() for pole in singular), default=arb(1)) * stride
            points.append(corner if reach >= abs(gap).mid() else (points[-1] + gap * reach / abs(gap)).mid())
            if len(points) > most:
                return None
    return points


def continued(system: Fraction, sample: Sample, columns: acb_mat, start: acb, end: acb) -> acb_mat:
    """Solutions at one real point, continued to another on a path that never rises above the real axis."""
    eps, course = sample
    singular, best = system.singular(eps), None
    for dip in course.dips:
        middle = ((start + end) / 2 - acb(0, 1) * abs(end - start) * dip).mid()
        corners = [start, middle, end] if dip else [start, end]
        best = _walk(corners, singular, course.stride, len(best) if best else MOST_STEPS) or best
    if best is None:
        raise LimitError(f"the scales are too far apart: the limit is {MOST_STEPS:,} steps along the path")
    polynomials = system.polynomials(eps)
    for here, there in pairwise(best):
        above, below = _centred(*polynomials, here, step := (there - here).mid())
        ratio = max((abs(step / (here - pole)).mid() for pole in singular), default=arb(1)).min(arb(course.stride))
        columns = _summed(_taylor([(each * step).mid() for each in above], below, columns), ratio)
    return columns


class Frobenius:
    """The matrix basis(t) H(t) t^J of a `Local`, in numbers."""

    def __init__(self, local: Local) -> None:
        self._local = local
        self._rate = Fraction(linear.multiple(local.gauge.matrix, variable(T)), T)
        self._basis = Fraction(local.gauge.basis, T)
        self._gaps = [theirs - own for own in local.exponents for theirs in local.exponents]
        self._depth, raised = 0, local.nilpotent
        while not linear.is_zero(raised):
            self._depth, raised = self._depth + 1, linear.times(raised, local.nilpotent)

    def radius(self, eps: fmpq) -> arb:
        """A distance from 0 within which the series converges."""
        distances = [abs(pole).mid() for pole in (*self._rate.singular(eps), *self._basis.singular(eps))]
        return min((each for each in distances if each > 0), default=arb(1))

    def value(self, eps: fmpq, t: acb, log: acb) -> acb_mat:
        """The matrix at a point within the radius, with this branch of its logarithm."""
        nilpotent = matrix_at(self._local.nilpotent, eps)
        terms = self._terms(*_centred(*self._rate.polynomials(eps), acb(0), t), nilpotent, eps)
        series = _summed(terms, abs(t) / self.radius(eps))
        powers = nilpotent * 0
        for k, exponent in enumerate(self._local.exponents):
            powers[k, k] = (log * number_at(exponent, eps)).exp()
        term = powers
        for logs in range(1, self._depth + 1):
            term = term * nilpotent * (log / logs)
            powers = powers + term
        return (self._basis.value(eps, t) * series * powers).mid()

    def _terms(self, above: list[acb_mat], below: list[acb], nilpotent: acb_mat, eps: fmpq) -> Iterator[acb_mat]:
        """The terms of H, from t H' + H J = V, where below*V = above*H."""
        size, distinct = nilpotent.nrows(), {gap: k for k, gap in enumerate(dict.fromkeys(self._gaps))}
        gaps, kinds = [number_at(gap, eps) for gap in distinct], [distinct[gap] for gap in self._gaps]
        terms, images = deque([nilpotent**0], len(above)), deque([above[0]], len(below))
        for m in count(1):
            yield terms[0]
            current().pulse(_ACTIVITY)
            spend(_cost(len(above) + 4 * self._depth + 6, nilpotent))
            found = right = nilpotent * 0
            for matrix, term in zip(above[1:], terms, strict=False):
                right = right + matrix * term
            for number, image in zip(below[1:], images, strict=False):
                right = right - image * number
            step, weights = right, [1 / (gap + m) for gap in gaps]
            for turn in range(2 * self._depth + 1):
                step = nilpotent * step - step * nilpotent if turn else step
                step = acb_mat(size, size, [e * weights[k] for e, k in zip(step.entries(), kinds, strict=True)])
                found = found + step
            terms.appendleft(found := found.mid())
            images.appendleft((right + above[0] * found).mid())
