"""Gamma functions without eps: those whose arguments differ by whole numbers are brought to the lowest."""

from __future__ import annotations

from collections.abc import Callable
from math import gcd

from rewrite.errors import DivergenceError
from rewrite.functions.gamma import GAMMA, POLYGAMMA
from rewrite.language.asking import ask
from rewrite.sums.bounds import checked_shift
from rewrite.sums.cofactors import Factors, add_times, grouped
from rewrite.sums.domain import Range, ceiling, offset, slope, varying
from rewrite.sums.refusal import WIDEST
from rewrite.terms.arithmetic import add, product
from rewrite.terms.powers import divide, factor_value, power
from rewrite.terms.text import show
from rewrite.terms.values import Term, Terms, Value, factors, make, scalar, single, terms_of
from rewrite.terms.walk import map_factors, symbols


def cancelled(value: Value, chosen: Callable[[Term, Value], bool]) -> Value:
    """The value with the chosen Gamma functions of each linear form at one whole part, in each term."""
    found = grouped(value, lambda call, own: call[0].function is GAMMA and isinstance(own, int) and chosen(call, own))
    if set(found) <= {()}:
        return value
    out: Terms = {}
    for gammas, cofactor in found.items():
        add_times(out, terms_of(_at_lowest(gammas)), cofactor)
    return make(out)


def _at_lowest(gammas: Factors) -> Value:
    parts = [(varying(call[1]), offset(call[1]), count) for call, count in gammas]
    images = []
    for form, number, count in parts:
        lowest = min(ceiling(other) for same, other, _ in parts if same == form)
        shift, fraction = checked_shift(ceiling(number) - lowest), scalar(number - ceiling(number))
        images.append(power(ask("_summand_gammas", "gamma_opened", [add(form, lowest), shift, fraction, 0]), count))
    return product(images)


def in_lowest_terms(value: Value, over: Range) -> Value:
    """A summand with its Gamma functions cancelled, and with Gauss's product for those at multiples of a form."""

    def split(call: Term, exponent: Value) -> Value | None:
        if call[0].function is not GAMMA or not over.holds(call, 1):
            return None
        rates = [slope(call[1], name) for name in symbols(call[1])]
        if any(rate.denominator != 1 for rate in rates) or (q := gcd(*map(int, rates))) == 1:
            return None
        return power(ask("_summand_gammas", "gamma_multiple", [q, q, divide(call[1], q)]), exponent)

    return cancelled(map_factors(cancelled(value, over.holds), split), over.holds)


def without_poles(value: Value) -> Value:
    """The value without the terms that have a pole of Gamma in the denominator. One in a numerator is refused."""
    kept: Terms = {}
    for term, coefficient in terms_of(value).items():
        singular = [(call, own) for call, own in factors(term) if _is_pole(call)]
        for call, own in singular:
            if not isinstance(own, int) or own > 0:
                shown = show(factor_value(call, own) if own != 1 else single(call), WIDEST)
                raise DivergenceError(f"the sum diverges: one of its terms holds {shown}")
        if not singular:
            kept[term] = coefficient
    return value if len(kept) == len(terms_of(value)) else make(kept)


def _is_pole(call: Term) -> bool:
    return call[0].function in (GAMMA, POLYGAMMA) and isinstance(call[-1], int) and call[-1] <= 0
