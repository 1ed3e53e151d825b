"""`contract` for values that hold integrals: a numerator is contracted with the factors that stand beside it."""

from __future__ import annotations

from collections.abc import Iterable

from rewrite.dirac.contraction import contracted
from rewrite.dirac.entries import own_calls
from rewrite.dirac.labels import checked
from rewrite.dirac.schemes import scheme_named
from rewrite.errors import RewriteError
from rewrite.functions.schemes import Scheme
from rewrite.integrals.family import Family, family_of
from rewrite.integrals.integral import INTEGRAL
from rewrite.language.library import current_scope
from rewrite.terms.arithmetic import add_terms, multiply, total
from rewrite.terms.calls import call
from rewrite.terms.functions import helper
from rewrite.terms.powers import base_of
from rewrite.terms.values import Term, Terms, Value, assemble, factors, make, single, terms_of
from rewrite.terms.walk import calls_in

#: `measure(integral)` marks the terms of a numerator while it is open.
_MEASURE = helper("open_measure")


def scheme_for(value: Value, name: str = "HV", observed: Iterable[Value] = ()) -> Scheme:
    """A scheme that knows the script's families. Outside CDR their legs are four-dimensional."""
    functions = [*current_scope().functions.values(), *(factor[0].function for factor in calls_in(value))]
    momenta = [function.kinematics for function in functions if isinstance(function, Family)]
    loops = {loop for kinematics in momenta for loop in kinematics.loops}
    legs = {leg for kinematics in momenta for leg in kinematics.legs} - loops
    return scheme_named(name, value, loops, {*observed, *(legs if name != "CDR" else ())})


def contract(value: Value, scheme: Scheme) -> Value:
    """The value with its indices summed, also between a numerator and what multiplies its integral."""
    numerators = [factor[1] for factor in own_calls(value) if factor[0].function is INTEGRAL]
    if not numerators:
        return contracted(value, scheme)
    try:
        return _closed(contracted(_opened(value), scheme))
    except RewriteError:
        for part in (*sorted(numerators), value):  # So that a fault is named as it was written.
            checked(part)
        raise


def _opened(value: Value) -> Value:
    """A term stays closed if a loop momentum is named outside the integral too, since that is another vector."""
    out: Terms = {}
    for term, coefficient in terms_of(value).items():
        if (found := _lone_integral(term)) is None:
            add_terms(out, {term: coefficient})
            continue
        rest = [pair for pair in factors(term) if pair[0] != found]
        marked = assemble(sorted([*rest, ((_MEASURE.head(), found[-1]), 1)]))
        add_terms(out, terms_of(found[1]), coefficient, marked)
    return make(out)


def _lone_integral(term: Term) -> Term | None:
    for factor, exponent in factors(term):
        if factor[0].function is INTEGRAL and exponent == 1 and (family := family_of(factor)):
            others = (base_of(other) for other, _ in factors(term) if other != factor)
            return None if any(map(family.kinematics.holds_loops, others)) else factor
    return None


def _closed(value: Value) -> Value:
    numerators: dict[Value, Terms] = {}
    for term, coefficient in terms_of(value).items():
        plain = next((factor[1] for factor, _ in factors(term) if factor[0].function is _MEASURE), 1)
        rest = assemble(pair for pair in factors(term) if pair[0][0].function is not _MEASURE)
        numerators.setdefault(plain, {})[rest] = coefficient
    return total(_under(make(terms), plain) for plain, terms in numerators.items())


def _under(numerator: Value, plain: Value) -> Value:
    """The numerator over an integral. Other integrals and vectors in it stay outside."""
    if plain == 1:
        return numerator
    parts: dict[Term, Terms] = {}
    for term, coefficient in terms_of(numerator).items():
        outside = [pair for pair in factors(term) if pair[0][0].function.algebra]
        inside = assemble(pair for pair in factors(term) if pair not in outside)
        parts.setdefault(assemble(outside), {})[inside] = coefficient
    return total(multiply(single(outside), call(INTEGRAL, [make(terms)], [plain])) for outside, terms in parts.items())
