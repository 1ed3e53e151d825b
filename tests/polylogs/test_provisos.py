"""A result that holds under a condition is refused where the condition fails, however it was named or changed."""

from itertools import product

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from support import fails, run, value

from rewrite.polylogs.cells import sample_points
from rewrite.terms.values import as_scalar

SQUARE = "r = integrate(log((x - y)^2); x, 0, 1)\n"
POLE = "r = integrate(1/(x - y)^2; x, 0, 1)\n"
BUBBLE = "r = integrate(log(1 - s*x*(1 - x)); x, 0, 1)\n"
TAIL = "r = solve_sums(sum(1/i; i, 3, n))\n"


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (SQUARE + "integrate(r; y, 0, 1)", "outer range"),
        (SQUARE + "q = 2*fibration(r, [y]) + 1\nintegrate(y*q; y, 0, 1)", "outer range"),
        (SQUARE + "q = subs(r, y = u + v - 3/2)\np = integrate(q; u, 0, 1)\nintegrate(p; v, 0, 1)", "outer range"),
        (SQUARE + "N(r, at = [y = 1/3])", "these values"),
        (SQUARE + "N(r, at = [y = 1/3 + i0])", "these values"),
        (SQUARE + "subs(subs(r, y = x), x = 1/3)", "these values"),
        (POLE + "integrate(r; y, 1/4, 1/2)", "diverges at x = y"),
        (POLE + "subs(r, y = 1/2)", "diverges at x = y"),
        (BUBBLE + "N(r, at = [s = 5])", "these values"),
        ("N(fibration(log(a*x - 1), [x]), at = [a = -I, x = 1/9])", "real a"),
        ("r = to_Cl(Li(2; exp(I*t)))\nN(r, at = [t = 7])", "-2*pi and 2*pi"),
        ("subs(to_Ls(Li(3; exp(I*t))), t = -3*pi)", "-2*pi and 2*pi"),
        ("N(integrate((log(x^2*t) - 2*log(x))/(1 - t); t, 0, 1), at = [x = -1])", "cancels"),
        (TAIL + "subs(r, n = 1)", "n >= 2"),
        (TAIL + "solve_sums(sum(r; n, 1, m))", "n >= 2"),
        ("subs(solve_sums(sum(1/i; i, 2, n)), n = 0)", "n >= 1"),
        ("subs(solve_sums(sum(1/i; i, m, n)), m = 5, n = 2)", "1 + n - m >= 0"),
    ],
)
def test_a_broken_condition_is_refused(script, words):
    fails(script, words)


@pytest.mark.parametrize(
    ("script", "same"),
    [
        (SQUARE + "integrate(r; y, 1, 2)", "4*log(2) - 3"),
        (SQUARE + "r = y\nintegrate(r; y, 0, 1)", "1/2"),
        (SQUARE + "0*r + integrate(y; y, 0, 1)", "1/2"),
        (POLE + "subs(r, y = 2)", "1/2"),
        (BUBBLE + "N(r, at = [s = 5 + i0])", "N(integrate(log(1 - 5*x*(1 - x) - i0); x, 0, 1))"),
        ("r = integrate(log(x/y)/(x - y); x, 0, 1)\nintegrate(r; y, 0, 1)", "2*zeta(2)"),
        ("N(integrate(log(a + b*t); t, 0, 1), at = [a = 1, b = -2])", "N(I*pi/2 - 1)"),
        ("N(fibration(log(a*x - 1), [x]), at = [a = I, x = 1/9])", "N(log(I/9 - 1))"),
        ("N(to_Cl(Li(2; exp(I*t))), at = [t = 5])", "N(Li(2; exp(5*I)))"),
        (TAIL + "subs(solve_sums(sum(r; n, 2, m)), m = 4)", "11/12"),
    ],
)
def test_a_condition_that_holds_is_no_obstacle(script, same):
    assert run(script) == run(same)


@given(st.lists(st.tuples(*[st.integers(-3, 3)] * 4), min_size=1, max_size=2))
def test_sample_points_meet_every_pattern_of_signs_on_a_grid(rows):
    def pattern(x, y):
        return tuple((k := a * x * x + b * x * y + c * y + d + x * y * y) > 0 or -(k < 0) for a, b, c, d in rows)

    polynomials = [as_scalar(value(f"({a})*x^2 + ({b})*x*y + ({c})*y + ({d}) + x*y^2")) for a, b, c, d in rows]
    found = {pattern(**point) for point in sample_points(polynomials, ["x", "y"])}
    grid = {pattern(*point) for point in product([fmpq(k * k, 37) for k in range(1, 25)], repeat=2)}
    assert {each for each in grid if 0 not in each} <= found
