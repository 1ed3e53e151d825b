from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import fails, run, value

from rewrite import RewriteError
from rewrite.terms.text import show


def extended(inner):
    shapes = ["({} + {})", "({} - {})", "{}*{}", "{}/({})", "({})^2*{}", "f({}, {})", "g({};; {})", "sqrt({})*{}"]
    return st.builds(str.format, st.sampled_from([*shapes, "({})^(x - 3/2)/({})", "exp({})*{}"]), inner, inner)


ATOMS = st.sampled_from(["x", "y", "eps", "2", "(-3/4)", "12", "I", "pi", "(-1)^n", "p.q", "Z(n; 1, -2)", "f(x)"])
FORMULAS = st.recursive(ATOMS, extended, max_leaves=7)


@settings(max_examples=300)
@given(
    FORMULAS, st.sampled_from(["{}", '[{}, [], x = 1, "a\\"b"]', "series(1/eps^2/(1 - x*eps), 1)*subs({}, eps = z)"])
)
def test_what_is_printed_reads_back_as_the_same_value(formula, wrapper):
    try:
        first = value("declare p, q: vector\n" + wrapper.format(formula))
    except RewriteError:
        assume(False)
    assert value("declare p, q: vector\n" + show(first)) == first


RATIONAL = st.recursive(
    st.sampled_from(["x", "y", "z", "f(1)", "2", "3"]),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner),
    max_leaves=10,
)


@settings(max_examples=200)
@given(RATIONAL)
def test_arithmetic_agrees_with_fractions(formula):
    point = {"x": "(7/11)", "y": "(-13/5)", "z": "(17/19)", "f(1)": "(23/29)"}
    numeric = formula
    for name, number in point.items():
        numeric = numeric.replace(name, number)
    try:
        [wanted] = run(numeric)
    except RewriteError:
        assume(False)
    [found] = run(f"subs({formula}, {', '.join(f'{name} = {number}' for name, number in point.items())})")
    assert Fraction(found) == Fraction(wanted)


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("2^3^2 - 2**2 + 1.e-1 - .1", "508"),
        ("-2^2 + 2^-1", "-7/2"),
        ("(x^2 - 1)/(2*x - 2)", "x/2 + 1/2"),
        ("f(a)/(x^2*y - y)", "f(a)/(y*(x - 1)*(x + 1))"),
        ("sqrt(8)*sqrt(6) + sqrt(-4)", "2*I + 4*sqrt(3)"),
        ("sqrt(x^2) - sqrt(x)^2", "-x + sqrt(x^2)"),
        ("x^(1 - eps)*x^eps", "x"),
        ("1/(1 + I) + 1/(1 + sqrt(2))", "-1/2 - I/2 + sqrt(2)"),
        ("exp(2*I*pi/3)^3 + exp(I*pi)", "0"),
        ("(f(1) + 1)/(f(1) + 1)", "1"),
        ("2*[1, x] - [x, x]", "[2 - x, x]"),
        ("[[1, 2], [3, 4]][2][1]", "3"),
        ("matmul([[1, x], [0, 2]], inverse([[1, x], [0, 2]]))", "[[1, 0], [0, 1]]"),
        ("det([[f(1), 2, 0], [3, f(2), 1], [0, 1, 1]])", "-6 + f(1)*f(2) - f(1)"),
        ("inf - 3", "inf"),
        ("(1/eps + 1 + O(eps))^2", "1/eps^2 + 2/eps + O(1)"),
        ("(1 + O(eps^2)) - (1 + O(eps^2))", "O(eps^2)"),
        ("1/(eps + eps^2 + O(eps^4))", "1/eps - 1 + eps + O(eps^2)"),
        ("subs(sum(i*n; i, 1, i), n = i, i = 2)", "sum(i*i1; i1, 1, 2)"),
        ("subs(x/eps + eps + O(eps^2), eps = 2*eps, x = 4)", "2/eps + 2*eps + O(eps^2)"),
        ("exp(1)*exp(1) - exp(2)", "0"),
        ("subs(D, D = 6)", "6"),
        ("binomial(-3, 2) + binomial(2, 5) + Pochhammer(x, -1)", "(6*x - 5)/(x - 1)"),
        ("coeff(3*f(a)*g(b) + f(a)^2 + x*f(a), f(a))", "x + 3*g(b)"),
        ("terms(pi*f(1) + f(1) + x)", "2"),
    ],
)
def test_canonical_forms(written, printed):
    assert run(written) == [printed]


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("9^9^9", "too large"),
        ("(x + y + z)^100000", "too large"),
        ("(f(1) + f(2) + f(3))^99999", "too large"),
        ("x^(10^30)", "too large"),
        ("factorial(10^12)", "too large"),
        ("binomial(10^12, 10^11)", "too large"),
        ("Z(10^9; 1)", "too large"),
        ("1e999999999999999", "too large"),
        ("f(" * 600 + ")" * 600, "too deep"),
        ("-" * 5000 + "1", "too deep"),
        ("0^(-1/2)", "zero"),
        ("inf - inf", "no value"),
        ("[1] + [1, 2]", "cannot be added"),
        ("[1, 2][3]", "from 1 to 2"),
        ('"a" + 1', "string"),
        ("inverse([[1, x], [1, x]])", "no inverse"),
        ("coeff(1/(1 + x), x, 1)", "denominator"),
        ("coeff(Gamma(eps), eps, 0)", "series"),
        ("subs(1 + O(eps), eps = 0)", "series"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(written, words):
    fails(written, words, line=1)


FACTORS = st.sampled_from(["f(1)", "f(2)", "f(1)^3", "g(x)", "1/g(x)", "1/h(1)", "sqrt(2)", "x^eps", "I", "x", "pi"])
SUMS = st.lists(st.lists(FACTORS, min_size=1, max_size=3).map("*".join), min_size=10, max_size=14)


@settings(max_examples=5)
@given(SUMS, SUMS, st.booleans())
def test_a_product_of_long_sums_is_the_sum_of_the_products(left, right, plain):
    if plain:
        left = [f"k({n % 3})*f({len(term) % 3})^{n + 1}" for n, term in enumerate(left)]
    other = " + ".join([*right, *(f"k({n})" for n in range(62))])
    by_terms = " + ".join(f"{a}*{b}" for a in left for b in other.split(" + "))
    assert (
        run(f"({' + '.join(left)})*({other}) - ({by_terms}); {left[0]}*({other})/({left[0]}) - ({other})") == ["0"] * 2
    )
