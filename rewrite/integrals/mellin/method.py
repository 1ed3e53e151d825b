"""Mellin-Barnes integrals as a method of the chooser, and the number and the series of a call of `mb`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from math import ceil, inf, log2

from flint import acb, ctx

from rewrite.calculus.hooks import Options
from rewrite.functions.binders import MELLIN_BARNES
from rewrite.integrals.integral import as_integral
from rewrite.integrals.mellin import numbers
from rewrite.integrals.mellin.errors import ContourError, PhaseError, brief
from rewrite.integrals.mellin.expansion import expanded
from rewrite.integrals.mellin.integrand import Integrand, read_call
from rewrite.integrals.mellin.lemmas import with_lemmas
from rewrite.integrals.mellin.representation import representation
from rewrite.integrals.method import Method, NotApplicableError, Request
from rewrite.numerics.point import Point
from rewrite.terms.arithmetic import add, multiply
from rewrite.terms.constants import I
from rewrite.terms.inexact import certified
from rewrite.terms.numeric import Evaluator, NoValueError
from rewrite.terms.series import Laurent, laurent_sum
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Term, Value, as_call, scalar, single, symbol
from rewrite.terms.walk import call_symbols, symbols

#: The most variables that are tried for a series and for numbers, if the method is named and if it is not.
_ANALYTIC = {True: 8, False: 4}
_NUMERICAL = {True: 8, False: 4}


def series_of(parts: Iterable[Integrand], order: int) -> Laurent:
    """The analytic series of a sum of integrals, below `order`."""
    from rewrite.integrals.mellin.sums import integral_series

    return laurent_sum(
        [Laurent(order), *(integral_series(each, order) for part in parts for each in with_lemmas(part))]
    )


def number_of(inner: Term, evaluator: Evaluator) -> acb:
    """The `numeric` of `mb`."""
    point: dict[Value, Value] = {}
    for name in sorted(call_symbols(inner) - {"i0"}):
        if (given := evaluator.at.get(symbol(name))) is None:
            fix = "Use series or evaluate." if name == "eps" else f"Give it one with at = [{name} = ...]."
            raise NoValueError(f"{brief(single(inner))} has no number, since {name} has no value", fix)
        point[symbol(name)] = _exactly(given) if isinstance(given, Point) else given
    moved = as_call(substitute(single(inner), point))
    assert moved is not None
    parts = [each for part in read_call(moved) for each in with_lemmas(part)]
    found = numbers.integrated(expanded(parts, 1), 1, ctx.prec)
    if found.estimated:
        evaluator.accuracy.limit(17, statistical=True)
    return found.balls[-1] if found.balls else acb(0)


def _exactly(given: Point) -> Value:
    if given.exact is None:
        raise NoValueError("a Mellin-Barnes integral has no number inside a numerical sum or integral")
    return add(scalar(given.exact[0]), multiply(I, scalar(given.exact[1])))


@contextmanager
def _refusing(target: Value) -> Iterator[None]:
    try:
        yield
    except ContourError as error:
        fix = 'evaluate with method = "sectors" gives its numbers' if as_integral(target) else error.fix
        raise NotApplicableError(f"{error.message}. {fix}".rstrip(". ")) from None


def _integrands(target: Value, most: int) -> list[Integrand]:
    if integral := as_integral(target):
        return representation(integral, most)
    if inner := as_call(target, MELLIN_BARNES):
        return [each for part in read_call(inner) for each in with_lemmas(part)]
    raise NotApplicableError("it is an integral over parameters")


class _MellinBarnes(Method):
    name = "mellin_barnes"

    def series(self, target: Value, order: int, options: Options) -> Laurent:
        with _refusing(target):
            return series_of(_integrands(target, _ANALYTIC[options.get("method") == self.name]), order + 1)

    def evaluate(self, target: Value, order: int, request: Request) -> Laurent:
        insists = request.method == self.name or as_integral(target) is None
        if missing := symbols(target) - {"eps", "i0"} if as_integral(target) is None else None:
            raise NoValueError(f"{brief(target)} has no number, since {min(missing)} has no value")
        with _refusing(target):
            parts = _integrands(target, _NUMERICAL[insists])
            try:
                terms = expanded(parts, order + 1, most=inf if insists else numbers.MOST_PRECISE)
            except PhaseError:
                if not insists:
                    raise
                return series_of(parts, order + 1)
            bits = ceil(request.digits * log2(10))
            found = numbers.integrated(terms, order + 1, bits, request.seed, request.budget)
        return Laurent.of(found.start, (certified(each, request.digits + 10, found.estimated) for each in found.balls))


METHOD = _MellinBarnes()
