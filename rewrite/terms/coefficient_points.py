"""The numbers of rational functions, with the direction in which `i0` moves them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly

from rewrite.numerics import drifting
from rewrite.numerics.drifting import STILL, rational
from rewrite.numerics.point import Point
from rewrite.terms.coefficients import Coefficient, RationalFunction, Ring


def coefficient_point(coefficient: Coefficient, point_of: Callable[[str], Point]) -> Point:
    """The point of a coefficient, from the point of each symbol's name."""
    if not isinstance(coefficient, RationalFunction):
        return rational(coefficient)
    points = {name: point_of(name) for name in coefficient.names()}
    above = _polynomial(coefficient.ring, coefficient.numerator, points)
    if coefficient.denominator.is_one():
        return above
    below = _polynomial(coefficient.ring, coefficient.denominator, points)
    quotient = drifting.multiply(above, drifting.inverse(below))
    if coefficient.denominator.is_constant():  # so that the drift of 1/3 + i0 is exact, and two such can cancel
        return quotient._replace(drift=above.drift / below.ball)
    return quotient


def _polynomial(ring: Ring, polynomial: fmpz_mpoly, points: Mapping[str, Point]) -> Point:
    """A polynomial at these points. FLINT evaluates a long one at real rationals."""
    numbers = [drifting.real_rational(points[name]) if name in points else 0 for name in ring.names]
    if len(polynomial) > 8 and None not in numbers:
        exact = fmpq_mpoly(polynomial, fmpq_mpoly_ctx.from_context(ring.context))
        moving = [(k, points[n].drift) for k, n in enumerate(ring.names) if n in points and points[n].drift != 0]
        drift = sum((speed * exact.derivative(k)(*numbers) for k, speed in moving), STILL)  # type: ignore[arg-type]
        return rational(exact(*numbers), 0, drift)  # type: ignore[arg-type]
    return drifting.total(
        reduce(drifting.multiply, (drifting.whole_power(points[name], k) for name, k in monomial), rational(number))
        for monomial, number in ring.monomials(polynomial)
    )
