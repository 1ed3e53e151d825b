"""The ways to take an argument apart, for patterns that hold arithmetic. None, or nothing yielded, means no match."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import TypeAlias

from flint import fmpq

from rewrite.engine.choosing import count_choice
from rewrite.errors import LimitError, RewriteError
from rewrite.terms import arithmetic
from rewrite.terms.arithmetic import add, multiply, negative, subtract, total
from rewrite.terms.coefficients import Monomial, RationalFunction, by_powers, factorised, from_monomial
from rewrite.terms.powers import EXP_ONE, base_of, divide, power
from rewrite.terms.values import (
    BASE,
    ONE,
    Expr,
    Terms,
    Value,
    as_scalar,
    factors,
    make,
    scalar,
    terms_of,
)
from rewrite.terms.walk import symbols

Splits: TypeAlias = "Iterator[tuple[Value, Value]]"


def is_formula(value: Value) -> bool:
    """Whether arithmetic patterns may match the value: it is no list, string, series or the like."""
    return isinstance(value, int) or value.algebra is None or value.algebra.rank <= 1


def attempt(work: Callable[[], Value]) -> Value | None:
    """The value of a part of a pattern whose variables are bound, or None where it has none, as in 1/0."""
    try:
        return work()
    except LimitError:
        raise
    except RewriteError:
        return None


def collect(value: Value, names: frozenset[str], monomials: Sequence[Monomial]) -> list[Value] | None:
    """The coefficient of each monomial, if the value has no others and the coefficients are free of `names`."""
    parts: dict[Monomial, Terms] = {monomial: {} for monomial in monomials}
    for term, coefficient in terms_of(value).items():
        split = by_powers(coefficient, names) if isinstance(coefficient, RationalFunction) else {(): coefficient}
        for monomial, part in split.items():
            if monomial not in parts:
                return None
            parts[monomial][term] = part
    found = [make(terms) for terms in parts.values()]
    return found if all(names.isdisjoint(symbols(part)) for part in found) else None


def difference(value: Value, known: Value, literal: bool) -> Value | None:
    """value - known. The calls of a `literal` part must stand in the value just as they do in it."""
    left = subtract(value, known)
    return None if literal and any(term != ONE and term in terms_of(left) for term in terms_of(known)) else left


def quotient(value: Value, known: Value, literal: bool) -> Value | None:
    """value / known. The calls and symbols of a `literal` factor must not be left over."""
    left = attempt(lambda: divide(value, known))
    if left is None or not literal:
        return left
    calls = {call for term in terms_of(known) for call, _ in factors(term)}
    if any(call in calls for term in terms_of(left) for call, _ in factors(term)):
        return None
    names = symbols(known) if as_scalar(known) is not None else frozenset()
    return left if names.isdisjoint(symbols(left)) else None


def _summands(value: Value) -> list[Value]:
    found = []
    for term, coefficient in sorted(terms_of(value).items(), key=lambda item: item[0]):
        split = by_powers(coefficient, None) if isinstance(coefficient, RationalFunction) else {(): coefficient}
        found += [make({term: part * from_monomial(monomial)}) for monomial, part in split.items()]
    return found


def _powers(value: Value) -> list[tuple[Value, Value]]:
    """A value as a product of powers: its number, its irreducible polynomials and its calls."""
    terms = terms_of(value)
    if len(terms) != 1:
        return [(value, 1)]
    [(term, coefficient)] = terms.items()
    number, polynomials = factorised(coefficient)
    found: list[tuple[Value, Value]] = [] if number == 1 else [(scalar(number), 1)]
    found += [(scalar(polynomial), count) for polynomial, count in polynomials]
    return found + [(base_of(call), exponent) for call, exponent in factors(term)]


def _multiplicands(value: Value) -> list[Value]:
    found: list[Value] = []
    for base, exponent in _powers(value):
        repeated = isinstance(exponent, int) and 1 < exponent < 64
        found += [base] * exponent if repeated and isinstance(exponent, int) else [power(base, exponent)]
    return found


def one_summand(value: Value) -> Splits:
    """Each summand of the expanded value, with the rest."""
    return ((part, subtract(value, part)) for part in _summands(value))


def one_factor(value: Value) -> Splits:
    """Each factor of the value, as a whole power and alone, with the rest."""
    choices = dict.fromkeys([power(*pair) for pair in _powers(value)] + _multiplicands(value))
    return ((part, divide(value, part)) for part in choices if part != 0)


def some_summands(value: Value) -> Splits:
    """Each way to write the value as the sum of some of its summands and the others."""
    return _bipartitions(_summands(value), total)


def some_factors(value: Value) -> Splits:
    """Each way to write the value as the product of some of its factors and the others."""
    return _bipartitions(_multiplicands(value), arithmetic.product)


def _bipartitions(parts: list[Value], join: Callable[[list[Value]], Value]) -> Splits:
    places = range(len(parts))
    choices = (chosen for size in range(1, len(parts)) for chosen in combinations(places, size))
    for count, chosen in enumerate(choices):
        count_choice(count)
        yield join([parts[k] for k in chosen]), join([parts[k] for k in places if k not in chosen])


def as_fraction(value: Value) -> Splits:
    """One over the value's denominator, with its numerator, if it has a denominator."""
    below: list[Value] = []
    for base, exponent in _powers(value):
        if isinstance(number := as_scalar(base), fmpq):
            below.append(int(number.q))
        elif isinstance(exponent, int) and exponent < 0:
            below.append(power(base, -exponent))
    if below:
        denominator = arithmetic.product(below)
        yield power(denominator, -1), multiply(value, denominator)


