"""The constants and the two symbols that have a fixed meaning."""

from __future__ import annotations

from rewrite.terms.functions import Function
from rewrite.terms.values import Term, Value, atom, make, symbol


def _power_of_i(call: Term, exponent: Value) -> Value | None:
    assert isinstance(exponent, int)
    if exponent == 1:
        return None
    sign = -1 if exponent % 4 > 1 else 1
    return make({call: sign}) if exponent % 2 else sign


IMAGINARY_UNIT = Function("I", "I\nThe imaginary unit.", bare=True, constant=True, fold=_power_of_i)
CIRCLE = Function("pi", "pi\nThe ratio of a circle's circumference to its diameter.", bare=True, constant=True)
EULER = Function("EulerGamma", "EulerGamma\nEuler's constant, 0.5772...", bare=True, constant=True)
#: `exp(x)` is stored as the power `(BASE, E)`. `E` is no value of its own: `base_of` gives `exp(1)` in its place.
NAPIER = Function("exp(1)", bare=True, constant=True)

I = atom(IMAGINARY_UNIT)  # noqa: E741
PI = atom(CIRCLE)
EULER_GAMMA = atom(EULER)
E = atom(NAPIER)
EPS = symbol("eps")
I0 = symbol("i0")
