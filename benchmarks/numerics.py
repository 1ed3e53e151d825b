"""`N` against GiNaC and PARI/GP, and its growth with the weight."""

import subprocess
import sys
from functools import partial
from random import Random

from measure import cpu_seconds, on_file, rewrite, row

from rewrite import Session

REPEATS = 5
LETTERS = ["1/3 + I/2", "-2/5 + I", "3/2 - I/7", "-1/4 - 2*I/3"]


def in_process(text: str) -> float:
    return cpu_seconds(partial(Session().run, text), REPEATS)


def pari(indices: str) -> float:
    script = f"default(realprecision, 1000)\ngettime(); for(k = 1, {REPEATS}, zetamult([{indices}])); print(gettime())"
    done = subprocess.run(["gp", "-q", "-s", "200M"], input=script, text=True, capture_output=True, check=True)
    return int(done.stdout) / 1000 / REPEATS


def against_ginac() -> None:
    """Sum 120 G of weights 2 to 4 with random complex letters, in a whole process on each side."""
    random = Random(1)
    words = [
        ", ".join(f"{random.randint(-190, 190)}/97 + {2 * random.randint(-90, 90) + 1}/89*I" for _ in range(k))
        for k in [2, 3, 4] * 40
    ]
    ours = rewrite(f"N({' + '.join(f'G({word}; 1)' for word in words)}, 30)", rounds=3)
    total = " + ".join(f"G({{{word}}}, 1)" for word in words)
    theirs = on_file(["ginsh"], "job.ginsh", f"Digits = 30:\nevalf({total});\n", 1)
    if ours.output[:20] != theirs.output[:20]:
        sys.exit(f"{ours.output} against GiNaC's {theirs.output}")
    row("120 complex G of weights 2 to 4, 30 digits", ours.seconds / theirs.seconds, "GiNaC", megabytes=ours.megabytes)


def main() -> None:
    against_ginac()
    for indices in ("6, 2", "2, 1, 1", "3, 5, 3, 1, 2, 1"):
        call = f"zeta({indices})"
        row(f"`{call}`, 1,000 digits", in_process(f"N({call}, 1000)") / pari(indices), "PARI's `zetamult`", 5)
    light, *heavy = (in_process(f"N(G({', '.join(LETTERS * count)}; 1), 30)") for count in (1, 4, 8))
    for weight, seconds in zip((16, 32), heavy, strict=True):
        row(f"G of weight {weight}, 30 digits", seconds / light, "weight 4")


if __name__ == "__main__":
    main()
