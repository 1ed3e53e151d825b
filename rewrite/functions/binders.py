"""Sums and integrals that stand unevaluated. Each binds variables in its first group."""

from __future__ import annotations

from rewrite.errors import RewriteError
from rewrite.language.registry import function
from rewrite.terms.calls import usage
from rewrite.terms.functions import Function
from rewrite.terms.values import Term, as_symbol


def _check_variables(call: Term) -> None:
    record = call[0].function
    names = [as_symbol(variable) for variable in record.binds(call)]
    if None in names or len(set(names)) < len(names) or {"eps", "i0"} & set(names):
        raise RewriteError(f"the variables of {record.name} must be distinct symbols, and not eps", usage(record))


def _integral(name: str, description: str, latex: str) -> Function:
    record = Function(name, description, shape=(1, None), binds=lambda call: call[3:], normalise=_check_variables)
    record.regroup, record.spellings = "first", {"latex": latex}
    return function(record)


SUM = function(
    Function(
        "sum",
        "sum(f; i, lo, hi)\nA sum, left as it is until solve_sums, series or N meets it.\n"
        "Example: N(sum(1/i^2; i, 1, 10), 20)",
        shape=(1, 3),
        binds=lambda call: call[3:4],
        normalise=_check_variables,
        spellings={
            "latex": r"(\sum_{#2.1 = #2.2}^{#2.3} #1)",
            "mathematica": "Sum[#1.1, {#2.1, #2.2, #2.3}]",
            "sympy": "Sum(#1.1, (#2.1, #2.2, #2.3))",
        },
    )
)
MELLIN_BARNES = _integral(
    "mb",
    "mb(f; z1, ...)\nA Mellin-Barnes integral, with 1/(2*pi*I) for each variable. The contours part left poles "
    "from right poles.\nExample: mb(Gamma(-z)*Gamma(1 + z)*x^z; z)",
    r"(\int \frac{d#2<\, d>}{(2 \pi \mathrm{i})^{#%2}} \, #1<>)",
)
SIMPLEX = _integral(
    "simplex",
    "simplex(f; x1, ...)\nThe integral over x1 + ... = 1, all x positive.\nExample: simplex(x*y; x, y)",
    r"(\int_{0}^{\infty} d#2<\, d> \, \delta(1 - #2< - >) \, #1<>)",
)
CUBE = _integral(
    "cube",
    "cube(f; x1, ...)\nThe integral over the unit cube.\nExample: cube(x*y; x, y)",
    r"(\int_{0}^{1} d#2<\, d> \, #1<>)",
)
