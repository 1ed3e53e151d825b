"""Nested sums, from the inside out.

Each step holds only where some linear forms are not negative. The terms at the ends of a range that break one of these
needs are split off and done on their own, from the summand as it was written. The other needs go to the next range.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from flint import fmpq

from rewrite.calculus.expansion import expand
from rewrite.errors import DivergenceError, LimitError, RewriteError
from rewrite.functions.gamma import GAMMA
from rewrite.polylogs.field import canonical
from rewrite.polylogs.vanishing import vanishes
from rewrite.sums.central import Ways, central_part
from rewrite.sums.cofactors import grouped
from rewrite.sums.domain import Domain, Range, Solved, ceiling, combined, slope
from rewrite.sums.finite import FiniteSum
from rewrite.sums.gammas import in_lowest_terms, without_poles
from rewrite.sums.growth import tamed
from rewrite.sums.limits import Limit
from rewrite.sums.opening import opened
from rewrite.sums.refinement import fineness, refined
from rewrite.sums.refusal import WIDEST, UnsolvableError
from rewrite.sums.spelling import spelt_out
from rewrite.sums.summand import requirements
from rewrite.terms.arithmetic import add, multiply, subtract
from rewrite.terms.context import current
from rewrite.terms.infinity import INF
from rewrite.terms.powers import divide, power
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import BASE, Term, Value, assemble, make, single, symbol
from rewrite.terms.walk import symbols

MOST_TERMS = 100_000
MOST_SPLIT_OFF = 300
#: The upper bound of a partial sum. No script can write it.
_BOUND = "~n"


@dataclass(frozen=True)
class Summation:
    """How sums are done: expanded below `order` in eps, or exactly for None; `continued` as for `Limit`."""

    order: int | None = None
    continued: bool = False
    #: Whether the sums are known to converge absolutely near eps = 0.
    converges: bool = False
    #: Whether inverse binomial sums are wanted as log-sine integrals.
    log_sine: bool = False

    def nest(self, summand: Value, ranges: tuple[Range, ...], domain: Domain) -> Solved:
        """The sum over the ranges, outermost first, inside those of the domain."""
        if summand == 0 or not ranges:
            summand = spelt_out(summand, domain.ranges)
            return opened(summand, domain, self.order) if domain.ranges else Solved(summand)
        over = ranges[0]
        if not isinstance(count := subtract(over.high, over.low), int):
            return self._long(summand, ranges, domain)
        if count > MOST_TERMS:
            raise LimitError(
                f"a sum is too long to add up: the limit is {MOST_TERMS:,} terms", "Use a symbol as bound."
            )
        return self._terms(summand, ranges, domain, (add(over.low, k) for k in range(count + 1)))

    def _terms(self, summand: Value, ranges: tuple[Range, ...], domain: Domain, places: Iterable[Value]) -> Solved:
        over, found = ranges[0], []
        for place in places:
            current().pulse("adding up a sum")
            inner = tuple(each.substituted({over.variable: place}) for each in ranges[1:])
            found.append(self.nest(_term_at(summand, over, place, inner), inner, domain))
        return combined(found)

    def _long(self, summand: Value, ranges: tuple[Range, ...], domain: Domain) -> Solved:
        """A sum with a bound that is infinite or a symbol. It may terminate, or need continuing in eps."""
        over, found = ranges[0], []
        parts = _by_last_term(spelt_out(summand, (*domain.ranges, *ranges)), over, domain)
        endless = parts.pop(INF, 0)
        for last, part in parts.items():
            found.append(self.nest(part, (over._replace(high=last), *ranges[1:]), domain))
            found.append(Solved(0, frozenset(() if over.high is INF else (subtract(over.high, last),))))
        if self.order is not None and len(ranges) == 1 and over.high is INF:
            tame, boundary = tamed(endless, over, domain)
            if boundary != 0:
                found.append(self._terms(boundary, ranges, domain, [over.low]))
                endless = tame
        return combined([*found, self._symbolic(endless if found else summand, ranges, domain)])

    def _symbolic(self, summand: Value, ranges: tuple[Range, ...], domain: Domain) -> Solved:
        over = ranges[0]
        within = domain.inside(over)
        inner = self.nest(summand, ranges[1:], within)
        needs = {*inner.needs, *requirements(inner.value, over, within)}
        value = in_lowest_terms(inner.value, over)
        if value != inner.value:
            needs |= requirements(value, over, within)
        below, above = _margins(needs, over)
        core = Range(over.name, add(over.low, below), subtract(over.high, above))
        places = [add(over.low, k) for k in range(below)] + [subtract(over.high, k) for k in range(above)]
        ends = self._terms(summand, ranges, domain, places)
        outer = {substitute(need, {over.variable: core.low if slope(need, over.name) > 0 else core.high})
                 if over.name in symbols(need) else need for need in needs}  # fmt: skip
        if over.high is not INF:
            outer.add(add(subtract(core.high, core.low), 1))
        central: Value = 0
        if over.high is INF:
            central, value = central_part(
                value, core, Ways(self.continued, self.log_sine, _power_series, self._vanishes)
            )
        return combined([ends, self._regular(value, core, within), Solved(central, frozenset(outer))])

    def _regular(self, summand: Value, over: Range, domain: Domain) -> Solved:
        """One sum whose summand has only Z-sums and Gamma functions, and is regular in the whole range."""
        if (q := fineness(summand, over)) > 1:
            current().note(f"sum over {over.name}: refined with the roots of unity of order {q}")
            summand = refined(summand, over, q)
            over = Range(over.name, multiply(q, over.low), multiply(q, over.high))
        if over.high is not INF:
            return FiniteSum(over, domain).of(summand)
        limit = Limit(Range(_BOUND, 0, INF), self.continued, self._vanishes)
        partial = FiniteSum(over._replace(high=symbol(_BOUND)), domain, limit.size).of(summand)
        return Solved(limit.of(partial.value), partial.needs)

    def _vanishes(self, value: Value) -> bool:
        parts = [value] if self.order is None else expand(value, self.order).coefficients
        return all(vanishes(canonical(part)) for part in parts)


def _power_series(summand: Value, over: Range) -> Value:
    return Summation().nest(summand, (over,), Domain(frozenset())).value


def _term_at(summand: Value, over: Range, place: Value, inner: tuple[Range, ...]) -> Value:
    if any(isinstance(count := subtract(each.high, each.low), int) and count < 0 for each in inner):
        return 0
    try:
        return without_poles(substitute(summand, {over.variable: place}))
    except RewriteError as error:
        if "division by zero" not in error.message:
            raise
        raise DivergenceError(
            f"the sum diverges: its term at {over.name} = {show(place, WIDEST)} is infinite"
        ) from None


def _by_last_term(summand: Value, over: Range, domain: Domain) -> dict[Value, Value]:
    """The parts of a summand by the last index at which they do not vanish, for 0^i or for 1/Gamma."""

    def last(call: Term, exponent: Value) -> Value | None:
        if call == (BASE, 0):
            return _only_zero(exponent, over)
        if call[0].function is not GAMMA or not isinstance(exponent, int) or exponent > 0:
            return None
        parts = domain.inside(over).parts(call[1])
        if parts is None or parts.rest != 0 or parts.fraction != 0 or (rate := slope(parts.form, over.name)) >= 0:
            return None
        rest = substitute(add(call[1], -1), {over.variable: 0})
        if over.high is not INF and not isinstance(rest, int):
            return None
        return -ceiling(fmpq(rest) / rate) if isinstance(rest, int) else rest if rate == -1 else None

    found: dict[Value, Value] = {}
    for taken, cofactor in grouped(summand, lambda call, own: last(call, own) is not None).items():
        end = min((end for pair in taken if (end := last(*pair)) is not None), default=INF)
        found[end] = add(found.get(end, 0), multiply(make(cofactor), single(assemble(taken))))
    return found


def _only_zero(exponent: Value, over: Range) -> int | None:
    """The k of an exponent i - k or (i - k)^2."""
    step = subtract(substitute(exponent, {over.variable: add(over.variable, 1)}), exponent)
    for form in (exponent, divide(add(step, -1), 2)):
        if isinstance(k := subtract(over.variable, form), int) and exponent in (form, power(form, 2)):
            return k
    return None


def _margins(needs: Iterable[Value], over: Range) -> tuple[int, int]:
    """How many terms must be split off at the lower and at the upper end."""
    margins = {True: 0, False: 0}
    for need in needs:
        if not (rate := slope(need, over.name)):
            continue
        if rate < 0 and over.high is INF:
            raise UnsolvableError(
                f"the sum cannot be solved: its inner part is known only for {show(need, WIDEST)} >= 0"
            )
        if isinstance(end := substitute(need, {over.variable: over.low if rate > 0 else over.high}), int):
            margins[rate > 0] = max(margins[rate > 0], ceiling(fmpq(-end) / abs(fmpq(rate))))
    if max(margins.values()) > MOST_SPLIT_OFF:
        raise LimitError(f"the shifts of the index {over.name} are too large: the limit is {MOST_SPLIT_OFF}")
    return margins[True], margins[False]
