"""Substitution into polynomials, infinite calls and series."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import fails, run


@pytest.mark.parametrize(
    ("script", "result"),
    [
        ("subs(a*x*Gamma(x), x = 0)", "a"),
        ("subs([a*(x - 1)*Gamma(x - 2)], x = 1)", "[-a]"),
        ("subs(a*x^2*PolyGamma(1; x), x = 0)", "a"),
        ("subs(a*x*log(x) + x*log(2*x), x = 0)", "0"),
        ("subs(log(x)*log(1 - x), x = 1)", "0"),
        ("subs(x/Gamma(x), x = 0)", "0"),
        ("subs(Gamma(x) + log(x), x = 0)", "Gamma(0) + log(0)"),
        ("subs(i*sum(Gamma(i); i, 1, n), i = 0)", "0"),
    ],
)
def test_an_infinite_call_drops_out_only_where_that_is_right(script, result):
    assert run(script) == [result]


@pytest.mark.parametrize(
    "value", ["log(x) - log(2*x)", "Gamma(x)/Gamma(2*x)", "f(sin(x)*Gamma(x))", "G(1; 1 - x) - G(1; 1 - x^2)"]
)
def test_an_undetermined_value_is_refused(value):
    fails(f"subs({value}, x = 0)", "undetermined")


def test_a_pole_in_a_coefficient_of_a_series_is_refused():
    fails("subs(series(1/(1 - eps/x), 2), x = 2*eps)", "pole")
    assert run("subs(series(1/(1 - eps*x), 2), x = eps)") == ["1 + eps^2 + O(eps^3)"]


LINEAR = st.sampled_from(["0", "2", "-3/7", "x", "y", "w", "x + 1", "3/2 + i0", "(y - z)/6", "x*y", "1/z", "f(x)"])


@given(LINEAR, LINEAR, st.integers(2, 4))
def test_substitution_in_a_polynomial_agrees_with_arithmetic(x, y, degree):
    form = f"(2*X - Y*z + 5*X*Y + 1)^{degree}/(X^2 + Y^2 + z^2 + X*Y + 11)"
    written = form.replace("X", "x").replace("Y", "y")
    direct = form.replace("X", f"({x})").replace("Y", f"({y})")
    assert run(f"subs({written}, x = {x}, y = {y}) - {direct}") == ["0"]
