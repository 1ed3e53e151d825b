"""Poles and partial fractions of coefficients, in one index."""

from __future__ import annotations

from functools import lru_cache
from math import comb
from typing import NamedTuple, TypeAlias

from rewrite.errors import LimitError
from rewrite.sums.domain import linear
from rewrite.sums.refusal import blame
from rewrite.terms.arithmetic import subtract
from rewrite.terms.coefficients import Coefficient, RationalFunction, by_powers, coprime, factorised, reciprocal
from rewrite.terms.powers import coefficient_power, divide
from rewrite.terms.univariate import degrees
from rewrite.terms.values import Terms, Value, as_scalar, scalar

#: The coefficient of 1/(i + a)^m by (a, m). The polynomial part has m <= 0, all with one a.
Fractions: TypeAlias = "dict[tuple[Value, int], Coefficient]"

HIGHEST_POWER = 200


class _Denominator(NamedTuple):
    #: The part that holds the index, as the product of (i + a)^m over the poles.
    monic: Coefficient
    poles: tuple[tuple[Value, int], ...]


def coefficient(value: Value) -> Coefficient:
    """A value that is known to hold no call, as a coefficient."""
    found = as_scalar(value)
    assert found is not None
    return found


def _denominator(function: Coefficient, name: str) -> _Denominator:
    above, below = degrees(function, name)
    if max(above, below) > HIGHEST_POWER:
        raise LimitError(f"a power of the index {name} is too large: the limit is {HIGHEST_POWER}")
    if not below:
        return _Denominator(1, ())
    assert isinstance(function, RationalFunction)
    return _factored(coprime(function.ring, function.denominator, function.ring.one), name)


@lru_cache(maxsize=4096)
def _factored(polynomial: RationalFunction, name: str) -> _Denominator:
    monic: Coefficient = 1
    found = []
    for factor, count in factorised(polynomial)[1]:
        if name in factor.names():
            if (split := linear(scalar(factor), name)) is None:
                raise blame(divide(1, scalar(factor)), f"its denominator is not linear in {name}")
            monic = monic * coefficient_power(factor * reciprocal(coefficient(split[0])), count)
            found.append((divide(split[1], split[0]), count))
    return _Denominator(monic, tuple(found))


def poles(terms: Terms, name: str) -> set[Value]:
    """Each a for which i + a divides a denominator."""
    return {a for function in terms.values() for a, _ in _denominator(function, name).poles}


def apart(terms: Terms, name: str, centre: Value) -> dict[tuple[Value, int], Terms]:
    """The cofactor of each 1/(i + a)^m. The polynomial part is in powers of i + centre."""
    found: dict[tuple[Value, int], Terms] = {}
    for term, function in terms.items():
        monic, roots = _denominator(function, name)
        above = function * monic
        parts = by_powers(above, frozenset((name,))) if isinstance(above, RationalFunction) else {(): above}
        for monomial, part in parts.items():
            for key, number in _fractions(monomial[0][1] if monomial else 0, roots, centre).items():
                cofactor = found.setdefault(key, {})
                cofactor[term] = cofactor.get(term, 0) + part * number
    return found


@lru_cache(maxsize=4096)
def _fractions(exponent: int, roots: tuple[tuple[Value, int], ...], centre: Value) -> Fractions:
    """The partial fractions of i^exponent over the product of the (i + a)^m."""
    if not exponent:
        return {key: k for root in roots for key, k in _principal_part(*root, roots).items()} or {(centre, 0): 1}
    out: Fractions = {}
    for (a, m), number in _fractions(exponent - 1, roots, centre).items():
        for key, part in (((centre if m == 1 else a, m - 1), number), ((a, m), -number * coefficient(a))):
            out[key] = out.get(key, 0) + part
    return {key: number for key, number in out.items() if number}


def _principal_part(a: Value, m: int, roots: tuple[tuple[Value, int], ...]) -> Fractions:
    taylor: list[Coefficient] = [1, *[0] * (m - 1)]
    for other, count in roots:
        if other != a:
            gap = reciprocal(coefficient(subtract(other, a)))
            factor = [coefficient_power(gap, count + k) * ((-1) ** k * comb(count + k - 1, k)) for k in range(m)]
            taylor = [sum((taylor[j] * factor[k - j] for j in range(k + 1)), 0) for k in range(m)]
    return {(a, m - k): number for k, number in enumerate(taylor)}
