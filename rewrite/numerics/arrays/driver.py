"""What all kernels share: their arguments, their result, and the spreading of points over cores."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rewrite.errors import RewriteError
from rewrite.workers import workers

Complexes = NDArray[np.complex128]
Reals = NDArray[np.float64]

TOLERANCE = 1e-12
CHUNK = 8192
"""Points per compiled call: few enough to stay in the processor's cache and to let Ctrl-C through."""


class Drifting(NamedTuple):
    """The numbers `value + drift*delta`, for a real infinitesimal `delta > 0`. So `i0` has the drift `1j`."""

    value: ArrayLike
    drift: ArrayLike = 0


Argument = ArrayLike | Drifting


class Estimate(NamedTuple):
    """Values, and an estimate of each one's absolute error, the arguments being taken as exact.

    A singular point is nan with the error 0. A point that the kernel cannot decide is nan with the error inf.
    """

    value: Complexes
    error: Reals

    def doubtful(self, tolerance: float = TOLERANCE) -> NDArray[np.bool_]:
        """Where the relative error may pass `tolerance`, so that a slower method has to take over."""
        return np.asarray((self.error > tolerance * np.abs(self.value)) | np.isinf(self.error))


def evaluate(
    loop: Callable[..., None], arguments: Sequence[Argument], jobs: int, *tables: object, chunk: int = CHUNK
) -> Estimate:
    """Call `loop(values, drifts, value, error, *tables)` on chunks of points, with one row for each argument."""
    jobs = whole_number(jobs, "the number of jobs", 1, 4096)
    shape, rows = broadcast(arguments)
    size = math.prod(shape)
    value, error = np.empty(size, np.complex128), np.empty(size)

    def run(start: int) -> None:
        part = slice(start, start + chunk)
        inputs = np.empty((len(rows), len(value[part])), np.complex128)
        for target, row in zip(inputs, rows, strict=True):
            target[:] = row[part]
        _run_chunk(loop, inputs, Estimate(value[part], error[part]), tables)

    starts = range(0, size, chunk)
    with workers(min(jobs, len(starts)), threads=True) as pool:
        list(pool.map(run, ((start,) for start in starts)))
    return Estimate(value.reshape(shape), error.reshape(shape))


def whole_number(number: SupportsIndex, name: str, lowest: int, highest: int) -> int:
    """`number` as an int, or an error if it is not one from `lowest` to `highest`."""
    with suppress(TypeError):
        if lowest <= (integer := operator.index(number)) <= highest:
            return integer
    raise RewriteError(f"on arrays, {name} must be an integer from {lowest} to {highest}, not {number}")


def _run_chunk(loop: Callable[..., None], inputs: Complexes, result: Estimate, tables: Sequence[object]) -> None:
    """The loop sees finite numbers only. An argument that is not finite makes its point singular."""
    invalid = None
    if not np.isfinite(inputs.view(np.float64)).all():
        invalid = ~np.isfinite(inputs).all(axis=0)
        inputs[:, invalid] = 0
    count = len(inputs) // 2
    value, error = result
    loop(inputs[:count], inputs[count:], value, error, *tables)
    if not (np.isfinite(value.view(np.float64)).all() and np.isfinite(error).all()):
        error[~np.isfinite(error) | np.isinf(value) | (np.isnan(value) & (error != 0))] = np.inf
        value[np.isinf(error)] = complex(np.nan, np.nan)
    if invalid is not None:
        value[invalid], error[invalid] = complex(np.nan, np.nan), 0


def broadcast(arguments: Sequence[Argument]) -> tuple[tuple[int, ...], list[Complexes]]:
    """The common shape, and the flattened values followed by the flattened drifts."""
    pairs = [argument if isinstance(argument, Drifting) else Drifting(argument) for argument in arguments]
    arrays = [_numbers(pair.value) for pair in pairs] + [_numbers(pair.drift) for pair in pairs]
    try:
        shape = np.broadcast_shapes(*{array.shape for array in arrays})
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays if array.shape)
        raise RewriteError(f"arrays of the shapes {shapes} do not broadcast", "Give them one shape.") from None
    return shape, [np.broadcast_to(array, shape).reshape(-1) for array in arrays]


def _numbers(data: ArrayLike) -> Complexes:
    try:
        if data is not None and np.asarray(data).dtype.kind in "biufcO":
            return np.asarray(data, np.complex128)
    except (TypeError, ValueError, OverflowError):
        pass
    raise RewriteError("an argument is not an array of double-precision numbers", "Pass numbers or NumPy arrays.")
