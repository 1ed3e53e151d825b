"""Reduced integrals at a zero of the Gram determinant, and the indices of substituted and reduced values."""

import pytest
from support import fails, run, value

from rewrite.dirac.substitution import substitute_apart
from rewrite.integrals.tensors.contraction import contract, scheme_for
from rewrite.terms.containers import as_binding, as_list

HEAD = """declare a, b, c, d: vector
declare mu, nu: index
family bubble {
  loops k
  legs p
  products p^2 = s
  propagators [k, ma], [k - p, mb]
}
family triangle {
  loops k
  legs p1, p2
  products p1^2 = x, p2^2 = y, (p1 + p2)^2 = z
  propagators [k, 1], [k - p1, 2], [k - p1 - p2, 5]
}
"""


@pytest.mark.parametrize(
    ("tensor", "at"),
    [
        ("integral(k(mu)*k(nu); bubble(1, 1))", "s = 0, ma = 2, mb = 5"),
        ("integral(k(mu); bubble(2, 1))", "s = 0, ma = 2, mb = 2"),
        ("integral(k(mu); triangle(1, 1, 1))", "x = -1, y = -4, z = -9"),
        ("integral(k(mu); triangle(1, 1, 1))", "x = 0, y = 0, z = 0"),
    ],
)
def test_a_reduction_keeps_its_value_where_the_gram_determinant_vanishes(tensor, at):
    reduced, direct = run(
        f"{HEAD}evaluate(passarino_veltman({tensor}), 0, at = [{at}])\nevaluate({tensor}, 0, at = [{at}])"
    )
    assert reduced == direct


def test_the_methods_agree_term_by_term_on_a_pentagon():
    script = """family pentagon {
      loops k
      legs q1, q2, q3, q4
      products q1^2 = 0, q2^2 = 0, q3^2 = 0, q4^2 = 1, q1.q2 = 1, q1.q3 = 2, q1.q4 = 3, q2.q3 = 5, q2.q4 = 7, q3.q4 = 4
      propagators k, k + q1, k + q1 + q2, k + q1 + q2 + q3, k + q1 + q2 + q3 + q4
    }
    tensor = integral(k(mu)*k(nu); pentagon(1, 1, 1, 1, 1))
    reduce(spinor_reduce(tensor) - passarino_veltman(tensor))"""
    assert run(HEAD + script) == ["0"]


def test_a_limit_that_depends_on_the_direction_is_refused():
    fails(HEAD + "evaluate(triangle(1, 1, 1)*(x - 2*y)/(x - y), 0, at = [x = 0, y = 0, z = -1])", "direction in x, y")


def test_a_pole_that_stays_is_refused():
    fails(HEAD + "evaluate(bubble(1, 1)/s, 0, at = [s = 0, ma = 2, mb = 5])", "division by zero")


@pytest.mark.parametrize(
    ("text", "bindings", "expected"),
    [
        ("x*a(mu)*b(mu)", "x = c(mu)*d(mu)", "a.b*c.d"),
        ("x^2 + 1/x + log(x)", "x = c(mu)*d(mu)", "c.d^2 + 1/c.d + log(c.d)"),
        ("a(mu)*b(mu)*c(nu)", "nu = mu", "a.b*c(mu)"),
        ("x*y", "x = a(mu), y = c(mu)", "a.c"),
        ("x*y", "x = a(mu), y = c(mu)*d(mu)", "a(mu)*c.d"),
    ],
)
def test_substitution_keeps_sums_apart(text, bindings, expected):
    written, listed, known = as_list(value(f"{HEAD}[{text}, [{bindings}], {expected}]"))
    found = substitute_apart(written, dict(map(as_binding, as_list(listed))))
    assert contract(found, scheme_for(found)) == known


TENSOR = "integral(k(mu)*k(nu); bubble(1, 1))"
STRING = "integral(dirac(mu, k, mu); bubble(1, 1))"


@pytest.mark.parametrize(
    "late",
    [
        f"metric(mu, nu)*tarasov({TENSOR})",
        f"dirac(mu, a, nu)*passarino_veltman({TENSOR})",
        f"metric(mu, nu)*evaluate({TENSOR}, 0, at = [s = -1, ma = 1, mb = 1])",
        f"tr(mu, nu)*series({TENSOR}, -1)",
        f"metric(mu, nu)*({TENSOR} + passarino_veltman({TENSOR}))",
        f"tarasov({STRING})",
        f"a.b*reduce({STRING})",
    ],
)
def test_fd_after_a_reduction_is_refused(late):
    fails(f'{HEAD}contract({late}, scheme = "FD")', "tensor reduction", "first")


def test_fd_is_allowed_where_no_reduction_can_matter():
    script = f"""contract(dirac(mu, a, mu)*bubble(1, 1), scheme = "FD") + 2*dirac(a)*bubble(1, 1)
    reduced = tarasov({TENSOR})
    contract(a(mu)*dirac(nu)*reduced, scheme = "FD") - contract(a(mu)*dirac(nu)*reduced, scheme = "HV")
    reduce(contract(metric(mu, nu)*{TENSOR}, scheme = "FD") - integral(k.k; bubble(1, 1)))
    tarasov(contract({STRING}, scheme = "FD"))*(1 - eps) - tarasov({STRING})
    contract(tr(mu, mu), scheme = "FD") - 16"""
    assert run(HEAD + script) == ["0"] * 5


def test_a_faulty_numerator_is_shown_as_written():
    fails(HEAD + "tarasov(integral(k(mu) + k(nu); bubble(1, 1)))", "integral(k(mu); bubble(1, 1)) has mu")
