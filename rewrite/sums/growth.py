"""How the terms of an infinite sum grow before eps is expanded.

At the argument 1 the terms go as a power of the index, and the tail of the sum can make a pole in eps which no order
of the expanded summand shows. A single sum is continued in eps; for the others it is only found whether that can be.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from flint import fmpq

from rewrite.calculus.expansion import leading
from rewrite.errors import DivergenceError
from rewrite.functions.gamma import GAMMA, POLYGAMMA
from rewrite.functions.nested import Z
from rewrite.sums.bounds import at_bound, with_positive_indices
from rewrite.sums.cofactors import Factors, grouped
from rewrite.sums.domain import Domain, Range, linear, offset
from rewrite.sums.fractions import coefficient
from rewrite.sums.gammas import cancelled
from rewrite.sums.limits import size
from rewrite.sums.summand import geometric, ratio_of
from rewrite.terms.arithmetic import add, multiply, product, subtract, total
from rewrite.terms.coefficients import Coefficient, Rational, fraction
from rewrite.terms.constants import EPS
from rewrite.terms.infinity import INF
from rewrite.terms.powers import divide, power
from rewrite.terms.substitution import substitute
from rewrite.terms.univariate import degree, highest
from rewrite.terms.values import (
    Term,
    Terms,
    Value,
    as_rational,
    as_scalar,
    assemble,
    groups,
    make,
    scalar,
    single,
    symbol,
)
from rewrite.terms.walk import map_factors, symbols

_SCALE = "~scale"


def _leading(function: Value, name: str) -> tuple[int, Value]:
    """The degree and the leading coefficient of a rational function."""
    return degree(coefficient(function), name), scalar(highest(coefficient(function), name))


def _term_ratio(term: Value, over: Range) -> Value | None:
    """The ratio of a term at i + 1 to that at i, if it is a rational function."""
    ratio = cancelled(divide(substitute(term, {over.variable: add(over.variable, 1)}), term), over.holds)
    return None if as_scalar(ratio) is None else ratio


def tamed(summand: Value, over: Range, domain: Domain) -> tuple[Value, Value]:
    """A summand that falls faster than 1/i, and a boundary term to be added at the first index.

    They differ from the given summand by a telescoping sum, whose far end vanishes for some eps. Harmonic sums are
    summed by parts, which leaves ones of lower depth.
    """
    found, boundary = [], []
    for taken, cofactor in grouped(summand, over.holds).items():
        words, plain = _without_harmonic_sums(taken, over)
        term = single(assemble(plain))
        ratio = _term_ratio(term, over) if "eps" in symbols(term) and _is_hypergeometric(plain, over) else None
        if ratio is None or ratio == 1 or _leading(ratio, over.name) != (0, 1):
            found.append(product([words, term, make(cofactor)]))
            continue
        step = subtract(map_factors(words, _one_further), words)
        for constant, function in cofactor.items():
            rest, primitive = _telescoped(scalar(function), ratio, over, domain)
            following = substitute(primitive, {over.variable: add(over.variable, 1)})
            lower, end = tamed(product([-1, following, ratio, term, step, single(constant)]), over, domain)
            found += [product([rest, words, term, single(constant)]), lower]
            boundary += [product([-1, primitive, words, term, single(constant)]), end]
    return total(found), total(boundary)


def _without_harmonic_sums(taken: Factors, over: Range) -> tuple[Value, Factors]:
    """The product of the Z-sums that grow no faster than a power of log(i), and the other factors."""

    def is_harmonic(call: Term, exponent: Value) -> bool:
        if call[0].function is not Z:
            return False
        [bound], indices, arguments = groups(call)
        first = add(subtract(bound, over.variable), over.low)
        return set(arguments) == {1} and all(isinstance(n, int) and n > 0 for n in (add(first, 1), exponent, *indices))

    words = [pair for pair in taken if is_harmonic(*pair)]
    return single(assemble(words)), tuple(pair for pair in taken if pair not in words)


def _one_further(word: Term, exponent: Value) -> Value:
    return power(at_bound((word[0], add(word[1], 1), *word[2:]), word[1]), exponent)


def _is_hypergeometric(taken: Factors, over: Range) -> bool:
    return all(call[0].function is GAMMA or geometric(call, own, over.name) for call, own in taken)


def _telescoped(factor: Value, ratio: Value, over: Range, domain: Domain) -> tuple[Value, Value]:
    """f - (p(i + 1)*ratio - p(i)) and p, for a p that leaves a convergent sum."""
    fall, exponent = _leading(add(ratio, -1), over.name)
    if fall != -1 or "eps" not in symbols(exponent) or symbols(exponent) & domain.integers:
        return factor, 0
    below = substitute(scalar(fraction(coefficient(ratio))[1]), {over.variable: add(over.variable, -1)})
    count = add(subtract(over.variable, over.low), 1)
    primitive: Value = 0
    while factor != 0 and (top := _leading(factor, over.name))[0] + offset(exponent) >= -1:
        trial = multiply(below, power(count, top[0] + 1 - _leading(below, over.name)[0]))
        difference = subtract(multiply(substitute(trial, {over.variable: add(over.variable, 1)}), ratio), trial)
        scale = divide(top[1], _leading(difference, over.name)[1])
        factor, primitive = subtract(factor, multiply(scale, difference)), add(primitive, multiply(scale, trial))
    return factor, primitive


def _products(summand: Value, ranges: Sequence[Range]) -> dict[Factors, Terms]:
    """The cofactor of each product of factors that hold an index. No Z-sum in them hides a power of its bound."""
    return grouped(with_positive_indices(summand), Domain(frozenset(), tuple(ranges)).holds)


def safe_order(summand: Value, ranges: Sequence[Range], order: int, continued: bool) -> int:
    """The order below which a sum must converge, so that its tails can neither diverge nor add to a lower order."""
    count = sum(each.high is INF for each in ranges)
    if not count or "eps" not in symbols(summand):
        return order
    found = order
    for taken, cofactor in _products(summand, ranges).items():
        if len(ranges) == 1 and _is_continued(taken, ranges[0], continued):
            continue
        if not _falls(taken, list(cofactor.values()), ranges):
            logarithms = sum(_logarithms(call, own) for call, own in taken)
            found = max(found, order + count + logarithms, leading(make(cofactor)).start + 1)
    return found


def _is_continued(taken: Factors, over: Range, continued: bool) -> bool:
    """Whether a single sum is continued in its argument, or by `tamed` in eps."""
    ratio = ratio_of(taken, over.name)
    taken = _without_harmonic_sums(taken, over)[1] if ratio == 1 else taken
    if not _is_hypergeometric(taken, over) or "eps" in symbols(ratio):
        return False
    if ratio != 1:
        return continued and not _net_gammas(taken, [over.name])
    return "eps" in symbols(total(multiply(call[1], own) for call, own in taken if call[0].function is GAMMA))


def _logarithms(call: Term, exponent: Value) -> int:
    """The highest power of the index's logarithm in a factor."""
    function = call[0].function
    count = (len(call) - 4) // 2 if function is Z else int(function is POLYGAMMA and call[1] == 0)
    return count * exponent if isinstance(exponent, int) and exponent > 0 else 0


