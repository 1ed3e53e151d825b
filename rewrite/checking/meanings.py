"""The set `_meanings`, which gives values to functions that have none, for the check alone."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import zip_longest

from rewrite.checking.judge import has_numbers
from rewrite.checking.pools import ROLES
from rewrite.checking.roles import Places, conditions_of, roles_of
from rewrite.checking.watching import watched
from rewrite.engine.forms import Add, Call, Const, Rule, Run, Test, Var, descendants, variables
from rewrite.engine.program import Program
from rewrite.language.library import shipped_library
from rewrite.language.rulesets import RuleSet
from rewrite.terms.values import Value

NAME = "_meanings"
_SECONDS = 1.5


class Meanings:
    """Definitions, which the check relies on and does not test."""

    def __init__(self, program: Program | None) -> None:
        self._program = program
        self.rules = program.rules if program else ()
        #: The functions that have a meaning, or are part of one, and the roles that it gives their arguments.
        self.places: Places = {}
        for rule in self.rules:
            roles = roles_of(rule, {}) | dict(_stated_roles(rule))
            for form in descendants(rule.left):
                if isinstance(form, Call) and (form is rule.left or not has_numbers(form.function)):
                    self._note(form, roles)

    def _note(self, call: Call, roles: dict[str, str]) -> None:
        """Take in the roles of a call's arguments. Where two meanings give one, the earlier has the word."""
        known = self.places.setdefault(call.function.name, [])
        known += [[] for _ in call.groups[len(known) :]]
        for old, group in zip(known, call.groups, strict=False):
            new = [roles.get(f"?{form.name}", "") if isinstance(form, Var | Run) else "" for form in group]
            old[:] = [first or second for first, second in zip_longest(old, new, fillvalue="")]

    def applied(self, value: Value) -> Value:
        """The value with each meaning put in."""
        with watched(_SECONDS):
            return self._program.apply(value) if self._program else value


def meanings_for(served: RuleSet) -> Meanings:
    """The meanings that serve a set: those of its own file, or for one of ours those that were shipped."""
    is_ours = served.scope.origin == "shipped"
    own = shipped_library().ours.ruleset(NAME) if is_ours else served.scope.rulesets.get(NAME)
    return _of_program(own.program() if own else None)


_of_program = cache(Meanings)


def is_meaning(rule: Rule, ruleset: RuleSet) -> bool:
    """Whether a rule of a set is one of the meanings, or in a replaced file stands in the place of one."""
    return any((rule.owner, rule.name) == (each.owner, each.name) for each in meanings_for(ruleset).rules)


def _stated_roles(rule: Rule) -> Iterator[tuple[str, str]]:
    """The roles that a meaning asks for, by `counting` in its guard or by naming a variable after a pool."""
    for condition in conditions_of(rule.guard):
        for part in condition.parts if isinstance(condition, Test) and condition.name == "counting" else ():
            match part:
                case Var(name) | Run(name):
                    yield f"?{name}", "natural"
                case Add((Var(name), Const(1))):
                    yield f"?{name}", "whole"
    for variable in variables(rule.left):
        if (role := variable.name.rstrip("0123456789")) in ROLES:
            yield f"?{variable.name}", role
