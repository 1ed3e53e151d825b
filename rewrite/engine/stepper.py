"""One rewrite of one term: the part of a strategy that finds the first matching rule and fires it.

Work that may nest is written as generators. One yields another generator and is sent its result, or yields a
result that is at hand already and is sent it back. `drive` keeps them on a list, so depth costs no Python stack.
"""

from __future__ import annotations

from collections.abc import Generator
from types import GeneratorType
from typing import Any, TypeAlias

from rewrite.engine.budget import Budget
from rewrite.engine.choosing import take
from rewrite.engine.compiler import RULE, CompiledRule
from rewrite.engine.lifting import lower
from rewrite.engine.ruletable import RuleTable
from rewrite.engine.sink import Sink
from rewrite.engine.wordtree import WordTree, written_out
from rewrite.errors import LimitError, RewriteError
from rewrite.terms.arithmetic import add_product, add_terms
from rewrite.terms.calls import split_constants
from rewrite.terms.coefficients import Coefficient
from rewrite.terms.constants import E
from rewrite.terms.text import show
from rewrite.terms.values import BASE, MUL, ONE, Term, Terms, Value, assemble, factors, make, single

Work: TypeAlias = Generator[Any, Any, Any]

_WIDEST = 300


def drive(work: Any) -> Any:
    """The result of nested work. An error gets the name of the rule that it came from."""
    stack: list[Work] = []
    try:
        while True:
            if work.__class__ is GeneratorType:
                stack.append(work)
                work = None
            elif not stack:
                return work
            try:
                work = stack[-1].send(work)
            except StopIteration as stop:
                stack.pop()
                work = stop.value
    except RewriteError as error:
        _blame(error, stack)
        raise


def _blame(error: RewriteError, stack: list[Work]) -> None:
    if isinstance(error, LimitError) and " rule " in error.message:
        return
    frames = [frame for work in stack[-8:] if (frame := getattr(work, "gi_frame", None))]
    trace = error.__traceback__
    while trace:
        frames.append(trace.tb_frame)
        trace = trace.tb_next
    rules = [frame.f_globals[RULE] for frame in frames if RULE in frame.f_globals]
    if rules and ", in rule " not in error.message:
        error.message += f", in rule {rules[-1]}"


class Stepper:
    """Fires rules of one table. Subclasses say how the arguments in a right side are rewritten."""

    def __init__(self, table: RuleTable, budget: Budget) -> None:
        self.table = table
        self.budget = budget
        self.context = budget.context

    sink = Sink

    def first_match(self, term: Term) -> tuple[CompiledRule, tuple[Any, ...]] | None:
        """The first rule that matches the term, with what its `fire` takes after the coefficient."""
        available = None
        for rule in self.table.candidates(term):
            if rule.single and term[0] is not MUL:
                if (found := rule.match(term)) is not None:
                    return rule, (ONE, *found)
                continue
            available = available or dict(factors(term))
            if not rule.single:
                if (found := rule.match(available)) is not None:
                    return rule, found
                continue
            for call, exponent in available.items():
                if isinstance(exponent, int) and exponent > 0 and (found := rule.match(call)) is not None:
                    return rule, (assemble((take(available, call, 1) or {}).items()), *found)
        return None

    def fire(self, rule: CompiledRule, term: Term, coefficient: Coefficient, found: tuple[Any, ...], sink: Sink) -> Any:
        """Add the right side of a matched rule to the sink. Gives None, or work that has yet to do so."""
        self.budget.fired(rule.rule)
        sink.rule = rule.rule
        if self.context.explain:
            return self._explained(rule, term, coefficient, found, sink)
        return rule.fire(self, sink, coefficient, *found)

    def _explained(
        self, rule: CompiledRule, term: Term, coefficient: Coefficient, found: tuple[Any, ...], sink: Sink
    ) -> Work:
        own = Sink()
        yield rule.fire(self, own, 1, *found)
        image = own.take()
        add_terms(image, written_out(own.result()))
        before, after = show(make(lower({term: 1})), _WIDEST), show(make(lower(image)), _WIDEST)
        self.context.note(f"{rule.rule}: {before} -> {after}")
        add_terms(sink.pending, image, coefficient)

    def spread(
        self, sink: Sink, coefficient: Coefficient, rest: Term, call: Term, place: int, terms: Terms | WordTree
    ) -> None:
        """Add `coefficient * rest * call` to the sink, with the sum of `terms` as the linear argument at `place`."""
        before, after = call[:place], call[place + 1 :]
        for term, k in written_out(terms).items():
            if term[0] is MUL or term[0].function.constant:
                constants, term = split_constants(term)
                outside: Terms = {}
                add_product(outside, rest, constants, k * coefficient)
                add_terms(sink.pending, outside, 1, (*before, single(term), *after))
            else:
                add_product(sink.pending, rest, (*before, single(term), *after), k * coefficient)


def hides_base(call: Term, exponent: Value) -> bool:
    """Whether a factor is a power whose base the rules have yet to see on its own."""
    return call != (BASE, E) and not (isinstance(exponent, int) and exponent > 0)
