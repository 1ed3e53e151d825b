"""An integrand along its contours, as a product of functions of one variable each.

The variables are changed so that as many of these functions as possible lie along the axes. On a regular grid each
function is then a table of series in eps, and a point costs a few multiplications.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice
from math import ceil, factorial, log, pi
from typing import NamedTuple

from flint import acb, acb_series, arb, ctx, fmpq, fmpq_mat

from rewrite.functions.elementary import LOG
from rewrite.integrals.mellin.contours import Straight, walls
from rewrite.integrals.mellin.existence import decay_rates
from rewrite.integrals.mellin.geometry import deepest_point, dot, subsets
from rewrite.integrals.mellin.integrand import GAMMA_KIND, LINEAR_KIND, Vector, split_form
from rewrite.integrals.rays import Ray, axis
from rewrite.integrals.work import spend
from rewrite.terms.calls import call
from rewrite.terms.context import current
from rewrite.terms.values import Value

Number = Callable[[Value], acb]

#: Moves the contours off the zeros of the integrand, where its logarithm is infinite.
_NUDGE = fmpq(1, 257)
_STRETCH = 16


class Part(NamedTuple):
    """A factor of the integrand, with the argument `centre + I*step*t + drift*eps`."""

    kind: int
    centre: acb
    step: fmpq
    drift: fmpq
    times: int


class Strand(NamedTuple):
    """All that depends on t = ray . y, with `z = contour + I*y`: some factors, and exp(I*frequency*t)."""

    ray: Ray
    parts: Sequence[Part]
    frequency: acb

    def at(self, t: arb, length: int) -> acb_series:
        """So many orders in eps."""
        logarithm = [acb(0, t) * self.frequency, *[acb(0)] * (length - 1)]
        others = []
        for part in self.parts:
            x = part.centre + acb(0, t * part.step)
            if part.kind == LINEAR_KIND:
                others.append(acb_series([x, part.drift], length) ** part.times)
                continue
            derivative, size = part.kind + 1, length if part.drift else 1
            taylor = acb_series([x, 1], derivative + size).lgamma().coeffs() if derivative + size > 1 else [x.lgamma()]
            own = [
                taylor[derivative + k] * (part.drift**k * factorial(derivative + k) / factorial(k)) for k in range(size)
            ]
            if part.kind == GAMMA_KIND:
                logarithm[:size] = [a + part.times * b for a, b in zip(logarithm, own, strict=False)]
            else:
                others.append(acb_series(own, length) ** part.times)
        found = acb_series(logarithm, length).exp()
        for other in others:
            found *= other
        return found

    def table(self, step: float, reach: int, length: int) -> list[acb_series]:
        """The values at t = -reach*step, ..., reach*step."""
        upper = self._half(step, reach, length)
        if self.is_real:
            return [*(acb_series([c.conjugate() for c in each.coeffs()], length) for each in upper[:0:-1]), *upper]
        return [*self._half(-step, reach, length)[:0:-1], *upper]

    def _half(self, step: float, reach: int, length: int) -> list[acb_series]:
        """In one dimension the strand is the whole integrand, so its tail needs fewer bits."""
        found, bits, peak = [], ctx.prec, arb(0)
        for place in range(reach + 1):
            current().pulse("tabulating Gamma functions")
            spend(len(self.parts) * (2 + length) * 1e-5 * (1 + (bits / 300) ** 2))
            t = arb(step) * place
            with ctx.workprec(bits):
                found.append(self.at(t, length))
            if len(self.ray) == 1 and place % _STRETCH == 0:
                size = max(abs(each).upper() for each in padded(found[-1], length))
                peak = max(peak, size)
                lost = int(float((peak / size).log_base(2))) if size > 0 else 0
                bits = min(ctx.prec, max(64, ctx.prec - lost + _STRETCH))
        return found

    @property
    def is_real(self) -> bool:
        """Whether the values at t and -t are conjugate."""
        return self.frequency.imag.is_zero() and all(part.centre.imag.is_zero() for part in self.parts)


class Grid(NamedTuple):
    """The distance of the points, and how many lie on each side of 0 for each strand."""

    step: float
    reaches: Sequence[int]


class Problem(NamedTuple):
    """`scale` times the integral over y of the strands, of which the first lie along the axes, in order."""

    strands: Sequence[Strand]
    scale: acb
    #: How far each contour can move before it meets a pole.
    clearance: float
    #: The corners of the region in which the integrand has fallen by no more than a factor e.
    corners: Sequence[Sequence[float]]

    @property
    def size(self) -> int:
        return len(self.strands[0].ray)

    def extent(self, ray: Ray) -> float:
        """The greatest value of `ray . y` in that region."""
        return max(abs(sum(a * b for a, b in zip(ray, corner, strict=True))) for corner in self.corners)

    def grid(self, folds: float) -> Grid:
        """A grid whose error is about exp(-folds) of the integrand, if that is tame. This is no bound."""
        swing = max(abs(float(strand.frequency.real)) for strand in self.strands)
        step = 2 * pi / (folds / self.clearance + swing)
        growth = sum(max(0.0, part.times * float(part.centre.real)) for each in self.strands for part in each.parts)
        length = folds + min(growth, 4 * folds) * log(folds) / (4 * self.size)
        return Grid(step, [ceil(length * self.extent(strand.ray) / step) for strand in self.strands])


def problem(straight: Straight, number: Number) -> Problem:
    """The integral without its constant, with its contours as far from the poles as they can be."""
    integrand, size = straight.integrand, len(straight.contour)
    logarithms = {base: number(call(LOG, [base])) for base, _ in integrand.powers}
    rates = decay_rates(integrand, lambda base: float(logarithms[base].imag))
    basis = _basis([factor.slopes for factor in integrand.factors], size)
    inverse = basis.inv()

    def changed(slopes: Vector) -> Vector:
        return tuple((fmpq_mat([[*slopes]]) * inverse).entries())

    bounds = [(changed(slopes), rest, max(map(abs, changed(slopes)))) for slopes, rest, _ in walls(straight)]
    shift, depth = deepest_point(bounds, fmpq(1))
    shift = tuple(each + depth * _NUDGE ** (n + 1) for n, each in enumerate(shift))
    contour = [real + dot(row, shift) for real, row in zip(straight.contour, inverse.tolist(), strict=True)]
    parts: dict[Ray, list[Part]] = {tuple(int(m == n) for m in range(size)): [] for n in range(size)}
    for factor in integrand.factors:
        slopes, form = changed(factor.slopes), split_form(factor.rest, ["eps"])
        assert form is not None
        ray, centre = axis(slopes), number(form[1]) + dot(factor.slopes, contour)
        step = dot(slopes, ray) / dot(ray, ray)
        parts.setdefault(ray, []).append(Part(factor.kind, centre, step, form[0][0], factor.times))
    powers = [(logarithms[base], slopes) for base, slopes in integrand.powers]
    frequencies = [sum((each * changed(slopes)[n] for each, slopes in powers), acb(0)) for n in range(size)]
    frequencies += [acb(0)] * (len(parts) - size)
    scale = sum((each * dot(slopes, contour) for each, slopes in powers), acb(0)).exp()
    return Problem(
        [Strand(*pair, frequency) for pair, frequency in zip(parts.items(), frequencies, strict=True)],
        scale * abs(inverse.det()) / (2 * arb.pi()) ** size,
        float(depth) * 0.99,
        [[float(dot(row, ray)) / rate for row in basis.tolist()] for ray, rate in rates.items()],
    )


def _basis(slopes: Sequence[Vector], size: int) -> fmpq_mat:
    """Directions of the factors, as rows, in which the other directions have the smallest whole entries."""
    rays = sorted({*map(axis, slopes)})
    every = fmpq_mat([*map(list, rays)])
    bases = (basis for chosen in subsets(rays, size) if (basis := fmpq_mat([*map(list, chosen)])).det())

    def cost(basis: fmpq_mat) -> tuple[int, int]:
        entries = [abs(entry) for row in (every * basis.inv()).tolist() for entry in axis(row)]
        return max(entries), sum(entries)

    return min(islice(bases, 500), key=cost)


def padded(series: acb_series, length: int) -> list[acb]:
    """The first coefficients, zeros included."""
    return [*series.coeffs(), *[acb(0)] * length][:length]
