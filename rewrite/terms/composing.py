"""Numbers and shifted symbols put into a polynomial by FLINT, which is much faster than a product for each monomial."""

from __future__ import annotations

from collections.abc import Mapping
from math import comb, lcm, prod

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly

from rewrite.terms.coefficients import Coefficient, RationalFunction, Ring, cancelled, ring_of
from rewrite.terms.values import Value, as_scalar, symbol

#: FLINT cannot be interrupted, so it gets only small jobs.
_HIGHEST_DEGREE = 100
_MOST_MONOMIALS = 200_000
_MOST_BITS = 2_000


def with_values(ring: Ring, polynomial: fmpz_mpoly, by_name: Mapping[str, Value]) -> Coefficient | None:
    """The polynomial with values for its symbols; None unless these are short and linear, and the result is small."""
    images = [as_scalar(by_name[name] if name in by_name else symbol(name)) for name in ring.names]
    simple = [image for image in images if image is not None and _is_simple(image)]
    if len(simple) < len(images) or (degree := int(polynomial.total_degree())) > _HIGHEST_DEGREE:
        return None
    functions = [image for image in simple if isinstance(image, RationalFunction)]
    target = ring_of(tuple(sorted({name for image in functions for name in image.ring.names})) or ring.names)
    context = fmpq_mpoly_ctx.from_context(target.context)
    parts = [_over_rationals(image, target, context) for image in simple]
    spread = prod(int(own) + 1 for own, part in zip(polynomial.degrees(), parts, strict=True) if len(part) > 1)
    if min(spread * len(polynomial), comb(degree + len(target.names), degree)) > _MOST_MONOMIALS:
        return None
    result = fmpq_mpoly(polynomial, fmpq_mpoly_ctx.from_context(ring.context)).compose(*parts, ctx=context)
    terms = list(result.terms())
    below = lcm(*(int(number.q) for _, number in terms))
    above = target.context.from_dict({exponents: (number * below).p for exponents, number in terms})
    return cancelled(target, above, target.context.constant(below))


def _is_simple(image: Coefficient) -> bool:
    if not isinstance(image, RationalFunction):
        return max(abs(int(image.numerator)), int(image.denominator)).bit_length() < _MOST_BITS
    above, below = image.numerator, image.denominator
    is_linear = len(above) <= 2 and above.total_degree() == 1 and below.is_constant()
    return is_linear and all(number.bit_length() < _MOST_BITS for number in (*above.coeffs(), *below.coeffs()))


def _over_rationals(image: Coefficient, target: Ring, context: fmpq_mpoly_ctx) -> fmpq_mpoly:
    if not isinstance(image, RationalFunction):
        return context.constant(image)
    return fmpq_mpoly(target.adopt(image.numerator), context) / image.denominator.leading_coefficient()
