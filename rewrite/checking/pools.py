"""The values that instances are made of. Each pool starts with its simplest, since shrinking moves to the front.

An entry is an expression, at times in the symbol `x`, which becomes a symbol of the variable's own. `x: KIND` says
what that symbol is. `same` and `-same` repeat an earlier value, and `i` is the variable of a sum. An entry that
stands twice is drawn twice as often.
"""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

from rewrite.language.interpreter import Interpreter
from rewrite.language.library import shipped_library
from rewrite.language.scope import Scope
from rewrite.language.source import Source
from rewrite.terms.context import Context
from rewrite.terms.values import Value

_POOLS = {
    "any": """x, 1, 2, -1, 0, 3, -2, 1/2, -1/2, x, x, x, x, x, x, -x, 1/3, 2/3, 4, 5, 6, -3, 3/2, -5/3, 7/3, I, 1 + I,
        -1 - I/2, same, -same, x + 1, x + 2, x - 1, 1 - x, x + 1/2, 2*x, x^2, x: positive, -x: positive, x: natural,
        x: integer""",
    "letter": """x, 1, 0, -1, 2, 1/2, -2, x, x, x, x, x, x, x, x, x, 0, 1, -1/3, 2/3, 3, I, 1/2 - I, same, same, -same,
        x: positive, -x: positive""",
    "order": "1, 2, 3, 1, 2, 1, 2, 1, 2, 4, 0, -1, -2, x: natural",
    "harmonic": "1, 0, -1, 2, -2, 1, 0, -1, 3",
    "bound": "x: bound, x: bound, x: bound, x: bound, x: natural, x + 1: bound, x - 1: bound, inf",
    "start": "1, 0, 2, 1",
    "angle": "x: angle, 1, -1, pi/3, pi, -pi/2, 5/2, x: angle, x: angle, 2*pi, 7, -8",
    "variable": "x",
    "summand": "1, i, x, i^2, 1/(i + 1), x^i, x^i/(i + 2)^2, x*i + 1, 2",
    # These join the others in a rule that has a variable of summation or differentiation.
    "dependent": "i, 1 - i, x*i, i^2, -i/2, i, i, x*i, i + x, 1/i, i, x*i",
    "vector": "x: vector, x: vector, x: vector, same",
    "lorentz": "x: index, x: index, same, x: vector",
    "slashed": "x: vector, x: vector, x: vector, x: vector, x: index, x: index, x: index, same",
    # Meanings ask for these.
    "natural": "1, 2, 3, 4, 2, 3, 4",
    "whole": "0, 1, 2, 3, 0, 1, 2",
    "integer": "1, 0, 2, -1, 1, 0, -2, 3",
    "fraction": "2, 1, -1, 3, 1/3, -2, -1/2, 5, 7/2",
    "bit": "0, 1",
    "sign": "1, -1",
    "generic": "x, x, x + 9",
    "real": "x: positive, -x: positive, 2, -1, -2, -4, 5/2, -7, 1/3",
    "mass": "x: positive, 1, 2, 1/2, x: positive",
    "small": "1/25, 1/36, 1/50",
    "word": "G(x; 1), G(x, 2; 1/2), G(0, x, 3; 1), H(2, -1; x), Z(n; 1; x), Z(n; 2, 1; x, 3), S(n; 1, 2; 2, x)",
    "sequence": """seq(1; 7), seq(0; -3), seq(;), seq(2; 1/5), seq(-1; 2), seq(1; 1), seq(1, 1; -2/3, 2),
        seq(0, 1; 4, -1), seq(2, 0; 3, 1/7), seq(-2, 1; 5/2, 1)""",
    "entry": "entry(x, 0): vector, entry(x, 2): vector, entry(x, -3): vector, summed(1), summed(1)",
    "chiral": "entry(x, 0): vector, entry(x, 2): vector, entry(x, -3): vector, entry(x, 0): vector, gamma5",
    "slot": "loop_slot(x, 1), loop_slot(x, 2), loop_slot(1, -3)",
    # These serve where a guard leaves too few of the others.
    "rare": """3/4, 5/6, 1/4, -3/2, 8, -4, pi, -pi, 2*pi, pi/2, pi/3, 2*pi/3, -pi/4, 7*pi/6, I*pi, I*pi/2, -I, 2*I,
        x + pi, x + pi/2, x - 3*pi/2, pi*x: integer, I*pi*x: integer, I*x: positive, -I*x: positive, 2*x: natural,
        2*x + 1: natural, x + 2: natural, -x: natural, 1 - x: natural, x + 3: integer, 3*x: integer, x + 2/3,
        x + 1: positive, -x - 1: positive, 1/(x + 1): positive, 6*x, x: vector, x: index,
        factorial(i), Beta(i, x)""",
}
ROLES = frozenset(_POOLS)
_HELPERS = ("seq", "entry", "loop_slot")
_COMMA = re.compile(r",(?![^()]*\))")

#: The numbers that a symbol of each kind is given. A symbol is generic: it is whole only if it has to be.
_NUMBERS = {
    "": """1/3, -1/3, 7/3, -7/3, 2/3, 7/5, -3/5, 1/4 + I/2, -1/2 + I/3, -1/3 - I/2, 1/2 - I/4, 2*I/3, 2 + I,
        -2 + I/2, -3/2 - 2*I, 1/2 - 4*I, 1/5, -1/6""",
    "positive": "1/3, 7/3, 2/3, 7/5, 1/7, 22/3",
    "natural": "1, 2, 3, 4, 5",
    "integer": "1, 0, -1, 2, -2, 3, -3, 4",
    "angle": "1/2, -1/2, 2, -2, 4, -5, 6",
}


class Entry(NamedTuple):
    """A value, and the kind of the symbol in it."""

    value: Value
    kind: str = ""


@cache
def pool(role: str) -> list[Entry]:
    """The values for a variable with this role."""
    entries = (entry.strip().partition(": ") for entry in _COMMA.split(_POOLS[role]))
    return [Entry(_read(text), kind) for text, _, kind in entries]


@cache
def numbers(kind: str) -> list[Value]:
    """The numbers for a symbol of this kind."""
    return [_read(text.strip()) for text in _NUMBERS[kind].split(",")]


@cache
def _read(text: str) -> Value:
    scope = Scope(shipped_library(), "shipped")
    for name in _HELPERS:
        scope.declare(name, "function")
    [value] = Interpreter(scope, Context()).run(Source.of(text, "<pool>"))
    return value
