"""What users have written and stored must work in every later release.

The files in tests/stored come from the first release. Never make them again: for a new format, add another sample.
"""

import json
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import run

from rewrite import Session
from rewrite.app.repl.history import StoredHistory

ROOT = Path(__file__).parent.parent.parent
STORED = ROOT / "tests" / "stored"
#: The key of a zeta table covers the text of the rules, so its sample is filed under a fixed one.
DRIVER = """
import sys
from rewrite.app.cli import main
from rewrite.cache import Cache

read, write = Cache.read, Cache.write

def noted_read(cache, key):
    content = read(cache, "sample" if cache.kind == "zeta" else key)
    print(cache.kind, "missing" if content is None else "found", file=sys.stderr)
    return content

Cache.read = noted_read
Cache.write = lambda cache, key, content: write(cache, "sample" if cache.kind == "zeta" else key, content)
sys.exit(main(["run", sys.argv[1]]))
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("REWRITE_CACHE", str(shutil.copytree(STORED / "cache", tmp_path / "cache")))
    return tmp_path / "cache"


def contents(folder):
    return {file: file.read_bytes() for file in (folder / "results").rglob("*") if file.is_file()}


def test_no_public_name_is_lost():
    tool = runpy.run_path(str(ROOT / "tools" / "surface.py"))
    today, kept = tool["surface"](), tool["kept"]()
    assert sorted(kept - today) == [], "users rely on these"
    assert sorted(today - kept) == [], "if these are to stay for good, run python tools/surface.py"


def test_saved_rules_load():
    script = f'use "{(STORED / "sunrise_table.rules").as_posix()}"\n'
    integrals = "[sunrise(2, 1, 1), sunrise(1, 1, 2)]"
    saved, fresh = run(f"{script}sunrise_table({integrals})\nreduce({integrals})")
    assert saved == fresh
    assert "sunrise(2, 1, 1)" not in saved


def test_cached_results_are_used(cache):
    before = contents(cache)
    done = subprocess.run(
        [sys.executable, "-c", DRIVER, STORED / "cached.rw"], text=True, capture_output=True, check=True
    )
    assert set(done.stderr.splitlines()) >= {f"{kind} found" for kind in ("reduction", "masters", "zeta", "fans")}
    assert contents(cache) == before
    assert done.stdout.splitlines() == ["0", "4"]


def test_a_cached_lattice_is_used(cache):
    from rewrite.numerics.lattice.vectors import generating_vector

    before = contents(cache)
    assert generating_vector.__wrapped__(40961, 3, True) == (1, 17994, 3920)
    assert contents(cache) == before


def test_a_checkpoint_opens(cache):
    from rewrite.integrals.ibp.checkpoint import Checkpoint

    checkpoint = Checkpoint("sample", True)
    assert [array.tolist() for array in checkpoint.take("first")] == [[[1.0, 2.0]], [3]]
    assert [array.tolist() for array in checkpoint.take("second")] == [[4]]


def test_the_history_opens_and_grows(tmp_path):
    path = Path(shutil.copy(STORED / "history.json", tmp_path))
    StoredHistory(path).store_string("b")
    assert list(StoredHistory(path).load_history_strings()) == ["b", "f(\n\N{GREEK SMALL LETTER MU})", "a = 1"]


def test_json_keeps_its_meaning():
    samples = (STORED / "output.jsonl").read_text("utf-8").splitlines()
    values = Session().run_file(STORED / "output.rw")
    assert [json.loads(value.format("json")) for value in values] == list(map(json.loads, samples))
