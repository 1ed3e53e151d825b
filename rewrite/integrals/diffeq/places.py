"""The singular points of rational functions of one variable: where they are, and on which side of 0."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import acb, fmpq_poly

from rewrite.terms.coefficients import (
    Coefficient,
    RationalFunction,
    coprime,
    factorised,
    fraction,
    ring_of,
    sort_key,
    variable,
)
from rewrite.terms.text import show
from rewrite.terms.univariate import coefficients, composed, degree, divided, names_of, over, valuation
from rewrite.terms.values import scalar


def text(function: Coefficient) -> str:
    """A function as it stands in a message."""
    return show(scalar(function), 100)


def sign(function: Coefficient) -> int | None:
    """The sign for positive values of the symbols, where the coefficients of its factors show it."""
    if not isinstance(function, RationalFunction):
        return (function > 0) - (function < 0)
    number, factors = factorised(function)
    if any(count % 2 and min(factor.numerator.coeffs()) < 0 for factor, count in factors):
        return None
    return sign(number)


def roots(polynomial: fmpq_poly) -> list[acb]:
    """Balls around the distinct complex roots."""
    found: list[Any] = polynomial.complex_roots()
    return [root for root, _ in found]


class Place:
    """The roots of an irreducible polynomial. Values there are polynomials of lower degree in the variable."""

    def __init__(self, polynomial: RationalFunction, name: str) -> None:
        self.polynomial, self.name = polynomial, name
        parts = coefficients(polynomial, name)
        #: The root, if there is only one.
        self.root = over(-parts[0], parts[1]) if len(parts) == 2 else None

    @staticmethod
    def origin(name: str) -> Place:
        """The point 0."""
        return Place(variable(name), name)

    def pole(self, function: Coefficient) -> int:
        """The order of a function's pole here; 0 if it has none."""
        if self.root == 0:
            return max(0, -valuation(function, self.name))
        count, rest = 0, fraction(function)[1]
        while self.name in names_of(rest) and not names_of(fraction(rest := over(rest, self.polynomial))[1]):
            count += 1
        return count

    def value(self, function: Coefficient) -> Coefficient:
        """The value of a function that has no pole here."""
        if self.name not in names_of(function):
            return function
        if self.root is not None:
            return composed(function, self.name, self.root)
        above, below = map(self._remainder, fraction(function))
        return self._remainder(above * self._inverse(below))

    def norm(self, polynomial: Coefficient) -> Coefficient:
        """The product of a polynomial over all the roots, up to a factor."""
        if not isinstance(polynomial, RationalFunction) or self.name not in polynomial.names():
            return polynomial
        ring = ring_of(tuple(sorted({*polynomial.ring.names, *self.polynomial.ring.names})))
        found = polynomial.over(ring)[0].resultant(self.polynomial.over(ring)[0], ring.names.index(self.name))
        return coprime(ring, found, ring.one)

    def _remainder(self, polynomial: Coefficient) -> Coefficient:
        return divided(polynomial, self.polynomial, self.name)[1]

    def _inverse(self, polynomial: Coefficient) -> Coefficient:
        before: tuple[Coefficient, Coefficient] = (self.polynomial, 0)
        now: tuple[Coefficient, Coefficient] = (polynomial, 1)
        while self.name in names_of(now[0]):
            quotient, rest = divided(before[0], now[0], self.name)
            before, now = now, (rest, before[1] - quotient * now[1])
        return over(now[1], now[0])


def poles(rows: Iterable[Sequence[Coefficient]], name: str) -> list[Place]:
    """The finite places where an entry has a pole, those of low degree first."""
    denominators = {fraction(entry)[1] for row in rows for entry in row}
    found = {factor for below in denominators for factor, _ in factorised(below)[1] if name in factor.names()}
    return [Place(factor, name) for factor in sorted(found, key=lambda f: (degree(f, name), sort_key(f)))]
