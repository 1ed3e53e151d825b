"""The shipped library passes, and mutants of its rules do not."""

import re
from random import Random

import pytest

from rewrite.app.cli import main
from rewrite.language.library import shipped_library

RIGHT_SIDE = re.compile(r"^\s*rule \w+:(?:(?!->).|\n)*->\s*((?:(?! if ).)*(?:\n\s+[-+*/] .*)*)", re.MULTILINE)


def mutants(name):
    """The text of a shipped file with one right side negated, or made larger by one part in 1e12."""
    text = shipped_library().ours.files[name].read_text()
    for match in RIGHT_SIDE.finditer(text):
        if match[1].strip() != "0":
            for factor in ("-1", "(1 + 1e-12)"):
                yield f"{text[: match.start(1)]}{factor}*({match[1]}){text[match.end(1) :]}"


def is_caught(name, text, folder, *options):
    (folder / f"{name}.rules").write_text(text)
    return main(["check", *options, str(folder / f"{name}.rules")]) == 1


@pytest.mark.parametrize("name", ["gamma_ratios", "dilogarithm", "distribution"])
def test_a_seeded_mutant_is_caught(name, tmp_path, capsys):
    assert is_caught(name, Random(name).choice(list(mutants(name))), tmp_path)
    assert "is wrong" in capsys.readouterr().err


def test_a_rule_that_numbers_rest_on_cannot_vouch_for_itself(tmp_path, capsys):
    text = shipped_library().ours.files["sum_notations"].read_text()
    wrong = re.sub(r"ruleset to_S.*", "", text.replace("+ S(?n; ?a + ?b", "- S(?n; ?a + ?b"), flags=re.DOTALL)
    wrong = re.sub(r"  example .*\n", "", wrong).replace("S(?n; ?a, ?b", "S(inf; ?a, ?b").replace("?n; ?b", "inf; ?b")
    wrong = wrong.replace("outer_Z(?n", "outer_Z(inf").replace("S(?n; ?a + ?b", "S(inf; ?a + ?b")
    assert is_caught("sum_notations", wrong, tmp_path, "--rules", str(tmp_path))
    assert "rule deeper of to_Z" in capsys.readouterr().err


def test_taylor_coefficients_are_judged_by_their_meaning(tmp_path, capsys):
    text = shipped_library().ours.files["gamma_series"].read_text()
    wrong = text.replace("PolyGamma(?n + ?k; ?a)/factorial(?k)", "PolyGamma(?n + ?k; ?a)/2^(?k - 1)")
    assert is_caught("gamma_series", wrong, tmp_path)
    assert "rule polygamma of _gamma_taylor is wrong" in capsys.readouterr().err


def test_a_shipped_file_is_checked_with_the_private_helpers(capsys):
    assert main(["check", str(shipped_library().ours.files["gamma_ratios"])]) == 0
    assert "unchecked" not in capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize("name", ["gamma_values", "gamma_identities", "derivatives", "hopf"])
def test_more_seeded_mutants_are_caught(name, tmp_path, capsys):
    for text in Random(name).sample(list(mutants(name)), 3):
        assert is_caught(name, text, tmp_path)
        assert "is wrong" in capsys.readouterr().err


@pytest.mark.slow
def test_the_library_passes_with_no_rule_unchecked():
    assert main(["check"]) == 0
