"""A rule set, ready to run."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from rewrite.engine.budget import Budget
from rewrite.engine.forms import Rule
from rewrite.engine.normaliser import Normaliser
from rewrite.engine.onepass import OnePass
from rewrite.engine.ruletable import RuleTable
from rewrite.engine.stepper import drive
from rewrite.terms.context import collector_paused
from rewrite.terms.functions import Function, Properties
from rewrite.terms.values import Value


class Program:
    """The rules of a set in their order, with its private declarations. `trusted` rules are known to end."""

    def __init__(
        self,
        name: str,
        rules: Sequence[Rule],
        properties: Mapping[Function, Properties],
        kinds: Mapping[str, frozenset[str]] | None = None,
        trusted: bool = False,
    ) -> None:
        self.table = RuleTable(name, rules, properties)
        self.rules = rules
        self.kinds = kinds or {}
        self.trusted = trusted

    def apply(self, value: Value) -> Value:
        """Rewrite until no rule applies."""
        others: dict[RuleTable, Normaliser] = {}
        with self._budget() as budget:
            try:
                result: Value = drive(Normaliser(self.table, budget, others).normal(value, prepare=True))
            finally:
                others.clear()
        return result

    def once(self, value: Value) -> Value:
        """Make one pass, with at most one rewrite for each term."""
        with self._budget() as budget:
            return OnePass(self.table, budget).apply(value)

    @contextmanager
    def _budget(self) -> Iterator[Budget]:
        """A budget for one run, during which the set's private declarations hold."""
        budget = Budget(self.rules, self.trusted)
        context, outer = budget.context, budget.context.kinds
        context.kinds = {**outer, **self.kinds} if self.kinds else outer
        try:
            with collector_paused():
                yield budget
        finally:
            context.kinds = outer
            budget.close()
