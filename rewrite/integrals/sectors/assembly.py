"""A sum of integrands as pieces to integrate: sectors are merged across the sum, and their prefactors expanded."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from math import factorial, pi

import numpy as np
from flint import acb, fmpq

from rewrite.calculus.expansion import expand
from rewrite.errors import LimitError
from rewrite.integrals.sectors.contour import PINCHED, Numerical
from rewrite.integrals.sectors.integrand import Integrand, as_complex, require_numbers
from rewrite.integrals.sectors.pieces import Complex, Piece
from rewrite.integrals.sectors.subtraction import has_pole, sector_program
from rewrite.integrals.sectors.thresholds import unpinched_sectors
from rewrite.terms.context import current
from rewrite.terms.values import Value

MOST_ORDERS = 40


@dataclass
class _Entry:
    sector: Numerical
    #: How many times the sector counts with each prefactor.
    weights: Counter[Value] = field(default_factory=Counter)

    @property
    def poles(self) -> int:
        return sum(map(has_pole, self.sector.powers))


def pieces_of(integrands: Sequence[Integrand], order: int, iterated: bool) -> tuple[int, list[Piece]]:
    """The lowest power of `eps` in the sum, and the pieces that make its coefficients through `eps^order`."""
    entries: dict[Hashable, _Entry] = {}
    depths: dict[Value, int] = {}
    for integrand in integrands:
        require_numbers(integrand.prefactor)
        for key, sector, prefactor, weight in unpinched_sectors(integrand, iterated):
            entry = entries.setdefault(key, _Entry(sector))
            entry.weights[prefactor] += weight
            depths[prefactor] = max(depths.get(prefactor, 0), entry.poles)
    if any(entry.sector.on_cut for entry in entries.values()):
        current().warn("a base may be negative and has no i0, so it is taken at + i0; for Feynman's side write F - i0")
    if order > MOST_ORDERS:
        raise _too_deep()
    series = {prefactor: expand(prefactor, order + depth + 1, {}) for prefactor, depth in depths.items()}
    starts = {key: min(series[each].start for each in entry.weights) - entry.poles for key, entry in entries.items()}
    lowest = min([order + 1, *starts.values()])
    if order - lowest >= MOST_ORDERS:
        raise _too_deep()
    pieces = []
    for number, (key, entry) in enumerate(entries.items()):
        if (length := order + 1 - starts[key]) > 0:
            current().pulse(f"subtracting poles: sector {number + 1:,} of {len(entries):,}")
            degrees = range(starts[key] + entry.poles, order + 1 + entry.poles)
            rows = [[count * as_complex(series[each][k]) for k in degrees] for each, count in entry.weights.items()]
            factor = np.convolve(np.sum(rows, axis=0), _phase(*entry.sector.turn, length))
            mixing = np.zeros((order + 1 - lowest, length), dtype=np.complex128)
            for column in range(length):
                mixing[column - length :, column] = factor[: length - column]
            if mixing.any():
                program, deformed = sector_program(entry.sector, length), entry.sector.crossing is not None
                pieces.append(Piece(program, mixing, deformed, 1 / max(entry.sector.nearest, PINCHED / 10)))
    return lowest, pieces


def _too_deep() -> LimitError:
    return LimitError(f"sector decomposition gives {MOST_ORDERS} orders of eps at most")


@cache
def _phase(whole: Fraction, slope: Fraction, length: int) -> Complex:
    """The series of `exp(I*pi*(whole + slope*eps))`, in which zeros are exact."""
    first = complex(acb(fmpq(whole.numerator, whole.denominator)).exp_pi_i())
    return np.array([first * (1j * pi * float(slope)) ** k / factorial(k) for k in range(length)])
