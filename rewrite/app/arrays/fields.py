"""Arrays of numbers with an estimate of their errors and their drifts, and arithmetic on them.

Rounding inside the arguments is followed through each function, so that `log(1 + x)` at a tiny `x` is found out.
A point whose error is not small, or is nan, is worked out again in balls.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np

#: An array, or one number that stands for all points.
Numbers: TypeAlias = Any

ROUNDING = 2.0**-53
#: Stands for what a product may lose by underflow.
FLOOR = 1e-305


class Field(NamedTuple):
    """`value + drift*delta`, off by about `error`. None marks an exact value, or one that does not drift."""

    value: Numbers
    error: Numbers = None
    drift: Numbers = None


UNDECIDED = Field(np.complex128(np.nan), np.float64(np.inf))


def add(a: Field, b: Field) -> Field:
    value = a.value + b.value
    return Field(value, plus(plus(a.error, b.error), ROUNDING * np.abs(value)), drift_sum(a.drift, b.drift))


def negative(a: Field) -> Field:
    return Field(-a.value, a.error, _times(a.drift, -1))


def multiply(a: Field, b: Field) -> Field:
    value = a.value * b.value
    error = 2 * ROUNDING * np.abs(value) + FLOOR
    for one, other in ((a, b), (b, a)):
        if one.error is not None:
            error = error + one.error * plus(np.abs(other.value), other.error)
    return Field(value, error, drift_sum(_times(a.drift, b.value), _times(b.drift, a.value)))


def inverse(a: Field) -> Field:
    value = 1 / a.value
    return chained(value, 3 * ROUNDING * np.abs(value) + FLOOR, a, -value * value, np.abs(a.value))


def chained(value: Numbers, error: Numbers, argument: Field, slope: Numbers, reach: Numbers = 1) -> Field:
    """A function's value, with the error and drift that its slope passes on. The slope holds well within `reach`."""
    if argument.error is not None:
        error = np.where(argument.error < 0.1 * reach, error + (np.abs(slope) + FLOOR) * argument.error, np.inf)
    return Field(value, error, _times(argument.drift, slope))


def exp(a: Field) -> Field:
    value = np.exp(a.value)
    return chained(value, 3 * ROUNDING * np.abs(value) + FLOOR, a, value)


def doubting(result: Field, where: Numbers) -> Field:
    """The field, with no trust in it at these points."""
    return result._replace(error=np.where(where, np.inf, result.error)) if np.any(where) else result


def side_unsure(a: Field) -> Numbers:
    """Where rounding, or a drift that is not known, leaves open on which side of the real axis a point lies."""
    height = np.abs(a.value.imag)
    unsure = False if a.error is None else (height > 0) & (height <= a.error)
    if a.drift is not None:
        steep = np.abs(a.drift.imag) > 1e-6 * np.abs(a.drift.real)
        unsure = unsure | ((height == 0) & ~steep)
    return unsure


def plus(a: Numbers, b: Numbers) -> Numbers:
    """A sum in which None counts as 0."""
    return b if a is None else a if b is None else a + b


def drift_sum(a: Numbers, b: Numbers) -> Numbers:
    """The sum of two drifts. Where they cancel it is nan, since rounding would pick the side."""
    if a is None or b is None:
        return plus(a, b)
    return np.where(np.abs(a + b) < 1e-6 * np.abs(a), complex(np.nan, np.nan), a + b)


def _times(a: Numbers, b: Numbers) -> Numbers:
    return None if a is None else a * b
