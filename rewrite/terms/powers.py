"""Powers and quotients of values, on the principal branch.

Only steps that hold for all complex values are taken: `x^a * x^b` is `x^(a + b)`, but `(x*y)^a` and `(x^2)^(1/2)`
stay. The whole part of an exponent is moved out, so `x^(3/2)` is `x * x^(1/2)`; positive numbers are split into
primes; and `exp(x)` is a power of the constant `E`.
"""

from __future__ import annotations

from functools import lru_cache
from math import comb, prod

from flint import fmpq, fmpz

from rewrite.errors import LimitError, RewriteError
from rewrite.terms.arithmetic import add, algebra_of, check_bits, multiply, multiply_terms, product, scaled, subtract
from rewrite.terms.coefficients import (
    HIGHEST_DEGREE,
    Coefficient,
    Rational,
    RationalFunction,
    check_polynomial,
    constant_term,
    content,
    ratio,
    reciprocal,
)
from rewrite.terms.constants import PI, E, I
from rewrite.terms.factoring import prime_factors
from rewrite.terms.values import (
    BASE,
    MUL,
    ONE,
    Expr,
    Term,
    Value,
    as_rational,
    as_scalar,
    assemble,
    cleaned,
    factors,
    make,
    scalar,
    single,
    terms_of,
)

HALF = scalar(fmpq(1, 2))
EXP_ONE = make({(MUL, (BASE, E), 1): 1})
MOST_TERMS = 5_000_000
_I_PI = next(iter(terms_of(multiply(I, PI))))


def divide(a: Value, b: Value) -> Value:
    """a / b"""
    if isinstance(a, int) and isinstance(b, int) and b:
        return scalar(ratio(a, b))
    if a == b and isinstance(a, Expr) and not a.algebra:
        return 1
    return multiply(a, power(b, -1))


def power(base: Value, exponent: Value) -> Value:
    """base ^ exponent. As usual in sums, 0^0 is 1."""
    if exponent == 1 and base is not E:
        return base
    if (algebra := algebra_of(base, exponent)) and (special := algebra.power(base, exponent)) is not None:
        return special
    if base is E or base is EXP_ONE:
        return exp(exponent)
    if not isinstance(exponent, int):
        return _general_power(base, exponent)
    if exponent == 0:
        return 1
    if (coefficient := as_scalar(base)) is not None:
        return _inverse(base) if exponent == -1 else scalar(coefficient_power(coefficient, exponent))
    terms = terms_of(base)
    if len(terms) > 1:
        return _power_of_sum(base, exponent) if exponent > 0 else _inverse_of_sum(base, -exponent)
    [(term, coefficient)] = terms.items()
    return scaled(_raised(term, exponent), coefficient_power(coefficient, exponent))


@lru_cache(maxsize=2048)
def _inverse(value: Value) -> Value:
    return scalar(reciprocal(terms_of(value).get(ONE, 0)))


def exp(exponent: Value) -> Value:
    """The exponential. A rational multiple of `I*pi` in the exponent becomes a power of -1."""
    if (algebra := algebra_of(E, exponent)) and (special := algebra.power(E, exponent)) is not None:
        return special
    terms = terms_of(exponent)
    if turns := constant_term(terms.get(_I_PI, 0)):
        return multiply(power(-1, scalar(turns)), exp(subtract(exponent, make({_I_PI: turns}))))
    return _kept(E, exponent) if terms else 1


def factor_value(call: Term, exponent: Value) -> Value:
    """One factor of a term as a value."""
    return power(base_of(call), exponent)


def base_of(call: Term) -> Value:
    """What the exponent of a term's factor applies to. For an exponential that is `exp(1)`."""
    base: Value = call[1] if call[0] is BASE else single(call)
    return EXP_ONE if base is E else base


def coefficient_power(coefficient: Coefficient, exponent: int) -> Coefficient:
    """A whole power of a coefficient, refused if it is absurd."""
    if exponent == 0:
        return 1
    if exponent < 0:
        coefficient, exponent = reciprocal(coefficient), -exponent
    if isinstance(coefficient, RationalFunction):
        for part in (coefficient.numerator, coefficient.denominator):
            if exponent * part.total_degree() > HIGHEST_DEGREE:
                raise LimitError(f"a power is too large: its degree would be over {HIGHEST_DEGREE:,}")
            box = prod(int(degree) * exponent + 1 for degree in part.degrees())
            bits = exponent * (int(sum(abs(number) for number in part.coeffs())) - 1).bit_length()
            check_polynomial(min(box, comb(exponent + len(part) - 1, len(part) - 1)), bits)
        return RationalFunction(coefficient.ring, coefficient.numerator**exponent, coefficient.denominator**exponent)
    if coefficient in (0, 1, -1):
        return coefficient ** (2 + exponent % 2)
    check_bits(exponent * (max(abs(int(coefficient.numerator)), int(coefficient.denominator)) - 1).bit_length())
    return int(fmpz(coefficient) ** exponent) if isinstance(coefficient, int) else coefficient**exponent


