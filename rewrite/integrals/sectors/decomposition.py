"""From cones to sectors, with those that differ by the order of their variables counted once."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from operator import mul
from typing import NamedTuple

from flint import fmpz_mat

from rewrite.errors import LimitError
from rewrite.integrals.canonical import canonical_polynomials
from rewrite.integrals.rays import Ray
from rewrite.integrals.sectors.geometric import geometric_cones
from rewrite.integrals.sectors.integrand import Integrand
from rewrite.integrals.sectors.iterated import iterated_cones
from rewrite.integrals.symanzik import Polynomial
from rewrite.terms.arithmetic import multiply, total
from rewrite.terms.coefficients import constant_term
from rewrite.terms.context import current
from rewrite.terms.values import Value, as_scalar

MOST_VARIABLES = 14
MOST_SECTORS = 50_000


class Share(NamedTuple):
    """A sector with a prefactor of 1, and how many times it counts."""

    sector: Integrand
    weight: int


def decompose(integrand: Integrand, iterated: bool = False) -> dict[Hashable, Share]:
    """The distinct sectors, by a key that equal ones share. Their sum lacks the integrand's prefactor."""
    size = len(integrand.powers)
    if size > MOST_VARIABLES:
        raise LimitError(f"sector decomposition takes {MOST_VARIABLES} variables at most, and this has {size}")
    chart = _Chart(integrand)
    found: dict[Hashable, Share] = {}
    for number, rays in enumerate(chart.cones(iterated)):
        if number == MOST_SECTORS:
            raise LimitError(f"the integral has too many sectors: the limit is {MOST_SECTORS:,}")
        current().pulse(f"decomposing: {len(found):,} sectors")
        sector = chart.sector(rays)
        key = _canonical(sector)[0]
        known = found.get(key, Share(sector, 0))
        found[key] = Share(known.sector, known.weight + abs(int(fmpz_mat([*map(list, rays)]).det()) if rays else 1))
    return found


class _Chart:
    """An integrand in the variables of any cone."""

    def __init__(self, integrand: Integrand) -> None:
        self.integrand = integrand
        self.polynomials = [*(factor.polynomial for factor in integrand.factors), integrand.numerator]
        self.along = cache(self._along)

    def cones(self, iterated: bool) -> Iterator[list[Ray]]:
        supports = tuple(dict.fromkeys(tuple(sorted(each)) for each in self.polynomials[:-1] if len(each) > 1))
        bounded = self.integrand.bounded
        if iterated or not bounded:
            return iterated_cones(supports, bounded)
        return geometric_cones(supports, bounded, self._arranged)

    def _along(self, ray: Ray) -> tuple[Value, list[list[int]]]:
        """The power of a ray's variable, and its degree in each monomial once that power is taken out."""
        columns = [[sum(map(mul, ray, degrees)) for degrees in each] for each in self.polynomials]
        lowest = [min(column) for column in columns]
        exponents = [*self.integrand.powers, *(factor.exponent for factor in self.integrand.factors), 1]
        power = total([sum(ray) - 1, *map(multiply, (*ray, *lowest), exponents)])
        return power, [[degree - low for degree in column] for column, low in zip(columns, lowest, strict=True)]

    def sector(self, rays: Sequence[Ray]) -> Integrand:
        along = [self.along(ray) for ray in rays]
        *moved, numerator = (
            dict(zip(zip(*(columns[k] for _, columns in along), strict=True), each.values(), strict=True))
            if rays
            else each
            for k, each in enumerate(self.polynomials)
        )
        factors = tuple(old._replace(polynomial=new) for old, new in zip(self.integrand.factors, moved, strict=True))
        return Integrand(1, tuple(power for power, _ in along), factors, numerator, (True,) * len(rays))

    def _arranged(self, rays: list[Ray]) -> list[Ray]:
        """An order that equal cones share, so that they are cut alike. With singular rays first, more parts agree."""
        order = _canonical(self.sector(rays))[1]
        return sorted(
            (rays[place] for place in order), key=lambda ray: constant_term(as_scalar(self.along(ray)[0]) or 0)
        )


def _canonical(sector: Integrand) -> tuple[Hashable, tuple[int, ...]]:
    size = len(sector.powers)
    powers: Polynomial = {tuple(int(i == j) for j in range(size)): power for i, power in enumerate(sector.powers)}
    key, orders = canonical_polynomials((powers, *(f.polynomial for f in sector.factors), sector.numerator), size)
    return (key, tuple(factor[1:] for factor in sector.factors)), orders[0]
