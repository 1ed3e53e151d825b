"""The choice of the side on which the contours are closed: one on which the sums of residues converge."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, combinations_with_replacement
from math import inf, log
from random import Random
from typing import NamedTuple

from flint import fmpq

from rewrite.integrals.mellin.cones import Cone, Cones, Lattice, Piece, unshifted
from rewrite.integrals.mellin.geometry import dot
from rewrite.integrals.mellin.integrand import GAMMA_KIND, Integrand, Vector, at_zero, real_part
from rewrite.integrals.rays import Ray, opposite, primitive
from rewrite.integrals.work import spend
from rewrite.terms.arithmetic import multiply, subtract, total
from rewrite.terms.context import current
from rewrite.terms.powers import HALF
from rewrite.terms.values import Value
from rewrite.terms.walk import symbols

_ROUNDING = 1e-10
_TRIES = 60
#: The logarithm of a symbol that is taken to be small or large.
_FAR = 40.0
#: How finely a cone with so many rays is searched for a direction of growth.
_SAMPLES = {1: 1, 2: 120, 3: 24}


class Closing(NamedTuple):
    """The residues on one side. If their sums converge only with a factor x^(damping . z) for x < 1, that vector."""

    pieces: list[Piece]
    damping: Ray | None


def closings(cones: Cones, sizes: Mapping[Value, float]) -> Iterator[Closing]:
    """The ways to close the contours, those that need no damping first.

    `sizes` has the logarithm of the modulus of each base that is a number. The others are as small or large as needed.
    """
    integrand, random, size = cones.integrand, Random(0), len(cones.indices)
    excess = [sum(factor.times * factor.slopes[n] for factor in integrand.gammas) for n in range(size)]
    free = [base for base, _ in integrand.powers if base not in sizes]
    seen: set[tuple[Cone, ...]] = set()
    damped: dict[tuple[Cone, ...], Closing] = {}
    for turn in range(_TRIES):
        guesses = [random.uniform(-3, 3) if turn else -(1.3**place) for place in range(len(free))]
        logs = {**sizes, **{base: _FAR * guess for base, guess in zip(free, guesses, strict=True)}}
        pull = [sum(logs[base] * float(slopes[n]) for base, slopes in integrand.powers) for n in range(size)]
        noise = [random.gauss(0, 3 if turn else 1e-3) for _ in range(size)]
        direction = (10**15 * a + round(1e9 * (b + c)) for a, b, c in zip(excess, pull, noise, strict=True))
        chamber = cones.around(tuple(map(fmpq, direction)))
        if chamber in seen or (chamber in damped and not free):
            continue
        pieces = [piece for cone in chamber for piece in cones.pieces(cone)]
        faces = _slow_faces(integrand, pieces, pull)
        if faces is not None and not faces:
            seen.add(chamber)
            yield Closing(pieces, None)
        elif faces and (damping := _damping(integrand, pieces, faces)):
            damped[chamber] = Closing(pieces, damping)
        elif not free:
            seen.add(chamber)
    yield from sorted((each for key, each in damped.items() if key not in seen), key=lambda each: len(each.pieces))


def _slow_faces(integrand: Integrand, pieces: Sequence[Piece], pull: Sequence[float]) -> list[Sequence[Vector]] | None:
    """The faces along which the terms go like a power that is too high. None if they grow exponentially."""
    slow: list[Sequence[Vector]] = []
    growths: dict[Sequence[Vector], float] = {}
    for piece in pieces:
        rays = piece.lattice.rays
        for face in (face for size in range(len(rays)) for face in combinations(rays, size + 1)):
            if face not in growths:
                current().pulse("closing contours")
                spend(1e-3 * len(face))
                growths[face] = _growth(integrand, face, pull)
            if growths[face] > _ROUNDING:
                return None
            if growths[face] > -_ROUNDING and _degree(integrand, piece.lattice, face) + len(face) >= 0:
                slow.append(face)
    return slow


def _growth(integrand: Integrand, face: Sequence[Vector], pull: Sequence[float]) -> float:
    """The greatest exponential rate of the terms in a face, as in Horn's test."""
    steps = [(factor.times, [float(dot(factor.slopes, ray)) for ray in face]) for factor in integrand.gammas]
    factorials = [sum(times * own[place] for times, own in steps) for place in range(len(face))]
    if max(factorials) > _ROUNDING:
        return 1.0
    level = [place for place, factorial in enumerate(factorials) if factorial > -_ROUNDING]
    pulls = [sum(a * float(b) for a, b in zip(pull, ray, strict=True)) for ray in face]
    rates = [-1.0]
    for point in combinations_with_replacement(level, _SAMPLES.get(len(level), 8)):
        counts = [(place, point.count(place) / len(point)) for place in level]
        arguments = [(times, sum(own[place] * count for place, count in counts)) for times, own in steps]
        rates.append(sum(pulls[n] * count for n, count in counts) + sum(k * x * log(abs(x)) for k, x in arguments if x))
    return max(rates)


def _degree(integrand: Integrand, lattice: Lattice, face: Sequence[Vector]) -> float:
    """The power with which the terms go in a face at eps = 0. If it holds symbols, they are taken to make it low."""
    parts: list[Value] = []
    for factor in integrand.factors:
        if any(dot(factor.slopes, ray) for ray in face):
            own = subtract(lattice.form(factor.slopes, factor.rest)[1], HALF) if factor.kind == GAMMA_KIND else 1
            own = -factor.kind if factor.kind >= 0 else own
            parts.append(multiply(factor.times, own))
    degree = at_zero(unshifted(total(parts)), "eps")
    return -inf if symbols(degree) else float(real_part(degree))


def _damping(integrand: Integrand, pieces: Sequence[Piece], faces: Sequence[Sequence[Vector]]) -> Ray | None:
    """A form that rises on each slow face and falls on no ray."""
    rays = {ray for piece in pieces for ray in piece.lattice.rays}
    forms = {primitive(factor.slopes) for factor in integrand.gammas}
    forms |= {*map(opposite, forms)}
    sums = {tuple(a + b for a, b in zip(*pair, strict=True)) for pair in combinations(forms, 2)}
    for form in (*sorted(forms), *sorted(sums)):
        if all(dot(form, ray) >= 0 for ray in rays) and all(any(dot(form, ray) for ray in face) for face in faces):
            return form
    return None
