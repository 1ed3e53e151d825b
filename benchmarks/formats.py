"""The cost of reading and printing, in ticks. With `--all`, every format, and five times as many terms too."""

import sys
import tempfile
from pathlib import Path

from measure import report

from rewrite.formats import FORMATS


def words(count: int) -> str:
    """A sum of distinct polylogarithms with coefficients, as Mathematica writes it."""
    return " + ".join(f"{k % 97 + 1}/7*s^{k % 3}*G[{', '.join(f'{k:05}')}, x]" for k in range(count))


if __name__ == "__main__":
    everything = "--all" in sys.argv
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "words.m")
        for count in (20_000, 100_000) if everything else (20_000,):
            path.write_text(words(count))
            reading = f'read_mathematica("{path.as_posix()}")'
            report(f"read a Mathematica file of {count:,} polylogarithms", f"r = {reading}")
            for name in FORMATS if everything else ("form",):
                report(
                    f"read {count:,} polylogarithms, and print them with `--format {name}`", reading, "--format", name
                )
