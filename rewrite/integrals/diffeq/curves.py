"""Lines through the kinematics of an integral, along which it has one variable x.

On each, F = F0 + x*F1, and no coefficient of F1 is negative. So Feynman's i0 is x - i0, and the integral is analytic
below the real axis. All other symbols on a curve are positive ratios of scales.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from math import prod
from typing import NamedTuple

from flint import fmpq

from rewrite.integrals.diffeq.places import sign
from rewrite.integrals.family import Family
from rewrite.integrals.integral import Integral
from rewrite.integrals.kinematics import Kinematics, Propagator
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.rows import Row, Span, row_of, row_plus, row_times, unit_row
from rewrite.integrals.symanzik import sector_polynomials
from rewrite.terms.arithmetic import negative, scaled
from rewrite.terms.coefficients import Coefficient, Monomial, RationalFunction, from_monomial, reciprocal, variable
from rewrite.terms.powers import divide
from rewrite.terms.signs import is_positive
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_rational, as_scalar, scalar, symbol

X = "x"


class Curve(NamedTuple):
    """The integral that was asked for is this one at x = `end`, with all its scales multiplied by `scale`."""

    integral: Integral
    end: Value
    scale: Value
    #: The ratio of scales that each other symbol stands for.
    parameters: dict[Value, Value]
    #: What x is, for messages.
    meaning: str


class _Scale(NamedTuple):
    """One summand of the kinematics: a size, times a row of numbers."""

    size: Value
    row: Row


def kinematics_of(family: Family) -> Row:
    """The products of legs, row by row, and then each propagator's squared mass or constant."""
    masses = (line.constant if line.momentum is None else line.mass for line in family.propagators)
    entries = [*(entry for row in family.kinematics.gram for entry in row), *masses]
    if stray := [entry for entry in entries if as_scalar(entry) is None]:
        raise NotApplicableError(
            f"its masses and invariants must be real and rational, and {show(stray[0], 60)} is not"
        )
    return tuple(as_scalar(entry) or 0 for entry in entries)


def moved(integral: Integral, point: Row) -> Integral:
    """The integral with other kinematics, listed as by `kinematics_of`."""
    old, size = integral.family, len(integral.family.kinematics.legs)
    values = [*map(scalar, point)]
    gram = [values[size * k : size * (k + 1)] for k in range(size)]
    kinematics = Kinematics(old.kinematics.loops, old.kinematics.legs, gram)
    lines = [
        Propagator(line.row, mass) if line.momentum is None else kinematics.line(line.momentum, mass)
        for line, mass in zip(old.propagators, values[size * size :], strict=True)
    ]
    family = Family(old.name, kinematics, lines)
    family.listed = old.listed
    return integral._replace(family=family)


def _f(integral: Integral, row: Row) -> dict[tuple[int, ...], fmpq]:
    found = sector_polynomials(moved(integral, row).family, integral.sector)[1]
    return {degrees: fmpq(as_rational(value) or 0) for degrees, value in found.items()}


def _side(integral: Integral, row: Row) -> int:
    """The sign that all coefficients of F have, or 0."""
    signs = {sign(number) or 0 for number in _f(integral, row).values()}
    return signs.pop() if len(signs) == 1 else 0


def _scales(integral: Integral) -> list[_Scale]:
    """The kinematics by monomials in the symbols, masses first. Each size is positive in the Euclidean region."""
    point = kinematics_of(integral.family)
    rows: dict[Monomial, list[Coefficient]] = {}
    for place, entry in enumerate(point):
        parts: list[tuple[Monomial, Coefficient]] = [((), entry)] if entry else []
        if isinstance(entry, RationalFunction):
            if not entry.denominator.is_constant():
                raise NotApplicableError("a mass or an invariant is no polynomial in the symbols")
            below = entry.denominator.leading_coefficient()
            parts = [(key, fmpq(number, below)) for key, number in entry.ring.monomials(entry.numerator)]
        for key, number in parts:
            rows.setdefault(key, [0] * len(point))[place] = number
    masses = integral.family.mass_names
    known, unknown = [], []
    for key in sorted(rows):
        size, row = scalar(from_monomial(key)), row_of(rows[key])
        if not (odd := [name for name, n in key if n % 2 and name not in masses and not is_positive(symbol(name))]):
            known.append(_Scale(size, row))
        elif (_side(integral, row) or prod(-1 for _ in odd)) < 0:
            unknown.append(_Scale(negative(size), row_times(row, -1)))
        else:
            unknown.append(_Scale(size, row))
    return known + unknown


def _normalised(integral: Integral, scale: _Scale) -> _Scale:
    smallest = min(map(abs, _f(integral, scale.row).values()), default=1)
    return _Scale(scaled(scale.size, smallest), row_times(scale.row, reciprocal(smallest)))


