"""Coefficients that are 0, or another special point, in disguise. A series that overlooked one would lose a pole."""

from __future__ import annotations

from flint import ctx

from rewrite.calculus.markers import WIDEST
from rewrite.calculus.simplification import simplify
from rewrite.errors import RewriteError
from rewrite.numerics.point import NeedsPrecisionError
from rewrite.terms.numeric import Evaluator, is_number
from rewrite.terms.series import Laurent
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_scalar

_BITS = 256


def plainly(coefficient: Value) -> Value:
    """A coefficient, as a rational function if `simplify` finds it to be one."""
    if as_scalar(coefficient) is not None:
        return coefficient
    simplest = simplify(coefficient)
    return coefficient if as_scalar(simplest) is None else simplest


def verified(series: Laurent) -> Laurent:
    """The series without the leading coefficients that are 0. One that may be 0, with no proof, is refused."""
    while series.coefficients and plainly(series.coefficients[0]) == 0:
        series = Laurent.of(series.start + 1, series.coefficients[1:])
    if series.coefficients and _seeming_integer(first := series.coefficients[0]) == 0:
        raise _undecided(first, 0)
    return series


def check_point(point: Value) -> None:
    """Refuse to expand about a number that may be an integer, where poles and branch points lie, with no proof."""
    if (whole := _seeming_integer(point)) is not None:
        raise _undecided(point, whole)


def _undecided(value: Value, whole: int) -> RewriteError:
    return RewriteError(
        f"the series depends on whether {show(value, WIDEST)} is {whole}, which its digits suggest but nothing proves",
        f"If it is, write {whole} in its place.",
    )


def _seeming_integer(value: Value) -> int | None:
    """The integer that a number other than a written fraction cannot be told from."""
    if as_scalar(value) is not None or not is_number(value):
        return None
    with ctx.workprec(_BITS):
        try:
            ball = Evaluator().point(value).ball
        except (RewriteError, NeedsPrecisionError):
            return None
        whole = ball.unique_fmpz()
        return None if whole is None else int(whole)
