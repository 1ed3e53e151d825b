"""Square roots for the quadratic formula, where either sign will do."""

from __future__ import annotations

from flint import fmpq

from rewrite.terms.arithmetic import multiply, product
from rewrite.terms.coefficients import RationalFunction, content, coprime
from rewrite.terms.powers import power
from rewrite.terms.signs import is_positive
from rewrite.terms.values import Value, as_scalar, scalar

_HALF = scalar(fmpq(1, 2))


def square_root(value: Value) -> Value:
    """One of the two square roots, with the square factors of a rational function taken out."""
    function = as_scalar(value)
    if not isinstance(function, RationalFunction):
        return power(value, _HALF)
    parts = [
        (scalar(coprime(function.ring, factor, function.ring.one)), sign * int(count))
        for polynomial, sign in ((function.numerator, 1), (function.denominator, -1))
        for factor, count in polynomial.factor_squarefree()[1]
    ]
    number = scalar(content(function))
    outside = product(power(factor, count // 2) for factor, count in parts)
    inside = product(factor for factor, count in parts if count % 2)
    if is_positive(inside):
        return product([outside, power(number, _HALF), power(inside, _HALF)])
    return multiply(outside, power(multiply(number, inside), _HALF))
