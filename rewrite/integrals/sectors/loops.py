"""Integrals of a family as integrands in Feynman parameters, by the formula in `rules/integrals/parameters.rules`.

U and F are never multiplied out with their powers, so they stay whole whatever their coefficients. A power -n is the
n-th derivative by minus its parameter, at 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from rewrite.calculus.derivatives import diff
from rewrite.errors import LimitError
from rewrite.integrals.integral import Integral
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.parameters import parameter_formula
from rewrite.integrals.sectors.domain import definite_sign
from rewrite.integrals.sectors.integrand import Factor, Integrand, collected, projective
from rewrite.integrals.symanzik import Polynomial, is_scaleless, restricted, symanzik
from rewrite.terms.arithmetic import add, product, scaled, subtract, total
from rewrite.terms.context import current
from rewrite.terms.powers import power
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_rational
from rewrite.terms.walk import fresh_symbol, symbols

MOST_TERMS = 100_000


def loop_integrands(integral: Integral) -> Iterator[Integrand]:
    """The integrand, unless the integral is 0."""
    if integral.numerator != 1:
        raise NotApplicableError("it has a tensor numerator")
    family, sector = integral.family, integral.sector
    family.check_uncut()
    if is_scaleless(family, sector):
        return
    sizes = [len(family.kinematics.loops), integral.dimension, total(integral.powers)]
    lowered = {place: -n for place, n in enumerate(integral.powers) if isinstance(n, int) and n < 0}
    graph, exponents = symanzik(family, (*sector, *lowered)), _exponents(sizes)
    factors = [
        Factor(restricted(polynomial, range(len(sector))), subtract(exponent, sum(lowered.values())), side)
        for polynomial, exponent, side in zip((graph.u, graph.f), exponents, (0, -1), strict=True)
    ]
    if definite_sign(factors[0].polynomial) != 1:
        raise NotApplicableError("its first graph polynomial is not positive")
    if numerator := _differentiated((graph.u, graph.f), exponents, len(sector), list(lowered.values())):
        powers = [integral.powers[place] for place in sector]
        yield projective(
            parameter_formula("feynman_factor", sizes, powers), [add(n, -1) for n in powers], factors, numerator
        )


def _exponents(sizes: Sequence[Value]) -> tuple[Value, Value]:
    """The powers of U and F in the kernel, which are its derivatives where both are 1."""
    name = fresh_symbol("x", frozenset().union(*map(symbols, sizes)))
    first, second = (
        substitute(diff(parameter_formula("feynman_kernel", sizes, pair), show(name)), {name: 1})
        for pair in ([name, 1], [1, name])
    )
    return first, second


def _differentiated(
    polynomials: tuple[Polynomial, Polynomial], exponents: tuple[Value, Value], size: int, orders: Sequence[int]
) -> Polynomial:
    """The numerator of `U^a*F^b` once the parameters after the first `size` are differentiated away.

    Each derivative lowers both exponents by 1.
    """
    values = [*exponents, *(value for polynomial in polynomials for value in polynomial.values())]
    opaque = list(dict.fromkeys(value for value in values if as_rational(value) is None))
    count = size + len(orders)
    ring = fmpq_mpoly_ctx.get(("x", count + len(opaque)), "lex")

    def lifted(value: Value) -> fmpq_mpoly:
        number = as_rational(value)
        return ring.gen(count + opaque.index(value)) if number is None else ring.constant(number)

    u, f = (
        sum((lifted(value) * ring.term(fmpq(1), m + (0,) * len(opaque)) for m, value in each.items()), lifted(0))
        for each in polynomials
    )
    (a, b), found = map(lifted, exponents), lifted(1)
    for place, order in enumerate(orders, size):
        for _ in range(order):
            current().pulse("differentiating graph polynomials")
            found = -found.derivative(place) * u * f - found * (
                a * u.derivative(place) * f + b * u * f.derivative(place)
            )
            a, b = a - 1, b - 1
            if len(found) > 20 * MOST_TERMS:
                raise _too_large()
        found, u, f = (each.subs({place: 0}) for each in (found, u, f))
    if len(found) > MOST_TERMS:
        raise _too_large()
    terms = [(tuple(map(int, m)), number) for m, number in found.terms()]
    monomials = {rest: product(map(power, opaque, rest)) for rest in {m[count:] for m, _ in terms}}
    return collected([(m[:size], scaled(monomials[m[count:]], number)) for m, number in terms])


def _too_large() -> LimitError:
    return LimitError("the numerator is too large for sector decomposition", "Reduce the integral first.")
