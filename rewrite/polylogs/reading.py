"""From a value to a form, and back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from rewrite.calculus.constants import tidy
from rewrite.errors import DivergenceError, LimitError, RewriteError
from rewrite.functions.elementary import LOG
from rewrite.functions.iterated import CLAUSEN, LOG_SINE, G
from rewrite.functions.nested import ZETA
from rewrite.language.asking import apply_to_each
from rewrite.polylogs import forms, paths
from rewrite.polylogs.field import canonical, imaginary_part, over, times
from rewrite.polylogs.forms import Form
from rewrite.polylogs.paths import Polynomial, Unit
from rewrite.polylogs.polynomials import leading
from rewrite.polylogs.reducer import Product, Reducer
from rewrite.polylogs.region import Place, Region
from rewrite.polylogs.roots import NonlinearError, unsolved
from rewrite.polylogs.words import g_call, remembered
from rewrite.polylogs.zetas import HIGHEST_WEIGHT, POLYLOGARITHMS, reduce_zetas, weight_bound
from rewrite.terms.arithmetic import add_terms, subtract
from rewrite.terms.coefficients import Coefficient, RationalFunction, content, reciprocal
from rewrite.terms.constants import I
from rewrite.terms.context import current
from rewrite.terms.powers import factor_value, power
from rewrite.terms.values import Term, Terms, Value, assemble, factors, make, single, symbol, terms_of
from rewrite.terms.walk import call_symbols, calls_in, map_factors, symbols

TRANSCENDENTAL = POLYLOGARITHMS | {LOG, CLAUSEN, LOG_SINE}
Powers = tuple[tuple[Term, int], ...]


def gathered(value: Value, wanted: Callable[[Term], bool]) -> dict[Powers, Terms]:
    """The coefficient of each product of G and log, after the wanted polylogarithms are written as G."""

    def is_read(call: Term, exponent: Value) -> bool:
        return call[0].function in TRANSCENDENTAL and isinstance(exponent, int) and exponent > 0 and wanted(call)

    calls = list(dict.fromkeys(pair[0] for term in terms_of(value) for pair in factors(term) if is_read(*pair)))
    if heavy := [call for call in calls if call[0].function in POLYLOGARITHMS and weight_bound(call) > HIGHEST_WEIGHT]:
        raise LimitError(f"the weight of {heavy[0][0].function.name} is too high: the limit is {HIGHEST_WEIGHT}")
    if others := [call for call in calls if call[0].function not in (G, LOG)]:
        images = dict(zip(others, apply_to_each("to_G", map(single, others)), strict=True))
        value = map_factors(
            value, lambda call, n: power(images[call], n) if call in images and is_read(call, n) else None
        )
    found: dict[Powers, Terms] = {}
    for term, coefficient in terms_of(value).items():
        powers = tuple(pair for pair in factors(term) if pair[0][0].function in (G, LOG) and is_read(*pair))
        rest = assemble(pair for pair in factors(term) if pair not in powers)
        found.setdefault(powers, {})[rest] = coefficient  # type: ignore[arg-type]
    return found


def is_not_single_zeta(call: Term) -> bool:
    """Whether a call may gain from being read as an integral."""
    return call[0].function is not ZETA or len(call) > 2 or call[1] == 1


def refuse_unread(parts: dict[Powers, Terms], names: Sequence[str], region: Region) -> None:
    """Refuse polylogarithms of the variables that are left among the coefficients."""
    for pair in {pair for terms in parts.values() for term in terms for pair in factors(term)}:
        factor = factor_value(*pair)
        for call in calls_in(factor):
            if call[0].function in TRANSCENDENTAL and not call_symbols(call).isdisjoint(names):
                raise RewriteError(
                    f"{region.show(factor)} is not a product of polylogarithms",
                    "Polylogarithms need positive whole indices, and cannot stand in a denominator or an argument.",
                )


class Reader:
    """Reads G and log as integrals from 0 to 1. `change` is applied to each of their arguments."""

    def __init__(self, region: Region, change: Callable[[Value], Value] = lambda value: value) -> None:
        self.region = region
        self._moved = cache(lambda value: change(region.hide(value)))
        self._placed = cache(self._place)
        self._letters: set[tuple[Value, Value]] = set()
        self._polynomials: dict[Term, Polynomial] = {}

    def letters_of(self, parts: dict[Powers, Terms]) -> set[tuple[Value, Value]]:
        """Each letter of gathered terms, with the value whose sign is the side of its i0, or 0."""
        for call in dict.fromkeys(call for powers in parts for call, _ in powers):
            self.polynomial(call)
        return self._letters

    def polynomial(self, call: Term) -> Polynomial:
        """A call of G or log as a polynomial in integrals."""
        if call not in self._polynomials:
            self._polynomials[call] = self._polynomial(call)
        return self._polynomials[call]

    def _polynomial(self, call: Term) -> Polynomial:
        end = self._moved(call[-1])
        letters = list(map(self._moved, call[1:-2])) if call[0].function is G else [0]
        if end == 0 or leading(end, "i0")[0]:
            if end == 0 and any(letters):
                return []
            raise self._divergent(call)
        unit = self._sided(letters, end, call)
        log = self._sided([1], subtract(1, end), call) if letters[-1] == 0 and end != 1 else Unit((0,))
        if unit.letters[0] == 1 and (len(letters) == 1 or any(unit.letters[1:]) or log.letters != (0,)):
            raise self._divergent(call)
        if unit.letters[-1] == 0 and letters[-1] != 0:
            raise self._divergent(call)
        return [(k, (rest, *logs)) for k, rest, logs in paths.stretched(unit, log, 0)]

    def _divergent(self, call: Term) -> DivergenceError:
        return DivergenceError(
            f"{self.region.show(single(call))} is divergent",
            "For the shuffle-regularised value, apply regularize first.",
        )

    def _sided(self, letters: Sequence[Value], end: Value, call: Term) -> Unit:
        """The integral of letters that may hold i0."""
        placed = [self._placed(letter, end) for letter in letters]
        sides = dict(placed)
        if None in sides and len(letters) == 1:
            return Unit((0,))
        if None in sides:
            raise RewriteError(f"a letter of {self.region.show(single(call))} is infinite when i0 vanishes")
        if len(sides) < len(set(placed)):
            raise RewriteError(
                f"{self.region.show(single(call))} has one letter on both sides of its path",
                "Give equal letters the same i0.",
            )
        below = frozenset(letter or 0 for letter, side in sides.items() if side < 0)
        return Unit(tuple(letter or 0 for letter, _ in placed), below)

    def _place(self, letter: Value, end: Value) -> tuple[Value | None, int]:
        """letter/end without its i0, or None if that is infinite; and its side, or 0 if it is off the path."""
        ratio = over(letter, end)
        order, letter = leading(ratio, "i0")
        if order < 0:
            return None, 0
        letter = 0 if order else letter
        drift = _drift(subtract(ratio, letter)) if imaginary_part(letter) == 0 else 0
        self._letters.add((letter, drift))
        return letter, 0 if self.region.place(letter) is Place.OFF else self.region.side(times(I, drift), False)

    def form(self, parts: dict[Powers, Terms], reducer: Reducer) -> Form:
        """The form of gathered terms. Terms are summed with rational numbers, and then meet their rational function."""
        sums: dict[Coefficient, dict[Term, list[Product]]] = {}
        for powers, terms in parts.items():
            current().pulse("reading polylogarithms")
            products = self._multiplied(powers)
            for term, coefficient in terms.items():
                number = content(coefficient)
                function = coefficient * reciprocal(number) if isinstance(coefficient, RationalFunction) else 1
                sums.setdefault(function, {}).setdefault(term, []).extend((number * k, each) for k, each in products)
        multiples: dict[Coefficient, Form] = {function: {} for function in sums}
        for function, polynomials in sums.items():
            for term, polynomial in polynomials.items():
                constant = forms.lifted({term: 1}, reducer.depth)
                forms.add_product(multiples[function], constant, reducer.polynomial(polynomial), reducer.depth)
        return forms.combined(multiples)

    def _multiplied(self, powers: Powers) -> Polynomial:
        found: Polynomial = [(1, ())]
        for call, count in powers:
            if count > HIGHEST_WEIGHT:
                raise LimitError(f"a power of {call[0].function.name} is too high: the limit is {HIGHEST_WEIGHT}")
            for _ in range(count):
                found = [(a * b, (*first, *second)) for a, first in found for b, second in self.polynomial(call)]
        return found


def _drift(shift: Value) -> Value:
    """The coefficient of the lowest power of i0/I in the imaginary part of a shift, or 0."""
    if shift == 0:
        return 0
    order, coefficient = leading(shift, "i0")
    return imaginary_part(times(power(I, order), coefficient))


def refuse_unsolved(form: Form, names: Sequence[str]) -> None:
    """Raise `NonlinearError` if a word has a letter that stands for unknown roots."""
    keys = set(form)
    for name in names:
        for letter in sorted({letter for key in keys for letter in key[0]}):
            if (polynomial := unsolved(letter)) is not None:
                raise NonlinearError(polynomial, name)
        keys = {key[1] for key in keys}


@remembered
def _tidy_number(term: Term) -> Terms:
    return terms_of(canonical(tidy(reduce_zetas(single(term)))))


@remembered
def _tidy_term(term: Term) -> Terms:
    """A product with its numbers in their one spelling."""
    numbers = [pair for pair in factors(term) if not call_symbols(pair[0]) and not symbols(pair[1])]
    if not numbers:
        return {term: 1}
    out: Terms = {}
    add_terms(out, _tidy_number(assemble(numbers)), 1, assemble(pair for pair in factors(term) if pair not in numbers))
    return out


def written(form: Form, names: Sequence[str], region: Region) -> Value:
    """The value of a form in these variables."""
    variables = [symbol(name) for name in names]
    out: Terms = {}
    pulse = current().pulse
    for key, coefficient in form.items():
        pulse("writing polylogarithms")
        calls = []
        for variable in variables:
            word, key = key
            calls += [(g_call(word, variable), 1)] if word else []
        add_terms(out, _tidy_term(key), coefficient, assemble(sorted(calls)))
    value = make(out)
    return value if (shown := region.reveal(value)) is value else tidy(shown)
