"""Changes of variable that make one square root rational."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from rewrite.integrals.diffeq.epsform import RootError
from rewrite.integrals.diffeq.places import poles, sign
from rewrite.terms.arithmetic import add, multiply, product, scaled, subtract, total
from rewrite.terms.coefficients import Coefficient, reciprocal, variable
from rewrite.terms.powers import HALF, coefficient_power, divide, power
from rewrite.terms.radicals import square_root
from rewrite.terms.univariate import coefficients, composed, degree, over
from rewrite.terms.values import Value, scalar, symbol


class Chart(NamedTuple):
    """The old variable as a rational function of the new one, and the new in terms of the old. Both use one name.

    Small positive values of the new variable belong to positive ones of the old. `new` is continuous in the upper and
    in the lower half plane. With `convex`, so is the straight path from 0 to it.
    """

    old: Coefficient
    new: Value
    convex: bool = True


def plain_chart(name: str) -> Chart:
    """The chart that changes nothing."""
    return Chart(variable(name), symbol(name))


def rationalising(radicand: Coefficient, name: str) -> Chart | None:
    """A chart about 0 in which the square root of a polynomial is rational, up to a constant factor."""
    parts = [*coefficients(radicand, name), 0]
    x, y = symbol(name), variable(name)
    if len(parts) > 4:
        return None
    if not parts[0]:
        if not parts[2]:
            return Chart(y * y, power(x, HALF))
        other = over(parts[1], parts[2])
        if (side := sign(other)) is None:
            return None
        ratio = divide(scaled(x, side), add(x, scalar(other)))
        return Chart(over(other * y * y, side - y * y), power(ratio, HALF))
    # Euler's substitution, for 1 + 2*half*x + (half^2 - gap)*x^2.
    half = over(parts[1], 2 * parts[0])
    gap = half * half - over(parts[2], parts[0])
    unit = over(2 * side, half) if (side := sign(half)) else 1
    u = unit * y
    slopes = [each(scalar(half), square_root(scalar(gap))) for each in (add, subtract)]
    root = product(power(add(1, multiply(slope, x)), HALF) for slope in slopes)
    new = divide(scaled(x, over(2, unit)), total([1, scaled(x, half), root]))
    return Chart(over(u, 1 - half * u + gap * u * u * fmpq(1, 4)), new, convex=False)


def suggestion(error: RootError, name: str, new: str) -> tuple[Coefficient, str]:
    """The old variable in terms of a new one in which a root is rational, or else the reason why there is none."""
    if (size := degree(error.radicand, name)) > 2:
        kind = "an elliptic curve" if error.order == 2 and size <= 4 else "a curve that is not rational"
        return 0, f"That root defines {kind}, so no change of variable removes it."
    roots = [place.root for place in poles([[reciprocal(error.radicand)]], name) if place.root is not None]
    y = coefficient_power(variable(new), error.order)
    if roots:
        near, *far = sorted(roots, key=bool)
        return over(near - far[0] * y, 1 - y) if far else near + y, ""
    if error.order == 2 and (chart := rationalising(error.radicand, name)):
        return composed(chart.old, name, variable(new)), ""
    return 0, "No change of variable with rational coefficients removes it."
