"""For recurrences whose terms come back in later rounds: rewrite each term once, then pass the coefficients on.

Since it starts late, it is also where cycles are found at no cost to runs that have none.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from rewrite.engine.forms import Rule
from rewrite.engine.lifting import lift, lower
from rewrite.engine.sink import Sink
from rewrite.engine.stepper import Work
from rewrite.engine.wordtree import written_out
from rewrite.errors import RewriteError
from rewrite.terms.arithmetic import add_terms
from rewrite.terms.text import show
from rewrite.terms.values import Term, Terms, Value, cleaned, make

if TYPE_CHECKING:
    from rewrite.engine.normaliser import Normaliser


def cycle_error(rules: Iterable[Rule | None], value: Value) -> RewriteError:
    """The error for rules that lead from a value back to itself."""
    names = ", ".join(str(rule) for rule in dict.fromkeys(rules) if rule)
    return RewriteError(
        f"the rules go round in a cycle: {show(value, 80)} comes back through {names}",
        "Remove one of them, or give it a guard such as ordered(?a, ?b).",
    )


def reduce_graph(normaliser: Normaliser, pending: Terms, sink: Sink) -> Work:
    """Add the normal form of the pending terms to those that the sink has done."""
    table, budget, start = normaliser.table, normaliser.budget, normaliser.budget.depth
    steps: dict[Term, Sink] = {}
    ordered: list[Term] = []
    path: dict[Term, Iterator[Term]] = {(): iter(weights := dict(cleaned(pending)))}
    while path:
        term = next(path[last := next(reversed(path))], None)
        if term is None:
            path.popitem()
            ordered.append(last)
        elif term in path:
            cycle = list(path)[list(path).index(term) :]
            raise cycle_error((steps[member].rule for member in cycle), make(lower({term: 1})))
        elif term not in steps:
            budget.depth = start + len(path)
            if budget.depth >= budget.next_look:
                budget.look([term])
            step = steps[term] = Sink()
            yield normaliser.step(term, 1, step)
            step.pending = lift(step.take(), table.symbols) if table.lifts else cleaned(step.take())
            path[term] = iter(step.pending)
    for term in reversed(ordered[:-1]):
        step, weight = steps.pop(term), weights.pop(term, 0)
        if weight:
            add_terms(weights, step.pending, weight)
            add_terms(sink.done, written_out(step.result()), weight)
