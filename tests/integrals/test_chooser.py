"""The choice of methods and orders, and the parameter representations."""

import mpmath
import pytest
from flint import acb, arb
from hypothesis import given, settings
from hypothesis import strategies as st
from support import fails, run, value

from rewrite.integrals import attempts
from rewrite.integrals.closed.forms import ClosedForms
from rewrite.integrals.integral import as_integral, integral_of
from rewrite.integrals.method import Method, NotApplicableError
from rewrite.terms.digits import ball
from rewrite.terms.inexact import certified
from rewrite.terms.powers import divide
from rewrite.terms.series import Laurent
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import symbol
from rewrite.terms.walk import calls_in, map_calls

QUICK = settings(max_examples=6, deadline=None, derandomize=True)
BOX = (
    "family f {\nloops k\nlegs p, q\nproducts p^2 = s, q^2 = 2, p.q = 5\n"
    "propagators [k, 1], [k + p, 2], [k + q, 3]\n}\n"
)
BUBBLE = "family f {\nloops k\nlegs p\nproducts p^2 = s\npropagators k, k + p\n}\n"


class Recorder(Method):
    """Gives 1/(3*eps) + 0 + ... for every integral, to exactly the digits that are asked for."""

    name = "one_loop"

    def __init__(self):
        self.asked = []

    def series(self, target, order, options):
        self.asked.append(order)
        return Laurent.of(-1, [divide(1, 3), *[0] * (order + 1)])

    def evaluate(self, target, order, request):
        self.asked.append(request.digits)
        third = ball(divide(1, 3), digits=request.digits + 20)
        number = certified(acb(arb(third.real.mid(), arb(10) ** (-request.digits - 1))), request.digits)
        return Laurent.of(-1, [number, *[0] * (order + 1)])


@pytest.fixture
def recorder(monkeypatch):
    method = Recorder()
    monkeypatch.setattr(attempts, "method_named", lambda name: method if name == "one_loop" else Method())
    return method


def test_an_integral_goes_as_deep_as_its_coefficient_has_poles(recorder):
    assert run(f"{BOX}series(f(1, 1, 1)/(eps^2*(1 - eps)), -2)") == ["1/(3*eps^3) + 1/(3*eps^2) + O(eps^(-1))"]
    assert recorder.asked == [0]


def test_cancellation_raises_the_digits(recorder):
    [found] = run(f"{BOX}evaluate(10^12*(f(1, 1, 1) - 1/(3*eps)) + 1/(7*eps), -1, at = [s = 1], digits = 8)")
    assert found.startswith("0.14285714/eps")
    assert recorder.asked[-1] >= 20


def test_the_refusal_gives_each_reason(monkeypatch):
    class Unwilling(Method):
        name = "one_loop"

        def series(self, target, order, options):
            raise NotApplicableError("it is too hard")

    monkeypatch.setattr(attempts, "method_named", lambda name: Unwilling() if name == "one_loop" else Method())
    fails(f"{BOX}series(f(1, 1, 1 + eps), 0)", "no method applies", "3 with a mass", "it is too hard")


def test_only_the_invariants_of_the_sector_need_values():
    assert run(f"{BOX}evaluate(f(0, 1), -1, digits = 3)") == ["-2.00/eps + O(1)"]


def test_explain_names_the_choice(capsys):
    run(f"{BUBBLE}explain(series(f(1, 1) + f(1, 0), 0))")
    notes = capsys.readouterr().err
    assert "f(1, 1): by closed_form" in notes
    assert "f(1, 0) is scaleless" in notes


def test_functions_beside_an_integral_get_feynmans_i0():
    script = (
        f"{BUBBLE}evaluate(log(-s)*f(1, 1)^2, 0, at = [s = 3])\nN(series(log(-s)*f(1, 1)^2, 0), 10, at = [s = 3 + i0])"
    )
    first, second = run(script)
    assert first == second
    direct, closed = value(f"{BUBBLE}evaluate([f(1, 1), closed_form(f(1, 1))], 1, at = [s = 3])").call[1:]
    assert show(direct) == show(closed)


