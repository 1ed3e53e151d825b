"""The factors of a summand, sorted by how they depend on one index, and the forms that they need to be positive."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from rewrite.functions.gamma import GAMMA
from rewrite.functions.nested import Z
from rewrite.sums.cofactors import Factors, grouped
from rewrite.sums.domain import Domain, Range, ceiling, linear, offset, slope, varying
from rewrite.sums.fractions import poles
from rewrite.sums.refusal import blame
from rewrite.terms.arithmetic import add, multiply, multiply_terms, product
from rewrite.terms.calls import call as make_call
from rewrite.terms.coefficients import content
from rewrite.terms.powers import base_of, divide, factor_value, power
from rewrite.terms.values import BASE, ONE, Term, Terms, Value, groups, scalar, terms_of
from rewrite.terms.walk import symbols

SERIES_FIX = "Expand it in eps with series."


class Piece(NamedTuple):
    """`cofactor * ratio^i` times Z-sums and Gamma functions. The cofactor holds i in its coefficients only."""

    cofactor: Terms
    ratio: Value
    words: tuple[Term, ...]
    gammas: tuple[tuple[Value, int], ...]

    def value_of_gammas(self) -> Value:
        return product(power(make_call(GAMMA, [argument]), count) for argument, count in self.gammas)


def geometric(call: Term, exponent: Value, name: str) -> tuple[Value, Value] | None:
    """x and c, if a factor is c*x^i."""
    base, split = base_of(call), linear(exponent, name)
    if split is None or name in symbols(base):
        return None
    return power(base, split[0]), power(base, split[1])


def ratio_of(taken: Factors, name: str) -> Value:
    """The x of the power x^i among some factors."""
    return product(found[0] for call, own in taken if (found := geometric(call, own, name)))


def pieces(value: Value, over: Range) -> Iterator[Piece]:
    """A summand as a sum of pieces. A factor of any other kind is refused."""
    for taken, cofactor in grouped(value, over.holds).items():
        yield _piece(taken, cofactor, over.name)


def _piece(taken: Factors, cofactor: Terms, name: str) -> Piece:
    ratio: Value = 1
    constant: Value = 1
    words: list[Term] = []
    gammas = []
    for call, exponent in taken:
        if found := geometric(call, exponent, name):
            ratio, constant = multiply(ratio, found[0]), multiply(constant, found[1])
        elif call[0].function is GAMMA and isinstance(exponent, int):
            gammas.append((call[1], exponent))
        elif call[0].function is Z and isinstance(exponent, int) and exponent > 0 and _is_plain_word(call, name):
            words += [call] * exponent
        else:
            kind = "power" if call[0] is BASE else "function"
            raise blame(factor_value(call, exponent), f"no algorithm is known for such a {kind} of the index")
    return Piece(
        cofactor if constant == 1 else multiply_terms(cofactor, terms_of(constant)), ratio, (*words,), (*gammas,)
    )


def _is_plain_word(call: Term, name: str) -> bool:
    _, indices, arguments = groups(call)
    return all(isinstance(m, int) for m in indices) and not any(name in symbols(x) for x in arguments)


def positive_form(argument: Value, culprit: Value, domain: Domain) -> Value:
    """An argument that is linear in whole numbers and bounded below. Any other is refused."""
    parts = domain.parts(argument)
    if parts is None:
        raise blame(culprit, "it is not linear in the indices")
    if parts.rest != 0:
        names = ", ".join(sorted(symbols(parts.rest)))
        fix = (
            SERIES_FIX if "eps" in symbols(parts.rest) else f"If it is a whole number, write: declare {names}: natural"
        )
        raise blame(culprit, "the index is shifted by something that is not a rational number", fix if names else "")
    if not domain.is_bounded_below(parts.form):
        raise blame(culprit, "its argument is not known to keep one sign in the range of the sum")
    return argument


def pole_form(a: Value, over: Range, domain: Domain) -> Value:
    """The one of i + a and its negative that is positive in the range."""
    form = add(over.variable, a)
    parts = domain.parts(form)
    sign = -1 if parts and domain.direction(parts.form) < 0 else 1
    return positive_form(multiply(sign, form), divide(1, form), domain)


def above_zero(form: Value) -> Value:
    """A form with whole coefficients that is at least 0 where the given one is above 0."""
    size = abs(fmpq(content(terms_of(varying(form))[ONE])))
    return add(divide(varying(form), scalar(size)), ceiling(offset(form) / size) - 1)


def requirements(value: Value, over: Range, domain: Domain) -> set[Value]:
    """The forms that must be at least 0 for the identities between the factors of a summand to hold."""
    needs = {above_zero(pole_form(a, over, domain)) for a in poles(terms_of(value), over.name)}
    pairs = (pair for taken in grouped(value, over.holds) for pair in taken if pair[0][0].function in (Z, GAMMA))
    for (function, form), pair in {(call[0].function, call[1]): (call, own) for call, own in pairs}.items():
        if over.name in symbols(form):
            positive_form(form, factor_value(*pair), domain)
            if function is Z and any(slope(form, name).denominator != 1 for name in symbols(form)):
                raise blame(factor_value(*pair), "its bound is not a whole number")
            needs.add(form if function is Z else above_zero(form))
    return needs
