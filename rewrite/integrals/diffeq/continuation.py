"""From the positive symbols of a curve to all values of the invariants, with Feynman's i0.

Let all scales lie in one half plane. An integral is then analytic while any one of them grows from 0 along a ray. A
G in x, or in a ratio of scales, is by definition continued along that ray, if its letters hold only the scales that
have their final values by then. So a series in a fibration basis that is right for small positive ratios is right
everywhere. Constants in any other form may have cuts that the integral has not, and are rewritten.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rewrite.errors import LimitError, RewriteError
from rewrite.functions.elementary import LOG
from rewrite.integrals.diffeq.charts import Chart
from rewrite.integrals.diffeq.curves import Curve, X
from rewrite.integrals.diffeq.places import sign
from rewrite.integrals.integral import Integral
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.symanzik import sector_polynomials
from rewrite.language.provisos import assume
from rewrite.polylogs import field
from rewrite.polylogs.fibration import Fibration
from rewrite.polylogs.provisos import aside
from rewrite.terms.arithmetic import multiply, negative, subtract
from rewrite.terms.coefficients import RationalFunction
from rewrite.terms.constants import I0
from rewrite.terms.context import current
from rewrite.terms.digits import ball
from rewrite.terms.powers import divide, factor_value
from rewrite.terms.series import Laurent
from rewrite.terms.signs import is_positive
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.univariate import names_of
from rewrite.terms.values import BASE, Term, Value, as_scalar, scalar, symbol
from rewrite.terms.walk import call_symbols, calls_in, map_factors, symbols


def continuable(constants: Sequence[Laurent], ratios: Sequence[str]) -> Sequence[Laurent]:
    """Constants that hold for small positive values of these symbols, in a form that holds for all."""
    calls = (inner for series in constants for each in series.coefficients for inner in calls_in(each))
    if all(call_symbols(inner).isdisjoint(ratios) or _is_of_scale(inner) for inner in calls):
        return constants
    refusal = "its boundary values cannot be continued in the ratios of its scales"
    try:
        with aside():
            fibration = Fibration(ratios, radicals=True)
            found = [series.map(fibration) for series in constants]
    except LimitError:
        raise
    except RewriteError as error:
        raise NotApplicableError(f"{refusal}: {error.message}") from None
    for inner in (inner for series in found for each in series.coefficients for inner in calls_in(each)):
        if inner[0] is BASE and not call_symbols(inner).isdisjoint(ratios) and not _is_of_scale(inner):
            raise NotApplicableError(f"{refusal}: they hold a root of {show(inner[1], 60)}")
    return found


def _is_of_scale(inner: Term) -> bool:
    """Whether a call is the logarithm or a root of a sum of scales, which stays in their half plane."""
    form = as_scalar(inner[1]) if inner[0] is BASE or inner[0].function is LOG else None
    if not isinstance(form, RationalFunction) or not form.denominator.is_constant():
        return False
    return bool(form.numerator.total_degree() == 1 and min(form.numerator.coeffs()) > 0)


def in_invariants(series: Laurent, curve: Curve, chart: Chart, integral: Integral) -> Laurent:
    """A series in the symbols of a curve, in those of the user's integral."""
    if not any(X in symbols(each) for each in series.coefficients):
        return series.map(lambda each: substitute(each, curve.parameters))
    inner, outer = ({symbol(X): x, **curve.parameters} for x in (_sided_end(curve, chart), plain_end(curve, chart)))
    _assume_signs(curve, chart, integral)

    def moved(value: Value) -> Value:
        return map_factors(
            value, lambda *pair: substitute(factor_value(*pair), inner), lambda k: substitute(scalar(k), outer)
        )

    return series.map(moved)


class _Positive(NamedTuple):
    """The proviso that a scale has the sign that it has where all invariants are negative."""

    scale: Value
    condition: str

    def at(self, values: Mapping[Value, Value]) -> _Positive | None:
        scale = substitute(substitute(self.scale, values), {I0: 0})
        if symbols(scale):
            return self._replace(scale=scale)
        if not is_positive(scale):
            raise RewriteError(self.condition, "At this point, use evaluate.")
        return None


def _assume_signs(curve: Curve, chart: Chart, integral: Integral) -> None:
    """An invariant that moves a branch point of the chart moves the path of each G, and so must keep its sign."""
    moving = [multiply(z, curve.scale) for name, z in curve.parameters.items() if show(name) in names_of(chart.old)]
    for scale in (*moving, curve.scale) if moving else ():
        if not symbols(scale) <= integral.family.mass_names:
            condition = f"this series holds only where {show(scale, 60)} is positive"
            current().warn(condition)
            assume(_Positive(scale, condition))


def _sided_end(curve: Curve, chart: Chart) -> Value:
    """The variable of the chart at the end of the curve, with Feynman's i0 where it may matter."""
    end, integral = curve.end, curve.integral
    f = sector_polynomials(integral.family, integral.sector)[1]
    euclidean = all(sign(as_scalar(entry) or 0) == 1 for entry in f.values())
    if is_positive(negative(end)) or not (euclidean or chart.new == symbol(X)):
        end = subtract(end, I0 if is_positive(curve.scale) else divide(I0, curve.scale))
    return substitute(chart.new, {symbol(X): end, **curve.parameters})


def plain_end(curve: Curve, chart: Chart) -> Value:
    """The same without i0, where that can be proved equal."""
    sided = _sided_end(curve, chart)
    plain = substitute(chart.new, {symbol(X): curve.end, **curve.parameters})
    if sided == plain or chart.new == symbol(X):
        return plain
    if symbols(plain):
        return sided
    return next((each for each in (plain, field.conjugate(plain)) if ball(each).overlaps(ball(sided))), sided)
