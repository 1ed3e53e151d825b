"""The time of `evaluate(..., digits = 5)` with no method, over that of the best method that is named.

python benchmarks/front_door.py [--digits 5] [--every 1] [FILE.rw ...]

It takes the integrals below, or each of those that the files give to `evaluate`. Each run is a process of its own, with
no stored results, and a named method is stopped once it has taken longer than the automatic choice.
"""

from __future__ import annotations

import argparse
import re
import resource
import signal
import subprocess
import sys
from collections.abc import Iterator
from math import inf
from pathlib import Path

from measure import row

METHODS = ("one_loop", "sectors", "mellin_barnes", "diffeq")
LIMIT, LONGEST = 1.5, 120
#: A method that seems faster by this factor is timed again, with the automatic choice, and the least times count.
NOISE, ROUNDS = 1.25, 4
SUNRISE = "family f {\nedges [1, 2, 1], [1, 2, 1], [1, 2, 1]\nlegs p\ninflow [1, p], [2, -p]\nproducts p^2 = 11\n}"
BUBBLE = "family f {\nloops k\nlegs p\nproducts p^2 = 3\npropagators k, k + p\n}"
DOUBLE_BOX = """family f {
  loops k, l
  legs p, q, r
  products p^2 = 0, q^2 = 0, r^2 = 0, (p + q)^2 = -1, (q + r)^2 = -2, (p + q + r)^2 = 0
  propagators k, k + p, k + p + q, l + p + q, l + p + q + r, l, k - l
}"""
JOBS = {
    "a massless bubble": (BUBBLE, "f(1, 1), 2"),
    "a massive box above threshold": ("", "Box(0, 0, 0, 0, 7, -2; 1, 1, 1, 1), 0"),
    "the massive sunrise above threshold": (SUNRISE, "f(1, 1, 1), 0"),
    "the planar double box": (DOUBLE_BOX, "f(1, 1, 1, 1, 1, 1, 1), 0"),
}


def jobs(text: str) -> Iterator[tuple[str, str]]:
    """For each call of `evaluate`: the families and names before it, and its arguments but method and digits."""
    before = ""
    for found in re.finditer(r"^(family [^}]*\}|\w+ = (?!.*evaluate).*)|\bevaluate\((.*)\)$", text, re.MULTILINE):
        if found[1]:
            before = f"{before}\n{found[1]}"
        else:
            yield before, re.sub(r', (method = "\w+"|digits = \d+)', "", found[2])


def seconds(script: str, most: float) -> float:
    """The CPU time of a script, or infinity if it fails, warns or takes longer than `most`."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(
        [sys.executable, "-m", "rewrite", "eval", "--no-cache", script],
        capture_output=True,
        check=False,
        preexec_fn=lambda: signal.setitimer(signal.ITIMER_PROF, most),
    )
    spent = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return inf if done.returncode or done.stderr else spent


def compare(name: str, before: str, arguments: str, digits: int) -> None:
    """Print the row of one integral. A ratio of 1 says that no named method is faster."""
    start = f"{before}\nevaluate({arguments}, digits = {digits}"
    own, named = inf, dict.fromkeys(METHODS, inf)
    for _ in range(ROUNDS):
        own = min(own, seconds(f"{start})", LONGEST))
        for method, known in named.items():
            named[method] = min(known, seconds(f'{start}, method = "{method}")', min(own, LONGEST)))
        ratio = own / min(own, LONGEST, *named.values())
        if not (named := {method: time for method, time in named.items() if time * NOISE < own}):
            break
    row(f"`evaluate` with no method: {name}", ratio, "the best named method", LIMIT)


def main() -> None:
    """Print a row for each integral."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--digits", type=int, default=5)
    parser.add_argument("--every", type=int, default=1, help="take only every so many integrals of a file")
    options = parser.parse_args()
    for name, job in () if options.files else JOBS.items():
        compare(name, *job, options.digits)
    for path in options.files:
        for before, arguments in [*jobs(path.read_text())][:: options.every]:
            compare(arguments[:64], before, arguments, options.digits)


if __name__ == "__main__":
    main()
