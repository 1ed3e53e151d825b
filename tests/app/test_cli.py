import signal
import subprocess
import sys
from fractions import Fraction

import pytest

from rewrite import RewriteError, Session, __version__, parse
from rewrite.app.cli import main

COMMAND = [sys.executable, "-m", "rewrite"]


def test_values_before_an_error_stay_printed(capsys):
    assert main(["eval", "1 + 1\n1/0"]) == 1
    out, err = capsys.readouterr()
    assert out == "2\n"
    assert err.splitlines() == ["<eval>:2:2: division by zero", "  1/0", "   ^"]


def test_text_may_start_with_a_minus(capsys):
    assert main(["eval", "-2^2", "--max-memory", "2G"]) == 0
    assert capsys.readouterr().out == "-4\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["runn", "a.rw"], "Did you mean run?"),
        (["a.rw"], "rewrite run a.rw"),
        (["eval", "1", "--max-step", "3"], "Did you mean --max-steps?"),
        (["eval", "1", "--max-memory", "lots"], "not a size"),
        (["eval", "1", "--rules", "nowhere"], "no folder"),
        (["--jobs", "2", "eval", "1"], "options follow the subcommand"),
    ],
)
def test_wrong_usage_has_status_2(arguments, words, capsys):
    with pytest.raises(SystemExit) as caught:
        main(arguments)
    assert caught.value.code == 2
    assert words in capsys.readouterr().err


def test_the_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"rewrite {__version__}\n"


@pytest.mark.parametrize("option", [{"jobs": 0}, {"max_memory": "4G"}, {"max_steps": -1}])
def test_a_session_checks_its_options(option):
    with pytest.raises(RewriteError, match="positive whole number"):
        Session(**option)


def test_equal_numbers_are_one_key():
    assert len({parse("1/2"), Fraction(1, 2), parse("3"), 3}) == 2


def test_a_binary_file_is_refused(tmp_path, capsys):
    (tmp_path / "a.rw").write_bytes(bytes(range(256)) * 9)
    assert main(["run", str(tmp_path / "a.rw")]) == 1
    assert "a.rw:1:1: this is a binary file" in capsys.readouterr().err


def test_rules_lists_and_shows_sets(capsys):
    assert main(["rules"]) == main(["rules", "antipode"]) == 0
    out = capsys.readouterr().out
    assert out.index("  stuffle ") < out.index("cannot call") < out.index("  _antipode ")
    assert "## The antipode" in out


def test_the_profile_counts_firings(capsys):
    assert main(["eval", "--profile", "ruleset r { rule down: f(?n) -> f(?n - 1) if ?n > 0 }; r(f(7))"]) == 0
    assert capsys.readouterr().err.splitlines()[1].split()[::2] == ["7", "r.down"]


def test_start_up_loads_no_heavy_library():
    code = "import sys; from rewrite.app.cli import main; main(['run', '-']); print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", code], input="1", text=True, capture_output=True, check=True)
    first, *modules = printed.stdout.split()
    assert first == "1"
    assert {"numpy", "numba", "sympy", "mpmath", "hypothesis", "rich", "prompt_toolkit"}.isdisjoint(modules)


def test_workers_end_with_a_parent_that_is_killed():
    """The workers hold the pipe of standard output, so it closes only when they have ended."""
    lines = ["import os", "from rewrite.workers import workers", "with workers(2) as pool:"]
    code = "\n".join([*lines, "  print(*pool.map(abs, [(-1,), (-2,)]), flush=True); os._exit(1)"])
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60).stdout == "1 2\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_stops_cleanly():
    script = "ruleset r { rule climb: f(?a) -> f(?a + 1) }; 1; r(f(0))"
    with subprocess.Popen([*COMMAND, "eval", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        assert run.stdout.readline() == "1\n"
        run.send_signal(signal.SIGINT)
        assert run.stderr.read().endswith("stopped by Ctrl-C\n")
    assert run.returncode == 130


def test_ctrl_c_is_not_lost_while_a_value_is_freed():
    driver = """
import time
from rewrite.app import cli

class Freed:
    def __del__(self):
        raise KeyboardInterrupt

def work():
    Freed()
    for _ in range(2000):
        time.sleep(0.01)
    return 0

cli.main = work
cli.run_and_exit()
"""
    done = subprocess.run([sys.executable, "-c", driver], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (130, "")
