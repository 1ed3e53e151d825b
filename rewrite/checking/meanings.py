"""The set `_meanings`, which gives values to functions that have none, for the check alone."""

from __future__ import annotations

from rewrite.checking.judge import has_numbers
from rewrite.checking.roles import Places, roles_of
from rewrite.checking.watching import watched
from rewrite.engine.forms import Call, Run, Var, descendants
from rewrite.language.library import shipped_library
from rewrite.language.rulesets import RuleSet
from rewrite.terms.values import Value

NAME = "_meanings"
_SECONDS = 1.5


class Meanings:
    """The meanings that serve a set: those of its own file, or for the library those that were shipped."""

    def __init__(self, served: RuleSet) -> None:
        own = (
            shipped_library().ours.ruleset(NAME)
            if served.scope.origin == "shipped"
            else served.scope.rulesets.get(NAME)
        )
        self._program = own.program() if own and served.name != NAME else None
        #: The functions that have a meaning, or are part of one, and the roles that it gives their arguments.
        self.places: Places = {}
        for compiled in self._program.table.rules if self._program else ():
            roles = roles_of(compiled.rule, {})
            for left in (form for form in descendants(compiled.rule.left) if isinstance(form, Call)):
                if left is not compiled.rule.left and has_numbers(left.function):
                    continue
                self.places[left.function.name] = [
                    [roles.get(f"?{form.name}", "any") if isinstance(form, Var | Run) else "any" for form in group]
                    or ["any"]
                    for group in left.groups
                ]

    def applied(self, value: Value) -> Value:
        """The value with each meaning put in."""
        with watched(_SECONDS):
            return self._program.apply(value) if self._program else value
