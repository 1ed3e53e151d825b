import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import fails, run

from rewrite import Session
from rewrite.engine import budget, growth

WORDS = """
ruleset mix {
  declare put: linear(2)
  rule empty: W(; ?y) * W(?v...; ?y) -> W(?v...; ?y)
  rule step: W(@1; ?y) * W(@2; ?y)
    -> put(?a, W(?u...; ?y) * W(@2; ?y)) + C*put(?b, W(@1; ?y) * W(?v...; ?y))
     - put(?a + ?b, W(?u...; ?y) * W(?v...; ?y))
  rule join: put(?a, W(?w...; ?y)) -> W(@3; ?y)
}
"""
LETTERS = st.lists(st.sampled_from("012"), min_size=4, max_size=6).map(", ".join)


@settings(max_examples=15)
@given(LETTERS, LETTERS, st.sampled_from(["1", "-1", "1/2", "x"]), st.booleans())
def test_trees_and_bulk_steps_change_no_result(left, right, factor, forwards):
    rules = WORDS.replace("C", f"({factor})")
    for number, (letter, others) in enumerate([("?a", "?u..."), ("?b", "?v..."), ("?a", "?w...")], 1):
        rules = rules.replace(f"@{number}", f"{letter}, {others}" if forwards else f"{others}, {letter}")
    one_by_one = rules.replace("rule join", "rule blocker: put(?a, ?b) -> 0 if ?a < 0\n  rule join")
    job = f"mix(W({left}; y) * W({right}; y))"
    assert run(rules + job) == run(one_by_one + job)


def test_shared_work_is_done_once():
    session = Session()
    session.context.profile = {}
    session.run("ruleset r { rule step: f(?n) -> f(?n - 1) + f(?n - 2) if ?n > 1 }\nr(f(3000))")
    [(firings, _)] = session.context.profile.values()
    assert firings < 3500


def test_depth_costs_no_stack():
    script = """
    ruleset build { rule step: up(?n) -> s(up(?n - 1)) if ?n > 0 }
    ruleset count { rule step: size(s(?x)) -> 1 + size(?x) }
    deep = build(up(13000))
    count(size(deep))
    deep + build(up(13001))
    """
    counted, printed = run(script)
    assert counted == "13000 + size(up(0))"
    assert printed.count("s(") == 26001


def test_arguments_come_first_and_then_the_first_rule():
    rules = "ruleset r { rule a: f(g(?x)) -> 1; rule b: g(?x) -> ?x; rule c: f(?x) -> 2; rule d: f(y) -> 3 }"
    assert run(f"{rules}\nr(f(g(y)))") == ["2"]


def test_once_rewrites_each_term_at_most_once():
    rules = "ruleset r { rule step: f(?n) -> f(?n + 1) }"
    assert run(f"{rules}\nonce(r, [f(1)*f(5) + g(f(1)), 1/f(1)])") == ["[f(2)*f(5) + g(f(2)), 1/f(2)]"]


def test_right_sides_call_commands_and_later_sets():
    script = """
    ruleset outer { rule p: P(?n) -> diff(x^2*P(?n - 1), x) + inner(h(?n)) if ?n > 0; rule stop: P(0) -> 1 }
    ruleset inner { rule h: h(?n) -> 10^?n }
    outer(P(2))
    """
    assert run(script) == ["6*x^2 + 20*x + 100"]


def test_a_right_side_may_hand_its_left_side_to_a_command():
    assert run("ruleset r { rule s: S(?n; ?m...; ?x...) -> to_Z(S(?n; ?m...; ?x...)) }; r(S(n; 2))") == ["Z(n; 2)"]


def test_include_puts_rules_at_its_position():
    script = "ruleset a { rule one: f(?x) -> 1 }\nruleset b { rule two: f(0) -> 2; include a }\nb(f(0) + 10*f(1))"
    assert run(script) == ["12"]
    fails("ruleset a { include b }\nruleset b { include a }\na(1)", "cycle")


def test_a_declaration_in_a_set_is_private():
    script = (
        "ruleset r { declare h: symmetric; rule one: h(a, ?x) -> ?x }\nr(h(b, a))\nh(b, a)\nshuffle(prefix(a, G(b; y)))"
    )
    assert run(script) == ["b", "h(b, a)", "prefix(a, G(b; y))"]


@pytest.mark.parametrize(
    "rules",
    [
        "rule there: f(?a) -> g(?a); rule back: g(?a) -> f(?a)",
        "rule there: f(?a) -> h(g(?a)); rule back: g(?a) -> 2*f(?a)",
        "rule there: f(?a) -> g(?a) + 1; rule back: g(?a) -> f(-?a)*x",
        "rule there: x -> y; rule back: y -> x",
    ],
)
def test_a_cycle_names_its_rules(rules):
    fails(f"ruleset r {{ {rules} }}\nr(f(x))", "cycle", "there", "back", line=2)


