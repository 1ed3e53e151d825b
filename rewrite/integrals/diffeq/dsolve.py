"""Solutions of df/dx = A f + source, order by order in eps, from their values at x = 0."""

from __future__ import annotations

from collections.abc import Sequence

from rewrite.calculus.constants import reduced
from rewrite.calculus.expansion import expand
from rewrite.calculus.simplification import simplify
from rewrite.errors import LimitError, RewriteError
from rewrite.integrals.diffeq import linear, words
from rewrite.integrals.diffeq.epsform import is_eps_form
from rewrite.integrals.diffeq.linear import Matrix
from rewrite.integrals.diffeq.primitives import Primitives
from rewrite.polylogs.roots import NonlinearError
from rewrite.polylogs.words import g_value
from rewrite.terms.arithmetic import add, multiply, negative, scaled, subtract, total
from rewrite.terms.coefficients import Coefficient
from rewrite.terms.context import current
from rewrite.terms.powers import divide, power
from rewrite.terms.series import Laurent
from rewrite.terms.signs import is_positive
from rewrite.terms.text import show
from rewrite.terms.univariate import expansion, monomial, valuation
from rewrite.terms.values import Value, symbol

MOST_ORDERS = 100
_FIX = "Solve the system B of eps_form(A, x) instead, and multiply the solution by T."


def solve(matrix: Matrix, name: str, start: Sequence[Value], source: Sequence[Value], order: int) -> list[Laurent]:
    """The solution below `order`, or as far as series among the given values allow."""
    shifts = _shifts(matrix)
    matrix = [
        [entry * monomial("eps", theirs - own) for entry, theirs in zip(row, shifts, strict=True)]
        for row, own in zip(matrix, shifts, strict=True)
    ]
    depth = order - min(shifts)
    values, sources = (
        [expand(entry, depth + shift).shifted(-shift) for entry, shift in zip(given, shifts, strict=True)]
        for given in (start, source)
    )
    if depth - min(series.start for series in (*values, *sources)) > MOST_ORDERS:
        raise LimitError(f"the order of the solution is too large: the limit is {MOST_ORDERS} orders of eps")
    if all(entry == 0 for entry in source) and is_eps_form(matrix, name):
        found = words.transported(words.residues(matrix, name), values, lambda word: g_value(word, symbol(name)))
    else:
        try:
            found = _triangular(matrix, name, values, sources)
        except NonlinearError as error:
            raise words.unsolved(error) from None
    found = [series.shifted(shift).cut(order).map(reduced) for series, shift in zip(found, shifts, strict=True)]
    if (known := min(series.order for series in found)) < order:
        current().warn(f"the result ends in O(eps^{known}), since a series in the input goes no further")
    return found


def _shifts(matrix: Matrix) -> list[int]:
    """The power of eps to take out of each unknown, so that no entry has a pole (Bellman and Ford)."""
    edges = [(i, j, valuation(entry, "eps")) for i, row in enumerate(matrix) for j, entry in linear.sparse(row).items()]
    shifts = [0] * len(matrix)
    for _ in matrix:
        for i, j, order in edges:
            shifts[i] = min(shifts[i], shifts[j] + order)
    if any(shifts[j] + order < shifts[i] for i, j, order in edges):
        raise RewriteError("the system has a pole at eps = 0 that no rescaling of the unknowns removes", _FIX)
    return shifts


def _triangular(matrix: Matrix, name: str, values: Sequence[Laurent], sources: Sequence[Laurent]) -> list[Laurent]:
    given = [*values, *sources]
    stop = min(series.order for series in given)
    first = min(series.start for series in given)
    parts = [[expansion(entry, "eps", 0, max(1, stop - first)) for entry in row] for row in matrix]
    blocks = linear.blocks([[entry[0] for entry in row] for row in parts])
    if coupled := next((block for block in blocks if block[1:]), None):
        rows = ", ".join(str(place + 1) for place in coupled)
        raise RewriteError(f"the system is not triangular at eps = 0: rows {rows} are coupled", _FIX)
    primitives = Primitives(name)
    steps = {i: _Row(primitives, parts[i][i][0], i + 1) for [i] in blocks}
    found: list[list[Value]] = [[] for _ in matrix]
    for k, degree in enumerate(range(first, stop)):
        for i, step in steps.items():
            known = (scaled(f, parts[i][j][k - m]) for j, orders in enumerate(found) for m, f in enumerate(orders))
            found[i].append(step.solve(total([sources[i][degree], *known]), values[i][degree], degree))
    return [Laurent.of(first, orders) for orders in found]


class _Row:
    """One equation df/dx = rate*f + right, solved with its integrating factor."""

    def __init__(self, primitives: Primitives, rate: Coefficient, number: int) -> None:
        self.primitives, self.number = primitives, number
        self.homogeneous, self.exponent = primitives.homogeneous(rate)
        if self.exponent != 0 and not is_positive(negative(self.exponent)):
            free = show(power(symbol(primitives.name), self.exponent))
            raise RewriteError(
                f"a value at {primitives.name} = 0 does not fix unknown {number}: a multiple of {free} can be added",
                f"Take {free} out of that unknown, and give the value of what is left.",
            )

    def solve(self, right: Value, value: Value, degree: int) -> Value:
        """The solution with this value at 0. If the homogeneous one is infinite there, none of it is taken."""
        constant = self.primitives.constant
        primitive = self.primitives.of(divide(right, self.homogeneous))
        if self.exponent == 0:
            missing = subtract(value, constant(multiply(self.homogeneous, primitive)))
            return multiply(self.homogeneous, add(primitive, missing))
        found = multiply(self.homogeneous, subtract(primitive, constant(primitive)))
        if simplify(subtract(forced := constant(found), value)) != 0:
            raise RewriteError(
                f"no solution has the given value at {self.primitives.name} = 0: if unknown {self.number} is finite "
                f"there, its coefficient of eps^{degree} is {show(forced, 80)}",
                "Give that value, or take the pole out of the unknown.",
            )
        return found
