"""The array kernels on fields: each passes on the errors of its arguments."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from rewrite.app.arrays import fields
from rewrite.app.arrays.fields import FLOOR, ROUNDING, Field, Numbers, chained, doubting, plus, side_unsure
from rewrite.numerics import arrays

#: How many times its error an argument is moved, to measure the slope.
_STRIDE = 2.0**14
#: A kernel's error is about this many roundings of the largest term that it added.
_ROUNDINGS = 64


def log(x: Field) -> Field:
    found = arrays.log(_argument(x))
    result = chained(found.value, found.error, x, 1 / x.value, np.abs(x.value))
    return doubting(result, side_unsure(x) & (x.value.real < 0))


def power(base: Field, exponent: Field) -> Field:
    found = arrays.power(_argument(base), exponent.value)
    slope = exponent.value * found.value / base.value
    result = chained(found.value, found.error + FLOOR, base, slope, np.abs(base.value))
    if exponent.error is not None or exponent.drift is not None:
        other = chained(found.value, result.error, exponent, found.value * arrays.log(_argument(base)).value)
        result = other._replace(drift=fields.drift_sum(result.drift, other.drift))
    return doubting(result, side_unsure(base) & (base.value.real < 0))


def sqrt(x: Field) -> Field:
    return power(x, Field(np.complex128(0.5)))


def dilog(x: Field) -> Field:
    return polylog(2, x)


def polylog(order: int, x: Field) -> Field:
    return probed(partial(arrays.polylog, order), [x], has_cut=True)


def sin(x: Field) -> Field:
    value = np.sin(x.value)
    return chained(value, 4 * ROUNDING * np.abs(value), x, np.cos(x.value))


def cos(x: Field) -> Field:
    value = np.cos(x.value)
    return chained(value, 4 * ROUNDING * np.abs(value), x, -np.sin(x.value))


def asin(x: Field) -> Field:
    value = np.arcsin(x.value)
    upwards = x.value.real < 0 if x.drift is None else x.drift.imag > 0
    outside = np.abs(x.value.real) > 1
    on_cut = outside & (x.value.imag == 0)
    value = np.where(on_cut, value.real + 1j * np.where(upwards, 1, -1) * np.abs(value.imag), value)
    result = chained(value, 8 * ROUNDING * np.abs(value), x, 1 / np.cos(value), np.abs(1 - x.value**2))
    return doubting(result, side_unsure(x) & outside)


def probed(kernel: Callable[..., arrays.Estimate], arguments: Sequence[Field], has_cut: bool = False) -> Field:
    """A kernel whose slope is measured by a second call, with the inexact arguments moved along the real axis.

    With `has_cut`, the last argument has a cut from 1 to infinity.
    """
    found = kernel(*map(_argument, arguments))
    error = found.error + FLOOR
    if any(x.error is not None for x in arguments):
        moved = [
            x if x.error is None else x._replace(value=x.value + _STRIDE * np.sqrt(k) * x.error)
            for k, x in enumerate(arguments, 1)
        ]
        error = error + np.abs(kernel(*map(_argument, moved)).value - found.value) * (2 / _STRIDE)
    result, last = Field(found.value, error, _unknown_drift(arguments)), arguments[-1]
    if not has_cut:
        return result
    at_end = last.error is not None and np.abs(last.value - 1) < _STRIDE * last.error
    return doubting(result, at_end | (side_unsure(last) & (last.value.real > 1)))


def clausen(order: int, angle: Field) -> Field:
    """Its cuts run upwards and downwards from the multiples of 2 pi."""
    result = probed(lambda t: arrays.clausen(order, t), [angle])
    if angle.error is None and angle.drift is None:
        return result
    return doubting(result, (angle.value.imag != 0) & (np.abs(np.sin(angle.value.real / 2)) < 1e-9))


def goncharov(letters: Sequence[Field], y: Field) -> Field:
    """The differential of G is a sum of words of lower weight times the dlog of differences of neighbours."""
    found = arrays.G([_argument(z) for z in letters], _argument(y))
    relative: Numbers = 0
    unsure: Numbers = False
    start = Field(np.complex128(0))
    last = next((z for z in reversed(letters) if np.ndim(z.value) or z.value != 0), start)
    for a, b in [*pairwise([y, *letters, start]), (y, start), (y, last)]:
        if a is not b and (error := plus(a.error, b.error)) is not None:
            relative = relative + error / np.abs(a.value - b.value)
    for z in letters:
        if z is not y and any(part is not None for part in (z.error, y.error, z.drift, y.drift)):
            ratio = fields.multiply(z, fields.inverse(y))
            unsure = unsure | (side_unsure(ratio) & (ratio.value.real > 0) & (ratio.value.real < 1))
            if z.error is not None or y.error is not None:
                unsure = unsure | (np.abs(ratio.value - 1) < 1e10 * ratio.error)
    scale = np.maximum(np.abs(found.value), found.error / (_ROUNDINGS * ROUNDING))
    result = Field(found.value, found.error + 2 * relative * scale + FLOOR, _unknown_drift([*letters, y]))
    return doubting(result, unsure | (side_unsure(y) & (y.value.real < 0) & (last is not letters[-1])))


def _argument(x: Field) -> arrays.Argument:
    """A drift that is not known is left out. `side_unsure` finds the points where that matters."""
    return x.value if x.drift is None else arrays.Drifting(x.value, np.where(np.isfinite(x.drift), x.drift, 0))


def _unknown_drift(arguments: Sequence[Field]) -> Numbers:
    return None if all(x.drift is None for x in arguments) else np.complex128(complex(np.nan, np.nan))
