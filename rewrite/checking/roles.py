"""What kind of value each name in a rule stands for, judging by the places where it is written."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from rewrite.engine.forms import Apply, Call, Const, Form, Pow, Rule, Run, Test, Var, descendants, parts_of
from rewrite.terms.walk import symbols

#: Further functions' roles, as lists of groups. '' stands for no role.
Places: TypeAlias = dict[str, list[list[str]]]

#: The roles of a function's arguments, group by group. The last role of a group holds for the rest of that group.
_ARGUMENTS = {
    "Z": "bound; order; letter",
    "S": "bound; order; letter",
    "Li": "order; letter",
    "zeta": "order",
    "G": "letter; letter",
    "H": "harmonic; letter",
    "Nielsen": "order; letter",
    "Cl": "order; angle",
    "Ls": "order; angle",
    "PolyGamma": "order; any",
    "Bernoulli": "order",
    "sum": "summand; variable, start, bound",
    "mb": "summand; variable",
    "cube": "summand; variable",
    "simplex": "summand; variable",
    "diff": "any, variable",
    "derivative": "any, variable",
    ".": "vector",
    "()": "vector, lorentz",
    "metric": "lorentz",
    "summed": "order",
    "eps_part": "slashed",
    "tr": "slashed",
    "dirac": "slashed; order",
    "levi_civita": "slashed",
    "dot_eps": "vector",
    "angle": "vector",
    "square": "vector",
    "sandwich": "vector",
}


def roles_of(rule: Rule, places: Places) -> dict[str, str]:
    """The role of each `?name`, and of each literal symbol, that has one. The left side has the first word."""
    found: dict[str, str] = {}
    for side in (rule.left, rule.guard, rule.right):
        for name, role in roles_in(side, places) if side else ():
            found.setdefault(name, role)
    return found


def roles_in(form: Form, places: Places, role: str = "any") -> Iterator[tuple[str, str]]:
    """Each name in a form with the role of its place, unless that is "any"."""
    match form:
        case Var(name) | Run(name) if role != "any":
            yield f"?{name}", role
        case Const(value) if role not in ("any", "summand"):
            yield from ((name, role) for name in sorted(symbols(value)))
        case Call() | Apply():
            yield from _in_arguments(form, places)
        case Test("free", (inside, Var() as variable)):
            yield from roles_in(inside, places)
            yield from roles_in(variable, places, "variable")
        case Pow(base, exponent):
            yield from roles_in(base, places, "any" if role == "summand" else role)
            yield from roles_in(exponent, places)
        case _:
            for part in parts_of(form):
                yield from roles_in(part, places, role)


def _in_arguments(form: Call | Apply, places: Places) -> Iterator[tuple[str, str]]:
    name = form.function.name if isinstance(form, Call) else form.name
    table = places.get(name) or [group.split(", ") for group in _ARGUMENTS.get(name, "any").split("; ")]
    for number, group in enumerate(form.groups):
        roles = table[min(number, len(table) - 1)] or ["any"]
        for position, argument in enumerate(group):
            own = roles[min(position, len(roles) - 1) :]
            role = next(filter(None, own if isinstance(argument, Run) else own[:1]), "any")
            yield from roles_in(argument, places, role)


def constants_of(rule: Rule) -> list[Const]:
    """The values written in a rule."""
    sides = (side for side in (rule.guard, rule.left, rule.right) if side)
    return [form for side in sides for form in descendants(side) if isinstance(form, Const)]


def conditions_of(guard: Form | None) -> list[Form]:
    """The parts of a guard that must all hold."""
    if isinstance(guard, Test) and guard.name == "and":
        return [inner for part in guard.parts for inner in conditions_of(part)]
    return [guard] if guard else []
