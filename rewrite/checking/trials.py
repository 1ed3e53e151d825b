"""One trial of a rule: an instance of its left side is rewritten by the engine, and the values are compared."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rewrite.checking.instances import Instance, Instances
from rewrite.checking.judge import Verdict, compare, shown, valueless_function
from rewrite.checking.meanings import Meanings
from rewrite.checking.outcome import fired_lines
from rewrite.checking.points import point_for
from rewrite.checking.shapes import Shape
from rewrite.checking.watching import watched
from rewrite.engine.budget import Budget
from rewrite.engine.evaluation import Evaluation
from rewrite.engine.forms import Call, Rule, descendants
from rewrite.engine.onepass import OnePass
from rewrite.engine.program import Program
from rewrite.errors import DivergenceError, LimitError, RewriteError
from rewrite.language.scope import SYMBOL_KINDS
from rewrite.terms.context import current
from rewrite.terms.text import show
from rewrite.terms.values import Value

_SECONDS = 1.5
_STEPS = 20_000
_WIDEST = 600


class Trial(NamedTuple):
    """An instance that had a verdict."""

    given: Value
    result: Value
    at: dict[Value, Value]
    kinds: dict[str, str]
    fired: set[str]
    verdict: Verdict

    def details(self) -> Iterator[str]:
        """The trial as a counterexample."""
        yield f"counterexample: {show(self.given, _WIDEST)}"
        yield f"becomes:        {show(self.result, _WIDEST)}"
        used = set(map(show, self.at))
        for kind in (*SYMBOL_KINDS, "vector", "index"):
            if names := [name for name, own in self.kinds.items() if own == kind and name in used]:
                yield f"with:           declare {', '.join(names)}: {kind}"
        if self.at:
            yield f"at:             [{', '.join(f'{show(name)} = {show(value)}' for name, value in self.at.items())}]"
        yield f"left side:      {shown(self.verdict.left)}"
        yield f"right side:     {shown(self.verdict.right)}"
        if len(self.fired) > 1:
            yield from fired_lines(self.fired)


class Trials:
    """The trials of one rule. `programs` are its own set, and then the sets that include it."""

    def __init__(self, rule: Rule, programs: Sequence[Program], meanings: Meanings) -> None:
        self.rule = rule
        self.programs = programs
        self.meanings = meanings
        #: Why the trial that came furthest had no verdict, and how many ran into a limit.
        self.obstacle = "no instance was found that meets its guard"
        self.stopped = 0
        #: The first instance in which an infinite call of the right side was multiplied by 0 or cancelled.
        self.lost_pole = ""
        self._stage = self._furthest = 0
        self._kinds = {**current().kinds, **programs[0].kinds}
        self._known: dict[object, Trial | None] = {}
        with watched(10 * _SECONDS, _STEPS):
            current().kinds = self._kinds
            self._instances = Instances(rule, programs[0].table.properties, meanings.places)

    @property
    def count(self) -> int:
        """How many different instances have had a verdict."""
        return sum(trial is not None for trial in self._known.values())

    def run(self, shape: Shape, tape: bytes) -> Trial | None:
        """The trial of the instance on a tape. None if there is none, or it is singular, or another rule takes it."""
        self._stage = 0
        try:
            with watched(3 * _SECONDS, _STEPS):
                instance = self._instances.read(shape, tape)
                return self._tried(instance, tape) if instance else None
        except RewriteError as error:
            self.stopped += isinstance(error, LimitError)
            if self._stage >= self._furthest:
                self._furthest, self.obstacle = self._stage, error.message.splitlines()[0]
            return None

    def _tried(self, instance: Instance, tape: bytes) -> Trial | None:
        table = self.programs[0].table
        given = Evaluation(instance.bindings, table.properties).value(self.rule.left)
        with watched(_SECONDS) as fired:
            budget = Budget([self.rule])
            result = OnePass(table, budget).apply(given)
            budget.close()
        self._stage = 1
        if list(budget.firings) != [self.rule]:
            raise RewriteError("no instance was found on which it is the first rule to fire")
        self._stage = 2
        left, right = map(self.meanings.applied, (given, result))
        if name := valueless_function(left):
            raise RewriteError(f"{name} has no value")
        at = point_for([left, right], instance.kinds, self._instances.roles, tape)
        key = (given, *at.values(), *instance.kinds.values())
        if key not in self._known:
            self._known[key] = None
            if valueless_function(right):
                result, right, fired = self._finished(given)
                at = point_for([left, right], instance.kinds, self._instances.roles, tape)
            verdict = compare(left, right, at)
            if str(self.rule) in verdict.rests_on:
                raise RewriteError("its sides have numbers only through the rule itself")
            if not verdict.agree and self._is_singular(instance, tape):
                self.lost_pole = self.lost_pole or f"{show(given, _WIDEST)} becomes {show(result, _WIDEST)}"
                return None
            self._known[key] = Trial(given, result, at, instance.kinds, fired, verdict)
        return self._known[key]

    def _is_singular(self, instance: Instance, tape: bytes) -> bool:
        """Whether a call written on the right side is infinite, although the result no longer shows it."""
        evaluation = Evaluation(instance.bindings, self.programs[0].table.properties)
        for form in (form for form in descendants(self.rule.right) if isinstance(form, Call)):
            try:
                part = evaluation.value(form)
                compare(part, 0, point_for([part], instance.kinds, self._instances.roles, tape))
            except DivergenceError:
                return True
            except RewriteError:
                continue
        return False

    def _finished(self, given: Value) -> tuple[Value, Value, set[str]]:
        """The result of a whole set and its meaning, for a right side that needs further rules to get a value."""
        for program in self.programs:
            with watched(_SECONDS) as fired:
                result = program.apply(given)
            meant = self.meanings.applied(result)
            if not (name := valueless_function(meant)) and str(self.rule) in fired:
                return result, meant, fired
        raise RewriteError(f"{name or 'its right side'} has no value")
