"""The discontinuity in one invariant. The jump of each function is a rule of `rules/oneloop/sides.rules`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from rewrite.calculus.derivatives import diff
from rewrite.errors import RewriteError
from rewrite.functions.elementary import LOG
from rewrite.functions.nested import LI
from rewrite.integrals.family import Family
from rewrite.language.asking import ask
from rewrite.language.library import current_scope
from rewrite.terms.arithmetic import add, multiply, negative, subtract
from rewrite.terms.constants import I0
from rewrite.terms.context import current
from rewrite.terms.powers import factor_value, power
from rewrite.terms.signs import signs
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import BASE, Term, Value, as_scalar, scalar, single, symbol
from rewrite.terms.walk import calls_in, map_factors, symbols


def discontinuity(value: Value, name: str) -> Value:
    """The value above the positive axis of the invariant, minus the value below it."""
    for inner in calls_in(value):
        if "eps" in inner[0].function.implies and name in symbols(single(inner)):
            raise RewriteError(f"disc cannot see into {show(single(inner), 60)}", "Take its series first.")
    if "i0" in symbols(value):
        raise RewriteError("disc needs a value without i0, since it chooses the sides itself")
    region = _Region(name, symbols(value))
    above, below = (map_factors(value, region.side(sign), scalar) for sign in (1, -1))
    if region.assumed:
        current().warn(
            f"disc takes {', '.join(sorted(region.assumed))} to be negative, and so finds no cut in a function of "
            f"{name}. Declare a mass positive."
        )
    return subtract(above, below)


class _Region:
    """The invariant, the masses of families and all that is declared so are positive. The rest is negative."""

    def __init__(self, name: str, names: frozenset[str]) -> None:
        families = [each for each in current_scope().functions.values() if isinstance(each, Family)]
        masses = {mass for family in families for mass in family.mass_names}
        self.name = name
        self.negatives = names - {name, "eps"} - masses - {each for each in names if current().kinds.get(each)}
        self.assumed: set[str] = set()
        self._flipped: dict[Value, Value] = {symbol(each): negative(symbol(each)) for each in self.negatives}
        positive = {each: frozenset(("positive",)) for each in names if each == name or not current().kinds.get(each)}
        self._context = replace(current(), kinds={**current().kinds, **positive})

    def sign(self, value: Value) -> int | None:
        """The sign of a rational function, if it has one in the whole region."""
        with self._context.active():
            found = None if as_scalar(value) is None else signs(substitute(value, self._flipped))
        return next(iter(found)) if found and len(found) == 1 else None

    def side(self, side: int) -> Callable[[Term, Value], Value]:
        """Gives each factor on one side. A factor whose place is not known keeps an `i0`."""
        moved: dict[Value, Value] = {symbol(self.name): add(symbol(self.name), multiply(side, I0))}

        def action(factor: Term, exponent: Value) -> Value:
            found = None if self.name in symbols(exponent) else self._decided(factor, exponent, side)
            return substitute(factor_value(factor, exponent), moved) if found is None else found

        return action

    def _decided(self, factor: Term, exponent: Value, side: int) -> Value | None:
        classical = factor[0].function is LI and len(factor) == 4 and isinstance(factor[1], int) and factor[1] > 0
        if not (classical or factor[0] is BASE or factor[0].function is LOG) or self.name not in symbols(factor[-1]):
            return None
        argument = factor[-1]
        distance = subtract(1, argument) if classical else argument
        if (place := self.sign(distance)) == 1:
            if substitute(distance, self._flipped) != distance:
                self.assumed |= symbols(distance) & self.negatives
            return factor_value(factor, exponent)
        if place is None or not (slope := self.sign(diff(argument, self.name))):
            return None
        if factor[0] is BASE:
            return ask("_sides", "power_beside", [argument, exponent, side * slope])
        return power(ask("_sides", "beside", [single(factor), side * slope]), exponent)
