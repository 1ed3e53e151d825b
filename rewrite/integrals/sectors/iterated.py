"""Primary sectors and the iterated decomposition of Binoth and Heinrich (hep-ph/0004013). It need not end."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from operator import mul

from rewrite.errors import LimitError
from rewrite.integrals.rays import Ray
from rewrite.integrals.sectors.geometric import Supports
from rewrite.terms.context import current

DEEPEST = 40


def iterated_cones(supports: Supports, bounded: tuple[bool, ...]) -> Iterator[list[Ray]]:
    """Cones that cover the domain, in each of which one monomial of every polynomial divides the others."""
    waiting = [(rays, 0) for rays in reversed(_primary(bounded))]
    while waiting:
        current().pulse("splitting sectors")
        rays, depth = waiting.pop()
        chosen = next(filter(None, (_vanishing_set(support, rays) for support in supports)), None)
        if chosen is None:
            yield rays
            continue
        if depth == DEEPEST:
            raise LimitError(
                f"the iterated decomposition has not ended after {DEEPEST} steps",
                "The geometric decomposition always ends.",
            )
        joint = tuple(map(sum, zip(*(rays[place] for place in chosen), strict=True)))
        waiting += [([*rays[:place], joint, *rays[place + 1 :]], depth + 1) for place in reversed(chosen)]


def _primary(bounded: tuple[bool, ...]) -> list[list[Ray]]:
    """One sector for each unbounded variable that may be the largest, and one in which all are below 1."""
    units = [tuple(int(i == j) for j in range(len(bounded))) for i in range(len(bounded))]
    outward = tuple(0 if flag else -1 for flag in bounded)
    return [*([*units[:i], *units[i + 1 :], outward] for i, flag in enumerate(bounded) if not flag), units]


def _vanishing_set(support: tuple[Ray, ...], rays: list[Ray]) -> tuple[int, ...] | None:
    """A smallest set of variables at whose zero the polynomial vanishes, once its monomial factor is out.

    Of several, the one with the lowest degrees is taken, which avoids the usual endless cases.
    """
    columns = [[sum(map(mul, ray, degrees)) for degrees in support] for ray in rays]
    columns = [[degree - low for degree in column] for column in columns for low in [min(column)]]
    masks = {sum((degree > 0) << place for place, degree in enumerate(row)) for row in zip(*columns, strict=True)}
    if not masks or 0 in masks:
        return None
    for size in range(2, len(rays) + 1):
        sets = combinations(range(len(rays)), size)
        if found := [s for s in sets for bits in [sum(1 << place for place in s)] if all(bits & m for m in masks)]:
            return min(found, key=lambda places: sum(max(columns[place]) for place in places))
    return None
