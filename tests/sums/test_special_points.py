"""Solved sums at points where their formulas are singular or on a cut, and the log-sine form with sums inside."""

from math import comb

import mpmath
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from support import fails, run, value

from rewrite.terms.digits import ball

NATURAL = "declare n, m: natural\n"


def harmonic(n, k):
    return sum((fmpq(1, j**k) for j in range(1, n + 1)), fmpq(0))


def test_first_values_need_no_binomial_and_can_be_summed_again():
    script = NATURAL + "r = solve_sums(sum(binomial(n, i)*(-1)^i*i^3; i, 0, n))\n"
    assert "binomial" not in run(script + "r")[0]
    assert run(script + "subs(solve_sums(sum(r*2^n; n, 1, m)), m = 5)") == [str(-2 + 6 * 4 - 6 * 8)]


@pytest.mark.parametrize(
    ("general", "at", "special"),
    [
        ("series(hyper(1, 1 + eps; 3; x), 3)", "x = 1", "series(hyper(1, 1 + eps; 3; 1), 3)"),
        ("series(hyper(1, eps; 3 + eps; x), 2)", "x = 0", "series(1, 2)"),
        (
            "series(AppellF1(1; 1, 1 + eps; 3 + eps; x, y), 1)",
            "x = 3 + i0, y = 3 + i0",
            "series(hyper(1, 2 + eps; 3 + eps; 3 + i0), 1)",
        ),
        ("x*Gamma(x)", "x = 0", "1"),
        ("solve_sums(sum(i*x^i*S(i; 1); i, 1, n))", "x = 1, n = 3", "1 + 2*3/2 + 3*11/6"),
        ("solve_sums(sum(z^i/(i^2*binomial(2*i, i)); i, 1, inf))", "z = 4", "pi^2/2"),
    ],
)
def test_a_removable_singularity_has_its_value(general, at, special):
    assert run(f"{NATURAL}N({general}, 12, at = [{at}])") == run(f"N({special}, 12)")


@pytest.mark.parametrize("text", ["x/y", "1/x", "log(x)/(1 - y)", "(x + y)/(x - y)", "log(1 + x)/y"])
def test_a_true_singularity_is_still_refused(text):
    fails(f"N({text}, 5, at = [x = 0, y = 0])", "diverges")


@pytest.mark.parametrize("x", ["3", "3 - i0", "3 + i0", "-3", "2 + I", "-1 - I"])
def test_an_inverse_binomial_sum_has_the_cut_of_hyper(x):
    point = complex(x.replace(" ", "").replace("i0", "1e-30j").replace("I", "1j")) - 1e-40j
    found = ball(value(f"N(coeff(series(hyper(1, 1 + eps; 3/2; x), 1), eps, 1), 15, at = [x = {x}])"))
    with mpmath.workdps(50):
        expected = complex(mpmath.diff(lambda e: mpmath.hyp2f1(1, 1 + e, 1.5, point), 0, h=mpmath.mpf(10) ** -15))
    assert abs(complex(found) - expected) < 1e-12


@settings(max_examples=8, derandomize=True, deadline=None)
@given(
    st.sampled_from([(1, 1, 0), (1, 1, 1), (1, 1, 2), (1, 2, 1), (1, 2, 2), (3, 1, 1), (1, 3, 1)]), st.integers(1, 7)
)
def test_log_sine_form_with_a_sum_inside(shape, fifths):
    (k, count, m), z = shape, fmpq(fifths, 5)
    solved = f'solve_sums(sum(({z})^i*S(i - 1; {k})^{count}/(i^{m}*binomial(2*i, i)); i, 1, inf), form = "log_sine")'
    direct = sum(z**i * harmonic(i - 1, k) ** count / (i**m * comb(2 * i, i)) for i in range(1, 60))
    assert "G(" not in run(solved)[0]
    assert abs(ball(value(solved)) - direct) < 1e-13


@pytest.mark.parametrize("call", ["hyper(1, 1; 0; x)", "hyper(1 + eps, -3; -2; x)", "AppellF1(1; eps, 1; -1; x, y)"])
def test_a_pole_of_a_lower_parameter_is_called_a_divergence(call):
    fails(f"series({call}, 1)", "diverges", "lower parameter")


@pytest.mark.parametrize(
    ("summand", "known"),
    [
        ("Pochhammer(eps, i)/factorial(i)*S(i; 1)", "1/eps"),
        ("eps^2*Gamma(i - eps)/factorial(i)*S(i; 1)", "Gamma(1 - eps)"),
        ("Pochhammer(1 + eps, i)/factorial(i)*S(i; 1)", "1/(1 + eps)"),
        ("Pochhammer(eps, i)/factorial(i)*S(i; 1)^2", "-2/eps^2 - (EulerGamma + PolyGamma(0; 1 - eps))/eps"),
    ],
)
def test_a_sum_with_harmonic_sums_is_continued_in_eps(summand, known):
    """By parts: the partial sums of Pochhammer(a, i)/factorial(i) are Pochhammer(a + 1, i)/factorial(i)."""
    assert run(f"series(sum({summand}; i, 0, inf), 2)") == run(f"series({known}, 2)")
