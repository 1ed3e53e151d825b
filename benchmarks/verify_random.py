"""Runs `verify` on seeded random integrals of one and two loops, and gives the tally.

python benchmarks/verify_random.py [--first 0] [--count 120] [--digits 4] [--seconds 30] [--show]

Integral number n is the same on every run. Each has a process of its own, with a limit on its CPU time.
"""

from __future__ import annotations

import argparse
import os
import re
import resource
import sys
import traceback
from collections import Counter
from contextlib import redirect_stderr
from io import StringIO
from random import Random

from rewrite import RewriteError, Session

#: The lines of each shape: the factors of the loop momenta, and how many legs have flowed in before it.
SHAPES = {
    "bubble": [((1,), 0), ((1,), 1)],
    "triangle": [((1,), 0), ((1,), 1), ((1,), 2)],
    "box": [((1,), 0), ((1,), 1), ((1,), 2), ((1,), 3)],
    "vacuum": [((1, 0), 0), ((0, 1), 0), ((1, -1), 0)],
    "sunrise": [((1, 0), 0), ((0, 1), 1), ((1, -1), 0)],
    "glasses": [((1, 0), 0), ((1, 0), 1), ((0, 1), 0), ((0, 1), 1)],
    "insertion": [((1, 0), 0), ((1, 0), 1), ((0, 1), 0), ((1, -1), 0)],
    "kite": [((1, 0), 0), ((1, 0), 1), ((0, 1), 0), ((0, 1), 1), ((1, -1), 0)],
    "parachute": [((1, 0), 0), ((1, 0), 2), ((0, 1), 1), ((1, -1), 0)],
    "vertex": [((1, 0), 0), ((1, 0), 2), ((0, 1), 0), ((0, 1), 1), ((1, -1), 0)],
    "bubble_box": [((1, 0), 0), ((1, 0), 1), ((1, 0), 2), ((0, 1), 3), ((1, -1), 0)],
}
#: The invariants that fix the products of one, two and three legs: first the squares of the legs.
LEGS = {0: [], 1: [], 2: ["p1^2", "p2^2"], 3: ["p1^2", "p2^2", "p3^2", "(p1 + p2 + p3)^2"]}
CHANNELS = {0: [], 1: ["p1^2"], 2: ["(p1 + p2)^2"], 3: ["(p1 + p2)^2", "(p2 + p3)^2"]}
#: This loads the kernels and the rules of every method once, before the forks.
WARM_UP = (
    "".join(
        f'evaluate(Bubble(-1; 1, 2), 0, digits = 3, method = "{name}")\n'
        for name in ("auto", "sectors", "mellin_barnes", "diffeq")
    )
    + "family f { edges [1, 2, 1], [1, 2, 1], [1, 2, 2] }\nreduce(f(2, 1, 1))"
)
ROUTINGS = {1: [[[1]], [[-1]]], 2: [[[1, 0], [0, 1]], [[0, 1], [-1, 0]], [[1, 1], [0, 1]], [[-1, 0], [1, 1]]]}


def script(number: int) -> tuple[str, str, str]:
    """A family block, an integral of it, and the further arguments of `verify`."""
    random = Random(number)
    name = random.choice([*SHAPES, "triangle", "box"])
    lines = random.sample(SHAPES[name], len(SHAPES[name]))
    loops = [f"k{n + 1}" for n in range(len(lines[0][0]))]
    legs = [f"p{n + 1}" for n in range(max(flow for _, flow in lines))]
    palette = random.choice([[0], [0, 1], [0, 0, 1], [1], [0, 1, 2], [1, 2, 3]]) if legs else [0, 1, 1, 2, 3]
    masses = [random.choice(palette) for _ in lines]
    momenta = _relabelled(random, lines, loops, legs)
    entries = [f"loops {', '.join(loops)}"]
    physical, at = random.random() < 0.5, []
    if legs:
        squares = [0, 0, 0, *masses[:2], "-5/3", "13/5" if physical else "-2/7"]
        products = [f"{leg} = {random.choice(squares)}" for leg in LEGS[len(legs)]]
        products += map("{} = {}".format, CHANNELS[len(legs)], "st")
        entries += [f"legs {', '.join(legs)}", f"products {', '.join(products)}"]
        at = [f"s = {'' if physical else '-'}{random.randrange(1, 200, 2)}/8", f"t = -{random.randrange(1, 60, 2)}/6"]
    entries.append(f"propagators {', '.join(map('[{}, {}]'.format, momenta, masses))}")
    powers = [1] * len(lines)
    for _ in range(random.choice([0, 0, 1, 1, 2])):
        powers[random.randrange(len(lines))] += 1
    integral = f"{name}({', '.join(map(str, powers))})"
    if factors := [f"{random.choice(loops)}.{random.choice(loops + legs)}" for _ in range(random.choice([0, 0, 1, 2]))]:
        integral = f"integral({'*'.join(factors)}; {integral})"
    block = "\n  ".join([f"family {name} {{", *entries]) + "\n}"
    return block, integral, f"{random.choice([0, 0, 0, 1])}, at = [{', '.join(at[: len(CHANNELS[len(legs)])])}]"


