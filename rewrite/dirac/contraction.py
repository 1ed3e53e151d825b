"""`contract`: checks a value, numbers its summed indices for `rounds`, and does what is nested in it by itself."""

from __future__ import annotations

from collections.abc import Iterable

from rewrite.dirac.entries import own_calls, replaced, spinor_momenta
from rewrite.dirac.labels import checked, in_order
from rewrite.dirac.lorentz import MULTILINEAR
from rewrite.dirac.rounds import summed_out
from rewrite.dirac.schemes import projected
from rewrite.errors import RewriteError
from rewrite.functions.dirac import ANGLE, DIRAC, SQUARE, TRACE, Spinor
from rewrite.functions.lorentz import DOT_EPS, EPS_PART, METRIC, Letter
from rewrite.functions.schemes import Scheme
from rewrite.terms.arithmetic import add_product, product, total
from rewrite.terms.calls import build
from rewrite.terms.context import collector_paused
from rewrite.terms.indices import apart, call_indices, lines_of, term_indices, value_indices
from rewrite.terms.powers import divide, factor_value, power
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import (
    BASE,
    ONE,
    SEP,
    Term,
    Terms,
    Value,
    assemble,
    factors,
    make,
    single,
    terms_of,
)
from rewrite.terms.vectors import COMPONENT, DOT, by_vector, dot, is_index
from rewrite.terms.walk import calls_in

_UNIT: Term = (DIRAC.head(),)
_TENSORS = (*MULTILINEAR, METRIC, COMPONENT, DOT, DOT_EPS, ANGLE, SQUARE)


def contracted(value: Value, scheme: Scheme) -> Value:
    """The value with its indices summed, its traces taken and its strings in the canonical order."""
    with scheme.active(), collector_paused():
        return _contracted(value)


def _contracted(value: Value) -> Value:
    inside = list(calls_in(value))
    masses = _mass_shells(inside)
    if any(factor[0].function in (DOT_EPS, EPS_PART) for factor in inside):
        value = projected(value)
    value = _with_plain_scalars(value)
    free, names = checked(value)
    is_matrix = _UNIT in inside or bool(lines_of(value))
    value = replaced(value, lambda factor: 1 if factor == _UNIT else _refuse_letter(factor))
    value = summed_out(in_order(value, free) if names else value, free)
    value = in_order(value, free, names) if names else value
    value = substitute(value, masses) if masses else value
    return _with_unit(value) if is_matrix else value


def _refuse_letter(factor: Term) -> None:
    if isinstance(factor[0].function, Letter) and factor[0].function is not EPS_PART:
        raise RewriteError(f"{show(single(factor), 60)} stands outside a string", "Make it an entry of dirac(...).")


def _mass_shells(inside: Iterable[Term]) -> dict[Value, Value]:
    """p.p for each spinor whose momentum is a multiple of one vector p."""
    found: dict[Value, Value] = {}
    for factor in sorted(inside):
        mass = factor[2] if isinstance(factor[0].function, Spinor) else 0
        for parts in map(by_vector, spinor_momenta(factor)):
            for vector, size in parts.items() if len(parts) == 1 else ():
                if found.setdefault(dot(vector, vector), square := power(divide(mass, size), 2)) != square:
                    raise RewriteError(f"{show(vector)} is the momentum of spinors with different masses")
    return found


def _needs_work(value: Value) -> bool:
    return 2 in value_indices(value).values() or any(c[0].function in MULTILINEAR for c in calls_in(value))


def _with_plain_scalars(value: Value) -> Value:
    """The value with all that stands in denominators, powers and other functions contracted on its own."""
    nested = {
        factor
        for factor in own_calls(value)
        if factor[0].function not in _TENSORS and any(part is not SEP and _needs_work(part) for part in factor[1:])
    }
    active = {factor for factor in own_calls(value) if call_indices(factor) or factor[0].function in (DIRAC, TRACE)}
    parts, plain = [], {}
    for term, coefficient in terms_of(value).items():
        below = [(f, n) for f, n in factors(term) if f in active - nested and isinstance(n, int) and n < 0]
        inner = [pair for pair in factors(term) if pair[0] in nested]
        if not below and not inner:
            plain[term] = coefficient
            continue
        rest = make({assemble(pair for pair in factors(term) if pair not in below + inner): coefficient})
        denominator = _scalar(single(assemble((factor, -n) for factor, n in below)))
        parts.append(divide(product(apart([rest, *(_inside(*pair) for pair in inner)])), denominator))
    return total([make(plain), *parts]) if parts else value


def _inside(factor: Term, exponent: Value) -> Value:
    if factor[0] is BASE:
        return power(_scalar(factor[1]), exponent)
    arguments = (part if part is SEP or is_index(part) else _contracted(part) for part in factor[1:])
    return power(build((factor[0], *arguments)), exponent)


def _scalar(value: Value) -> Value:
    result = _contracted(value) if value != 1 else 1
    if lines_of(result) or any(1 in term_indices(term).values() for term in terms_of(result)):
        raise RewriteError(f"{show(value, 80)} has a free index or is a matrix, so it cannot stand under a power")
    return result


def _with_unit(value: Value) -> Value:
    """The value with the unit matrix in each term that has no open string."""
    matrices = {factor for factor in own_calls(value) if lines_of(factor_value(factor, 1))}
    out: Terms = {}
    for term, coefficient in terms_of(value).items():
        has_string = any(factor in matrices for factor, _ in factors(term))
        add_product(out, term, ONE if has_string else _UNIT, coefficient)
    return make(out)
