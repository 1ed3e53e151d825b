"""A sector in floating point, and what its polynomials ask of the contour.

A polynomial that stays in the right half plane needs nothing. One that crosses 0 is passed on the side of its `i0`,
which is possible unless it is *pinched*: it vanishes together with its gradient along some face of the cube.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rewrite.errors import RewriteError
from rewrite.integrals.sectors.integrand import Degrees, Factor, Integrand, as_complex, linear_parts
from rewrite.integrals.sectors.pieces import Array
from rewrite.terms.walk import by_symbol

Terms = dict[Degrees, complex]

#: A clearance below this is a pinch.
PINCHED = 1e-7
_SAMPLES, _STARTS, _STEPS = 2048, 24, 40
_STEEP = 0.05


class SingularityError(RewriteError):
    """The integrand is singular inside its domain, and no contour avoids it."""


class Power(NamedTuple):
    """`terms^(whole + slope*eps)`. The side is 0 in the right half plane, and else the half plane that it keeps to."""

    terms: Terms
    whole: Fraction
    slope: Fraction
    side: int = 0


class Numerical(NamedTuple):
    """A sector, times `exp(I*pi*(turn[0] + turn[1]*eps))`. At most one of its factors has a side."""

    powers: tuple[tuple[Fraction, Fraction], ...]
    factors: tuple[Power, ...]
    #: The polynomial beside each power of `eps`.
    numerator: tuple[Terms, ...]
    turn: tuple[Fraction, Fraction]
    #: How near any factor comes to a pinch, relative to the size of its terms.
    nearest: float
    #: Whether a factor lies on its cut with no `i0` to pick the side.
    on_cut: bool

    @property
    def crossing(self) -> Power | None:
        """The factor that the contour is deformed for."""
        return next((factor for factor in self.factors if factor.side), None)

    @property
    def clearance(self) -> float:
        """How far the contour is from being pinched."""
        return self.nearest if self.crossing else 1.0

    def scale(self, place: int) -> float:
        """The value of a variable at which a term first rivals a constant term, or 1 if that is not small."""
        ratios = [
            abs(factor.terms[(0,) * len(degrees)] / number) ** (1 / degrees[place])
            for factor in self.factors
            for degrees, number in factor.terms.items()
            if degrees[place]
        ]
        return min((ratio for ratio in ratios if ratio < _STEEP), default=1.0)


def numerical(sector: Integrand) -> Numerical:
    """The sector's numbers, with the sign of each negative factor taken out."""
    factors, clearances, turn, on_cut = [], [1.0], (Fraction(0), Fraction(0)), False
    for factor in sector.factors:
        found, negative, clearance = _placed(factor)
        factors.append(found)
        clearances.append(clearance)
        is_real = not any(number.imag for number in found.terms.values())
        on_cut |= is_real and not factor.side and bool(negative or found.side) and not isinstance(factor.exponent, int)
        if negative:
            turn = (turn[0] + (factor.side or 1) * found.whole, turn[1] + (factor.side or 1) * found.slope)
    if sum(factor.side != 0 for factor in factors) > 1:
        raise SingularityError(
            "two polynomials are singular inside the domain, and the contour can be deformed for one only",
            "Separate them by partial fractions, or join them with a Feynman parameter.",
        )
    numerator: dict[int, Terms] = {}
    for degrees, value in sector.numerator.items():
        for order, part in (by_symbol(value, "eps") or {}).items():
            numerator.setdefault(order, {})[degrees] = as_complex(part)
    listed = tuple(numerator.get(order, {}) for order in range(max(numerator) + 1))
    return Numerical(tuple(map(linear_parts, sector.powers)), tuple(factors), listed, turn, min(clearances), on_cut)


