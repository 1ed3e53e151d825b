"""Kira's folders and tables, and saved rule files."""

import re
from pathlib import Path

import pytest
from ibp_judge import BUBBLE, STATIC, SUNRISE
from support import fails, run

from rewrite import Session

DATA = Path(__file__).parents[3] / "shared" / "data" / "kira"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public Kira folders are absent")

KINEMATICS = """kinematics:
  incoming_momenta: [p1]
  outgoing_momenta: [p2]
  momentum_conservation: [p2, p1]
  kinematic_invariants:
    - [y, 2]
    - [m, 1]
  scalarproduct_rules:
    - [[p1, p2], y]
    - [[p1 + p2, p2], 2*y]
  symbol_to_replace_by_one: m
"""
FAMILIES = """integralfamilies:
  - name: "G"
    loop_momenta: [k, l]
    top_level_sectors: [b11100]
    propagators:
      - ["k", "m^2"]
      - ["(k - l)^2 - 0.5*m^2", 0]
      - [l + p2, 0]
      - {bilinear: [["2*k", "p1"], y]}
      - ["-2*l*p1", 0]
"""
OURS = """family same {
  loops k, l
  legs p1
  products p1^2 = y
  propagators [k, m^2], [k - l, m^2/2], l + p1, y - 2*k.p1, 2*l.p1
}
"""


def folder(path, kinematics=KINEMATICS, families=FAMILIES):
    (path / "kinematics.yaml").write_text(kinematics)
    (path / "integralfamilies.yaml").write_text(families)
    return f'read_kira("{path.as_posix()}"'


def rules_of(table):
    """The two sides of each rule in one of Kira's tables, in our notation and signs."""

    def ours(found):
        return f"({(-1) ** (sum(map(int, found[2].split(','))) % 2)})*{found[1]}({found[2]})"

    text = re.sub(r"\bd\b", "D", re.sub(r"(\w+)\[([-\d,]+)\]", ours, table.strip()[1:-1]))
    return [rule.replace("\n", "").split("->") for rule in text.split("\n,\n")]


def test_each_kind_of_propagator_is_negated(tmp_path):
    script = f"y = 7\n{folder(tmp_path)}, rename = [G = f])\nsymanzik(f)"
    assert run(script) == run(OURS + "symanzik(same)")


def test_cut_propagators_hold_for_reduce(tmp_path):
    read = folder(tmp_path, families=FAMILIES + "    cut_propagators: [3]\n") + ")\n"
    assert run(read + "reduce(G(1, 1))\nreduce(G(1, 1), cut = [])") == ["0", "G(1, 1, 0, 0, 0)"]
    for statement in ("series(G(1, 1, 1), 0)", "feynman(G(1, 1, 1))", "sectors(G(1, 1, 1))"):
        fails(read + statement, "cut propagators")


def test_a_reserved_name_can_be_renamed(tmp_path):
    read = folder(tmp_path, *(re.sub(r"\bm\b", "D", text) for text in (KINEMATICS, FAMILIES)))
    fails(read + ")", "rename = [D = D1]")
    assert "mass" in run(read + ", rename = [D = mass])\nsymanzik(G)")[0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[k, l]", "[k, l", "not valid YAML"),
        ("[k, l]", "k", "must be a list"),
        ("[k, l]", "[k, k]", "two invariants or momenta"),
        ("loop_momenta", "loops", "no loop_momenta"),
        ('"G"', '"G 1"', "cannot be a name"),
        ('["k", "m^2"]', '["k"]', "[momentum, m2]"),
        ('"m^2"]', '"M^2"]', "M is unknown"),
        ('"m^2"]', '"reduce(m)"]', "reduce is unknown"),
        ('"m^2"]', '"m^2 +"]', "missing at the end"),
        ('["k",', '["k^4",', "not quadratic or linear"),
        ('["k",', '["p1",', "no loop momentum"),
        ('["k",', '["k + m",', "added to a scalar"),
        ("top_level_sectors: [b11100]", "cut_propagators: [6]", "no propagator 6"),
        ("2*y]", "3*y]", "contradictory"),
        ("[p2, p1]", "[]", "do not fix"),
        ("[p2, p1]", "[p3, p1]", "neither incoming nor outgoing"),
        (KINEMATICS, "", "has no kinematics"),
        (KINEMATICS, "- 1", "table of keys"),
        (KINEMATICS, "a: *b", "not valid YAML"),
    ],
)
def test_broken_folders(tmp_path, old, new, words):
    fails(folder(tmp_path, KINEMATICS.replace(old, new), FAMILIES.replace(old, new)) + ")", words)


