"""The terms that are left when eps has gone to 0 and the expansion is taken under the integral sign."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from math import inf
from typing import NamedTuple

from rewrite.calculus.expansion import expand
from rewrite.functions.elementary import LOG
from rewrite.integrals.mellin.contours import Resolution, Straight, real_argument
from rewrite.integrals.mellin.errors import ContourError
from rewrite.integrals.mellin.existence import decay_rates
from rewrite.integrals.mellin.integrand import (
    GAMMA_KIND,
    LINEAR_KIND,
    Integrand,
    at_zero,
    cancelled,
    formula,
    integrands,
    natural,
    rising,
)
from rewrite.language.asking import apply_to_factors
from rewrite.terms.arithmetic import add, multiply, product
from rewrite.terms.calls import call
from rewrite.terms.digits import ball
from rewrite.terms.powers import power
from rewrite.terms.series import Laurent
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Value, symbol
from rewrite.terms.walk import symbols

_ARGUMENT = symbol("~argument")


class Expanded(NamedTuple):
    """The series of a constant, times an integral that is regular at eps = 0."""

    constant: Laurent
    straight: Straight


def phase(base: Value) -> float:
    """The argument of a base."""
    if "eps" in symbols(base):
        raise ContourError("a base that holds eps cannot be expanded under the integral")
    return float(ball(call(LOG, [base])).imag)


def expanded(
    parts: Iterable[Integrand], order: int, angle: Callable[[Value], float] = phase, most: float = inf
) -> list[Expanded]:
    """The integrals along straight contours that add to the orders below `order`. Their own constants are 1.

    The first one with more than `most` variables ends the work.
    """
    found: dict[Straight, Laurent] = {}
    for integrand in parts:
        if integrand.names:
            decay_rates(integrand, angle)
        resolution = Resolution()
        needed = (each for crossed in resolution.of(integrand) for each in _needed(crossed, order))
        simple = (each for straight in needed for each in resolution.simplified(straight))
        for straight in (each for narrow in simple for each in resolution.widened(narrow)):
            key = straight._replace(integrand=straight.integrand._replace(constant=1))
            found[key] = found.get(key, Laurent(order)) + expand(straight.integrand.constant, order)
            if len(straight.contour) > most and found[key].coefficients:
                raise ContourError(f"it would take an integral in {len(straight.contour)} dimensions")
    return [Expanded(constant, straight) for straight, constant in found.items() if constant.coefficients]


def _needed(straight: Straight, order: int) -> Iterator[Straight]:
    """Nothing for a term beyond the order. If only its first order counts, eps is 0 inside, which exposes lemmas."""
    integrand = straight.integrand
    length = len(expand(integrand.constant, order).coefficients)
    if length == 1 and integrand.names:
        value = multiply(integrand.constant, at_zero(integrand._replace(constant=1).value, "eps"))
        for part in integrands(value, integrand.names):
            yield from (straight._replace(integrand=each) for each in cancelled(part))
    elif length:
        yield straight


def parted(straight: Straight) -> list[Integrand]:
    """The same integral, written so that its contours part left poles from right poles."""
    integrand = straight.integrand
    place = dict(zip(integrand.names, straight.contour, strict=True))
    found = []
    for factor in integrand.factors:
        real = real_argument(factor, integrand.names, place)
        if factor.kind == LINEAR_KIND and factor.has_poles:
            sign = 1 if real > 0 else -1
            found.append(power(multiply(sign, rising(multiply(sign, factor.argument), 1)), factor.times))
        elif real > 0 or not factor.has_poles:
            found.append(factor.value)
        elif factor.kind == GAMMA_KIND:
            found.append(power(formula("gamma_turned", factor.argument, -int(real.floor())), factor.times))
        else:
            steps = int(real.ceil())
            raised = apply_to_factors("_gamma_recurrence", factor._replace(argument=add(_ARGUMENT, steps)).value)
            others = integrand._replace(factors=tuple(other for other in integrand.factors if other != factor))
            value = multiply(others.value, substitute(raised, {_ARGUMENT: add(factor.argument, -steps)}))
            return [
                each
                for part in integrands(value, integrand.names)
                for each in parted(straight._replace(integrand=part))
            ]
    return natural(product([integrand._replace(factors=()).value, *found]), integrand.names)