def _falls(taken: Factors, coefficients: list[Coefficient], ranges: Sequence[Range]) -> bool:
    """Whether a product is summable in each direction in which a power of a symbol or of a small number is not."""
    ratios = {each.name: substitute(ratio_of(taken, each.name), {EPS: 0}) for each in ranges}
    if all(symbols(ratios[each.name]) for each in ranges if each.high is INF) and total(ratios.values()) != 1:
        return True
    if any(each.high is not INF for each in ranges):
        return False
    if _net_gammas(taken, list(ratios)):
        numbers = [as_rational(ratio) for ratio in ratios.values() if not symbols(ratio)]
        return (
            None not in numbers
            and not _has_multiples(taken, list(ratios))
            and sum((abs(fmpq(number or 0)) for number in numbers), fmpq(0)) < 1
        )
    names = [name for name, ratio in ratios.items() if ratio != 0 and size(ratio) >= 0]
    return all(
        _power_count(taken, coefficients, large) + sum(ratios[name] == 1 for name in large) < 0
        for count in range(len(names))
        for large in combinations(names, count + 1)
    )


def _has_multiples(taken: Factors, names: Sequence[str]) -> bool:
    """Whether a Gamma function holds a multiple of an index, and so may grow faster than a binomial coefficient."""
    rates = (linear(call[1], name) for call, _ in taken if call[0].function is GAMMA for name in names)
    return any(rate is None or rate[0] not in (-1, 0, 1) for rate in rates)


def _net_gammas(taken: Factors, names: Sequence[str]) -> bool:
    """Whether the Gamma functions of some direction do not cancel."""
    counts: dict[tuple[Value, ...], Value] = {}
    for call, own in taken:
        if call[0].function is GAMMA:
            rates = tuple((linear(call[1], name) or (call[1], 0))[0] for name in names)
            sign = -1 if next((rate for rate in rates if rate != 0), 0) < 0 else 1
            key = tuple(multiply(sign, rate) for rate in rates)
            counts[key] = add(counts.get(key, 0), multiply(sign, own))
    return any(count != 0 for count in counts.values())


def _power_count(taken: Factors, coefficients: list[Coefficient], large: Sequence[str]) -> Rational:
    """The power with which a product of balanced Gamma functions grows, as some indices grow alike."""
    scaling: dict[Value, Value] = {symbol(name): multiply(symbol(name), symbol(_SCALE)) for name in large}
    found: Rational = max(degree(coefficient(substitute(scalar(k), scaling)), _SCALE) for k in coefficients)
    for call, own in taken:
        if call[0].function is GAMMA and isinstance(own, int) and not symbols(call[1]).isdisjoint(large):
            found += own * (offset(call[1]) - fmpq(1, 2))
    return found


def check_reordering(summand: Value, ranges: Sequence[Range], names: Sequence[str]) -> None:
    """Refuse to add up along diagonals where the order of the terms matters."""
    for taken, cofactor in _products(summand, ranges).items():
        steady = all(ratio_of(taken, name) == 1 for name in names) and not _net_gammas(taken, names)
        if steady and _power_count(taken, list(cofactor.values()), names) + len(names) >= 0:
            raise DivergenceError(
                f"the sum diverges, or its value depends on the order of its terms, as {' and '.join(names)} grow"
            )


def may_diverge_along(summand: Value, ranges: Sequence[Range], name: str) -> bool:
    """Whether some term has no sum over one index, while the others stay at 0."""
    return any(_diverges_alone(taken, list(rest.values()), name) for taken, rest in _products(summand, ranges).items())


def _diverges_alone(taken: Factors, coefficients: list[Coefficient], name: str) -> bool:
    ratio = substitute(ratio_of(taken, name), {EPS: 0})
    if ratio == 0 or size(ratio) < 0 or _net_gammas(taken, [name]):
        return False
    return size(ratio) > 0 or _power_count(taken, coefficients, [name]) + (ratio == 1) >= 0