def _placed(factor: Factor) -> tuple[Power, bool, float]:
    """The factor with its side, whether its sign was changed, and its clearance."""
    terms = {degrees: as_complex(value) for degrees, value in factor.polynomial.items()}
    whole, slope = linear_parts(factor.exponent)
    numbers = np.array(list(terms.values()))
    sign = 1 if terms[min(terms)].real > 0 else -1
    is_real, is_meromorphic = not numbers.imag.any(), whole.denominator == 1 and not slope
    may_flip = sign > 0 or is_real or is_meromorphic
    flipped = Power({degrees: sign * number for degrees, number in terms.items()}, whole, slope)
    if may_flip and terms[min(terms)].real and (sign * numbers.real >= 0).all():
        return flipped, sign < 0, 1.0
    survey = _Survey(terms)
    values, clearance = survey.explore()
    if may_flip and (sign * values.real).min() > PINCHED:
        return flipped, sign < 0, max(clearance, PINCHED)
    above, below = values.imag.max() > 1e-14, values.imag.min() < -1e-14
    is_split = factor.side and numbers.imag.max() > 0 > numbers.imag.min()
    side = factor.side if above == below or is_split else 1 if above else -1
    if not side and (whole <= -1 or not is_real):
        raise SingularityError(
            "the integrand has a singularity inside its domain, and no i0 says how a deformation is to avoid it",
            "If the denominator changes sign there, give it a side, as in 1/(x - 1/2 - i0).",
        )
    return Power(terms, whole, slope, side or 1), False, clearance


class _Survey:
    """A search of the closed cube for points where a polynomial and its deformation vanish together."""

    def __init__(self, terms: Terms) -> None:
        self.degrees = np.array(list(terms), dtype=float)
        self.numbers = np.array(list(terms.values()))

    def explore(self) -> tuple[NDArray[np.complex128], float]:
        """The polynomial over the sum of its terms' sizes at many points, and the least clearance that was found."""
        random = np.random.default_rng(0)
        shape = (_SAMPLES, self.degrees.shape[1])
        spread = np.log(np.abs(self.numbers).max() / np.abs(self.numbers).min()) + 3
        logs = np.where(
            random.random((_SAMPLES, 1)) < 0.5, np.log(random.random(shape)), -spread * random.random(shape)
        )
        faces = random.random(shape)
        logs = np.where(faces < 0.15, 0, np.where(faces > 0.85, -spread - 40, logs))
        values, residuals, _ = self._at(logs)
        best = logs[np.argsort(np.linalg.norm(residuals, axis=1))]
        ends, clearance = self._descend(np.vstack([best[:_STARTS], best[_STARTS : _SAMPLES // 4 : _STARTS]]))
        return np.concatenate([values, self._at(ends)[0]]), clearance

    def _at(self, logs: Array) -> tuple[NDArray[np.complex128], Array, NDArray[np.complex128]]:
        """The relative values, the residuals that all vanish at a pinch, and the relative terms."""
        monomials = np.exp(logs @ self.degrees.T)
        terms = monomials * self.numbers / (monomials @ np.abs(self.numbers))[:, None]
        values = terms.sum(axis=1)
        return values, np.column_stack([values.real, values.imag, -np.expm1(logs) * (terms.real @ self.degrees)]), terms

    def _descend(self, logs: Array) -> tuple[Array, float]:
        """Levenberg and Marquardt's steps from each start, in the logarithms of the variables."""
        damping, identity = np.full(len(logs), 1e-2), np.eye(logs.shape[1])
        _, residuals, terms = self._at(logs)
        sizes = np.linalg.norm(residuals, axis=1)
        for step in range(_STEPS):
            slopes = terms @ self.degrees
            curves = -np.expm1(logs)[:, :, None] * (self.degrees.T * terms.real[:, None, :] @ self.degrees)
            curves -= identity * (np.exp(logs) * slopes.real)[:, :, None]
            jacobian = np.concatenate([slopes.real[:, None], slopes.imag[:, None], curves], axis=1)
            jacobian -= residuals[:, :, None] * (np.abs(terms) @ self.degrees)[:, None, :]
            pull = -(residuals[:, None, :] @ jacobian)
            free = (logs[:, None, :] < 0) | (pull < 0)
            normal = (jacobian * free).transpose(0, 2, 1) @ (jacobian * free) + damping[:, None, None] * identity
            moves = np.linalg.solve(normal, (pull * free).transpose(0, 2, 1))[:, :, 0]
            tried = np.minimum(logs + np.clip(moves, -3, 3), 0)
            better = np.linalg.norm(self._at(tried)[1], axis=1) < sizes
            logs = np.where(better[:, None], tried, logs)
            damping = np.clip(np.where(better, damping / 5, damping * 5), 1e-14, 1e6)
            _, residuals, terms = self._at(logs)
            sizes = np.linalg.norm(residuals, axis=1)
            if sizes.min() < PINCHED or (step >= _STEPS // 4 and sizes.min() > 0.03):
                break
        return logs, float(sizes.min())
