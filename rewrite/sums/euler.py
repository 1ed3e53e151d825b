"""Double and deeper power series whose Gamma functions lie far apart, as derivatives of simpler ones.

Gamma(i + a + 1)/Gamma(i + a) is i + a, and a factor i in a series in x^i is Euler's operator x*d/dx. Differentiating
the simpler result is far cheaper than summing the powers of the indices.
"""

from __future__ import annotations

from functools import cache, partial
from itertools import zip_longest

from flint import fmpq

from rewrite.calculus.constants import finite
from rewrite.calculus.derivatives import diff
from rewrite.calculus.expansion import expand
from rewrite.functions.gamma import GAMMA
from rewrite.language.asking import apply_to_factors
from rewrite.sums.cofactors import Factors, grouped
from rewrite.sums.domain import Domain, Parts, Range, slope
from rewrite.sums.summand import ratio_of
from rewrite.terms import univariate
from rewrite.terms.arithmetic import product, total
from rewrite.terms.calls import call as make_call
from rewrite.terms.coefficients import Coefficient, sum_of, variable
from rewrite.terms.context import current
from rewrite.terms.infinity import INF
from rewrite.terms.powers import factor_value, power
from rewrite.terms.substitution import substitute
from rewrite.terms.values import BASE, Term, Value, as_rational, as_symbol, make, single, symbol, terms_of
from rewrite.terms.walk import calls_in, symbols


class Derived:
    """A summand as `simpler` times linear `factors`.

    In `simpler`, the argument of each index is the symbol that `names` gives. `stand_ins` has those that are new.
    """

    def __init__(
        self, simpler: Value, factors: list[Value], names: dict[str, str], stand_ins: dict[Value, Value]
    ) -> None:
        self.simpler = simpler
        self.factors = factors
        self.names = names
        self.stand_ins = stand_ins
        self._derivative = cache(lambda term, name: terms_of(diff(single(term), name)))

    def from_simpler(self, solved: Value, order: int) -> Value:
        """The sum below `order`, given that of `simpler`. It raises `RewriteError` if the arguments are singular."""
        series = expand(solved, order)
        for factor in self.factors:
            constant = expand(substitute(factor, dict.fromkeys(map(symbol, self.names), 0)), order - series.start + 1)
            names = [name for index, name in self.names.items() if slope(factor, index)]
            series = series * constant + series.map(partial(self._euler, names=names))
        found = apply_to_factors("_as_logarithms", series.polynomial())
        finite(total(substitute(single(call), self.stand_ins) for call in calls_in(found)))
        return substitute(found, self.stand_ins)

    def _euler(self, value: Value, names: list[str]) -> Value:
        """The sum of x*d/dx over these symbols, applied to a value."""
        summands: dict[Term, list[Coefficient]] = {}
        for name in names:
            for term, coefficient in terms_of(value).items():
                current().pulse("differentiating a solved sum")
                summands.setdefault(term, []).append(variable(name) * univariate.slope(coefficient, name))
                for lower, factor in self._derivative(term, name).items():
                    summands.setdefault(lower, []).append(coefficient * (variable(name) * factor))
        return make({term: sum_of(parts) for term, parts in summands.items()})


def derived(summand: Value, ranges: tuple[Range, ...]) -> Derived | None:
    """A summand of Gamma functions and powers, over ranges from 0 to inf, taken apart. None if that gains nothing.

    It gains where the factors outnumber the poles, some of which they would otherwise cancel.
    """
    domain = Domain(frozenset(over.name for over in ranges), ranges)
    if len(ranges) < 2 or any(over[1:] != (0, INF) for over in ranges):
        return None
    if len(products := grouped(summand, domain.holds)) != 1:
        return None
    [(taken, cofactor)] = products.items()
    ratios = [ratio_of(taken, over.name) for over in ranges]
    powers = tuple(pair for pair in taken if pair[0][0] is BASE)
    if not _are_small(ratios) or not all(_is_rising_gamma(*pair, domain) for pair in taken if pair not in powers):
        return None
    gammas, factors, poles = _closer(tuple(pair for pair in taken if pair not in powers), domain)
    plain = substitute(product(factor_value(*pair) for pair in powers), {over.variable: 0 for over in ranges})
    if len(factors) <= poles or not all(_is_geometric(*pair, domain) for pair in powers):
        return None
    rest = product([make(cofactor), plain, gammas])
    names, stand_ins = _arguments(dict(zip((over.name for over in ranges), ratios, strict=True)), rest)
    own = (power(symbol(name), symbol(index)) for index, name in names.items())
    return Derived(product([rest, *own]), factors, names, stand_ins)


def _arguments(ratios: dict[str, Value], rest: Value) -> tuple[dict[str, str], dict[Value, Value]]:
    """A symbol of its own for the argument of each index, and the values of the new ones among them."""
    names: dict[str, str] = {}
    stand_ins: dict[Value, Value] = {}
    for index, ratio in ratios.items():
        elsewhere = symbols(rest).union(*(symbols(x) for other, x in ratios.items() if other != index))
        if (name := as_symbol(ratio)) is None or name in elsewhere:
            name = f"~argument of {index}"
            stand_ins[symbol(name)] = ratio
        names[index] = name
    return names, stand_ins


def _are_small(ratios: list[Value]) -> bool:
    """Whether the arguments are symbols, or fractions so small that a binomial coefficient does not outgrow them."""
    numbers = [as_rational(ratio) for ratio in ratios if not symbols(ratio)]
    if None in numbers or 0 in numbers or total(ratios) == 1 or any(symbols(x) & {"eps", "i0"} for x in ratios):
        return False
    return sum((abs(fmpq(number or 0)) for number in numbers), fmpq(0)) < 1


def _is_geometric(call: Term, exponent: Value, domain: Domain) -> bool:
    return symbols(call[1]).isdisjoint(domain.integers) and domain.parts(exponent) is not None


def _is_rising_gamma(call: Term, exponent: Value, domain: Domain) -> bool:
    parts = domain.parts(call[1]) if call[0].function is GAMMA and isinstance(exponent, int) else None
    return parts is not None and all(slope(parts.form, name) in (0, 1) for name in domain.integers)


def _closer(gammas: Factors, domain: Domain) -> tuple[Value, list[Value], int]:
    """The Gamma functions with no numerator above its partner below, the factors lost, and the count of poles left.

    No numerator is lowered beyond the whole part 1, so none becomes infinite.
    """
    forms: dict[Value, tuple[list[Parts], list[Parts]]] = {}
    for call, count in gammas:
        parts = domain.parts(call[1])
        assert parts and isinstance(count, int)
        forms.setdefault(parts.form, ([], []))[count < 0].extend([parts] * abs(count))
    kept, lost, poles = [], [], 0
    for sides in forms.values():
        for upper, lower in zip_longest(*(sorted(side, key=lambda parts: parts.whole) for side in sides)):
            top, bottom = (1 if parts is None else parts.whole for parts in (upper, lower))
            middle = min(top, max(bottom, 1))
            poles += max(bottom - top, 0)
            if upper:
                kept.append(make_call(GAMMA, [_at(upper, middle)]))
                lost += [_at(upper, whole) for whole in range(middle, top)]
            if lower:
                kept.append(power(make_call(GAMMA, [_at(lower, max(middle, bottom))]), -1))
                lost += [_at(lower, whole) for whole in range(bottom, middle)]
    return product(kept), lost, poles


def _at(parts: Parts, whole: int) -> Value:
    return total([parts.form, whole, parts.fraction, parts.rest])
