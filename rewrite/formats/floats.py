"""The floats of Python, NumPy and mpmath, to and from FLINT's numbers."""

from __future__ import annotations

import numbers
from typing import Any

from flint import arb, fmpq

from rewrite.terms.arithmetic import check_bits


def exact_rational(real: Any) -> fmpq:
    """A real number at its exact binary value. One that is not finite raises `ValueError` or `OverflowError`."""
    if isinstance(real, numbers.Rational):
        return fmpq(int(real.numerator), int(real.denominator))
    if not hasattr(real, "_mpf_"):
        return fmpq(*real.as_integer_ratio())
    negative, mantissa, exponent, _ = real._mpf_
    if exponent and not mantissa:
        raise ValueError("inf or nan")
    check_bits(abs(exponent))
    return fmpq(2) ** int(exponent) * int(-mantissa if negative else mantissa)


def midpoint_as_mpf(ball: arb, bits: int) -> Any:
    """The middle of a real ball as an mpmath number of so many bits. A ball that holds 0 gives 0."""
    import mpmath

    mantissa, exponent = (0, 0) if ball.contains(0) else ball.mid().man_exp()
    return mpmath.mpf((int(mantissa), int(exponent)), prec=bits)
