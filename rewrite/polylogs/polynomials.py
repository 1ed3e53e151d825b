"""Polynomials and quotients in one variable, over the numbers of `field`. Coefficients are listed from degree 0."""

from __future__ import annotations

from functools import lru_cache
from typing import TypeAlias

from rewrite.errors import LimitError
from rewrite.polylogs.field import inverse, over, times
from rewrite.terms import univariate
from rewrite.terms.arithmetic import add, multiply, subtract, total
from rewrite.terms.values import Value, as_scalar, scalar, symbol, terms_of
from rewrite.terms.walk import by_symbol, symbols

Polynomial: TypeAlias = "tuple[Value, ...]"

HIGHEST_DEGREE = 2_000


def coefficients_of(value: Value, name: str) -> Polynomial:
    """The coefficients of a value that is a polynomial in the variable."""
    parts = by_symbol(value, name)
    assert parts is not None
    if (degree := max(parts, default=-1)) > HIGHEST_DEGREE:
        raise LimitError(f"a polynomial in {name} has the degree {degree:,}, and the limit is {HIGHEST_DEGREE:,}")
    return tuple(parts.get(k, 0) for k in range(degree + 1))


def value_at(polynomial: Polynomial, point: Value) -> Value:
    """The value of a polynomial at a point."""
    result: Value = 0
    for coefficient in reversed(polynomial):
        result = add(times(result, point), coefficient)
    return result


def common_denominator(value: Value) -> Value:
    """The least polynomial with whole coefficients that clears all denominators of the value."""
    return scalar(univariate.common_denominator(terms_of(value).values()))


@lru_cache(maxsize=8192)
def quotient_of(value: Value, name: str) -> tuple[Polynomial, Polynomial]:
    """A numerator and a denominator of the value. With roots in it, they may have a common factor."""
    below = common_denominator(value)
    return coefficients_of(multiply(value, below), name), coefficients_of(below, name)


def lowest_terms(value: Value, name: str) -> tuple[Polynomial, Polynomial]:
    """A numerator and a denominator without a common factor."""
    above, below = quotient_of(value, name)
    if as_scalar(value) is not None:
        return above, below
    common = common_factor(above, below)
    return divided(above, common)[0], divided(below, common)[0]


def common_factor(first: Polynomial, second: Polynomial) -> Polynomial:
    """The greatest common divisor, up to a constant."""
    while second:
        first, second = second, divided(first, second)[1]
    return first


def divided(dividend: Polynomial, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The quotient and the remainder."""
    rest, quotient, scale = list(dividend), [], inverse(divisor[-1])
    while len(rest) >= len(divisor):
        quotient.append(factor := times(rest.pop(), scale))
        for k in range(1, len(divisor)):
            rest[-k] = subtract(rest[-k], times(factor, divisor[-1 - k]))
    while rest and rest[-1] == 0:
        rest.pop()
    return tuple(reversed(quotient)), tuple(rest)


def taylor(polynomial: Polynomial, point: Value, count: int) -> Polynomial:
    """The first coefficients of the polynomial in powers of the variable minus the point."""
    rest = list(polynomial)
    for start in range(min(count, len(rest)) if point != 0 else 0):
        for k in range(len(rest) - 2, start - 1, -1):
            rest[k] = add(rest[k], times(rest[k + 1], point))
    return tuple(rest[:count])


def series_quotient(above: Polynomial, below: Polynomial, count: int) -> list[Value]:
    """The first coefficients of a quotient of power series, of which the lower one starts at degree 0."""
    found: list[Value] = []
    for n in range(count):
        known = total(times(below[k], found[n - k]) for k in range(1, min(n + 1, len(below))))
        found.append(over(subtract(above[n] if n < len(above) else 0, known), below[0]))
    return found


def _order(polynomial: Polynomial) -> int:
    return next(k for k, coefficient in enumerate(polynomial) if coefficient != 0)


@lru_cache(maxsize=8192)
def leading(value: Value, name: str) -> tuple[int, Value]:
    """The order at which a value other than 0 vanishes with the variable, and the coefficient of that power."""
    if name not in symbols(value):
        return 0, value
    above, below = quotient_of(value, name)
    top, bottom = _order(above), _order(below)
    return top - bottom, over(above[top], below[bottom])


def laurent(value: Value, name: str, through: int) -> dict[int, Value]:
    """The coefficients of the expansion about 0 of a value other than 0, through a power."""
    above, below = quotient_of(value, name)
    top, bottom = _order(above), _order(below)
    return dict(enumerate(series_quotient(above[top:], below[bottom:], through + 1 - top + bottom), top - bottom))


def composed(value: Value, name: str, inner: Value) -> Value:
    """The value with another in the variable's place."""
    if name not in symbols(value) or inner is symbol(name):
        return value
    above, below = quotient_of(value, name)
    return over(value_at(above, inner), value_at(below, inner))
