"""A sum over i as one over q*i, where a pole is at a fraction or a bound is a multiple of i."""

from __future__ import annotations

from math import lcm

from flint import fmpq

from rewrite.errors import LimitError
from rewrite.language.asking import ask
from rewrite.sums.cofactors import add_times
from rewrite.sums.domain import Range, offset, slope
from rewrite.sums.fractions import poles
from rewrite.sums.refusal import blame
from rewrite.sums.summand import pieces
from rewrite.terms.arithmetic import multiply, product, scaled, total
from rewrite.terms.coefficients import factorised
from rewrite.terms.powers import base_of, divide, power
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Term, Terms, Value, factors, groups, make, scalar, terms_of
from rewrite.terms.walk import symbols

HIGHEST_ROOT = 24


def root(value: Value, q: int) -> Value:
    """A q-th root. It is taken of each irreducible factor, so that roots of products cancel as the products do."""
    exponent = scalar(fmpq(1, q))
    if len(terms_of(value)) != 1:
        return power(value, exponent)
    [(term, coefficient)] = terms_of(value).items()
    number, polynomials = factorised(coefficient)
    roots = [power(scalar(factor), multiply(count, exponent)) for factor, count in polynomials]
    roots += [power(base_of(call), multiply(own, exponent)) for call, own in factors(term)]
    return product([power(scalar(number), exponent), *roots])


def fineness(value: Value, over: Range) -> int:
    """The least q for which all bounds and poles are whole numbers away from a multiple of q*i."""
    found = [abs(int(slope(word[1], over.name))) for piece in pieces(value, over) for word in piece.words]
    for a in poles(terms_of(value), over.name):
        found += [int(number.denominator) for number in (offset(a), *(slope(a, name) for name in symbols(a)))]
    if (q := lcm(*found)) > HIGHEST_ROOT:
        raise LimitError(f"the sum needs roots of unity of the order {q}, and the limit is {HIGHEST_ROOT}")
    return q


def refined_word(word: Term, over: Range, q: int) -> Value:
    """A Z-sum at a bound in which the index has the slope q or -q."""
    [bound], indices, arguments = groups(word)
    factor = q // abs(int(slope(bound, over.name)))
    return ask("_refinement", "refined_word", [bound, factor], indices, [root(x, factor) for x in arguments])


def refined(value: Value, over: Range, q: int) -> Value:
    """The summand at i/q where q divides i, and 0 elsewhere."""
    out: Terms = {}
    finer = {over.variable: divide(over.variable, q)}
    for piece in pieces(value, over):
        if piece.gammas:
            reason = "with fractional shifts or multiples of the index, the Gamma functions must be balanced"
            raise blame(piece.value_of_gammas(), reason)
        ratios = (multiply(power(-1, scalar(fmpq(2 * k, q))), root(piece.ratio, q)) for k in range(q))
        sieve = scaled(total(power(ratio, over.variable) for ratio in ratios), fmpq(1, q))
        words = substitute(product(refined_word(word, over, q) for word in piece.words), finer)
        add_times(out, terms_of(multiply(sieve, words)), terms_of(substitute(make(piece.cofactor), finer)))
    return make(out)
