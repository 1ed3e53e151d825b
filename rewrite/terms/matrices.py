"""Matrices of values, as lists of rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from rewrite.errors import RewriteError
from rewrite.terms.arithmetic import multiply, total
from rewrite.terms.containers import as_list, list_of
from rewrite.terms.elimination import determinant_of, inverse_of
from rewrite.terms.powers import power
from rewrite.terms.values import Value, as_scalar

Rows: TypeAlias = "list[list[Value]]"


def matrix_of(rows: Iterable[Iterable[Value]]) -> Value:
    """Rows as a value."""
    return list_of(map(list_of, rows))


def rows_of(value: Value) -> Rows | None:
    """The rows, if the value is a list of lists of one length."""
    rows = [as_list(row) for row in as_list(value) or ()]
    if not rows or any(row is None or len(row) != len(rows[0] or ()) for row in rows):
        return None
    return [list(row or ()) for row in rows]


def square_rows(value: Value) -> Rows:
    """The rows of a square matrix."""
    rows = rows_of(value)
    if rows is None or len(rows) != len(rows[0]):
        raise RewriteError("a square matrix is needed", "Write it as a list of rows: [[a, b], [c, d]].")
    return rows


def _inner(left: Sequence[Value], right: Sequence[Value]) -> Value:
    return total(map(multiply, left, right))


def times(left: Rows, right: Rows) -> Rows:
    """The product of two matrices."""
    if len(left[0]) != len(right):
        raise RewriteError(f"a matrix with {len(left[0])} columns cannot multiply one with {len(right)} rows")
    columns = list(zip(*right, strict=True))
    return [[_inner(row, column) for column in columns] for row in left]


def matrix_product(a: Value, b: Value) -> Value:
    """The product of matrices or plain lists."""
    left, right = rows_of(a), rows_of(b)
    row, column = as_list(a), as_list(b)
    if (
        not row
        or not column
        or any(as_list(x) is not None for x in (*(() if left else row), *(() if right else column)))
    ):
        raise RewriteError("matmul takes matrices, whose rows have one length, or plain lists")
    rows = times(left or [list(row)], right or [[item] for item in column])
    entries = [list_of(items) if right else items[0] for items in rows]
    return list_of(entries) if left else entries[0]


def _is_rational(rows: Rows) -> bool:
    return all(as_scalar(item) is not None for row in rows for item in row)


def _adjugate(rows: Rows) -> tuple[Rows, Value]:
    """The adjugate and the determinant by Faddeev and LeVerrier, who divide by whole numbers only."""
    size = len(rows)
    partial: Rows = [[0] * size for _ in rows]
    last: Value = 1
    moved = partial
    for k in range(1, size + 1):
        partial = [
            [total((item, last)) if i == j else item for j, item in enumerate(row)] for i, row in enumerate(moved)
        ]
        moved = times(rows, partial)
        last = multiply(total(moved[i][i] for i in range(size)), power(-k, -1))
    sign = (-1) ** size
    return [[multiply(-sign, item) for item in row] for row in partial], multiply(sign, last)


def determinant(rows: Rows) -> Value:
    """The determinant of a square matrix."""
    return determinant_of(rows) if rows and _is_rational(rows) else _adjugate(rows)[1]


def inverted(rows: Rows) -> Rows:
    """The inverse of a square matrix."""
    if _is_rational(rows):
        if (inverse := inverse_of(rows)) is not None:
            return [list(row) for row in inverse]
    else:
        adjugate, divisor = _adjugate(rows)
        if divisor != 0:
            return [[multiply(item, power(divisor, -1)) for item in row] for row in adjugate]
    raise RewriteError("the matrix has no inverse: its determinant is zero")
