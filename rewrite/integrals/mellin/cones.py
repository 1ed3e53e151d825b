"""The residues at the poles where as many Gamma functions meet as there are variables.

Closing all contours towards a direction picks each set of Gamma functions whose slopes span a cone around it
(Passare, Tsikh and Zhdanov 1994; Ananthanarayan, Banik, Friot and Ghosh, arXiv:2012.15108). The poles of a set are a
lattice cone. All poles are first made simple by moving each Gamma function by its own multiple of `SHIFT`. The term
free of `SHIFT` is then the residue, whatever the order of the pole.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from math import comb
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from rewrite.integrals.mellin.errors import ContourError
from rewrite.integrals.mellin.geometry import MOST_SUBSETS, dot
from rewrite.integrals.mellin.integrand import (
    GAMMA_KIND,
    LINEAR_KIND,
    Factor,
    Integrand,
    Vector,
    at_zero,
    formula,
    gamma,
    linear_form,
    split_form,
)
from rewrite.integrals.mellin.poles import SHIFT, laurent_coefficient
from rewrite.integrals.rays import Ray, axis
from rewrite.integrals.work import spend
from rewrite.terms.arithmetic import add, multiply, negative, product, scaled, subtract, total
from rewrite.terms.context import current
from rewrite.terms.powers import base_of, power
from rewrite.terms.values import Term, Value, scalar, symbol
from rewrite.terms.walk import map_factors, symbols

Cone = tuple[int, ...]

#: The most cuts of one cone, in one variable and in more.
_MOST_CUTS, _MOST_CUTS_IN_SEVERAL = 3_000, 400


class Lattice(NamedTuple):
    """The points `origin + n1*rays[0] + n2*rays[1] + ...`, for n1, n2, ... from 0."""

    origin: tuple[Value, ...]
    rays: tuple[Vector, ...]

    def form(self, slopes: Vector, rest: Value) -> tuple[Vector, Value]:
        """A linear form in z, as one in the indices."""
        return tuple(dot(slopes, ray) for ray in self.rays), total([rest, *map(scaled, self.origin, slopes)])

    def moved(self, place: int, steps: int = 1) -> Lattice:
        origin = (add(start, scalar(steps * step)) for start, step in zip(self.origin, self.rays[place], strict=True))
        return self._replace(origin=tuple(origin))

    def with_ray(self, place: int, ray: Sequence[fmpq] | None) -> Lattice:
        return self._replace(rays=(*self.rays[:place], *([tuple(ray)] if ray else []), *self.rays[place + 1 :]))

    def halves(self, first: int, second: int) -> tuple[Lattice, Lattice]:
        """The points whose first index is at least the second, and the others."""
        diagonal = [a + b for a, b in zip(self.rays[first], self.rays[second], strict=True)]
        return self.with_ray(second, diagonal), self.moved(second).with_ray(first, diagonal)


class Piece(NamedTuple):
    """A part of the poles of a cone."""

    cone: Cone
    lattice: Lattice
    #: The combinations of several indices that the Gamma functions hold.
    forms: frozenset[Ray]


def _mixed_signs(slopes: Vector) -> tuple[int, int] | None:
    """The places of a positive and of a negative slope, if there are both."""
    if not slopes or not min(slopes) < 0 < max(slopes):
        return None
    return slopes.index(max(slopes)), slopes.index(min(slopes))


class Cones:
    """The cones of one integrand. `indices` names the indices of the sums."""

    def __init__(self, integrand: Integrand, indices: Sequence[str]) -> None:
        self.integrand, self.indices = integrand, indices
        self._pieces: dict[Cone, list[Piece]] = {}
        #: The small parameters, and the power of each whose coefficient is wanted.
        self._degrees = {SHIFT: 0}
        factors = [each for factor in integrand.factors for each in self._as_gammas(factor)]
        self._factors = [factor for factor in factors if not factor.has_poles]
        self._first = len(self._factors)
        for count, factor in enumerate(each for each in factors if each.has_poles for _ in range(each.times)):
            self._factors.append(factor._replace(rest=add(factor.rest, multiply(7**count, symbol(SHIFT))), times=1))

    def _as_gammas(self, factor: Factor) -> Iterator[Factor]:
        """PolyGamma(k - 1; x) is the coefficient of h^k in the exponential of the k-th difference of log(Gamma(x))."""
        if factor.kind < 0:
            yield factor
            return
        order = factor.kind + 1
        for _ in range(factor.times):
            self._degrees[name := f"{SHIFT}{len(self._degrees)}"] = order
            for step in range(order + 1):
                rest, times = add(factor.rest, multiply(step, symbol(name))), (-1) ** (order - step) * comb(order, step)
                yield factor._replace(kind=GAMMA_KIND, rest=rest, times=times)

    @cached_property
    def _inverses(self) -> dict[Cone, fmpq_mat]:
        places, size = range(self._first, len(self._factors)), len(self.integrand.names)
        if comb(len(places), size) > MOST_SUBSETS:
            raise ContourError("the integral has too many variables and Gamma functions")
        matrices = {cone: fmpq_mat([[*self._factors[n].slopes] for n in cone]) for cone in combinations(places, size)}
        return {cone: matrix.inv() for cone, matrix in matrices.items() if matrix.det()}

    def around(self, direction: Vector) -> tuple[Cone, ...]:
        """The cones that hold a generic direction."""
        row = fmpq_mat([[*direction]])
        return tuple(cone for cone, inverse in self._inverses.items() if min((row * inverse).entries()) > 0)

    def pieces(self, cone: Cone) -> list[Piece]:
        """The poles of a cone."""
        if cone not in self._pieces:
            inverse = self._inverses[cone]
            rests = [negative(self._factors[place].rest) for place in cone]
            origin = tuple(total(map(scaled, rests, row)) for row in inverse.tolist())
            whole = Lattice(origin, tuple(map(tuple, (-inverse).transpose().tolist())))
            parts = (part for part in self._uniform(whole) if not self._vanishes(part))
            self._pieces[cone] = [Piece(cone, part, self._forms(part)) for part in parts]
        return self._pieces[cone]

    def _vanishes(self, lattice: Lattice) -> bool:
        """Whether a Gamma function in the denominator is at a pole."""
        starts = (lattice.form(f.slopes, f.rest)[1] for f in self._factors[: self._first] if f.kind == GAMMA_KIND)
        return any(isinstance(start, int) and start <= 0 for start in starts)

    def _forms(self, lattice: Lattice) -> frozenset[Ray]:
        forms = (axis([dot(factor.slopes, ray) for ray in lattice.rays]) for factor in self.integrand.gammas)
        return frozenset(form for form in forms if sum(map(bool, form)) > 1)

    def _uniform(self, whole: Lattice) -> Iterator[Lattice]:
        """Parts of a lattice, on which each argument runs one way, and is at a pole everywhere or nowhere."""
        waiting = [whole]
        for _ in range(_MOST_CUTS if len(whole.rays) == 1 else _MOST_CUTS_IN_SEVERAL):
            if not waiting:
                return
            current().pulse("taking residues")
            spend(1e-4 * len(self._factors))
            lattice = waiting.pop()
            parts = next(filter(None, (_parts(lattice, factor) for factor in self._factors)), None)
            if parts:
                waiting += parts
            else:
                yield lattice._replace(rays=tuple(sorted(lattice.rays, reverse=True)))
        raise ContourError("the poles fall into too many rows", "Use N or evaluate.")

    def summand(self, piece: Piece, powers: Sequence[tuple[Value, Vector]] = ()) -> Value:
        """The residue at a point of a piece, in the first indices, of the integrand times further powers."""
        cone, lattice, _ = piece
        spend(0.01 * len(self._factors))
        names = self.indices[: len(lattice.rays)]
        parts = [self.integrand.constant, scalar(abs(self._inverses[cone].det()))]
        for base, slopes in (*self.integrand.powers, *powers):
            steps, start = lattice.form(slopes, 0)
            parts.append(power(base, linear_form(steps, names, start)))
        for place, factor in enumerate(self._factors):
            steps, start = lattice.form(factor.slopes, factor.rest)
            argument = linear_form(steps, names, start)
            if place in cone:
                parts.append(formula("gamma_residue", negative(argument)))
            elif factor.kind == LINEAR_KIND:
                parts.append(power(argument, factor.times))
            elif isinstance(unshifted(start), int) and any(steps) and max(steps) <= 0:
                parts.append(power(formula("gamma_falling", start, subtract(start, argument)), factor.times))
            else:
                parts.append(power(gamma(argument), factor.times))
        found = map_factors(product(parts), lambda inner, exponent: _sign(inner, exponent, names))
        for name, degree in self._degrees.items():
            found = laurent_coefficient(found, name, degree)
        return found


def _sign(inner: Term, exponent: Value, names: Sequence[str]) -> Value | None:
    """A power of -1 without even multiples of the indices."""
    if base_of(inner) != -1 or (form := split_form(exponent, names)) is None:
        return None
    return power(-1, linear_form([step - 2 * (step / 2).floor() for step in form[0]], names, form[1]))


def unshifted(value: Value) -> Value:
    """A value with all small parameters set to 0."""
    return at_zero(value, *(name for name in symbols(value) if name.startswith(SHIFT)))


def _parts(lattice: Lattice, factor: Factor) -> Sequence[Lattice] | None:
    """The next cut that a Gamma function asks for: into residue classes, along a diagonal, or at a face."""
    if factor.kind != GAMMA_KIND:
        return None
    steps, start = lattice.form(factor.slopes, factor.rest)
    for place, step in enumerate(steps):
        if (period := int(step.q)) > 1:
            longer = [period * entry for entry in lattice.rays[place]]
            return [lattice.moved(place, first).with_ray(place, longer) for first in range(period)]
    if places := _mixed_signs(steps):
        return lattice.halves(*places)
    first = unshifted(start)
    if not isinstance(first, int) or not any(steps) or (first > 0) == (max(steps) > 0):
        return None
    place = next(place for place, step in enumerate(steps) if step)
    return [lattice.moved(place), lattice.with_ray(place, None)]
