"""Series in eps and infinite sums, against the defining series added up term by term in ball arithmetic."""

from math import comb, prod

import pytest
from flint import arb, arb_series, ctx, fmpq
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st
from support import fails, run, value

from rewrite.terms.digits import ball
from rewrite.terms.series import as_series

ORDER = 2
LENGTH = 9
X, Y = fmpq(1, 9), fmpq(-1, 11)
SLOPES = st.sampled_from([1, -1, 2, 3, -2])
#: A parameter a + c*eps. A lower one must not be a pole for all eps.
UPPER = st.tuples(st.integers(-2, 3), st.one_of(SLOPES, st.just(0)))
LOWER = st.one_of(st.tuples(st.integers(-1, 3), SLOPES), st.tuples(st.integers(1, 3), st.just(0)))
QUICK = settings(max_examples=5, phases=[Phase.generate])


def written(parameters):
    return ", ".join(f"{a} + ({c})*eps" for a, c in parameters)


def ratios(upper, lower, count):
    """The products of Pochhammer symbols, each times eps^len(lower)."""
    found = [arb_series([0] * len(lower) + [1], prec=LENGTH)]
    for i in range(count):
        term = found[-1]
        for a, c in upper:
            term *= arb_series([a + i, c], prec=LENGTH)
        for a, c in lower:
            term = (
                term / arb_series([a + i, c], prec=LENGTH) if a + i else arb_series(term.coeffs()[1:], prec=LENGTH) / c
            )
        found.append(term)
    return found


def double_series(both, first, second, weighted, count=26):
    """The sum over i and j of three such products, and the power of eps that it is multiplied by."""
    n, a, b = (ratios(*pair, count) for pair in (both, first, second))
    terms = (
        n[i + j] * a[i] * b[j] * arb(X**i * Y**j * comb(i + j, i) ** weighted)
        for i in range(count)
        for j in range(count - i)
    )
    return sum(terms), sum(len(lower) for _, lower in (both, first, second))


def check(function, direct, shift, at="x = 1/9, y = -1/11", order=ORDER):
    found = as_series(value(f"subs(series({function}, {order}), {at})"))
    for k in range(-shift, order + 1):
        assert abs(ball(found[k]) - direct[k + shift]) < 1e-9 * (1 + abs(direct[k + shift]))


@pytest.fixture(autouse=True)
def _long_series():
    before = ctx.cap, ctx.prec
    ctx.cap, ctx.prec = LENGTH, 120
    yield
    ctx.cap, ctx.prec = before


def check_hyper(upper, lower, x=X, order=ORDER):
    direct = sum(term * arb(x**i) for i, term in enumerate(ratios(upper, [*lower, (1, 0)], 40)))
    check(f"hyper({written(upper)}; {written(lower)}; x)", direct, len(lower) + 1, f"x = {x}", order)


@QUICK
@given(st.lists(st.tuples(UPPER, LOWER), max_size=3), UPPER)
def test_type_a(pairs, last):
    check_hyper([a for a, _ in pairs] + [last], [b for _, b in pairs])


@QUICK
@given(UPPER, UPPER, UPPER, LOWER)
def test_type_b(a, b, d, c):
    direct = double_series(([a], [c]), ([b], [(1, 0)]), ([d], [(1, 0)]), 0)
    check(f"AppellF1({written([a])}; {written([b, d])}; {written([c])}; x, y)", *direct)


@QUICK
@given(UPPER, UPPER, UPPER, LOWER, LOWER)
def test_type_c(a, b, d, c, e):
    above = f"Pochhammer({written([a])}, i + j)*Pochhammer({written([b])}, i + j)*Pochhammer({written([d])}, i)"
    below = f"Pochhammer({written([c])}, i + j)*Pochhammer({written([e])}, i)*factorial(i)*factorial(j)"
    direct = double_series(([a, b], [c, (1, 0)]), ([d], [e]), ([], []), 1)
    check(f"sum(sum({above}*x^i*y^j/({below}); j, 0, inf); i, 0, inf)", *direct)


@QUICK
@given(UPPER, UPPER, UPPER, LOWER, LOWER)
def test_type_d(a, b, d, c, e):
    direct = double_series(([a], [(1, 0)]), ([b], [c]), ([d], [e]), 1)
    check(f"AppellF2({written([a])}; {written([b, d])}; {written([c, e])}; x, y)", *direct)


@pytest.mark.parametrize("arguments", ["x, y", "1/9, -1/11", "x, -9/11*x"])
def test_far_apart_parameters_go_through_derivatives(arguments):
    a, b, d, c, e = (3, 1), (2, 2), (3, -1), (1, 3), (0, -2)
    direct = double_series(([a], [(1, 0)]), ([b], [c]), ([d], [e]), 1, 34)
    check(f"AppellF2({written([a])}; {written([b, d])}; {written([c, e])}; {arguments})", *direct, order=0)