def test_a_runaway_names_the_busiest_rule():
    fails("ruleset r { rule climb: f(?a) -> f(?a + 1) }\nr(f(0))", "1,000 steps", "climb", line=2, max_steps=1000)
    fails("ruleset r { rule grow: f(?a...) -> f(?a..., ?a...) }\nr(f(0))", "memory", "grow", max_memory=1 << 20)


@pytest.mark.parametrize(
    "right", ["f(?a + 1, ?b)", "g(f(?a + 1, ?b))", "f(?a + 1, ?b) - f(?a + 2, ?b)", "f(?a + 1, ?b) + f(?a, g(?b))"]
)
def test_a_run_that_only_grows_is_stopped_by_a_count(right, monkeypatch):
    monkeypatch.setattr(growth, "GROWING_STEPS", 1000)
    fails(f"ruleset r {{ rule climb: f(?a, ?b) -> {right} if ?a > 0 }}\nr(f(1, 2))", "only grow", "climb")


@pytest.mark.parametrize(
    ("rules", "result"),
    [
        ("rule up: f(?a, ?b) -> f(?a + 1, ?b) if ?a < 2^12", "f(4096, 0)"),
        ("rule up: f(?a, 0) -> f(?a + 1, 0) if ?a < 9; rule far: f(9, 0) -> f(9, 4000);"
         "rule on: f(?a, ?b) -> f(?a + 1, ?b) if ?a < ?b", "f(4000, 4000)"),
        ("rule in: f(?a, ?b) -> f(?a, ?b - 1) if ?b > 0; rule out: f(?a, 0) -> f(?a + 1, 70) if ?a < 60", "f(60, 0)"),
    ],
)  # fmt: skip
def test_a_long_run_with_an_end_in_sight_goes_on(rules, result, monkeypatch):
    monkeypatch.setattr(growth, "GROWING_STEPS", 1000)
    assert run(f"ruleset r {{ {rules} }}\nr(f(0, 0))") == [result]


def test_a_run_that_is_ending_has_no_limit_on_its_time(monkeypatch):
    monkeypatch.setattr(budget, "DEFAULT_SECONDS", 0)
    assert run("ruleset r { rule down: f(?a) -> f(?a - 1) if ?a > 0 }\nr(f(60000))") == ["f(0)"]
    fails("ruleset r { rule climb: f(?a) -> f(?a + 1) }\nr(f(0))", "seconds", "climb")


def test_an_error_in_a_right_side_names_the_rule():
    fails("ruleset r { rule flip: f(?a) -> g(1/?a) }\n\nr(f(0))", "zero", "flip", line=3)


def test_explain_gives_rule_file_and_line(capsys):
    assert run("ruleset r {\n rule one: f(?a) -> g(?a)\n}\nexplain(r(f(x)))") == ["g(x)"]
    assert "r.one (<script>:2): f(x) -> g(x)" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("first", "second", "dead"),
    [
        ("f(?u...) -> 1", "f(?a, 2) -> 2", True),
        ("f(?a) -> 1", "f(1) * g(?b) -> 2", True),
        ("f(?a) -> 1 if ?a > 0", "f(?b) -> 2 if ?b > 0", True),
        ("g(1) -> 1", "Gamma(3) -> 2", True),
        ("g(1) -> 1", "f(?a) -> 2 if 1 > 2", True),
        ("f(?a) -> 1 if ?a > 0", "f(?b) -> 2", False),
        ("f(?a, ?a) -> 1", "f(?a, ?b) -> 2", False),
        ("f(?a) -> 1", "f(?u...) -> 2", False),
        ("f(?n + ?c*eps) -> 1", "f(?a) -> 2", False),
    ],
)
def test_rules_that_can_never_fire_are_reported(first, second, dead, capsys):
    run(f"ruleset r {{\n rule first: {first}\n rule second: {second}\n}}")
    assert ("<script>:3:2: warning: rule second can never fire" in capsys.readouterr().err) == dead


def test_duplicate_names_are_refused():
    fails("ruleset r {\n rule a: f(1) -> 1\n rule a: f(2) -> 2\n}", "duplicate", line=3)
    fails("ruleset r { }\nruleset r { }", "duplicate", line=2)


def test_names_and_strings_stay_text():
    text = '"\'); raise SystemExit #\\" {c}"'
    script = (
        f"ruleset __import__ {{ rule lambda: exec(?class, {text}, ?sink...) -> run(?sink..., ?class, {text}, None) }}"
    )
    assert run(f"{script}\n__import__(exec(1, {text}, 2))") == [f"run(2, 1, {text}, None)"]
