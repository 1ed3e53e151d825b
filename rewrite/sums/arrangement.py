"""Infinite multiple sums, reordered along the diagonals of the forms such as i + j and i - j in the summand."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations

from rewrite.errors import DivergenceError
from rewrite.functions.gamma import GAMMA, POLYGAMMA
from rewrite.functions.nested import Z
from rewrite.sums.domain import Range, linear
from rewrite.sums.growth import check_reordering, may_diverge_along
from rewrite.sums.spelling import spelt_out
from rewrite.terms.arithmetic import add, subtract
from rewrite.terms.coefficients import Rational, factorised, fraction
from rewrite.terms.constants import EPS
from rewrite.terms.infinity import INF
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Value, as_rational, factors, scalar, terms_of
from rewrite.terms.walk import symbols

Nest = tuple[Value, tuple[Range, ...]]

_MOST_CUTS = 6
#: The values of the other indices at which a doubtful row is summed.
_ROWS = (0, 3)


def _changed(nest: Nest, values: dict[Value, Value]) -> Nest:
    return substitute(nest[0], values), tuple(each.substituted(values) for each in nest[1])


def from_zero(nest: Nest) -> Nest:
    """The same sum with each infinite range starting at 0."""
    for place in range(len(nest[1])):
        if (over := nest[1][place]).high is INF and over.low != 0:
            summand, ranges = _changed(nest, {over.variable: add(over.variable, over.low)})
            nest = summand, (*ranges[:place], over._replace(low=0), *ranges[place + 1 :])
    return nest


def _directions(nest: Nest) -> list[dict[str, Rational]]:
    """The slopes of each form that holds only infinite indices."""
    summand, ranges = spelt_out(*nest), nest[1]
    forms = {each.high for each in ranges if each.high is not INF}
    for term, coefficient in terms_of(summand).items():
        for call, _ in factors(term):
            if call[0].function in (GAMMA, POLYGAMMA, Z):
                forms.add(call[1] if call[0].function is Z else call[-1])
        forms.update(scalar(factor) for factor, _ in factorised(fraction(coefficient)[1])[1])
    found = []
    for form in sorted(forms):
        inside = [each for each in ranges if each.name in symbols(form)]
        rates = [as_rational(substitute((linear(form, each.name) or (form, 0))[0], {EPS: 0})) for each in inside]
        if all(each.high is INF for each in inside) and all(rates):
            found.append({each.name: rate for each, rate in zip(inside, rates, strict=True) if rate})
    return found


def diagonal(nest: Nest, solve: Callable[[Nest], object] | None, cuts: int = _MOST_CUTS) -> Iterator[Nest]:
    """Sums that add up to the given one, whose infinite ranges start at 0. No form in them has two infinite indices.

    With `solve`, which does a sum, one is refused if the order of its terms may matter.
    """
    directions = _directions(nest)
    pairs = [
        (a, b)
        for a, b in combinations([each for each in nest[1] if each.high is INF], 2)
        if any(a.name in rates and b.name in rates for rates in directions)
    ]
    if not pairs:
        yield nest
        return
    if solve:
        _check_order(nest, pairs, solve)
    for a, b in pairs if cuts else ():
        if any(rates.get(a.name, 0) * rates.get(b.name, 0) < 0 for rates in directions):
            for values in (
                {a.variable: add(a.variable, b.variable)},
                {b.variable: add(add(a.variable, b.variable), 1)},
            ):
                yield from diagonal(_changed(nest, values), None, cuts - 1)
            return
    a, b = min(pairs, key=lambda pair: _conflicts(pair[0], pair[1], directions))
    summand, ranges = _changed(nest, {b.variable: subtract(b.variable, a.variable)})
    merged = {a.name: (b, Range(a.name, 0, b.variable)), b.name: ()}
    reordered = [new for each in ranges for new in merged.get(each.name, (each,))]
    yield from diagonal((summand, tuple(reordered)), None, cuts)


def _check_order(nest: Nest, pairs: list[tuple[Range, Range]], solve: Callable[[Nest], object]) -> None:
    """The terms must fall fast enough as two indices grow, and rows must converge: on a diagonal they might cancel."""
    summand, ranges = spelt_out(*nest), nest[1]
    for a, b in pairs:
        check_reordering(summand, ranges, [a.name, b.name])
    for name in sorted({each.name for pair in pairs for each in pair}):
        for place in _ROWS if may_diverge_along(summand, ranges, name) else ():
            row = (Range(r.name, place, place) if r.high is INF and r.name != name else r for r in ranges)
            try:
                solve((nest[0], tuple(row)))
            except DivergenceError:
                raise DivergenceError(
                    f"the sum diverges, or its value depends on the order of its terms, as {name} grows"
                ) from None


def _conflicts(a: Range, b: Range, directions: list[dict[str, Rational]]) -> int:
    """How many forms of several indices treat the two differently."""
    return sum(len(rates) > 1 and rates.get(a.name) != rates.get(b.name) for rates in directions)
