"""Z-sums brought to one bound, and to positive indices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import starmap

from rewrite.errors import LimitError
from rewrite.functions.nested import Z
from rewrite.language.asking import apply_to_each
from rewrite.sums.cofactors import marker
from rewrite.terms.arithmetic import product, subtract
from rewrite.terms.infinity import INF
from rewrite.terms.powers import power
from rewrite.terms.values import Term, Value, factors, groups, single, terms_of
from rewrite.terms.walk import map_factors

LARGEST_SHIFT = 200


def checked_shift(shift: Value) -> int:
    """The distance between two bounds or poles."""
    assert isinstance(shift, int)
    if abs(shift) > LARGEST_SHIFT:
        raise LimitError(f"the shifts of an index are too far apart: the limit is {LARGEST_SHIFT}")
    return shift


def _moved(word: Term, bound: Value) -> Value:
    if word[1] == bound:
        return single(word)
    return single(marker("bound_plus", [bound, checked_shift(subtract(word[1], bound))], *groups(word)[1:]))


def at_bounds(words: Mapping[Term, Value]) -> dict[Term, Value]:
    """Each Z-sum through sums at its new bound, which differs by a whole number."""
    return dict(zip(words, apply_to_each("_move_bounds", starmap(_moved, words.items())), strict=True))


def at_bound(word: Term, bound: Value) -> Value:
    """The same for one Z-sum."""
    return at_bounds({word: bound})[word]


def products_at(bound: Value, products: Iterable[Sequence[Term]]) -> tuple[Value, ...]:
    """Each product of Z-sums as a sum of single words at the bound."""
    listed = list(products)
    moved = at_bounds({word: bound for words in listed for word in words})
    return apply_to_each("stuffle", (product(moved[word] for word in words) for words in listed))


def with_positive_indices(value: Value, chosen: Callable[[Term, Value], bool] = lambda *_: True) -> Value:
    """The value with each chosen finite Z-sum that has an index below 1 summed by parts."""
    calls = dict.fromkeys(call for term in terms_of(value) for call, _ in factors(term) if call[0].function is Z)
    words = [c for c in calls if c[1] is not INF and any(isinstance(m, int) and m < 1 for m in groups(c)[1])]
    if not (words := [word for word in words if chosen(word, 1)]):
        return value
    images = dict(zip(words, apply_to_each("_positive_indices", map(single, words)), strict=True))
    return map_factors(value, lambda call, exponent: power(images[call], exponent) if call in images else None)
