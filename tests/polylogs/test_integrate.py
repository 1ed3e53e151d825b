"""`integrate` against tanh-sinh quadrature of the same integrand."""

from fractions import Fraction
from itertools import pairwise

import mpmath
import pytest
from flint import acb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from polylog_judge import number
from support import fails, run, value


def li(n, z):
    with ctx.workprec(100):
        return complex(acb(mpmath.mpc(z)).polylog(n))


log = mpmath.log
#: Each integrand as text and as a function. All singular points and jumps are multiples of 1/6.
FUNCTIONS = {
    "1": lambda t: 1,
    "log(t)": log,
    "log(1 - t)": lambda t: log(1 - t),
    "log(t - 1/2)": lambda t: log(t - 0.5),
    "log(1 - 3*t)": lambda t: log(1 - 3 * t),
    "log(2/3 - t - i0)": lambda t: mpmath.conj(log(2 - 3 * t)) - log(3),
    "log(-1 + I*(2*t - 1))": lambda t: log(-1 + 1j * (2 * t - 1)),
    "log(1 + t^2)": lambda t: log(1 + t * t),
    "log(1 + t + t^2)": lambda t: log(1 + t + t * t),
    "Li(2; 2*t)": lambda t: li(2, 2 * t),
    "Li(2; -1/t)": lambda t: li(2, -1 / t),
    "Li(2; 2 + I*(3*t - 1))": lambda t: li(2, 2 + 1j * (3 * t - 1)),
    "Li(3; (1 - t)/(1 + t))": lambda t: li(3, (1 - t) / (1 + t)),
}
WEIGHTS = {
    "1/(1 + t)^2": lambda t: 1 / (1 + t) ** 2,
    "t/(2 + t)^3": lambda t: t / (2 + t) ** 3,
    "1/(1 + t^2)": lambda t: 1 / (1 + t * t),
    "1/((1 + t)*(t + I))": lambda t: 1 / ((1 + t) * (t + 1j)),
}


def quadrature(function, *points):
    with mpmath.workdps(17):
        ends = [mpmath.mpf(p.numerator) / p.denominator if isinstance(p, Fraction) else p for p in points]
        return complex(sum(mpmath.quad(lambda t: _finite(function, t), pair, maxdegree=4) for pair in pairwise(ends)))


def _finite(function, t):
    found = function(t)
    return found if mpmath.isfinite(found) else 0


def check(text, wanted, prelude="", **at):
    assert complex(number(text, prelude, **at)) == pytest.approx(wanted, rel=1e-9, abs=1e-9)


@settings(max_examples=10)
@given(st.sampled_from(sorted(WEIGHTS)), st.sampled_from(sorted(FUNCTIONS)), st.sampled_from(list(FUNCTIONS)[:6]))
def test_from_zero_to_one(weight, first, second):
    points = [Fraction(k, 6) for k in (0, 2, 3, 4, 6)]
    wanted = quadrature(lambda t: WEIGHTS[weight](t) * FUNCTIONS[first](t) * FUNCTIONS[second](t), *points)
    check(f"integrate({weight}*{first}*{second}; t, 0, 1)", wanted)


@settings(max_examples=12)
@given(st.sampled_from(sorted(WEIGHTS)), st.sampled_from(sorted(FUNCTIONS)), st.sampled_from(["inf", "2", "1/3"]))
def test_other_ranges(weight, function, high):
    ends = {"inf": [1, 2, mpmath.inf], "2": [1, 2], "1/3": [Fraction(k, 6) for k in (6, 4, 3, 2)]}[high]
    wanted = quadrature(lambda t: WEIGHTS[weight](t) * FUNCTIONS[function](t), *ends)
    check(f"integrate({weight}*{function}; t, 1, {high})", wanted)


