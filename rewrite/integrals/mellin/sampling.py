"""Integrals in three to five dimensions, in machine numbers and with an estimated error.

Three dimensions take the trapezoid rule. More take randomly shifted lattices, on tables that are interpolated.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from math import ceil, log, log2, pi, prod, sqrt
from typing import Any, TypeAlias

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from rewrite.integrals.mellin.errors import ContourError
from rewrite.integrals.mellin.tables import Grid, Problem, Strand, padded
from rewrite.integrals.work import spend
from rewrite.numerics.lattice.vectors import generating_vector, lattice_size
from rewrite.terms.context import current

#: The orders in eps are on the first axis.
Array: TypeAlias = NDArray[Any]

_MOST_PRODUCTS = 5_000_000_000
_SHIFTS = 8
#: The binary logarithm of the largest lattice, for a budget of 1.
_FINEST = 20
_BLOCK = 2**14
#: Table entries for each distance to a pole, and the relative error that cubic interpolation then leaves.
_DENSITY, _INTERPOLATION = 32, 2e-6
_ROUNDING = 1e-14


def estimate(problem: Problem, length: int, bits: int, seed: int, budget: float) -> list[acb]:
    """So many orders in eps. The radii are estimates, and larger than was asked for if the budget runs out."""
    with np.errstate(all="ignore"):
        found = _on_grids(problem, length, bits, budget) if problem.size == 3 else None
        values, errors = found or _on_lattices(problem, length, bits, seed, budget)
    if not np.isfinite([values, errors]).all():
        raise ContourError("the integrand leaves the range of machine numbers", 'Try method = "sectors".')
    spreads = (arb(0, float(error)) for error in errors)
    return [
        (acb(complex(each)) + acb(error, error)) * problem.scale for each, error in zip(values, spreads, strict=True)
    ]


def _table(strand: Strand, step: float, reach: int, length: int) -> Array:
    """The values, with a 0 at each end for all that lies beyond."""
    rows = [[*map(complex, padded(each, length))] for each in strand.table(step, reach, length)]
    return np.ascontiguousarray(np.array([[0] * length, *rows, [0] * length]).T)


def _product(factors: Iterable[Array]) -> Array:
    def times(a: Array, b: Array) -> Array:
        return np.array([sum(a[n] * b[k - n] for n in range(k + 1)) for k in range(len(a))])

    return reduce(times, factors)


def _on_grids(problem: Problem, length: int, bits: int, budget: float) -> tuple[Array, Array] | None:
    """The finest grids that the budget allows. None if these are too coarse to be of use."""

    def affordable(folds: float) -> bool:
        points = prod(2 * reach for reach in problem.grid(folds).reaches[:3])
        return points * (len(problem.strands) - 2) * length * (length + 1) <= _MOST_PRODUCTS * budget

    folds = min(bits * log(2), 30)
    while not affordable(folds + 3):
        if (folds := folds - 1) < 9:
            return None
    coarse = _grid_sum(problem, problem.grid(folds), length)[0]
    while True:
        folds += 3
        fine, bulk = _grid_sum(problem, problem.grid(folds), length)
        errors = abs(fine - coarse)
        if errors.max() <= max(abs(fine).max() * 2.0**-bits, _ROUNDING * bulk.max()) or not affordable(folds + 3):
            return fine, errors + _ROUNDING * bulk
        coarse = fine


def _grid_sum(problem: Problem, points: Grid, length: int) -> tuple[Array, Array]:
    """The sum, and that of the moduli."""
    step, reaches = points
    tables = [_table(strand, step, reach, length) for strand, reach in zip(problem.strands, reaches, strict=True)]
    j, k = np.meshgrid(*(np.arange(-reach, reach + 1) for reach in reaches[1:3]), indexing="ij")
    places = [
        (strand.ray[1] * j + strand.ray[2] * k).ravel() + n + 1
        for strand, n in zip(problem.strands, reaches, strict=True)
    ]
    rows = [*zip(tables, places, (strand.ray[0] for strand in problem.strands), strict=True)][1:]
    fixed = _product(table.take(place, axis=1, mode="clip") for table, place, stride in rows if not stride)
    found, bulk = np.zeros(length, complex), np.zeros(length)
    mirrored = all(strand.is_real for strand in problem.strands)
    for i in range(0 if mirrored else -reaches[0], reaches[0] + 1):
        current().pulse("integrating along contours")
        spend(fixed.size * len(rows) * length * 4e-9)
        moving = (table.take(place + stride * i, axis=1, mode="clip") for table, place, stride in rows if stride)
        plane, outer = _product([fixed, *moving]), tables[0][:, i + reaches[0] + 1] * (2 if mirrored and i else 1)
        found += _product([plane.sum(axis=1), outer])
        bulk += _product([abs(plane[:, ::7]).sum(axis=1) * 7, abs(outer)])
    return (found.real if mirrored else found) * step**3, bulk * step**3


def _on_lattices(problem: Problem, length: int, bits: int, seed: int, budget: float) -> tuple[Array, Array]:
    step, random = problem.clearance / _DENSITY, np.random.default_rng(seed)
    wide = problem.grid(22)
    reaches = [ceil(reach * wide.step / step) for reach in wide.reaches]
    tables = [_table(strand, step, reach, length) for strand, reach in zip(problem.strands, reaches, strict=True)]
    finest = max(12, _FINEST + min(round(log2(budget)), 4))
    for level in range(12 + finest % 2, finest + 1, 2):
        count = lattice_size(level)
        vector = np.array(generating_vector(count, problem.size, current().use_cache))[:, None]
        shifts = random.random((_SHIFTS, problem.size, 1))
        sums = np.zeros((_SHIFTS, length), complex)
        for first in range(0, count, _BLOCK):
            lattice = vector * np.arange(first, min(first + _BLOCK, count)) % count / count
            sums += [_sampled(problem, tables, step, lattice + shift) for shift in shifts]
        sums = (sums.real if all(strand.is_real for strand in problem.strands) else sums) / count
        values, errors = sums.mean(axis=0), sums.std(axis=0, ddof=1) / sqrt(_SHIFTS)
        if errors.max() <= abs(values).max() * max(2.0**-bits, _INTERPOLATION):
            break
    return values, errors + _INTERPOLATION * abs(values).max()


def _sampled(problem: Problem, tables: Sequence[Array], step: float, points: Array) -> Array:
    """The sum over points of the unit cube, which y = width*tan(pi*u) maps to the contours."""
    current().pulse("integrating along contours")
    spend(points.shape[1] * sum(map(len, tables)) * 8e-8)
    width, tangent = sqrt(problem.clearance), np.tan(pi * points)
    weight = np.prod(pi * width * (1 + tangent**2), axis=0)
    places = np.array([strand.ray for strand in problem.strands], float) @ tangent * (width / step)
    halves = np.array([[table.shape[1] // 2] for table in tables])
    inside = (abs(places) < halves - 3).all(axis=0)
    values = _product(map(_interpolated, tables, places[:, inside] + halves))
    found: Array = (values * weight[inside]).sum(axis=1)
    return found


def _interpolated(table: Array, places: Array) -> Array:
    """Lagrange's cubic through the four nearest entries."""
    whole = places.astype(np.int64)
    t = places - whole
    near, far = t * (t - 1) / 6, (t + 1) * (t - 2) / 2
    weights = (-near * (t - 2), far * (t - 1), -far * t, near * (t + 1))
    found: Array = np.sum([table.take(whole + n, axis=1) * weight for n, weight in enumerate(weights, -1)], axis=0)
    return found