def _relabelled(
    random: Random, lines: list[tuple[tuple[int, ...], int]], loops: list[str], legs: list[str]
) -> list[str]:
    """The momenta of the lines, after a shift and a unimodular change of the loop momenta."""
    shifts = [[random.choice([0, 0, 1, -1]) for _ in legs] for _ in loops]
    rows = [routing + shift for routing, shift in zip(random.choice(ROUTINGS[len(loops)]), shifts, strict=True)]
    momenta = []
    for weights, flow in lines:
        row = [sum(map(int.__mul__, weights, column)) for column in zip(*rows, strict=True)]
        row = [k + (0 <= place - len(loops) < flow) for place, k in enumerate(row)]
        sign = random.choice([1, -1])
        terms = "".join(f"{sign * k:+}*{vector}" for k, vector in zip(row, loops + legs, strict=True) if k)
        momenta.append(terms.replace("1*", "").removeprefix("+"))
    return momenta


def said(text: str) -> str:
    """All that a script says beside its values, with its error first."""
    with redirect_stderr(StringIO()) as stream:
        try:
            Session().run(text)
        except RewriteError as error:
            return f"{error.message}\n{stream.getvalue()}"
        except Exception:
            return f"Traceback: {traceback.format_exc().splitlines()[-3:]}"
    return stream.getvalue()


def in_a_fork(text: str, seconds: int) -> tuple[str, float]:
    """What a script says within so much CPU time, and the time that it took."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        os.write(writing, said(text).encode())
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as stream:
        return stream.read(), sum(os.wait4(child, 0)[2][:2])


def outcome(words: str) -> tuple[str, str]:
    """What became of a script, and what it said of that."""
    if not words:
        return "ran out of time", ""
    for kind, pattern in (
        ("crashed", r"Traceback.*"),
        ("DIFFERED", r"\S+ and \S+ differ.*"),
        ("agreed to fewer digits", r"\S+ and \S+ agree to only.*"),
        ("agreed with an identity, by sectors alone", r"\S+ and \S*ibp_relation\S* agree.*"),
        ("agreed", r"\S+ and \S+ agree.*"),
        ("needed no method", r"no method is needed.*"),
        ("had one method", r"only \S+ applies.*"),
    ):
        if found := re.search(pattern, words):
            return kind, found[0]
    return "were refused", words.partition("\n")[0]


def main() -> None:
    """Print a line for each integral, and the tally. The status is 1 if two methods differed, or one crashed."""
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("first", 0), ("count", 120), ("digits", 4), ("seconds", 30)):
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--show", action="store_true", help="print the scripts, and do not run them")
    options, tally = parser.parse_args(), Counter[str]()
    if not options.show:
        Session(cache=False).run(WARM_UP)
    for number in range(options.first, options.first + options.count):
        block, integral, rest = script(number)
        text = f"{block}\nverify({integral}, {rest}, digits = {options.digits})"
        if options.show:
            print(text)
            continue
        words, seconds = in_a_fork(text, options.seconds)
        kind, line = outcome(words)
        tally[kind] += 1
        print(f"{number:3} {integral:52} {seconds:4.1f} s  {kind}: {line}", flush=True)
    for kind, count in tally.most_common():
        print(f"{count:3} {kind}")
    sys.exit(bool(tally["DIFFERED"] + tally["crashed"]))


if __name__ == "__main__":
    main()