def _raised(term: Term, exponent: int) -> Value:
    kept, folded = [], []
    for call, own in factors(term):
        raised = multiply(own, exponent)
        fold = call[0].function.fold
        if fold and (value := fold(call, raised)) is not None:
            folded.append(value)
        else:
            kept.append((call, raised))
    return product([single(assemble(kept)), *folded])


def _is_algebraic(term: Term) -> bool:
    """Whether the term is made of `I` and roots of integers, so that its powers repeat."""
    return all(
        call == I.call or (call[0] is BASE and isinstance(call[1], int) and as_rational(exponent) is not None)
        for call, exponent in factors(term)
    )


def _power_of_sum(base: Value, exponent: int) -> Value:
    terms = terms_of(base)
    if all(map(_is_algebraic, terms)):
        check_bits(20 * exponent)
        half = power(base, exponent // 2)
        return product([half, half, base if exponent % 2 else 1])
    calls = {call for term in terms for call, _ in factors(term)}
    free = min(len(terms) - 1, len(calls))
    if exponent > 5_000 or comb(exponent + free, free) > MOST_TERMS:
        raise LimitError(f"a power is too large: a sum of {len(terms):,} terms to the power {_short(exponent)}")
    result = terms
    for _ in range(exponent - 1):
        result = cleaned(multiply_terms(result, terms))
    return make(result)


def _short(number: int) -> str:
    return f"{number:,}" if number < 10**18 else "of many digits"


def _inverse_of_sum(base: Value, exponent: int) -> Value:
    """1/base^exponent. `I` and square roots leave the denominator if nothing else is in it."""
    terms = terms_of(base)
    if (conjugate := _conjugate(base)) is not None and (norm := multiply(base, conjugate)) != 0:
        return power(divide(conjugate, norm), exponent)
    leading = terms[max(terms)]
    monic = scaled(base, reciprocal(leading))
    return scaled(_kept(monic, -exponent), coefficient_power(leading, -exponent))


def _conjugate(base: Value) -> Value | None:
    """The sum with one root's sign changed, if it is made of `I` and square roots of integers."""
    terms = terms_of(base)
    roots = {pair for term in terms for pair in factors(term)}
    if not all(map(_is_algebraic, terms)) or len(roots) > 6 or any(own not in (1, HALF) for _, own in roots):
        return None
    root = min(roots)
    return make({term: -k if root in factors(term) else k for term, k in terms.items()})


def _kept(base: Value, exponent: Value) -> Value:
    return make({(MUL, (BASE, base), exponent): 1})


def _general_power(base: Value, exponent: Expr) -> Value:
    rational = as_rational(exponent)
    if base == 0 and rational is not None:
        if rational < 0:
            raise RewriteError("division by zero")
        return 0
    if base in (0, 1):
        return 1 if base == 1 else _kept(0, exponent)
    if base is I:
        return power(-1, multiply(HALF, exponent))
    terms = terms_of(base)
    if len(terms) == 1:
        [(term, coefficient)] = terms.items()
        if (size := abs(fmpq(content(coefficient)))) != 1:
            return multiply(_power_of_number(size, exponent), power(scaled(base, reciprocal(size)), exponent))
        if coefficient == 1 and (inner := _nested_power(term, exponent)) is not None:
            return inner
    return _with_whole_part_out(base, exponent)


def _nested_power(term: Term, exponent: Value) -> Value | None:
    """(b^r)^e as b^(r*e), where the logarithm of b^r is r times that of b."""
    if term[0] is not MUL or len(term) != 3 or (own := as_rational(term[2])) is None:
        return None
    base = base_of(term[1])
    if base is EXP_ONE or base is PI or (isinstance(base, int) and base > 0) or 0 < own < 1:
        return power(base, multiply(term[2], exponent))
    return None


def _power_of_number(number: Rational, exponent: Value) -> Value:
    """A power of a positive rational, as powers of its primes. A large cofactor stays whole, or as a square."""
    pieces = []
    for whole, sign in ((fmpz(number.numerator), 1), (fmpz(number.denominator), -1)):
        for prime, count in prime_factors(whole):
            while prime.is_square():
                prime, count = prime.isqrt(), 2 * count
            pieces.append(_with_whole_part_out(int(prime), multiply(sign * count, exponent)))
    return product(pieces)


def _with_whole_part_out(base: Value, exponent: Value) -> Value:
    if isinstance(exponent, int):
        return power(base, exponent)
    constant = constant_term(exponent.terms.get(ONE, 0))
    if base == -1 and constant.denominator == 2:
        return multiply(power(I, int(2 * constant)), power(-1, subtract(exponent, scalar(constant))))
    whole = int(fmpq(constant).floor())
    if not whole or (whole < 0 and len(terms_of(base)) > 1):
        return _kept(base, exponent)
    return multiply(power(base, whole), _kept(base, add(exponent, -whole)))


def _refold(call: Term, exponent: Value) -> Value | None:
    base = call[1]
    value = _with_whole_part_out(base, exponent) if isinstance(base, int) and base else power(base, exponent)
    return None if terms_of(value) == {(MUL, call, exponent): 1} else value


BASE.function.fold = _refold
