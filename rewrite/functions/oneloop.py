"""The scalar one-loop integrals with up to four lines, in our measure and in that of LoopTools."""

from __future__ import annotations

from rewrite.errors import RewriteError
from rewrite.language.registry import function
from rewrite.terms.calls import call
from rewrite.terms.functions import Function
from rewrite.terms.values import Expr, Term, Value, groups

_OURS = "with the measure and the propagators -q^2 + m2 of a family. The masses are squared"
_THEIRS = "as LoopTools defines it. `rewrite rules looptools` shows it in our measure"


def _scalar_integral(usage: str, description: str, example: str) -> Function:
    """The record of a call such as `Bubble(s; m2a, m2b)`. Its semicolon may be left out, as LoopTools has none."""
    name = usage.partition("(")[0]
    sizes = tuple(group.count(",") + 1 for group in usage.split(";"))

    def parted(raw: Term) -> Value | None:
        if raw[0].groups == 1 and len(sizes) == 2 and len(raw) == 1 + sum(sizes):
            return call(record, raw[1 : 1 + sizes[0]], raw[1 + sizes[0] :])
        if tuple(map(len, groups(raw))) != sizes:
            raise RewriteError(f"{name} has the wrong number of arguments", f"Write {usage}.")
        if any(isinstance(argument, Expr) and argument.algebra for argument in raw[1:]):
            raise RewriteError(f"the arguments of {name} must be exact numbers or formulas in symbols")
        return None

    text = f"{usage}\n{description}.\nExample: evaluate({name}({example}), 0)"
    record = Function(name, text, normalise=parted, implies=frozenset(("eps",)))
    flat = ", ".join(f"#{group}.{place + 1}" for group, size in enumerate(sizes, 1) for place in range(size))
    record.spellings = {"mathematica": f"{name}[{flat}]", "form": f"{name}({flat})"}
    return function(record)


_KINDS = (
    ("Tadpole", "A0", "m2", "one line", "2"),
    ("Bubble", "B0", "s; m2a, m2b", "two lines", "13; 1, 4"),
    ("Triangle", "C0", "s1, s2, s12; m2a, m2b, m2c", "three lines", "0, 0, 5; 1, 1, 1"),
    ("Box", "D0", "s1, s2, s3, s4, s12, s23; m2a, m2b, m2c, m2d", "four lines", "0, 0, 0, 0, 10, -3; 1, 1, 1, 1"),
)
POLYGONS = tuple(
    _scalar_integral(f"{name}({arguments})", f"The scalar one-loop integral with {lines}, {_OURS}", example)
    for name, _, arguments, lines, example in _KINDS
)
LOOPTOOLS = tuple(
    _scalar_integral(f"{name}({arguments})", f"The scalar one-loop integral with {lines}, {_THEIRS}", example)
    for _, name, arguments, lines, example in _KINDS
)
