"""Tells a run of rules that works towards an end from one that only grows, by a few looks at its terms.

The *depth* of a run is the length of the chain of steps that has led to the terms in hand. Rules that end mostly count
something down, or up to a number that they, their input or a steady argument name. So a run is taken for a
runaway if it is far deeper than any such number, and nothing in its terms has shrunk for many steps.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from rewrite.engine.evaluation import Evaluation
from rewrite.engine.forms import Add, Const, Form, Mul, Pow, Rule, descendants, parts_of
from rewrite.errors import RewriteError
from rewrite.terms.coefficients import RationalFunction, constant_term
from rewrite.terms.values import SEP, Term, Value, factors, terms_of
from rewrite.terms.walk import children

#: So many steps in which nothing shrinks make a runaway.
GROWING_STEPS = 200_000
FIRST_LOOK = 4
_SAMPLE = 200


class Growth:
    """What the looks at one run have shown."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules = rules
        #: The least and the greatest size at each place in a call, when it was last seen.
        self._sizes: dict[object, tuple[int, int]] = {}
        self._deepest_explained = 0
        self._last_shrunk = 0
        #: Whether the run was shrinking at the last look, and no deeper than its numbers explain.
        self.is_ending = True

    def is_runaway(self, terms: Iterable[Term], depth: int, steps: int) -> bool:
        """Take a look at the terms in hand."""
        found: dict[object, list[int]] = {}
        for term in islice(terms, _SAMPLE):
            for place, size in _sizes(term):
                found.setdefault(place, []).append(size)
        sizes = {place: (min(each), max(each)) for place, each in found.items()}
        pairs = [(self._sizes[place], sizes[place]) for place in sizes.keys() & self._sizes.keys()]
        if self._sizes:
            bounds = [new[1] for old, new in pairs if new[1] <= old[1]]
        else:
            bounds = [*(most for _, most in sizes.values()), *map(_largest_number, self._rules)]
        self._deepest_explained = max(self._deepest_explained, 16 + 4 * max(bounds, default=0))
        has_shrunk = not self._sizes or any(new[0] < old[0] or new[1] < old[1] for old, new in pairs)
        self._sizes |= sizes
        self._last_shrunk = steps if has_shrunk else self._last_shrunk
        self.is_ending = has_shrunk and depth <= self._deepest_explained
        return depth > self._deepest_explained and steps - self._last_shrunk > GROWING_STEPS


def _sizes(term: Term) -> Iterator[tuple[object, int]]:
    """The sizes of each factor's exponent, of its number of arguments, and of each of them."""
    for call, exponent in factors(term):
        yield (call[0], "power"), _size(exponent)
        yield (call[0], "length"), len(call)
        yield from (((call[0], k), _size(item)) for k, item in enumerate(call[1:_SAMPLE]) if item is not SEP)


def _size(value: Value) -> int:
    """The sum of the numbers, the degrees and the lengths in a value, at any depth."""
    if isinstance(value, int):
        return abs(value)
    size, waiting, seen = 0, [value], {value}
    while waiting:
        inner = waiting.pop()
        for term, coefficient in terms_of(inner).items():
            size += abs(int(constant_term(coefficient).numerator)) + len(term)
            size += sum(abs(item) for call, own in factors(term) for item in (*call, own) if isinstance(item, int))
            if isinstance(coefficient, RationalFunction):
                size += sum(len(p) + int(p.total_degree()) for p in (coefficient.numerator, coefficient.denominator))
        waiting += (fresh := set(children(inner)) - seen)
        seen |= fresh
    return size


def _largest_number(rule: Rule) -> int:
    """The largest of the values that a left side and its guard ask for, such as `10^6`."""
    largest = 0
    for form in (form for side in (rule.left, rule.guard) if side for form in descendants(side)):
        if _is_fixed(form):
            with suppress(RewriteError):
                largest = max(largest, _size(Evaluation().value(form)))
    return largest


def _is_fixed(form: Form) -> bool:
    return isinstance(form, Const | Add | Mul | Pow) and all(map(_is_fixed, parts_of(form)))
