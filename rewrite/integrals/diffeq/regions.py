"""The powers of a small variable t that an integral may have: the method of regions, in its geometric form.

A region is a lower facet of the Newton polytope of U + F, with the power of t as the height (Pak and Smirnov,
arXiv:1011.4863). These are all the regions if the terms of F cannot cancel. That holds if they have one sign, and
also if a plane parts the monomials of the two signs: turning each parameter by a small angle then gives every term an
imaginary part of the same sign. In any other case nothing is claimed.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from math import lcm
from operator import mul
from typing import NamedTuple

from flint import fmpq

from rewrite.integrals.cones import extreme_rays
from rewrite.integrals.diffeq.curves import X
from rewrite.integrals.diffeq.places import sign
from rewrite.integrals.family import Family
from rewrite.integrals.integral import Integral
from rewrite.integrals.rays import Ray, independent_columns
from rewrite.integrals.symanzik import Sector, sector_polynomials
from rewrite.terms.coefficients import Coefficient, sum_of
from rewrite.terms.univariate import composed, lowest, valuation
from rewrite.terms.values import as_scalar

T = "t"


class Region(NamedTuple):
    """The powers t^(first + k/steps), for k = 0, 1, ..."""

    first: Coefficient
    steps: int


@lru_cache(maxsize=1024)
def _terms(family: Family, sector: Sector, position: Coefficient) -> list[dict[Ray, Coefficient]]:
    """The coefficients of U and of F, as functions of t."""
    return [
        {degrees: composed(as_scalar(value) or 0, X, position) for degrees, value in polynomial.items()}
        for polynomial in sector_polynomials(family, sector)
    ]


def _is_parted(signs: Mapping[Ray, int]) -> bool:
    """Whether a plane has the monomials of each sign strictly on a side of their own."""
    if len(set(signs.values())) < 2:
        return True
    rows = [[side * entry for entry in (*degrees, 1)] for degrees, side in signs.items()]
    columns = independent_columns(rows)
    touched = (1 << len(rows)) - 1
    for _, tight in extreme_rays([tuple(row[place] for place in columns) for row in rows]):
        touched &= tight
    return not touched


@lru_cache(maxsize=1024)
def _facets(family: Family, sector: Sector, position: Coefficient) -> list[tuple[list[fmpq], fmpq]] | None:
    """For each region, the power of t that each parameter has, and that of U + F."""
    u, f = _terms(family, sector, position)
    signs = {degrees: sign(lowest(entry, T)) or 0 for degrees, entry in f.items()}
    if any(sign(entry) != 1 for entry in u.values()) or 0 in signs.values() or not _is_parted(signs):
        return None
    size = len(sector)
    rows = [(*degrees, valuation(entry, T), -1) for degrees, entry in (u | f).items()]
    rays = [ray for ray, _ in extreme_rays([(*[0] * size, 1, 0), *rows]) if ray[size]]
    return [([fmpq(entry, ray[size]) for entry in ray[:size]], fmpq(ray[-1], ray[size])) for ray in rays]


def _numerator_cost(integral: Integral, position: Coefficient, weights: list[fmpq], height: fmpq) -> fmpq:
    """A numerator is a derivative by its parameter at 0. Each one lowers the power of t by this at most."""
    places = tuple(place for place, power in enumerate(integral.powers) if power != 0)
    own = dict(zip(integral.sector, weights, strict=True))
    extended = [own.get(place, fmpq(0)) for place in places]
    costs = []
    for polynomial in _terms(integral.family, places, position):
        for degrees, entry in polynomial.items():
            if count := sum(n for n, place in zip(degrees, places, strict=True) if place not in own):
                costs.append((height - sum(map(mul, extended, degrees)) - valuation(entry, T)) / count)
    return max(costs, default=fmpq(0))


def regions(integral: Integral, position: Coefficient) -> list[Region] | None:
    """The regions of an integral on a curve, where x is this function of t. None if they are not known."""
    facets = _facets(integral.family, integral.sector, position)
    if facets is None:
        return None
    powers = [as_scalar(integral.powers[place]) or 0 for place in integral.sector]
    found = []
    for weights, height in facets:
        steps = lcm(*(int(entry.q) for entry in (*weights, height)))
        first = sum_of([*map(mul, powers, weights), (as_scalar(integral.dimension) or 0) * (-height / 2)])
        if integral.rank:
            cost = integral.rank * _numerator_cost(integral, position, weights, height)
            first = first - fmpq((cost * steps).floor(), steps)
        found.append(Region(first, steps))
    return found
