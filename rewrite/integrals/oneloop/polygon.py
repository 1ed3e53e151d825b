"""The kinematics of one loop as one symmetric matrix.

For the lines `-(k + qi)^2 + mi` it is `S[i][j] = mi + mj - (qi - qj)^2`, so that the Feynman polynomial is
`F = x.S.x/2`, with `- i0`. Real invariants, and masses with widths, keep F in the closed lower half plane. Every
choice of a branch in this package rests on that fact alone.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from random import Random
from typing import Any

from flint import acb, acb_mat, fmpq

from rewrite.errors import DivergenceError, RewriteError
from rewrite.integrals.integral import Integral
from rewrite.integrals.invariants import check_width, imaginary_sign
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.rows import Row, row_plus, row_times
from rewrite.numerics.point import NeedsPrecisionError
from rewrite.terms.arithmetic import add, multiply, scaled, subtract
from rewrite.terms.constants import EPS
from rewrite.terms.context import current
from rewrite.terms.elimination import Matrix
from rewrite.terms.inexact import is_inexact
from rewrite.terms.numeric import Evaluator, NoValueError
from rewrite.terms.signs import is_positive
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_rational, scalar, symbol
from rewrite.terms.walk import by_symbol, symbols

#: The places of some lines, in any order.
Lines = tuple[int, ...]


class Polygon:
    """The masses of the lines, and for each pair `i < j` the square of the momentum that flows in between them."""

    def __init__(self, masses: Sequence[Value], square: Callable[[int, int], Value]) -> None:
        self.masses = tuple(masses)
        self.invariants = {pair: square(*pair) for pair in combinations(range(len(masses)), 2)}
        rows = [[multiply(2, mass)] * len(masses) for mass in masses]
        for (i, j), invariant in self.invariants.items():
            rows[i][j] = rows[j][i] = _entry(masses[i], masses[j], invariant)
        self.matrix: Matrix = tuple(map(tuple, rows))

    def invariant(self, i: int, j: int) -> Value:
        """The square of the momentum between two lines, in either order."""
        return self.invariants.get((min(i, j), max(i, j)), 0)

    def part(self, lines: Lines) -> Matrix:
        """The matrix of these lines."""
        return submatrix(self.matrix, lines)

    def names(self, lines: Lines) -> frozenset[str]:
        """The symbols in the matrix of these lines."""
        if not self._irrational:
            return frozenset()
        return frozenset().union(*(symbols(self.matrix[i][j]) for i in lines for j in lines if i <= j))

    def positive_masses(self) -> AbstractContextManager[None]:
        """While this lasts, the symbol in a mass such as `m`, `2*m` or `m^2` counts as positive."""
        names = [name for mass in self.masses for name in symbols(mass) if _is_power_of(mass, name)]
        kinds = dict.fromkeys(names, frozenset(("positive",))) | current().kinds
        return replace(current(), kinds=kinds).active() if names else nullcontext()

    def is_plainly_regular(self, lines: Lines, border: bool = False) -> bool:
        """Whether rough balls show that the matrix of these lines, or its bordered one, is regular."""
        if self._balls is None:
            return False
        rows = [[self._balls[i][j] for j in lines] for i in lines]
        if len(rows) == 2 and not border:
            return not (rows[0][0] * rows[1][1]).overlaps(rows[0][1] * rows[1][0])
        return not acb_mat(bordered(rows) if border else rows).det().contains(0)

    @cached_property
    def _balls(self) -> list[list[acb]] | None:
        """The matrix in balls. Symbols get generic numbers: what is regular there is regular in symbols."""
        if not self._irrational:
            return [[acb(as_rational(entry) or 0) for entry in row] for row in self.matrix]
        evaluator = Evaluator(generic_point(self.names(tuple(range(len(self.masses))))))
        with suppress(NeedsPrecisionError, NoValueError, DivergenceError):
            return [[evaluator.point(entry).ball for entry in row] for row in self.matrix]
        return None

    @cached_property
    def _irrational(self) -> list[Value]:
        return [each for each in (*self.masses, *self.invariants.values()) if as_rational(each) is None]

    def check(self) -> None:
        """Refuse kinematics for which F may leave the lower half plane, or in which a zero cannot be recognised."""
        for given in self._irrational:
            if "eps" in symbols(given) or is_inexact(given) or (not isinstance(given, int) and given.algebra):
                raise RewriteError(
                    f"an invariant or a mass must be an exact number or a formula in symbols, not {show(given, 60)}"
                )
            if given in self.masses:
                check_width(given)
            if given in self.invariants.values() and imaginary_sign(given):
                raise NotApplicableError(f"the invariant {show(given, 60)} is not real")


def _entry(first: Value, second: Value, invariant: Value) -> Value:
    """Rational numbers skip the value of the partial sum."""
    a, b, c = as_rational(first), as_rational(second), as_rational(invariant)
    return subtract(add(first, second), invariant) if a is None or b is None or c is None else scalar(a + b - c)


def _is_power_of(mass: Value, name: str) -> bool:
    parts = list((by_symbol(mass, name) or {}).values())
    return len(parts) == 1 and bool(is_positive(parts[0]))


def generic_point(names: Iterable[str]) -> dict[Value, Value]:
    """Positive fractions for these symbols, between which no relation is to be expected."""
    return {symbol(name): scalar(fmpq(Random(name).randrange(2**40, 2**42), 2**40)) for name in names}


def mass_of(matrix: Matrix, line: int) -> Value:
    """The squared mass of a line."""
    return scaled(matrix[line][line], fmpq(1, 2))


def gap(matrix: Matrix, i: int, j: int) -> Value:
    """The discriminant of F on an edge, which is Kallen's function. It is 0 at a threshold and a pseudo-threshold."""
    return subtract(multiply(matrix[i][j], matrix[i][j]), multiply(matrix[i][i], matrix[j][j]))


