"""The rules of `rules/polylogs` and the symbol, against numbers."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from polylog_judge import agree, listed, number
from support import fails, run, value


def words(*letters, longest=4):
    return st.lists(st.sampled_from(letters), min_size=1, max_size=longest)


fractions = st.fractions(-5, 5, max_denominator=9)
inside = st.fractions(-1, 1, max_denominator=9).filter(lambda x: abs(x) < 1)


@given(words(0, 2, -1, "I", "1/5"), st.sampled_from(["1/2", "-1/3", "I/2"]))
def test_extract_logs(w, y):
    agree(f"extract_logs(G({listed(w)}, 0; {y}))", f"G({listed(w)}, 0; {y})")
    assert ", 0;" not in run(f"extract_logs(G({listed(w)}, 0; {y}))")[0]


@given(words(0, 1, 2, -1), words(0, 1, 3, longest=2))
def test_regularised_values_shuffle(u, v):
    product = f"G({listed(u)}; 1)*G({listed(v)}; 1)"
    agree(f"regularize(shuffle({product}))", f"regularize({product})")


@given(words(0, 1, 2, -1).filter(lambda w: w[0] != 1))
def test_regularize_keeps_convergent_values(w):
    agree(f"regularize(G({listed(w)}; 1))", f"G({listed(w)}; 1)")


@given(words(0, 1, 3, "-2", "I", "4/5", "1/5"), st.sampled_from(["2", "3/2", "inf"]), st.sampled_from([1, 2]))
def test_hoelder(w, p, y):
    assume(w[0] != y and (y, p) != (2, "2") and (p != "inf" or w[-1] != 0))
    agree(f"hoelder(G({listed(w)}; {y}), {p})", f"G({listed(w)}; {y})")


@given(words("0", "x", "2", "x^2", "-x", "1 + I*x"), st.sampled_from(["1", "1/x"]))
def test_derivative_in_the_letters(w, y):
    g = f"G({listed(w)}; {y})"
    slope = number(f"(subs({g}, x = 3 + 1e-8) - subs({g}, x = 3 - 1e-8))/2e-8")
    assert abs(number(f"diff({g}, x)", x=3) - slope) < 1e-13


@given(fractions)
def test_dilogarithms_of_real_numbers(x):
    agree(f"reduce_dilogs(Li(2; {x}))", f"Li(2; {x})")
    agree(f"once(dilog_inversion, Li(2; {x}))", f"Li(2; {x})")


@given(fractions, fractions)
def test_reflection_holds_everywhere(x, y):
    agree(f"once(dilog_reflection, Li(2; {x} + I*({y})))", f"Li(2; {x} + I*({y}))")


@given(inside, inside)
def test_five_term_relation(x, y):
    agree(f"five_term({x}, {y})", f"Li(2; ({x})*({y}))")


@given(st.integers(1, 3), st.integers(0, 2), st.sampled_from(["2", "5", "-1", "-4", "pi/3", "2*pi", "8", "-15"]))
def test_log_sine_as_g(logs, k, t):
    ls = f"Ls({logs + k + 1}, {k}; "
    agree(f"to_G({ls}{t}))", f"{ls}{t})")
    agree(f"to_Li({ls}t))", f"{ls}t)", t=t)


@settings(max_examples=12)
@given(st.integers(1, 3), st.integers(1, 3), st.sampled_from(["2", "5", "-1", "pi/3", "-2*pi/3"]))
def test_nielsen_as_log_sine(n, p, t):
    assert "Ls(" in run(f"to_Ls(Nielsen({n}, {p}; exp(I*{t})))")[0]
    agree(f"to_Ls(Nielsen({n}, {p}; exp(I*{t})))", f"Nielsen({n}, {p}; exp(I*{t}))")
    agree(f"to_Ls(Nielsen({n}, {p}; exp(I*t)))", f"Nielsen({n}, {p}; exp(I*t))", t=t)


@given(st.integers(2, 6), st.sampled_from(["2", "5", "-1", "pi/2"]))
def test_clausen(n, t):
    agree(f"to_Li(Cl({n}; t))", f"Cl({n}; t)", t=t)
    assert run(f"simplify(Cl({n}; t) - to_Li(Cl({n}; t)))") == ["0"]
    agree(f"to_Cl(Li({n}; exp(I*{t})))", f"Li({n}; exp(I*{t}))")
    agree(f"to_Cl(Ls({n}, {n - 2}; t))", f"Ls({n}, {n - 2}; t)", t=t)


@given(words("0", "1", "x", "-y", "1 + x", longest=3).filter(lambda w: w[0] != "1"))
def test_fibration_keeps_the_symbol(w):
    g = f"G({listed(w)}; 1)"
    assert run(f"symbol({g} - fibration({g}, [x, y]))") == ["0"]


@pytest.mark.parametrize(
    ("function", "wanted"),
    [
        (
            "Li(3; x*y)",
            "-tensor(1 - x*y, x, x) - tensor(1 - x*y, x, y) - tensor(1 - x*y, y, x) - tensor(1 - x*y, y, y)",
        ),
        ("log(-2*x)*log(y) + zeta(3)*log(x)", "tensor(2, y) + tensor(y, 2) + tensor(x, y) + tensor(y, x)"),
        ("log(1 + x^2) - log(x + I) - log(x - I)", "0"),
    ],
)
def test_symbols(function, wanted):
    assert value(f"symbol({function})") == value(wanted)


def test_bad_input():
    fails("hoelder(G(2; 1), 1/2)", "above 1")
    fails("hoelder(G(1/2, 3; 1), 2)", "another p")
    fails("hoelder(G(1, 2; 1), 2)", "regularize")
    fails("five_term(2, 1/4)", "between -1 and 1")
    fails("symbol(log(1 + sqrt(x)))", "root of a symbol")
    assert run("reduce_dilogs(Li(2; x))") == ["Li(2; x)"]