@pytest.mark.parametrize(
    "powers", ["1, 1, 1, 1, 0, 0", "2, 1, 1, 1, 1, 0", "1, 1, 1, 1, -1, 0", "1, 0, 0, 1, 1, 0", "1, 2, 1, 1, 1, -2"]
)
def test_smaller_integrals_add_up_to_the_whole(powers, monkeypatch):
    """With every formula but the tadpole's withheld at first, the subdiagrams are left, and are done afterwards."""
    script = (
        "family f {\nloops k, l, r\nlegs p\nproducts p^2 = -3\n"
        "propagators 2*k + l, 2*k + l + p, l, l + p, 2*k, 2*k + p, [r + l, 2]\n}\n"
    )
    integral = as_integral(value(f"{script}f({powers}, 2)"))
    expected = ClosedForms().of(integral)
    with monkeypatch.context() as patch:
        patch.setattr("rewrite.integrals.closed.plan.has_formula", lambda polygon, order, _: len(order) == 1)
        parts = ClosedForms().of(integral, partly=True)
    assert any(map(integral_of, calls_in(parts)))
    found = map_calls(parts, lambda call: (inner := integral_of(call)) and ClosedForms().of(inner))
    at = {symbol("eps"): divide(3, 13)}
    assert complex(ball(found, at)) == pytest.approx(complex(ball(expected, at)), rel=1e-12)


def test_sectors_get_an_inserted_bubble_as_a_power(monkeypatch):
    seen = []

    class Watching(Method):
        name, takes_sums = "sectors", True

        def evaluate_sum(self, combination, order, request):
            seen.extend(map(as_integral, combination))
            return Laurent(order + 1)

    monkeypatch.setattr(attempts, "method_named", lambda name: Watching() if name == "sectors" else Method())
    lines = "propagators [k, 1], [k + p, 2], l, k - l"
    run(f"family f {{\nloops k, l\nlegs p\nproducts p^2 = -1\n{lines}\n}}\nevaluate(f(1, 1, 1, 1), 0)")
    assert [sorted(integral.powers) for integral in seen] == [[1, 1, symbol("eps")]]


def parameter_integral(script, representation):
    """The integrand, the variables and the factor in front, at eps = 0."""
    whole = substitute(value(f"{script}{representation}"), {symbol("eps"): 0})
    [call] = (inner for inner in calls_in(whole) if inner[0].function.binds)
    front = complex(ball(map_calls(whole, lambda inner: 1 if inner == call else None)))

    def integrand(*point):
        at = {x: divide(*float(t).as_integer_ratio()) for x, t in zip(call[3:], point, strict=True)}
        return front * complex(ball(call[1], at, digits=12))

    return integrand


def gauss(function, size=24):
    nodes, weights = mpmath.gauss_quadrature(size, "legendre01")
    return sum(float(weight) * function(float(node)) for node, weight in zip(nodes, weights, strict=True))


MASSIVE = (
    "family f {\nloops k\nlegs p, q\nproducts p^2 = 0, q^2 = -1, p.q = 2\npropagators [k, 2], [k + p, 3], k + q\n}\n"
)


@QUICK
@given(st.integers(1, 3), st.integers(1, 3), st.integers(-2, 0))
def test_feynman_parameters_against_the_closed_form(a, b, c):
    integral = f"f({a}, {b}, {c}; 17/5)"
    integrand = parameter_integral(MASSIVE, f"feynman({integral})")
    expected = complex(ball(value(f"{MASSIVE}subs(closed_form({integral}), eps = 0)")))
    assert gauss(lambda x: integrand(x, 1 - x), 12) == pytest.approx(expected, rel=1e-8)


@QUICK
@given(st.integers(5, 7), st.integers(-2, 0))
def test_schwinger_parameters_against_the_closed_form(a, c):
    integral = f"f({a}, 0, {c}; 4)"
    integrand = parameter_integral(MASSIVE, f"schwinger({integral})")
    expected = complex(ball(value(f"{MASSIVE}subs(closed_form({integral}), eps = 0)")))
    assert gauss(lambda t: 25 * integrand(25 * t)) == pytest.approx(expected, rel=1e-7)


def test_feynman_shows_the_i0_unless_f_is_positive():
    assert "i0" in run(BUBBLE + "feynman(f(1, 1))")[0]
    assert "i0" in run(BUBBLE.replace("= s", "= 3") + "feynman(f(1, 1))")[0]
    assert "i0" not in run(BUBBLE.replace("= s", "= -3") + "feynman(f(1, 1))")[0]
