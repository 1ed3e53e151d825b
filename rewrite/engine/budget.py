"""Counts the steps of one run of rules, stops a runaway, and feeds the profile and the progress line."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import inf
from time import monotonic, perf_counter, process_time

from rewrite.engine.forms import Rule
from rewrite.engine.growth import FIRST_LOOK, Growth
from rewrite.errors import LimitError
from rewrite.terms.context import current
from rewrite.terms.values import Term

DEFAULT_STEPS = 4_000_000
DEFAULT_SECONDS = 15
_CHECK_EVERY = 0.05


class Budget:
    """The steps so far, and their limit.

    Without `--max-steps`, the shipped rules have no limit, since they end. Any others may take `DEFAULT_STEPS`, and
    fewer if `rewrite.engine.growth` finds a runaway. Unless it finds them to be ending, they also stop after
    `DEFAULT_SECONDS` of CPU time, since single steps may grow ever slower.
    """

    def __init__(self, rules: Sequence[Rule], trusted: bool = False) -> None:
        self.context = current()
        self.steps = 0
        self.firings: dict[Rule, int] = {}
        #: The step at which each rule last fired.
        self.latest: dict[Rule, int] = {}
        given = self.context.max_steps
        watched = given is None and not trusted
        #: The length of the chain of steps in hand, and the length at which `look` is to be called.
        self.depth = 0
        self.next_look = FIRST_LOOK if watched else inf
        self._growth = Growth(rules)
        self._most = DEFAULT_STEPS if watched else inf if given is None else given
        self._deadline = process_time() + DEFAULT_SECONDS if watched else inf
        self._outer_watchdogs = self.context.watchdogs
        self.context.watchdogs += (self._check_time,) * watched
        self._next_check = 0.0
        self._charged: tuple[Rule, float] | None = None

    def look(self, terms: Iterable[Term]) -> None:
        """Stop the run if these terms, which are at its present depth, show it to be a runaway."""
        self.next_look = self.depth + 1 + self.depth // 3
        if self._growth.is_runaway(terms, self.depth, self.steps):
            raise self._stop(f"stopped after {self.steps:,} steps, since the terms only grow")

    def fired(self, rule: Rule, terms: int = 1) -> None:
        """Count one step, in which a rule rewrote so many terms."""
        self.latest[rule] = self.steps = self.steps + 1
        self.firings[rule] = self.firings.get(rule, 0) + terms
        if self.steps > self._most or monotonic() > self._next_check:
            self._check(rule)

    def _check(self, rule: Rule) -> None:
        if self.steps > self._most:
            raise self._stop(f"stopped at the limit of {self._most:,} steps")
        self.context.pulse(lambda: f"rewriting: {self.steps:,} steps, and {self._busiest()}")
        if self.context.profile is None:
            self._next_check = monotonic() + _CHECK_EVERY
        else:
            self._charge(rule)

    def _check_time(self) -> None:
        if self.firings and not self._growth.is_ending and process_time() > self._deadline:
            raise self._stop(f"stopped after {self.steps:,} steps, the limit being {DEFAULT_SECONDS} seconds' worth")

    def _busiest(self) -> str:
        rule = max(self.firings, key=self.firings.__getitem__)
        return f"the busiest rule is {rule}, with {self.firings[rule]:,} firings"

    def _stop(self, reason: str) -> LimitError:
        return LimitError(f"{reason}; {self._busiest()}", "If the rules do end, raise the limit with --max-steps.")

    def _charge(self, rule: Rule | None) -> None:
        """Give the time since the last firing to the rule that fired then."""
        now = perf_counter()
        if self._charged and self.context.profile is not None:
            self.context.profile.setdefault(str(self._charged[0]), [0, 0.0])[1] += now - self._charged[1]
        self._charged = (rule, now) if rule else None

    def close(self) -> None:
        """End the run, and add it to the profile."""
        self.context.watchdogs = self._outer_watchdogs
        if (profile := self.context.profile) is not None:
            self._charge(None)
            for rule, count in self.firings.items():
                profile.setdefault(str(rule), [0, 0.0])[0] += count

    def fired_since(self, step: int) -> list[Rule]:
        """The rules that have fired after a step, in the order of their last firing."""
        return sorted((rule for rule, last in self.latest.items() if last > step), key=self.latest.__getitem__)
