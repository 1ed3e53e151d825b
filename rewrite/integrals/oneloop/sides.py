"""The `i0` of a matrix that holds both symbols and numbers.

The user gives a symbol its side, by `s + i0`. An invariant that is a positive number, or a positive multiple of a mass,
gets its side here.
"""

from __future__ import annotations

from itertools import combinations

from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.oneloop.polygon import Lines, Polygon, gap
from rewrite.terms.arithmetic import subtract
from rewrite.terms.constants import I0
from rewrite.terms.elimination import Matrix
from rewrite.terms.signs import is_less, is_positive
from rewrite.terms.values import Value


def with_sides(polygon: Polygon, lines: Lines) -> Matrix:
    """The matrix of these lines, with `- i0` in the entries that can make F negative.

    An edge at its threshold gets none, since a square root of 0 would lose the side. Its double root is split instead.
    Beside such edges a positive entry can make F negative too.
    """
    if not polygon.names(lines):
        return polygon.part(lines)
    matrix, edges = polygon.matrix, list(combinations(sorted(lines), 2))
    with polygon.positive_masses():
        timelike = {edge for edge in edges if is_positive(polygon.invariant(*edge))}
        double = {edge for edge in edges if gap(matrix, *edge) == 0}
        thresholds = {(i, j) for i, j in timelike & double if matrix[i][j] != 0 and not is_positive(matrix[i][j])}
        if any(thresholds.issuperset(combinations(face, 2)) for face in combinations(sorted(lines), 3)):
            raise NotApplicableError("three legs at their thresholds leave nothing to carry the i0")
        sided = {(i, j) for i, j in timelike if len(thresholds) > 1 or not is_less(0, matrix[i][j], or_equal=True)}
        sided |= {(i, j) for i in lines for j in lines if i <= j and is_less(matrix[i][j], 0)}

    def entry(i: int, j: int) -> Value:
        return subtract(matrix[i][j], I0) if (min(i, j), max(i, j)) in sided - double else matrix[i][j]

    return tuple(tuple(entry(i, j) for j in lines) for i in lines)
