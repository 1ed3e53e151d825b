"""Runs the rules for indices, traces, strings and spinors in turn, until none applies."""

from __future__ import annotations

from rewrite.dirac.entries import own_calls, replaced, with_lone_indices
from rewrite.dirac.labels import canonical
from rewrite.dirac.lorentz import MULTILINEAR, absorbed, summed_in
from rewrite.dirac.strings import ordered
from rewrite.dirac.traces import trace
from rewrite.functions.dirac import ANGLE, DIRAC, SPINOR_PRODUCTS, SQUARE, TRACE
from rewrite.functions.lorentz import LEVI_CIVITA
from rewrite.language.library import apply_rules
from rewrite.terms.arithmetic import multiply, total
from rewrite.terms.indices import call_indices
from rewrite.terms.values import (
    Term,
    Terms,
    Value,
    assemble,
    factors,
    groups,
    heads_in,
    make,
    single,
    terms_of,
)


def _is_active(factor: Term) -> bool:
    """Whether a rule may apply to a factor."""
    return bool(factor[0].function in (*MULTILINEAR, ANGLE, SQUARE) or call_indices(factor))


def summed_out(value: Value, free: frozenset[Value]) -> Value:
    """The value under all these rules. Its summed indices must be numbered, and `free` are the others.

    Factors that no rule can touch are set aside. Terms are grouped by these or by the rest, whichever gives fewer runs.
    """
    active = set(filter(_is_active, own_calls(value)))
    by_active: dict[Term, Terms] = {}
    by_passive: dict[Term, Terms] = {}
    for term, coefficient in terms_of(value).items() if active else ():
        own = assemble(pair for pair in factors(term) if pair[0] in active)
        rest = assemble(pair for pair in factors(term) if pair[0] not in active)
        by_active.setdefault(own, {})[rest] = by_passive.setdefault(rest, {})[own] = coefficient
    if len(by_active) <= len(by_passive):
        parts = [multiply(_settled(single(own), free), make(rest)) for own, rest in by_active.items()]
    else:
        parts = [multiply(_settled(make(own), free), single(rest)) for rest, own in by_passive.items()]
    return total(parts) if active else value


def _settled(value: Value, free: frozenset[Value]) -> Value:
    seen: set[Value] = set()
    while value not in seen:
        seen.add(value)
        value = _round(value, free)
    return value


def _round(value: Value, free: frozenset[Value]) -> Value:
    """The first of the steps that applies. Sums over indices come first, since they shorten all that follows."""
    calls = own_calls(value)
    functions = {factor[0].function for factor in calls}
    has_sums = any(name not in free for factor in calls for name in summed_in(factor))
    if functions & {DIRAC, TRACE} and (spread := replaced(value, _spread)) != value:
        return spread
    if has_sums:
        value = absorbed(value)
    if functions.intersection(SPINOR_PRODUCTS):
        value = apply_rules("_spinor_products", value)
    if LEVI_CIVITA in functions and (paired := apply_rules("_levi_civita", value)) != value:
        return paired
    if TRACE.head() in heads_in(terms_of(value)):
        return _one_trace_each(value)
    if DIRAC in functions:
        value = replaced(value, lambda factor: ordered(factor) if factor[0].function is DIRAC else None)
    return canonical(value, free) if has_sums else value


def _spread(factor: Term) -> Value | None:
    if factor[0].function not in (DIRAC, TRACE):
        return None
    return with_lone_indices(factor[0].function, *groups(factor))


def _one_trace_each(value: Value) -> Value:
    """The shortest trace of each term is taken, so that its result can shorten the others."""
    out: Terms = {}
    cofactors: dict[Term, Terms] = {}
    for term, coefficient in terms_of(value).items():
        own = dict(factors(term))
        if traces := [factor for factor in own if factor[0].function is TRACE]:
            chosen = min(traces, key=len)
            own[chosen] -= 1  # type: ignore[operator]
            cofactors.setdefault(chosen, {})[assemble(pair for pair in own.items() if pair[1] != 0)] = coefficient
        else:
            out[term] = coefficient
    parts = [multiply(trace(factor[1:]), make(rest)) for factor, rest in cofactors.items()]
    return total([make(out), *parts])
