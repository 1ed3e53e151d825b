"""Sectors as values, for those who want to see them."""

from __future__ import annotations

from collections.abc import Iterator

from rewrite.errors import RewriteError
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.sectors.decomposition import decompose
from rewrite.integrals.sectors.method import integrands_of
from rewrite.integrals.sectors.reading import sector_value
from rewrite.integrals.variables import free_stem
from rewrite.terms.arithmetic import product
from rewrite.terms.text import show
from rewrite.terms.values import Value


def listed_sectors(target: Value, iterated: bool) -> Iterator[Value]:
    """Integrals over the unit cube that add up to the target."""
    stem = free_stem("t", target)
    try:
        for integrand in integrands_of(target):
            for sector, weight in decompose(integrand, iterated).values():
                yield product([weight, integrand.prefactor, sector_value(sector, stem)])
    except NotApplicableError as reason:
        raise RewriteError(f"{show(target, 60)} has no sectors: {reason.message}", reason.fix) from None
