"""Questions whose answer may be unknown: True, False, or None where the declarations do not decide."""

from __future__ import annotations

from flint import fmpz_mpoly

from rewrite.terms.arithmetic import subtract
from rewrite.terms.coefficients import Coefficient, RationalFunction, Ring
from rewrite.terms.constants import EULER_GAMMA, PI
from rewrite.terms.containers import WholeAlgebra
from rewrite.terms.context import current
from rewrite.terms.infinity import direction
from rewrite.terms.numeric import numeric_sign
from rewrite.terms.powers import EXP_ONE, base_of
from rewrite.terms.values import BASE, ONE, Expr, Term, Value, as_rational, as_scalar, factors, terms_of
from rewrite.terms.walk import symbols

Signs = frozenset[int]
#: The signs that a real value may have. None in their place means that the value may not be real.
_ANY: Signs = frozenset((-1, 0, 1))
_POSITIVE: Signs = frozenset((1,))


def _declared(name: str, *kinds: str) -> bool:
    return not current().kinds.get(name, frozenset()).isdisjoint(kinds)


def is_integer(value: Value) -> bool | None:
    """Whether the value is a whole number."""
    if isinstance(value, int):
        return True
    if direction(value) or as_rational(value) is not None:
        return False
    function = as_scalar(value)
    if function is None:
        return _is_whole_sign(value) or None
    assert isinstance(function, RationalFunction)
    if not function.denominator.is_constant() or not all(_declared(n, "integer", "natural") for n in function.names()):
        return None
    divisor = int(function.denominator.leading_coefficient())
    if divisor == 1:
        return True
    fractional = [monomial for monomial, number in function.ring.monomials(function.numerator) if number % divisor]
    return False if fractional == [()] else None


def _is_whole_sign(value: Value) -> bool:
    """Whether the value is a whole number plus whole multiples of (-1)^n."""
    return all(
        isinstance(coefficient, int) and all(call == (BASE, -1) and is_integer(own) for call, own in factors(term))
        for term, coefficient in terms_of(value).items()
    )


def is_rational(value: Value) -> bool | None:
    """Whether the value is a rational number."""
    if as_rational(value) is not None:
        return True
    if direction(value):
        return False
    function = as_scalar(value)
    if isinstance(function, RationalFunction):
        return all(_declared(name, "integer", "natural") for name in function.names()) or None
    return None


def is_positive(value: Value) -> bool | None:
    """Whether the value is above 0. It is None for a value that may not be real."""
    return _among(signs(value), _POSITIVE)


def is_less(a: Value, b: Value, or_equal: bool = False) -> bool | None:
    """Whether a < b, or a <= b."""
    if isinstance(a, int) and isinstance(b, int):
        return a <= b if or_equal else a < b
    if a == b and direction(a):
        return or_equal
    if any(
        isinstance(side, Expr) and isinstance(side.algebra, WholeAlgebra) and not direction(side) for side in (a, b)
    ):
        return None
    return _among(signs(subtract(b, a)), frozenset((0, 1)) if or_equal else _POSITIVE)


def _among(possible: Signs | None, wanted: Signs) -> bool | None:
    if possible is None:
        return None
    return True if possible <= wanted else False if possible.isdisjoint(wanted) else None


def signs(value: Value) -> Signs | None:
    """The signs that the value may have, or None if it is not known to be real."""
    if (number := direction(value) or as_rational(value)) is not None:
        return frozenset(((number > 0) - (number < 0),))
    if not symbols(value):
        sign = numeric_sign(value)
        return None if sign is None else frozenset((sign,))
    result: Signs | None = frozenset((0,))
    for term, coefficient in terms_of(value).items():
        result = _sum(result, _coefficient_signs(coefficient) if term == ONE or _is_positive_term(term) else None)
    return result


def _is_positive_term(term: Term) -> bool:
    for call, exponent in factors(term):
        base = base_of(call)
        known = base in (EXP_ONE, PI, EULER_GAMMA) or ((call[0] is BASE or not symbols(base)) and is_positive(base))
        if not known or signs(exponent) is None:
            return False
    return True


def _sum(a: Signs | None, b: Signs | None) -> Signs | None:
    if a is None or b is None:
        return None
    return frozenset().union(*(_ANY if x * y < 0 else {x or y} for x in a for y in b))


def _coefficient_signs(coefficient: Coefficient) -> Signs | None:
    if not isinstance(coefficient, RationalFunction):
        return frozenset((1 if coefficient > 0 else -1,))
    if not all(_declared(name, "integer", "natural", "positive") for name in coefficient.names()):
        return None
    above, below = (_polynomial_signs(coefficient.ring, p) for p in (coefficient.numerator, coefficient.denominator))
    return frozenset(x * y for x in above for y in below if y)


def _polynomial_signs(ring: Ring, polynomial: fmpz_mpoly) -> Signs:
    """The signs of a polynomial in real symbols. Each natural n is written as 1 + m, with m >= 0."""
    natural = {name for name in ring.names if _declared(name, "natural")}
    generators = zip(ring.names, ring.context.gens(), strict=True)
    shifted = polynomial.compose(*(x + 1 if name in natural else x for name, x in generators))
    result: Signs = frozenset((0,))
    for monomial, number in ring.monomials(shifted):
        possible = {1 if number > 0 else -1}
        for name, degree in monomial:
            if name in natural or not _declared(name, "positive"):
                possible |= {0} if name in natural or degree % 2 == 0 else _ANY
        result = _sum(result, frozenset(possible)) or _ANY
    return result
