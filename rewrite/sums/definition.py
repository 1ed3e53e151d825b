"""A sum that is a Z-sum as it stands, although its indices are not whole numbers."""

from __future__ import annotations

from itertools import accumulate

from rewrite.functions.nested import Z
from rewrite.language.asking import ask
from rewrite.sums.domain import Range
from rewrite.sums.limits import size
from rewrite.sums.summand import geometric
from rewrite.terms.arithmetic import add, multiply, product, subtract
from rewrite.terms.calls import call as make_call
from rewrite.terms.infinity import INF
from rewrite.terms.powers import divide, power
from rewrite.terms.signs import is_less
from rewrite.terms.univariate import degree
from rewrite.terms.values import BASE, Value, factors, groups, terms_of
from rewrite.terms.walk import symbols


def by_definition(summand: Value, over: Range) -> Value | None:
    """The sum of c*x^i/i^m*Z(i - 1; ...) where some index is no integer; None for any other, or if it may diverge."""
    if len(terms_of(summand)) != 1 or not isinstance(over.low, int) or over.low < 1:
        return None
    [(term, coefficient)] = terms_of(summand).items()
    i, bound = over.variable, add(over.variable, -1)
    pairs = [pair for pair in factors(term) if over.holds(*pair)]
    m = subtract(-degree(coefficient, over.name), dict(pairs).get((BASE, i), 0))
    x = product(found[0] for pair in pairs if (found := geometric(*pair, over.name)))
    _, inner, arguments = next((groups(call) for call, _ in pairs if call[0].function is Z), ((), (), ()))
    indices, arguments = (m, *inner), (x, *arguments)
    if all(isinstance(each, int) for each in indices) or (over.high is INF and not _converges(indices, arguments)):
        return None
    constant = divide(
        summand, product([power(x, i), power(i, multiply(-1, m)), make_call(Z, [bound], inner, arguments[1:])])
    )
    if any(over.name in symbols(each) for each in (constant, *indices, *arguments)):
        return None
    return multiply(constant, ask("_sum_terms", "sum_between", [over.low, over.high, 0], indices, arguments))


def _converges(indices: tuple[Value, ...], arguments: tuple[Value, ...]) -> bool:
    """An index with a symbol counts as large enough."""
    largest = max(map(size, accumulate(arguments, multiply)))
    enough = all(symbols(m) or is_less(1, m, or_equal=place > 0) for place, m in enumerate(indices))
    return largest < 0 or (largest == 0 and enough)
