"""The primitive of an integrand at the two ends of its path: its finite part, and the proof that there is no other."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from rewrite.errors import DivergenceError, RewriteError
from rewrite.language.provisos import assume
from rewrite.polylogs import forms, paths
from rewrite.polylogs.constants import Constants
from rewrite.polylogs.field import times
from rewrite.polylogs.forms import Form
from rewrite.polylogs.integrand import Integrand
from rewrite.polylogs.paths import Unit
from rewrite.polylogs.primitive import Singular, at_end, primitive
from rewrite.polylogs.provisos import StaysZero, aside
from rewrite.polylogs.reading import written
from rewrite.polylogs.vanishing import is_proved_zero, seems_zero
from rewrite.polylogs.words import Word, g_value
from rewrite.terms.arithmetic import add_terms, negative, product, scaled, subtract, total
from rewrite.terms.infinity import direction
from rewrite.terms.text import show
from rewrite.terms.values import Terms, Value, cleaned, terms_of
from rewrite.terms.walk import symbols


def definite(integrand: Integrand, low: Value, high: Value, below: bool) -> Terms:
    """The integral over a range with no cut in it. With `below`, letters on the path lie below it."""
    constants, function = integrand.constants, primitive(integrand.words)
    if below or direction(high) or not symbols(length := subtract(high, low)):
        at_one: Callable[[Word], Form] = partial(_constant, constants, below)
    else:
        at_one = partial(_at_length, constants, length)
    out: Terms = {}
    for end, point in enumerate((low, high)):
        singular = at_end(function, end)
        add_terms(out, _evaluated(singular.pop((0, 0), {}), at_one), 1 if end else -1)
        _refuse_divergence(integrand, singular, end, f"{integrand.name} = {integrand.region.show(point)}")
    return out


def _evaluated(words: dict[Word, Terms], at_one: Callable[[Word], Form]) -> Terms:
    out: Terms = {}
    for word, terms in words.items():
        if terms := cleaned(terms):
            forms.add_product(out, terms, at_one(word), 0)
    return out


def _constant(constants: Constants, below: bool, word: Word) -> Form:
    return constants.form(Unit(word, frozenset(word if below else ())))


def _at_length(constants: Constants, length: Value, word: Word) -> Form:
    """G(word; 1), through words whose argument is the length of the range."""

    def stretched_word(unit: Unit) -> Value:
        if len(unit.letters) < 2 or not any(map(symbols, unit.letters)):
            return constants.value(unit)
        return g_value(tuple(times(letter, length) for letter in unit.letters), length)

    if len(word) < 2 or word[0] == 1 or not any(map(symbols, word)):
        return constants.form(Unit(word))
    log = paths.logarithm(length)
    parts = (
        scaled(product([stretched_word(rest), *(negative(constants.value(log)) for _ in logs)]), k)
        for k, rest, logs in paths.stretched(Unit(word), log, 0)
    )
    return terms_of(total(parts))


def _coefficients(integrand: Integrand, singular: Singular) -> Iterator[tuple[int, Value]]:
    """The coefficients of the divergences that are not written 0, strongest first, each after its power."""
    for n, k in sorted(singular.keys() - {(0, 0)}, key=lambda key: (key[0], -key[1])):
        terms = _evaluated(singular[n, k], partial(_constant, integrand.constants, False))
        if (coefficient := written(terms, [], integrand.region)) != 0:
            yield n, coefficient


def _refuse_divergence(integrand: Integrand, singular: Singular, end: int, where: str) -> None:
    """Refuse the integral unless it is proved to converge at an end.

    At the far end the coefficients are integrals along the path, between which not all relations are known. Those of
    the integrand's own expansion there are far simpler, and are tried next.
    """
    coefficients = list(_coefficients(integrand, singular))
    unproved = [(n, each) for n, each in coefficients if not is_proved_zero(each)]
    for n, coefficient in unproved:
        if not seems_zero(coefficient):
            raise DivergenceError(
                f"the integral diverges at {where}, like {'a power' if n else 'a logarithm'}",
                "Subtract the singular terms, or move a pole off the path with i0.",
            )
    if unproved and end:
        with aside(), suppress(RewriteError):
            local = _coefficients(integrand, at_end(primitive(integrand.reversed().words), 0))
            unproved = [(n, each) for n, each in local if not is_proved_zero(each)]
    if unproved:
        raise RewriteError(
            f"the integral converges at {where} only if {show(unproved[0][1], 120)} is 0, "
            "which its digits suggest but nothing proves",
            "Subtract the value at that end in the form that the integrand has there.",
        )
    assume(*(StaysZero(each, where) for _, each in coefficients if symbols(each) - {"i0"}))
