"""The numbers behind a plot."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from flint import fmpq

from rewrite.errors import DivergenceError, LimitError, RewriteError
from rewrite.functions.oneloop import LOOPTOOLS, POLYGONS
from rewrite.integrals.evaluation import evaluate
from rewrite.integrals.family import family_of
from rewrite.integrals.method import Request, is_target
from rewrite.terms.arithmetic import add, scaled, subtract
from rewrite.terms.constants import EPS, I0
from rewrite.terms.containers import as_list
from rewrite.terms.context import current
from rewrite.terms.digits import ball, enclose
from rewrite.terms.numeric import NoValueError
from rewrite.terms.series import SERIES, as_series
from rewrite.terms.text import show
from rewrite.terms.values import Value, groups, symbol
from rewrite.terms.walk import calls_in, symbols

MOST_POINTS = 100_000
MOST_ENTRIES = 40
GAP = complex("nan+nanj")
_DIGITS = 4


class Sweep(NamedTuple):
    """The variable, its range, the values of the other symbols, and the last order in `eps`."""

    name: str
    start: Value
    stop: Value
    at: Mapping[Value, Value]
    order: int | None = None
    points: int | None = None
    method: str = "auto"


def curves(value: Value, sweep: Sweep) -> tuple[list[float], dict[str, list[complex]]]:
    """The abscissas, and by its label the numbers of each entry and order. A singular point is `GAP`."""
    entries = list(dict.fromkeys(_entries(value)))
    if not 1 <= len(entries) <= MOST_ENTRIES:
        raise LimitError(f"a plot takes from 1 to {MOST_ENTRIES} values")
    if symbol(sweep.name) in sweep.at or sweep.name == "i0":
        raise RewriteError(f"{sweep.name} cannot be the variable of the plot: it has a value already")
    for entry in entries:
        if missing := symbols(entry) - {sweep.name, "eps", "i0", *map(show, sweep.at)} - _invariants(entry):
            raise NoValueError(f"the symbol {min(missing)} has no value", f"Give at = [{min(missing)} = ...].")
    grid = _grid(sweep, 60 if any(map(_holds_integrals, entries)) else 300)
    found = {}
    for number, entry in enumerate(entries, 1):
        rows = _sampled(entry, sweep, grid)
        label = f"{number}: " * (len(entries) > 1) + show(entry, 40)
        for order in sorted({order for row in rows for order in row or ()}, key=lambda order: order or 0):
            name = label if order is None else f"{number}: " * (len(entries) > 1) + f"eps^{order}"
            found[name] = [GAP if row is None else row.get(order, 0j) for row in rows]
    if not found:
        raise RewriteError("the value is 0 through this order, so there is nothing to plot", "Give a higher order.")
    return [float(ball(x).real) for x in grid], found


def _entries(value: Value) -> Iterator[Value]:
    if (items := as_list(value)) is None:
        yield value
    for item in items or ():
        yield from _entries(item)


def _holds_integrals(value: Value) -> bool:
    """Those of a family, over parameters, or such as `Bubble`, which depend on `eps` without showing it."""
    calls = (call for call in calls_in(value) if call[0].function is not SERIES)
    return any(is_target(call, numerical=True) or call[0].function.implies for call in calls)


def _invariants(value: Value) -> set[str]:
    return {name for call in calls_in(value) if (family := family_of(call)) for name in family.invariants}


def _masses(value: Value) -> set[str]:
    calls = (call for call in calls_in(value) if call[0].function in (*POLYGONS, *LOOPTOOLS))
    return {name for call in calls for mass in groups(call)[-1] for name in symbols(mass)}


def _grid(sweep: Sweep, default: int) -> list[Value]:
    points = default if sweep.points is None else sweep.points
    if not 2 <= points <= MOST_POINTS:
        raise LimitError(f"a plot takes from 2 to {MOST_POINTS:,} points")
    ends = [complex(ball(end)) for end in (sweep.start, sweep.stop)]
    if any(end.imag or not abs(end) < 1e300 for end in ends) or not ends[0].real < ends[1].real:
        raise RewriteError("the range of a plot must be two real numbers of modest size, the smaller first")
    return [add(sweep.start, scaled(subtract(sweep.stop, sweep.start), fmpq(k, points - 1))) for k in range(points)]


def _sampled(value: Value, sweep: Sweep, grid: list[Value]) -> list[dict[int | None, complex] | None]:
    """An integral gives its own invariants Feynman's `i0`, which for a mass is the negative one."""
    side = 0 if sweep.name == "eps" or sweep.name in _invariants(value) | _masses(value) else I0
    rows: list[dict[int | None, complex] | None] = []
    failures: list[RewriteError] = []
    for x in grid:
        try:
            with _headed(f"plotting point {len(rows) + 1} of {len(grid)}"):
                rows.append(_numbers(value, sweep, {**sweep.at, symbol(sweep.name): add(x, side)}))
        except (LimitError, NoValueError):
            raise
        except RewriteError as error:
            rows.append(None)
            failures.append(error)
    if len(failures) == len(grid):
        raise failures[len(grid) // 2]
    if odd := [error for error in failures if not isinstance(error, DivergenceError)]:
        current().warn(f"the plot has a gap at {len(failures)} of {len(grid)} points: {odd[0].message}")
    return rows


@contextmanager
def _headed(heading: str) -> Iterator[None]:
    """Put a heading before the progress reports of the work inside, which would otherwise hide it."""
    context = current()
    context.pulse(heading)
    if outer := context.progress:
        context.progress = lambda activity: outer(f"{heading}: {activity}")
    try:
        yield
    finally:
        context.progress = outer


def _numbers(value: Value, sweep: Sweep, at: Mapping[Value, Value]) -> dict[int | None, complex]:
    """The number at one point, under the key None, or that of each order."""
    series = as_series(value)
    if series and EPS in at:
        value, series = series.polynomial(), None
    if _holds_integrals(value) or (not series and "eps" in symbols(value) and EPS not in at):
        order = sweep.order if sweep.order is not None else series.order - 1 if series else 0
        series, at = as_series(evaluate(value, order, Request(at, _DIGITS), sweep.method)), {}
    if series and sweep.order is not None:
        if sweep.order >= series.order:
            raise NoValueError(f"the series ends in O(eps^{series.order}), before the order to be plotted")
        series = series.cut(sweep.order + 1)
    parts: dict[int | None, Value] = dict(enumerate(series.coefficients, series.start)) if series else {None: value}
    parts = {order: part for order, part in parts.items() if order is None or part != 0}
    numbers = (complex(found.ball) for found in enclose(list(parts.values()), at, _DIGITS + 4))
    return {order: z if cmath.isfinite(z) else GAP for order, z in zip(parts, numbers, strict=True)}
