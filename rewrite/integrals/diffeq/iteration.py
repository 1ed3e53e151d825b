"""The iteration of amplitudes in N = 4 Yang-Mills theory, by the rule set `_iteration`."""

from __future__ import annotations

from collections.abc import Sequence

from rewrite.calculus.expansion import series
from rewrite.integrals.integral import holds_integrals
from rewrite.language.asking import ask
from rewrite.terms.values import Value

#: The order through which each formula needs its amplitudes.
_DEPTHS = {"two_loop_amplitude": (2,), "three_loop_amplitude": (4, 2, 0, 0)}


def iterated(formula: str, arguments: Sequence[Value]) -> Value:
    """The series through eps^0, beyond which the formulas say nothing. Integrals are expanded first."""
    known = [
        series(argument, depth).value() if holds_integrals(argument) else argument
        for argument, depth in zip(arguments, _DEPTHS[formula], strict=True)
    ]
    return series(ask("_iteration", formula, known), 0).value()
