"""A diagram that no formula does, as integrals of smaller families for the other methods."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from rewrite.integrals.closed.diagram import Diagram, Line
from rewrite.integrals.family import Family
from rewrite.integrals.integral import Integral
from rewrite.integrals.kinematics import Kinematics
from rewrite.integrals.numerators import without_products
from rewrite.integrals.rows import Span
from rewrite.terms.arithmetic import negative, product
from rewrite.terms.constants import EPS, EULER_GAMMA
from rewrite.terms.elimination import determinant_of
from rewrite.terms.powers import divide, exp, power
from rewrite.terms.values import Value, scalar


@lru_cache(maxsize=256)
def _family(kinematics: Kinematics, loops: tuple[int, ...], lines: tuple[Line, ...]) -> Family:
    """The family of lines whose momenta are rows over these loops and the legs."""
    own = kinematics.with_loops(loops)
    return Family("subdiagram", own, [own.line(*line) for line in lines])


def _parts(weights: Sequence[Sequence[object]]) -> list[list[int]]:
    """The columns, in groups that no row joins."""
    groups: list[set[int]] = []
    for row in weights:
        joined = {column for column, weight in enumerate(row) if weight}
        groups = [*(group for group in groups if not group & joined), joined.union(*(g for g in groups if g & joined))]
    return sorted(map(sorted, groups))


def remainder(diagram: Diagram, numerator: Value, kinematics: Kinematics, dimension: Value) -> Value:
    """The integral of a diagram, without `exp(eps*EulerGamma)`. With no loop in its numerator, it is factorised."""
    front = exp(product([-len(diagram.loops), EPS, EULER_GAMMA]))
    rows = [tuple(line.momentum[loop] for loop in diagram.loops) for line in diagram.lines]
    legs = [line.momentum[len(kinematics.loops) :] for line in diagram.lines]

    def part(loops: Sequence[int], lines: dict[int, Line], above: Value) -> Value:
        family = _family(kinematics, tuple(loops), tuple(lines.values()))
        return Integral(family, tuple(diagram.powers[place] for place in lines), dimension, above).value()

    basis = [rows[place] for place in Span(rows).basis]
    weights = [found or () for found in map(Span(basis).express, rows)]
    groups = _parts(weights)
    if len(groups) == 1 or kinematics.holds_loops(numerator):
        lines = {place: Line(rows[place] + legs[place], line.mass) for place, line in enumerate(diagram.lines)}
        return product([front, without_products(part(diagram.loops, lines, numerator))])
    volume = determinant_of([[*map(scalar, row)] for row in basis])
    found = [front, numerator, power(product([volume, volume]), negative(divide(dimension, 2)))]
    for group in groups:
        own = {place: tuple(row[column] for column in group) for place, row in enumerate(weights)}
        lines = {n: Line(row + legs[n], diagram.lines[n].mass) for n, row in own.items() if any(row)}
        found.append(part([diagram.loops[column] for column in group], lines, 1))
    return product(found)
