"""One sector as it is being integrated, and the estimate of a whole sum."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rewrite.integrals.precision import VANISHING
from rewrite.numerics.lattice.program import Program
from rewrite.numerics.lattice.vectors import lattice_size

Array = NDArray[np.float64]
Complex = NDArray[np.complex128]

#: A lattice of level n has about 2^n points. Past the last level the shifts double instead.
FIRST_LEVEL, LAST_LEVEL = 8, 22
#: The error of rounding, relative to the size of a sector's coefficients.
_ROUNDING = 4e-15


class Estimate(NamedTuple):
    """The coefficients of a series, and the standard errors of their real and imaginary parts."""

    values: Complex
    errors: Complex

    def tolerances(self, digits: int) -> Array:
        """What `digits` allows each error to be. All are 0 if no coefficient can be told from 0."""
        sizes = np.abs(self.values)
        largest = np.maximum.accumulate(np.where(sizes > VANISHING * np.abs(self.errors), sizes, 0))
        tolerances: Array = np.where(largest > 0, largest, largest[-1]) * 10.0 ** -min(digits, 300)
        return tolerances

    def excess(self, digits: int) -> float:
        """The largest ratio of an error to its tolerance."""
        return float((np.abs(self.errors) / np.maximum(self.tolerances(digits), 1e-150)).max())


@dataclass
class Piece:
    """A sector's program, and the matrix that takes its series to the coefficients of the sum."""

    program: Program
    mixing: Complex
    deformed: bool
    #: How much the terms of a polynomial may cancel.
    conditioning: float
    #: The size of the deformation.
    size: float = 0.0
    level: int = FIRST_LEVEL
    #: The coefficients from each shift, by rows.
    samples: Complex = field(init=False)
    #: What the coefficients would be if nothing cancelled.
    sizes: Array = field(init=False)

    @property
    def rounding(self) -> Array:
        """The error of each coefficient that more points cannot lower."""
        return _ROUNDING * self.conditioning * self.sizes

    def rule(self, level: int) -> tuple[int, int]:
        """The points and the shifts at a level. In few dimensions errors are far from normal, and need more shifts."""
        if not self.program.inputs:
            return 1, 2
        shifts = 64 if self.program.inputs < 3 else 32 if self.program.inputs < 5 else 16
        return lattice_size(min(level, LAST_LEVEL)), shifts << max(0, level - LAST_LEVEL)

    def cost(self, level: int) -> float:
        """The work of an estimate at a level."""
        points, shifts = self.rule(level)
        return float(points * shifts * self.program.cost)

    def variances(self) -> Complex:
        """The statistical variances of the mean's real and imaginary parts."""
        found: Complex = self.samples.real.var(axis=0, ddof=1) + 1j * self.samples.imag.var(axis=0, ddof=1)
        return found / len(self.samples)
