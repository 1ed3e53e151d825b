"""How many digits a numerical series has."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from math import ceil, inf

from flint import acb, arb

from rewrite.terms.digits import enclose
from rewrite.terms.inexact import Inexact, is_inexact
from rewrite.terms.series import Laurent
from rewrite.terms.values import Value
from rewrite.terms.walk import calls_in

#: An estimate within so many errors of 0 counts as vanishing.
VANISHING = 4
#: An estimate is measured against the largest coefficient up to it, but against no more than this times itself.
_LEEWAY = 10.0


def is_estimate(values: Iterable[Value]) -> bool:
    """Whether a number with a statistical error stands in any of the values."""
    functions = (inner[0].function for value in values for inner in calls_in(value))
    return any(isinstance(function, Inexact) and function.statistical for function in functions)


def missing_digits(series: Laurent, at: Mapping[Value, Value], digits: int, leeway: float = _LEEWAY) -> float:
    """By how many digits the worst coefficient misses the goal. It is infinite for estimates that may all be 0."""
    if not any(map(is_inexact, series.coefficients)):
        return -inf
    balls = [enclose([coefficient], at, digits)[0].ball for coefficient in series.coefficients]
    sizes = _sizes_of_estimates(balls, leeway) if is_estimate(series.coefficients) else _sizes(balls)
    if not sizes:
        return inf
    ratios = [ball.rad() / size for ball, size in zip(balls, sizes, strict=True) if not ball.is_exact()]
    return max((float(ratio.log_base(10)) + digits for ratio in ratios), default=-inf)


def _sizes(balls: Sequence[acb]) -> list[arb]:
    """A coefficient that may be 0 is measured against the largest, or against 1 if all may be."""
    largest = max(ball.abs_lower() for ball in balls)
    return [(largest if largest > 0 else arb(1)) if ball.contains(0) else ball.abs_lower() for ball in balls]


def _sizes_of_estimates(balls: Sequence[acb], leeway: float) -> list[arb]:
    own = [size if (size := abs(ball.mid()).mid()) > VANISHING * ball.rad() else arb(0) for ball in balls]
    largest = list(accumulate(own, max))
    if not largest[-1] > 0:
        return []
    return [
        min(top, (size * leeway).mid()) if size > 0 else top if top > 0 else largest[-1]
        for size, top in zip(own, largest, strict=True)
    ]


def reached(missing: float, digits: int) -> int:
    """The whole digits that a series has, if it misses so many."""
    return max(0, digits - ceil(min(missing, digits))) if missing > 0 else digits
