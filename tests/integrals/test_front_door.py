"""The ranking of methods, the precision of sums, and `verify`."""

import pytest
from support import fails, run, value

from rewrite import Session
from rewrite.integrals import attempts, ranking
from rewrite.integrals.catalog import costs_of, method_named
from rewrite.integrals.integral import as_integral
from rewrite.integrals.method import Method
from rewrite.integrals.shape import shape_of
from rewrite.integrals.work import metered, spend
from rewrite.terms.context import current
from rewrite.terms.digits import ball
from rewrite.terms.inexact import statistical
from rewrite.terms.series import Laurent, as_series

SUNRISE = "family f {\nedges [1, 2, 1], [1, 2, 2], [1, 2, 3]\nlegs p\ninflow [1, p], [2, -p]\nproducts p^2 = -5\n}\n"
DBOX = (
    "family f {{\nloops k, l\nlegs p, q, r\n"
    "products p^2 = 0, q^2 = 0, r^2 = 0, (p + q)^2 = {}, (q + r)^2 = -2, (p + q + r)^2 = 0\n"
    "propagators k, k + p, k + p + q, l + p + q, l + p + q + r, l, k - l\n}}\nf(1, 1, 1, 1, 1, 1, 1)"
)


class Exact(Method):
    """Gives one number for every integral."""

    def __init__(self, name, number=1):
        self.name, self.number = name, number

    def series(self, target, order, options):
        return Laurent.of(0, [self.number, *[0] * order])


class Endless(Exact):
    def series(self, target, order, options):
        while True:
            spend(0.01)


class Estimating(Method):
    """Gives 1 for each integral, with the digits that are asked for, but `most` at best."""

    name, takes_sums = "sectors", True

    def __init__(self, most=12):
        self.most, self.asked = most, []

    def evaluate_sum(self, combination, order, request):
        self.asked.append(request)
        if request.digits > self.most:
            current().warn("its budget is spent")
        size = sum(complex(ball(k)).real for k in combination.values())
        return Laurent.of(0, [statistical(size, size * 0.5 / 10 ** min(self.most, request.digits))])


@pytest.fixture
def only(monkeypatch):
    def install(*methods):
        named = {method.name: method for method in methods}
        monkeypatch.setattr(attempts, "method_named", lambda name: named.get(name, Method()))
        monkeypatch.setattr(ranking, "_is_reducible", lambda target: False)

    return install


def cheapest(script, digits):
    costs = costs_of(shape_of(as_integral(value(script))), digits)
    return min(costs, key=costs.get)


def finite_part(script):
    return ball(as_series(value(script))[0])


def test_the_ranking_follows_the_digits_and_the_region():
    assert cheapest(f"{SUNRISE}f(1, 1, 1)", 4) == "sectors"
    assert cheapest(f"{SUNRISE}f(1, 1, 1)", 60) == "diffeq"
    assert cheapest(DBOX.format(-1), 2) == "sectors"
    assert cheapest(DBOX.format(-1), 8) == "mellin_barnes"
    assert cheapest(DBOX.format(3), 5) == "diffeq"


def test_an_estimate_that_falls_short_gives_way(only, capsys):
    only(sectors := Estimating(most=2), Exact("diffeq", 7))
    assert run(f"{SUNRISE}explain(evaluate(f(1, 1, 1), 0, digits = 4))") == ["7.000 + O(eps)"]
    assert [request.budget < 0.1 for request in sectors.asked] == [True]
    notes = capsys.readouterr().err
    assert "may cost: " in notes
    assert "not by sectors" in notes
    assert "warning" not in notes


def test_a_method_that_overruns_is_stopped(only, monkeypatch):
    only(Endless("diffeq"), Endless("mellin_barnes"), Estimating())
    monkeypatch.setattr(ranking, "costs_of", lambda *_: {"diffeq": 1.0, "mellin_barnes": 2.0, "sectors": 3.0})
    assert finite_part(f"{SUNRISE}evaluate(f(1, 1, 1), 0, digits = 4)").contains(1)


@pytest.mark.parametrize(("master", "chosen"), [(0.1, "reduction of 1"), (50.0, "sectors")])
def test_a_reduction_waits_if_its_masters_are_costly(only, monkeypatch, capsys, master, chosen):
    only(Exact("diffeq"), Estimating())
    monkeypatch.setattr(ranking, "_is_reducible", lambda target: True)
    monkeypatch.setattr(ranking, "costs_of", lambda *_: {"diffeq": 9.0, "sectors": 3.0})
    monkeypatch.setattr(ranking, "reduction_cost", lambda *_: 1.0)
    monkeypatch.setattr(ranking, "exact_cost", lambda *_: master)
    run(f"{SUNRISE}explain(evaluate(f(3, 1, 1), 0, digits = 4))")
    assert f"f(3, 1, 1, 0, 0): by {chosen}" in capsys.readouterr().err


