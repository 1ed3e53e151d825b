"""Scalar products as symbols. While a trace runs, its coefficients are then polynomials, which FLINT adds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations_with_replacement

from flint import fmpz

from rewrite.functions.lorentz import DOT_EPS, by_letter, is_plain, metric, whole_letter
from rewrite.terms.arithmetic import add_product, add_terms
from rewrite.terms.calls import call
from rewrite.terms.coefficients import Coefficient, RationalFunction, cancelled, ring_of
from rewrite.terms.context import current
from rewrite.terms.text import show
from rewrite.terms.values import ONE, Term, Terms, Value, as_call, assemble, make, single, terms_of
from rewrite.terms.walk import symbols

_ACTIVITY, _BETWEEN_PULSES = "collecting a trace", 1000
#: The start of a monomial whose number is 1 or -1.
_UNWRITTEN_ONE = re.compile(r" -?(?=[a-zA-Z_])")


class Packing:
    """A symbol for each product of two letters of these entries, all in one ring, so that none is ever converted."""

    def __init__(self, entries: Iterable[Value], others: Iterable[Value]) -> None:
        entries = list(entries)
        letters = {letter for entry in entries for letter in by_letter(entry)} - {1}
        pairs = list(combinations_with_replacement(sorted(set(map(whole_letter, letters))), 2))
        products = [metric(*pair) for pair in pairs]
        if not all(map(is_plain, letters)):
            products += [call(DOT_EPS, pair) for pair in pairs]
        #: No symbol of a script can have these names.
        self._calls = {show(single(found)): found for found in sorted(filter(None, map(as_call, products)))}
        self._ring = ring = ring_of(tuple(sorted(frozenset(self._calls).union(*map(symbols, [*entries, *others])))))
        self._symbols = {
            self._calls[name]: RationalFunction(ring, generator, ring.one)
            for name, generator in zip(ring.names, ring.context.gens(), strict=True)
            if name in self._calls
        }

    def pack(self, value: Value) -> Value:
        """The value with the symbols in place of the products."""
        out: Terms = {}
        for term, coefficient in terms_of(value).items():
            if (symbol := self._symbols.get(term)) is not None:
                add_product(out, ONE, ONE, coefficient * symbol)
            else:
                add_product(out, ONE, term, coefficient)
        return make(out)

    def unpack(self, value: Value) -> Value:
        """The value with the products in place of the symbols."""
        terms = terms_of(value)
        if list(terms) == [ONE]:
            return make(self._unpacked(terms[ONE]))
        out: Terms = {}
        for term, coefficient in terms.items():
            add_terms(out, self._unpacked(coefficient), 1, term)
        return make(out)

    def _unpacked(self, function: Coefficient) -> Terms:
        if not isinstance(function, RationalFunction):
            return {ONE: function}
        others = ring_of(tuple(name for name in function.ring.names if name not in self._calls))
        reader = _Reader(function, self._calls, others.names)
        if not reader.has_others and function.denominator.is_constant():
            scale = cancelled(function.ring, function.ring.one, function.denominator)
            return {reader.term(ranks): number * scale for number, ranks in reader.monomials()}
        parts: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
        for number, ranks in reader.monomials():
            products, degrees = reader.parted(ranks)
            parts.setdefault(products, {})[degrees] = number
        below, out, pulse = others.adopt(function.denominator), {}, current().pulse
        for products, part in parts.items():
            pulse(_ACTIVITY)
            out[reader.term(products)] = cancelled(others, others.context.from_dict(part), below)
        return out


class _Reader:
    """Reads FLINT's text of a numerator, which lists only the symbols that occur, while its exponents list all.

    Each piece of the text, such as `x^2`, has a *rank*: first the products in their canonical order, then the others.
    """

    def __init__(self, function: RationalFunction, calls: dict[str, Term], others: tuple[str, ...]) -> None:
        self._polynomial, self._size = function.numerator, len(others)
        written = dict(zip(function.ring.names, function.ring.context.names(), strict=True))
        highest = dict(zip(function.ring.names, map(int, function.numerator.degrees()), strict=True))
        pieces = [(name, k) for name in (*calls, *others) for k in range(1, highest.get(name, 0) + 1)]
        self._ranks = {written[name] + f"^{k}" * (k > 1): rank for rank, (name, k) in enumerate(pieces)}
        self._factors = [(calls[name], k) for name, k in pieces if name in calls]
        self._powers = [(others.index(name), k) for name, k in pieces if name not in calls]
        self.has_others = bool(self._powers)

    def monomials(self) -> Iterator[tuple[int, list[int]]]:
        """The number of each monomial, and the sorted ranks of its pieces."""
        whole, rank = cache(lambda digits: int(fmpz(digits))), self._ranks.__getitem__
        texts = _UNWRITTEN_ONE.sub(r"\g<0>1*", " " + self._polynomial.str().replace(" - ", " + -")).split(" +")
        for start in range(0, len(texts), _BETWEEN_PULSES):
            current().pulse(_ACTIVITY)
            for text in texts[start : start + _BETWEEN_PULSES]:
                digits, *pieces = text[1:].split("*")
                yield whole(digits), sorted(map(rank, pieces))

    def parted(self, ranks: list[int]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The ranks of the products, and the degrees in the other symbols."""
        count, degrees = len(self._factors), [0] * self._size
        while ranks and ranks[-1] >= count:
            place, degrees[place] = self._powers[ranks.pop() - count]
        return tuple(ranks), tuple(degrees)

    def term(self, ranks: Iterable[int]) -> Term:
        """The term of these products."""
        return assemble(map(self._factors.__getitem__, ranks))
