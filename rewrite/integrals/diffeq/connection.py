"""The constants of a system in eps-form at 0, from conditions at several of its singular points.

Near a point the solution is t^(eps*R) c. The constants c at another point follow from those at 0 by iterated integrals
along the real axis, on the side where the integrals are analytic.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import factorial
from typing import NamedTuple

from flint import fmpq

from rewrite.calculus.constants import reduced
from rewrite.calculus.expansion import expand
from rewrite.functions.elementary import LOG
from rewrite.integrals.diffeq import linear
from rewrite.integrals.diffeq.conditions import Condition, Point, UnfixedError
from rewrite.integrals.diffeq.places import sign
from rewrite.integrals.diffeq.words import Residues, transported
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.rows import Row, Span, row_of, row_plus, row_times
from rewrite.polylogs import field
from rewrite.polylogs.constants import Constants
from rewrite.polylogs.paths import Unit
from rewrite.polylogs.region import Region
from rewrite.polylogs.vanishing import vanishes
from rewrite.terms.arithmetic import add, negative, product, scaled, subtract, total
from rewrite.terms.calls import call
from rewrite.terms.coefficients import Coefficient
from rewrite.terms.constants import PI, I
from rewrite.terms.powers import power
from rewrite.terms.series import Laurent
from rewrite.terms.univariate import expansion, monomial, valuation
from rewrite.terms.values import Value, scalar


class Stop:
    """A real point of the variable y, or None for infinity. Near it y is place*(1 - t), or 1/t; near 0 it is t.

    The path from 0 runs below the real axis if `below`, and else above it.
    """

    def __init__(self, point: Point, place: Coefficient | None, system: Residues, below: bool) -> None:
        self.point, self.place, self._system, self._below = point, place, system, below
        self._constants = Constants(Region([]))
        self._leading = Span()
        self._equations: list[Equation] = []

    def form(self, form: Row) -> Row:
        """A form in the constants of the point's `Local`, as one in c."""
        return row_of(linear.times([list(form)], self.point.local.splitting)[0])

    def equation(self, condition: Condition) -> Equation:
        """The condition, combined with those before it so that all are finite and independent at eps = 0."""
        form, value = self.form(condition.form), condition.value
        while True:
            weight = monomial("eps", -min(valuation(entry, "eps") for entry in form if entry))
            form, value = row_times(form, weight), scaled(value, weight)
            leading = row_of(expansion(entry, "eps", 0, 1)[0] for entry in form)
            if (weights := self._leading.express(leading)) is None:
                self._leading.add(leading)
                self._equations.append(Equation(self, form, leading, value))
                return self._equations[-1]
            for weight, earlier in zip(weights, self._equations, strict=True):
                form, value = row_plus(form, earlier.form, -weight), subtract(value, scaled(earlier.value, weight))

    def constants(self, start: Sequence[Laurent]) -> Sequence[Laurent]:
        """The constants here, from those at 0. The path is mapped to the unit interval."""
        if self.place == 0:
            return start
        side = 1
        if self.place is None:
            system = {field.over(a, add(1, a)): rows for a, rows in self._system.items() if a != -1}
            system[1] = [
                [negative(total(e)) for e in zip(*rows, strict=True)]
                for rows in zip(*self._system.values(), strict=True)
            ]
        else:
            side = sign(self.place) or 1
            system = {field.over(a, scalar(self.place)): rows for a, rows in self._system.items()}
            turn = 0 if side > 0 else product([-1 if self._below else 1, I, PI])
            log = add(reduced(call(LOG, [scalar(self.place * side)])), turn)
            origin: Residues = {a: rows for a, rows in self._system.items() if a == 0}
            start = transported(
                origin, start, lambda word: scaled(power(log, len(word)), fmpq(1, factorial(len(word))))
            )
        sunken = frozenset(system).difference([0, 1]) if self._below == (side < 0) else frozenset()
        return transported(system, start, lambda word: self._constants.value(Unit(word, sunken.intersection(word))))


class Equation(NamedTuple):
    """A condition at a stop. `leading` is its form at eps = 0."""

    stop: Stop
    form: Row
    leading: Row
    value: Value


def applied(form: Sequence[Coefficient], constants: Sequence[Laurent], degree: int) -> Value:
    """One coefficient in eps of a form at these constants."""
    parts = []
    for entry, series in zip(form, constants, strict=True):
        if entry and series.coefficients:
            first = valuation(entry, "eps")
            weights = expansion(entry, "eps", first, max(first, degree - series.start + 1))
            parts += [scaled(series[degree - k], weight) for k, weight in enumerate(weights, first) if weight]
    return total(parts)


class Boundary:
    """Equations that fix all constants, taken from groups of conditions in their order, and those left over."""

    def __init__(self, groups: Iterable[tuple[Stop, Sequence[Condition]]], size: int) -> None:
        span = Span()
        self.chosen: list[Equation] = []
        self._spare: list[Equation] = []
        for stop, conditions in groups:
            for equation in map(stop.equation, conditions):
                if span.add(equation.leading):
                    self.chosen.append(equation)
                elif conditions is stop.point.closed:
                    self._spare.append(equation)
            if len(self.chosen) == size:
                return
        raise UnfixedError(size - len(self.chosen), size)

    def constants(self, order: int) -> list[Laurent]:
        """The constants at 0, below an order of eps. The conditions that were left over are checked."""
        values = [expand(equation.value, order) for equation in self.chosen]
        first = min(series.start for series in values)
        inverse = linear.inverse([list(equation.leading) for equation in self.chosen]) or []
        found: list[list[Value]] = [[] for _ in values]
        for degree in range(first, order):
            sides = _sides(self.chosen, [Laurent.of(first, [*known, 0]) for known in found], [degree])
            missing = [subtract(series[degree], side) for series, [side] in zip(values, sides, strict=True)]
            for known, row in zip(found, inverse, strict=True):
                known.append(reduced(total(map(scaled, missing, row))))
        constants = [Laurent.of(first, known) for known in found]
        self._check(constants, range(first, order))
        return constants

    def _check(self, constants: Sequence[Laurent], degrees: Sequence[int]) -> None:
        for equation, sides in zip(self._spare, _sides(self._spare, constants, degrees), strict=True):
            series = expand(equation.value, max(degrees, default=0) + 1)
            if not all(vanishes(reduced(subtract(series[k], side))) for k, side in zip(degrees, sides, strict=True)):
                raise NotApplicableError("its boundary conditions contradict each other")


def _sides(equations: Sequence[Equation], start: Sequence[Laurent], degrees: Sequence[int]) -> list[list[Value]]:
    there = {stop: stop.constants(start) for stop in dict.fromkeys(equation.stop for equation in equations)}
    return [[applied(each.form, there[each.stop], degree) for degree in degrees] for each in equations]
