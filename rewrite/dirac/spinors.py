"""Spin sums, adjoints, and the test that shows an identity between spinor products."""

from __future__ import annotations

import itertools

from rewrite.calculus.fractions import split_fraction
from rewrite.dirac.contraction import contracted
from rewrite.dirac.entries import replaced, spinor_momenta
from rewrite.dirac.schemes import scheme_named
from rewrite.errors import RewriteError
from rewrite.functions.dirac import DIRAC, GAMMA5, SANDWICH, SPINOR_PRODUCTS, TRACE, Spinor
from rewrite.functions.lorentz import DOT_EPS, EPS_PART, LEVI_CIVITA, METRIC
from rewrite.language.asking import ask
from rewrite.language.library import apply_rules
from rewrite.terms.arithmetic import add, multiply, product, total
from rewrite.terms.calls import call
from rewrite.terms.constants import IMAGINARY_UNIT
from rewrite.terms.functions import Function, helper
from rewrite.terms.numeric import numeric_sign
from rewrite.terms.powers import factor_value, power
from rewrite.terms.text import show
from rewrite.terms.values import BASE, Term, Value, factors, groups, single, terms_of
from rewrite.terms.vectors import COMPONENT, DOT, SUMMED, is_index, vector
from rewrite.terms.walk import calls_in, map_calls, map_factors

_LINE = helper("fermion_line")
_IN_BRACKETS: dict[Function, str] = {DOT: "null_product", SANDWICH: "null_sandwich", LEVI_CIVITA: "null_volume"}


def spin_sum(value: Value) -> Value:
    """The value summed over the spin of each spinor that stands together with its adjoint."""

    def opened(factor: Term) -> Value | None:
        if factor[0].function is not DIRAC:
            return None
        entries, *line = groups(factor)
        return call(_LINE, entries, line[0] if line else [1])

    summed = apply_rules("_spin_sums", replaced(value, opened))
    return replaced(summed, lambda factor: call(DIRAC, *groups(factor)) if factor[0].function is _LINE else None)


def adjoint(value: Value) -> Value:
    """The complex conjugate, with strings reversed. Symbols and vectors count as real, and so do roots of sums."""
    return map_factors(value, _conjugated)


def _conjugated(factor: Term, exponent: Value) -> Value | None:
    function = factor[0].function
    if factor[0] is BASE and numeric_sign(factor[1]) != -1:
        return power(adjoint(factor[1]), adjoint(exponent))
    if function in (DIRAC, TRACE):
        entries, *line = groups(factor)
        return power(call(function, map(adjoint, entries[::-1]), *line), exponent)
    if function in (IMAGINARY_UNIT, *SPINOR_PRODUCTS) or isinstance(function, Spinor) or factor == GAMMA5.call:
        return power(ask("_adjoints", "barred", [single(factor)]), exponent)
    if function.bare or function in (DOT, COMPONENT, METRIC, DOT_EPS, EPS_PART, LEVI_CIVITA, SUMMED):
        return None
    raise RewriteError(
        f"adjoint cannot conjugate {show(factor_value(factor, exponent), 60)}, which may be complex",
        "Apply it to a tree amplitude, with symbols for the real factors.",
    )


def simplified(value: Value) -> Value:
    """0 if Fierz's and Schouten's identities show that, and otherwise the value with its indices summed."""
    value = contracted(value, scheme_named("HV", value, (), ()))
    return 0 if apply_rules("schouten", _cleared(_in_brackets(value))) == 0 else value


def _in_brackets(value: Value) -> Value:
    """The value in angle and square alone. In four dimensions any other vector is a sum of two light-like ones."""
    brackets = [factor for factor in calls_in(value) if factor[0].function in SPINOR_PRODUCTS]
    light = {momentum for factor in brackets for momentum in spinor_momenta(factor)}

    def halves(letter: Value) -> list[Value]:
        return [letter] if letter in light else [vector(show(letter) + mark) for mark in ("'", "''")]

    def action(factor: Term) -> Value | None:
        function, letters = factor[0].function, factor[1:]
        if function not in _IN_BRACKETS or any(map(is_index, letters)):
            return None
        opened = total(call(helper(_IN_BRACKETS[function]), way) for way in itertools.product(*map(halves, letters)))
        beyond = call(DOT_EPS, letters) if function is DOT and light.isdisjoint(letters) else 0
        return add(apply_rules("_in_brackets", opened), beyond)

    return map_calls(value, action)


def _cleared(value: Value) -> Value:
    """The value times all its denominators."""
    value = split_fraction(value)[0]
    deepest: dict[Term, int] = {}
    for factor, exponent in (pair for term in terms_of(value) for pair in factors(term)):
        if isinstance(exponent, int) and factor[0] is not BASE:
            deepest[factor] = max(deepest.get(factor, 0), -exponent)
    return multiply(value, product(factor_value(*pair) for pair in deepest.items()))
