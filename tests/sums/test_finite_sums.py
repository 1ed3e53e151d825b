"""Finite sums with a symbolic bound, against the same sums taken term by term."""

import re
from fractions import Fraction
from functools import cache
from math import comb

from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from support import fails, run, value

from rewrite import Session
from rewrite.terms.digits import ball

ARGUMENTS = st.sampled_from([Fraction(1), Fraction(1), Fraction(-1), Fraction(1, 2), Fraction(-2, 3)])
WORDS = st.lists(st.tuples(st.sampled_from([1, 1, 2, 0, -1]), ARGUMENTS), max_size=2).map(tuple)
#: x, then c and m of 1/(i + c)^m, then the kind, the shift and the word of a nested sum.
SIDES = st.tuples(ARGUMENTS, st.integers(0, 2), st.integers(-2, 2), st.sampled_from("ZS"), st.integers(-2, 1), WORDS)
#: The same with a depth of one at most, for the sums that hold three.
SHALLOW = SIDES.filter(lambda side: len(side[-1]) < 2)
QUICK = settings(max_examples=6, phases=[Phase.generate])


@cache
def nested(n, word, strict):
    if not word:
        return 1
    (m, x), rest = word[0], word[1:]
    return sum(x**i / Fraction(i) ** m * nested(i - strict, rest, strict) for i in range(1, n + 1))


def number(side, i):
    x, c, m, kind, shift, word = side
    return x**i / Fraction(i + c) ** m * nested(i + shift, word, kind == "Z")


def text(side, i):
    x, c, m, kind, shift, word = side
    indices, arguments = (", ".join(str(letter[k]) for letter in word) for k in (0, 1))
    return f"({x})^({i})/({i} + {c})^({m})*{kind}({i} + {shift}; {indices}; {arguments})"


def agrees(written, direct):
    """Check the solved sum at the first n for which no warning disowns it."""
    session, said = Session(), []
    session.context.tell = said.append
    [solved] = session.run(f"declare n: natural\nr = solve_sums({written})\nr")
    assert "sum(" not in str(solved)
    first = max(map(int, re.findall(r"holds for n >= (\d+)", " ".join(said))), default=1)
    assert first < 15
    for n in range(first, first + 5):
        assert str(session.run(f"subs(r, n = {n})")[0]) == str(direct(n))


@QUICK
@given(SIDES, SIDES, st.integers(1, 3), st.integers(-1, 2))
def test_products_with_shifted_bounds(a, b, low, extra):
    agrees(
        f"sum({text(a, 'i')}*{text(b, 'i')}; i, {low}, n + {extra})",
        lambda n: sum(number(a, i) * number(b, i) for i in range(low, n + extra + 1)),
    )


@QUICK
@given(SIDES, SIDES, st.integers(1, 2), st.integers(1, 2))
def test_convolution(a, b, low, gap):
    agrees(
        f"sum({text(a, 'i')}*{text(b, 'n - i')}; i, {low}, n - {gap})",
        lambda n: sum(number(a, i) * number(b, n - i) for i in range(low, n - gap + 1)),
    )


@QUICK
@given(SIDES, st.integers(-1, 1))
def test_conjugation(a, extra):
    agrees(
        f"sum(binomial(n, i)*(-1)^i*{text(a, 'i')}; i, 1, n + {extra})",
        lambda n: sum(comb(n, i) * (-1) ** i * number(a, i) for i in range(1, n + extra + 1)),
    )


@QUICK
@given(SIDES, SHALLOW)
def test_conjugation_with_convolution(a, b):
    agrees(
        f"sum(binomial(n, i)*{text(a, 'i')}*{text(b, 'n - i')}; i, 1, n - 1)",
        lambda n: sum(comb(n, i) * number(a, i) * number(b, n - i) for i in range(1, n)),
    )


@QUICK
@given(SIDES, SHALLOW, st.integers(1, 2), st.integers(0, 1))
def test_one_over_a_binomial_coefficient(a, b, low, extra):
    agrees(
        f"sum({text(a, 'i')}*{text(b, 'n - i')}/binomial(n + {extra}, i); i, {low}, n - 1)",
        lambda n: sum(number(a, i) * number(b, n - i) / comb(n + extra, i) for i in range(low, n)),
    )


