"""The error bounds of the trapezoid rule, on grids far too coarse, against integrals in closed form."""

from flint import ctx
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from support import value

from rewrite.calculus.expansion import expand
from rewrite.integrals.mellin.bounds import Bounds
from rewrite.integrals.mellin.contours import Straight
from rewrite.integrals.mellin.integrand import read_call
from rewrite.integrals.mellin.tables import Grid, problem
from rewrite.integrals.mellin.trapezoid import _grid_sum, integrate
from rewrite.terms.digits import ball
from rewrite.terms.values import as_call, as_rational

ORDERS = 3
BASES = st.sampled_from(["1", "2/3", "30", "(1 + I)", "(1 - 2*I)/50"])
GRIDS = st.tuples(st.sampled_from([0.02, 0.1, 0.4]), st.sampled_from([0.5, 3, 12]))
quick = settings(max_examples=6, phases=[Phase.generate], deadline=None, derandomize=True)


def assert_enclosed(integral, contour, exact, step, width):
    [integrand] = read_call(as_call(value(integral)))
    series = expand(value(exact), ORDERS)
    with ctx.workprec(100):
        task = problem(Straight(integrand, tuple(as_rational(value(each)) for each in contour)), ball)
        grid = Grid(step, [int(width / step)] * len(task.strands))
        sums, errors = _grid_sum(task, grid, ORDERS), Bounds(task, ORDERS, 20).errors(grid)
        precise = integrate(task, ORDERS, 30)
        wanted = [ball(series[k]) / ball(integrand.constant) for k in range(ORDERS)]
        for k in range(ORDERS):
            assert abs(sums[k] - wanted[k] / task.scale) < errors[k]
            assert precise[k].overlaps(wanted[k])
            assert precise[k].rad() < max(each.abs_upper() for each in wanted) * 1e-8


@quick
@given(st.sampled_from(["1/2", "3", "12", "1 + 3*I"]), st.sampled_from([-3, 1, 2]), BASES, GRIDS)
def test_one_variable(a, slope, x, grid):
    c = f"({a} + {slope}*eps)"
    assert_enclosed(f"mb(Gamma(-z)*Gamma({c} + z)*({x})^z; z)", ["-1/4"], f"Gamma({c})*(1 + {x})^(-{c})", *grid)


@quick
@given(BASES, GRIDS)
def test_polygamma(x, grid):
    integral = f"mb(Gamma(-z)*Gamma(2 + eps + z)*PolyGamma(0; 2 + eps + z)*({x})^z; z)"
    assert_enclosed(integral, ["-1/4"], f"subs(diff(Gamma(a)*(1 + {x})^(-a), a), a = 2 + eps)", *grid)


@quick
@given(st.integers(1, 9), BASES, GRIDS)
def test_a_denominator(n, x, grid):
    """The quotient is one Gamma function, by the duplication formula."""
    integral = f"mb(Gamma(-z)*Gamma({2 * n} + 2*eps + 2*z)/Gamma({n} + 1/2 + eps + z)*({x}/4)^z; z)"
    exact = f"2^({2 * n} - 1 + 2*eps)/sqrt(pi)*Gamma({n} + eps)*(1 + {x})^(-{n} - eps)"
    assert_enclosed(integral, ["-1/4"], exact, *grid)


@quick
@given(st.sampled_from(["1", "5/2"]), BASES, st.sampled_from(["1", "1/7"]), GRIDS)
def test_two_variables(a, x, y, grid):
    c = f"({a} + 2*eps)"
    integral = f"mb(Gamma(-z)*Gamma(-w)*Gamma({c} + z + w)*({x})^z*({y})^w; z, w)"
    assert_enclosed(integral, ["-1/4", "-1/4"], f"Gamma({c})*(1 + {x} + {y})^(-{c})", *grid)
