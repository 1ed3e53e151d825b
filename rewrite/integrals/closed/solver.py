"""Follows the plan. Diagrams wait with their numerators, largest first, so that equal ones are done once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache

from rewrite.integrals.closed import formulas
from rewrite.integrals.closed.diagram import Diagram, Line, collected, rescaled
from rewrite.integrals.closed.plan import Integration, Planner, Triangle
from rewrite.integrals.closed.products import Products
from rewrite.integrals.closed.remainder import remainder
from rewrite.integrals.closed.steps import Loop
from rewrite.integrals.kinematics import Kinematics
from rewrite.integrals.rows import Row, row_plus, row_times
from rewrite.integrals.variables import by_degrees
from rewrite.terms.arithmetic import add, multiply, negative, product, subtract, total
from rewrite.terms.coefficients import variable
from rewrite.terms.context import current
from rewrite.terms.powers import divide, power
from rewrite.terms.text import show
from rewrite.terms.values import Value

_STRETCH = "stretch."


class Solver:
    """The closed forms of one family's diagrams in one dimension, without the factors `exp(eps*EulerGamma)`."""

    def __init__(self, kinematics: Kinematics, dimension: Value, shift_gammas: bool) -> None:
        self.kinematics, self.dimension = kinematics, dimension
        self.planner, self.products = Planner(kinematics, dimension), Products(kinematics)
        self._pending: dict[tuple[int, int], dict[Diagram, list[Value]]] = {}
        self._formula, self._moment = formulas.OneLoop(shift_gammas).of, cache(formulas.moment)
        self._triangle_rule = cache(formulas.triangle_rule)

    def solve(self, lines: Iterable[tuple[Line, Value]], numerator: Value, partly: bool = False) -> Value:
        """The integral over all loops of a numerator, in the symbols of `products`, and these lines.

        With `partly`, what no formula does stays, as integrals of smaller families.
        """
        self._pending, done = {}, []
        self._put(tuple(range(len(self.kinematics.loops))), lines, numerator)
        while self._pending:
            for diagram, summands in self._pending.pop(max(self._pending)).items():
                current().pulse("integrating loop by loop")
                if not diagram.loops:
                    done.append(self.products.finished(total(summands)))
                    continue
                step = self.planner.any_step(diagram) if partly else self.planner.step(diagram)
                if step is None or (whole := total(summands)) == 0:
                    continue
                if step is False:
                    done.append(remainder(diagram, self.products.finished(whole), self.kinematics, self.dimension))
                else:
                    self._take(step, diagram, whole)
        return total(done)

    def _put(self, loops: tuple[int, ...], lines: Iterable[tuple[Line, Value]], numerator: Value) -> None:
        normal = [(*rescaled(line), exponent) for line, exponent in lines]
        diagram, above = collected(loops, ((line, exponent) for _, line, exponent in normal))
        weights = [power(scale, negative(exponent)) for scale, _, exponent in normal if scale != 1]
        weights += [power(self.products.line(line), exponent) for line, exponent in above]
        level = self._pending.setdefault((len(loops), len(diagram.lines)), {})
        level.setdefault(diagram, []).append(product([*weights, numerator]))

    def _take(self, step: Integration | Triangle, diagram: Diagram, numerator: Value) -> None:
        loop = step.loop
        if current().explain:
            current().note(self._described(step, diagram))
        weights = [
            power(scale, negative(k)) for scale, k in zip(loop.scales, diagram.powers, strict=True) if scale != 1
        ]
        weights.append(power(loop.jacobian, self.planner.half))
        numerator = product([*weights, self.products.moved(numerator, loop.images)])
        if isinstance(step, Triangle):
            self._apply_triangle_rule(step, diagram, numerator)
        else:
            self._integrate(step, diagram, numerator)

    def _described(self, step: Integration | Triangle, diagram: Diagram) -> str:
        momenta = ", ".join(show(self.kinematics.vector(diagram.lines[place].momentum)) for place in step.loop.inner)
        return f"{'the triangle rule' if isinstance(step, Triangle) else 'the one-loop formula'} on the lines {momenta}"

    def _apply_triangle_rule(self, step: Triangle, diagram: Diagram, numerator: Value) -> None:
        """A numerator of degree n in k only adds n to the dimension in the rule."""
        loop, old = step.loop, diagram.powers
        places: list[int | None] = [loop.inner[0]]
        sides: list[tuple[Value, ...]] = []
        for place, (partner, weight) in zip(loop.inner[1:], step.partners, strict=True):
            places += [place, partner]
            sides.append((old[place], 1 if partner is None else old[partner], weight))
        sides += [(0, 1, 0)] * (2 - len(sides))
        stretched = row_times(loop.lines[loop.inner[0]].momentum, variable(_STRETCH))
        for (degree,), part in by_degrees(self.products.moved(numerator, {loop.k: stretched}), (_STRETCH,)).items():
            for new, weight in self._triangle_rule(add(self.dimension, degree), old[loop.inner[0]], tuple(sides)):
                powers = list(old)
                for changed, exponent in zip(places, new, strict=False):
                    if changed is not None:
                        powers[changed] = add(powers[changed], subtract(exponent, old[changed]))
                self._put(diagram.loops, zip(loop.lines, powers, strict=True), multiply(weight, part))

    def _moments(self, loop: Loop, numerator: Value) -> Iterator[tuple[int, tuple[int, ...], Value]]:
        """r, the degrees of the Feynman parameters, and their coefficient in the r-th Laplacian at the centre."""
        offsets = loop.offsets()
        names = tuple(f"parameter.{n}" for n in range(len(offsets)))
        centre: Row = offsets[0]
        for name, offset in zip(names[1:], offsets[1:], strict=True):
            centre = row_plus(centre, offset, -variable(name))
        count = 0
        while numerator != 0:
            for degrees, part in by_degrees(self.products.moved(numerator, {loop.k: centre}), names).items():
                yield count, degrees, part
            numerator, count = self.products.laplacian(numerator, loop.k, self.dimension), count + 1

    def _integrate(self, step: Integration, diagram: Diagram, numerator: Value) -> None:
        loop = step.loop
        inner = tuple(diagram.powers[place] for place in loop.inner)
        outer = [pair for n, pair in enumerate(zip(loop.lines, diagram.powers, strict=True)) if n not in loop.inner]
        left = tuple(other for other in diagram.loops if other != loop.k)
        for count, degrees, part in self._moments(loop, numerator):
            dimension = add(self.dimension, 2 * (count + sum(degrees)))
            powers = tuple(map(add, inner, degrees))
            scalar = self._formula(step.polygon, step.order, dimension, powers)
            new = [(step.line, subtract(total(powers), divide(dimension, 2)))] if step.line else []
            self._put(left, [*outer, *new], product([self._moment(count, inner, degrees), scalar, part]))
