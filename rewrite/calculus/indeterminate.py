"""Substitution that refuses 0*Gamma(0) and log(0) - log(0), which arithmetic would take for 0."""

from __future__ import annotations

from collections.abc import Mapping

from rewrite.errors import DivergenceError
from rewrite.functions.gamma import GAMMA, POLYGAMMA
from rewrite.functions.nested import ZETA
from rewrite.terms.substitution import Substitution, substitute
from rewrite.terms.text import show
from rewrite.terms.values import Term, Value, as_call, factors, single, symbol, terms_of
from rewrite.terms.walk import calls_in, symbols

#: Where these are infinite they have a pole. The other functions grow like logarithms, so a factor 0 beats them.
_WITH_POLES = (GAMMA, POLYGAMMA, ZETA)
_STAND_IN = "#infinite"


def substitute_determinate(value: Value, replacements: Mapping[Value, Value]) -> Value:
    """`substitute`, with a `DivergenceError` if a call becomes infinite and then drops out where it may not."""
    substitution = Substitution(replacements)
    result = substitution.apply(value)
    images = {call: as_call(substitution.apply(single(call))) for call in _free_calls(value)}
    changed = {call: image for call, image in images.items() if image and image != call}
    if lost := set(changed.values()).difference(calls_in(result) if changed else ()):
        from rewrite.calculus.constants import infinite_among

        infinite = infinite_among(lost)
        sources = {call: image for call, image in changed.items() if image in infinite}
        if sources and (_has_pole(value, sources) or _cancels(value, replacements, sources)):
            culprit = show(single(min(infinite)), 80)
            raise DivergenceError(
                f"the value is undetermined there: {culprit} is infinite, but would drop out",
                "For the limit, put the point plus eps and use series.",
            )
    return result


def _free_calls(value: Value) -> set[Term]:
    """The calls at any depth, other than those in a sum or an integral, and the containers."""
    calls = [call for call in calls_in(value) if not call[0].function.algebra]
    bodies = [call[1] for call in calls if call[0].function.binds]
    return set(calls).difference(*map(calls_in, bodies))


def _has_pole(value: Value, sources: Mapping[Term, Term]) -> bool:
    """Whether one of these calls has a pole and stands above the fraction bar."""
    parts = [value, *(part for call in calls_in(value) for part in call[1:])]
    return any(
        call in sources and sources[call][0].function in _WITH_POLES and exponent > 0
        for part in parts
        for term in terms_of(part)
        for call, exponent in factors(term)
    )


def _cancels(value: Value, replacements: Mapping[Value, Value], sources: Mapping[Term, Term]) -> bool:
    """Whether these calls drop out against each other, and not each against a factor 0."""
    apart = {single(call): symbol(f"{_STAND_IN}{number}") for number, call in enumerate(sources)}
    return any(name.startswith(_STAND_IN) for name in symbols(substitute(value, {**replacements, **apart})))
