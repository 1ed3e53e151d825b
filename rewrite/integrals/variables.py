"""Symbols that serve as the variables of a polynomial, such as Feynman parameters."""

from __future__ import annotations

from collections.abc import Iterable

from rewrite.terms.coefficients import Monomial, RationalFunction, by_powers
from rewrite.terms.values import Terms, Value, make, terms_of
from rewrite.terms.walk import symbols


def free_stem(letter: str, value: Value) -> str:
    """The letter, repeated until none of the names `stem1`, `stem2`, ... is a symbol of the value."""
    stem, taken = letter, symbols(value)
    while any(name.startswith(stem) and name[len(stem) :].isdigit() for name in taken):
        stem += letter
    return stem


def by_monomial(value: Value, names: Iterable[str]) -> dict[Monomial, Value]:
    """The coefficient of each monomial in these symbols, which stand in numerators only."""
    wanted, parts = frozenset(names), dict[Monomial, Terms]()
    for term, coefficient in terms_of(value).items():
        split = by_powers(coefficient, wanted) if isinstance(coefficient, RationalFunction) else {(): coefficient}
        for monomial, part in split.items():
            parts.setdefault(monomial, {})[term] = part
    return {monomial: make(terms) for monomial, terms in parts.items()}


def by_degrees(value: Value, names: tuple[str, ...]) -> dict[tuple[int, ...], Value]:
    """`by_monomial`, with each monomial as its degrees in these symbols."""
    if symbols(value).isdisjoint(names):
        return {(0,) * len(names): value}
    parts = by_monomial(value, names).items()
    return {tuple(dict(monomial).get(name, 0) for name in names): part for monomial, part in parts}
