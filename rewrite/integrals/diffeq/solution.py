"""The solution in G-functions on one curve: its system in eps-form, and exact boundary values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from flint import fmpq, fmpq_poly

from rewrite.errors import DivergenceError
from rewrite.integrals.diffeq import linear, words
from rewrite.integrals.diffeq.charts import Chart, rationalising
from rewrite.integrals.diffeq.conditions import Condition, Known, Point
from rewrite.integrals.diffeq.connection import Boundary, Stop, applied
from rewrite.integrals.diffeq.continuation import continuable, plain_end
from rewrite.integrals.diffeq.curves import Curve, X
from rewrite.integrals.diffeq.epsform import RootError, eps_form
from rewrite.integrals.diffeq.gauge import Gauge, NoFormError
from rewrite.integrals.diffeq.places import poles, roots, sign, text
from rewrite.integrals.diffeq.regions import T
from rewrite.integrals.diffeq.system import system_of
from rewrite.integrals.method import NotApplicableError
from rewrite.polylogs import field
from rewrite.polylogs.vanishing import vanishes
from rewrite.polylogs.words import g_value
from rewrite.terms.coefficients import Coefficient, RationalFunction, fraction, variable
from rewrite.terms.context import current
from rewrite.terms.series import Laurent
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.univariate import coefficients, composed, degree, lowest, monomial, names_of, slope, valuation
from rewrite.terms.values import BASE, Value, as_rational, as_scalar, factors, scalar, symbol, terms_of

_MOST_ROOTS = 2


class Solution:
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
        #: The numerator of the chart's slope. At its zeros the real axis of the chart leaves that of the curve.
        self._jacobian = slope(top, X) * bottom - top * slope(bottom, X)
        self._stop = cache(self._new_stop)
        self._boundary = Boundary(self._groups(), len(system.masters))
        stops = dict.fromkeys(equation.stop for equation in self._boundary.chosen)
        current().note(f"{len(system.masters)} masters, fixed at {', '.join(stop.point.where for stop in stops)}")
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
        return Stop(point, place, self._residues, below=sign(lowest(self._jacobian, X)) == 1)

    def _is_reached(self, place: Coefficient | None) -> bool:
        """Whether the real axis from 0 to a place stays on the sheet of the integral."""
        if place == 0 or degree(self._jacobian, X) == 0:
            return place is None or sign(place) is not None
        parts = coefficients(self._jacobian, X)
        numbers = [each for each in parts if not isinstance(each, RationalFunction)]
        if len(numbers) < len(parts) or isinstance(place, RationalFunction):
            return False
        jacobian = fmpq_poly(numbers)
        while place is not None and not jacobian(fmpq(place)):
            jacobian //= fmpq_poly([-place, 1])
        real = [root.real for root in roots(jacobian) if root.imag.contains(0)]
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
            there: dict[Value, Value] = {symbol(X): plain_end(self.curve, self.chart)}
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
        constants = self._boundary.constants(order - _first_order(row))
        start = continuable(constants, [*map(show, self.curve.parameters)])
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


def _is_real(letter: Value) -> bool:
    calls = (call for term in terms_of(letter) for call, _ in factors(term))
    return all(call[0] is BASE and sign(as_scalar(call[1]) or 0) == 1 for call in calls)


def _near(place: Coefficient | None) -> Coefficient:
    """The variable near a place, or near infinity for None, as a function of a small t."""
    t = variable(T)
    return monomial(T, -1) if place is None else place - place * t if place else t


def _first_order(form: Sequence[Coefficient]) -> int:
    return min((valuation(entry, "eps") for entry in form if entry), default=0)


def _combined(form: Sequence[Coefficient], parts: Sequence[Laurent], order: int) -> Laurent:
    first = min(order, _first_order(form) + min(series.start for series in parts))
    return Laurent.of(first, (applied(form, parts, degree) for degree in range(first, order)))
