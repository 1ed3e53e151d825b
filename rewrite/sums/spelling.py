"""A summand in the few functions that the algorithms know."""

from __future__ import annotations

from collections.abc import Sequence

from rewrite.language.asking import apply_to_factors
from rewrite.sums.domain import Range
from rewrite.sums.gammas import without_poles
from rewrite.terms.context import current
from rewrite.terms.values import Value
from rewrite.terms.walk import symbols


def _kind(over: Range) -> frozenset[str]:
    """An index that starts at 0 counts as natural: where that matters, Gamma has a pole and the term is split off."""
    return frozenset(("natural" if isinstance(over.low, int) and over.low >= 0 else "integer",))


def spelt_out(summand: Value, ranges: Sequence[Range]) -> Value:
    """The summand with Gamma and Z for their relatives. It is right where no Gamma function has a pole."""
    context = current()
    declared = context.kinds
    bounds = {name: frozenset(("natural",)) for each in ranges for name in symbols(each.low) | symbols(each.high)}
    context.kinds = {**bounds, **declared, **{each.name: _kind(each) for each in ranges}}
    try:
        return without_poles(apply_to_factors("_summand_functions", summand))
    finally:
        context.kinds = declared
