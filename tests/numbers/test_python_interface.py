"""rewrite.G and rewrite.lambdify."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest

import rewrite
from rewrite.app.conversion import exact_value
from rewrite.terms.arithmetic import add
from rewrite.terms.constants import I0
from rewrite.terms.digits import ball
from rewrite.terms.values import symbol

RANDOM = np.random.default_rng(0)
SMALL = 10 ** RANDOM.uniform(-13, 0, 6) * [1, -1, 1, -1, 1, -1]
POINTS = np.concatenate([3 * RANDOM.normal(size=8), RANDOM.normal(size=(6, 2)) @ [1, 1j], SMALL, 1 + SMALL])


def test_g_keeps_its_digits_whatever_the_precision_of_mpmath():
    found = rewrite.G([0, Fraction(3)], mpmath.mpf(0.5), digits=50)
    below = rewrite.G(["1/2 - i0"], 1)
    with mpmath.workdps(60):
        assert abs(found + mpmath.polylog(2, mpmath.mpf(1) / 6)) < 1e-50
        assert abs(rewrite.G([0.5 + 1j], np.float64(1), 40) - mpmath.log(1 - 1 / mpmath.mpc(0.5, 1))) < 1e-39
    assert abs(below + 1j * mpmath.pi) < 1e-14


@pytest.mark.parametrize("i0", [[], ["x"]])
@pytest.mark.parametrize(
    "text",
    [
        "log(1 + x)",
        "(exp(x) - 1 - x)/x^2",
        "Li(2; 1 - x) - zeta(2)",
        "sqrt(-x)*log(-1/x) + (-x)^(1/3)*pi + x^x",
        "asin(x/2) + sin(x)*cos(x)",
        "H(1, 0, -1; x) + G(1 - x, x^2, 0; 1/3)",
        "G(x/3, 2; x) + Li(2, 1; x/4, 1/2) + S(inf; 2, 1; x/9, 1)",
        "Gamma(x/3)/Gamma(1 - x) + Beta(x, 1/3) + binomial(x, 1/3)",
        "sum(x^k/k; k, 1, 3)",
    ],
)
def test_arrays_agree_with_balls(text, i0):
    expression = rewrite.parse(text)
    found = rewrite.lambdify(expression, ["x"], i0=i0)(POINTS)
    points = [{symbol("x"): add(exact_value(x), I0 if i0 else 0)} for x in POINTS]
    np.testing.assert_allclose(found, [complex(ball(expression.value, at, 15)) for at in points], rtol=1e-12)


def test_singular_points_give_nan_and_one_warning():
    with pytest.warns(RuntimeWarning, match="3 of 5") as caught:
        found = rewrite.lambdify("log(x)/(x - 2) + 1/Gamma(-x)", ["x"])([0, 2, np.nan, 3, 4])
    assert len(caught) == 1
    np.testing.assert_allclose(found, [np.nan] * 3 + [np.log(3), np.log(2)])


def test_shapes_lists_series_and_jobs():
    x, y = np.linspace(1, 2, 20_000), np.array([[1], [2]])
    found = rewrite.lambdify("[x*y, 2]", ["x", "y"], jobs=2)(x, y)
    assert found.dtype == np.complex128
    np.testing.assert_allclose(found, np.broadcast_arrays(x * y, 2))
    np.testing.assert_allclose(rewrite.lambdify("x/eps + 3*eps + O(eps^2)", ["x"])(5), [5, 0, 3])
    assert rewrite.lambdify("x/eps + 3*eps + O(eps^2)", ["x", "eps"])(4, 2) == 8


@pytest.mark.parametrize(
    ("action", "word"),
    [
        (lambda: rewrite.lambdify("x + y", ["x"]), "symbol y"),
        (lambda: rewrite.lambdify("f(x)", ["x"]), "no numerical value"),
        (lambda: rewrite.lambdify("x", ["x"], i0=["s"]), "not one of"),
        (lambda: rewrite.lambdify("x", ["x", "x"]), "distinct"),
        (lambda: rewrite.lambdify("x", "x"), "list"),
        (lambda: rewrite.lambdify("x", ["x"], jobs=0), "jobs"),
        (lambda: rewrite.lambdify("x", ["x"])(1, 2), "2 arguments"),
        (lambda: rewrite.lambdify("x", ["x"])("text"), "numbers"),
        (lambda: rewrite.G([1, 2], 1), "diverges"),
        (lambda: rewrite.G([float("nan")], 1), "finite"),
        (lambda: rewrite.G([2], 1, digits=10**9), "precision"),
    ],
)
def test_bad_input_is_named(action, word):
    with pytest.raises(rewrite.RewriteError, match=word):
        action()


def test_numbers_convert_to_doubles():
    assert float(rewrite.parse("zeta(2)")) == pytest.approx(np.pi**2 / 6, rel=1e-15)
    assert complex(rewrite.parse("log(-1 - i0) + 1/4")) == pytest.approx(0.25 - np.pi * 1j, rel=1e-15)
    assert float(rewrite.parse("(1.25 +/- 0.01)")) == 1.25
    for text, reason in [("I", "not real"), ("x", "x"), ("[1]", "not one number"), ("1 + O(eps)", "not one number")]:
        with pytest.raises(rewrite.RewriteError, match=reason):
            float(rewrite.parse(text))
