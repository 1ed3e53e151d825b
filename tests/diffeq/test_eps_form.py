"""Lee's reduction, judged by the equation that defines its result."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import fails, run

FUCHSIA = Path(__file__).parents[3] / "shared" / "data" / "fuchsia"


def check_form(matrix, change="", variable="x", pulled="A"):
    """T is invertible and takes the system to B, which is eps times a matrix with simple poles only."""
    script = f"""
    A = {matrix}
    r = eps_form(A, x{change})
    matmul({pulled}, r[1]) - diff(r[1], {variable}) - matmul(r[1], r[2])
    diff(r[2]/eps, eps)
    det(r[1])
    eps_form(r[2], {variable})[1] - matmul(r[1], inverse(r[1]))
    """
    defect, rest, determinant, further = run(script)
    assert set(defect) == set(rest) == set(further) <= set("[0, ]")
    assert determinant != "0"


def rows(entries):
    return "[" + ", ".join("[" + ", ".join(row) + "]" for row in entries) + "]"


small = st.integers(-2, 2)
factors = st.sampled_from(["1", "x", "1/x", "(x - 1)^2", "1/(x^2 + 1)", "x + eps", "1 + 2*eps", "x^2 + eps", "z*x - 1"])


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.lists(small, min_size=27, max_size=27), st.lists(factors, min_size=6, max_size=6), st.booleans())
def test_a_hidden_eps_form_is_found_again(numbers, hiding, coupled):
    weights = iter(numbers)
    form = [
        [
            f"eps*({next(weights)}/x + {next(weights)}/(x - 1) + {next(weights)}*x/(x^2 + 1))"
            if j <= i or (coupled and j == 1)
            else "0"
            for j in range(3)
        ]
        for i in range(3)
    ]
    a, b, c, d, e, f = hiding
    basis = rows([[a, "0", "0"], [d, b, "0"], [e, f, c]])
    [matrix] = run(f"T = {basis}\nmatmul(matmul(T, {rows(form)}) + diff(T, x), inverse(T))")
    check_form(matrix)


def test_a_pole_at_the_inverse_of_a_symbol():
    check_form("[[z/(z*x - 1) + eps*(1/(x - 1) - 2/x)]]")


@pytest.mark.parametrize("name", ["eec", "git_409", "git_410", "henn_324", "lee_81", "lue_1"])
def test_published_systems(name):
    if not FUCHSIA.is_dir():
        pytest.skip("the systems of Fuchsia are absent")
    check_form(f'read_mathematica("{FUCHSIA / name}.m")')


@pytest.mark.parametrize(
    ("rate", "root"),
    [
        ("1/(2*x)", "square root of x"),
        ("(1/2 + eps)/(x - 4) - 1/(2*x)", "square root of x^2 - 4*x"),
        ("(2*x + 1)*(1/2 + eps)/(x^2 + x + 1)", "square root of x^2 + x + 1"),
        ("(1/2 + eps)/(x - a) + 1/(2*(x - 3))", "square root of"),
        ("(1/3 + eps)/(x - 1)", "root of order 3 of x - 1"),
    ],
)
def test_the_suggested_change_removes_the_root(rate, root):
    matrix = f"[[{rate}, 0], [0, eps/(x + 2)]]"
    change = fails(f"eps_form({matrix}, x)", root).fix.removeprefix("Pass change = [x = ").removesuffix("].")
    check_form(matrix, f", change = [x = {change}]", "y", f"subs(A, x = {change})*diff({change}, y)")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("[[0, 1], [(1/2 + eps)^2/(x*(1 - x)), ((2 + 2*eps)*x - 1)/(x*(1 - x))]], x", "elliptic"),
        ("[[(1/x + 1/(x - 1) + 1/(x - 2))/2]], x", "elliptic curve"),
        ("[[eps/x^2]], x", "irregular"),
        ("[[0, 1], [1/x^3, 0]], x", "irregular"),
        ("[[a/x]], x", "no rational number"),
        ("[[1/(eps*x)]], x", "no rational number"),
        ("[[0, 0], [1/x + eps/(x - 1), 0]], x", "does not factor"),
        ("[[10^9/x]], x", "limit"),
        ("[[x^1000]], x", "limit"),
        ("[[1, 2]], x", "square matrix"),
        ("[[log(x)]], x", "rational function"),
        ("[[1/eps]], eps", "cannot be the variable"),
        ("[[1/(2*x)]], x, change = [x = x^2]", "one new symbol"),
        ("[[1/(2*x)]], x, change = [z = y^2]", "must replace x"),
    ],
)
def test_refusals(arguments, words):
    fails(f"eps_form({arguments})", words)