def test_the_choice_depends_on_counted_work_and_not_on_time(only, monkeypatch):
    class Working(Exact):
        def series(self, target, order, options):
            spend(self.number)
            return super().series(target, order, options)

    monkeypatch.setattr(ranking, "costs_of", lambda *_: {"diffeq": 1.0, "mellin_barnes": 2.0})
    for work, expected in ((11, "11 + O(eps)"), (12, "7 + O(eps)")):
        only(Working("diffeq", work), Exact("mellin_barnes", 7))
        assert run(f"{SUNRISE}series(f(1, 1, 1), 0)") == [expected]


@pytest.mark.parametrize("steps", [1, 100])
def test_an_outer_block_counts_the_same_however_the_work_is_split(steps):
    def outer_count(outer_limit):
        with metered(outer_limit) as outer, metered(10):
            for _ in range(steps):
                spend(100 / steps)
        return outer.overrun or outer.spent

    assert outer_count(20) == 10
    assert outer_count(5) is True


def test_a_stored_reduction_counts_as_much_as_a_fresh_one(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    counts = []
    for _ in range(2):
        with metered() as meter:
            Session().run("family f { edges [1, 1, 7/5] }\nreduce(f(3))")
        counts.append(meter.spent)
    assert counts[0] == counts[1] > 0


def test_digits_out_of_reach_end_with_a_warning(only, capsys):
    only(sectors := Estimating(most=4))
    assert "+/- 5" in run(f"{SUNRISE}evaluate(f(1, 1, 1), 0)")[0]
    assert max(request.budget for request in sectors.asked) <= 0.1
    assert "has 4 of 10 digits; its budget is spent" in capsys.readouterr().err


def test_a_small_term_need_not_have_all_digits(only, capsys):
    only(Estimating(most=4))
    run(f"{SUNRISE}evaluate(f(1, 1, 1) + 10^7, 0)")
    assert not capsys.readouterr().err


@pytest.mark.parametrize("method", ["auto", "sectors"])
def test_estimates_that_cancel_against_exact_terms_are_refined(only, capsys, method):
    only(Estimating())
    found = finite_part(f'{SUNRISE}evaluate(f(1, 1, 1) - 1 + 10^-5, 0, digits = 3, method = "{method}")')
    assert found.rad() < 1e-8
    assert not capsys.readouterr().err


def test_a_cancellation_that_cannot_be_chased_is_told(only, capsys):
    only(Estimating(most=5))
    run(f"{SUNRISE}evaluate(f(1, 1, 1) - 999/1000, 0, digits = 4)\nevaluate(f(1, 1, 1) - 1, 0, digits = 2)")
    said = capsys.readouterr().err
    assert "has 2 of 4 digits; its terms cancel" in said
    assert "cannot be told from 0" in said


def test_an_error_that_is_given_is_not_chased(capsys):
    script = "family f { edges [1, 1, 2] }\nevaluate((1 +/- 1/100)*f(2), -1)"
    assert run(script) == ["(1.00 +/- 0.01)/eps + O(1)"]
    assert not capsys.readouterr().err


def test_real_sectors_keep_the_digits_of_a_sum():
    """The integral is 2*log(2)."""
    found = finite_part("evaluate(cube(1/(x + y); x, y) - 1386294/10^6, 0, digits = 4)")
    exact = ball(value("2*log(2) - 1386294/10^6"))
    assert found.rad() < 1e-4 * abs(exact)
    assert abs(found.mid() - exact.mid()) < 5 * found.rad()


def test_verify_fails_if_the_methods_differ(only):
    only(Estimating(), Exact("diffeq", 2))
    fails(f"{SUNRISE}verify(f(1, 1, 1), 0)", "diffeq and sectors differ", "eps^0")


def test_verify_says_if_one_method_applies(capsys):
    run("verify(cube(1/(x + y); x, y), 0)")
    assert "only sectors applies" in capsys.readouterr().err


def test_sectors_alone_are_checked_by_an_identity(only, capsys):
    only(method_named("sectors"))
    run(f"{SUNRISE}verify(f(1, 1, 1), 0, digits = 4)")
    said = capsys.readouterr().err
    assert "sectors and ibp_relation+sectors agree to 4 digits" in said
    assert "checked against themselves" in said


def test_verify_counts_the_digits_of_the_weaker_result(only, capsys):
    only(Estimating(most=3), Exact("diffeq"))
    assert run(f"{SUNRISE}verify(f(1, 1, 1), 0, digits = 6)") == ["1.00000 + O(eps)"]
    assert "agree to only 3 of 6 digits" in capsys.readouterr().err


def test_verify_takes_tensors_products_and_shorthands(capsys):
    script = (
        "family f {\nloops k\nlegs p\nproducts p^2 = s\npropagators [k, 1], [k + p, 2]\n}\ndeclare mu: index\n"
        "{}(integral(k(mu); f(1, 1))*Tadpole(3), 0, at = [s = 9], digits = 5)"
    )
    [checked], [plain] = (Session().run(script.replace("{}", name)) for name in ("verify", "evaluate"))
    assert str(checked) == str(plain)
    assert "agree to 5 digits" in capsys.readouterr().err
