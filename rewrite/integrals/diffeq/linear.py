"""Matrices of rational functions, as lists of rows. Most entries are 0, and cost nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from rewrite.integrals.rows import Span
from rewrite.integrals.work import spend
from rewrite.terms.coefficients import Coefficient, RationalFunction, reciprocal, sum_of
from rewrite.terms.context import current

Matrix: TypeAlias = "list[list[Coefficient]]"
#: The entries of a vector that are not 0, by place.
Sparse: TypeAlias = "dict[int, Coefficient]"
Action: TypeAlias = "Callable[[Coefficient], Coefficient]"


def identity(size: int, factor: Coefficient = 1) -> Matrix:
    """A multiple of the unit matrix."""
    return [[factor if i == j else 0 for j in range(size)] for i in range(size)]


def each(action: Action, matrix: Matrix) -> Matrix:
    """The matrix with an action on each entry other than 0."""
    return [[action(entry) if entry else 0 for entry in row] for row in matrix]


def multiple(matrix: Matrix, factor: Coefficient) -> Matrix:
    """factor * matrix"""
    return each(lambda entry: entry * factor, matrix)


def plus(left: Matrix, right: Matrix, factor: Coefficient = 1) -> Matrix:
    """left + factor * right"""
    return [[a + b * factor if b else a for a, b in zip(*rows, strict=True)] for rows in zip(left, right, strict=True)]


def sparse(row: Iterable[Coefficient]) -> Sparse:
    """A vector without its zeros."""
    return {place: entry for place, entry in enumerate(row) if entry}


def _cost(entries: Iterable[Coefficient]) -> float:
    """The nominal seconds that it takes to make these functions and to add them."""
    sizes = (len(each.numerator) + len(each.denominator) for each in entries if isinstance(each, RationalFunction))
    return sum(3e-5 + 3e-6 * size for size in sizes)


def times(left: Matrix, right: Matrix) -> Matrix:
    """The product."""
    filled, width = [*map(sparse, right)], len(right[0])
    result = []
    for row in left:
        current().pulse("multiplying matrices")
        summands: list[list[Coefficient]] = [[] for _ in range(width)]
        for k, factor in sparse(row).items():
            for column, entry in filled[k].items():
                summands[column].append(entry * factor)
        spend(sum(map(_cost, summands)))
        result.append([*map(sum_of, summands)])
    return result


def transposed(matrix: Sequence[Sequence[Coefficient]]) -> Matrix:
    """The columns as rows."""
    return [list(column) for column in zip(*matrix, strict=True)]


def is_zero(matrix: Matrix) -> bool:
    """Whether every entry is 0."""
    return not any(map(any, matrix))


def part(matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
    """The entries in these rows and columns."""
    return [[matrix[i][j] for j in columns] for i in rows]


def placed(matrix: Matrix, rows: Sequence[int], columns: Sequence[int], inner: Matrix) -> Matrix:
    """A copy of the matrix, with `inner` in these rows and columns."""
    result = [list(row) for row in matrix]
    for i, row in zip(rows, inner, strict=True):
        for j, entry in zip(columns, row, strict=True):
            result[i][j] = entry
    return result


def inverse(matrix: Matrix) -> Matrix | None:
    """The inverse, if there is one."""
    span = Span(map(tuple, matrix))
    if len(span.basis) < len(matrix):
        return None
    return [list(span.express(tuple(row)) or ()) for row in identity(len(matrix))]


def kernel(
    equations: Iterable[Sparse],
    unknowns: Iterable[int],
    settle: Action = lambda entry: entry,
    choose: Callable[[Sparse], int] = max,
) -> dict[int, Sparse]:
    """The solutions of homogeneous equations: for each free unknown, the one where it is 1 and the others are 0.

    `settle` takes a result of arithmetic into the field, and `choose` the unknown that an equation is solved for.
    """
    solved: dict[int, Sparse] = {}

    def put(row: Sparse, unknown: int) -> None:
        factor = row.pop(unknown)
        spend(_cost([*row.values(), *solved[unknown].values()]))
        for place, entry in solved[unknown].items():
            if summed := settle(row.pop(place, 0) + factor * entry):
                row[place] = summed

    for row in sorted(map(dict, equations), key=len):
        current().pulse("solving linear equations")
        for unknown in [place for place in row if place in solved]:
            put(row, unknown)
        if row:
            pivot = choose(row)
            scale = settle(-reciprocal(row.pop(pivot)))
            solved[pivot] = {place: settle(entry * scale) for place, entry in row.items()}
            for other in solved.values():
                if pivot in other:
                    put(other, pivot)
    return {
        free: {free: 1} | {pivot: row[free] for pivot, row in solved.items() if free in row}
        for free in unknowns
        if free not in solved
    }


def reached(matrix: Sequence[Sequence[object]], start: Iterable[int]) -> set[int]:
    """These unknowns, and all that their equations lead to."""
    waiting = list(start)
    found = set(waiting)
    while waiting:
        fresh = {place for place, entry in enumerate(matrix[waiting.pop()]) if entry} - found
        found |= fresh
        waiting += fresh
    return found


def blocks(matrix: Sequence[Sequence[object]]) -> list[list[int]]:
    """The diagonal blocks of the finest triangular form. Each depends only on itself and on those before it."""
    grouped: dict[frozenset[int], list[int]] = {}
    for place in range(len(matrix)):
        grouped.setdefault(frozenset(reached(matrix, [place])), []).append(place)
    return [grouped[below] for below in sorted(grouped, key=len)]
