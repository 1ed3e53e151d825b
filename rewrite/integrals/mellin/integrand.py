"""The integrand of a Mellin-Barnes integral, sorted into Gamma functions of linear forms, and powers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from flint import fmpq

from rewrite.functions.binders import MELLIN_BARNES
from rewrite.functions.gamma import GAMMA, POLYGAMMA
from rewrite.integrals.mellin.errors import ContourError, brief
from rewrite.language.asking import ask
from rewrite.terms.arithmetic import add, multiply, product, scaled, subtract, total
from rewrite.terms.calls import call
from rewrite.terms.coefficients import factorised, fraction
from rewrite.terms.constants import PI, E, I
from rewrite.terms.digits import ball
from rewrite.terms.powers import base_of, divide, exp, factor_value, power
from rewrite.terms.substitution import substitute
from rewrite.terms.values import (
    Term,
    Value,
    as_rational,
    as_symbol,
    factors,
    make,
    raw_call,
    scalar,
    single,
    symbol,
    terms_of,
)
from rewrite.terms.walk import by_symbol, call_symbols, fresh_symbol, symbols

Vector: TypeAlias = "tuple[fmpq, ...]"

#: The kinds of factor other than PolyGamma, whose kind is its index.
GAMMA_KIND, LINEAR_KIND = -1, -2


class Factor(NamedTuple):
    """A function of `slopes . z + rest`, to the power `times`."""

    kind: int
    argument: Value
    slopes: Vector
    rest: Value
    times: int

    @property
    def value(self) -> Value:
        if self.kind >= 0:
            return power(call(POLYGAMMA, [self.kind], [self.argument]), self.times)
        return power(gamma(self.argument) if self.kind == GAMMA_KIND else self.argument, self.times)

    @property
    def has_poles(self) -> bool:
        return self.times < 0 if self.kind == LINEAR_KIND else self.times > 0


class Integrand(NamedTuple):
    """One term: `constant` times the `factors`, times each base to the power `slopes . z`."""

    names: tuple[str, ...]
    constant: Value
    factors: tuple[Factor, ...]
    powers: tuple[tuple[Value, Vector], ...]

    @property
    def value(self) -> Value:
        powers = (power(base, linear_form(slopes, self.names)) for base, slopes in self.powers)
        return product([self.constant, *(factor.value for factor in self.factors), *powers])

    @property
    def gammas(self) -> list[Factor]:
        return [factor for factor in self.factors if factor.kind == GAMMA_KIND]

    def integral(self) -> Value:
        """The integral, with the constant in front."""
        if not self.names:
            return self.constant
        return multiply(self.constant, call(MELLIN_BARNES, [self._replace(constant=1).value], map(symbol, self.names)))


def gamma(argument: Value) -> Value:
    return call(GAMMA, [argument])


def formula(name: str, *arguments: Value) -> Value:
    """The formula of this name in `rules/mellin/mellin_steps.rules`."""
    return ask("_mellin_steps", name, arguments)


def linear_form(slopes: Sequence[fmpq], names: Sequence[str], rest: Value = 0) -> Value:
    """`slopes . names + rest`"""
    return total([rest, *(scaled(symbol(name), slope) for name, slope in zip(names, slopes, strict=True) if slope)])


def split_form(value: Value, names: Sequence[str]) -> tuple[Vector, Value] | None:
    """The slopes and the rest of a value that is linear in the names, with rational slopes."""
    return _split_form(value, tuple(names))


@lru_cache(maxsize=1 << 14)
def _split_form(value: Value, names: tuple[str, ...]) -> tuple[Vector, Value] | None:
    slopes = []
    for name in names:
        parts = by_symbol(value, name) if name in symbols(value) else {0: value}
        if parts is None or not set(parts) <= {0, 1} or (slope := as_rational(parts.get(1, 0))) is None:
            return None
        slopes.append(fmpq(slope))
        value = parts.get(0, 0)
    return (tuple(slopes), value) if symbols(value).isdisjoint(names) else None


def integrands(value: Value, names: Sequence[str]) -> Iterator[Integrand]:
    """The terms of a value. A factor of any other kind than those of `Integrand` is refused."""
    for term, coefficient in terms_of(value).items():
        if any(is_pole(inner) and times < 0 for inner, times in factors(term)):
            continue
        numerator, denominator = map(scalar, fraction(coefficient))
        constant, found, powers = _calls(term, names)
        below, poles = _polynomial(denominator, names)
        if not symbols(below).isdisjoint(names):
            raise _unknown(divide(1, below))
        found += [factor._replace(times=-factor.times) for factor in poles]
        above, zeros = _polynomial(numerator, names)
        for number, monomial in _monomials(above, names):
            front = divide(multiply(constant, number), below)
            yield Integrand(tuple(names), front, (*found, *zeros, *monomial), tuple(powers))


def is_pole(inner: Term, *names: str) -> bool:
    """Whether a call is Gamma or PolyGamma at a pole, once these symbols are 0."""
    if inner[0].function not in (GAMMA, POLYGAMMA) or not symbols(inner[-1]).issubset(names):
        return False
    point = at_zero(inner[-1], *names)
    return isinstance(point, int) and point <= 0


def _unknown(factor: Value) -> ContourError:
    return ContourError(
        f"the factor {brief(factor)} has no place in a Mellin-Barnes integral",
        "Use Gamma functions and powers of forms that are linear in the variables, with rational slopes.",
    )


def _calls(term: Term, names: Sequence[str]) -> tuple[Value, list[Factor], list[tuple[Value, Vector]]]:
    constants, found, powers = [], [], []
    for inner, exponent in factors(term):
        function, whole = inner[0].function, factor_value(inner, exponent)
        if call_symbols(inner).isdisjoint(names):
            base, start = base_of(inner), at_zero(exponent, *names)
            constants.append(whole if start == exponent else power(base, start))
            if start != exponent:
                powers.append(_power(base, subtract(exponent, start), names))
            continue
        form = split_form(inner[-1], names) if function in (GAMMA, POLYGAMMA) else None
        if form is None or not isinstance(exponent, int):
            raise _unknown(whole)
        if function is POLYGAMMA and not (isinstance(inner[1], int) and inner[1] >= 0 and exponent > 0):
            raise _unknown(whole)
        found.append(Factor(GAMMA_KIND if function is GAMMA else inner[1], inner[-1], *form, exponent))
    return product(constants), found, powers


def _power(base: Value, exponent: Value, names: Sequence[str]) -> tuple[Value, Vector]:
    """The base and the slopes. exp(I*pi*z) is (-1)^z."""
    if form := split_form(exponent, names):
        return base, form[0]
    if base in (E, exp(1)) and (form := split_form(divide(exponent, multiply(I, PI)), names)):
        return -1, form[0]
    raise _unknown(power(base, exponent))


def _polynomial(value: Value, names: Sequence[str]) -> tuple[Value, list[Factor]]:
    """What is left of a polynomial without its linear factors in the names, and these."""
    if symbols(value).isdisjoint(names):
        return value, []
    [coefficient] = terms_of(value).values()
    found = []
    for part, times in factorised(coefficient)[1]:
        if (form := split_form(scalar(part), names)) and any(form[0]):
            found.append(Factor(LINEAR_KIND, scalar(part), *form, times))
            value = divide(value, power(scalar(part), times))
    return value, found


def _monomials(value: Value, names: Sequence[str]) -> Iterator[tuple[Value, list[Factor]]]:
    name = next((name for name in names if name in symbols(value)), None)
    if name is None:
        yield value, []
        return
    slopes = tuple(fmpq(name == other) for other in names)
    for degree, part in (by_symbol(value, name) or {}).items():
        for number, rest in _monomials(part, names):
            yield number, [*rest, *([Factor(LINEAR_KIND, symbol(name), slopes, 0, degree)] if degree else [])]


def read_call(inner: Term) -> list[Integrand]:
    """The terms of a call of `mb`. A call of `mb` among its factors adds its variables to them."""
    names = [str(as_symbol(variable)) for variable in inner[3:]]
    found, plain = [], {}
    for term, coefficient in terms_of(inner[1]).items():
        nested = next((own for own, times in factors(term) if own[0].function is MELLIN_BARNES and times == 1), None)
        if nested is None:
            plain[term] = coefficient
            continue
        taken, renamed = symbols(inner[1]).union(names, symbols(nested[1])), {}
        for variable in nested[3:]:
            renamed[variable] = fresh_symbol("z", taken)
            taken |= symbols(renamed[variable])
        joined = multiply(divide(make({term: coefficient}), single(nested)), substitute(nested[1], renamed))
        found += read_call(raw_call(MELLIN_BARNES, [joined], [*inner[3:], *renamed.values()]))
    return [*natural(make(plain), names), *found]


def natural(value: Value, names: Sequence[str]) -> list[Integrand]:
    """The terms of an integrand whose contours part left poles from right poles, with every pole in a function."""
    found = []
    for each in integrands(value, names):
        one = product(_with_side(pole, each) for pole in each.factors if pole.kind == LINEAR_KIND)
        for sided in [each] if one == 1 else integrands(multiply(one, each.value), names):
            found += cancelled(sided)
    return found


def _with_side(pole: Factor, integrand: Integrand) -> Value:
    """1, written so that a denominator joins the row of poles that it continues."""
    if pole.times > 0:
        return 1
    place = next(place for place, slope in enumerate(pole.slopes) if slope)
    sides = set()
    for other in integrand.gammas:
        ratio = other.slopes[place] / pole.slopes[place]
        offset = subtract(other.argument, scaled(pole.argument, ratio))
        if other.times > 0 and isinstance(offset, int):
            sides.add((offset > 0, ratio > 0))
    chosen = {sign for beyond, sign in sides if not beyond} or {sign for _, sign in sides}
    if len(chosen) != 1:
        raise ContourError(
            f"the pole of 1/({brief(pole.argument)}) is neither a left nor a right pole",
            "Write 1/x as Gamma(x)/Gamma(x + 1), or as -Gamma(-x)/Gamma(1 - x).",
        )
    x = pole.argument if chosen.pop() else multiply(-1, pole.argument)
    return power(divide(x, rising(x, 1)), -pole.times)


def rising(x: Value, length: int) -> Value:
    """Gamma(x + length)/Gamma(x), with both functions left standing."""
    return divide(gamma(add(x, length)), gamma(x))


def cancelled(integrand: Integrand, most: int = 40) -> list[Integrand]:
    """Gamma(x + k)/Gamma(x) as a polynomial, since its poles are not there."""
    for above in integrand.gammas:
        for below in integrand.gammas if above.times > 0 else ():
            length = subtract(above.rest, below.rest) if below.times < 0 and above.slopes == below.slopes else None
            if isinstance(length, int) and 0 < length <= most:
                polynomial = product(add(below.argument, step) for step in range(length))
                value = multiply(integrand.value, divide(polynomial, rising(below.argument, length)))
                return [each for part in integrands(value, integrand.names) for each in cancelled(part)]
    return [integrand]


def at_zero(value: Value, *names: str) -> Value:
    """The value with these symbols set to 0."""
    present = symbols(value).intersection(names)
    return substitute(value, {symbol(name): 0 for name in present}) if present else value


def real_part(number: Value) -> fmpq:
    """The real part of a number: exact if it is rational, and else to some 25 digits."""
    found = as_rational(number)
    return fmpq(found) if found is not None else ball(number).real.mid().fmpq()
