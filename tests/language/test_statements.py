import pytest
from support import fails, run

from rewrite import RewriteError, Session


@pytest.mark.parametrize(
    ("script", "printed"),
    [
        ("a = 1 +\n2\na", ["3"]),
        ("a = f(1,\n2)\na;", ["f(1, 2)"]),
        ("a = 1\n  - 2\n  # a comment\n\n  + 5\na", ["4"]),
        ("1\n- 2", ["1", "-2"]),
        ("  1\n\t+ 2\n 7", ["3", "7"]),
        ("a = 2; b = a; a = 3; [a, b]", ["[3, 2]"]),
        ("rule = 1; family = 2; use = 3; assert = 4; rule + family + use + assert + loops + if", ["if + loops + 10"]),
        ("ruleset r\n{\n rule rule: rule(?if)\n  -> ?if\n  if ?if > 0\n  and ?if < 2\n}\nr(rule(1))", ["1"]),
        ("mb + G + series", ["G + mb + series"]),
        ("G(a, b, y) + Li(2, x) + f(;)", ["G(a, b; y) + Li(2; x) + f(;)"]),
        ("x = 2; e = y^2; subs(e, y = x); diff(x^3, x); sum(x; x, 1, x)", ["4", "3*x^2", "sum(x; x, 1, 2)"]),
        ("D = 3; pi = 4; D + pi", ["7"]),
        ("declare shuffle, Gamma: function; shuffle(Gamma(3))", ["shuffle(Gamma(3))"]),
        ("ruleset series { rule one: f(1) -> 2 }; series(f(1))", ["2"]),
        ("a = h(y, x); declare h: symmetric; a - h(x, y)", ["0"]),
        ("c = 1; ruleset r { rule one: f(c) -> c }; c = 2; r(f(1)); r(subs(f(z), z = c))", ["f(1)", "f(2)"]),
        ("declare f: linear(1); f(2*x*g(1) + pi, y)", ["pi*f(1, y) + 2*x*f(g(1), y)"]),
        (
            "declare p, q: vector; declare mu: index; k = p + q; k^2; p.q^2; k(mu)",
            ["p.p + 2*p.q + q.q", "p.q^2", "p(mu) + q(mu)"],
        ),
        ("2·π × ε \N{MINUS SIGN} ζ(3)\N{NO-BREAK SPACE}+ Γ(3) + Z(∞; 2)", ["2 + 2*eps*pi + Z(inf; 2) - zeta(3)"]),  # noqa: RUF001
        ("assert [G(a; y)^2, 1] == [2*G(a, a; y), 1]", []),
    ],
)
def test_statements(script, printed):
    assert run(script) == printed


@pytest.mark.parametrize(
    ("script", "place", "words"),
    [
        ("1\n+ 2", "2:1", "indent"),
        ("a = f(1\nb = 2\nc", "1:6", "still open"),
        ("a = f(1\nb = 2)", "1:6", "still open"),
        ("f(1]", "1:2", "never closed"),
        ("1 +", "1:3", "ends after +"),
        ("2 x", "1:3", "2*x"),
        ("G[a, b, y]", "1:1", "round brackets"),
        ("x² + 1", "1:1", "x^2"),
        ("3!", "1:2", "factorial"),
        ("f(x) = 1", "1:1", "only a name"),
        ("?a + 1", "1:1", "only stand in a rule"),
        ("x == y", "1:1", "assert"),
        ("rule a: f(1) -> 2", "1:6", "inside a rule set"),
        ("ruleset r { f(1) -> 2 }", "1:13", "rule NAME"),
        ("declare n: natrual", "1:12", "Did you mean natural"),
        ("1 + Gamma(1, 2)", "1:5", "Gamma(x)"),
        ("G(a; b; c)", "1:1", "groups"),
        ("terms(1, 2)", "1:1", "terms(e)"),
        ("N(x, 5, att = [x = 1])", "1:1", "Did you mean at"),
        ("series(x, y)", "1:1", "whole number"),
        ("a = 1 +\n  1/0", "2:4", "zero"),
        ("assert x == y", "1:1", "x - y"),
        ("use nowhere", "1:1", "nowhere.rules"),
    ],
)
def test_errors_have_a_place_and_a_fix(script, place, words):
    assert str(fails(script, words).place) == f"<script>:{place}"


@pytest.mark.parametrize(("written", "meant"), [("gamma(eps)", "Gamma"), ("Log(x)", "log"), ("shufle(x)", "shuffle")])
def test_a_near_miss_gets_a_warning(written, meant, capsys):
    assert run(written) == [written]
    assert f"Did you mean {meant}?" in capsys.readouterr().err


def test_an_error_loses_nothing():
    session = Session()
    session.run("a = 1; ruleset r { rule one: f(?x) -> ?x }")
    for script in ("a = 1/0", "ruleset r { rule one: f(?x) -> ?y }"):
        with pytest.raises(RewriteError):
            session.run(script)
    assert session.run("r(f(a))") == [1]


SCRIPT = "# caf\N{LATIN SMALL LETTER E WITH ACUTE}\nruleset r {\n\trule one: f(?x)\n\t\t-> 2\N{MIDDLE DOT}?x\n}\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(encoding, newline, tmp_path):
    folder = tmp_path / "my files"
    folder.mkdir()
    (folder / "my rules.rules").write_bytes(SCRIPT.replace("\n", newline).encode(encoding))
    (folder / "job.rw").write_bytes(f'use "my rules.rules"{newline}r(f(4))'.encode(encoding))
    assert Session().run_file(folder / "job.rw") == [8]


def test_use_searches_the_path_and_refuses_cycles(tmp_path, monkeypatch):
    (tmp_path / "mine.rules").write_text(SCRIPT, "utf-8")
    (tmp_path / "loop.rules").write_text("use loop")
    monkeypatch.setenv("REWRITE_PATH", str(tmp_path))
    assert run("use mine; use mine; use shuffle; r(f(1))") == ["2"]
    fails("use loop", "cycle")


def test_a_missing_semicolon_is_read_as_meant_where_there_is_one_reading():
    assert run("i = 5\nsum(1/i^2, i, 1, inf)\ncube(x*y, x, y)\nAppellF1(a, b, c, d, x, y)") == [
        "sum(1/i^2; i, 1, inf)",
        "cube(x*y; x, y)",
        "AppellF1(a; b, c; d; x, y)",
    ]
    fails("hyper(a, b, c, x)", "groups")
    fails("sum(f, i, n)", "groups")


def test_a_required_argument_has_only_the_name_that_the_help_shows():
    assert run("series(1/eps, n = -1)") == ["1/eps + O(1)"]
    fails("fibration(x, variables = [x])", "no option")
