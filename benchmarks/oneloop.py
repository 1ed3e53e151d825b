"""A general massive box against complex values of scipy.special.spence, its growth with the digits, and scans."""

import resource
from random import Random

import numpy as np
from measure import cpu_seconds, row
from scipy.special import spence

import rewrite

POINTS = 100
FAMILY = """
family box {
  loops k
  legs p1, p2, p3
  products p1^2 = 1, p2^2 = 2, p3^2 = 3, (p1 + p2)^2 = s, (p2 + p3)^2 = t, (p1 + p2 + p3)^2 = 4
  propagators [k, 1], [k + p1, 2], [k + p1 + p2, 3], [k + p1 + p2 + p3, 4]
}
"""


def boxes(count: int, digits: int, masses: str = "{}, {}, {}, {}") -> list[str]:
    random = Random(digits)

    def box() -> str:
        invariants = ", ".join(f"{random.uniform(-30, 30):.3f}" for _ in range(6))
        return f"Box({invariants}; {masses.format(*(f'{random.uniform(0.1, 4):.2f}' for _ in range(4)))})"

    return [box() for _ in range(count)]


def per_box(count: int, digits: int, *masses: str) -> float:
    """The seconds that evaluate takes for one box of a list."""
    session = rewrite.Session(cache=False)
    session.run(f"boxes = [{', '.join(boxes(count, digits, *masses))}]")
    return cpu_seconds(lambda: session.run(f"values = evaluate(boxes, 0, digits = {digits})")) / count


def per_statement(count: int) -> float:
    """The seconds for a statement with one box, which is read and parsed too."""
    session = rewrite.Session(cache=False)
    script = "\n".join(f"evaluate({box}, 0, digits = 16)" for box in boxes(count, 16))
    return cpu_seconds(lambda: session.run(script)) / count


def per_point(count: int) -> float:
    """The seconds for a statement that evaluates the box of a family at one point."""
    session = rewrite.Session(cache=False)
    session.run(FAMILY)
    points = (f"s = {k}.37, t = -{k}.3" for k in range(count))
    script = "\n".join(f"evaluate(box(1, 1, 1, 1), 0, at = [{point}], digits = 16)" for point in points)
    return cpu_seconds(lambda: session.run(script)) / count


def per_scanned_point(box: str) -> float:
    """The seconds for one point of the series of a box in s and t, through `lambdify`."""
    [series] = rewrite.Session().run(f"series({box}, 0)")
    function = rewrite.lambdify(series.coeff("eps", 0), ["s", "t"], i0=["s"])
    s = np.linspace(5.01, 50.01, 2_000)
    return cpu_seconds(lambda: function(s, -s / 3)) / len(s)


def per_soft_box(count: int) -> float:
    """The seconds for a box with two soft lines, which takes the general route."""
    session = rewrite.Session(cache=False)
    script = "\n".join(f"evaluate(Box(1, 1, 1, 1, {k}.37, -{k}.3; 0, 1, 0, 1), 0, digits = 16)" for k in range(count))
    return cpu_seconds(lambda: session.run(script)) / count


def main() -> None:
    real, imaginary = np.random.default_rng(0).uniform(-3, 3, (2, 100_000))
    arguments = real + 1j * imaginary
    unit = cpu_seconds(lambda: spence(arguments)) / len(arguments)

    def report(job: str, seconds: float, limit: int | None = None) -> None:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        row(job, seconds / unit, "`spence`", limit, peak)

    report("a box with four masses, 16 digits", per_box(POINTS, 16), 1500)
    report("the same, with the parsing of its line", per_statement(POINTS), 1500)
    report("the same, of a family with `at`", per_point(POINTS), 1500)
    report("a box with widths, 16 digits", per_box(POINTS, 16, "{} - I/7, {}, {} - I/50, {}"), 1500)
    report("a finite box with two massless lines, 16 digits", per_box(20, 16, "0, {}, 0, {}"))
    report("a box with soft poles, 16 digits", per_soft_box(20))
    for digits in (100, 400, 1600):
        report(f"a box with four masses, {digits:,} digits", per_box(3, digits))
    report("`lambdify`: a point of a box with soft poles", per_scanned_point("Box(1, 1, 1, 1, s, t; 0, 1, 0, 1)"))
    report("`lambdify`: a point of a box with four masses", per_scanned_point("Box(1, 2, 30, 4, s, t; 1, 2, 3, 4)"))


if __name__ == "__main__":
    main()
