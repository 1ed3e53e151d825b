"""A solved sum at the first values of a symbolic bound, where its formula may fail."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from rewrite.calculus.expansion import expand
from rewrite.calculus.simplification import simplify
from rewrite.errors import RewriteError
from rewrite.language.provisos import assume
from rewrite.sums.domain import Range, Solved, ceiling, offset, slope, varying
from rewrite.sums.gammas import without_poles
from rewrite.sums.presentation import tidy
from rewrite.terms.arithmetic import add, multiply, subtract
from rewrite.terms.context import current
from rewrite.terms.powers import power
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_rational, symbol
from rewrite.terms.walk import symbols

_MOST_FIRST_VALUES = 30

#: The sum at numbers for its bounds, added up term by term.
Direct = Callable[[dict[Value, Value]], Value]


@dataclass(frozen=True)
class _NotNegative:
    """The proviso that a linear form in the bounds is at least 0. `condition` says so in a message."""

    form: Value
    condition: str

    def at(self, values: Mapping[Value, Value]) -> _NotNegative | None:
        if (number := as_rational(form := substitute(self.form, values))) is None:
            return replace(self, form=form)
        if number < 0:
            raise RewriteError(
                f"the solved sum holds for {self.condition}, and is used outside that range",
                "Put these values into the sum before it is solved.",
            )
        return None


def _restrict(form: Value, condition: str, is_told: bool) -> None:
    assume(_NotNegative(form, condition))
    if is_told:
        current().warn(f"the solved sum holds for {condition}")


def with_first_values(solved: Solved, ranges: Sequence[Range], direct: Direct, order: int | None) -> Value:
    """A solved sum, made right where its needs fail. Where that cannot be done, its range becomes a proviso.

    A difference from the direct sum enters times a power of 0 that is 1 there alone.
    """
    value, needs = tidy(solved)
    for name, start in _starts(needs).items():
        n, first = symbol(name), int("natural" in current().kinds.get(name, ()))
        for k in reversed(range(first, start)):
            gap = _gap(value, {n: k}, direct, order) if start <= _MOST_FIRST_VALUES else None
            if gap is None or (gap != 0 and _is_reversed(ranges[0].substituted({n: k}))):
                _restrict(add(n, -k - 1), f"{name} >= {k + 1}", is_told=k > 0 or gap is not None)
                break
            value = add(value, multiply(gap, power(0, power(add(n, -k), 1 if k == first else 2))))
    return value


def _starts(needs: frozenset[Value]) -> dict[str, int]:
    """The least value of each bound that meets the needs in it alone. The other needs become provisos."""
    starts: dict[str, int] = {}
    strictest = {varying(need): need for need in sorted(needs, key=offset, reverse=True)}
    for need in sorted(strictest.values()):
        rates = {name: slope(need, name) for name in symbols(need)}
        if len(rates) == 1 and min(rates.values()) > 0:
            [(name, rate)] = rates.items()
            starts[name] = max(starts.get(name, 0), ceiling(fmpq(-offset(need)) / rate))
        elif (falls := any(rate < 0 for rate in rates.values())) or offset(need) < 0:
            _restrict(need, f"{show(need)} >= 0", is_told=falls or sum(rates.values()) + offset(need) < 0)
    return starts


def _is_reversed(over: Range) -> bool:
    return isinstance(count := subtract(over.high, over.low), int) and count < -1


def _gap(value: Value, at: dict[Value, Value], direct: Direct, order: int | None) -> Value | None:
    """What a formula lacks at one point; None if it has no value there."""
    try:
        gap = subtract(direct(at), without_poles(substitute(value, at)))
    except RewriteError:
        return None
    if order is not None:
        gap = expand(gap, order).polynomial()
    return 0 if gap == 0 or simplify(gap) == 0 else gap
