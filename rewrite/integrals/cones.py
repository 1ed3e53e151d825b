"""Polyhedral cones with whole coordinates."""

from __future__ import annotations

from operator import mul

from flint import fmpq_mat

from rewrite.integrals.rays import Ray, independent_columns, primitive
from rewrite.terms.context import current


def extreme_rays(rows: list[Ray]) -> list[tuple[Ray, int]]:
    """Motzkin's double description of the pointed cone `row.v >= 0`: each ray, with the mask of the rows it meets."""
    size = len(rows[0])
    basis = independent_columns([*zip(*rows, strict=True)])
    columns = fmpq_mat([list(rows[place]) for place in basis]).inv().transpose().numer_denom()[0].tolist()
    every = sum(1 << place for place in basis)
    rays = [(primitive([*map(int, column)]), every ^ 1 << place) for column, place in zip(columns, basis, strict=True)]
    for place in (place for place in range(len(rows)) if place not in basis):
        heights = [(sum(map(mul, rows[place], ray)), ray, tight) for ray, tight in rays]
        masks = [tight for _, tight in rays]
        rays = [(ray, tight | (height == 0) << place) for height, ray, tight in heights if height >= 0]
        for depth, outside, first in (entry for entry in heights if entry[0] < 0):
            current().pulse("finding the facets of a polytope")
            near = [first & mask for mask in masks if (first & mask).bit_count() >= size - 2]
            for height, inside, second in heights:
                shared = first & second
                if height > 0 and shared.bit_count() >= size - 2 and sum(shared & m == shared for m in near) == 2:
                    between = [height * a - depth * b for a, b in zip(outside, inside, strict=True)]
                    rays.append((primitive(between), shared | 1 << place))
    return rays
