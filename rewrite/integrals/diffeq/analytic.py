"""The series of an integral in G-functions: a curve, its system in eps-form, and exact boundary values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cache
from itertools import chain, islice

from flint import fmpq, fmpq_poly

from rewrite.calculus.expansion import expand
from rewrite.errors import DivergenceError
from rewrite.integrals.diffeq import linear, words
from rewrite.integrals.diffeq.charts import Chart, rationalising
from rewrite.integrals.diffeq.conditions import Condition, Known, Point
from rewrite.integrals.diffeq.connection import Boundary, Stop, applied, vanishes
from rewrite.integrals.diffeq.curves import Curve, X, auxiliary_legs, curves
from rewrite.integrals.diffeq.epsform import EllipticError, RootError, eps_form
from rewrite.integrals.diffeq.gauge import Gauge, NoFormError
from rewrite.integrals.diffeq.interface import read_change
from rewrite.integrals.diffeq.places import poles, roots, sign, text
from rewrite.integrals.diffeq.regions import T
from rewrite.integrals.diffeq.system import mass_dimension, system_of
from rewrite.integrals.integral import Integral
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.symanzik import sector_polynomials
from rewrite.polylogs import field
from rewrite.polylogs.words import g_value
from rewrite.terms.arithmetic import negative, subtract
from rewrite.terms.coefficients import Coefficient, RationalFunction, fraction, variable
from rewrite.terms.constants import I0
from rewrite.terms.context import current
from rewrite.terms.digits import ball
from rewrite.terms.powers import factor_value, power
from rewrite.terms.series import Laurent
from rewrite.terms.signs import is_positive
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.univariate import coefficients, composed, degree, lowest, monomial, names_of, slope, valuation
from rewrite.terms.values import BASE, Value, as_rational, as_scalar, factors, scalar, symbol, terms_of
from rewrite.terms.walk import map_factors, symbols

_MOST_CURVES = 3
_MOST_ROOTS = 2
_MOST_SCALES = 5
_PLAIN = Chart(variable(X), symbol(X))


def analytic_series(integral: Integral, highest: int, change: Mapping[Value, Value], most: int) -> Laurent:
    """The series through eps^highest, by a system of `most` masters at most. `change` is the user's, or empty."""
    try:
        candidates = chain(curves(integral, masses_first=False), auxiliary_legs(integral))
        solution = _solution(_charted(candidates, change, integral), most)
    except NotApplicableError:
        if (closed := Known([integral]).closed[0]) is None:
            raise
        return expand(substitute(closed, change), highest + 1)
    if not solution.continues:
        current().warn("this series holds where all invariants are negative; elsewhere, use evaluate")
    with _positive(solution.curve):
        found = solution.series(highest + 1)
    found = solution.in_symbols(found)
    scale = power(solution.curve.scale, mass_dimension(integral))
    return (found * expand(scale, highest + 1 - found.start)).cut(highest + 1) if found.coefficients else found


def _solution(candidates: Iterator[tuple[Curve, Chart]], most: int) -> _Solution:
    """The first solution that can be continued to all invariants, or else the first."""
    found, failures = [], []
    for curve, chart in islice(candidates, _MOST_CURVES):
        try:
            with _positive(curve):
                _rehearse(curve, chart, most)
                found.append(_Solution(curve, chart, most))
            if found[-1].continues:
                return found[-1]
        except (NotApplicableError, NoFormError) as error:
            failures.append(_reason(error, curve))
            current().note(f"not by varying {curve.meaning}: {failures[-1]}")
            if isinstance(error, EllipticError):
                break
    if not found:
        raise NotApplicableError([*failures, "no mass or invariant of it can be varied with one side for i0"][0])
    return found[0]


def _rehearse(curve: Curve, chart: Chart, most: int) -> None:
    """With many symbols the work is long. What cannot be done fails far sooner with numbers in their place."""
    if curve.parameters and len(curve.integral.family.kinematics.loops) > 1:
        numbers: dict[Value, Value] = {name: (2 * k + 3) ** 2 + k * k + 1 for k, name in enumerate(curve.parameters)}
        with replace(current(), explain=None).active():
            _Solution(Curve(curve.integral.substituted(numbers), symbol(X), 1, {}, curve.meaning), chart, most)
    if len(curve.parameters) + 2 > _MOST_SCALES:
        raise NotApplicableError(f"it has {len(curve.parameters) + 2} scales, and the limit is {_MOST_SCALES}")


