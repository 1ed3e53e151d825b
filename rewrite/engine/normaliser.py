"""Rewrites to normal form: arguments first, each distinct one once; then rounds in which pending terms merge."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from rewrite.engine.budget import Budget
from rewrite.engine.graph import cycle_error, reduce_graph
from rewrite.engine.lifting import lift, lower
from rewrite.engine.ruletable import RuleTable
from rewrite.engine.sink import Sink
from rewrite.engine.spreading import Spreader
from rewrite.engine.stepper import Work, hides_base
from rewrite.engine.wordtree import WordTree, scaled_sum, written_out
from rewrite.terms.arithmetic import add_terms, product
from rewrite.terms.calls import build
from rewrite.terms.coefficients import Coefficient
from rewrite.terms.powers import base_of, power
from rewrite.terms.values import (
    BASE,
    MUL,
    ONE,
    SEP,
    Expr,
    Term,
    Terms,
    Value,
    assemble,
    factors,
    heads_in,
    make,
    single,
    terms_of,
)
from rewrite.terms.walk import map_factors

if TYPE_CHECKING:
    from rewrite.engine.program import Program

_WATCH_AFTER = 12


class Normaliser(Spreader):
    """The normal forms of one rule set in one run. Its methods give a result, or work for `drive`."""

    def __init__(self, table: RuleTable, budget: Budget, others: dict[RuleTable, Normaliser]) -> None:
        super().__init__(table, budget)
        self._others = others
        others[table] = self
        #: The normal form of each value so far. For one that is under way, the step at which it began.
        self._terms: dict[Expr, Terms | WordTree | int] = {}
        self._values: dict[Expr, Value] = {}

    def invoke(self, program: Program, value: Value) -> Any:
        """The normal form of any value under another rule set."""
        if program.kinds:
            return program.apply(value)
        other = self._others.get(program.table) or Normaliser(program.table, self.budget, self._others)
        return other.normal(value, prepare=True)

    def _is_inert(self, value: Expr) -> bool:
        return len(value.terms) == 1 and ONE in value.terms and not self.table.lifts

    def normal(self, value: Value, prepare: bool = False) -> Any:
        """The normal form of a value. Unless `prepare` is set, its arguments must be in normal form."""
        if isinstance(value, int) or self._is_inert(value):
            return value
        known = self._values.get(value)
        return self._normal(value, prepare) if known is None else known

    def _normal(self, value: Expr, prepare: bool) -> Work:
        terms = written_out((yield self.terms((yield self.prepared(value)) if prepare else value)))
        result = self._values[value] = value if terms is value.terms else make(terms)
        if isinstance(result, Expr):
            self._values[result] = result
        return result

    def prepared(self, value: Value) -> Any:
        """Any value with its arguments in normal form, and the set's private declarations applied.

        The base of a power is no argument: rules see the whole power first.
        """
        if isinstance(value, int) or self._values.get(value) is value:
            return value
        arguments, bases = _inner_parts(value)
        inner = [argument for argument in arguments if not self._is_inert(argument)]
        return self._prepared(value, inner, bases) if inner or bases or self.table.properties else value

    def _prepared(self, value: Expr, arguments: list[Expr], bases: list[Expr]) -> Work:
        images: dict[Any, Value] = {}
        for argument in arguments:
            if (image := (yield self.normal(argument, prepare=True))) is not argument:
                images[argument] = image
        for base in bases:
            if (image := (yield self.prepared(base))) is not base:
                images[BASE, base] = image
        private = self.table.properties
        if not images and not any(head.function in private for head in heads_in(value.terms)):
            return value

        def on_factor(call: Term, exponent: Value) -> Value | None:
            if call[0] is BASE:
                return power(images.get(call, base_of(call)), images.get(exponent, exponent))
            rebuilt: Term = tuple([images.get(item, item) for item in call])
            unchanged = rebuilt == call and call[0].function not in private
            return None if unchanged else power(build(rebuilt, private.get(call[0].function)), exponent)

        result = map_factors(value, on_factor)
        settled = result == value or not (value.algebra or any(h.function.normalise for h in heads_in(value.terms)))
        return result if settled else (yield self.prepared(result))

    def terms(self, value: Value) -> Any:
        """As `normal`, but the result is a tree or a dict of terms, which must not be changed."""
        if isinstance(value, int) or self._is_inert(value):
            return terms_of(value)
        known = self._terms.get(value)
        if isinstance(known, int):
            raise cycle_error(self.budget.fired_since(known), value)
        if known is not None:
            return known
        if not self.table.open and self.table.heads.isdisjoint(heads := heads_in(value.terms)) and BASE not in heads:
            return value.terms
        return self._remembered(value)

    def _remembered(self, value: Expr) -> Work:
        self._terms[value] = self.budget.steps
        term, coefficient = next(iter(value.terms.items()))
        if len(value.terms) > 1 or coefficient == 1 or self.table.lifts or value.algebra:
            result = yield from self.finish(Sink(value.terms))
        else:
            result = scaled_sum((yield self.terms(single(term))), coefficient)
        self._terms[value] = result
        return result

    def finish(self, sink: Sink) -> Work:
        """Rewrite a sink's pending terms until none is left, and give the sum."""
        while True:
            steps = self.budget.steps
            yield from self._rounds(sink)
            if not self.table.lifts:
                return sink.result()
            sink = Sink(lower(written_out(sink.result())))
            if self.budget.steps == steps:
                return sink.pending

    def _rounds(self, sink: Sink) -> Work:
        """Rewrite all pending terms once in each round. Where terms keep coming back, go over to their graph."""
        seen: set[Term] = set()
        budget, start = self.budget, self.budget.depth
        revisits = 0
        while pending := lift(sink.take(), self.table.symbols) if self.table.lifts else sink.take():
            budget.depth += 1
            if budget.depth >= budget.next_look:
                budget.look(pending)
            if budget.depth - start > _WATCH_AFTER:
                if revisits > _WATCH_AFTER + len(seen) // 4:
                    yield from reduce_graph(self, pending, sink)
                    break
                revisits += len([term for term in pending if term in seen and term not in sink.done])
                seen.update(pending)
            yield from self._round(pending, sink)
        budget.depth = start

    def _round(self, pending: Terms, sink: Sink) -> Work:
        """Rewrite each term once. A single call goes straight to its rules, which is much faster than `step`."""
        direct, fired = {} if self.context.explain else self.table.direct, self.budget.fired
        for term, coefficient in pending.items():
            if not coefficient:
                continue
            work = None
            if (rules := direct.get(term[0])) is None:
                work = self.step(term, coefficient, sink)
            else:
                for rule in rules:
                    if (found := rule.match(term)) is not None:
                        fired(rule.rule)
                        work = rule.fire(self, sink, coefficient, ONE, *found)
                        break
                else:
                    sink.done[term] = sink.done.get(term, 0) + coefficient
            if work is not None:
                yield work

    def step(self, term: Term, coefficient: Coefficient, sink: Sink) -> Any:
        """Rewrite a term once into the sink's pending terms, or add it to those that are done."""
        table = self.table
        if term[0] is MUL:
            active = [pair for pair in factors(term) if pair[0][0] in table.heads]
            if table.all_single and active and (len(active) > 1 or active[0][1] != 1):
                return self._factorwise(term, coefficient, active, sink)
        if found := self.first_match(term):
            return self.fire(found[0], term, coefficient, found[1], sink)
        if term[0] is MUL and (below := [pair for pair in factors(term) if hides_base(*pair)]):
            return self._factorwise(term, coefficient, below, sink)
        old = sink.done.get(term)
        sink.done[term] = coefficient if old is None else old + coefficient
        return None

    def _factorwise(self, term: Term, coefficient: Coefficient, chosen: Sequence[tuple[Term, Any]], sink: Sink) -> Work:
        """Replace the chosen factors by their normal forms, which are shared with other terms."""
        changed = {}
        for call, exponent in chosen:
            if (image := (yield self.normal(own := base_of(call)))) != own:
                changed[call] = power(image, exponent)
        rest = assemble(pair for pair in factors(term) if pair[0] not in changed)
        add_terms(sink.pending if changed else sink.done, terms_of(product(changed.values())), coefficient, rest)


def _inner_parts(value: Expr) -> tuple[list[Expr], list[Expr]]:
    """The distinct arguments and exponents directly inside a value, and the bases of its powers."""
    arguments: dict[Any, None] = {}
    bases: dict[Any, None] = {}
    for term in value.terms:
        for call, exponent in factors(term):
            if call[0] is BASE:
                arguments[exponent] = bases[call[1]] = None
            else:
                arguments.update(dict.fromkeys(call))
    return [x for x in arguments if isinstance(x, Expr) and x is not SEP], [x for x in bases if isinstance(x, Expr)]
