"""Whether the coefficient of a divergence is zero, for small positive values of its symbols."""

from __future__ import annotations

import re
from contextlib import suppress
from zlib import crc32

from flint import arb, ctx, fmpq

from rewrite.calculus.constants import tidy
from rewrite.errors import LimitError, RewriteError
from rewrite.numerics.point import NeedsPrecisionError
from rewrite.polylogs.fibration import Fibration
from rewrite.polylogs.field import canonical
from rewrite.polylogs.log_relations import with_independent_logs
from rewrite.polylogs.provisos import aside
from rewrite.terms.context import current
from rewrite.terms.numeric import Evaluator
from rewrite.terms.text import show
from rewrite.terms.values import Value, scalar, symbol
from rewrite.terms.walk import symbols

_AGREEING_BITS = 250
_SPARE_BITS = 150
_BITS_FOR_A_DIGIT = 7


def vanishes(value: Value) -> bool:
    """Whether the value is 0, by proof or else by its digits. Not all relations between constants are known."""
    if is_proved_zero(value):
        return True
    if seems := seems_zero(value):
        current().note("the coefficient of a divergence is 0 to 75 digits or more, and is dropped")
    return seems


def is_proved_zero(value: Value) -> bool:
    """Whether the fibration of the value is 0, given the relations between logarithms of numbers."""
    if value == 0:
        return True
    try:
        with aside():
            rest = Fibration(sorted(symbols(value) - {"i0"}), radicals=True)(value)
            return rest == 0 or canonical(tidy(with_independent_logs(rest))) == 0
    except LimitError:
        raise
    except RewriteError:
        return False


def seems_zero(value: Value) -> bool:
    """Whether the value is 0 to 75 digits more than twice those of the longest integer in it.

    Its symbols get two sets of values, which are drawn from its text, so that no formula favours them.
    """
    text, names = show(value), sorted(symbols(value) - {"i0"})
    digits = max(map(len, re.findall(r"\d+", text)), default=0)
    for trial in range(2 if names else 1):
        base = fmpq(10_000 + crc32(text.encode(), trial) % 20_000, 100_003)
        at: dict[Value, Value] = {symbol(name): scalar(base ** (len(names) - k)) for k, name in enumerate(names)}
        if not _is_tiny(value, at, _AGREEING_BITS + _BITS_FOR_A_DIGIT * digits):
            return False
    return True


def _is_tiny(value: Value, at: dict[Value, Value], bits: int) -> bool:
    with ctx.workprec(2 * bits - _AGREEING_BITS + _SPARE_BITS), suppress(RewriteError, NeedsPrecisionError):
        ball = Evaluator(at).point(value).ball
        return bool(ball.contains(0) and ball.rad() < arb(2) ** -bits)
    return False
