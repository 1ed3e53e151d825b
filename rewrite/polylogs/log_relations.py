"""Relations between logarithms of algebraic numbers. Lattice reduction finds them, and exact powers prove them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import acb, arb, ctx, fmpq, fmpq_mat, fmpz_mat

from rewrite.functions.elementary import LOG
from rewrite.polylogs.field import canonical, inverse, is_algebraic, times
from rewrite.polylogs.logarithms import I_PI
from rewrite.terms.arithmetic import scaled, total
from rewrite.terms.numeric import Evaluator
from rewrite.terms.powers import power
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Term, Value, factors, single, terms_of
from rewrite.terms.walk import call_symbols, calls_in

_LARGEST_EXPONENT = 200
_BITS_FOR_A_LOGARITHM = 24


def with_independent_logs(value: Value) -> Value:
    """The value without those logarithms of algebraic numbers that are found to be combinations of others."""
    calls = sorted(filter(_is_of_algebraic_number, calls_in(value)), reverse=True)
    logs = [*map(single, calls), I_PI]
    if not calls or not (relations := list(_relations(calls))):
        return value
    reduced, rank = fmpq_mat(relations).rref()
    images: dict[Value, Value] = {}
    for row in reduced.tolist()[:rank]:
        first = row.index(fmpq(1))
        images[logs[first]] = total(scaled(log, -k) for log, k in zip(logs[first + 1 :], row[first + 1 :], strict=True))
    return substitute(value, images)


def _is_of_algebraic_number(call: Term) -> bool:
    is_number = call[0].function is LOG and call[1] != 0 and not call_symbols(call)
    return is_number and all(is_algebraic(*pair) for term in terms_of(call[1]) for pair in factors(term))


def _relations(calls: Sequence[Term]) -> Iterator[list[int]]:
    """Whole numbers with which the logarithms and I*pi add up to 0.

    If the product of the powers is exactly 1, the sum is a multiple of 2*pi*I, and its number shows which.
    """
    size = len(calls) + 1
    bits = 64 + _BITS_FOR_A_LOGARITHM * size
    with ctx.workprec(2 * bits):
        numbers = [Evaluator().point(each).ball for each in (*map(single, calls), I_PI)]
        columns = [[_whole(part * arb(2) ** bits) for part in (z.real, z.imag)] for z in numbers]
    lattice = fmpz_mat([[*(int(i == j) for j in range(size)), *columns[i]] for i in range(size)])
    for row in lattice.lll().tolist():
        exponents = [int(k) for k in row[:size]]
        small = abs(sum((k * z for k, z in zip(exponents, numbers, strict=True)), acb(0))) < 1
        if small and max(map(abs, row)) <= _LARGEST_EXPONENT and _power_product(calls, exponents) == 1:
            yield exponents


def _whole(number: arb) -> int:
    return int(number.mid().floor().unique_fmpz() or 0)


def _power_product(calls: Sequence[Term], exponents: Sequence[int]) -> Value:
    found: Value = 1
    for base, k in zip([*(canonical(call[1]) for call in calls), -1], exponents, strict=True):
        found = times(found, power(base if k > 0 else inverse(base), abs(k)))
    return found
