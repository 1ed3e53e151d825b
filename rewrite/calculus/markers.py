"""The helper functions by which Python puts questions to the rules of `series` and `diff`, and reads their answers."""

from __future__ import annotations

from rewrite.terms.containers import as_text
from rewrite.terms.functions import Function, helper
from rewrite.terms.values import Term, Value, single
from rewrite.terms.walk import calls_in

#: `near(a, d)` is `a + d`, where `a` is free of eps and `d` vanishes with it.
NEAR = helper("near")
#: `across(a)` is an argument that passes through the real point `a` in a complex direction.
ACROSS = helper("across")
#: `power_series(name; d)` is the sum of `taylor(name, k) * d^k` over k >= 0.
POWER_SERIES = helper("power_series")
TAYLOR = helper("taylor")
#: `analytic(call)` becomes 1 if the call has a Taylor series about its `near` arguments.
ANALYTIC = helper("analytic")
#: `no_series("reason")` is a rule's refusal.
NO_SERIES = helper("no_series")
DERIVATIVE = helper("derivative")
#: `held(series)` is a series that stands in a formula as an ordinary call, so that no arithmetic is done on it yet.
HELD = Function("series")

WIDEST = 120


def plain_call(function: Function, *arguments: Value) -> Value:
    """A call with one group, as it is written."""
    return single((function.head(), *arguments))


def first_call(value: Value, function: Function) -> Term | None:
    """A call of the function at any depth in the value, if there is one."""
    return next((call for call in calls_in(value) if call[0].function is function), None)


def refusal(value: Value) -> str | None:
    """The reason, if a rule has left a refusal in the value."""
    found = first_call(value, NO_SERIES)
    return as_text(found[1]) if found else None
