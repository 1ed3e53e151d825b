"""The geometric decomposition (Kaneko and Ueda, arXiv:0908.2897), in exact integers.

In the coordinates w = -log(x), one monomial of each polynomial is the largest throughout a cone of the normal fan of
the Newton polytopes. A simplicial cone with rays r is the image of the unit cube under `x = product(y_r^r)`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from flint import fmpz_mat

from rewrite.cache import Cache, fingerprint
from rewrite.integrals.cones import extreme_rays
from rewrite.integrals.rays import Ray, primitive
from rewrite.integrals.sectors.integrand import Degrees
from rewrite.terms.context import current

#: The monomials of each polynomial.
Supports = tuple[tuple[Degrees, ...], ...]

_ACTIVITY = "finding the Newton polytope"


class Fan(NamedTuple):
    """Sets of rays are bit masks: the `cones` of full dimension, and `walls` whose intersections are their faces."""

    rays: list[Ray]
    cones: list[int]
    walls: list[int]


def geometric_cones(
    supports: Supports, bounded: tuple[bool, ...], arranged: Callable[[list[Ray]], list[Ray]]
) -> Iterator[list[Ray]]:
    """Simplicial cones that cover the domain. `arranged` orders a cone's rays: the first is in all of its parts."""
    fan = normal_fan(supports, bounded)
    places = {ray: place for place, ray in enumerate(fan.rays)}
    for cone in fan.cones:
        rays = [ray for place, ray in enumerate(fan.rays) if cone >> place & 1]
        order = [places[ray] for ray in (arranged(rays) if len(rays) > len(bounded) else rays)]
        for simplex in _triangulated(cone, len(bounded), order, {wall & cone for wall in fan.walls}):
            yield [fan.rays[place] for place in order if simplex >> place & 1]


@lru_cache(maxsize=256)
def normal_fan(supports: Supports, bounded: tuple[bool, ...]) -> Fan:
    """The fan depends on the monomials alone, so every kinematic point with the same ones shares it."""
    store, key = Cache("fans", 1, current().use_cache and len(bounded) > 4), fingerprint(supports, bounded)
    if (stored := store.load(key)) is not None:
        return Fan([*map(tuple, stored[0])], *stored[1:])
    fan = _fan(supports, bounded)
    store.save(key, fan)
    return fan


def _fan(supports: Supports, bounded: tuple[bool, ...]) -> Fan:
    """The rays are those of the cone of all (w, t) with `w.m >= t[k]` for each monomial m of polynomial k."""
    size, count = len(bounded), len(supports)
    rows = [_unit(size + count, i) for i in range(size) if bounded[i]]
    start = len(rows)
    rows += [(*m, *(-entry for entry in _unit(count, k))) for k, support in enumerate(supports) for m in support]
    if not rows or fmpz_mat([*map(list, rows)]).rank() < size + count:
        return _fan((*supports, tuple(_unit(size, i) for i in range(-1, size))), bounded)
    found = sorted((ray[:size], tight) for ray, tight in extreme_rays(rows) if any(ray[:size]))
    walls = [sum((tight >> row & 1) << place for place, (_, tight) in enumerate(found)) for row in range(len(rows))]
    cones = [(1 << len(found)) - 1]
    for support in supports:
        cones = _maximal((cone & wall for cone in cones for wall in walls[start : start + len(support)]), size)
        start += len(support)
    return Fan([primitive(ray) for ray, _ in found], cones, sorted(set(walls)))


def _unit(size: int, place: int) -> Ray:
    return tuple(int(k == place) for k in range(size))


def _maximal(sets: Iterable[int], fewest: int) -> list[int]:
    """The sets with at least so many members that lie in no other."""
    kept: list[int] = []
    for mask in sorted({mask for mask in sets if mask.bit_count() >= fewest}, key=lambda m: (-m.bit_count(), m)):
        current().pulse(_ACTIVITY)
        if all(mask & other != mask for other in kept):
            kept.append(mask)
    return kept


def _triangulated(cone: int, dimension: int, order: list[int], walls: set[int]) -> Iterator[int]:
    """The pulling triangulation: the first ray is joined to each facet that does not hold it."""
    if cone.bit_count() == dimension:
        yield cone
        return
    apex = next(1 << place for place in order if cone >> place & 1)
    inner = {wall & cone for wall in walls} - {cone}
    for facet in _maximal(inner, dimension - 1):
        if not facet & apex:
            yield from (simplex | apex for simplex in _triangulated(facet, dimension - 1, order, inner))