@QUICK
@given(st.sampled_from([fmpq(1, 2), fmpq(1, 3), fmpq(2, 3), fmpq(1, 4)]), UPPER, UPPER, LOWER, st.sampled_from([X, Y]))
def test_balanced_fractions(f, a, b, c, x):
    check_hyper([(a[0] + f, a[1]), b], [(c[0] + f, c[1])], x, 1)


@QUICK
@given(st.integers(0, 1), UPPER, UPPER, LOWER, st.sampled_from([X, Y]))
def test_one_unbalanced_half(above, a, b, c, x):
    check_hyper([(a[0] + fmpq(above, 2), a[1]), b], [(c[0] + fmpq(1 - above, 2), c[1])], x, 1)


@QUICK
@given(UPPER, UPPER, LOWER, st.sampled_from([0, fmpq(1, 2)]))
def test_gauss_sum_is_continued_in_eps(a, b, c, half):
    assume(c[1] not in (a[1] + b[1], a[1], b[1]))
    a, b, c = (f"({written([each])})" for each in (a, (b[0] + half, b[1]), c))
    gauss = f"Gamma({c})*Gamma({c} - {a} - {b})/(Gamma({c} - {a})*Gamma({c} - {b}))"
    found = as_series(value(f"series(hyper({a}, {b}; {c}; 1) - {gauss}, 1)"))
    assert all(abs(ball(each)) < 1e-20 for each in found.coefficients)


@QUICK
@given(st.sampled_from([1, -1]), st.integers(-1, 2), st.integers(0, 1), st.integers(1, 2), st.sampled_from([1, 1, -1]))
def test_binomial_sums(e, m, c, k, sign):
    assume(k == 1 or sign == 1)
    z = fmpq(1, 20) if e > 0 else fmpq(1, 2)
    direct = sum(
        fmpq(comb(2 * i, i)) ** e * z**i / fmpq(i + c) ** m * sum(fmpq(sign**j, j) for j in range(1, k * i + 1))
        for i in range(1, 40)
    )
    solved = f"solve_sums(sum(binomial(2*i, i)^({e})*z^i/(i + {c})^({m})*S({k}*i; {sign}); i, 1, inf))"
    assert abs(ball(value(f"subs({solved}, z = {z})")) - direct) < 1e-15


@QUICK
@given(
    st.sampled_from([1, -1]), st.lists(st.sampled_from([1, 1, -1, 2]), max_size=2), st.integers(0, 2), st.integers(1, 2)
)
def test_divergences_cancel_between_partial_fractions(x, indices, m, q):
    inner, direct = [0.0] * len(indices), 0.0
    for i in range(1, 2000):
        inner = [s + (-1 if k < 0 else 1) ** i / i ** abs(k) for s, k in zip(inner, indices, strict=True)]
        direct += x**i * i**m * prod(inner) / ((q * i + 1) ** 2 * (i + 2) ** (m + 1) * (i + 3) ** 2)
    words = "".join(f"*S(i; {k})" for k in indices)
    solved = f"solve_sums(sum(({x})^i*i^{m}{words}/(({q}*i + 1)^2*(i + 2)^{m + 1}*(i + 3)^2); i, 1, inf))"
    assert abs(ball(value(solved)) - direct) < 1e-10


@pytest.mark.parametrize(("m", "k"), [(1, 0), (2, 0), (4, 0), (1, 1), (3, 1)])
def test_log_sine_form(m, k):
    solved = f'solve_sums(sum((6/5)^i*S(i; 2)^{k}/(i^{m}*binomial(2*i, i)); i, 1, inf), form = "log_sine")'
    direct = sum(
        fmpq(6, 5) ** i * sum(fmpq(1, j * j) for j in range(1, i + 1)) ** k / (i**m * comb(2 * i, i))
        for i in range(1, 50)
    )
    assert "asin" in run(solved)[0]
    assert abs(ball(value(solved)) - direct) < 1e-20