def _reason(error: NotApplicableError | NoFormError, curve: Curve) -> str:
    if isinstance(error, EllipticError):
        return 'its equations are elliptic, and have no eps-form; evaluate(e, n, method = "diffeq") gives numbers'
    return error.message + (f", where {X} is {show(curve.end, 60)}" if isinstance(error, NoFormError) else "")


def _positive(curve: Curve) -> AbstractContextManager[None]:
    """The symbols of a curve are its own, whatever a script has declared."""
    kinds = dict.fromkeys([X, *map(show, curve.parameters)], frozenset(["positive"]))
    return replace(current(), kinds=kinds).active()


def _charted(
    candidates: Iterator[Curve], change: Mapping[Value, Value], integral: Integral
) -> Iterator[tuple[Curve, Chart]]:
    """Each curve with its first chart. With the user's change, the curve then ends at the user's new variable."""
    if not change:
        yield from ((curve, _PLAIN) for curve in candidates)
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


class _Solution:
    """The system of a curve in eps-form. Its variable is that of `chart`, and keeps the name x."""

    def __init__(self, curve: Curve, chart: Chart, most: int) -> None:
        self.curve, self.chart = curve, chart
        system = system_of(curve.integral, X, most)
        self._gauge = self._eps_form(Gauge(system.matrix, X))
        self._weights = [composed(entry, X, self.chart.old) for entry in system.target]
        [self._row] = linear.times([self._weights], self._gauge.basis)
        self._known = Known(system.masters)
        self._residues = words.residues(self._gauge.matrix, X)
        if not self.chart.convex and not all(map(_is_real, self._residues)):
            raise NotApplicableError(
                "with its square root made rational it has complex letters, whose cuts are not known"
            )
        top, bottom = fraction(self.chart.old)
        #: Its zeros are the branch points, where the real axis of the chart leaves that of the curve.
        self._folds = slope(top, X) * bottom - top * slope(bottom, X)
        self._stop = cache(self._new_stop)
        self._boundary = Boundary(self._groups(), len(system.masters))
        stops = dict.fromkeys(equation.stop for equation in self._boundary.chosen)
        current().note(f"{len(system.masters)} masters, fixed at {', '.join(stop.point.where for stop in stops)}")
        letters = (field.over(a, scalar(stop.place or 1)) for stop in stops if stop.place != 0 for a in self._residues)
        #: Whether the constants are free of integrals with symbols in their letters, whose cuts are not Feynman's.
        self.continues = not any(map(symbols, letters))
        self._end = self._singular_end()

    def _eps_form(self, gauge: Gauge) -> Gauge:
        for count in range(_MOST_ROOTS + 1):
            try:
                return eps_form(gauge.pulled_back(self.chart.old, X).matrix, X)
            except RootError as error:
                further = rationalising(error.radicand, X) if error.order == 2 and count < _MOST_ROOTS else None
                if further is None and not count:
                    raise
                if further is None:
                    break
                new = substitute(further.new, {symbol(X): self.chart.new})
                self.chart = Chart(composed(self.chart.old, X, further.old), new, further.convex and not count)
                current().note(f"the square root of {text(error.radicand)} is made rational")
        raise NoFormError("the system needs square roots that no one change of variable makes rational")

    def _new_stop(self, place: Coefficient | None) -> Stop:
        near = _near(place)
        point = Point(self._known, self._gauge.pulled_back(near, T), composed(self.chart.old, X, near))
        return Stop(point, place, self._residues, below=sign(lowest(self._folds, X)) == 1)

    def _is_reached(self, place: Coefficient | None) -> bool:
        """Whether the real axis from 0 to a place stays on the sheet of the integral."""
        if place == 0 or degree(self._folds, X) == 0:
            return place is None or sign(place) is not None
        parts = coefficients(self._folds, X)
        numbers = [each for each in parts if not isinstance(each, RationalFunction)]
        if len(numbers) < len(parts) or isinstance(place, RationalFunction):
            return False
        folds = fmpq_poly(numbers)
        while place is not None and not folds(fmpq(place)):
            folds //= fmpq_poly([-place, 1])
        real = [root.real for root in roots(folds) if root.imag.contains(0)]
        if place is None or place > 0:
            return all(root <= 0 or (place is not None and root > place) for root in real)
        return all(root > 0 or root < place for root in real)

    def _groups(self) -> Iterator[tuple[Stop, list[Condition]]]:
        """Closed forms come first. With several scales, so does all that is known at 0, where no path is needed."""
        singular = sorted(filter(None, (place.root for place in poles(self._gauge.matrix, X))), key=names_of)
        places = [place for place in (0, *singular, None) if self._is_reached(place)]
        # From a curve that ends at 0, an open condition could lead back to the integral itself.
        turns = [(place, is_open) for is_open in sorted({False, self.curve.end != 0}) for place in places]
        for place, is_open in sorted(turns, key=lambda turn: bool(self.curve.parameters) and turn[0] != 0):
            stop = self._stop(place)
            yield stop, stop.point.open if is_open else stop.point.closed

    def _singular_end(self) -> Stop | None:
        """The end of the curve, if it is a singular point of the equations."""
        if (end := as_rational(self.curve.end)) is None:
            return None
        place = None
        if end == 0 or degree(self.chart.old - end, X) >= 0:
            there: dict[Value, Value] = {symbol(X): self._tidy_argument()}
            singular = poles([*self._gauge.matrix, self._row], X)
            if all(field.canonical(substitute(scalar(each.polynomial), there)) != 0 for each in singular):
                return None
            if (place := as_rational(there[symbol(X)])) is None:
                raise NotApplicableError("the point is a singularity of its equations, and is not rational")
        if not self._is_reached(place):
            raise NotApplicableError("the point is a singularity of its equations, beyond a branch point")
        return self._stop(place)

    def series(self, order: int) -> Laurent:
        """The integral below an order of eps, in the symbols of the curve."""
        if self._end:
            return self._at_stop(self._end, order)
        row = self._row
        start = self._boundary.constants(order - _first_order(row))
        return _combined(row, words.transported(self._residues, start, lambda word: g_value(word, symbol(X))), order)

    def _at_stop(self, stop: Stop, order: int) -> Laurent:
        near = _near(stop.place)
        value, singular = stop.point.value_forms([composed(entry, X, near) for entry in self._weights])
        forms = [stop.form(form) for form in (value, *singular)]
        constants = stop.constants(self._boundary.constants(order - min(map(_first_order, forms))))
        found, *others = (_combined(form, constants, order) for form in forms)
        if not all(vanishes(coefficient) for series in others for coefficient in series.coefficients):
            raise DivergenceError("the integral is divergent at this point, and eps does not regulate it")
        return found

    def _argument(self) -> Value:
        """The variable of the chart at the end of the curve, with Feynman's i0 where it may matter."""
        end, integral = self.curve.end, self.curve.integral
        f = sector_polynomials(integral.family, integral.sector)[1]
        euclidean = all(sign(as_scalar(entry) or 0) == 1 for entry in f.values())
        if is_positive(negative(end)) or not (euclidean or self.chart.new is _PLAIN.new):
            end = subtract(end, I0)
        return substitute(self.chart.new, {symbol(X): end, **self.curve.parameters})

    def _tidy_argument(self) -> Value:
        """The same without i0, where that can be proved equal."""
        sided = self._argument()
        plain = substitute(self.chart.new, {symbol(X): self.curve.end, **self.curve.parameters})
        if sided == plain or self.chart.new is _PLAIN.new:
            return plain
        if symbols(plain):
            return sided
        return next((each for each in (plain, field.conjugate(plain)) if ball(each).overlaps(ball(sided))), sided)

    def in_symbols(self, series: Laurent) -> Laurent:
        """A series in the symbols of the curve, in those of the user."""
        if not any(X in symbols(each) for each in series.coefficients):
            return series.map(lambda each: substitute(each, self.curve.parameters))
        inner, outer = ({symbol(X): x, **self.curve.parameters} for x in (self._argument(), self._tidy_argument()))
        return series.map(
            lambda each: map_factors(
                each, lambda *pair: substitute(factor_value(*pair), inner), lambda k: substitute(scalar(k), outer)
            )
        )


def _is_real(letter: Value) -> bool:
    calls = (call for term in terms_of(letter) for call, _ in factors(term))
    return all(call[0] is BASE and sign(as_scalar(call[1]) or 0) == 1 for call in calls)


def _near(place: Coefficient | None) -> Coefficient:
    t = variable(T)
    return monomial(T, -1) if place is None else place - place * t if place else t


def _first_order(form: Sequence[Coefficient]) -> int:
    return min((valuation(entry, "eps") for entry in form if entry), default=0)


def _combined(form: Sequence[Coefficient], parts: Sequence[Laurent], order: int) -> Laurent:
    first = min(order, _first_order(form) + min(series.start for series in parts))
    return Laurent.of(first, (applied(form, parts, degree) for degree in range(first, order)))
