"""The trapezoid rule in one and two dimensions, at any precision. `bounds` chooses the grid and bounds its error."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import ceil, log, prod
from operator import mul

from flint import acb, acb_poly, acb_series, arb

from rewrite.integrals.mellin.bounds import Bounds
from rewrite.integrals.mellin.errors import ContourError
from rewrite.integrals.mellin.tables import Grid, Problem, padded
from rewrite.integrals.rays import Ray
from rewrite.integrals.work import spend
from rewrite.numerics.balls.basics import error_ball
from rewrite.terms.context import current

MOST_ENTRIES = 2_000_000
MOST_POINTS = 200_000_000
#: The grid that finds the size of the integral has an error of about exp(-this) of the integrand.
_ROUGH_FOLDS = 6
_TRIES = 3


def integrate(problem: Problem, length: int, bits: int) -> list[acb]:
    """Balls around so many orders in eps. They have so many bits of the largest, unless the integrand cancels."""
    bounds = Bounds(problem, length, bits * log(2))
    found = _grid_sum(problem, problem.grid(_ROUGH_FOLDS), length)
    rounding = max(each.rad() for each in found)
    for _ in range(_TRIES):
        grid = bounds.grid(max(_largest(found) * arb(2) ** -(bits + 1), rounding).upper())
        sums, errors = _grid_sum(problem, grid, length), bounds.errors(grid)
        rounding = max(each.rad() for each in sums)
        found = [each + error_ball(error, real=False) for each, error in zip(sums, errors, strict=True)]
        if max(errors) <= max(_largest(found) * arb(2) ** -bits, 4 * rounding):
            break
    return [each * problem.scale for each in found]


def _largest(balls: Sequence[acb]) -> arb:
    return max(each.abs_upper() for each in balls)


def _grid_sum(problem: Problem, grid: Grid, length: int) -> list[acb]:
    step, reaches = grid
    points = prod(2 * reach + 1 for reach in reaches[: problem.size]) if len(reaches) > 3 else 0
    if sum(reaches) > MOST_ENTRIES or points > MOST_POINTS:
        raise ContourError("the integral along the contours needs too many points", "Ask for fewer digits.")
    spend(points * len(reaches) * length * 5e-7)
    tables = [strand.table(step, reach, length) for strand, reach in zip(problem.strands, reaches, strict=True)]
    rays = [strand.ray for strand in problem.strands[problem.size :]]
    if not rays:
        found = padded(reduce(mul, (sum(table[1:], table[0]) for table in tables)), length)
    else:
        found = _convolved(tables, rays[0], length) if len(rays) == 1 else _point_by_point(tables, rays, length)
    return [each * arb(step) ** problem.size for each in found]


def _convolved(tables: Sequence[list[acb_series]], ray: Ray, length: int) -> list[acb]:
    """The sum of A(i)*B(j)*C(p*i + q*j), from the product of two polynomials."""
    polynomials, middle = [], 0
    for table, stride in zip(tables, ray, strict=False):
        middle += len(table) // 2 * abs(stride)
        rows = [padded(each, length) for each in (table if stride > 0 else reversed(table))]
        gap = [acb(0)] * (abs(stride) - 1)
        polynomials.append([acb_poly([entry for row in rows for entry in (row[k], *gap)]) for k in range(length)])
    first, second = polynomials
    orders = []
    for k in range(length):
        current().pulse("integrating along contours")
        orders.append(sum((first[n] * second[k - n] for n in range(k + 1)), acb_poly()))
    start, found = middle - len(tables[2]) // 2, acb_series([], length)
    for place, entry in enumerate(tables[2], start):
        if place >= 0:
            found += entry * acb_series([order[place] for order in orders], length)
    return padded(found, length)


def _point_by_point(tables: Sequence[list[acb_series]], rays: Sequence[Ray], length: int) -> list[acb]:
    found, reaches = acb_series([], length), [len(table) // 2 for table in tables]
    for i, outer in enumerate(tables[0], -reaches[0]):
        current().pulse("integrating along contours")
        inside = range(-reaches[1], reaches[1] + 1)
        for (p, q), reach in zip(rays, reaches[2:], strict=True):
            ends = sorted(((-reach - p * i) / q, (reach - p * i) / q))
            inside = range(max(inside.start, ceil(ends[0])), min(inside.stop, 1 - ceil(-ends[1])))
        row = [tables[1][j + reaches[1]] for j in inside]
        for (p, q), table, reach in zip(rays, tables[2:], reaches[2:], strict=True):
            row = [entry * table[p * i + q * j + reach] for j, entry in zip(inside, row, strict=True)]
        found += outer * sum(row, acb_series([], length))
    return padded(found, length)
