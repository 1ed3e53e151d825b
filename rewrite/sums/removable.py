"""Values at points such as x = 1, where a solved sum is 0/0 or 0*log(0) although the sum itself is regular."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

from rewrite.calculus.expansion import expand
from rewrite.errors import DivergenceError, LimitError, RewriteError
from rewrite.polylogs.expansion import Expansion, expand_at_zero
from rewrite.polylogs.vanishing import vanishes
from rewrite.sums.bounds import with_positive_indices
from rewrite.sums.domain import linear
from rewrite.terms.arithmetic import add, negative, subtract
from rewrite.terms.coefficients import factorised
from rewrite.terms.constants import EPS
from rewrite.terms.containers import each_entry
from rewrite.terms.context import current
from rewrite.terms.digits import entries
from rewrite.terms.powers import divide
from rewrite.terms.series import each_coefficient
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_rational, as_symbol, scalar, symbol, terms_of
from rewrite.terms.walk import symbols

#: How far the other symbols move to show that their values are not what removes a pole. Bounds stay whole.
_AWAY = 7


def as_limit(value: Value, at: Mapping[Value, Value], failure: RewriteError) -> Value:
    """The value at a point where it failed, as a limit in one symbol, with a warning. With none, the failure stands."""
    is_singular = isinstance(failure, DivergenceError) or "division by zero" in failure.message
    factor = _vanishing_factor(value, at) if is_singular else 1
    for name in sorted(symbols(factor).difference(["eps"], *map(symbols, at.values()))):
        if (split := linear(factor, name)) is None or symbol(name) not in at:
            continue
        others = {old: new for old, new in at.items() if old != symbol(name)}
        moved = {old: add(new, _AWAY) if as_symbol(old) else new for old, new in others.items()}
        try:
            if moved:
                _limits(substitute(value, moved), name, substitute(negative(divide(split[1], split[0])), moved))
            found = _limits(substitute(value, others), name, at[symbol(name)])
        except LimitError:
            raise
        except RewriteError:
            continue
        current().warn(f"the formula has no value at {name} = {show(at[symbol(name)], 40)}, so its limit is taken")
        return found
    raise failure


def _vanishing_factor(value: Value, at: Mapping[Value, Value]) -> Value:
    """The factor of the coefficients that vanishes at the point, or 1. With two of them, the path may matter."""
    coefficients = {k for entry in entries(value) for k in terms_of(entry).values()}
    polynomials = {scalar(factor) for k in coefficients for factor, _ in factorised(k)[1]}
    found = [each for each in polynomials if substitute(each, at) == 0]
    return found[0] if len(found) == 1 else 1


def _limits(value: Value, name: str, point: Value) -> Value:
    return each_entry(partial(each_coefficient, partial(_limit, name=name, point=point)), value)


def _limit(value: Value, name: str, point: Value) -> Value:
    """The limit, which is from above at 0 and else from the side of 0."""
    step = add if (as_rational(point) or 0) <= 0 else subtract
    near: Expansion | None = None
    if symbols(value) <= {name} and not symbols(point):
        with suppress(RewriteError):
            near = expand_at_zero(substitute(value, {symbol(name): step(point, symbol(name))}), name, 0)
    if near is None:
        if "eps" in symbols(value) | symbols(point):
            raise RewriteError("a limit needs a value without eps")
        near = _as_series(substitute(value, {symbol(name): step(point, EPS)}))
    if not all(vanishes(part) for key, part in near.items() if key != (0, 0)):
        raise DivergenceError("the limit diverges")
    return near.get((0, 0), 0)


def _as_series(value: Value) -> Expansion:
    """The expansion by `series`, which knows other symbols and functions than polylogarithms, but no log(eps)."""
    series = expand(value, 1)
    return {(k, 0): with_positive_indices(series[k]) for k in range(series.start, 1)}
