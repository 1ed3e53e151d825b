"""The look of a solved sum: its Z-sums at one bound, and its powers and Gamma functions merged."""

from __future__ import annotations

from functools import partial

from rewrite.functions.nested import Z
from rewrite.language.asking import apply_to_factors
from rewrite.polylogs.field import canonical, inverse, is_algebraic
from rewrite.sums.bounds import at_bounds
from rewrite.sums.cofactors import add_times, grouped
from rewrite.sums.domain import Domain, Solved, offset, slope, varying
from rewrite.sums.gammas import cancelled
from rewrite.terms.arithmetic import add, product
from rewrite.terms.infinity import INF
from rewrite.terms.powers import base_of, divide, power
from rewrite.terms.values import BASE, Term, Terms, Value, factors, make, symbol, terms_of
from rewrite.terms.walk import map_factors, symbols


def tidy(solved: Solved) -> Solved:
    """The value with the Z-sums of each linear form at one bound, and with its powers and Gamma functions merged."""
    words = {call: varying(call[1]) for taken in grouped(solved.value, _is_finite_word) for call, _ in taken}
    forms = {form for call, form in words.items() if call[1] != add(form, -1) and _rises(form)}
    moved = at_bounds({call: form for call, form in words.items() if form in forms and call[1] != form})

    def on_factor(call: Term, exponent: Value) -> Value | None:
        return power(moved[call], exponent) if call in moved else _rationalised(call, exponent)

    value = cancelled(map_factors(solved.value, on_factor), lambda call, _: _is_whole_form(call[1]))
    value = apply_to_factors("_gamma_values", value)
    needs = solved.needs | {call[1] for call in moved if offset(call[1]) < 0}
    return Solved(canonical(_merged_powers(value, frozenset().union(*map(symbols, needs)))), needs)


def _is_finite_word(call: Term, exponent: Value) -> bool:
    return call[0].function is Z and call[1] is not INF and _is_whole_form(call[1])


def _is_whole_form(value: Value) -> bool:
    parts = Domain(symbols(value) - {"eps"}).parts(value)
    return parts is not None and parts.form != 0 and parts.rest == 0


def _rises(form: Value) -> bool:
    return all(slope(form, name) > 0 for name in symbols(form))


def _rationalised(call: Term, exponent: Value) -> Value | None:
    """A denominator that is a sum of roots of unity, as a numerator."""
    if call[0] is not BASE or not isinstance(exponent, int) or exponent > 0 or symbols(call[1]):
        return None
    algebraic = all(is_algebraic(*pair) for term in terms_of(call[1]) for pair in factors(term))
    return power(inverse(canonical(call[1])), -exponent) if algebraic else None


def _merged_powers(value: Value, integers: frozenset[str]) -> Value:
    for name in sorted(integers):
        n = symbol(name)
        out: Terms = {}
        for taken, cofactor in grouped(value, partial(_is_whole_power, n=n)).items():
            ratio = product(power(base_of(call), divide(own, n)) for call, own in taken)
            add_times(out, terms_of(power(ratio, n)), cofactor)
        value = make(out)
    return value


def _is_whole_power(call: Term, exponent: Value, n: Value) -> bool:
    return call[0] is BASE and isinstance(divide(exponent, n), int)
