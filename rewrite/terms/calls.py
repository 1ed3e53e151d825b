"""Building calls: their shapes are checked, their properties applied, and their plain values worked out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import TypeVar

from rewrite.errors import RewriteError
from rewrite.terms.arithmetic import add_product, add_terms, negative
from rewrite.terms.functions import PLAIN, Function, Properties
from rewrite.terms.values import (
    BASE,
    ONE,
    SEP,
    Expr,
    Term,
    Terms,
    Value,
    as_rational,
    assemble,
    factors,
    groups,
    make,
    raw_call,
    single,
    terms_of,
)

Item = TypeVar("Item")


def call(function: Function, *arguments: Iterable[Value]) -> Value:
    """The value of `function` with these groups of arguments."""
    return build(raw_call(function, *arguments))


def build(raw: Term, properties: Properties | None = None) -> Value:
    """The value of a call as it was written. `properties` replace the function's own."""
    function = raw[0].function
    if function.shape:
        check_shape(function, [len(group) for group in groups(raw)])
    properties = properties or function.properties
    if properties == PLAIN:
        return _worked_out(raw)
    places = [place for place in (linear_place(raw, position) for position in properties.linear) if place]
    return _spread(raw, places, properties.symmetry)


def check_shape(function: Function, sizes: Sequence[int | None]) -> None:
    """Refuse groups of these sizes, if the function has no such form. None stands for an unknown size."""
    shape = function.shape
    if function.shorten and len(sizes) == len(shape) - 1:
        shape = shape[:-1]
    if shape and (
        len(sizes) != len(shape)
        or any(None not in pair and pair[0] != pair[1] for pair in zip(sizes, shape, strict=True))
    ):
        what = "groups" if len(sizes) != len(shape) else "arguments"
        raise RewriteError(f"{function.name} has the wrong number of {what}", usage(function))


def usage(function: Function) -> str:
    """The sentence that shows how a function is called."""
    return f"Write {function.help.splitlines()[0]}." if function.help else ""


def regrouped(function: Function, written: Sequence[Sequence[Item]]) -> Sequence[Sequence[Item]]:
    """The groups that are meant, where a call such as `Li(2, x)` or `sum(f, i, 1, n)` lacks its semicolon."""
    if len(written) != 1 or not written[0]:
        return written
    [items] = written
    if function.regroup == "first":
        return [items[:1], items[1:]] if len(items) > 1 else written
    if function.regroup == "last":
        return [items[:-1], items[-1:]]
    if function.regroup == "halves":
        return written if len(items) % 2 else [items[: len(items) // 2], items[len(items) // 2 :]]
    sizes = [size for size in function.shape if size is not None]
    if len(sizes) < len(function.shape) or sum(sizes) != len(items):
        return written
    return [items[start:stop] for start, stop in pairwise(accumulate(sizes, initial=0))]


def linear_place(raw: Term, position: int) -> int | None:
    """Where in the tuple a call has its argument of this number, counted from 1 across the groups."""
    places = range(1, len(raw)) if raw[0].groups == 1 else [k for k in range(1, len(raw)) if raw[k] is not SEP]
    return places[position - 1] if position <= len(places) else None


def split_constants(term: Term) -> tuple[Term, Term]:
    """A term's factors that count as numbers or symbols, such as `pi` and `sqrt(x)`, and its other factors."""
    if not any(_is_constant(*pair) for pair in factors(term)):
        return ONE, term
    return (
        assemble(pair for pair in factors(term) if _is_constant(*pair)),
        assemble(pair for pair in factors(term) if not _is_constant(*pair)),
    )


def _is_constant(factor: Term, exponent: Value) -> bool:
    if factor[0] is BASE:
        plain = as_rational(exponent) is not None or _is_number_or_symbol(exponent)
        return plain and _is_number_or_symbol(factor[1])
    return bool(factor[0].function.constant)


def _is_number_or_symbol(value: Value) -> bool:
    return all(_is_constant(*pair) for term in terms_of(value) for pair in factors(term))


def _spread(raw: Term, places: list[int], symmetry: int) -> Value:
    if not places:
        return _sorted(raw, symmetry) if symmetry else _worked_out(raw)
    place, argument = places[0], raw[places[0]]
    if isinstance(argument, Expr) and argument.call and not argument.call[0].function.constant:
        return _spread(raw, places[1:], symmetry)
    out: Terms = {}
    for term, coefficient in terms_of(argument).items():
        constants, inner = split_constants(term)
        part = (*raw[:place], single(inner), *raw[place + 1 :])
        if len(places) > 1 or symmetry or raw[0].function.normalise:
            add_terms(out, terms_of(_spread(part, places[1:], symmetry)), coefficient, constants)
        else:
            add_product(out, constants, part, coefficient)
    return make(out)


def _sorted(raw: Term, symmetry: int) -> Value:
    written = groups(raw)
    value = _worked_out(raw_call(raw[0].function, *map(sorted, written)))
    if symmetry > 0:
        return value
    if any(len(set(group)) < len(group) for group in written):
        return 0
    odd = sum(is_odd(sorted(range(len(group)), key=group.__getitem__)) for group in written) % 2
    return negative(value) if odd else value


def is_odd(permutation: Sequence[int]) -> bool:
    """Whether a permutation of 0, 1, ... is odd."""
    images, swaps = list(permutation), 0
    for start in range(len(images)):
        while (image := images[start]) != start:
            images[start], images[image] = images[image], image
            swaps += 1
    return swaps % 2 == 1


def _worked_out(raw: Term) -> Value:
    normalise = raw[0].function.normalise
    value: Value | None = normalise(raw) if normalise else None
    return single(raw) if value is None else value
