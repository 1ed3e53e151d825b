import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from plain_matcher import matches
from support import fails, run

from rewrite import Session
from rewrite.engine.evaluation import Evaluation
from rewrite.terms.values import factors


def calls(items):
    group = st.lists(items, max_size=4).map(", ".join)
    return st.builds("{}({})".format, st.sampled_from("fh"), st.lists(group, min_size=1, max_size=3).map("; ".join))


ATOMS = st.sampled_from(["a", "b", "1"])
HOLES = st.sampled_from(["?x", "?y", "?u...", "?v...", "?w...", "a"])
PATTERNS = st.lists(calls(HOLES | HOLES | calls(HOLES).filter(lambda c: ";" not in c)), min_size=1, max_size=2)


@settings(max_examples=150)
@given(PATTERNS, st.sampled_from(["", "if ?x != ?y", "if ordered(?y, ?x)", "if length(?u...) > 1"]), st.data())
def test_the_compiled_matcher_agrees_with_the_plain_one(pattern, guard, data):
    left = " * ".join(pattern)
    guard = guard if all(name in left for name in ("?x", "?y", "?u") if name in guard) else ""
    subject = left
    for hole in ("?x", "?y"):
        subject = subject.replace(hole, data.draw(ATOMS), data.draw(st.sampled_from([-1, 1]))).replace(hole, "b")
    for hole in ("?u...", "?v...", "?w..."):
        subject = subject.replace(hole, ", ".join(data.draw(st.lists(ATOMS, min_size=1, max_size=2))))
    subject = data.draw(st.sampled_from([subject, subject.replace("a, ", ""), subject.replace(";", ";;", 1)]))
    assume("h(" not in subject or subject.count(",") < 6)
    session = Session()
    [printed] = session.run(f"declare h: symmetric\nruleset r {{ rule only: {left} -> 0 {guard} }}\n{subject} * g(1)")
    [term] = printed.value.terms
    with session.active():
        [rule] = session.scope.rulesets["r"].program().table.rules
        guard = rule.rule.guard
        wanted = [b for b in matches(rule.rule.left, term) if guard is None or Evaluation(b).truth(guard)]
        tries = [rule.match(call) for call, _ in factors(term)] if rule.single else [rule.match(dict(factors(term)))]
    found = [dict(zip(rule.names, t[len(t) - len(rule.names) :], strict=True)) for t in tries if t is not None]
    assert all(bound in wanted for bound in found)
    assert bool(found) == bool(wanted)


