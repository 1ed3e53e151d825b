"""Sums of one-loop integrals as series: reduce to masters, add their coefficients, and expand what is left."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from rewrite.calculus.expansion import expand
from rewrite.calculus.hooks import Options
from rewrite.errors import DivergenceError, RewriteError
from rewrite.integrals.integral import as_integral
from rewrite.integrals.method import Combination, Method, NotApplicableError, Request
from rewrite.integrals.oneloop.constants import real_part, sealed
from rewrite.integrals.oneloop.families import as_family
from rewrite.integrals.oneloop.landau import check_regular, is_below_thresholds, is_infrared_finite, keeps_its_sign
from rewrite.integrals.oneloop.logarithms import in_logarithms
from rewrite.integrals.oneloop.masters import formula
from rewrite.integrals.oneloop.polygon import Lines, Polygon, opened, shift_of
from rewrite.integrals.oneloop.recurrence import Recurrence, State
from rewrite.terms.arithmetic import multiply, subtract, total
from rewrite.terms.constants import EPS, EULER_GAMMA
from rewrite.terms.context import current
from rewrite.terms.elimination import Matrix
from rewrite.terms.powers import divide, exp, power
from rewrite.terms.series import Laurent, laurent_sum
from rewrite.terms.values import Value
from rewrite.terms.walk import symbols

#: No master has a pole deeper than this.
_DEEPEST_POLE = 2
_MEASURE = exp(multiply(EPS, EULER_GAMMA))


class Summand(NamedTuple):
    """A coefficient times an integral of a polygon. `places` are the user's numbers of its lines, from 0."""

    coefficient: Value
    polygon: Polygon
    state: State
    places: Lines


def polygon_series(summands: Iterable[Summand], highest: int, request: Request | None) -> Laurent:
    """The series through eps^highest. With a request it may hold constants that only `N` can read."""
    summands = list(summands)
    found = [Laurent(highest + 1)]
    for polygon, lines, coefficient in _masters(summands):
        weight = _expanded(coefficient, highest + 1 + _DEEPEST_POLE)
        needed = highest - weight.start
        if needed < 0 and (len(lines) > 4 or not weight.coefficients):
            continue
        found.append((weight * _master_series(polygon, lines, needed, request)).cut(highest + 1))
    series = laurent_sum(found)
    if series.start < 0 and all(is_infrared_finite(summand.polygon, summand.state) for summand in summands):
        start = min(series.order, *map(_first_order, summands))
        return Laurent.of(start, (series[k] for k in range(start, series.order)))
    return series


def _first_order(summand: Summand) -> int:
    """Where a term with no infrared pole starts at the earliest. The poles of its masters cancel down to there."""
    powers, shift = summand.state
    return _expanded(summand.coefficient, _DEEPEST_POLE).start - (sum(powers) <= 2 + shift)


def _master_series(polygon: Polygon, lines: Lines, highest: int, request: Request | None) -> Laurent:
    if request and request.method == "auto" and len(lines) == 5:
        # It is of weight 3. In a tensor it stands beside the part of the metric that is not four-dimensional.
        pentagon = as_family("pentagon", polygon, lines, shift=1)
        return expand(pentagon, highest + 1, {"method": "sectors", "request": request})
    numerical = request is not None
    if not numerical and (scale := _only_scale(polygon, lines)):
        return _rescaled_series(polygon, lines, highest, scale)
    master = formula(polygon, lines, highest, numerical)
    is_real = is_below_thresholds if "eps" in symbols(master) else keeps_its_sign
    if "eps" in symbols(master):
        series = expand(multiply(_MEASURE, master), highest + 1, {"seal": True} if numerical else {})
    else:
        series = Laurent(0, (master,)).cut(highest + 1)
    if not numerical:
        return series.map(in_logarithms)
    return series.map(real_part if is_real(polygon.part(lines)) else sealed)


def _only_scale(polygon: Polygon, lines: Lines) -> Value | None:
    """The symbolic mass of which all entries are numerical multiples."""
    scale = next((polygon.masses[line] for line in lines if symbols(polygon.masses[line])), None)
    if scale is None or len(lines) not in (2, 3, 4):
        return None
    return None if any(symbols(divide(entry, scale)) for row in polygon.part(lines) for entry in row) else scale


def _rescaled_series(polygon: Polygon, lines: Lines, highest: int, scale: Value) -> Laurent:
    """The master with the scale set to 1, where all is a number and so has its side, times a power of the scale."""
    masses = [divide(polygon.masses[line], scale) for line in lines]
    unit = Polygon(masses, lambda i, j: divide(polygon.invariant(lines[i], lines[j]), scale))
    series = _master_series(unit, tuple(range(len(lines))), highest, None)
    factor = power(scale, subtract(-2 if len(lines) == 4 else -1, EPS))
    return (series * expand(factor, highest + 1 + _DEEPEST_POLE)).cut(highest + 1)


def _expanded(coefficient: Value, order: int) -> Laurent:
    if isinstance(coefficient, int) and order > 0:
        return Laurent.of(0, (coefficient, *[0] * (order - 1)))
    return expand(coefficient, order)


def _masters(summands: Iterable[Summand]) -> list[tuple[Polygon, Lines, Value]]:
    """The masters with their coefficients. Those of one matrix are added, so that a hard one may cancel."""
    parts: dict[Matrix, tuple[Polygon, Lines, list[Value]]] = {}
    recurrences: dict[Matrix, Recurrence] = {}
    for coefficient, polygon, state, places in summands:
        polygon.check()
        masters = recurrences.setdefault(polygon.matrix, Recurrence(polygon)).masters(state)
        check_regular(polygon, state, places)
        for master, weight in masters.items():
            lines = master.lines
            if len(lines) == 4 and master != state:
                _check_master(polygon, master, places)
            parts.setdefault(polygon.part(lines), (polygon, lines, []))[2].append(multiply(coefficient, weight))
    current().note(f"the one-loop recurrence leaves {len(parts)} masters")
    return [(polygon, lines, k) for polygon, lines, weights in parts.values() if (k := total(weights)) != 0]


def _check_master(polygon: Polygon, master: State, places: Lines) -> None:
    """A finite integral may have a box among its masters that is infinite."""
    try:
        check_regular(polygon, master, places)
    except DivergenceError:
        raise NotApplicableError("it is finite, but one of its boxes is on a singularity") from None


def _summand(target: Value, coefficient: Value) -> Summand:
    if (integral := as_integral(target)) is None:
        raise NotApplicableError("it is no loop integral")
    polygon, places, powers = opened(integral)
    return Summand(coefficient, polygon, State(powers, shift_of(integral.dimension)), places)


def check_numbers(polygon: Polygon) -> None:
    """Refuse a polygon that still has symbols, where numbers are wanted."""
    if names := polygon.names(tuple(range(len(polygon.masses)))) - {"eps"}:
        raise RewriteError(
            f"a one-loop integral has no number, since {', '.join(sorted(names))} has no value",
            f"Give it one with at = [{min(names)} = ...].",
        )


class OneLoop(Method):
    """One loop, whole powers, and an even dimension minus 2*eps."""

    name = "one_loop"
    takes_sums = True

    def series(self, target: Value, order: int, options: Options) -> Laurent:
        return polygon_series([_summand(target, 1)], order, None)

    def evaluate_sum(self, combination: Combination, order: int, request: Request) -> Laurent:
        return polygon_series(map(_summand, combination, combination.values()), order, request)


METHOD = OneLoop()
