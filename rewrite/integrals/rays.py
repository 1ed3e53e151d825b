"""Directions with whole coordinates, and the linear algebra of whole matrices."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd, lcm
from typing import TypeAlias

from flint import fmpq, fmpz_mat

Ray: TypeAlias = tuple[int, ...]


def primitive(vector: Sequence[fmpq | int]) -> Ray:
    """The shortest whole vector in the same direction. The vector 0 stays."""
    scale = lcm(*(int(entry.denominator) for entry in vector))
    whole = [int(entry * scale) for entry in vector]
    common = gcd(*whole) or 1
    return tuple(entry // common for entry in whole)


def opposite(ray: Ray) -> Ray:
    """The other direction on the same line."""
    return tuple(-entry for entry in ray)


def axis(vector: Sequence[fmpq | int]) -> Ray:
    """The primitive vector of a line, with its first entry other than 0 positive."""
    found = primitive(vector)
    return max(found, opposite(found))


def kernel(rows: Sequence[Sequence[int]], size: int) -> list[Ray]:
    """A basis of the vectors with `size` entries that all rows annihilate."""
    basis, count = fmpz_mat([*map(list, rows)] or [[0] * size]).nullspace()
    return [axis([int(basis[row, column]) for row in range(size)]) for column in range(count)]


def independent_columns(rows: Sequence[Sequence[int]]) -> list[int]:
    """The places of the columns that are no combination of those before them."""
    echelon, _, rank = fmpz_mat([*map(list, rows)]).rref()
    return [next(place for place, entry in enumerate(line) if entry) for line in echelon.tolist()[:rank]]