def _curve(integral: Integral, moving: _Scale, fixed: Sequence[_Scale], meaning: str) -> Iterator[Curve]:
    """The curve on which one scale moves, unless it has no side for i0, or only rescales the integral."""
    if not (side := _side(integral, moving.row)):
        return
    moving = _normalised(integral, _Scale(scaled(moving.size, side), row_times(moving.row, side)))
    direction = _f(integral, moving.row)
    fixed = [_normalised(integral, scale) for scale in fixed]
    opposite = {degrees: -number for degrees, number in direction.items()}
    unit = next((scale for scale in fixed if _f(integral, scale.row) not in ({}, direction, opposite)), None)
    if unit is None:
        return
    point = row_plus(unit.row, moving.row, variable(X))
    parameters: dict[Value, Value] = {}
    for number, scale in enumerate((scale for scale in fixed if scale is not unit), 1):
        point = row_plus(point, scale.row, variable(f"z{number}"))
        parameters[symbol(f"z{number}")] = divide(scale.size, unit.size)
    yield Curve(moved(integral, point), divide(moving.size, unit.size), unit.size, parameters, meaning)


def _invariants(integral: Integral, point: Row) -> Iterator[tuple[Coefficient, Row]]:
    """Each independent invariant in F, with the change of the kinematics that raises it alone by 1."""
    legs = len(integral.family.kinematics.legs)
    pairs = [{i * legs + j, j * legs + i} for i, j in combinations_with_replacement(range(legs), 2)]
    units = [tuple(int(place in pair) for place in range(len(point))) for pair in pairs]
    parts = [_f(integral, unit) for unit in units]
    forms = dict.fromkeys(row_of(part.get(key, 0) for part in parts) for key in sorted(set().union(*parts)))

    def size(form: Row) -> Coefficient:
        return sum((weight * point[min(pair)] for weight, pair in zip(form, pairs, strict=True)), fmpq(0))

    candidates = [
        *sorted(forms, key=lambda form: bool(size(form))),
        *(unit_row(len(pairs), k) for k in range(len(pairs))),
    ]
    span = Span(candidates)
    weights = [span.express(unit_row(len(pairs), k)) or () for k in range(len(pairs))]
    for position in span.basis:
        if position < len(forms):
            row: Row = (0,) * len(point)
            for unit, weight in zip(units, weights, strict=True):
                row = row_plus(row, unit, weight[position])
            yield size(candidates[position]), row


def _masses(integral: Integral, point: Row) -> Iterator[tuple[Row, str]]:
    """The part of the kinematics that goes with all masses, with all equal ones, and with that of one line."""
    first = len(integral.family.kinematics.legs) ** 2
    massive = [first + place for place in integral.sector if point[first + place]]
    equal = [[place for place in massive if point[place] == point[each]] for each in massive]
    for places, meaning in (
        (massive, "the masses"),
        *((places, "one mass") for places in equal),
        *(([places[0]], "the mass of one line") for places in equal),
    ):
        yield tuple(entry if place in places else 0 for place, entry in enumerate(point)), meaning


def curves(integral: Integral, masses_first: bool) -> Iterator[Curve]:
    """The curves that move one symbol. Where the kinematics has one scale, those that move a part of it."""
    if any(isinstance(entry, RationalFunction) for line in integral.family.propagators for entry in line.row):
        raise NotApplicableError("a momentum in a propagator has a factor that is no number")
    scales = _scales(integral)
    if len(scales) > 1:
        for scale in reversed(scales):
            yield from _curve(integral, scale, [other for other in scales if other is not scale], show(scale.size))
    for size, point in scales if len(scales) == 1 else ():
        masses = [*_masses(integral, point)]
        invariants = [(row_times(row, k), "one invariant") for k, row in _invariants(integral, point) if k]
        meanings: dict[Row, str] = {}
        for row, meaning in masses[:masses_first] + invariants + masses:
            meanings.setdefault(row, meaning)
        for row, meaning in meanings.items():
            yield from _curve(integral, _Scale(size, row), [_Scale(size, row_plus(point, row, -1))], meaning)


def auxiliary_legs(integral: Integral) -> Iterator[Curve]:
    """For one scale, the curves that move an invariant away from 0 (Henn, Smirnov and Smirnov, arXiv:1312.2588)."""
    scales = _scales(integral)
    for size, point in scales if len(scales) == 1 else ():
        for row in (row for amount, row in _invariants(integral, point) if not amount):
            yield from _curve(integral, _Scale(0, row), [_Scale(size, point)], "an invariant that is 0")


def auxiliary_mass(integral: Integral) -> Iterator[Curve]:
    """The curve that adds x to each squared mass (Liu, Ma and Wang, arXiv:1711.09572). The kinematics are numbers."""
    point = kinematics_of(integral.family)
    if all(integral.family.propagators[place].momentum for place in integral.sector):
        first = len(integral.family.kinematics.legs) ** 2
        row = tuple(int(place - first in integral.sector) for place in range(len(point)))
        yield from _curve(integral, _Scale(0, row), [_Scale(1, point)], "a mass added to each line")
