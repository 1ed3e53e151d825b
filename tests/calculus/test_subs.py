"""Substitutions that meet infinite calls, or put eps into a series."""

import pytest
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
