"""`Tadpole`, `Bubble`, `Triangle` and `Box` as polygons, and as integrals of families for the other methods."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations_with_replacement, permutations

from rewrite.calculus.derivatives import diff
from rewrite.calculus.expansion import expand
from rewrite.calculus.hooks import Options
from rewrite.errors import RewriteError
from rewrite.functions.oneloop import LOOPTOOLS, POLYGONS
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.oneloop.families import as_family
from rewrite.integrals.oneloop.landau import check_regular
from rewrite.integrals.oneloop.method import Summand, check_numbers, polygon_series
from rewrite.integrals.oneloop.polygon import Lines, Polygon
from rewrite.integrals.oneloop.recurrence import Recurrence, State
from rewrite.integrals.preparation import combination_of
from rewrite.language.library import apply_rules
from rewrite.terms.arithmetic import multiply, negative, product, total
from rewrite.terms.calls import call
from rewrite.terms.constants import I0
from rewrite.terms.context import current
from rewrite.terms.functions import Function
from rewrite.terms.series import Laurent
from rewrite.terms.signs import is_positive
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import Term, Value, as_call, as_rational, groups
from rewrite.terms.walk import by_symbol, calls_in, map_calls, symbols

#: The two lines that each invariant lies between, in LoopTools' order.
PAIRS = {1: [], 2: [(0, 1)], 3: [(0, 1), (1, 2), (0, 2)], 4: [(0, 1), (1, 2), (2, 3), (0, 3), (0, 2), (1, 3)]}


def polygon_of(shorthand: Term) -> Polygon:
    """The polygon of a call. Any `i0` gives way to Feynman's."""
    *others, given = groups(shorthand)
    masses = [_without_i0(mass, 1) for mass in given]
    squares = dict(zip(PAIRS[len(masses)], (_without_i0(x, -1) for group in others for x in group), strict=True))
    return Polygon(masses, lambda i, j: squares[i, j])


def _without_i0(value: Value, wrong_side: int) -> Value:
    if as_rational(value) is not None or "i0" not in symbols(value):
        return value
    if is_positive(multiply(wrong_side, (by_symbol(value, "i0") or {}).get(1, 0))):
        current().warn(f"the i0 in {show(value, 60)} is not Feynman's, which a loop integral keeps")
    return substitute(value, {I0: 0})


def shorthand_of(polygon: Polygon, lines: Lines, kinds: Sequence[Function] = POLYGONS) -> Value:
    """The scalar integral of these lines: of all their orders, the call whose arguments come first."""
    squares, masses = min(
        ([polygon.invariant(order[i], order[j]) for i, j in PAIRS[len(lines)]], [polygon.masses[n] for n in order])
        for order in permutations(lines)
    )
    return call(kinds[len(lines) - 1], *([squares] if squares else []), masses)


def reduce_shorthands(value: Value) -> Value:
    """The value with each shorthand in masters of its own kind. A Gram or Cayley determinant of 0 removes a line."""
    return map_calls(value, _in_masters)


def _in_masters(factor: Term) -> Value | None:
    if factor[0].function not in (*POLYGONS, *LOOPTOOLS):
        return None
    kinds, sign = (POLYGONS, 1) if factor[0].function in POLYGONS else (LOOPTOOLS, -1)
    polygon = polygon_of(factor)
    state = State((1,) * len(polygon.masses))
    check_regular(polygon, state, state.lines)
    masters = Recurrence(polygon, scalars=True, irreducible=True).masters(state)
    return total(
        product((sign ** (len(state.lines) - len(master.lines)), weight, shorthand_of(polygon, master.lines, kinds)))
        for master, weight in masters.items()
    )


def derivative(shorthand: Value, name: str) -> Value:
    """The derivative in shorthands. Each term xi*xj of F raises two powers, and the dimension by 2."""
    if (converted := _in_our_measure(shorthand)) != shorthand:
        return diff(converted, name)
    if name == "eps":
        raise RewriteError(f"the derivative of {show(shorthand, 60)} by eps is not known", "Take its series first.")
    polygon = polygon_of(as_call(shorthand) or ())
    recurrence, size = Recurrence(polygon, scalars=True), len(polygon.masses)
    parts = []
    for i, j in combinations_with_replacement(range(size), 2):
        if (slope := negative(diff(polygon.matrix[i][j], name))) != 0:
            for master, weight in recurrence.masters(State((1,) * size, 1).moved(i, 1).moved(j, 1)).items():
                parts.append(product((slope, weight, shorthand_of(polygon, master.lines))))
    return total(parts)


def expand_shorthands(value: Value, order: int, options: Options) -> Laurent:
    """The series below `order` of terms that are each linear in one shorthand."""
    combination, others = combination_of(_in_our_measure(value), lambda inner: inner[0].function in POLYGONS)
    request = options.get("request")
    summands = []
    for target, coefficient in combination.items():
        polygon = polygon_of(as_call(target) or ())
        if request:
            check_numbers(polygon)
        size = len(polygon.masses)
        summands.append(Summand(coefficient, polygon, State((1,) * size), tuple(range(size))))
    if options.get("method", "auto") in ("auto", "one_loop"):
        try:
            found = polygon_series(summands, order - 1, request)
        except NotApplicableError as error:
            current().note(f"not by one_loop: {error.message}")
        else:
            return found if others == 0 else found + expand(others, order, options)
    return expand(in_families(value), order, options)


def _in_our_measure(value: Value) -> Value:
    if any(inner[0].function in LOOPTOOLS for inner in calls_in(value)):
        return apply_rules("_looptools", value)
    return value


def in_families(value: Value) -> Value:
    """The value with each shorthand as an integral of a family of its own."""
    return map_calls(_in_our_measure(value), lambda inner: _integral(inner) if inner[0].function in POLYGONS else None)


@lru_cache(maxsize=256)
def _integral(shorthand: Term) -> Value:
    polygon = polygon_of(shorthand)
    return as_family(shorthand[0].function.name.lower(), polygon, tuple(range(len(polygon.masses))))