@pytest.mark.parametrize(("x", "given_x"), [(1 / 3, "1/3"), (-5, "-5"), (2 + 1j, "2 + I"), (2, "2")])
def test_a_parameter_off_and_on_the_cut(x, given_x):
    wanted = quadrature(lambda t: t * li(2, x * t) * log(1 - t) / (1 + t) ** 2, 0, 0.5, 1)
    check("integrate(t*Li(2; x*t)*log(1 - t)/(1 + t)^2; t, 0, 1)", wanted, x=given_x)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("log(t)/(1 + t + t^2 + t^3 + t^4)", lambda t: log(t) / sum(t**k for k in range(5))),
        ("log(1 + t^4)/(1 + t)", lambda t: log(1 + t**4) / (1 + t)),
        ("log(1 - t)/(t^2 - 3)^2", lambda t: log(1 - t) / (t * t - 3) ** 2),
        ("log(t^2 - 1/2)/(1 + t)", lambda t: log(t * t - 0.5) / (1 + t)),
        ("log(t + pi)/(t - exp(2*pi*I/5))", lambda t: log(t + mpmath.pi) / (t - mpmath.expjpi(0.4))),
        ("Li(2; exp(I)*t)/(1 + t)", lambda t: li(2, mpmath.expj(1) * t) / (1 + t)),
        ("log(t^2 + I*t + 1 + I)/(t^2 + I)", lambda t: log(t * t + 1j * t + 1 + 1j) / (t * t + 1j)),
        ("log(t)/(t^2 + sqrt(2)*t + 3)^2", lambda t: log(t) / (t * t + mpmath.sqrt(2) * t + 3) ** 2),
        ("log(1 + 3*t*(1 - t))/t", lambda t: log(1 + 3 * t * (1 - t)) / t),
        ("(log(1 + t) - t)*log(t)/t^2", lambda t: (mpmath.log1p(t) - t) * log(t) / t**2),
    ],
)
def test_algebraic_letters_and_cancelling_ends(text, function):
    check(f"integrate({text}; t, 0, 1)", quadrature(function, 0, mpmath.sqrt(0.5), 1))


def test_symbols_in_roots_and_limits():
    check("integrate(log(1 + x*t*(1 - t))/t; t, 0, 1)", quadrature(lambda t: log(1 + 3 * t * (1 - t)) / t, 0, 1), x=3)
    check("integrate(log(t)*log(1 + t)/t; t, a, b)", quadrature(lambda t: log(t) * log(1 + t) / t, 2, 5), a=2, b=5)
    check("integrate(log(t)^2/(t - 2); t, 0, y)", quadrature(lambda t: log(t) ** 2 / (t - 2), 0, 1j), y="I")
    cut = quadrature(lambda t: log(t - 0.75) / (1 + t), 0, 0.75, 1)
    check("integrate(log(t - a/(1 + a))/(1 + t); t, 0, 1)", cut, "declare a: positive", a=3)
    check("integrate(log(t - a - i0)/(1 + t); t, 0, 1)", cut.conjugate(), a="3/4")


@pytest.mark.parametrize(
    ("integral", "wanted"),
    [
        ("integrate(G(a, 0; t)/(t - b); t, 0, y)", "G(b, a, 0; y)"),
        ("integrate(1/(1 + t^2); t, -inf, inf)", "pi"),
        ("integrate(log(t)/(1 + t^2); t, 0, 1)", "-Cl(2; pi/2)"),
        ("integrate(log(1 + t)/(1 + t^2); t, 0, 1)", "pi*log(2)/8"),
        ("integrate(log(1 + t^2)/(1 + t^2); t, 0, inf)", "pi*log(2)"),
        ("integrate(1/(1 + t) - 1/(2 + t); t, 0, inf)", "log(2)"),
        ("integrate((Li(2; t) - zeta(2))/(1 - t); t, 0, 1)", "-2*zeta(3)"),
        ("integrate(1/(t - 1/2 + i0); t, 0, 1)", "-I*pi"),
        ("integrate(integrate(integrate(1/(1 - x*y*z); x, 0, 1); y, 0, 1); z, 0, 1)", "zeta(3)"),
        ("integrate(integrate(log(x - y); x, 0, 1); y, 0, 1)", "I*pi/2 - 3/2"),
        ("integrate(integrate(log(y - x); x, 0, 1); y, 0, 1)", "I*pi/2 - 3/2"),
        ("integrate(integrate(1/(1 + x + y); y, 0, 1 - x); x, 0, 1)", "1 - log(2)"),
    ],
)
def test_exact_results(integral, wanted):
    assert value(integral) == value(wanted)