@QUICK
@given(SHALLOW, SHALLOW, SHALLOW, st.integers(0, 1))
def test_a_sum_over_a_convolution(a, b, c, e):
    agrees(
        f"sum({text(c, 'j')}*sum(binomial(j, i)^{e}*{text(a, 'i')}*{text(b, 'j - i')}; i, 1, j - 1); j, 1, n)",
        lambda n: sum(
            number(c, j) * comb(j, i) ** e * number(a, i) * number(b, j - i) for j in range(n + 1) for i in range(1, j)
        ),
    )


@QUICK
@given(st.integers(2, 4), st.integers(1, 3), st.integers(1, 2), st.integers(1, 2), st.sampled_from([1, -1]))
def test_fractional_poles_are_refined(q, p, m, k, x):
    direct = sum(x**i * nested(k * i, ((1, 1),), False) / Fraction(q * i + p) ** m for i in (1, 2))
    solved = f"solve_sums(sum(({x})^i*S({k}*i; 1)/({q}*i + {p})^{m}; i, 1, n))"
    assert abs(ball(value(f"subs({solved}, n = 2) - ({direct})"))) < 1e-20


@QUICK
@given(SHALLOW, SHALLOW)
def test_an_infinite_sum_with_a_symbolic_shift(a, b):
    solved = f"solve_sums(sum({text(a, 'i')}*{text(b, 'i + n')}/7^i; i, 1, inf))"
    direct = sum(number(a, i) * number(b, i + 6) / 7**i for i in range(1, 24))
    assert abs(ball(value(f"declare n: natural\nsubs({solved}, n = 6) - ({direct})"))) < 1e-8


def test_a_symbolic_shift_at_the_argument_one():
    known = "(S(n; 1)^2 + S(n; 2))/(2*n) - S(n; 1)/n^2 + zeta(2)/n"
    assert run(f"declare n: natural\nsimplify(solve_sums(sum(S(i; 1)/(i*(i + n)); i, 1, inf)) - ({known}))") == ["0"]


def test_a_symbolic_shift_beside_a_higher_pole():
    shifted = "solve_sums(sum(S(i + n; 1)/i^3; i, 1, inf))"
    assert run(f"declare n: natural\nsimplify(subs({shifted}, n = 2) - {shifted.replace('+ n', '+ 2')})") == ["0"]


def test_indices_may_be_symbols_in_the_definition():
    assert run("solve_sums(sum(3*x^i/i^(a + 1)*Z(i - 1; b; y); i, 1, n))") == run("3*Z(n; a + 1, b; x, y)")
    assert run("solve_sums(sum(1/i^s; i, 2, inf))") == run("zeta(s) - 1")
    fails("solve_sums(sum(1/sqrt(i); i, 1, inf))", "sqrt(i)")


def test_both_bounds_may_be_symbols():
    assert run("subs(solve_sums(sum(S(i; 1)/(i + 1); i, m, n)), m = 2, n = 3)") == ["23/24"]


def test_first_values_that_break_the_formula_are_put_right():
    script = "declare n: natural\nr = solve_sums(sum(binomial(n, i)*(-1)^i*i^2; i, 0, n))\n"
    assert run(script + "[subs(r, n = 1), subs(r, n = 2), subs(r, n = 3)]") == ["[-1, 2, 0]"]


def test_the_argument_one_has_its_own_formula():
    assert run("solve_sums(sum(i*S(i; 1); i, 1, n))") == run("n*(n + 1)/2*Z(n; 1) - n*(n - 1)/4")


def test_ends_come_from_the_summand_as_written():
    script = "subs(solve_sums(sum(sum(Pochhammer(i, j)/factorial(j)*binomial(0, i); j, 0, n); i, 0, 0)), n = 3)"
    assert run(script) == ["1"]


def test_a_factor_outside_the_classes_is_named():
    fails("solve_sums(sum(S(i; 1)/(i^2 + 1); i, 1, n))", "i^2 + 1")
    fails("solve_sums(sum(log(i)/i; i, 1, n))", "log(i)")
    fails("solve_sums(sum(x^i/factorial(i); i, 1, n))", "Gamma(i + 1)")
    fails("solve_sums(sum(1/(i + a); i, 1, n))", "a + i")
    fails("solve_sums(sum(Gamma(i + eps)/Gamma(i); i, 1, n))", "series")
    fails("solve_sums(sum(1/i; i, 1/2, n))", "bound")
    fails("solve_sums(sum(1/(i - 2); i, 1, n))", "i = 2")
    fails("solve_sums(sum(1/(i + 10^6)/i; i, 1, n))", "limit")