CASES = [
    ("f(-?p) * f(?p) -> g(?p)", "f(a - b) * f(b - a) * f(c)", "f(c)*g(a - b)"),
    ("f(?n + 1) -> g(?n)", "f(x) + f(3)", "g(2) + g(x - 1)"),
    ("f(2*?n, ?n) -> g(?n)", "f(2*x, x) + f(x, x)", "f(x, x) + g(x)"),
    ("f(?a + ?b, ?a) -> g(?b)", "f(x + y, x)", "g(y)"),
    ("f(?a - ?b, ?a + ?b + 1) -> g(?a, ?b)", "f(1, 4)", "g(2, 1)"),
    ("f(?x) -> 1 if ?x > 0", "f([1]) + f(inf)", "f([1]) + 1"),
    ("f(?a + ?b) -> f(?a) + f(?b)", "f(x + 2*y + g(z))", "f(x) + f(2*y) + f(g(z))"),
    ("f(?a*?b) -> f(?a) + f(?b)", "f(x^2*g(y))", "2*f(x) + f(g(y))"),
    ("f(?c*g(?x)) -> h(?c, ?x)", "f(3*y*g(1)) + f(g(2)) + f(y)", "h(3*y, 1) + h(1, 2) + f(y)"),
    ("f(?r + g(?x)) -> h(?r, ?x)", "f(y + 1 + g(2))", "h(y + 1, 2)"),
    ("f(?a/?b) -> h(?a, ?b)", "f(x/(y + 1)) + f(2/3) + f(x)", "h(x, y + 1) + h(2, 3) + f(x)"),
    ("f(1/?x) -> g(?x)", "f(2/y) + f(0)", "g(y/2) + f(0)"),
    ("f(1 - ?x) * f(?x) -> 1", "f(y) * f(1 - y)", "1"),
    ("f(?a^2) -> g(?a)", "f(4*x^2) + f(x^3) + f((x + 1)^2)", "g(2*x) + f(x^3) + g(x + 1)"),
    ("f(?a^2, ?a) -> 1", "f(x^2, -x)", "1"),
    ("f(z^?n) -> g(?n)", "f(1/z^2) + f(z^eps) + f(1) + f(2*z)", "g(-2) + g(eps) + f(1) + f(2*z)"),
    ("f(2^?n) -> g(?n)", "f(8) + f(1/4) + f(6)", "g(3) + g(-2) + f(6)"),
    ("f(?b^?n) -> g(?b, ?n)", "f(x^3) + f(h(1)^y)", "g(x, 3) + g(h(1), y)"),
    (
        "f(?n + ?c*eps) -> g(?n, ?c)",
        "f(3) + f(eps^2) + f(1/eps) + f(h(eps))",
        "g(3, 0) + f(eps^2) + f(1/eps) + f(h(eps))",
    ),
    ("f(?n + eps) -> g(?n)", "f(3) + f(3 + eps) + f(2*eps)", "f(3) + g(3) + f(2*eps)"),
    ("f(?a + ?b*x + ?c*x^2) -> g(?a, ?b, ?c)", "f((y + x)^2)", "g(y^2, 2*y, 1)"),
    ("f(?n + ?c*D) -> g(?n, ?c)", "f(D/2 - 1)", "g(-1, 1/2)"),
    ("f([?a, ?u...]) -> g(?u...)", "f([1, 2, 3])", "g(2, 3)"),
    ("f(?x)^2 -> g(?x)", "f(a)^5 * f(b)", "g(a)^2*f(a)*f(b)"),
    ("f(?x)^?n -> g(?x, ?n)", "f(a)^3 + 1/f(b) + f(c)^eps", "g(a, 3) + g(b, -1) + g(c, eps)"),
    ("f(?a + 1)/f(?a) -> ?a", "f(x + 1)/f(x)^2", "x/f(x)"),
    ("f(?x) -> ?x", "1/f(a) + sqrt(f(b)) + 2^f(c) + 1/(1 + f(g(1)))", "1/a + sqrt(b) + 2^c + 1/(1 + g(1))"),
    ("x^?n -> f(?n)", "x + y*x^3 + 1 + g(1/x) + x^eps", "f(1) + y*f(3) + 1 + g(1/x) + f(eps)"),
    ("x*y -> 1", "x^3*y + g(x*y^2, x/y)", "x^2 + g(y, x/y)"),
    ("d(?x) * ?x^?n -> ?n*?x^(?n - 1)", "d(x) * (x^3 + x*y)", "3*x^2 + y"),
    ("exp(?x) -> f(?x)", "exp(a)*exp(b)", "f(a + b)"),
    ("sqrt(?x) -> f(?x)", "x*sqrt(y + 1)", "x*f(y + 1)"),
    ("pi^2 -> 6*zeta(2)", "pi^5", "36*pi*zeta(2)^2"),
    ("Z(?n; ?m...) -> f(?m...)", "Z(n; 1, -2) + Z(n; 1; x)", "f(1, -2) + Z(n; 1; x)"),
    ("G(?a, ?y) -> f(?a, ?y)", "G(a; y)", "f(a, y)"),
    ("w(?x, a) -> g(?x)", "w(a, b)", "-g(b)"),
    ("f(w(?x, a)) -> g(?x)", "f(-w(a, b)) + f(w(a, c))", "g(b) + f(w(a, c))"),
    ("w(?x, ?u...) * f(?x) -> g(?u...)", "w(a, b, c) * f(b)", "-g(a, c)"),
    ("b(?n) -> ?n", "b(3) + b(1, 1)", "3 + b(1, 1)"),
    ("p.?k -> f(?k)", "q.p", "f(q)"),
    ("f(?x) -> 1 if not integer(?x)", "f(x) + f(1/2) + f(2) + f(n) + f(n + 1/2)", "f(x) + 2 + f(2) + f(n)"),
    ("f(?x) -> 1 if ?x > 0 or ?x == y", "f(n) + f(n - 1) + f(y) + f(pi - 3) + f(I)", "3 + f(n - 1) + f(I)"),
    ("f(?x) -> 1 if not (?x < 1 and free(?x, y))", "f(n) + f(x) + f(y) + f(0)", "2 + f(x) + f(0)"),
    ("f(?x) -> 1 if 0 < ?x <= 1", "f(0) + f(1/2) + f(1) + f(2)", "f(0) + 2 + f(2)"),
    ("f(?u...) -> length(?u...) if counting(?u...)", "f(1, 2) + f(n) + f(1, 0)", "2 + f(n) + f(1, 0)"),
]


@pytest.mark.parametrize(("rule", "given_", "wanted"), CASES)
def test_patterns(rule, given_, wanted):
    declarations = "declare w: antisymmetric; declare n: natural; declare p, q: vector"
    declarations += "; family b { loops k; legs p; products p^2 = 1; propagators k, k + p }" * rule.startswith("b(")
    found, expected = run(f"{declarations}\nruleset r {{ rule only: {rule} }}\nr({given_})\n{wanted}")
    assert found == expected


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("f(?a) -> g(?b)", "?b is not bound"),
        ("f(?a) -> 1 if ?c > 0", "?c is not bound"),
        ("f(?a...) -> g(?a)", "both"),
        ("f(?a...) -> ?a... + 1", "only stand as an argument"),
        ("f(?a) + g(?a) -> 1", "cannot be a sum"),
        ("2*f(?a) -> 1", "number as a factor"),
        ("1/x -> 1", "numerator only"),
        ("f(?a) -> 1 if ?a", "must be a test"),
        ("f(?a) -> 1 if integr(?a)", "Did you mean integer"),
    ],
)
def test_a_rule_without_meaning_is_refused_when_it_is_loaded(rule, words):
    fails(f"ruleset r {{\n  rule one: {rule}\n}}", words, line=2)


@pytest.mark.parametrize(
    ("rule", "given", "result"),
    [
        ("?b^?n -> h(?b - exp(1), ?n) if ?n == x", "exp(x)", "h(0, x)"),
        ("f(?b^?n) -> h(?b - exp(1), ?n)", "f(exp(x))", "h(0, x)"),
        ("f(?b^x) -> ?b*exp(1)", "f(exp(x))", "exp(2)"),
        ("f(exp(?n)) -> ?n", "f(exp(1)) + f(exp(-3))", "-2"),
        ("exp(1) -> e", "exp(1)", "e"),
    ],
)
def test_the_base_of_an_exponential_is_exp_of_one(rule, given, result):
    assert run(f"ruleset r {{ rule one: {rule} }}\nr({given})") == [result]