def test_missing_folders_and_names(tmp_path):
    fails(f'read_kira("{tmp_path.as_posix()}/absent")', "no folder")
    fails(f'read_kira("{tmp_path.as_posix()}")', "kinematics.yaml")
    fails(folder(tmp_path) + ", rename = [H = f])", "no name H")
    fails(folder(tmp_path) + ", rename = [G = 2])", "pairs of names")


@pytest.mark.parametrize("defined", [False, True])
def test_saved_rules_load_with_or_without_their_family(tmp_path, defined):
    file, blocks = (tmp_path / "table.rules").as_posix(), SUNRISE + STATIC
    integrals = "[sunrise(2, 2, 1), sunrise(1, 1, 1), sunrise(1), static(2, 2), static(1, 2; D + 2)]"
    expected = run(f'{blocks}save_rules("{file}", {integrals})\nreduce({integrals})')
    before, after = (f"{blocks}all = {integrals}\n", "") if defined else ("", f"all = {integrals}\n")
    assert run(f'{before}use "{file}"\n{after}table(all)') == expected
    assert "k2 + p" in Path(file).read_text()


def test_a_table_has_the_signs_of_kira(tmp_path):
    run(f'{BUBBLE}save_rules("{tmp_path.as_posix()}/t.m", [bubble(2, 1), bubble(1, 1), bubble(1, 0)])')
    assert (
        tmp_path / "t.m"
    ).read_text() == "{\nbubble[2,1] -> \n + bubble[1,1]*(-(d-3)/s)\n,\nbubble[1,0] -> \n + 0\n}\n"


@pytest.mark.parametrize(
    ("name", "integral", "words"),
    [
        ("t.txt", "bubble(2, 1)", ".rules"),
        ("my-table.rules", "bubble(2, 1)", "cannot be named"),
        ("bubble.rules", "bubble(2, 1)", "would hide the family"),
        ("absent/t.rules", "bubble(2, 1)", "no folder"),
        ("t.rules", "2*bubble(2, 1)", "single integrals"),
        ("t.m", "bubble(2, 1; D + 2)", "whole powers in D dimensions"),
    ],
)
def test_bad_tables(tmp_path, name, integral, words):
    fails(f'{BUBBLE}save_rules("{tmp_path.as_posix()}/{name}", [{integral}])', words)
    assert not list(tmp_path.iterdir())


@needs_data
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "integral"),
    [
        ("bootloops-kite", "kite_thr({}, 1, 1, 1, 1)"),
        ("feynhelpers-bilinear", "asyR1prop2Ltopo01310X11111N1({}, 1, 1, 1, 1)"),
        ("general-props", "box({}, 1, 1, 0)"),
        ("hqet2l", "III({}, 1, 1, 1, 1, 1, 1)"),
        ("hqet2l", "III(0, {}, 1, 0, 1, 1, 1, 1, 1)"),
        ("hqet2l", "IX({}, 1, 1, 1, 1, 1, 1)"),
        ("neatibp-dbox", "G({}, 1, 1, 1, 1, 1, 1)"),
        ("prop2l", "b1({}, 1, 1, 1, 1)"),
        ("prop2l", "b2({}, 1, 1, 1, 1)"),
        ("secdec-ggh-1l", "F1({}, 1, 1)"),
        ("sunrise", "sunrise({}, 1, 1)"),
    ],
)
def test_public_folders_reduce_a_dotted_integral(name, integral):
    script = (
        f'read_kira("{DATA.as_posix()}/{name}/config")\nreduce({integral.format(2)})\nmasters({integral.format(1)})'
    )
    reduced, masters = (set(re.findall(r"\w+\([-\d, ]+\)", line)) for line in run(script, cache=False))
    assert reduced and reduced <= masters and not any(re.search("[( ]2", master) for master in masters)


@needs_data
@pytest.mark.slow
def test_all_of_kiras_own_table(tmp_path):
    [file] = DATA.glob("feynhelpers-bilinear/results/*/*.m")
    theirs = rules_of(file.read_text())
    session = Session(cache=False)
    session.run(f'read_kira("{DATA.as_posix()}/feynhelpers-bilinear/config")')
    integrals = ", ".join(left.split("*")[1] for left, _ in theirs)
    session.run(f'save_rules("{tmp_path.as_posix()}/ours.m", [{integrals}])')
    ours = rules_of((tmp_path / "ours.m").read_text())
    assert len(theirs) == 10_727 and [left for left, _ in ours] == [left for left, _ in theirs]
    differences = session.run("\n".join(f"({a}) - ({b})" for (_, a), (_, b) in zip(ours, theirs, strict=True)))
    assert {each.value for each in differences} == {0}
