"""Gaussian elimination on small matrices of values. An entry counts as 0 only if it is written 0."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from flint import fmpq_mat

from rewrite.terms.arithmetic import multiply, negative, subtract
from rewrite.terms.context import current
from rewrite.terms.powers import power
from rewrite.terms.values import Value, as_rational, scalar

Vector: TypeAlias = "tuple[Value, ...]"
Matrix: TypeAlias = "tuple[Vector, ...]"
_Rows: TypeAlias = "Sequence[Sequence[Value]]"


def rational_matrix(rows: _Rows) -> fmpq_mat | None:
    """The matrix for FLINT, if all its entries are rational numbers."""
    entries = [number for row in rows for entry in row if (number := as_rational(entry)) is not None]
    return fmpq_mat(len(rows), len(rows[0]), entries) if len(entries) == len(rows) * len(rows[0]) else None


def null_space(matrix: _Rows) -> list[Vector]:
    """A basis of the vectors that the matrix sends to 0. Each has an entry 1."""
    rows, columns = _echelon(matrix), range(len(matrix[0]))
    return [
        tuple(negative(rows[place][free]) if place in rows else int(place == free) for place in columns)
        for free in columns
        if free not in rows
    ]


def inverse_of(matrix: _Rows) -> Matrix | None:
    """The inverse, or None for a singular matrix."""
    size = len(matrix)
    rows = _echelon([[*row, *(int(i == j) for j in range(size))] for i, row in enumerate(matrix)])
    return tuple(tuple(rows[place][size:]) for place in range(size)) if max(rows) < size else None


def determinant_of(matrix: _Rows) -> Value:
    """The determinant of a square matrix, as the product of its pivots."""
    if (numbers := rational_matrix(matrix)) is not None:
        return scalar(numbers.det())
    rows, pivots = _eliminated(matrix)
    return pivots if len(rows) == len(matrix) else 0


def _echelon(matrix: _Rows) -> dict[int, list[Value]]:
    """The rows of the reduced echelon form, by the columns of their pivots."""
    if (numbers := rational_matrix(matrix)) is None:
        return _eliminated(matrix)[0]
    reduced, rank = numbers.rref()
    rows = [[scalar(entry) for entry in row] for row in reduced.tolist()[:rank]]
    return {row.index(1): row for row in rows}


def _eliminated(matrix: _Rows) -> tuple[dict[int, list[Value]], Value]:
    """The reduced echelon form, and the product of the pivots with the sign of the exchanges of rows."""
    waiting = [list(row) for row in matrix]
    done: dict[int, list[Value]] = {}
    pivots: Value = 1
    for column in range(len(matrix[0])):
        current().pulse("eliminating in a matrix")
        if (found := next((place for place, row in enumerate(waiting) if row[column] != 0), None)) is None:
            continue
        pivot = waiting.pop(found)
        pivots = multiply(negative(pivots) if found % 2 else pivots, pivot[column])
        inverse = power(pivot[column], -1)
        pivot = [1 if place == column else multiply(entry, inverse) for place, entry in enumerate(pivot)]
        for row in (*waiting, *done.values()):
            if (weight := row[column]) != 0:
                row[:] = [subtract(entry, multiply(weight, other)) for entry, other in zip(row, pivot, strict=True)]
        done[column] = pivot
    return done, pivots
