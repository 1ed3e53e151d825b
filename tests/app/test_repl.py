"""The REPL in a real pseudo-terminal, read off an emulated screen."""

import json
import os
import subprocess
import sys
import time

import pytest

from rewrite import Session
from rewrite.app.repl.history import StoredHistory

pexpect, pyte = pytest.importorskip("pexpect"), pytest.importorskip("pyte")


class Terminal:
    def __init__(self, folder):
        environment = {**os.environ, "XDG_STATE_HOME": str(folder), "TERM": "xterm"}
        self.child = pexpect.spawn(sys.executable, ["-m", "rewrite"], cwd=folder, env=environment, dimensions=(90, 110))
        self.screen = pyte.Screen(110, 90)
        self.stream = pyte.ByteStream(self.screen)
        self.sees("rw>")

    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display).strip()

    def sees(self, wanted, ending=""):
        deadline = time.monotonic() + 60
        while wanted not in self.text() or not self.text().endswith(ending):
            assert time.monotonic() < deadline, self.text()
            try:
                self.stream.feed(self.child.read_nonblocking(65536, 0.05))
            except pexpect.TIMEOUT:
                continue

    def enter(self, keys, wanted):
        self.child.send(keys + "\r")
        self.sees(wanted, "rw>")


@pytest.fixture
def terminal(tmp_path):
    opened = Terminal(tmp_path)
    yield opened
    opened.child.close(force=True)


def test_a_first_session(terminal, tmp_path):
    terminal.enter("series(Gamma(eps), 0)", "1/eps\n  - EulerGamma\n  + O(eps)")
    terminal.enter("a = coeff(_, eps, 0); 2*a", "-2*EulerGamma")
    terminal.enter("b = 7; 1/0", "division by zero")
    terminal.enter("ruleset my_rules {\rrule one: f(?x) ->\r?x + b\r}", "... }")
    terminal.child.send("my_r\t")
    terminal.sees("rw> my_rules")
    terminal.enter("(f(100))", "\n107")
    terminal.enter("help(shuffle)", "Example:")
    terminal.enter(":time 6*7", "42\n# 0.")
    terminal.enter(":tiem", "Did you mean :time?")
    terminal.enter(":save work.rw", "Wrote work.rw")
    replayed = Session().run_file(tmp_path / "work.rw")
    assert list(map(str, replayed)) == ["1/eps - EulerGamma + O(eps)", "-2*EulerGamma", "107", "42"]
    assert terminal.screen.buffer[1][4].fg == "blue"
    terminal.child.sendeof()
    terminal.child.expect(pexpect.EOF)
    again = Terminal(tmp_path)
    again.child.send("\x1b[A")
    again.sees("rw> :save work.rw")
    again.child.close(force=True)


def test_long_work_huge_values_and_edited_files(terminal, tmp_path):
    rules = tmp_path / "my.rules"
    rules.write_text("ruleset r { rule climb: f(?a) -> f(?a + 1) if terms((x + g(?a))^20) > 0 }")
    terminal.child.send('use "my.rules"; kept = 41; r(f(0))\r')
    terminal.sees("the busiest rule")
    terminal.child.sendintr()
    terminal.sees("Stopped.", "rw>")
    rules.write_text("ruleset r { rule climb: f(?a) -> ?a + 1 }")
    terminal.enter(":reload", "my.rules.")
    terminal.enter("r(f(kept))", "\n42")
    terminal.enter("(x + y + z)^40", "Abridged: 861 terms")
    terminal.enter(":write big.rw", "Wrote big.rw")
    assert Session().run_file(tmp_path / "big.rw") == Session().run("(x + y + z)^40")


def test_in_a_pipe_each_value_is_one_line():
    entries = "a = f(1,\n2)\n2 x\nseries(a/eps, 0)\n_*eps\n(1"
    done = subprocess.run([sys.executable, "-m", "rewrite"], input=entries, text=True, capture_output=True, check=True)
    assert done.stdout == "f(1, 2)/eps + O(eps)\nf(1, 2) + O(eps^2)\n"
    assert "2*x" in done.stderr
    assert "never closed" in done.stderr


def test_the_history_of_format_1_opens_and_others_are_kept(tmp_path):
    path = tmp_path / "history.json"
    path.write_text('{"format": 1, "entries": ["a = 1", "f(\\n2)"]}')
    StoredHistory(path).store_string("b")
    assert list(StoredHistory(path).load_history_strings()) == ["b", "f(\n2)", "a = 1"]
    path.write_text('{"format": 2, "entries": []}')
    StoredHistory(path).store_string("b")
    assert json.loads(path.read_text()) == {"format": 2, "entries": []}
    path.write_text("{broken")
    StoredHistory(path).store_string("b")
    path.write_text('{"format": 1, "entries": "text"}')
    StoredHistory(path).store_string("b")
    assert [file.read_text()[:7] for file in sorted(tmp_path.glob("*.damaged*"))] == ["{broken", '{"forma']
