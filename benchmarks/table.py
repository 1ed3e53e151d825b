"""Runs the benchmarks in turn and rewrites the table in docs/performance.md: `python benchmarks/table.py [NAME ...]`.

With names, only the rows of those benchmarks are measured again. Run it on an idle machine.
"""

from __future__ import annotations

import re
import subprocess
import sys
from pathlib import Path

from rewrite.storage import write_atomically

FOLDER = Path(__file__).parent
PAGE = FOLDER.parent / "docs" / "performance.md"
HEADER = "| job | time | in units of | limit | MB |\n|---|---|---|---|---|\n"
PARTS = {
    "engine": "The engine",
    "series": "Series",
    "numerics": "Certified numbers",
    "arrays": "Arrays",
    "polylogs": "Polylogarithms",
    "sums": "Nested sums",
    "integrals": "Closed forms",
    "reduction": "Reduction",
    "dirac": "Dirac algebra and tensors",
    "oneloop": "One loop",
    "sectors": "Sector decomposition",
    "mellin": "Mellin-Barnes",
    "diffeq": "Differential equations",
    "front_door": "The choice of method",
    "formats": "Formats",
}


def measured(name: str) -> str:
    """The heading and the rows of one benchmark."""
    done = subprocess.run([sys.executable, FOLDER / f"{name}.py"], stdout=subprocess.PIPE, text=True, check=True)
    print(done.stdout, end="", flush=True)
    rows = [line for line in done.stdout.splitlines(keepends=True) if line.startswith("| ")]
    return f"| **{PARTS[name]}** (`{name}.py`) | | | | |\n{''.join(rows)}"


def main(names: list[str]) -> None:
    """Replace the rows of each benchmark as soon as it has run."""
    if unknown := set(names) - set(PARTS):
        sys.exit(f"no benchmark {', '.join(sorted(unknown))}; there are {', '.join(PARTS)}")
    for name in names or PARTS:
        rows = measured(name)
        before, rest = PAGE.read_text().split(HEADER)
        table, after = re.split(r"^(?!\|)", rest, maxsplit=1, flags=re.MULTILINE)
        blocks = re.findall(r"(\| \*\*.*\(`(\w+)\.py`\).*\n(?:\| (?!\*\*).*\n)*)", table)
        parts = {part: block for block, part in blocks} | {name: rows}
        write_atomically(PAGE, (before + HEADER + "".join(parts.get(part, "") for part in PARTS) + after).encode())


if __name__ == "__main__":
    main(sys.argv[1:])
