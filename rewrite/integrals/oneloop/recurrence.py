"""Any integral of a polygon in terms of a few masters, exactly in eps.

Write I(d; n) for the integral in d dimensions with the powers n, whose sum is N, and i- or i+ for one power less or
more. A total derivative in a Schwinger parameter, and the sum of these parameters, give

    I(d; n, i-) = (d + 1 - N) I(d + 2; n) + sum over j of S[i][j] n[j] I(d + 2; n, j+),
    I(d; n)     =                           sum over j of         n[j] I(d + 2; n, j+).

The matrix of this system is `bordered(S)`. If it is regular, its inverse removes raised powers and shifts the
dimension. If it is singular, a null vector removes a line. No case is left, so no determinant is ever divided by
unless it is not 0. Source: Duplancic and Nizic, hep-ph/0303184.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from rewrite.errors import LimitError
from rewrite.integrals.oneloop.polygon import Lines, Polygon, bordered
from rewrite.terms.arithmetic import multiply, negative, subtract, total
from rewrite.terms.constants import EPS
from rewrite.terms.context import current
from rewrite.terms.elimination import Matrix, Vector, inverse_of, null_space
from rewrite.terms.powers import divide
from rewrite.terms.values import Value

#: The most that the sizes of the powers and of the shift may add up to.
MOST_STEPS = 100
MOST_LINES = 16
#: The shift of the master with so many lines. No coefficient then has a pole where the master is hard.
_MASTER_SHIFTS = {1: 0, 2: -1, 3: 0, 4: 0}


class State(NamedTuple):
    """An integral of a polygon, in 4 + 2*shift - 2*eps dimensions."""

    powers: tuple[int, ...]
    shift: int = 0

    @property
    def lines(self) -> Lines:
        """The lines that are there."""
        return tuple(place for place, power in enumerate(self.powers) if power)

    def moved(self, place: int | None, by: int, shift: int = 0) -> State:
        """The integral with one power changed, or none, and with its dimension shifted further."""
        return State(tuple(n + by * (line == place) for line, n in enumerate(self.powers)), self.shift + shift)

    def factor(self) -> Value:
        """d + 1 - N."""
        return subtract(5 + 2 * self.shift - sum(self.powers), multiply(2, EPS))


Sum: TypeAlias = "dict[State, Value]"
_Step: TypeAlias = "Iterable[tuple[State, Value]]"


class Recurrence:
    """The reductions of one polygon. Integrals with at most `kept` lines and no numerator stay as they are.

    With `scalars`, the masters with up to four lines are all in four dimensions, and their S may be singular,
    unless they are to be `irreducible`.
    """

    def __init__(self, polygon: Polygon, kept: int = 0, scalars: bool = False, irreducible: bool = False) -> None:
        self.polygon, self.kept, self.scalars, self.irreducible = polygon, kept, scalars, irreducible
        self._sums: dict[State, Sum] = {}
        self._inverses: dict[Lines, Matrix | None] = {}
        self._null_vectors: dict[Lines, Vector] = {}

    def masters(self, state: State) -> Sum:
        """The coefficient of each master. A master has unit powers, and neither S nor `bordered(S)` is singular."""
        if len(state.lines) > MOST_LINES or sum(map(abs, state.powers)) + abs(state.shift) > MOST_STEPS:
            raise LimitError(
                f"the one-loop integral is too large: the limits are {MOST_LINES} lines, and {MOST_STEPS} for the "
                "sum of its powers and half the shift of its dimension"
            )
        return self._sum(state)

    def _sum(self, state: State) -> Sum:
        if (found := self._sums.get(state)) is not None:
            return found
        current().pulse("reducing a one-loop integral")
        if (step := self._step(state)) is None:
            return {state: 1}
        parts: dict[State, list[Value]] = {}
        for inner, weight in step:
            for master, coefficient in self._sum(inner).items() if weight != 0 else ():
                parts.setdefault(master, []).append(multiply(weight, coefficient))
        found = self._sums[state] = {master: k for master, values in parts.items() if (k := total(values)) != 0}
        return found

    def _step(self, state: State) -> _Step | None:
        lines = state.lines
        if max(state.powers, default=0) <= 0:
            return ()
        if min(state.powers) < 0:
            return self._without_numerator(state)
        if len(lines) <= self.kept:
            return None
        usual = self.scalars and len(lines) in _MASTER_SHIFTS
        wanted = 0 if usual else _MASTER_SHIFTS.get(len(lines), 1)
        plain = max(state.powers) == 1
        if (
            plain
            and state.shift == wanted
            and all(self.polygon.is_plainly_regular(lines, border) for border in (False, True))
        ):
            return None
        if (inverse := self._inverse(lines)) is None:
            return self._by_null_vector(state)
        if not plain:
            raised = state.powers.index(max(state.powers))
            below = state.moved(raised, -1, -1)
            return _by_row(below, inverse[1 + lines.index(raised)], below.powers[raised])
        stays = usual and state.shift == wanted and not self.irreducible
        if state.shift > wanted or (inverse[0][0] == 0 and not stays):
            below = state.moved(None, 0, -1)
            return _by_row(below, inverse[0], below.factor())
        return _from_above(state, inverse[0]) if state.shift < wanted else None

    def _inverse(self, lines: Lines) -> Matrix | None:
        if lines not in self._inverses:
            self._inverses[lines] = inverse_of(bordered(self.polygon.part(lines)))
        return self._inverses[lines]

    def _without_numerator(self, state: State) -> _Step:
        place = state.powers.index(min(state.powers))
        raised = state.moved(place, 1)
        yield raised.moved(None, 0, 1), raised.factor()
        for line in raised.lines:
            yield raised.moved(line, 1, 1), multiply(raised.powers[line], self.polygon.matrix[place][line])

    def _by_null_vector(self, state: State) -> _Step:
        """The propagators obey a linear relation. If it has no constant, their powers move to one of them."""
        lines = state.lines
        if lines not in self._null_vectors:
            space = null_space(bordered(self.polygon.part(lines)))
            self._null_vectors[lines] = max(space, key=lambda vector: (vector[0] != 0, vector.count(0)))
        entries = zip((None, *lines), self._null_vectors[lines], strict=True)
        (gaining, pivot), *others = [(line, weight) for line, weight in entries if weight != 0]
        return [(state.moved(gaining, 1).moved(line, -1), negative(divide(weight, pivot))) for line, weight in others]


def _by_row(state: State, row: Vector, divisor: Value) -> Iterator[tuple[State, Value]]:
    """A row of the inverse times the left sides of the system."""
    for line, weight in zip((None, *state.lines), row, strict=True):
        yield state.moved(line, -1), divide(weight, divisor)


def _from_above(state: State, row: Vector) -> _Step:
    """The first row, solved for the integral in the lower dimension."""
    _, *pinched = _by_row(state, row, negative(row[0]))
    return [(state.moved(None, 0, 1), divide(state.factor(), row[0])), *pinched]
