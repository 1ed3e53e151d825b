"""The constants in a result: their one spelling, and the refusal of those that are infinite."""

from __future__ import annotations

from collections.abc import Iterable

from rewrite.calculus import hooks
from rewrite.calculus.markers import WIDEST, plain_call
from rewrite.errors import DivergenceError
from rewrite.language.asking import apply_to_each, apply_to_factors
from rewrite.terms.functions import helper
from rewrite.terms.text import show
from rewrite.terms.values import Term, Value, as_call, assemble, factors, make, single, terms_of
from rewrite.terms.walk import calls_in

_FINITE = helper("must_be_finite")
_DIVERGES = helper("is_infinite")


def special_values(value: Value) -> Value:
    """The value with known constants worked out, and with powers of `pi` for the even zeta values."""
    return apply_to_factors("_special_values", value)


def tidy(value: Value) -> Value:
    """The value with known constants worked out, and with one zeta value for each even power of `pi`."""
    return apply_to_factors("_pi_as_zeta", special_values(value))


def reduced(value: Value) -> Value:
    """The value after the registered reductions, and tidy."""
    value = special_values(value)
    for step in hooks.REDUCTIONS:
        value = step(value)
    return tidy(value)


def finite(value: Value) -> Value:
    """The value, in which one over an infinite call is 0. Any other infinite call raises `DivergenceError`."""
    if infinite := infinite_among(calls_in(value)):
        kept = {}
        for term, coefficient in terms_of(value).items():
            below = [pair for pair in factors(term) if pair[0] in infinite and pair[1] < 0]
            rest = assemble(pair for pair in factors(term) if pair not in below)
            if culprit := next((call for call in calls_in(single(rest)) if call in infinite), None):
                raise DivergenceError(f"the result is divergent: it holds {show(single(culprit), WIDEST)}")
            if not below:
                kept[term] = coefficient
        value = make(kept)
    for check in hooks.REFUSALS:
        check(value)
    return value


def infinite_among(candidates: Iterable[Term]) -> set[Term]:
    """Those of the calls that are known to be infinite."""
    calls = [call for call in candidates if len(call) > 1]
    answers = apply_to_each("_divergent_calls", (plain_call(_FINITE, single(call)) for call in calls))
    return {call for call, answer in zip(calls, answers, strict=True) if as_call(answer, _DIVERGES)}
