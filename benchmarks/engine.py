"""Races of the engine against FORM, and its start-up. With the argument `growth`, its time for each term."""

from __future__ import annotations

import sys

from measure import TICK_PROGRAM, form, measure, rewrite, row

INTERLEAVE = """
ruleset interleave {
  declare front: linear(2)
  rule done: word() * word(?v...) -> word(?v...)
  rule choose: word(?a, ?u...) * word(?b, ?v...)
    -> front(?a, word(?u...) * word(?b, ?v...)) + front(?b, word(?a, ?u...) * word(?v...)) MERGED
  rule attach: front(?a, word(?w...)) -> word(?a, ?w...)
}
"""
FROM_THE_END = """
ruleset interleave {
  declare back: linear(1)
  rule done: word() * word(?v...) -> word(?v...)
  rule choose: word(?u..., ?a) * word(?v..., ?b)
    -> back(word(?u...) * word(?v..., ?b), ?a) + back(word(?u..., ?a) * word(?v...), ?b)
  rule attach: back(word(?w...), ?a) -> word(?w..., ?a)
}
"""
PLAIN, QUASI = (INTERLEAVE.replace("MERGED", more) for more in ("", "+ front(?a + ?b, word(?u...) * word(?v...))"))


def _letters(first: int, last: int) -> str:
    return ", ".join(map(str, range(first, last + 1)))


def _interleaving(rules: str, left: int, right: int) -> str:
    return f"{rules}terms(interleave(word({_letters(1, left)}) * word({_letters(left + 1, left + right)})))"


BINARY = "1, 0, 0, 1, 0, 1, 1, 1, 0, 0, 1, 0, 1, 0, 1", "0, 1, 1, 0, 1, 0, 0, 0, 1, 1, 0, 1, 0, 0, 1"
SMALL = "2, 1, 1, 2, 2, 1, 1, 1, 2", "1, 1, 2, 1, 2, 1, 2, 2, 1"

RACES = {
    "a shuffle by a user's rules": (_interleaving(PLAIN, 10, 11), TICK_PROGRAM),
    "a shuffle by a user's rules that build from the last letter": (_interleaving(FROM_THE_END, 10, 11), TICK_PROGRAM),
    "a quasi-shuffle by a user's rules": (
        f"{QUASI}terms(interleave(word({SMALL[0]}) * word({SMALL[1]})))",
        f"""Symbols x, y; Functions built, left, right; CFunction word;
        Local F = built() * left({SMALL[0]}) * right({SMALL[1]});
        #do round = 1, 18
        id built(?w) * left(x?, ?u) * right(y?, ?v) = built(?w, x) * left(?u) * right(y, ?v)
          + built(?w, y) * left(x, ?u) * right(?v) + built(?w, x + y) * left(?u) * right(?v);
        .sort
        #enddo
        id built(?w) * left(?u) * right(?v) = word(?w, ?u, ?v);""",
    ),
    "`shuffle`, against FORM's built-in one": (
        f"terms(shuffle(G({BINARY[0]}; y) * G({BINARY[1]}; y)))",
        f"CFunction G; Local F = G({BINARY[0]}) * G({BINARY[1]}); Shuffle G;",
    ),
    "a recurrence with rational coefficients": (
        """ruleset lower {
          rule step: J(?a, ?b, ?c, ?e)
            -> (?a*J(?a + 1, ?b - 1, ?c, ?e) - ?b*J(?a, ?b, ?c - 1, ?e) + J(?a + 1, ?b, ?c, ?e - 1))/(d - ?a - 2*?e)
            if ?b > 0 and ?c > 0 and ?e > 0
        }
        terms(lower(J(1, 12, 12, 12)))""",
        """Symbols d, a, b, c, e; CFunctions J, ratio; PolyRatFun ratio;
        Local F = J(1, 12, 12, 12);
        #do round = 1, 36
        id J(a?, b?pos_, c?pos_, e?pos_)
          = (a*J(a + 1, b - 1, c, e) - b*J(a, b, c - 1, e) + J(a + 1, b, c, e - 1)) * ratio(1, d - a - 2*e);
        .sort
        #enddo""",
    ),
    "a recurrence with integer coefficients": (
        """ruleset walk {
          rule step: P(?n, ?x, ?y) -> P(?n - 1, ?x + 1, ?y) + P(?n - 1, ?x, ?y + 1) - 2*P(?n - 1, ?x, ?y) if ?n > 0
        }
        terms(walk(P(100, 0, 0)))""",
        """Symbols n, x, y; CFunction P;
        Local F = P(100, 0, 0);
        #do round = 1, 100
        id P(n?pos_, x?, y?) = P(n - 1, x + 1, y) + P(n - 1, x, y + 1) - 2*P(n - 1, x, y);
        .sort
        #enddo""",
    ),
}


def races() -> None:
    """Print each race, and the start-up, as a ratio of CPU times."""
    for name, (script, program) in RACES.items():
        ours, theirs = rewrite(script, rounds=2), form(program, rounds=2)
        if ours.output != theirs.output:
            sys.exit(f"{name}: {ours.output} terms against FORM's {theirs.output}")
        row(f"{name}, {int(ours.output):,} terms", ours.seconds / theirs.seconds, "FORM", megabytes=ours.megabytes)
    start, imports = rewrite("1", rounds=9), measure([sys.executable, "-c", "import lark, flint"], 9)
    row("start-up: `rewrite eval 1`", start.seconds / imports.seconds, "`import lark, flint`", 3)


def growth() -> None:
    """Print the time for each term of a large shuffle, against that of a small one, start-up aside."""
    start = rewrite("1", rounds=5).seconds
    small, large = (rewrite(_interleaving(PLAIN, left, right), rounds=3) for left, right in ((10, 10), (11, 13)))
    ratio = (large.seconds - start) / int(large.output) / ((small.seconds - start) / int(small.output))
    row(f"one term of a shuffle of {int(large.output):,} terms", ratio, f"one of {int(small.output):,}")


if __name__ == "__main__":
    growth() if sys.argv[1:] == ["growth"] else races()
