"""The last steps for a solved sum: its look, and the first values of a symbolic bound."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from flint import fmpq

from rewrite.calculus.expansion import expand
from rewrite.calculus.simplification import simplify
from rewrite.errors import RewriteError
from rewrite.functions.nested import Z
from rewrite.language.asking import apply_to_factors
from rewrite.polylogs.field import canonical, inverse, is_algebraic
from rewrite.sums.bounds import at_bounds
from rewrite.sums.cofactors import add_times, grouped
from rewrite.sums.domain import Domain, Range, Solved, ceiling, offset, slope, varying
from rewrite.sums.gammas import cancelled, without_poles
from rewrite.terms.arithmetic import add, multiply, product, subtract
from rewrite.terms.context import current
from rewrite.terms.infinity import INF
from rewrite.terms.powers import base_of, divide, power
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import BASE, Term, Terms, Value, factors, make, symbol, terms_of
from rewrite.terms.walk import map_factors, symbols

_MOST_FIRST_VALUES = 30


def tidy(solved: Solved) -> Solved:
    """The value with the Z-sums of each linear form at one bound, and with its powers and Gamma functions merged."""
    words = {call: varying(call[1]) for taken in grouped(solved.value, _is_finite_word) for call, _ in taken}
    forms = {form for call, form in words.items() if call[1] != add(form, -1) and _rises(form)}
    moved = at_bounds({call: form for call, form in words.items() if form in forms and call[1] != form})

    def on_factor(call: Term, exponent: Value) -> Value | None:
        return power(moved[call], exponent) if call in moved else _rationalised(call, exponent)

    value = cancelled(map_factors(solved.value, on_factor), lambda call, _: _is_whole_form(call[1]))
    value = apply_to_factors("_gamma_values", value)
    needs = solved.needs | {call[1] for call in moved if offset(call[1]) < 0}
    return Solved(canonical(_merged_powers(value, frozenset().union(*map(symbols, needs)))), needs)


def _is_finite_word(call: Term, exponent: Value) -> bool:
    return call[0].function is Z and call[1] is not INF and _is_whole_form(call[1])


def _is_whole_form(value: Value) -> bool:
    parts = Domain(symbols(value) - {"eps"}).parts(value)
    return parts is not None and parts.form != 0 and parts.rest == 0


def _rises(form: Value) -> bool:
    return all(slope(form, name) > 0 for name in symbols(form))


def _rationalised(call: Term, exponent: Value) -> Value | None:
    """A denominator that is a sum of roots of unity, as a numerator."""
    if call[0] is not BASE or not isinstance(exponent, int) or exponent > 0 or symbols(call[1]):
        return None
    algebraic = all(is_algebraic(*pair) for term in terms_of(call[1]) for pair in factors(term))
    return power(inverse(canonical(call[1])), -exponent) if algebraic else None


def _merged_powers(value: Value, integers: frozenset[str]) -> Value:
    for name in sorted(integers):
        n = symbol(name)
        out: Terms = {}
        for taken, cofactor in grouped(value, partial(_is_whole_power, n=n)).items():
            ratio = product(power(base_of(call), divide(own, n)) for call, own in taken)
            add_times(out, terms_of(power(ratio, n)), cofactor)
        value = make(out)
    return value


def _is_whole_power(call: Term, exponent: Value, n: Value) -> bool:
    return call[0] is BASE and isinstance(divide(exponent, n), int)


def _strictest(needs: frozenset[Value]) -> list[Value]:
    """The strictest need of each linear form."""
    return sorted({varying(need): need for need in sorted(needs, key=offset, reverse=True)}.values())


def with_first_values(
    solved: Solved, ranges: Sequence[Range], direct: Callable[[dict[Value, Value]], Value], order: int | None
) -> Value:
    """A solved sum, made right where its needs fail. Where that cannot be done, a warning gives its range.

    `direct` gives the sum at a number for its bound. A difference enters times a power of 0 that is 1 there alone.
    """
    value, needs = tidy(solved)
    starts: dict[str, int] = {}
    for need in _strictest(needs):
        rates = {name: slope(need, name) for name in symbols(need)}
        if len(rates) == 1 and min(rates.values()) > 0:
            [(name, rate)] = rates.items()
            starts[name] = max(starts.get(name, 0), ceiling(fmpq(-offset(need)) / rate))
        elif any(rate < 0 for rate in rates.values()) or sum(rates.values()) + offset(need) < 0:
            current().warn(f"the solved sum holds for {show(need)} >= 0")
    for name, start in starts.items():
        first = int("natural" in current().kinds.get(name, ()))
        for k in reversed(range(first, start)):
            at: dict[Value, Value] = {symbol(name): k}
            gap = _gap(value, at, direct, order) if start <= _MOST_FIRST_VALUES else None
            if gap is None or (gap != 0 and _is_reversed(ranges[0].substituted(at))):
                if k:
                    current().warn(f"the solved sum holds for {name} >= {k + 1}")
                break
            value = add(value, multiply(gap, power(0, power(add(symbol(name), -k), 1 if k == first else 2))))
    return value


def _is_reversed(over: Range) -> bool:
    return isinstance(count := subtract(over.high, over.low), int) and count < -1


def _gap(
    value: Value, at: dict[Value, Value], direct: Callable[[dict[Value, Value]], Value], order: int | None
) -> Value | None:
    """What a formula lacks at one point; None if it has no value there."""
    try:
        gap = subtract(direct(at), without_poles(substitute(value, at)))
    except RewriteError:
        return None
    if order is not None:
        gap = expand(gap, order).polynomial()
    return 0 if gap == 0 or simplify(gap) == 0 else gap
