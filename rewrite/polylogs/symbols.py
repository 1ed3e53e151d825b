"""`symbol`: the iterated differential of a polylogarithm, as tensors of irreducible letters.

Letters are primes and irreducible polynomials whose lowest term is positive. Roots of unity count as 1, so the symbol
of pi and of every zeta value is 0. If `I` or a root of a number is in an argument, polynomials are split further.
"""

from __future__ import annotations

from flint import fmpq

from rewrite.errors import RewriteError
from rewrite.functions.iterated import TENSOR
from rewrite.functions.nested import ZETA
from rewrite.polylogs import forms
from rewrite.polylogs.field import canonical, inverse, polar, times
from rewrite.polylogs.forms import Form
from rewrite.polylogs.paths import Unit
from rewrite.polylogs.polynomials import common_denominator
from rewrite.polylogs.reading import Reader, gathered, is_not_single_zeta, refuse_unread
from rewrite.polylogs.reducer import Reducer
from rewrite.polylogs.region import Region
from rewrite.polylogs.roots import Solver, unsolved
from rewrite.polylogs.words import differential, with_current_rules
from rewrite.terms.arithmetic import add_product, multiply, negative, subtract
from rewrite.terms.coefficients import Coefficient, Rational, factorised
from rewrite.terms.constants import CIRCLE
from rewrite.terms.factoring import prime_factors
from rewrite.terms.powers import power
from rewrite.terms.values import (
    ONE,
    Term,
    Terms,
    Value,
    as_rational,
    as_scalar,
    cleaned,
    factors,
    make,
    scalar,
    symbol,
    terms_of,
)
from rewrite.terms.walk import call_symbols, symbols

Letters = dict[Value, Rational]


def _rational_letters(function: Coefficient) -> Letters:
    number, parts = factorised(function)
    found: Letters = {}
    for whole, sign in ((fmpq(number).p, 1), (fmpq(number).q, -1)):
        found |= {int(prime): sign * int(count) for prime, count in prime_factors(whole)}
    for factor, count in parts:
        found[scalar(factor if factor.numerator.coeffs()[-1] > 0 else -factor)] = count
    return found


class _Symbols(Reducer):
    """The symbols of integrals, as forms of depth 1. With `splitting`, letters are linear where roots can be found."""

    def __init__(self, region: Region, splitting: bool) -> None:
        super().__init__(1, "taking a symbol")
        self.region = region
        self.splitting = splitting
        self._letters: dict[Value, Letters] = {0: {}}

    def _form(self, unit: Unit) -> Form:
        out: Form = {}
        for sign, ends, shorter in differential(unit.letters):
            for letter, count in self.letters(subtract(*ends)).items():
                inner = self.form(Unit(shorter))
                forms.add_to(out, {((*word, letter), ONE): k for (word, _), k in inner.items()}, sign * count)
        return cleaned(out)

    def letters(self, value: Value) -> Letters:
        """The exponent of each letter in a value."""
        if value not in self._letters:
            function = as_scalar(value)
            plain = function is not None and not (self.splitting and symbols(value))
            self._letters[value] = _rational_letters(function or 1) if plain else self._split(value)
        return self._letters[value]

    def _split(self, value: Value) -> Letters:
        if any(call_symbols(call) for term in terms_of(value) for call, _ in factors(term)):
            raise RewriteError(
                f"the letter {self.region.show(value)} holds a root of a symbol, so it has no irreducible factors",
                "Change the variable so that it is rational.",
            )
        found: dict[Value, Rational] = {}
        for name in sorted(symbols(value)):
            for point, count in Solver(name).divisor(value).items():
                factor = unsolved(point) or subtract(symbol(name), point)
                letter = multiply(factor, common_denominator(factor))
                found[letter] = count
                value = times(value, canonical(power(inverse(letter) if count > 0 else letter, abs(count))))
        parts = polar(value)
        if parts and (square := as_rational(times(parts[0], parts[0]))) is not None:
            return found | {prime: count * fmpq(1, 2) for prime, count in _rational_letters(square).items()}
        return found | {parts[0] if parts else max(value, negative(value)): 1}


def _has_no_symbol(term: Term) -> bool:
    """Whether a positive power of pi or of a zeta value is among the factors."""
    for call, exponent in factors(term):
        if call[0].function is CIRCLE or (call[0].function is ZETA and isinstance(call[1], int) and call[1] > 1):
            if not isinstance(exponent, int) or exponent < 0:
                raise RewriteError("a value that is divided by pi or by a zeta value has no symbol")
            return True
    return False


@with_current_rules()
def symbol_of(value: Value) -> Value:
    """The symbol. The last entry of a tensor is the letter of the differential; other factors are coefficients."""
    region = Region([])
    parts = gathered(value, is_not_single_zeta)
    refuse_unread(parts, sorted(symbols(value)), region)
    reader = Reader(region)
    splitting = any(as_scalar(letter) is None for letter, _ in reader.letters_of(parts))
    out: Terms = {}
    for (word, term), coefficient in reader.form(parts, _Symbols(region, splitting)).items():
        if not _has_no_symbol(term):
            add_product(out, (TENSOR.head(), *word) if word else ONE, term, coefficient)
    return region.reveal(make(out))
