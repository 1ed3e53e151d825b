"""`integrate`: rational functions times polylogarithms, along a straight line.

The range is cut wherever the integrand changes its branch. `integrand` writes it in words on each piece, and `ends`
takes the difference of its primitive. A singular point whose place is not known becomes a proviso of the result.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from rewrite.calculus.constants import finite
from rewrite.errors import DivergenceError, RewriteError
from rewrite.language.provisos import assume
from rewrite.polylogs import nesting
from rewrite.polylogs.constants import Constants
from rewrite.polylogs.ends import definite
from rewrite.polylogs.expansion import expand_at_zero
from rewrite.polylogs.integrand import Integrand
from rewrite.polylogs.provisos import Integral, OffPath
from rewrite.polylogs.reading import gathered, refuse_unread, written
from rewrite.polylogs.region import HEIGHT, Place, Region
from rewrite.polylogs.roots import Chart, NonlinearError
from rewrite.polylogs.vanishing import vanishes
from rewrite.polylogs.words import with_current_rules
from rewrite.polylogs.zetas import zeta_basis
from rewrite.terms.arithmetic import add, multiply, subtract
from rewrite.terms.constants import I0, I
from rewrite.terms.context import current
from rewrite.terms.infinity import direction
from rewrite.terms.substitution import substitute
from rewrite.terms.values import BASE, Expr, Value, factors, make, symbol, terms_of
from rewrite.terms.walk import call_symbols, symbols


@with_current_rules()
def integrate(value: Value, name: str, low: Value, high: Value) -> Value:
    """The integral over the variable of this name."""
    if name == "i0" or name in symbols(low) | symbols(high):
        raise RewriteError(f"the limits of an integral cannot hold its variable {name}")
    if not (is_limit(low) and is_limit(high)):
        raise RewriteError("the limits of an integral must be numbers, formulas, inf or -inf")
    others = (symbols(value) | symbols(low) | symbols(high)) - {name}
    moving = "i0" in others and (len(others) > 1 or _has_moving_pole(value) or "i0" in symbols(low) | symbols(high))
    height: dict[Value, Value] = {I0: multiply(I, symbol(HEIGHT))} if moving else {}
    work = _Integration(substitute(value, height), Region([name], moving))
    result = work.result(substitute(low, height), substitute(high, height))
    if moving and others == {"i0"}:
        result = _without_i0(result, name)
    _state(work.doubts, Integral(value, name, low, high, result, integrate))
    return result


def is_limit(value: Value) -> bool:
    """Whether a value can be an end of a range."""
    return not (isinstance(value, Expr) and value.algebra) or bool(direction(value))


def _has_moving_pole(value: Value) -> bool:
    """Whether i0 stands outside the polylogarithms."""
    return any("i0" in symbols(make(terms)) for terms in gathered(value, lambda call: True).values())


def _without_i0(result: Value, name: str) -> Value:
    """The limit of a number that holds i0."""
    expansion = expand_at_zero(substitute(result, {I0: multiply(I, symbol(name))}), name, 0)
    if not all(vanishes(part) for key, part in expansion.items() if key != (0, 0)):
        raise DivergenceError("the integral diverges as i0 vanishes: a pole meets an end of the range, or another pole")
    return expansion.get((0, 0), 0)


def _state(doubts: list[OffPath], integral: Integral) -> None:
    """Test each doubt against the outer ranges. One that they do not settle is told, and stays with the result."""
    for doubt in doubts:
        proviso = replace(doubt, integral=integral)
        if not (outer := nesting.outer_values()) or proviso.at(outer):
            current().warn(proviso.warning())
            assume(proviso)


class _Integration:
    """The work on one integrand. Its variable is the small one of the region."""

    def __init__(self, value: Value, region: Region) -> None:
        self.name = name = region.small[0]
        self.region = region
        self.constants = Constants(region)
        self.parts = gathered(value, lambda call: name in call_symbols(call))
        #: The singular points that were taken to lie off the path.
        self.doubts: list[OffPath] = []
        refuse_unread(self.parts, [name], region)

    def result(self, low: Value, high: Value) -> Value:
        """The integral as the user reads it."""
        low, high = (end if direction(end) else self.region.hide(end) for end in (low, high))
        try:
            result = written(terms_of(self._between(low, high)), [], self.region)
        except NonlinearError as error:
            raise RewriteError(
                f"the letter {self.region.show(error.polynomial)} does not factor linearly in {self.name}",
                "Try another order of the variables, or a change of variable. Quadratics are solved.",
            ) from None
        self.constants.note_unreduced()
        assume(*self.region.assumed)
        return result if self._has_finite_factors() else zeta_basis(result)

    def _has_finite_factors(self) -> bool:
        """Whether no divergent call stands among the factors that are free of the variable."""
        calls = {call for terms in self.parts.values() for term in terms for call, _ in factors(term)}
        try:
            finite(make(dict.fromkeys((call for call in calls if call[0] is not BASE), 1)))
        except DivergenceError:
            return False
        return True

    def _between(self, low: Value, high: Value) -> Value:
        if low == high:
            return 0
        if direction(low):
            middle = 0 if direction(high) else high
            return subtract(self._between(middle, high), self._between(middle, low))
        integrand = Integrand(self.parts, self.name, Chart.between(self.name, low, high), self.constants)
        crossings = integrand.crossings()
        if crossings.inside:
            return self._cut(integrand, crossings.inside, low, high)
        points = {point for word, pole, _ in integrand.words for point in (*word, pole)}
        if inside := {point for point in points if self.region.place(point) is Place.ON}:
            return self._cut(integrand, inside, low, high)
        below, doubtful = crossings.branch_for(points)
        outer = nesting.outer_values()
        if inside := {p for p in doubtful if outer and nesting.place_of(self.region.reveal(p), outer) is Place.ON}:
            return self._cut(integrand, inside, low, high)
        poles = {pole for _, pole, n in integrand.words if n < 0 and self.region.place(pole) is not Place.OFF}
        self._doubt(integrand, doubtful, False, low, high)
        self._doubt(integrand, poles, True, low, high)
        return make(definite(integrand, low, high, below))

    def _cut(self, integrand: Integrand, inside: set[Value], low: Value, high: Value) -> Value:
        """The sum of the integrals on both sides of a point inside."""
        middle = integrand.position(min(inside))
        if self.region.has_nested_root(middle):
            raise RewriteError(f"the integrand is singular at {self.region.show(middle)}, which is a nested root")
        current().note(f"the range is cut at {self.name} = {self.region.show(middle)}")
        return add(self._between(low, middle), self._between(middle, high))

    def _doubt(self, integrand: Integrand, points: Iterable[Value], is_pole: bool, low: Value, high: Value) -> None:
        show = self.region.show
        for point in sorted(points):
            where, ends = f"{self.name} = {show(integrand.position(point))}", f"between {show(low)} and {show(high)}"
            self.doubts.append(OffPath(self.region.reveal(point), is_pole, where, ends))
