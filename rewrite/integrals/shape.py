"""The few numbers that make an integral hard or easy, read from its graph polynomials in a millisecond."""

from __future__ import annotations

from typing import NamedTuple

from rewrite.integrals.integral import Integral
from rewrite.integrals.symanzik import sector_polynomials
from rewrite.terms.arithmetic import multiply, negative, subtract
from rewrite.terms.signs import is_positive

#: Sizes count up to here, so that no power of them overflows.
_HUGE = 40


class Shape(NamedTuple):
    """What the cost of a method is guessed from."""

    loops: int
    legs: int
    lines: int
    #: The number of lines with a mass.
    massive: int
    #: The numbers of distinct masses, and of distinct squared momenta in F, other than 0.
    masses: int
    invariants: int
    dots: int
    rank: int
    #: Whether F has terms of both signs, as it has above a threshold.
    physical: bool
    #: How many orders in eps are wanted beyond the finite part.
    depth: int

    @property
    def scales(self) -> int:
        """The number of distinct masses and invariants."""
        return max(1, self.masses + self.invariants)

    @property
    def folds(self) -> int:
        """About how many Mellin-Barnes integrations are needed."""
        return max(0, self.massive + self.invariants - 1) + max(0, self.lines - self.loops - 2) * (self.loops > 1)

    def __str__(self) -> str:
        signs = ", F of both signs" if self.physical else ""
        return f"lines: {self.lines}, massive: {self.massive}, scales: {self.scales}, folds: about {self.folds}{signs}"


def shape_of(integral: Integral, highest: int = 0) -> Shape:
    """The shape of an integral that is not scaleless, and is wanted through eps^highest."""
    family, sector = integral.family, integral.sector
    u, f = sector_polynomials(family, sector)
    masses = [family.propagators[place].mass for place in sector]
    momenta = dict(f)
    for degrees, weight in u.items():
        for place, mass in enumerate(masses):
            key = tuple(degree + (n == place) for n, degree in enumerate(degrees))
            momenta[key] = subtract(momenta.get(key, 0), multiply(weight, mass))
    values = set(f.values())
    return Shape(
        loops=len(family.kinematics.loops),
        legs=len(family.kinematics.legs),
        lines=min(_HUGE, len(sector)),
        massive=min(_HUGE, len(masses) - masses.count(0)),
        masses=len(set(masses) - {0}),
        invariants=min(_HUGE, len(set(momenta.values()) - {0})),
        dots=min(_HUGE, sum(power - 1 for power in integral.powers if isinstance(power, int) and power > 0)),
        rank=min(_HUGE, integral.rank),
        physical=any(map(is_positive, values)) and any(is_positive(negative(value)) for value in values),
        depth=max(0, highest),
    )
