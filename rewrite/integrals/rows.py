"""Exact linear algebra on a few short rows of coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from flint import fmpq

from rewrite.terms.coefficients import Coefficient, reciprocal

Row: TypeAlias = tuple[Coefficient, ...]


def row_of(entries: Iterable[Coefficient]) -> Row:
    """The entries as a row, with whole numbers as `int`."""
    return tuple(int(entry.p) if type(entry) is fmpq and entry.q == 1 else entry for entry in entries)


def unit_row(size: int, place: int) -> Row:
    """The row with 1 at one place."""
    return tuple(int(column == place) for column in range(size))


def row_times(row: Row, factor: Coefficient) -> Row:
    """factor * row"""
    return row_of(entry * factor for entry in row)


def row_plus(row: Row, other: Row, factor: Coefficient = 1) -> Row:
    """row + factor * other"""
    return row_of(a + factor * b if b else a for a, b in zip(row, other, strict=True)) if factor else row


class Span:
    """The span of some rows. `basis` holds the positions, in the order of arrival, of the independent ones."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self.basis: list[int] = []
        self._count = 0
        #: A pivot's column, its row scaled to 1 there, and that row in terms of those that arrived.
        self._pivots: list[tuple[int, Row, dict[int, Coefficient]]] = []
        for row in rows:
            self.add(row)

    def _divided(self, row: Row) -> tuple[Row, dict[int, Coefficient]]:
        parts: dict[int, Coefficient] = {}
        for column, pivot, origin in self._pivots:
            if factor := row[column]:
                row = row_plus(row, pivot, -factor)
                for position, weight in origin.items():
                    parts[position] = parts.get(position, 0) + factor * weight
        return row, parts

    def add(self, row: Row) -> bool:
        """Take in a row, and tell whether it was independent of those before."""
        rest, parts = self._divided(row)
        column = next((column for column, entry in enumerate(rest) if entry), None)
        if column is not None:
            scale = reciprocal(rest[column])
            origin = {position: -weight * scale for position, weight in parts.items()} | {self._count: scale}
            self._pivots.append((column, row_times(rest, scale), origin))
            self.basis.append(self._count)
        self._count += 1
        return column is not None

    def express(self, row: Row) -> Row | None:
        """The weight of each row that arrived in a combination that gives `row`, or None outside the span."""
        rest, parts = self._divided(row)
        return None if any(rest) else row_of(parts.get(position, 0) for position in range(self._count))
