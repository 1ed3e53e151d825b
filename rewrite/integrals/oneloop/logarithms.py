"""The final form of an analytic series: log and Li for words of weight 1 and 2, with plain arguments."""

from __future__ import annotations

from contextlib import suppress

from flint import ctx

from rewrite.functions.elementary import LOG
from rewrite.functions.nested import LI
from rewrite.language.asking import ask
from rewrite.language.library import apply_rules
from rewrite.numerics.point import NeedsPrecisionError
from rewrite.terms.arithmetic import multiply
from rewrite.terms.calls import build
from rewrite.terms.constants import I0
from rewrite.terms.numeric import Evaluator
from rewrite.terms.powers import HALF, factor_value, power
from rewrite.terms.substitution import substitute
from rewrite.terms.values import BASE, Term, Value, factors, make, scalar, terms_of
from rewrite.terms.walk import map_calls, map_factors, symbols

_BITS = 256


def in_logarithms(value: Value) -> Value:
    """The value in that form. An `i0` outside all calls and roots picks no side, and goes."""
    value = map_calls(apply_rules("_dilogarithms", value), _plain)
    if "i0" not in symbols(value):
        return value
    return map_factors(value, factor_value, lambda coefficient: substitute(scalar(coefficient), {I0: 0}))


def _plain(factor: Term) -> Value | None:
    is_log = factor[0].function is LOG
    if not (is_log or (factor[0].function is LI and len(factor) == 4 and factor[1] == 2)):
        return None
    argument = factor[-1]
    if symbols(argument) == {"i0"} and _is_rational_in_i0(argument):
        with ctx.workprec(_BITS), suppress(NeedsPrecisionError):
            return _on_its_side(factor, is_log)
    return build((*factor[:-1], _rationalised(argument)))


def _on_its_side(factor: Term, is_log: bool) -> Value | None:
    """A function of a number with an `i0`, as real functions and `I*pi`. None if the side is not plain to see."""
    point = Evaluator().point(factor[-1])
    still = build((*factor[:-1], substitute(factor[-1], {I0: 0})))
    distance = point.ball if is_log else 1 - point.ball
    if distance.real > 0 or not distance.imag.contains(0):
        return still
    if not (distance.imag.is_zero() and distance.real < 0) or point.drift.imag.contains(0):
        return None
    return ask("_sides", "beside", [still, 1 if point.drift.imag > 0 else -1])


def _is_rational_in_i0(value: Value) -> bool:
    """Whether `i0` stands under no root, so that it may be set to 0."""
    pairs = (pair for term in terms_of(value) for pair in factors(term))
    return all(
        inner[0] is BASE and isinstance(exponent, int) and _is_rational_in_i0(inner[1])
        for inner, exponent in pairs
        if "i0" in symbols(factor_value(inner, exponent))
    )


def _rationalised(value: Value) -> Value:
    """The value with no square root in a denominator that has just one. With three roots it would only grow."""
    return value if len(_roots_in(value)) > 2 else map_factors(value, _without_root, scalar)


def _roots_in(value: Value) -> set[Term]:
    found = set()
    for inner, exponent in {pair for term in terms_of(value) for pair in factors(term)}:
        if inner[0] is BASE:
            found |= _roots_in(inner[1]) if isinstance(exponent, int) else {inner}
    return found


def _without_root(inner: Term, exponent: Value) -> Value:
    if inner[0] is BASE and isinstance(exponent, int) and exponent < 0:
        terms = terms_of(_rationalised(inner[1]))
        roots = {term for term in terms if any(factors(term))}
        if len(roots) == 1 and len(terms) == 2 and all(own == HALF for _, own in factors(min(roots))):
            conjugate = make({term: -k if term in roots else k for term, k in terms.items()})
            return multiply(power(conjugate, -exponent), power(multiply(make(dict(terms)), conjugate), exponent))
    return factor_value(inner, exponent)