def submatrix(matrix: Matrix, lines: Lines) -> Matrix:
    """The rows and columns of these lines, in this order."""
    return tuple(tuple(matrix[i][j] for j in lines) for i in lines)


def bordered(matrix: Sequence[Sequence[Any]]) -> tuple[tuple[Any, ...], ...]:
    """The matrix with a first row and column (0, 1, ..., 1). It is singular where the Gram determinant vanishes."""
    return ((0, *[1] * len(matrix)), *((1, *row) for row in matrix))


def shift_of(dimension: Value) -> int:
    """The whole number k of a dimension 4 + 2*k - 2*eps."""
    shift = add(scaled(subtract(dimension, 4), fmpq(1, 2)), EPS)
    if not isinstance(shift, int):
        raise NotApplicableError("its dimension is not an even number minus 2*eps")
    return shift


def opened(integral: Integral) -> tuple[Polygon, Lines, tuple[int, ...]]:
    """The polygon of the lines that an integral of a family uses, their places in the family, and their powers."""
    kinematics = integral.family.kinematics
    if len(kinematics.loops) != 1:
        raise NotApplicableError("it has more than one loop")
    powers = {place: power for place, power in enumerate(integral.powers) if isinstance(power, int)}
    if len(powers) < len(integral.powers):
        raise NotApplicableError("one of its powers is not a whole number")
    places = tuple(place for place, power in powers.items() if power)
    momenta: list[Row] = []
    for line in (integral.family.propagators[place] for place in places):
        if line.momentum is None or line.momentum[0] not in (1, -1):
            raise NotApplicableError("one of its lines is not of the form -(k + q)^2 + m2")
        momenta.append(row_times(line.momentum, line.momentum[0]))

    def invariant(i: int, j: int) -> Value:
        flow = row_plus(momenta[i], momenta[j], -1)
        return kinematics.product(flow, flow)[1]

    polygon = Polygon([integral.family.propagators[place].mass for place in places], invariant)
    return polygon, places, tuple(powers[place] for place in places)