def as_power(value: Value) -> Splits:
    """The value as a base and an exponent: first as the power that it is, then as its own first power."""
    found = _powers(value)
    if len({base for base, _ in found}) == 1 and (exponent := total(own for _, own in found)) != 1:
        yield found[0][0], exponent
    yield value, 1


def exponent_of(value: Value, base: Value) -> Value | None:
    """The `n`, other than 0, for which the value is `base^n`."""
    if value == base:
        return 1
    exponent: Value = 0
    whole = value
    for term in terms_of(value) if len(terms_of(value)) == 1 else ():
        for call, own in factors(term):
            if call[0] is BASE and base_of(call) == base:
                exponent, whole = own, divide(value, power(base, own))
    if whole != 1 and base is not EXP_ONE:
        count = _whole_exponent(whole, base)
        exponent = add(exponent, count) if count else 0
    return exponent if exponent != 0 and attempt(lambda: power(base, exponent)) == value else None


def _whole_exponent(value: Value, base: Value) -> int:
    """The only whole `n` for which the value might be `base^n`, or 0."""
    if value == base or base in (0, 1, -1):
        return int(value == base)
    if isinstance(number := as_scalar(base), int | fmpq) and isinstance(other := as_scalar(value), int | fmpq):
        for sign, step in ((1, fmpq(number)), (-1, 1 / fmpq(number))):
            count, reached = 1, step
            while reached.height_bits() <= fmpq(other).height_bits():
                if reached == other:
                    return sign * count
                count, reached = count + 1, reached * step
        return 0
    factor, unit = _powers(base)[-1]
    found = divide(dict(_powers(value)).get(factor, 0), unit)
    return found if isinstance(found, int) else 0


def bases_of(value: Value, exponent: Value) -> Iterator[Value]:
    """Each `b` that the value shows itself to be `b^exponent` of."""
    if exponent in (1, -1):
        candidates = [attempt(lambda: power(value, exponent))]
    elif isinstance(exponent, int):
        root = attempt(lambda: arithmetic.product(_root(base, own, exponent) for base, own in _powers(value)))
        candidates = [] if root is None else [root, negative(root)]
    else:
        shown = [base_of(call) for term in terms_of(value) for call, _ in factors(term) if call[0] is BASE]
        candidates = [*shown[:8], attempt(lambda: arithmetic.product(shown))] if shown else []
    for base in dict.fromkeys(candidates):
        if base is not None and attempt(lambda b=base: power(b, exponent)) == value:  # type: ignore[misc]
            yield base


def _root(base: Value, own: Value, degree: int) -> Value:
    if isinstance(number := as_scalar(base), int | fmpq):
        root = power(negative(base) if number < 0 else base, divide(own, degree))
        whole = not isinstance(root, Expr) or as_scalar(root) is not None
    else:
        root, whole = power(base, divide(own, degree)), not isinstance(own, int) or own % degree == 0
    if not whole:
        raise RewriteError("no exact root")
    return root
