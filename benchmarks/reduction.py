"""Reductions in ticks: python benchmarks/reduction.py [WORD...] runs the jobs whose names hold one of the words."""

from __future__ import annotations

import sys
import time

from measure import report, rewrite, row


def family(name: str, loops: str, legs: str, products: str, propagators: str) -> str:
    return f"family {name} {{\nloops {loops}\nlegs {legs}\nproducts {products}\npropagators {propagators}\n}}\n"


def numerators(name: str, rank: int) -> str:
    """Reduce all integrals of a seven-line top sector up to a rank."""
    powers = [(a, b) for a in range(rank + 1) for b in range(rank + 1 - a)]
    return "terms(reduce([" + ", ".join(f"{name}(1, 1, 1, 1, 1, 1, 1, -{a}, -{b})" for a, b in powers) + "]))\n"


def three_loops(propagators: str) -> str:
    targets = "f(1, 1, 1, 1, 1, 1, 1, 1, -3), f(2, 1, 1, 1, 2, 1, 1, 1, -1), f(2, 2, 1, 1, 1, 1, 1, 2, 0)"
    return (
        family("f", "k1, k2, k3", "p", "p^2 = -1", f"k1, k2, k3, k1 + p, k2 + p, {propagators}")
        + f"terms(reduce([{targets}]))"
    )


def two_loops(name: str, products: str, lines: str) -> str:
    return family(
        name, "k1, k2", "p1, p2, p3", products, f"k1, k1 + p1, k1 + p1 + p2, {lines}, k1 + p1 + p2 + p3, k2 + p1"
    )


MASSLESS = "p1^2 = 0, p2^2 = 0, p3^2 = 0, (p1 + p2)^2 = 1, (p2 + p3)^2 = t, (p1 + p2 + p3)^2 = 0"
PLANAR = two_loops("dbox", MASSLESS, "k2 + p1 + p2, k2 + p1 + p2 + p3, k2, k1 - k2")
CROSSED = two_loops("xbox", MASSLESS, "k2, k2 + p1 + p2 + p3, k1 - k2, k1 - k2 - p3")
#: The double box with two legs off shell, as in NeatIBP's example.
FOUR_SCALES = family(
    "dbox",
    "l1, l2",
    "k1, k2, k4",
    "k1^2 = m11, k2^2 = m22, k4^2 = 0, (k1 + k2)^2 = s, (k1 + k4)^2 = t, (k1 + k2 + k4)^2 = 0",
    "l1, l1 + k1, l1 + k1 + k2, l2 - k1 - k2, l2 + k4, l2, l1 + l2, l1 + k4, l2 + k1",
)
KITE = family("kite", "k1, k2", "p", "p^2 = s", "[k1, ma], [k2, mb], [k2 - p, mb], [k1 - p, ma], k1 - k2")
JOBS = {
    "start: one tadpole": "family f { edges [1, 1, m2] }\nreduce(f(2))",
    "double boxes: planar to rank 4, crossed to rank 3": PLANAR
    + CROSSED
    + numerators("dbox", 4)
    + numerators("xbox", 3),
    "two-mass kite, five dots": KITE + "terms(reduce([kite(2, 2, 2, 2, 2), kite(3, 1, 1, 1, 3)]))",
    "three loops: ladder": three_loops("k3 + p, k1 - k3, k2 - k3"),
    "three loops: Benz": three_loops("k1 - k2, k1 - k3, k2 - k3"),
    "three loops: non-planar": three_loops("k1 - k3, k2 - k3, k1 + k2 - k3 + p"),
    **{f"four-scale double box, rank {rank}": FOUR_SCALES + numerators("dbox", rank) for rank in (2, 5)},
    **{f"growth: planar double box, rank {rank}": PLANAR + numerators("dbox", rank) for rank in (2, 4, 6, 8)},
}


def wall_time(script: str, jobs: int) -> float:
    start = time.monotonic()
    rewrite(script, "--jobs", str(jobs))
    return time.monotonic() - start


def main(words: list[str]) -> None:
    rewrite(JOBS["start: one tadpole"])  # compiles the kernels
    for name, script in JOBS.items():
        if any(word in name for word in words):
            report(name, script, limit=6 if name.startswith("double boxes") else None)
    if any(word in "workers" for word in words):
        script = JOBS["four-scale double box, rank 5"]
        row(
            "four-scale double box, rank 5, on two workers",
            wall_time(script, 2) / wall_time(script, 1),
            "one, by the clock",
        )


if __name__ == "__main__":
    main(sys.argv[1:] or [""])
