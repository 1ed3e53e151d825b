"""The analytic series of an integral: the choice of a curve on which it can be solved."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from itertools import chain, islice

from rewrite.calculus.expansion import expand
from rewrite.integrals.diffeq.charts import Chart, plain_chart
from rewrite.integrals.diffeq.conditions import Known
from rewrite.integrals.diffeq.continuation import in_invariants
from rewrite.integrals.diffeq.curves import Curve, X, auxiliary_legs, curves
from rewrite.integrals.diffeq.epsform import EllipticError
from rewrite.integrals.diffeq.gauge import NoFormError
from rewrite.integrals.diffeq.interface import read_change
from rewrite.integrals.diffeq.solution import Solution
from rewrite.integrals.diffeq.system import mass_dimension
from rewrite.integrals.integral import Integral
from rewrite.integrals.method import NotApplicableError
from rewrite.terms.coefficients import variable
from rewrite.terms.context import current
from rewrite.terms.powers import power
from rewrite.terms.series import Laurent
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.univariate import composed, names_of
from rewrite.terms.values import Value, as_scalar, symbol
from rewrite.terms.walk import symbols

_MOST_CURVES = 3
_MOST_SCALES = 5


def analytic_series(integral: Integral, highest: int, change: Mapping[Value, Value], most: int) -> Laurent:
    """The series through eps^highest, by a system of `most` masters at most. `change` is the user's, or empty."""
    try:
        candidates = chain(curves(integral, masses_first=False), auxiliary_legs(integral))
        solution, found = _solved(_charted(candidates, change, integral), highest + 1, most)
    except NotApplicableError:
        if (closed := Known([integral]).closed[0]) is None:
            raise
        return expand(substitute(closed, change), highest + 1)
    found = in_invariants(found, solution.curve, solution.chart, integral)
    scale = power(solution.curve.scale, mass_dimension(integral))
    return (found * expand(scale, highest + 1 - found.start)).cut(highest + 1) if found.coefficients else found


def _solved(candidates: Iterator[tuple[Curve, Chart]], order: int, most: int) -> tuple[Solution, Laurent]:
    """The first curve that gives a series, and that series in the symbols of the curve."""
    failures = []
    for curve, chart in islice(candidates, _MOST_CURVES):
        try:
            with _positive_symbols(curve):
                _rehearse(curve, chart, most)
                solution = Solution(curve, chart, most)
                return solution, solution.series(order)
        except (NotApplicableError, NoFormError) as error:
            failures.append(_reason(error, curve))
            current().note(f"not by varying {curve.meaning}: {failures[-1]}")
            if isinstance(error, EllipticError):
                break
    raise NotApplicableError([*failures, "no mass or invariant of it can be varied with one side for i0"][0])


def _rehearse(curve: Curve, chart: Chart, most: int) -> None:
    """With many symbols the work is long. What cannot be done fails far sooner with numbers in their place."""
    if curve.parameters and len(curve.integral.family.kinematics.loops) > 1:
        numbers: dict[Value, Value] = {name: (2 * k + 3) ** 2 + k * k + 1 for k, name in enumerate(curve.parameters)}
        with replace(current(), explain=None).active():
            Solution(Curve(curve.integral.substituted(numbers), symbol(X), 1, {}, curve.meaning), chart, most)
    if len(curve.parameters) + 2 > _MOST_SCALES:
        raise NotApplicableError(f"it has {len(curve.parameters) + 2} scales, and the limit is {_MOST_SCALES}")


def _reason(error: NotApplicableError | NoFormError, curve: Curve) -> str:
    if isinstance(error, EllipticError):
        return 'its equations are elliptic, and have no eps-form; evaluate(e, n, method = "diffeq") gives numbers'
    return error.message + (f", where {X} is {show(curve.end, 60)}" if isinstance(error, NoFormError) else "")


def _positive_symbols(curve: Curve) -> AbstractContextManager[None]:
    """The symbols of a curve are its own, whatever a script has declared."""
    kinds = dict.fromkeys([X, *map(show, curve.parameters)], frozenset(["positive"]))
    return replace(current(), kinds=kinds).active()


def _charted(
    candidates: Iterator[Curve], change: Mapping[Value, Value], integral: Integral
) -> Iterator[tuple[Curve, Chart]]:
    """Each curve with its first chart. With the user's change, the curve then ends at the user's new variable."""
    if not change:
        yield from ((curve, plain_chart(X)) for curve in candidates)
        return
    old, function, new = read_change(change, frozenset(integral.family.invariants))
    fitting = False
    for curve in candidates:
        end = composed(as_scalar(curve.end) or 0, old, function)
        if names_of(end) == (new,) and not any(old in symbols(ratio) for ratio in curve.parameters.values()):
            fitting = True
            moved = curve._replace(end=symbol(new), scale=substitute(curve.scale, change))
            yield moved, Chart(composed(end, new, variable(X)), symbol(X))
    if not fitting:
        raise NotApplicableError(f"the change must make the ratio of {old} to another scale a function of {new} alone")
