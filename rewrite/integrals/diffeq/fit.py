"""A Laurent series in eps from values at many small eps (Liu and Ma, arXiv:2201.11637).

No bound on the orders that are left out is known, so the whole work is done twice. The two runs share no value of eps,
no step of a path and no precision. Their difference, times a safety factor, is the radius of each coefficient.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from flint import acb, acb_mat, arb, ctx, fmpq, fmpq_mat

from rewrite.integrals.diffeq.transport import FIRST_COURSE, SECOND_COURSE, Course, Sample
from rewrite.integrals.method import NotApplicableError
from rewrite.numerics.decimals import bits_for
from rewrite.terms.context import current
from rewrite.terms.inexact import certified
from rewrite.terms.series import Laurent

#: A function of eps, at the working precision.
Number: TypeAlias = "Callable[[Sample], acb]"

_SPARE_BITS = 28
_ROUGH_BITS = 12
_SAFETY = 16
_TRIES = 4
#: The values of eps in the second run, over those in the first. Their modulus must differ, or half of the errors of
#: the two interpolations would be equal.
_SECOND_UNIT = fmpq(-2, 3)


class _Run(NamedTuple):
    """Values at eps = unit, 2*unit, ..., size*unit, with so many bits."""

    size: int
    unit: fmpq
    bits: int
    course: Course

    def coefficients(self, function: Number, lowest: int) -> list[acb]:
        """The polynomial through the values of eps^-lowest times the function."""
        places = range(1, self.size + 1)
        current().note(f"{len(places)} values of eps, from {float(self.unit):.2g} on, with {self.bits} bits")
        with ctx.workprec(self.bits):
            values = [function(Sample(k * self.unit, self.course)) * acb(k * self.unit) ** -lowest for k in places]
            weights = fmpq_mat([[place**k for k in range(len(places))] for place in places]).inv()
            found = acb_mat(weights) * acb_mat(len(places), 1, values)
            return [(each / acb(self.unit) ** k).mid() for k, each in enumerate(found.entries())]


def fitted(function: Number, deepest: int, highest: int, digits: int, height: int) -> Laurent:
    """The series through eps^highest of a function whose pole is expected to be of order `deepest` at most.

    `height` is the length in bits of the numbers in the kinematics, by which a true coefficient may be small.
    """
    goal = bits_for(digits) + _SPARE_BITS + height
    for attempt in range(_TRIES):
        lowest = -deepest - 2 * (attempt - 1) if attempt else _first_order(function, deepest, height)
        wanted = max(highest, 0) - lowest + 1
        run = _cheapest_run(lowest, wanted, goal, height, attempt)
        check = _Run(run.size, run.unit * _SECOND_UNIT, run.bits + 8, SECOND_COURSE)
        first, second = (each.coefficients(function, lowest)[:wanted] for each in (run, check))
        with ctx.workprec(run.bits):
            allowed = max(abs(each).mid() for each in first) * arb(2) ** -goal
            errors = [abs(a - b).mid() * _SAFETY + allowed / 256 for a, b in zip(first, second, strict=True)]
            if all(error <= allowed for error in errors):
                return _series(lowest, second, errors, digits).cut(highest + 1)
    raise NotApplicableError("two computations of its series, with other paths and other values of eps, do not agree")


def _cheapest_run(lowest: int, wanted: int, goal: int, height: int, attempt: int) -> _Run:
    """More values allow a larger eps, and so fewer bits. Each attempt takes a smaller eps, and more bits to spare."""
    # Poles of the masters cancel in an integral that has none, and each costs the bits of one eps.
    lost = 3 * 2**attempt + max(0, lowest + 2)
    runs = []
    for count in range(wanted + 2, 3 * wanted + 4):
        smallness = goal // (count - wanted + 1) + count.bit_length() + height.bit_length() + 3 + 6 * attempt
        bits = goal + smallness * (wanted - 1 + lost) + 3 * count
        runs.append(_Run(count, fmpq(1, 1 << smallness), bits, FIRST_COURSE))
    return min(runs, key=lambda run: run.size * run.bits * (run.bits + 1000))


def _first_order(function: Number, deepest: int, height: int) -> int:
    """The power of eps that leads, from two rough values. A pole that is overlooked makes the first fit fail."""
    smallness = _ROUGH_BITS + height.bit_length()
    with ctx.workprec(smallness * (deepest + 4) + height):
        small, double = (abs(function(Sample(fmpq(k, 1 << smallness), FIRST_COURSE))).mid() for k in (1, 2))
        if not (small > 0 and double > 0):
            return -deepest
        return max(-deepest, min(0, round(float((double / small).log_base(2)))))


def _series(lowest: int, numbers: list[acb], errors: list[arb], digits: int) -> Laurent:
    """Poles and imaginary parts that cannot be told from 0 are left out."""
    coefficients: list[acb] = []
    for number, error in zip(numbers, errors, strict=True):
        real, imaginary = (arb(part, error) for part in (number.real, number.imag))
        is_pole = not coefficients and lowest < 0
        if is_pole and real.contains(0) and imaginary.contains(0):
            lowest += 1
        else:
            coefficients.append(acb(real, 0 if imaginary.contains(0) else imaginary))
    return Laurent.of(lowest, (certified(ball, digits) for ball in coefficients))
