"""Each format's text, judged by the program that it is for where that is installed."""

import json
import re
import shutil
import subprocess

import pytest

from rewrite import RewriteError, Session, parse
from rewrite.formats import notebook_latex
from rewrite.formats.spelling import templates
from rewrite.language.registry import FUNCTIONS
from rewrite.terms.digits import ball

FORMATS = ["latex", "mathematica", "form", "ginac", "sympy", "json"]
SETTING = """
declare p, q, r, w: vector
declare mu, nu: index
family bubble {
  loops k
  legs p
  products p^2 = s
  propagators k, [k + p, m2]
}
"""


def written(text, style):
    return Session().run(SETTING + text)[-1].format(style)


def ginsh(lines):
    script = "Digits = 25:\n" + "".join(f"{line};\n" for line in lines)
    return subprocess.run(["ginsh"], input=script, capture_output=True, text=True, check=True).stdout.splitlines()


def form(folder, declarations, expression, statements=""):
    program = (
        f'#-\nOff statistics;\n{declarations}\nLocal F = {expression};\n{statements}\n.sort\n#write "%E", F\n.end\n'
    )
    (folder / "job.frm").write_text(program)
    done = subprocess.run(["form", "-q", "job.frm"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    return "".join(done.stdout.split())


@pytest.mark.skipif(not shutil.which("ginsh"), reason="needs ginsh")
def test_ginsh_finds_the_same_numbers():
    formulas = [
        "G(2, 0, 3 + I; 1/2)", "G(1/3, 2; 1)", "Li(2, 1; 1/3, 1/2)", "Li(2; 3)", "zeta(3, 2)/zeta(5)",
        "H(2, -1; 1/3)", "H(0, 2, -1, 0; 1/3)", "Nielsen(1, 2; 1/3)", "Gamma(1/3)*Beta(1/3, 1/5)", "PolyGamma(1; 1/2)",
        "Pochhammer(1/3, 1/2)", "-2^(1/3)*(-1)^(1/5)*exp(1/2)", "log(-2)*asin(1/3)/(sin(1) + cos(2))",
        "EulerGamma*pi^2/sqrt(3)", "N(pi/10^9, 20)",
    ]  # fmt: skip
    values = [parse(text) for text in formulas]
    answers = ginsh(f"evalf({value.format('ginac')})" for value in values)
    for value, answer in zip(values, answers, strict=True):
        theirs = complex(ball(parse(answer.replace("E", "e")).value))
        assert theirs == pytest.approx(complex(ball(value.value)), rel=1e-12, abs=0), value


@pytest.mark.skipif(not shutil.which("ginsh"), reason="needs ginsh")
def test_ginsh_takes_odd_names_and_containers():
    names = written("Pi*Euler*quit*Digits*é*a_b*p.q*bubble(1, -1)*p(mu)", "ginac")
    others = [written(text, "ginac") for text in ("[x = 1, (2 +/- 1)]", "1/eps + x + O(eps)")]
    assert ginsh([f"nops(evalf({names}))", *(f"nops({text})" for text in others)]) == ["9", "2", "3"]


@pytest.mark.skipif(not shutil.which("form"), reason="needs form")
def test_form_reads_what_we_write(tmp_path):
    declared = "Symbols x,y,m,eps,[a_b],[%C3%A9],[G],plusminus; Vectors p,q,r,w; Indices mu,nu;"
    declared += "CFunctions G,list,Order,bubble,group,exp,binding;"
    polynomial = written("(x - 2*y/3)^3*(1 + I)*p.q^2/x", "form")
    assert form(tmp_path, declared, f"{polynomial} - (x - 2*y/3)^3*(1 + i_)*p.q^2/x") == "0"
    for text in ("a_b*é*G*G(x, 1; y)", "[x = 1, (2.5 +/- 1), N(pi, 5)]", "1/eps + O(eps)", "bubble(1, 1; 6)*exp(x)"):
        assert form(tmp_path, declared, written(text, "form")) != "0"
    for entries in ("p + m, mu, q - 2*m, nu", "gamma5, p, q, r, w"):
        difference = written(f'dirac({entries}) - contract(tr({entries}), scheme = "HV")*dirac()/4', "form")
        assert form(tmp_path, declared, difference, "trace4, 1;") == "0"


@pytest.mark.parametrize(
    ("text", "style", "wanted"),
    [
        ("Li(2, 1; x, y)*zeta(5, 3)", "mathematica", "Li[{1, 2}, {y, x}]*MZV[{5, 3}]"),
        ("G(a, 0; x)*H(2, -1; x)*Li(3; x)", "mathematica", "G[a, 0, x]*HPL[{2, -1}, x]*PolyLog[3, x]"),
        ("[E, N, Quit, a_b, é, CF, Pi]", "mathematica", r"{E$, N$, Quit$, a$b, \:00e9, CF, Pi$}"),
        ("1/eps + O(eps)", "mathematica", "SeriesData[eps, 0, {1, 0}, -1, 1, 1]"),
        ("[N(pi/10^9, 3), (1.5 +/- 0.2)]", "mathematica", "{3.14`3*^-9, Around[1.5, 0.2]}"),
        ("B0(s; a, b)", "mathematica", "B0[s, a, b]"),
        ("declare Li: function\nLi(x)", "mathematica", "Li$[x]"),
        ("(x1 + 1)/(mu2*eps)", "latex", r"\frac{x_{1} + 1}{\epsilon \, \mu_{2}}"),
        ("hyper(a, b; c; x)", "latex", r"{}_{2}F_{1}\left(a, b; c; x\right)"),
        ("tensor(1 - x, y)", "latex", r"\left(\left(1 - x\right) \otimes y\right)"),
        ("input_file", "latex", r"\mathit{input\_file}"),
        (r'"\input{a}$<b"', "latex", r'{\text{"}\backslash{}\text{input}\{\text{a}\}\${<}\text{b"}}'),
    ],
)
def test_spellings(text, style, wanted):
    assert written(text, style) == wanted


@pytest.mark.parametrize(
    ("text", "style", "word"),
    [
        ("hyper(a; b; x)", "ginac", "hyper"),
        ("Cl(2; x)", "ginac", "Cl"),
        ("system(x)", "ginac", "system"),
        ("inf", "ginac", "inf"),
        ("Pi + Pi_", "ginac", "both be written"),
        ("tr(p, q)", "form", "tr"),
        ('"#system ls"', "form", "strings"),
        ("S(n; -1; x)", "mathematica", "S(n; -1; x)"),
        ("x", "maple", "mathematica"),
    ],
)
def test_what_a_format_lacks_is_named(text, style, word):
    with pytest.raises(RewriteError, match=re.escape(word)):
        written(text, style)


@pytest.mark.parametrize("style", FORMATS)
def test_every_kind_of_value_is_one_line(style):
    for text in ("0", "[]", "[[1, x], [2, 3]]", "1/eps + O(eps^2)", "(1 +/- 0.1)*I", "p.q*p(mu)*bubble(1, 2)", "p - q"):
        assert len(written(text, style).splitlines()) == 1


def test_latex_templates_are_balanced_and_readable_ones_are_plain_calls():
    Session()
    for function in FUNCTIONS.values():
        for each in templates(function, "latex"):
            assert (each.text.count("{"), each.text.count("(")) == (each.text.count("}"), each.text.count(")"))
        for each in (*templates(function, "mathematica"), *templates(function, "sympy")):
            assert function.bare or each.nesting()


def test_json_is_a_tree():
    tree = json.loads(written('[-2*G(a; y)/(3*x), "\\"", O(eps)]', "json"))
    call = {"call": "G", "groups": [[{"symbol": "a"}], [{"symbol": "y"}]]}
    term = {"product": [{"number": "-2/3"}, call, {"power": [{"symbol": "x"}, {"number": "-1"}]}]}
    assert tree["value"] == {"list": [term, {"string": '"'}, {"series": [], "start": 1, "order": 1}]}


def test_a_notebook_typesets_only_what_is_short():
    assert notebook_latex(parse("x^2").value) == r"$\displaystyle x^{2}$"
    assert notebook_latex(parse("(a + b + c + d)^20").value) is None
