"""Complex numbers of about 32 digits, each the unevaluated sum of two doubles, for compiled code.

Source: Dekker, Numer. Math. 18 (1971) 224. A part that is exactly 0 in real arithmetic stays exactly 0 here.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from rewrite.numerics.arrays import scalars
from rewrite.numerics.arrays.constants import bernoulli
from rewrite.numerics.compiling import helper

Pair = tuple[complex, complex]

#: Bounds the error of an arithmetic step, relative to the sizes of its operands.
ROUNDING = 2.0**-100
#: Bounds the error of `log` and `dilog`, relative to one plus the size of the result.
FUNCTION_ERROR = 1e-23
_SPLITTER = 2.0**27 + 1


def _as_pair(number: Fraction) -> Pair:
    return complex(number), complex(number - Fraction(float(number)))


_ONE = (1 + 0j, 0j)
_ZETA_2 = _as_pair(Fraction("1.6449340668482264364724151666460251892"))
_EXPONENTIAL = np.array([_as_pair(Fraction(1, math.factorial(n))) for n in range(15, -1, -1)])
_BERNOULLI = np.array([_as_pair(bernoulli(n) / math.factorial(n + 1)) for n in range(32, -1, -2)])


@helper
def _exact_sum(a: complex, b: complex) -> Pair:
    total = a + b
    taken = total - a
    return total, (a - (total - taken)) + (b - taken)


@helper
def _halves(x: float) -> tuple[float, float]:
    spread = _SPLITTER * x
    upper = spread - (spread - x)
    return upper, x - upper


@helper
def _lost(x: float, y: float) -> float:
    """What the rounded product x*y lacks."""
    (a, b), (c, d) = _halves(x), _halves(y)
    return ((a * c - x * y) + a * d + b * c) + b * d


@helper
def add(a: Pair, b: Pair) -> Pair:
    total, rest = _exact_sum(a[0], b[0])
    return _exact_sum(total, rest + (a[1] + b[1]))


@helper
def negative(a: Pair) -> Pair:
    return -a[0], -a[1]


@helper
def multiply(a: Pair, b: Pair) -> Pair:
    p, q, r, s = a[0].real, a[0].imag, b[0].real, b[0].imag
    total, rest = _exact_sum(complex(p * r, p * s), complex(-q * s, q * r))
    lost = complex(_lost(p, r) - _lost(q, s), _lost(p, s) + _lost(q, r))
    return _exact_sum(total, rest + lost + (a[0] * b[1] + a[1] * b[0]))


@helper
def inverse(a: Pair) -> Pair:
    rough = scalars.inverse(a[0])
    return _exact_sum(rough, rough * add(_ONE, multiply(a, (-rough, 0j)))[0])


@helper
def sqrt(a: Pair, drift: complex) -> Pair:
    rough = scalars.sqrt(a[0], drift)
    if rough == 0:
        return 0j, 0j
    return _exact_sum(rough, add(a, multiply((rough, 0j), (-rough, 0j)))[0] * scalars.inverse(2 * rough))


@helper
def _polynomial(coefficients: np.ndarray, x: Pair) -> Pair:
    total = (0j, 0j)
    for k in range(len(coefficients)):
        total = add(multiply(total, x), (coefficients[k, 0], coefficients[k, 1]))
    return total


@helper
def log(a: Pair, drift: complex) -> Pair:
    """One step of Newton's method. The exponential is a power of the series at a small argument."""
    rough = scalars.log(a[0], drift)
    small, squarings = -rough, 0
    while scalars.size(small) > 0.125 and squarings < 16:
        small, squarings = 0.5 * small, squarings + 1
    exponential = _polynomial(_EXPONENTIAL, (small, 0j))
    for _ in range(squarings):
        exponential = multiply(exponential, exponential)
    return _exact_sum(rough, add(multiply(a, exponential), negative(_ONE))[0])


@helper
def _bernoulli_series(t: Pair) -> Pair:
    """-Li2(1 - exp(t)), for |t| up to pi/3."""
    square = multiply(t, t)
    return add(multiply(t, _polynomial(_BERNOULLI, square)), (0.25 * square[0], 0.25 * square[1]))


@helper
def dilog(z: Pair, drift: complex) -> Pair:
    """Li2, by the same maps as in doubles. A `z > 1` with no drift counts as `z - i0`."""
    rest = add(_ONE, negative(z))
    if z[0].real <= 0.5 and scalars.norm(z[0]) <= 1:
        return negative(_bernoulli_series(log(rest, -drift)))
    if z[0].real > 0.5 and scalars.norm(rest[0]) <= 1:
        logarithm = log(z, drift)
        return add(add(_ZETA_2, _bernoulli_series(logarithm)), negative(multiply(logarithm, log(rest, -drift))))
    logarithm = log(negative(z), -drift)
    inverted = _bernoulli_series(log(add(_ONE, negative(inverse(z))), drift))
    return add(inverted, negative(add(_ZETA_2, multiply(logarithm, (0.5 * logarithm[0], 0.5 * logarithm[1])))))
