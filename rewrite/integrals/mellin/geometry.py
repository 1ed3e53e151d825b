"""Exact linear algebra on the slopes of an integrand."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from math import comb

from flint import fmpq

from rewrite.integrals.mellin.errors import ContourError
from rewrite.integrals.mellin.integrand import Vector
from rewrite.integrals.rays import Ray, axis, kernel
from rewrite.terms.context import current

MOST_SUBSETS = 100_000


def dot(a: Sequence[fmpq | int], b: Sequence[fmpq | int]) -> fmpq:
    return fmpq(sum(x * y for x, y in zip(a, b, strict=True) if x))


def subsets(rays: Sequence[Ray], size: int) -> Iterator[tuple[Ray, ...]]:
    """The subsets of one size, unless they are too many."""
    if comb(len(rays), size) > MOST_SUBSETS:
        raise ContourError("the integral has too many variables and Gamma functions")
    for chosen in combinations(rays, size):
        current().pulse("examining contours")
        yield chosen


def edges(slopes: Iterable[Sequence[fmpq | int]], size: int) -> list[Ray]:
    """The lines in which the planes `slopes . y = 0` meet. If all planes share a line, some such lines."""
    return _edges(tuple(sorted({axis(each) for each in slopes if any(each)})), size)


@lru_cache(maxsize=256)
def _edges(planes: tuple[Ray, ...], size: int) -> list[Ray]:
    if shared := kernel(planes, size):
        return shared
    return sorted({found[0] for chosen in subsets(planes, size - 1) if len(found := kernel(chosen, size)) == 1})


def positive_circuits(rays: Sequence[Ray]) -> Iterator[tuple[tuple[Ray, ...], Ray]]:
    """The least sets of rays that add up to 0 with positive weights, and these weights."""
    for size in range(2, len(rays[0]) + 2) if rays else ():
        for chosen in subsets(rays, size):
            weights = kernel([*zip(*chosen, strict=True)], size)
            if len(weights) == 1 and min(weights[0]) > 0:
                yield chosen, weights[0]


def deepest_point(walls: Sequence[tuple[Vector, fmpq, fmpq]], most: fmpq) -> tuple[Vector, fmpq]:
    """The point x and the greatest depth up to `most`, with `slopes . x + rest >= weight*depth` for each wall.

    A wall of weight 0 must hold at x = 0. This is the simplex method with Bland's rule, from x = 0.
    """
    size = len(walls[0][0])
    floor = min([most, *(rest / weight for _, rest, weight in walls if weight)])
    rows = [[*(-a for a in slopes), *slopes, weight, rest - weight * floor] for slopes, rest, weight in walls]
    rows.append([*[fmpq(0)] * (2 * size), fmpq(1), most - floor])
    gains = [*[fmpq(0)] * (2 * size), fmpq(-1), fmpq(0)]
    outside, inside = [*range(2 * size + 1)], [*range(2 * size + 1, 2 * size + 1 + len(rows))]
    while entering := [(outside[column], column) for column, gain in enumerate(gains[:-1]) if gain < 0]:
        column = min(entering)[1]
        *_, place = min((row[-1] / row[column], inside[n], n) for n, row in enumerate(rows) if row[column] > 0)
        _exchange([*rows, gains], place, column)
        outside[column], inside[place] = inside[place], outside[column]
    found = {variable: row[-1] for variable, row in zip(inside, rows, strict=True)}
    point = tuple(fmpq(found.get(n, 0) - found.get(size + n, 0)) for n in range(size))
    return point, floor + found.get(2 * size, 0)


def _exchange(rows: list[list[fmpq]], place: int, column: int) -> None:
    pivot = rows[place]
    scale, pivot[column] = 1 / pivot[column], fmpq(1)
    pivot[:] = [entry * scale for entry in pivot]
    for row in rows:
        if row is not pivot and (factor := row[column]):
            row[column] = fmpq(0)
            row[:] = [entry - factor * other for entry, other in zip(row, pivot, strict=True)]
