"""How a value is laid out as signed fractions of powers. Every printer starts from this."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from rewrite.terms.coefficients import (
    Coefficient,
    Monomial,
    RationalFunction,
    content,
    factorised,
    fraction,
    reciprocal,
    sort_key,
)
from rewrite.terms.constants import I
from rewrite.terms.series import Laurent
from rewrite.terms.values import BASE, ONE, Term, Terms, Value, assemble, factors, heads_in, scalar, terms_of

#: Stands for the name in the sorting key of an inexact number's head.
DECIMAL = "#"
_LONGEST_FACTORISED = 300


class Power(NamedTuple):
    """A factor. Its base is a symbol's name, a call, or a value that may need brackets."""

    base: str | Term | Value
    exponent: Value


class Summand(NamedTuple):
    """`numerator * above / (denominator * below)`. Only the numerator has a sign."""

    numerator: int
    denominator: int
    above: list[Power]
    below: list[Power]


def summands(value: Value, falling: bool = False) -> Iterator[Summand]:
    """The summands of an ordinary value, in the canonical order. 0 has none."""
    terms = terms_of(value)
    for term in _in_order(terms):
        coefficient = terms[term]
        if term == ONE and isinstance(coefficient, RationalFunction) and coefficient.denominator.is_constant():
            yield from _monomials(coefficient, falling)
        else:
            yield _summand(term, coefficient)


def orders(series: Laurent) -> Iterator[list[Summand]]:
    """The summands of each order of a series that is not 0, with its power of `eps` as their last factor."""
    for degree, coefficient in enumerate(series.coefficients, series.start):
        parts = list(summands(coefficient))
        if degree and parts:
            part = parts[0] if len(parts) == 1 else Summand(1, 1, [Power(coefficient, 1)], [])
            (part.above if degree > 0 else part.below).append(Power("eps", abs(degree)))
            parts = [part]
        if parts:
            yield parts


def _place(term: Term) -> tuple[Term, Term]:
    return (term[1], term) if term[0] is ONE[0] and term != ONE else (term, term)


def _is_decimal(call: Term) -> bool:
    return bool(call[0].key[1] == DECIMAL)


def _in_order(terms: Terms) -> list[Term]:
    """Terms with inexact numbers go by what those multiply: highest powers first, and real before imaginary."""
    if not any(head.key[1] == DECIMAL for head in heads_in(terms)):
        return sorted(terms, key=_place)

    def rest(term: Term) -> Term:
        return assemble(pair for pair in factors(term) if not _is_decimal(pair[0]) and pair[0] != I.call)

    ordered = sorted(terms, key=lambda term: I.call in dict(factors(term)))
    ordered.sort(key=lambda term: sort_key(terms[term] * reciprocal(content(terms[term]))), reverse=True)
    return sorted(ordered, key=lambda term: _place(rest(term)))


def _powers(monomial: Monomial) -> list[Power]:
    return [Power(*pair) for pair in monomial]


def _monomials(polynomial: RationalFunction, falling: bool) -> Iterator[Summand]:
    """Highest powers first. Unless `falling`, lowest first where that spares a leading minus, as in `1 - x`."""
    monomials = list(polynomial.ring.monomials(polynomial.numerator))
    if monomials[0][1] < 0 and not falling:
        rising = sorted(monomials, key=lambda pair: (sum(power for _, power in pair[0]), pair[1] < 0))
        monomials = rising if rising[0][1] > 0 else monomials
    divisor = polynomial.denominator.leading_coefficient()
    for monomial, number in monomials:
        reduced = fmpq(number, divisor)
        yield Summand(int(reduced.p), int(reduced.q), _powers(monomial), [])


def _summand(term: Term, coefficient: Coefficient) -> Summand:
    number = content(coefficient)
    above, below = [], []
    if isinstance(coefficient, RationalFunction):
        top, bottom = fraction(coefficient * (1 / fmpq(number)))
        above, below = _polynomial(top), _denominator(bottom)
    for call, exponent in factors(term):
        base = call[1] if call[0] is BASE else call
        if isinstance(exponent, int) and exponent < 0:
            below.append(Power(base, -exponent))
        else:
            above.insert(0 if _is_decimal(call) else len(above), Power(base, exponent))
    return Summand(int(number.numerator), int(number.denominator), above, below)


def _polynomial(polynomial: Coefficient) -> list[Power]:
    """A primitive polynomial as powers of the symbols that divide it, and the rest."""
    if not isinstance(polynomial, RationalFunction):
        return []
    ring, common = polynomial.ring, polynomial.numerator.term_content()
    [(monomial, _)] = ring.monomials(common)
    if len(polynomial.numerator) == 1:
        return _powers(monomial)
    return [*_powers(monomial), Power(scalar(RationalFunction(ring, polynomial.numerator / common, ring.one)), 1)]


def _denominator(polynomial: Coefficient) -> list[Power]:
    if not isinstance(polynomial, RationalFunction) or not 1 < len(polynomial.numerator) <= _LONGEST_FACTORISED:
        return _polynomial(polynomial)
    found = sorted(factorised(polynomial)[1], key=lambda pair: len(pair[0].numerator) > 1)
    return [Power(_polynomial(factor)[0].base, count) for factor, count in found]
