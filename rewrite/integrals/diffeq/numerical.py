"""The numerical series of an integral: the choice of a curve, and of those for its boundary values."""

from __future__ import annotations

from collections.abc import Hashable
from functools import lru_cache
from itertools import chain, islice

from flint import acb, ctx, fmpq

from rewrite.errors import LimitError
from rewrite.integrals.canonical import integral_key
from rewrite.integrals.diffeq.conditions import Known
from rewrite.integrals.diffeq.curves import X, auxiliary_mass, curves, kinematics_of
from rewrite.integrals.diffeq.fit import Number, fitted
from rewrite.integrals.diffeq.flow import Flow
from rewrite.integrals.diffeq.gauge import NoFormError
from rewrite.integrals.diffeq.system import system_of
from rewrite.integrals.ibp import reduce_to_masters
from rewrite.integrals.integral import Integral, as_integral, holds_integrals
from rewrite.integrals.method import NotApplicableError, is_target
from rewrite.integrals.preparation import combination_of
from rewrite.terms.coefficients import RationalFunction
from rewrite.terms.constants import EPS
from rewrite.terms.context import current
from rewrite.terms.digits import ball
from rewrite.terms.series import Laurent
from rewrite.terms.values import Value, scalar, symbol

MOST_DIGITS = 2_000
MOST_ORDERS = 40
_MOST_CURVES = 3


def numerical_series(integral: Integral, highest: int, digits: int, most: int) -> Laurent:
    """The series through eps^highest, by systems of `most` masters at most."""
    if digits > MOST_DIGITS or highest > MOST_ORDERS:
        raise LimitError(f"differential equations give {MOST_DIGITS:,} digits and eps^{MOST_ORDERS} at most")
    # An invariant that still has no value is not in F, so any number will do.
    idle: dict[Value, Value] = {
        symbol(name): scalar(fmpq(-7 - 4 * k, 3)) for k, name in enumerate(integral.family.invariants)
    }
    integral = integral.substituted(idle)
    numbers = [fmpq(entry) for entry in kinematics_of(integral.family) if not isinstance(entry, RationalFunction)]
    height = max(number.height_bits() for number in numbers)
    function = _Planner(most, height).integral(integral, outermost=True)
    return fitted(function, 2 * len(integral.family.kinematics.loops), highest, digits, 2 * height)


class _Planner:
    """Finds functions of eps. Each boundary value has fewer scales than the integral that needs it."""

    def __init__(self, most: int, height: int) -> None:
        self._most, self._height = most, height
        self._found: dict[Hashable, Number] = {}

    def integral(self, integral: Integral, outermost: bool = False) -> Number:
        """The function of one integral. An added mass, which always has boundary values, is the last resort."""
        if (key := integral_key(integral)) not in self._found:
            self._found[key] = _remembered(self._planned(integral, outermost))
        return self._found[key]

    def _planned(self, integral: Integral, outermost: bool) -> Number:
        if (closed := Known([integral]).closed[0]) is not None:
            return self.value(closed)
        failure = NotApplicableError("it has no mass or invariant that can be varied")
        natural = islice(curves(integral, masses_first=True), _MOST_CURVES)
        for curve in chain(natural, auxiliary_mass(integral) if outermost else ()):
            try:
                return Flow(curve, system_of(curve.integral, X, self._most), self.value, self._height)
            except (NotApplicableError, NoFormError) as error:
                current().note(f"not by varying {curve.meaning}: {error.message}")
                failure = NotApplicableError(error.message)
        raise failure

    def value(self, value: Value) -> Number:
        """The function of a closed form, or of an integral at a boundary."""
        if not holds_integrals(value):
            return lambda sample: ball(value, {EPS: scalar(sample.eps)}, ctx.dps + 5).mid()
        combination, _ = combination_of(reduce_to_masters(value), lambda call: is_target(call, numerical=False))
        masters = [(as_integral(master), weight) for master, weight in combination.items()]
        parts = [(self.integral(master), self.value(weight)) for master, weight in masters if master]
        return lambda sample: sum((master(sample) * weight(sample) for master, weight in parts), acb(0))


def _remembered(function: Number) -> Number:
    at_precision = lru_cache(maxsize=2)(lambda sample, _: function(sample))
    return lambda sample: at_precision(sample, ctx.prec)
