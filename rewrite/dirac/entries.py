"""Looking at the factors of a value, and multiplying out the entries of strings."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import prod

from rewrite.errors import LimitError
from rewrite.functions.dirac import GAMMA5, SPINOR_PRODUCTS, Spinor
from rewrite.functions.lorentz import by_letter
from rewrite.terms.arithmetic import multiply, product, total
from rewrite.terms.calls import call
from rewrite.terms.context import current
from rewrite.terms.functions import Function
from rewrite.terms.indices import value_indices
from rewrite.terms.powers import power
from rewrite.terms.values import MUL, Term, Value, terms_of
from rewrite.terms.walk import map_factors

MOST_STRINGS = 1_000_000


def own_calls(value: Value) -> set[Term]:
    """The distinct factors of a value's terms, without their exponents."""
    terms = terms_of(value)
    found = {term for term in terms if term[0] is not MUL}
    found.update(itertools.chain.from_iterable(term[1::2] for term in terms if term[0] is MUL))
    return found


def replaced(value: Value, action: Callable[[Term], Value | None]) -> Value:
    """The value with its own factors replaced. `action` sees each once, and keeps it by giving None."""
    images = {factor: image for factor in sorted(own_calls(value)) if (image := action(factor)) is not None}
    if not images:
        return value
    return map_factors(value, lambda factor, exponent: power(images[factor], exponent) if factor in images else None)


def string(function: Function, entries: Sequence[Value], *line: Sequence[Value]) -> Value:
    """A string or a trace, with those entries that are scalars in front of it."""
    scalars = [entry for entry in entries if not set(by_letter(entry)) - {1}]
    return multiply(product(scalars), call(function, [entry for entry in entries if entry not in scalars], *line))


def choices(entries: Sequence[Mapping[Value, Value]]) -> Iterator[tuple[Value, list[Value]]]:
    """Each way to take one part of every entry: the product of their factors, and the parts other than 1."""
    if (size := prod(map(len, entries))) > MOST_STRINGS:
        raise LimitError(f"a string of Dirac matrices is too large: multiplied out, it has {size:,} terms")
    for chosen in itertools.product(*(entry.items() for entry in entries)):
        current().pulse("multiplying out a string of Dirac matrices")
        yield product(factor for _, factor in chosen), [part for part, _ in chosen if part != 1]


def with_lone_indices(function: Function, entries: Sequence[Value], *line: Sequence[Value]) -> Value | None:
    """A string as a sum of strings in which each index and each gamma5 is an entry of its own; None if it is one."""
    parts = [by_letter(entry) for entry in entries]
    parts = [
        letters if GAMMA5 in letters or value_indices(entry) else {entry: 1}
        for entry, letters in zip(entries, parts, strict=True)
    ]
    if all(letters == {entry: 1} for entry, letters in zip(entries, parts, strict=True)):
        return None
    return total(multiply(factor, call(function, chosen, *line)) for factor, chosen in choices(parts))


def spinor_momenta(factor: Term) -> tuple[Value, ...]:
    """The momenta of the spinors that a call is made of."""
    function = factor[0].function
    if function in SPINOR_PRODUCTS:
        return factor[1], factor[-1]
    return factor[1:2] if isinstance(function, Spinor) else ()
