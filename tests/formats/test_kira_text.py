"""Kira's files as editors save them."""

from support import fails, run

KINEMATICS = "kinematics:\n  incoming_momenta: [p]\n  kinematic_invariants: [[s, 2]]\n"
PRODUCTS = "  scalarproduct_rules: [[[p, p], s]]\n"
FAMILIES = "integralfamilies:\n  - name: b\n    loop_momenta:\xa0[k]\n    propagators: [[k, 0], [k + p, 0]]\n"


def script(folder, kinematics):
    (folder / "kinematics.yaml").write_bytes(kinematics)
    (folder / "integralfamilies.yaml").write_text(FAMILIES, "utf-16")
    return f'read_kira("{folder.as_posix()}"); symanzik(b)'


def test_no_break_spaces_and_comments_in_a_code_page(tmp_path):
    assert run(script(tmp_path, f"# 運動学。\n{KINEMATICS}{PRODUCTS}".encode("cp932"))) == ["[x1 + x2, -s*x1*x2]"]


def test_a_tab_is_named(tmp_path):
    fails(script(tmp_path, KINEMATICS.replace("  ", "\t").encode()), "not tabs", line=2)
