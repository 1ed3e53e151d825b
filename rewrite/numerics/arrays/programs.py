"""Long formulas in roots, logarithms and dilogarithms, run by one compiled loop in pairs of doubles.

Such formulas, as those of one-loop integrals, lose more digits by cancellation than doubles can spare. A program is a
table of steps. Each register holds a pair, its drift, and bounds on the errors of both.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rewrite.numerics.arrays import pairs
from rewrite.numerics.arrays.driver import Argument, Complexes, Estimate, Reals, evaluate
from rewrite.numerics.arrays.pairs import FUNCTION_ERROR, Pair
from rewrite.numerics.arrays.scalars import ROUNDING, inverse, log, size
from rewrite.numerics.compiling import helper, kernel

ADD, MULTIPLY, NEGATIVE, INVERSE, SQRT, LOG, DILOG = range(7)
#: The columns of a register.
HEAD, TAIL, DRIFT, ERRORS = range(4)
#: Stands for what a pair may lose by underflow.
_FLOOR = 1e-290
_STEPS_PER_CALL = 2_000_000

#: A pair, its drift, the error of the pair, and the error of the drift.
_Number = tuple[Pair, complex, float, float]


class Program(NamedTuple):
    """Steps on registers. The arguments go into the first registers."""

    #: Each row is an operation, the register that it fills, and those of its two operands.
    steps: NDArray[np.int64]
    #: The registers before the first step, which hold the constants.
    registers: Complexes
    result: int


def run(program: Program, arguments: Sequence[Argument], *, jobs: int = 1) -> Estimate:
    """The result at each point. A point that is singular, or may be on either side of a cut, is undecided."""

    def loop(z: Complexes, drift: Complexes, value: Complexes, error: Reals) -> None:
        _loop(z, drift, value, error, program.steps, program.registers.copy(), program.result)

    return evaluate(loop, arguments, jobs, chunk=1 + _STEPS_PER_CALL // (100 + len(program.steps)))


@helper
def _sum(a: _Number, b: _Number) -> _Number:
    error = a[2] + b[2] + pairs.ROUNDING * (size(a[0][0]) + size(b[0][0]))
    return pairs.add(a[0], b[0]), a[1] + b[1], error, a[3] + b[3] + ROUNDING * (size(a[1]) + size(b[1]))


@helper
def _product(a: _Number, b: _Number) -> _Number:
    first, second = size(a[0][0]), size(b[0][0])
    error = a[2] * (second + b[2]) + b[2] * first + pairs.ROUNDING * first * second + _FLOOR
    drift_error = a[3] * second + size(a[1]) * (b[2] + 4 * ROUNDING * second)
    drift_error += b[3] * first + size(b[1]) * (a[2] + 4 * ROUNDING * first)
    return pairs.multiply(a[0], b[0]), a[1] * b[0][0] + b[1] * a[0][0], error, drift_error


@helper
def _side_is_sure(distance: complex, a: _Number) -> bool:
    """Whether a logarithm of `distance`, which has the errors of `a`, is plainly on one side of its cut."""
    _, drift, error, drift_error = a
    if distance.real > 0 or abs(distance.imag) > error:
        return True
    return distance.imag == 0 and (abs(drift.imag) > drift_error or (drift == 0 and drift_error == 0))


@helper
def _function(operation: int, a: _Number) -> _Number:
    """A function of one number. Its slope passes on errors that are far less than the way to its singularity."""
    z, drift, error, drift_error = a
    distance = (1 - z[0]) - z[1] if operation == DILOG else z[0]
    if not (error < 1e-3 * size(distance) and (operation == INVERSE or _side_is_sure(distance, a))):
        return z, drift, math.inf, math.inf
    if operation == INVERSE:
        value = pairs.inverse(z)
        slope, own = -value[0] * value[0], 4 * pairs.ROUNDING * size(value[0]) + _FLOOR
    elif operation == SQRT:
        value = pairs.sqrt(z, drift)
        slope, own = inverse(2 * value[0]), 4 * pairs.ROUNDING * size(value[0]) + _FLOOR / size(value[0])
    elif operation == LOG:
        value = pairs.log(z, drift)
        slope, own = inverse(z[0]), FUNCTION_ERROR * (1 + size(value[0]))
    else:
        value = pairs.dilog(z, drift)
        slope = 1 + 0j if size(z[0]) < 1e-8 else -log(distance, -drift) * inverse(z[0])
        own = FUNCTION_ERROR * (1 + size(value[0]))
    drift_error += size(drift) * ((1e-7 if operation == DILOG else 8 * ROUNDING) + 4 * error / size(distance))
    return value, slope * drift, own + 2 * size(slope) * error, size(slope) * drift_error


@helper
def _read(registers: Complexes, place: int) -> _Number:
    errors = registers[place, ERRORS]
    return (registers[place, HEAD], registers[place, TAIL]), registers[place, DRIFT], errors.real, errors.imag


@helper
def _write(registers: Complexes, place: int, number: _Number) -> None:
    registers[place, HEAD], registers[place, TAIL] = number[0]
    registers[place, DRIFT], registers[place, ERRORS] = number[1], complex(number[2], number[3])


@kernel
def _loop(
    z: Complexes,
    drift: Complexes,
    value: Complexes,
    error: Reals,
    steps: NDArray[np.int64],
    registers: Complexes,
    result: int,
) -> None:
    for i in range(len(value)):
        for place in range(len(z)):
            _write(registers, place, ((z[place, i], 0j), drift[place, i], 0.0, 0.0))
        for k in range(len(steps)):
            operation, a = steps[k, 0], _read(registers, steps[k, 2])
            if operation == ADD:
                found = _sum(a, _read(registers, steps[k, 3]))
            elif operation == MULTIPLY:
                found = _product(a, _read(registers, steps[k, 3]))
            elif operation == NEGATIVE:
                found = pairs.negative(a[0]), -a[1], a[2], a[3]
            else:
                found = _function(operation, a)
            _write(registers, steps[k, 1], found)
        value[i] = registers[result, HEAD]
        error[i] = registers[result, ERRORS].real + ROUNDING * size(value[i])
