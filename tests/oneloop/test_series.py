"""Analytic series against numbers. Finite massive integrals get those by a route of their own."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from polygons import close, evaluated, numbers, polygons, quick, shorthand
from support import run, value

import rewrite
from rewrite.terms.walk import calls_in

SHAPES = [
    "Bubble(a; m, n)",
    "Bubble(a; 0, m)",
    "Triangle(a, b, c; 0, 0, 0)",
    "Triangle(m, a, n; 0, m, n)",
    "Triangle(0, b, a; m, m, n)",
    "Box(0, 0, 0, c, a, b; 0, 0, 0, 0)",
    "Box(0, c, 0, d, a, b; 0, 0, 0, 0)",
    "Box(0, 0, c, d, a, b; 0, 0, 0, 0)",
    "Box(0, 0, m, m, a, b; 0, 0, 0, m)",
    "Box(m, m, n, n, a, b; 0, m, 0, n)",
    "Box(0, 0, 0, 0, a, b; m, m, m, m)",
    "Box(0, 0, c, c, a, b; m, m, m, m)",
]
LONG_SHAPES = [
    "Triangle(7, b, a; m, 0, n)",
    "Box(m, c, d, n, a, b; 0, m, m, n)",
    "Box(c, 3, d, -1, a, b; 0, 0, m, 0)",
    "Box(-1, c, 0, 0, a, b; 1, 2, m, m)",
    "Box(c, d, 17, c, a, b; m, n, 0, 3)",
    "Box(4*m, c, 0, d, a, b; m, m, n, n)",
]


@pytest.mark.parametrize("shape", [*SHAPES, *(pytest.param(each, marks=pytest.mark.slow) for each in LONG_SHAPES)])
def test_i0_continues_the_series_from_negative_invariants(shape):
    session = rewrite.Session()
    session.run(f"formula = series({shape}, 0)")

    @quick(2)
    @given(st.randoms(use_true_random=True))
    def check(random):
        point = {name: round(random.uniform(-12, 20), 3) for name in "abcd"}
        at = ", ".join(f"{name} = {number} + i0" for name, number in point.items()) + ", m = 1.1, n = 2.3"
        [found] = session.run(f"N(formula, 14, at = [{at}])")
        assert close(numbers(str(found)), evaluated(f"subs({shape}, {at})"))

    check()


@quick(3)
@given(polygons())
def test_numbers_get_their_i0_and_dilogarithms(polygon):
    series = f"series({shorthand(*polygon)}, 0)"
    assert close(evaluated(shorthand(*polygon)), numbers(f"N({series}, 14)"))
    assert {"G", "along", "continued_dilog"}.isdisjoint(inner[0].function.name for inner in calls_in(value(series)))


def test_the_massless_box_to_all_orders():
    """Its form in hypergeometric functions, at a small eps, is the sum of its series."""
    pole = "Gamma(1 + e)*Gamma(1 - e)^2/Gamma(1 - 2*e)*exp(e*EulerGamma)*2/(6*e^2)"
    parts = "3^(-e)*hyper(1, -e; 1 - e; 1 + 3/2 + i0) + 2^(-e)*hyper(1, -e; 1 - e; 1 + 2/3 - i0)"
    wanted = numbers(f"N(subs({pole}*({parts}), e = 1/100), 14) + O(eps)")[2]
    found = evaluated("Box(0, 0, 0, 0, -2, -3; 0, 0, 0, 0)", highest=6)
    assert found @ 0.01 ** np.arange(-2, 7) == pytest.approx(wanted, rel=1e-13)


@pytest.mark.parametrize(
    "masses", ["1, 2, 3, 5", "1, 9, 0, 4", pytest.param("1 - I/3, 2, 3 - I, 2", marks=pytest.mark.slow)]
)
def test_one_formula_gives_a_massive_box_in_every_region(masses):
    """The rules for its windings are judged here: most regions need them."""
    [series] = rewrite.Session().run(f"series(Box(a, b, c, d, s, t; {masses}), 0)")
    formula = rewrite.lambdify(series.coeff("eps", 0), list("abcdst"), i0=list("abcdst"))

    @quick(3)
    @given(st.integers(0, 2**32))
    def check(seed):
        points = np.random.default_rng(seed).integers(-2000, 5000, (10, 6)) / 128 + 1 / 256
        wanted = [evaluated(f"Box({', '.join(map(str, point))}; {masses})")[2] for point in points]
        assert formula(*points.T) == pytest.approx(wanted, rel=1e-10)

    check()


@pytest.mark.slow
def test_lambdify_takes_a_series():
    [series] = rewrite.Session().run("series(Triangle(0, s, 3; 1, 1, 2), 0)")
    points = np.array([-5.0, 2.0, 7.0, 30.0])
    wanted = [evaluated(f"Triangle(0, {s}, 3; 1, 1, 2)")[2] for s in points]
    assert rewrite.lambdify(series.coeff("eps", 0), ["s"], i0=["s"])(points) == pytest.approx(wanted, rel=1e-10)


def test_shorthands_have_closed_forms():
    assert run("series(closed_form(Bubble(s; 0, 0)) - Bubble(s; 0, 0), 2)") == ["O(eps^3)"]