@pytest.mark.parametrize(
    ("written_sum", "known"),
    [
        ("sum(S(i; 1)^2/i^2; i, 1, inf)", "17/4*zeta(4)"),
        ("sum(zeta(3) - S(i; 3); i, 1, inf)", "zeta(2) - zeta(3)"),
        ("sum(S(i; 1)/i - S(i; 1)/(i + 1); i, 1, inf)", "zeta(2)"),
        ("sum((-1)^i*S(i; 1)/i; i, 1, inf)", "log(2)^2/2 - zeta(2)/2"),
        ("sum(sum(1/(i*j*(i + j)); j, 1, inf); i, 1, inf)", "2*zeta(3)"),
        ("sum(sum(1/(i^2*j^2); j, i + 1, inf); i, 1, inf)", "3/4*zeta(4)"),
        ("sum(sum(1/(i^2*j^2*binomial(i + j, i)); j, 1, inf); i, 1, inf)", "3/4*zeta(4)"),
        ("sum(sum((S(i + j; 1) - S(i; 1))/(i*j^3); j, 1, inf); i, 1, inf)", "zeta(2)*zeta(3) - zeta(5)/2"),
        ("sum(PolyGamma(1; i)/i; i, 1, inf)", "2*zeta(3)"),
        ("sum(1/(2*i + 1)^2; i, -inf, inf)", "pi^2/4"),
        ("sum(1/((3*i + 1)*(3*i + 2)); i, 0, inf)", "pi/(3*sqrt(3))"),
        ("sum(2^i*(log(3/2) - S(i; 1; 1/3)); i, 0, inf)", "log(2)"),
        ("sum(1/(i^2*binomial(2*i, i)); i, 1, inf)", "zeta(2)/3"),
        ("sum(4^i/(i^2*binomial(2*i, i)); i, 1, inf)", "pi^2/2"),
    ],
)
def test_classical_values(written_sum, known):
    assert abs(ball(value(f"solve_sums({written_sum}) - ({known})"))) < 1e-25


def test_continuation_beyond_the_disc():
    for function in ("hyper(1, 1 + eps; 3/2; x)", "hyper(1/2, 1 + eps; 2; x)", "hyper(1/2 + eps, 1; 3/2; x)"):
        for x in ("4 + i0", "4 - i0", "-3"):
            at_zero = function.replace(" + eps", "").replace("x", x)
            first = f"subs(coeff(series({function}, 0), eps, 0), x = {x})"
            assert abs(ball(value(f"{first} - {at_zero}"))) < 1e-20


@pytest.mark.parametrize(
    "script",
    [
        "solve_sums(sum(1/i; i, 1, inf))",
        "solve_sums(sum((-1)^i; i, 1, inf))",
        "solve_sums(sum(2^i/i^2; i, 1, inf))",
        "solve_sums(sum(S(i; 1; 2)/i^3; i, 1, inf))",
        "solve_sums(sum(5^i/binomial(2*i, i); i, 1, inf))",
        "solve_sums(sum(4^i/(i*binomial(2*i, i)); i, 1, inf))",
        "solve_sums(sum(sum((i - j)/(i + j)^3; j, 1, inf); i, 1, inf))",
        "solve_sums(sum(sum((1/i^3 - 1/j^3)/(i + j); j, 1, inf); i, 1, inf))",
        "solve_sums(sum(sum((2^i/3^j - 2^j/3^i)/(i + j); j, 1, inf); i, 1, inf))",
        "series(hyper(eps, 1; 1 + eps; 1), 0)",
        "series(sum(eps^2*S(i; -1)*Gamma(i - eps)/factorial(i); i, 1, inf), 0)",
    ],
)
def test_divergent_sums_say_so(script):
    fails(script, "diverge")


def test_appell_at_one_has_the_pole_of_its_tail():
    gauss = "Gamma(2 - eps)*Gamma(-2*eps)/(Gamma(1 - 2*eps)*Gamma(1 - eps))"
    script = f"series(AppellF1(1 + eps; 1, eps; 2 - eps; 1, 1/3) - {gauss}*hyper(1 + eps, eps; 1 - eps; 1/3), 1)"
    assert run(script) == ["O(eps^2)"]


def test_a_symbolic_bound_gives_z_sums():
    written_sum = "sum(Gamma(i + eps)*Gamma(n - i - 2*eps)/(factorial(i)*factorial(n - i)); i, 0, n)"
    assert "Gamma(" not in run(f"declare n: natural\nseries({written_sum}, 1)")[0]
    assert run(f"subs(series({written_sum}, 1), n = 3) - series(subs({written_sum}, n = 3), 1)") == ["O(eps^2)"]


def test_an_argument_that_vanishes_with_eps_cuts_the_series():
    assert run("series(hyper(1/2, a; eps; eps), 0)") == ["a/2 + 1 + O(eps)"]


def test_a_function_outside_the_classes_is_refused():
    fails("series(hyper(1/2 + eps, 1/2; 1; x), 1)", "cannot be expanded", "Gamma")
    fails("series(hyper(eps; 1; x), 1)", "cannot be expanded")
    assert "hyper" in run("series(hyper(1/2, 1/2; 1; x), 0)")[0]
