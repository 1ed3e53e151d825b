"""Coefficients as rational functions of one named variable, over the field of all the other symbols."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq, fmpq_poly, fmpz, fmpz_mpoly

from rewrite.terms.coefficients import (
    Coefficient,
    RationalFunction,
    Ring,
    by_powers,
    cancelled,
    coprime,
    fraction,
    from_monomial,
    reciprocal,
)
from rewrite.terms.context import current
from rewrite.terms.powers import coefficient_power


def names_of(function: Coefficient) -> tuple[str, ...]:
    """The symbols in a function."""
    return function.names() if isinstance(function, RationalFunction) else ()


def over(above: Coefficient, below: Coefficient) -> Coefficient:
    """The quotient of two functions."""
    return above * reciprocal(below)


def monomial(name: str, exponent: int) -> Coefficient:
    """A whole power of the variable."""
    size = from_monomial(((name, abs(exponent)),) if exponent else ())
    return size if exponent >= 0 else reciprocal(size)


def common_denominator(functions: Iterable[Coefficient]) -> Coefficient:
    """The least common multiple of the denominators."""
    common: Coefficient = 1
    for below in dict.fromkeys(fraction(function)[1] for function in functions):
        common = common * fraction(over(common, below))[1]
    return common


def degrees(function: Coefficient, name: str) -> tuple[int, int]:
    """The degrees of the numerator and of the denominator."""
    if not isinstance(function, RationalFunction) or name not in function.ring.names:
        return 0, 0
    place = function.ring.names.index(name)
    return int(function.numerator.degrees()[place]), int(function.denominator.degrees()[place])


def degree(function: Coefficient, name: str) -> int:
    """The power with which a function other than 0 grows at infinity."""
    above, below = degrees(function, name)
    return above - below


def valuation(function: Coefficient, name: str) -> int:
    """The power with which a function other than 0 vanishes at 0."""
    if not isinstance(function, RationalFunction) or name not in function.ring.names:
        return 0
    place = function.ring.names.index(name)
    return _least_power(function.numerator, place) - _least_power(function.denominator, place)


def coefficients(polynomial: Coefficient, name: str) -> list[Coefficient]:
    """The coefficients from the constant up, of a function whose denominator is free of the variable."""
    if not isinstance(polynomial, RationalFunction) or name not in polynomial.names():
        return [polynomial] if polynomial else []
    parts = {key[0][1] if key else 0: part for key, part in by_powers(polynomial, frozenset([name])).items()}
    return [parts.get(k, 0) for k in range(max(parts) + 1)]


def first_orders(function: Coefficient, name: str, count: int) -> list[Coefficient]:
    """So many coefficients of the Laurent series at 0, from the valuation on. Zeros at the end may be left out."""
    if count <= 0:
        return []
    if not isinstance(function, RationalFunction) or name not in (names := function.names()):
        return [function]
    place, parts = function.ring.names.index(name), (function.numerator, function.denominator)
    if len(names) == 1:
        above, below = (_dense(part, place, count) for part in parts)
        return [int(k.p) if k.q == 1 else k for k in above.mul_low(_inverse(below, count), count).coeffs()]
    top, bottom = (_by_degree(function.ring, part, place, count) for part in parts)
    return _quotient(top, bottom, count)


def expansion(function: Coefficient, name: str, start: int, stop: int) -> list[Coefficient]:
    """The coefficients of the powers from `start` to below `stop` at 0. No lower power may occur."""
    first = min(valuation(function, name), stop) if function else stop
    found = [*[0] * (first - start), *first_orders(function, name, stop - first)]
    return [*found, *[0] * (stop - start - len(found))]


def lowest(function: Coefficient, name: str) -> Coefficient:
    """The first coefficient at 0 of a function other than 0."""
    return first_orders(function, name, 1)[0]


def highest(function: Coefficient, name: str) -> Coefficient:
    """The first coefficient at infinity of a function other than 0."""
    above, below = (coefficients(part, name)[-1] for part in fraction(function))
    return over(above, below)


def composed(function: Coefficient, name: str, inner: Coefficient) -> Coefficient:
    """The function with `inner` in place of the variable."""
    if name not in names_of(function):
        return function
    top, bottom = fraction(inner)
    images = []
    for part in fraction(function):
        image: Coefficient = 0
        weight: Coefficient = 1
        for coefficient in reversed(coefficients(part, name)):
            image, weight = image * top + coefficient * weight, weight * bottom
        images.append(image)
    return over(images[0], images[1]) * coefficient_power(bottom, -degree(function, name))


def slope(function: Coefficient, name: str) -> Coefficient:
    """The derivative."""
    if not isinstance(function, RationalFunction) or name not in function.ring.names:
        return 0
    place, above, below = function.ring.names.index(name), function.numerator, function.denominator
    change = below.derivative(place)
    repeated = below.gcd(change)
    rest = below / repeated
    return cancelled(function.ring, above.derivative(place) * rest - above * (change / repeated), below * rest)


def divided(above: Coefficient, below: Coefficient, name: str) -> tuple[Coefficient, Coefficient]:
    """The quotient and the remainder of two polynomials in the variable."""
    quotient: Coefficient = 0
    while above and (gap := degree(above, name) - degree(below, name)) >= 0:
        step = over(highest(above, name), highest(below, name)) * monomial(name, gap)
        quotient, above = quotient + step, above - step * below
    return quotient, above


def _least_power(polynomial: fmpz_mpoly, place: int) -> int:
    return int(polynomial.term_content().degrees()[place])


def _dense(polynomial: fmpz_mpoly, place: int, count: int) -> fmpq_poly:
    """The first terms of a polynomial in one symbol, divided by its least power."""
    least = _least_power(polynomial, place)
    numbers: list[int | fmpz] = [0] * count
    for exponents, number in polynomial.terms():
        if (power := int(exponents[place]) - least) < count:
            numbers[power] = number
    return fmpq_poly(numbers)


def _inverse(polynomial: fmpq_poly, count: int) -> fmpq_poly:
    """The first terms of one over a polynomial, by Newton's iteration."""
    found, known = fmpq_poly([fmpq(1) / polynomial[0]]), 1
    while known < count and polynomial.degree() > 0:
        known = min(2 * known, count)
        found = found.mul_low(2 - polynomial.mul_low(found, known), known)
    return found


def _by_degree(ring: Ring, polynomial: fmpz_mpoly, place: int, count: int) -> list[Coefficient]:
    """As `_dense`, with other symbols in the coefficients."""
    least = _least_power(polynomial, place)
    size = min(count, int(polynomial.degrees()[place]) - least + 1)
    parts: list[dict[tuple[int, ...], fmpz]] = [{} for _ in range(size)]
    for exponents, number in polynomial.terms():
        if (power := int(exponents[place]) - least) < size:
            parts[power][(*exponents[:place], 0, *exponents[place + 1 :])] = number
    return [coprime(ring, ring.context.from_dict(part), ring.one) for part in parts]


def _quotient(above: list[Coefficient], below: list[Coefficient], count: int) -> list[Coefficient]:
    scale = reciprocal(below[0])
    found: list[Coefficient] = []
    for power in range(count if len(below) > 1 else len(above)):
        current().pulse("expanding a rational function")
        rest = above[power] if power < len(above) else 0
        for lower, earlier in zip(below[1:], reversed(found), strict=False):
            rest = rest - lower * earlier
        found.append(rest * scale)
    return found
