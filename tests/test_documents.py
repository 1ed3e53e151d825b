"""Runs the examples of the manual, of `examples/` and of the help, and checks their `#>` lines."""

import re
import runpy
import shutil
from pathlib import Path

import pytest

from rewrite import Session
from rewrite.language.library import shipped_library
from rewrite.language.registry import COMMANDS, FUNCTIONS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
#: Examples that take more than a few seconds say so in their first lines.
EXAMPLES = [
    pytest.param(path, id=path.name, marks=[pytest.mark.slow] * ("# Takes " in path.read_text("utf-8")[:600]))
    for path in sorted((ROOT / "examples").glob("*.rw"))
]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def check(printed, script):
    """A line `#> start ...` stands for any value that starts so."""
    wanted = re.findall(r"^#> ?(.*)$", script, re.MULTILINE)
    assert len(printed) == len(wanted)
    for value, line in zip(map(str, printed), wanted, strict=True):
        assert value.startswith(line[:-3]) if line.endswith(" ...") else value == line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages(page):
    text, session, names = page.read_text("utf-8"), Session(), {}
    for language, block in re.findall(r"^```(rw|python)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "rw":
            check(session.run(block, page.name), block)
        else:
            exec(block, names)
    prose = re.sub(r"^```.*?^```|`[^`\n]*`", "", text, flags=re.MULTILINE | re.DOTALL)
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
        assert (page.parent / link).exists()


@pytest.mark.parametrize("example", EXAMPLES)
def test_examples(example, tmp_path):
    shutil.copytree(example.parent, tmp_path, dirs_exist_ok=True)
    check(Session().run_file(example.name), example.read_text("utf-8"))


@pytest.mark.parametrize("name", sorted(COMMANDS | {name: f for name, f in FUNCTIONS.items() if not f.bare}))
def test_help_has_a_call_and_an_example_that_runs(name):
    usage, *lines = (COMMANDS.get(name) or FUNCTIONS[name]).help.splitlines()
    example = "\n".join(line.removeprefix("Example:") for line in lines if line.startswith("Example:"))
    assert usage.startswith(name)
    assert example
    if not name.startswith("read_"):
        Session().run(example)


def test_the_reference_is_up_to_date():
    written = runpy.run_path(str(ROOT / "tools" / "reference.py"))["reference"]()
    assert (ROOT / "docs" / "reference.md").read_text("utf-8") == written, "run python tools/reference.py"


def test_the_map_of_the_review_names_only_what_exists():
    page = (ROOT / "docs" / "paper.md").read_text("utf-8").split("## Misprints")[0]
    rows = [[re.findall("`(.*?)`", cell) for cell in line.split("|")[2:5]] for line in re.findall(r"\|.*`.*", page)]
    known = {*COMMANDS, *FUNCTIONS, *shipped_library().names(), "rewrite.lambdify"}
    assert len(rows) > 20
    for commands, files, examples in rows:
        assert set(commands) <= known
        assert all(any((ROOT / "rules").glob(f"{name}.rules")) for name in files), files
        assert examples
        assert all((ROOT / "examples" / name).exists() for name in examples), examples
