"""Python's numbers as exact values."""

from __future__ import annotations

from typing import Any

from rewrite.errors import RewriteError
from rewrite.formats.floats import exact_rational
from rewrite.terms.arithmetic import add, scaled
from rewrite.terms.constants import I
from rewrite.terms.values import Value, scalar


def exact_value(number: Any) -> Value:
    """A number of Python, NumPy or mpmath. A float counts at its exact binary value."""
    try:
        return add(scalar(exact_rational(number.real)), scaled(I, exact_rational(number.imag)))
    except (AttributeError, TypeError, ValueError, OverflowError):
        raise RewriteError(f"{str(number)[:60]} is not a finite number") from None
