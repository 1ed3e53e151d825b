"""A sector's program on one lattice, and the size of the deformation that suits it."""

from __future__ import annotations

from typing import Any

import numpy as np

from rewrite.integrals.sectors.contour import SingularityError
from rewrite.integrals.sectors.pieces import FIRST_LEVEL, Array, Complex
from rewrite.numerics.lattice.program import Program
from rewrite.numerics.lattice.vectors import generating_vector, lattice_size

_SIZES = [0.05 * 1.3**k for k in range(19)]
_SMALLEST_SIZE = 1e-6


def sampled(*task: Any) -> Array:
    """`lattice_means`, whose kernel is loaded only now, and on the worker that runs it."""
    from rewrite.numerics.lattice.kernel import lattice_means

    return lattice_means(*task)


def checked(means: Array) -> Complex | None:
    """The complex series from each shift, unless a sign was wrong at some point or a value was not finite."""
    if means[:, -1].any() or not np.isfinite(means).all():
        return None
    real, imag, _ = np.split(means[:, :-1], 3, axis=1)
    return real + 1j * imag


def shrunk(size: float) -> float:
    """The next size to try, after one that gave a wrong sign."""
    if size < _SMALLEST_SIZE:
        raise SingularityError(
            "the integrand is singular inside its domain, or too large for double precision, "
            "and no deformation of the contour avoids that",
            "Check the signs of imaginary parts, and move the point away from any threshold.",
        )
    return size / 1.3


def best_size(program: Program, mixing: Complex, shifts: Array) -> float:
    """The size of deformation with the least variance, among those that are reached with no wrong sign on the way."""
    points = lattice_size(FIRST_LEVEL)
    vector = generating_vector(points, program.inputs)
    variances: dict[float, float] = {}
    for size in _SIZES:
        if (series := checked(sampled(program, size, points, vector, shifts))) is None:
            break
        variances[size] = float((series @ mixing.T).var(axis=0).sum())
    return min(variances, key=variances.__getitem__, default=_SIZES[0] / 2)