def test_a_divergence_that_cancels_by_an_identity():
    text = "integrate((Li(2; x*t) + Li(2; 1 - x) + log(x)*log(1 - x) - zeta(2))/(1 - t); t, 0, 1)"
    check(text, quadrature(lambda t: (li(2, t / 3) - li(2, 1 / 3)) / (1 - t) if t < 1 - 1e-13 else 0, 0, 1), x="1/3")


@pytest.mark.parametrize("x", [Fraction(1, 3), Fraction(-2), Fraction(3)])
def test_a_branch_point_that_moves_into_the_range(x):
    wanted = quadrature(lambda t: log(t - float(x)) ** 2 / (1 + t), 0, 1 / 3, 1)
    check("integrate(log(t - x)^2/(1 + t); t, 0, 1)", wanted, x=x)


def test_a_point_that_may_be_inside_is_named(capsys):
    run("integrate(log(t - a)*log(a - t); t, 0, 1)")
    assert "t = a is not between 0 and 1" in capsys.readouterr().err
    run("declare a: positive\nintegrate(log(t + a); t, 0, 1)")
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("Li(2; (1 - t)/(3 + t))/(1 - t)", lambda t: li(2, (1 - t) / (3 + t)) / (1 - t) if t < 1 else 0),
        ("log(1 + 3*t*(1 - t))/(1 - t)", lambda t: log(1 + 3 * t * (1 - t)) / (1 - t) if t < 1 else 0),
    ],
)
def test_convergence_at_the_far_end_is_proved_there(text, function):
    check(f"integrate({text}; t, 0, 1)", quadrature(function, 0, 1))


def test_an_apparent_pole_at_a_square_root_is_seen_through():
    def function(t):
        return (log(t + 1) + log(t - 1)) / (t * t - 2)

    check("integrate((log(t + 1) + log(t - 1))/(t^2 - 2); t, 5/4, 2)", quadrature(function, 1.25, 1.5, 2))


def test_a_divergence_is_not_dropped_for_its_digits():
    with mpmath.workdps(220):
        fails(f"integrate((log(2) - {mpmath.nstr(log(2), 200)})/t; t, 0, 1)", "diverges at t = 0")
    fails("integrate((97*x - 13)*(101*x - 29)*log(2)/t; t, 0, 1)", "diverges at t = 0")
    fails("integrate((five_term(1/5, 2/7) - Li(2; 2/35))/t; t, 0, 1)", "nothing proves")


def test_bad_input():
    fails("integrate(log(1 + t)/t^2; t, 0, 1)", "diverges at t = 0")
    fails("integrate(Li(2; x*t)/(1 - t); t, 0, 1)", "diverges at t = 1")
    fails("integrate(1/(1 + t); t, 0, inf)", "diverges at t = inf")
    fails("integrate(1/(3*t - 1)^2; t, 0, 1)", "diverges at t = 1/3")
    fails("integrate(1/(t + i0); t, 0, 1)", "diverges")
    fails("integrate(1/(t^3 + t + 1); t, 0, 1)", "t^3 + t + 1", "another order")
    fails("integrate(zeta(1, 2)*t; t, 0, 1)", "divergent")
    fails("integrate(exp(t); t, 0, 1)", "exp(t) is not a rational function of t")
    fails("integrate(1; t, 0, t)", "cannot hold its variable")
    fails("integrate(1; t, 0, [1, 2])", "limits")
