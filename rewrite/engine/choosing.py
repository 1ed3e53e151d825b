"""The choices that a compiled pattern makes: among the factors of a term, and the arguments of a symmetric call."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations, product
from typing import TypeAlias

from rewrite.errors import LimitError
from rewrite.terms.arithmetic import subtract
from rewrite.terms.calls import is_odd
from rewrite.terms.coefficients import constant_term
from rewrite.terms.context import current
from rewrite.terms.values import ONE, Term, Value, groups, raw_call, terms_of

Factors: TypeAlias = "dict[Term, Value]"

MOST_CHOICES = 1_000_000


def count_choice(count: int) -> None:
    """Call this for each choice that a search tries. It refuses a search that is too large."""
    current().pulse("matching a pattern")
    if count > MOST_CHOICES:
        raise LimitError(f"the search for a match is too large: a value has over {MOST_CHOICES:,} arrangements")


def take(available: Factors, call: Term, wanted: Value | None) -> Factors | None:
    """The factors less `call^wanted`, if they hold that much of it. None for `wanted` takes all of it."""
    have = available[call]
    left = 0 if wanted is None else subtract(have, wanted)
    if left != 0 and wanted is not None:
        spare = left if isinstance(left, int) else constant_term(left.terms.get(ONE, 0))
        lead = constant_term(terms_of(wanted).get(ONE, 0))
        if (spare > 0 if lead < 0 else spare < 0) or not (isinstance(left, int) or isinstance(wanted, int)):
            return None
    rest = available.copy()
    if left == 0:
        del rest[call]
    else:
        rest[call] = left
    return rest


def arrangements(call: Term, layout: Sequence[str], symmetry: int) -> Iterator[tuple[Term, int]]:
    """The orders of a symmetric call's arguments that a pattern can tell apart, each with its sign.

    For each group, `layout` has an `x` for each single argument and a `*` for each run whose share matters. Inside
    a run the order is left as it is. An empty layout asks for every order.
    """
    written = groups(call)
    tried = set()
    for count, orders in enumerate(_each_order(written, layout)):
        count_choice(count)
        arranged = raw_call(
            call[0].function, *([g[k] for k in order] for g, order in zip(written, orders, strict=True))
        )
        if arranged not in tried:
            tried.add(arranged)
            yield arranged, -1 if symmetry < 0 and sum(map(is_odd, orders)) % 2 else 1


def _each_order(written: Sequence[Sequence[Value]], layout: Sequence[str]) -> Iterator[list[list[int]]]:
    if not written:
        yield []
        return
    for order in _orders(len(written[0]), layout[0]):
        for others in _each_order(written[1:], layout[1:]):
            yield [order, *others]


def _orders(size: int, layout: str) -> Iterator[list[int]]:
    is_run = [mark == "*" for mark in layout]
    runs = sum(is_run)
    if not is_run:
        yield from map(list, permutations(range(size)))
    elif runs or size == len(is_run):
        for chosen in permutations(range(size), len(is_run) - runs):
            others = [k for k in range(size) if k not in chosen]
            for homes in product(range(runs), repeat=len(others)):
                fixed = iter(chosen)
                filled = iter([[k for k, home in zip(others, homes, strict=True) if home == r] for r in range(runs)])
                yield [k for run in is_run for k in (next(filled) if run else [next(fixed)])]


def signed_call(value: Value) -> tuple[Term, int] | None:
    """The call and the sign, if the value is plus or minus one term."""
    terms = terms_of(value)
    if len(terms) == 1:
        [(term, sign)] = terms.items()
        if isinstance(sign, int) and abs(sign) == 1:
            return term, sign
    return None
