"""Rational functions of one variable, elimination and square roots, against SymPy and their defining equations."""

import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

from rewrite import parse
from rewrite.integrals.rays import independent_columns, kernel, primitive
from rewrite.terms import univariate
from rewrite.terms.arithmetic import multiply, total
from rewrite.terms.elimination import determinant_of, inverse_of, null_space
from rewrite.terms.radicals import square_root
from rewrite.terms.text import show
from rewrite.terms.values import as_scalar, scalar

X = sympy.Symbol("x")
ENTRIES = st.sampled_from(["0", "0", "1", "-2", "1/3", "a", "a - 1"])
POLYNOMIALS = st.lists(ENTRIES, min_size=1, max_size=3).filter(lambda parts: set(parts) != {"0"})


def polynomial(parts):
    return "(" + " + ".join(f"({part})*x^{k}" for k, part in enumerate(parts)) + ")"


def function(text):
    return as_scalar(parse(text).value)


def theirs(value):
    return sympy.sympify(show(value))


@given(POLYNOMIALS, POLYNOMIALS)
def test_an_expansion_leaves_a_higher_order(above, below):
    f = function(f"{polynomial(above)}/{polynomial(below)}")
    orders = univariate.expansion(f, "x", -3, 3)
    rest = sympy.cancel(theirs(scalar(f)) / X**3 - sum(theirs(scalar(k)) * X ** (n - 6) for n, k in enumerate(orders)))
    assert len(orders) == 6
    assert sympy.denom(rest).subs(X, 0) != 0


@given(POLYNOMIALS, POLYNOMIALS)
def test_derivative_and_composition_agree_with_sympy(above, below):
    f = function(f"{polynomial(above)}/{polynomial(below)}^2")
    written = theirs(scalar(f))
    assert sympy.cancel(theirs(scalar(univariate.slope(f, "x"))) - written.diff(X)) == 0
    inner = function("(1 + x)/(2 - x)")
    assert sympy.cancel(theirs(scalar(univariate.composed(f, "x", inner))) - written.subs(X, (1 + X) / (2 - X))) == 0


@given(st.lists(st.lists(ENTRIES, min_size=3, max_size=3), min_size=3, max_size=3))
def test_elimination_agrees_with_sympy(texts):
    rows = [[parse(text).value for text in row] for row in texts]
    matrix = sympy.Matrix(texts)
    assert sympy.cancel(theirs(determinant_of(rows)) - matrix.det()) == 0
    vectors, inverse = null_space(rows), inverse_of(rows)
    assert len(vectors) == 3 - matrix.rank()
    assert all(total(map(multiply, row, vector)) == 0 for row in rows for vector in vectors)
    assert (inverse is None) == bool(vectors)
    if inverse:
        products = [[total(map(multiply, row, column)) for column in zip(*inverse, strict=True)] for row in rows]
        assert products == sympy.eye(3).tolist()


@given(POLYNOMIALS, POLYNOMIALS, st.sampled_from([1, -1, 4, -12]))
def test_a_square_root_squares_back_and_leaves_no_square_inside(first, second, number):
    square = parse(f"{number}*{polynomial(first)}^2/{polynomial(second)}").value
    root = square_root(square)
    assert multiply(root, root) == square
    assert "sqrt" not in show(square_root(multiply(square, square)))


@given(st.lists(st.lists(st.integers(-2, 2), min_size=4, max_size=4), min_size=1, max_size=4))
def test_whole_matrices_agree_with_sympy(rows):
    assume(any(rows[0]))
    matrix = sympy.Matrix(rows)
    assert independent_columns(rows) == list(matrix.rref()[1])
    assert [any(matrix * sympy.Matrix(ray)) for ray in kernel(rows, 4)] == [False] * (4 - matrix.rank())
    assert primitive([6 * entry for entry in primitive(rows[0])]) == primitive(rows[0])
