"""What is done to integrals before any method sees them: tensors, partial fractions, zeros and equal integrals."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from rewrite.errors import DivergenceError, RewriteError
from rewrite.integrals.canonical import integral_key
from rewrite.integrals.fractions import partial_fractions
from rewrite.integrals.integral import INTEGRAL, Integral, integral_of
from rewrite.integrals.invariants import check_width
from rewrite.integrals.method import Combination
from rewrite.integrals.numerators import check_rank, without_products
from rewrite.integrals.rays import kernel
from rewrite.integrals.symanzik import is_scaleless, sector_polynomials
from rewrite.terms.arithmetic import multiply, total
from rewrite.terms.context import current
from rewrite.terms.powers import divide
from rewrite.terms.text import show
from rewrite.terms.values import Term, Terms, Value, assemble, factors, make, single, terms_of
from rewrite.terms.walk import calls_in, map_calls


def _with_numerator(value: Value) -> Term | None:
    return next((inner for inner in calls_in(value) if inner[0].function is INTEGRAL), None)


def scalar_integrals(value: Value) -> Value:
    """The value in integrals without `integral(...)`."""
    if not _with_numerator(value):
        return value
    value = without_products(value)
    if _with_numerator(value):
        from rewrite.integrals.tensors.reduction import Automatic, reduced

        current().note("tensor numerators are reduced to scalar integrals")
        value = without_products(reduced(value, Automatic))
    if left := _with_numerator(value):
        raise RewriteError(
            f"no method applies to {show(single(left), 100)}: its numerator cannot be written in scalar integrals",
            "It must be a polynomial in the loop momenta. List a denominator among the family's propagators.",
        )
    return value


def vanishes(integral: Integral) -> bool:
    """Whether the integral is scaleless. If its degree under every rescaling is exactly 0, it has no value."""
    integral.family.check_uncut()
    if not is_scaleless(integral.family, integral.sector):
        check_rank(integral.rank)
        return False
    u, f = sector_polynomials(integral.family, integral.sector)
    if u and not integral.rank:
        powers = [*(integral.powers[place] for place in integral.sector), divide(integral.dimension, 2)]
        rescalings = kernel([[*degrees, 1] for degrees in (*u, *f)], len(powers))
        if all(total(map(multiply, weights, powers)) == 0 for weights in rescalings):
            raise DivergenceError(
                f"{show(integral.value(), 80)} is scaleless and logarithmically divergent; eps does not regulate it",
                "Shift one of its powers, or its dimension.",
            )
    return True


def prepared(value: Value) -> Value:
    """The value in scalar integrals with independent propagators, none scaleless, and no two known to be equal."""
    chosen: dict[Hashable, Value] = {}

    def representative(factor: Term) -> Value | None:
        integral = integral_of(factor)
        if integral is None:
            return None
        for place in integral.sector:
            check_width(integral.family.propagators[place].mass)
        if vanishes(integral):
            if current().explain:
                current().note(f"{show(single(factor), 80)} is scaleless")
            return 0
        return chosen.setdefault(integral_key(integral), single(factor)) if several else None

    value = partial_fractions(scalar_integrals(value))
    several = sum(integral_of(inner) is not None for inner in calls_in(value)) > 1
    return map_calls(value, representative)


def combination_of(value: Value, is_target: Callable[[Term], bool]) -> tuple[Combination, Value]:
    """The coefficient of each target in the terms that are linear in one, and the sum of the other terms."""
    parts: dict[Term, Terms] = {}
    others: Terms = {}
    for term, coefficient in terms_of(value).items():
        found = [pair for pair in factors(term) if is_target(pair[0])]
        if len(found) == 1 and found[0][1] == 1:
            parts.setdefault(found[0][0], {})[assemble(pair for pair in factors(term) if pair != found[0])] = (
                coefficient
            )
        else:
            others[term] = coefficient
    return {single(target): make(parts[target]) for target in sorted(parts)}, make(others)
