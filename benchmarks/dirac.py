"""Traces against FORM's built-in trace, and tensor reductions in ticks: python benchmarks/dirac.py"""

from __future__ import annotations

from measure import form, report, rewrite, row

INDICES = ["mu", "nu", "rho", "sigma", "tau"]
BOX = """
legs p1, p2, p3
products p1^2 = 0, p2^2 = 0, p3^2 = 0, (p1 + p2)^2 = s, (p2 + p3)^2 = t, (p1 + p2 + p3)^2 = 0
propagators [k, m2], [k + p1, m2], [k + p1 + p2, m2], [k + p1 + p2 + p3, m2]
"""
PENTAGON = """
legs p1, p2, p3, p4
products p1^2 = 0, p2^2 = 0, p3^2 = 0, p4^2 = 0, (p1 + p2 + p3 + p4)^2 = 0, (p1 + p2)^2 = -2, (p2 + p3)^2 = -3,
  (p3 + p4)^2 = -5, (p1 + p2 + p3)^2 = -7, (p2 + p3 + p4)^2 = -11
propagators k, k + p1, k + p1 + p2, k + p1 + p2 + p3, k + p1 + p2 + p3 + p4
"""


def race(name: str, entries: list[str]) -> None:
    """One trace, here and in FORM. An entry is an index, a vector, or a vector plus m."""
    vectors = ", ".join(f"p{n}" for n in range(1, 15))
    ours = rewrite(
        f"declare {vectors}: vector\ndeclare {', '.join(INDICES)}: index\nterms(contract(tr({', '.join(entries)})))"
    )
    matrices = [f"(g_(1, {entry.partition(' ')[0]}){' + m*gi_(1)' * ('+' in entry)})" for entry in entries]
    theirs = form(
        f"Symbols D, m; Dimension D; Vectors {vectors}; Indices {', '.join(INDICES)};\n"
        f"Local F = {' * '.join(matrices)};\ntracen, 1;\n.sort\nid D = 101; id m = 103;"
    )
    if ours.output != theirs.output:
        raise SystemExit(f"{name}: {ours.output} terms, but FORM has {theirs.output}")
    row(f"{name}, {int(ours.output):,} terms", ours.seconds / theirs.seconds, "FORM", megabytes=ours.megabytes)


def reductions(name: str, family: str, rank: int) -> None:
    """A polygon with as many free indices as propagators, by each method."""
    numerator, powers = "*".join(f"k({index})" for index in INDICES[:rank]), ", ".join("1" * rank)
    head = f"declare {', '.join(INDICES)}: index\nfamily f {{\nloops k{family}}}\n"
    for method in ("tarasov", "passarino_veltman", "spinor_reduce"):
        report(f"{name}, `{method}`", f"{head}terms({method}(integral({numerator}; f({powers}))))")


if __name__ == "__main__":
    race("massive loop with five photon lines", [e for n in range(10) for e in (INDICES[n % 5], f"p{n + 1} + m")])
    race("trace of 14 vectors", [f"p{n}" for n in range(1, 15)])
    reductions("rank-4 box in s, t, m2", BOX, 4)
    reductions("rank-5 pentagon at a point", PENTAGON, 5)
