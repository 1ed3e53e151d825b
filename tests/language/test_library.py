"""Whose names a script, a plugin and the shipped files see."""

import pytest
from support import fails, run

from rewrite.language import library
from rewrite.language.registry import PLUGIN_COMMANDS, Command


def test_the_helper_sets_of_the_library_are_private(capsys):
    assert run("_gamma_values(Gamma(1/2))") == ["_gamma_values(Gamma(1/2))"]
    assert "private" in capsys.readouterr().err
    fails("once(_gamma_values, Gamma(1/2))", "private")
    fails("ruleset r { include _gamma_values }\nr(1)", "private")
    assert run("ruleset _gamma_values { rule one: f(?x) -> 1 }\n_gamma_values(f(x))\nsimplify(Gamma(1/2))") == [
        "1",
        "sqrt(pi)",
    ]


def test_a_script_cannot_hide_a_set_from_once_in_the_library(tmp_path):
    (tmp_path / "gamma_ratios.rules").write_text(
        "ruleset inner { rule one: log(?x) -> 1 }\nruleset to_Gamma { rule pass: sin(?x) -> once(inner, log(?x)) }"
    )
    assert run("ruleset inner { rule two: log(?x) -> 2 }\nto_Gamma(sin(x))", rules=[tmp_path]) == ["1"]


def test_a_namesake_with_other_sets_replaces_nothing(tmp_path):
    (tmp_path / "shuffle.rules").write_text("ruleset deal { rule one: card(?x) -> ?x }")
    assert run("use shuffle\ndeal(card(3))\nshuffle(G(a; y)^2)", rules=[tmp_path]) == ["3", "2*G(a, a; y)"]


@pytest.fixture
def with_plugin(tmp_path, monkeypatch):
    """A plugin whose file, sets and helper have names that we ship too."""
    (tmp_path / "plugin").mkdir()
    (tmp_path / "plugin" / "gamma_ratios.rules").write_text(
        "declare offset_of: function\n"
        "ruleset _gamma_values { rule own: offset_of(?x) -> 7 }\n"
        "ruleset to_Gamma { rule own: factorial(?n) -> _gamma_values(offset_of(?n)) }\n"
    )
    (tmp_path / "empty").mkdir()
    monkeypatch.setattr(library, "FOLDERS", [tmp_path / "plugin"])
    return lambda script: run(script, rules=[tmp_path / "empty"])


def test_a_plugin_hides_our_names_from_scripts_but_not_from_our_commands(with_plugin, monkeypatch):
    assert with_plugin("to_Gamma(factorial(n))\nsimplify(factorial(-1/2))") == ["7", "sqrt(pi)"]
    assert with_plugin("_gamma_values(x)") == ["_gamma_values(x)"]
    monkeypatch.setitem(PLUGIN_COMMANDS, "length", Command("length", lambda first, second: 5))
    assert with_plugin("length(a, b)\nsimplify(G(0, 0, 1; x))") == ["5", "-Li(3; x)"]
