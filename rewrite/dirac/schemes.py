"""The scheme for one value: its dimension, and which of its vectors and indices lie in four dimensions."""

from __future__ import annotations

from collections.abc import Iterable

from rewrite.dirac.entries import replaced, spinor_momenta, string
from rewrite.errors import RewriteError
from rewrite.functions.dirac import DIRAC, GAMMA5, TRACE
from rewrite.functions.lorentz import DOT_EPS, EPS_PART
from rewrite.functions.schemes import Scheme
from rewrite.language.asking import ask
from rewrite.terms.calls import build
from rewrite.terms.containers import as_list, text
from rewrite.terms.powers import factor_value
from rewrite.terms.values import (
    BASE,
    Term,
    Value,
    groups,
)
from rewrite.terms.vectors import by_vector
from rewrite.terms.walk import calls_in, map_calls


def scheme_named(name: str, value: Value, loops: Iterable[Value], observed: Iterable[Value]) -> Scheme:
    """A scheme for one value. In FD only the loops, and what the value itself projects, go beyond four dimensions."""
    traces = as_list(ask("_schemes", "dimensions", [text(name)]))
    if traces is None:
        raise RewriteError(f'contract has no scheme "{name}"', 'The schemes are "CDR", "HV" and "FD".')
    inside = list(calls_in(value))
    if name == "CDR" and GAMMA5.call in inside:
        raise RewriteError(
            'gamma5 is not defined in the scheme "CDR", where everything has D dimensions',
            'Write contract(e, scheme = "HV"), or "FD".',
        )
    four = {part for factor in inside for momentum in spinor_momenta(factor) for part in by_vector(momentum)}
    projected = {letter for factor in inside if factor[0].function in (DOT_EPS, EPS_PART) for letter in factor[1:]}
    continued = frozenset({*loops, *projected}) if traces[1] == 0 else None
    return Scheme(name, traces[0], traces[1], frozenset(four.union(observed)), continued)


def projected(value: Value) -> Value:
    """The value without the parts beyond four dimensions that the scheme does not have."""

    def rebuilt(factor: Term) -> Value | None:
        return build(factor) if factor[0].function in (DOT_EPS, EPS_PART) else None

    def on_factor(factor: Term) -> Value:
        if factor[0].function not in (DIRAC, TRACE):
            return map_calls(factor_value(factor, 1), rebuilt)
        entries, *line = groups(factor)
        return string(factor[0].function, [map_calls(entry, rebuilt) for entry in entries], *line)

    return replaced(value, lambda factor: None if factor[0] is BASE else on_factor(factor))
