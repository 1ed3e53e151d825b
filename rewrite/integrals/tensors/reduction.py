"""Applies one method of tensor reduction to every integral of a value."""

from __future__ import annotations

from rewrite.dirac.entries import own_calls
from rewrite.errors import RewriteError
from rewrite.functions.lorentz import DOT_EPS, EPS_PART
from rewrite.integrals.integral import INTEGRAL, Integral, integral_of
from rewrite.integrals.tensors.contraction import contract, scheme_for
from rewrite.integrals.tensors.history import remember
from rewrite.integrals.tensors.passarino import PassarinoVeltman
from rewrite.integrals.tensors.tarasov import Tarasov
from rewrite.terms.arithmetic import product, total
from rewrite.terms.indices import apart, call_indices, power_apart, term_indices
from rewrite.terms.text import show
from rewrite.terms.values import Term, Terms, Value, assemble, factors, make, single, terms_of
from rewrite.terms.walk import calls_in, map_calls


class Automatic(PassarinoVeltman):
    """Keeps a one-loop integral in its own dimension, unless that would hide a rational term or cost a pole."""

    allows_poles = False

    def reduce(self, integral: Integral) -> Value:
        beyond_four = any(factor[0].function in (DOT_EPS, EPS_PART) for factor in calls_in(integral.numerator))
        if beyond_four or len(integral.family.kinematics.loops) > 1:
            return Tarasov.reduce(self, integral)
        return super().reduce(integral)


def check_one_loop(value: Value, command: str) -> None:
    """Refuse a tensor integral of more loops."""
    for factor in calls_in(value):
        integral = integral_of(factor)
        if integral and integral.numerator != 1 and len(integral.family.kinematics.loops) > 1:
            raise RewriteError(
                f"{command} takes integrals of one loop, and {show(single(factor), 60)} has more",
                "tarasov takes any number of loops.",
            )


def reduced(value: Value, kind: type[Tarasov], negative_powers: bool = False) -> Value:
    """The value without numerators. With `negative_powers`, those of one-loop integrals count as numerators too."""
    method = kind(scheme := scheme_for(value))

    def is_wanted(factor: Term) -> bool:
        if factor[0].function is INTEGRAL:
            return True
        integral = integral_of(factor) if negative_powers else None
        one_loop = integral is not None and len(integral.family.kinematics.loops) == 1
        return one_loop and any(isinstance(own, int) and own < 0 for own in factor[1:])

    tensors, others = _split(value)
    value = total([contract(tensors, scheme), others])
    images = {f: method.reduce(found) for f in sorted(own_calls(value)) if is_wanted(f) and (found := integral_of(f))}
    kept: Terms = {}
    parts: dict[bool, list[Value]] = {False: [], True: []}
    for term, coefficient in terms_of(value).items():
        if not (own := [pair for pair in factors(term) if pair[0] in images]):
            kept[term] = coefficient
            continue
        rest = make({assemble(pair for pair in factors(term) if pair not in own): coefficient})
        pieces = [rest, *(power_apart(images[factor], exponent) for factor, exponent in own)]
        parts[2 in term_indices(term).values()].append(
            product(apart(pieces) if _has_indices(pieces[0], own) else pieces)
        )
    result = total([make(kept), *parts[False], contract(total(parts[True]), scheme)])
    remember(tensors, scheme, result)
    if all(factor[0].function is not INTEGRAL for factor in calls_in(make(kept))):
        return result
    return map_calls(result, lambda factor: reduced(single(factor), kind) if factor[0].function is INTEGRAL else None)


def _has_indices(rest: Value, own: list[tuple[Term, Value]]) -> bool:
    return len(own) > 1 or any(map(call_indices, own_calls(rest)))


def _split(value: Value) -> tuple[Value, Value]:
    """The terms that hold a numerator, and the others."""
    parts: dict[bool, Terms] = {False: {}, True: {}}
    for term, coefficient in terms_of(value).items():
        parts[any(factor[0].function is INTEGRAL for factor, _ in factors(term))][term] = coefficient
    return make(parts[True]), make(parts[False])
