"""Straight contours at eps = 0, and the residues that are crossed on the way there.

The start is a point where every Gamma function of the numerator has a positive real part, so that straight contours
part the poles (Tausk, hep-ph/9909506; Czakon, hep-ph/0511200). If no eps gives one, the arguments are moved as well,
by multiples of `SHIFT`. Then eps and `SHIFT` go to 0 along a line, and each pole that crosses a contour leaves its
residue, which goes on from there.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

from flint import fmpq

from rewrite.integrals.mellin.errors import ContourError, brief
from rewrite.integrals.mellin.existence import check_separable
from rewrite.integrals.mellin.geometry import deepest_point, dot
from rewrite.integrals.mellin.integrand import (
    LINEAR_KIND,
    Factor,
    Integrand,
    Vector,
    integrands,
    real_part,
    split_form,
)
from rewrite.integrals.mellin.lemmas import one_lemma
from rewrite.integrals.mellin.poles import SHIFT, laurent_coefficient
from rewrite.integrals.work import spend
from rewrite.terms.arithmetic import add, scaled, subtract, total
from rewrite.terms.context import current
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Value, symbol

#: The real parts of the variables, of eps and of `SHIFT`.
Place = Mapping[str, fmpq]
Wall = tuple[Vector, fmpq, fmpq]

MOST_RESIDUES = 3_000
_PARAMETERS = ("eps", SHIFT)
_DISTANCE = "~distance"
_MARGIN = fmpq(1, 8)
#: Contours closer than this to a pole are moved across it, if there is more room on the other side.
_NARROW = fmpq(1, 24)
_GRAIN = 2**31 - 1


class Straight(NamedTuple):
    """An integral along straight contours with these real parts, and eps near 0."""

    integrand: Integrand
    contour: Vector


def _real_form(factor: Factor) -> tuple[Vector, fmpq]:
    """The slopes in eps and `SHIFT`, and the real part of the rest."""
    if (form := split_form(factor.rest, _PARAMETERS)) is None:
        raise ContourError(f"the argument {brief(factor.argument)} must be linear in eps, with a rational slope")
    return form[0], real_part(form[1])


def real_argument(factor: Factor, names: Sequence[str], place: Place) -> fmpq:
    """The real part of a factor's argument."""
    slopes, rest = _real_form(factor)
    return dot([*factor.slopes, *slopes], [place.get(name, 0) for name in (*names, *_PARAMETERS)]) + rest


def walls(straight: Straight) -> list[Wall]:
    """The poles next to the contours, as forms in the shift of the contours that are positive at 0."""
    integrand, found = straight.integrand, []
    place = dict(zip(integrand.names, straight.contour, strict=True))
    for factor in (factor for factor in integrand.factors if factor.has_poles):
        real, weight = real_argument(factor, integrand.names, place), max(map(abs, factor.slopes))
        linear, falling = factor.kind == LINEAR_KIND, tuple(-slope for slope in factor.slopes)
        if real > 0 or not linear:
            found.append((factor.slopes, real if real > 0 else real - real.floor(), weight))
        if real <= 0:
            found.append((falling, (0 if linear else real.floor() + 1) - real, weight))
    return found


