"""A reduced tensor integral at a point where its Gram determinant vanishes, as the limit of its terms' sum.

With Schwinger parameters, moving an invariant multiplies the integrand by exp(-dF/U). So each Taylor coefficient of an
integral is a sum of integrals with raised powers in a higher dimension, and nothing is divided by the determinant.
"""

from __future__ import annotations

from collections.abc import Mapping
from math import factorial

from rewrite.errors import LimitError, RewriteError
from rewrite.integrals.ibp import reduce_to_masters
from rewrite.integrals.integral import Integral, holds_integrals, integral_of
from rewrite.integrals.symanzik import polynomial_value, symanzik
from rewrite.integrals.tensors.contraction import scheme_for
from rewrite.integrals.tensors.tarasov import Tarasov, parameters_of
from rewrite.terms.arithmetic import add, multiply, product, subtract, total
from rewrite.terms.coefficients import factorised
from rewrite.terms.context import current
from rewrite.terms.powers import divide, power
from rewrite.terms.substitution import substitute
from rewrite.terms.univariate import expansion, valuation
from rewrite.terms.values import Value, as_scalar, assemble, factors, scalar, single, symbol, terms_of
from rewrite.terms.walk import by_symbol, symbols

#: The distance from the point. No script can write this name.
_STEP = "step'"


def at_gram_zero(value: Value, point: Mapping[Value, Value]) -> Value | None:
    """The value with numbers in its integrals and coefficients, if these have poles there that cancel; else None.

    Where several symbols are involved, the limit is taken along two lines in general directions, and must be the same.
    """
    below = {scalar(factor) for k in terms_of(value).values() for factor, count in factorised(k)[1] if count < 0}
    names = sorted({name for each in below if substitute(each, point) == 0 for name in symbols(each)})
    if not names or not holds_integrals(value) or not all(symbol(name) in point for name in names):
        return None
    limits = []
    for base in (11, -17)[: len(names)]:
        moved: dict[Value, Value] = {symbol(name): multiply(base**n, symbol(_STEP)) for n, name in enumerate(names)}
        try:
            orders = _orders(value, {name: add(number, moved.get(name, 0)) for name, number in point.items()})
        except LimitError:
            raise
        except RewriteError:
            return None
        if any(reduce_to_masters(part) != 0 for order, part in orders.items() if order < 0):
            return None
        limits.append(orders.get(0, 0))
    if reduce_to_masters(subtract(limits[0], limits[-1])) != 0:
        raise RewriteError(
            f"the value has no limit at this point: it depends on the direction in {', '.join(names)}",
            "Relate these invariants in the family, so that one symbol is left.",
        )
    current().note(f"the terms have poles that cancel at this point, so the limit in {', '.join(names)} is taken")
    return limits[0]


def _orders(value: Value, line: Mapping[Value, Value]) -> dict[int, Value]:
    """The orders up to 0 in the distance from the point, along a line."""
    method, parts = Tarasov(scheme_for(value)), dict[int, list[Value]]()
    for term, coefficient in terms_of(value).items():
        own = [found for call, count in factors(term) if count == 1 and (found := integral_of(call))][:1]
        rest = single(assemble(pair for pair in factors(term) if not own or single(pair[0]) != own[0].value()))
        function = as_scalar(substitute(scalar(coefficient), line))
        is_plain = not holds_integrals(rest) and all(each.numerator == 1 for each in own)
        if function is None or not is_plain or _STEP in symbols(substitute(rest, line)):
            raise RewriteError("the value is not a sum of scalar integrals with rational coefficients")
        if not function or (start := valuation(function, _STEP)) > 0:
            continue
        taylor = _taylor(own[0].substituted(line), -start, method) if own else {0: 1}
        for k, outer in enumerate(expansion(function, _STEP, start, 1), start):
            for m, inner in taylor.items():
                parts.setdefault(k + m, []).append(product([rest, scalar(outer), inner]))
    return {order: total(summands) for order, summands in parts.items() if order <= 0}


def _taylor(integral: Integral, through: int, method: Tarasov) -> dict[int, Value]:
    """The Taylor coefficients of an integral in the distance from the point."""
    places, names = parameters_of(integral)
    f = polynomial_value(symanzik(integral.family, places).f, [*map(symbol, names)])
    change, origin = subtract(substitute(f, {symbol(_STEP): 0}), f), integral.substituted({symbol(_STEP): 0})
    layers = by_symbol(change, _STEP)
    moving = [*(layers or {}).values(), *integral.powers, integral.dimension]
    if layers is None or any(_STEP in symbols(each) for each in moving):
        raise RewriteError("the integral is not a function of a polynomial in the symbol")
    found: dict[int, Value] = {}
    for m in range(through + 1):
        for order, operator in (by_symbol(power(change, m), _STEP) or {}).items():
            if order <= through:
                found[order] = add(found.get(order, 0), divide(method.raised(origin, operator, m), factorial(m)))
    return found
