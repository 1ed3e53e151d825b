"""Times whole processes, so that every figure is a ratio to a peer in the same run."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from time import process_time
from typing import NamedTuple

#: FORM interleaves two words of 10 and 11 letters by `id` statements, which gives 352,716 terms.
TICK_PROGRAM = """
Symbols x, y;
Functions built, left, right;
CFunction word;
Local F = built() * left(1, ..., 10) * right(11, ..., 21);
repeat id built(?w) * left(x?, ?u) * right(y?, ?v)
  = built(?w, x) * left(?u) * right(y, ?v) + built(?w, y) * left(x, ?u) * right(?v);
id built(?w) * left(?u) * right(?v) = word(?w, ?u, ?v);
"""


class Measurement(NamedTuple):
    """The CPU seconds and peak megabytes of a process with its children, and what it printed."""

    seconds: float
    megabytes: float
    output: str


def measure(command: Sequence[str], rounds: int = 1, folder: str | Path | None = None) -> Measurement:
    """The fastest of some runs of a command."""
    found = []
    for _ in range(rounds):
        with tempfile.TemporaryFile("w+") as output:
            process = subprocess.Popen(command, stdout=output, stdin=subprocess.DEVNULL, cwd=folder)
            _, status, usage = os.wait4(process.pid, 0)
            output.seek(0)
            if status:
                sys.exit(f"{command[0]} failed:\n{output.read()[-2000:]}")
            found.append(Measurement(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read().strip()))
    return min(found)


def on_file(command: Sequence[str], name: str, text: str, rounds: int) -> Measurement:
    """Run a command on a file with this name and text."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text)
        return measure([*command, name], rounds, folder)


def rewrite(script: str, *options: str, rounds: int = 1) -> Measurement:
    """Run a script with no stored results."""
    return on_file([sys.executable, "-m", "rewrite", "run", "--no-cache", *options], "job.rw", script, rounds)


def form(program: str, rounds: int = 1) -> Measurement:
    """Run FORM statements that define the expression F. The output is its number of terms."""
    found = shutil.which("form", path=os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]))
    if found is None:
        sys.exit("FORM is missing: pip install form-bin")
    ending = '.sort\n#$count = termsin_(F);\n#write "%$", $count\n.end\n'
    return on_file([found, "-q"], "job.frm", f"#: MaxTermSize 500K\n#-\nOff statistics;\n{program}\n{ending}", rounds)


@cache
def tick() -> float:
    """The unit of time where there is no peer: the CPU seconds that FORM takes for `TICK_PROGRAM`."""
    return form(TICK_PROGRAM, rounds=3).seconds


def cpu_seconds(action: Callable[[], object], rounds: int = 3) -> float:
    """The least CPU time of some calls in this process, after one that loads and compiles."""
    action()
    found = []
    for _ in range(rounds):
        start = process_time()
        action()
        found.append(process_time() - start)
    return min(found)


def row(job: str, ratio: float, unit: str, limit: float | None = None, megabytes: float | None = None) -> None:
    """Print one row of the table in docs/performance.md: the job's time, as so many of `unit`."""
    figure = f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.2g}" if ratio < 1 else f"{ratio:.1f}"
    cells = (job, figure, unit, f"{limit:,g}" if limit else "", f"{megabytes:.0f}" if megabytes else "")
    print(f"| {' | '.join(cells)} |", flush=True)


def report(job: str, script: str, *options: str, limit: float | None = None, rounds: int = 1) -> Measurement:
    """Run a script, and print its row in ticks."""
    found = rewrite(script, *options, rounds=rounds)
    row(job, found.seconds / tick(), "ticks", limit, found.megabytes)
    return found