class Resolution:
    """One continuation. Its contours are generic points, drawn from a fixed seed."""

    def __init__(self) -> None:
        self._random = Random(0)
        self._residues = 0

    def of(self, integrand: Integrand) -> list[Straight]:
        """Integrals that add up to the given one, and can be expanded in eps under the integral sign."""
        if not integrand.names:
            return [Straight(integrand, ())]
        check_separable(integrand)
        moved, start = self._start(integrand)
        end = {name: start[name] for name in integrand.names}
        values: dict[tuple[str, ...], list[Value]] = {}
        for each in self._continued(moved, start, end):
            values.setdefault(each.names, []).append(laurent_coefficient(each.value, SHIFT, 0))
        found = [
            Straight(each, tuple(end[name] for name in names))
            for names, parts in values.items()
            for each in integrands(total(parts), names)
        ]
        current().note(f"eps goes from {float(start['eps']):.3g} to 0, and {self._residues} poles cross the contours")
        return found

    def _noise(self, size: fmpq) -> fmpq:
        return size * fmpq(self._random.randrange(-_GRAIN, _GRAIN), _GRAIN)

    def _start(self, integrand: Integrand) -> tuple[Integrand, dict[str, fmpq]]:
        """The integrand with its shifts, and a place where straight contours part the poles."""
        poles = [(factor, *_real_form(factor)) for factor in integrand.factors if factor.has_poles]
        size = len(integrand.names)
        own = [((*factor.slopes, slopes[0]), rest, fmpq(1)) for factor, slopes, rest in poles]
        tried = []
        for bound in (0, fmpq(1, 4), fmpq(1, 2), 1, 2, 4):
            limits = [((*[fmpq(0)] * size, fmpq(sign)), fmpq(bound), fmpq(0)) for sign in (1, -1)]
            tried.append(deepest_point([*own, *limits], _MARGIN))
            if tried[-1][1] > 0:
                break
        point, depth = tried[-1] if tried[-1][1] > 0 else tried[0]
        steepest = max((sum(map(abs, slopes)) for slopes, *_ in own), default=fmpq(1))
        blur = (depth if depth > 0 else _MARGIN) / (2 * steepest)
        place = {name: real + self._noise(blur) for name, real in zip(integrand.names, point, strict=False)}
        place |= {"eps": point[-1], SHIFT: fmpq(1)}
        factors = []
        for factor in integrand.factors:
            real = real_argument(factor, integrand.names, place) if factor.has_poles else fmpq(1)
            shift = scaled(symbol(SHIFT), (1 - 8 * real).ceil() * _MARGIN) if real <= 0 else 0
            factors.append(factor._replace(argument=add(factor.argument, shift), rest=add(factor.rest, shift)))
        return integrand._replace(factors=tuple(factors)), place

    def _continued(self, integrand: Integrand, start: Place, end: Place) -> Iterator[Integrand]:
        """The integrand, and the residues that must be added to it when it is moved from one place to another."""
        yield integrand
        names = integrand.names
        for time, factor, pole, falls in _crossings(integrand, start, end):
            self._residues += 1
            current().pulse("crossing poles")
            spend(1e-3 * len(integrand.factors))
            if self._residues > MOST_RESIDUES:
                raise _too_many()
            _, place = max((abs(slope) == 1, n) for n, slope in enumerate(factor.slopes) if slope)
            variable, slope = symbol(names[place]), factor.slopes[place]
            solved = add(variable, scaled(subtract(add(pole, symbol(_DISTANCE)), factor.argument), 1 / slope))
            residue = laurent_coefficient(substitute(integrand.value, {variable: solved}), _DISTANCE, -1)
            there = {name: real + time * (end.get(name, 0) - real) for name, real in start.items()}
            for each in integrands(
                scaled(residue, (1 if falls else -1) / abs(slope)), names[:place] + names[place + 1 :]
            ):
                yield from self._continued(each, there, end)

    def simplified(self, straight: Straight) -> Iterator[Straight]:
        """The integral after Barnes' lemmas, where its contours are theirs."""
        integrand = straight.integrand
        place = dict(zip(integrand.names, straight.contour, strict=True))
        found = one_lemma(integrand, lambda f: not f.has_poles or real_argument(f, integrand.names, place) > 0)
        if found is None:
            yield straight
            return
        value, gone, direction = found
        steps = straight.contour[gone] / direction[gone]
        contour = [real - steps * step for real, step in zip(straight.contour, direction, strict=True)]
        del contour[gone]
        for each in integrands(value, integrand.names[:gone] + integrand.names[gone + 1 :]):
            yield from self.simplified(Straight(each, tuple(contour)))

    def widened(self, straight: Straight) -> Iterator[Straight]:
        """The integral with its contours out of a narrow gap between poles, and the residues that this costs."""
        integrand = straight.integrand
        if not integrand.names or (room := _room(straight)) >= _NARROW:
            yield straight
            return
        others = (tuple(real + self._noise(fmpq(1, 2)) for real in straight.contour) for _ in range(12))
        best = max((Straight(integrand, contour) for contour in others), key=_room)
        start, end = (dict(zip(integrand.names, each.contour, strict=True)) for each in (straight, best))
        if _room(best) < 2 * room:
            yield straight
            return
        yield best
        for each in [*self._continued(integrand, start, end)][1:]:
            yield from self.widened(Straight(each, tuple(end[name] for name in each.names)))


def _too_many() -> ContourError:
    return ContourError(f"more than {MOST_RESIDUES:,} poles cross the contours", "Try residues, or sectors.")


def _room(straight: Straight) -> fmpq:
    found = walls(straight)
    return deepest_point(found, fmpq(1))[1] if found else fmpq(1)


def _crossings(integrand: Integrand, start: Place, end: Place) -> list[tuple[fmpq, Factor, int, bool]]:
    """When on the way a pole is on the contours: one function that has it, where, and whether its argument falls."""
    found: dict[Value, tuple[fmpq, Factor, int, bool]] = {}
    for factor in (factor for factor in integrand.factors if factor.has_poles):
        first, last = (real_argument(factor, integrand.names, place) for place in (start, end))
        low, high = sorted((first, last))
        if low < -MOST_RESIDUES:
            raise _too_many()
        for pole in range(int(low.ceil()), min(int(high.floor()), 0) + 1):
            if factor.kind != LINEAR_KIND or pole == 0:
                plane = scaled(subtract(factor.argument, pole), 1 / next(filter(None, factor.slopes)))
                found.setdefault(plane, ((pole - first) / (last - first), factor, pole, last < first))
    return [*found.values()]
