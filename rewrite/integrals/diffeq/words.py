"""The solution of a system in eps-form: each word of letters, times the product of their residues."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from rewrite.errors import LimitError, RewriteError
from rewrite.integrals.diffeq.linear import Matrix
from rewrite.integrals.work import spend
from rewrite.polylogs import field
from rewrite.polylogs.roots import NonlinearError, Solver
from rewrite.polylogs.words import Word
from rewrite.terms.arithmetic import multiply, total
from rewrite.terms.coefficients import variable
from rewrite.terms.context import current
from rewrite.terms.series import Laurent, inner_product
from rewrite.terms.text import show
from rewrite.terms.univariate import over
from rewrite.terms.values import Value, scalar

Rows: TypeAlias = "list[list[Value]]"
#: The matrix that multiplies eps/(x - letter), by letter.
Residues: TypeAlias = "Mapping[Value, Rows]"

MOST_WORDS = 200_000


def unsolved(error: NonlinearError) -> RewriteError:
    """The error for singular points that cannot be letters."""
    return RewriteError(
        f"the roots of {show(error.polynomial, 80)} are singular points, and cannot be written as letters",
        "Linear and quadratic factors are solved, and roots of unity. Try a change of variable.",
    )


def residues(matrix: Matrix, name: str) -> Residues:
    """The residues of a matrix in eps-form."""
    solver = Solver(name, lambda root: root)
    found: dict[Value, Rows] = {}
    for i, row in enumerate(matrix):
        for j, entry in enumerate(row):
            try:
                parts = solver.partial_fractions(scalar(over(entry, variable("eps")))) if entry else {}
            except NonlinearError as error:
                raise unsolved(error) from None
            for (letter, _), part in parts.items():
                found.setdefault(letter, [[0] * len(matrix) for _ in matrix])[i][j] = part
    return found


def applied(rows: Rows, vector: Sequence[Value]) -> list[Value]:
    """A matrix times a vector."""
    return [field.canonical(inner_product(row, vector)) for row in rows]


def transported(system: Residues, start: Sequence[Laurent], integral: Callable[[Word], Value]) -> list[Laurent]:
    """The solution with these regularised values at 0. `integral` gives the iterated integral of a word."""
    first, stop = min(series.start for series in start), min(series.order for series in start)
    level: dict[Word, list[Value]] = {}
    orders = []
    for degree in range(first, stop):
        if len(level) * len(system) > MOST_WORDS:
            raise LimitError(f"the solution is too large: the limit is {MOST_WORDS:,} words in one order of eps")
        longer = {(letter, *word): applied(system[letter], level[word]) for word in level for letter in system}
        level = {(): [series[degree] for series in start]} | longer
        level = {word: vector for word, vector in level.items() if any(entry != 0 for entry in vector)}
        current().pulse("summing iterated integrals")
        spend(1e-4 * len(longer) * len(start))
        values = {word: integral(word) if word else 1 for word in level}
        orders.append([total(multiply(level[word][i], values[word]) for word in level) for i in range(len(start))])
    return [Laurent.of(min(first, stop), (order[i] for order in orders)) for i in range(len(start))]
