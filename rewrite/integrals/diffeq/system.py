"""Systems of differential equations for integrals, closed by integration by parts, and checked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple, TypeAlias

from flint import fmpq

from rewrite.calculus.derivatives import diff
from rewrite.errors import RewriteError
from rewrite.integrals.diffeq import linear
from rewrite.integrals.diffeq.derivative import rescaled
from rewrite.integrals.diffeq.linear import Matrix, each, times
from rewrite.integrals.ibp import coefficients_in, masters_of
from rewrite.integrals.ibp.problem import plain
from rewrite.integrals.ibp.reduction import families_in
from rewrite.integrals.ibp.spaces import as_sum
from rewrite.integrals.integral import Integral, as_integral
from rewrite.integrals.method import NotApplicableError
from rewrite.terms.arithmetic import multiply, scaled, subtract, total
from rewrite.terms.coefficients import Coefficient
from rewrite.terms.context import current
from rewrite.terms.text import show
from rewrite.terms.univariate import slope
from rewrite.terms.values import Value

Reduced: TypeAlias = "dict[Value, Coefficient]"
_FAULT = "Compare your rule files with the shipped ones in rules/ibp and rules/diffeq."


class System(NamedTuple):
    """df/dx = matrix f for the masters f, and the coefficient of each in the integral that is wanted."""

    masters: list[Integral]
    matrix: Matrix
    target: list[Coefficient]


def mass_dimension(integral: Integral) -> Value:
    """The power of a common factor of all invariants and squared masses that comes out of an integral."""
    loops = len(integral.family.kinematics.loops)
    return subtract(scaled(integral.dimension, fmpq(loops, 2)), total(integral.powers))


def _scaling_defect(value: Value) -> Value:
    """A sum that Euler's relation makes 0."""
    return total(
        scaled(subtract(rescaled(integral), multiply(mass_dimension(integral), integral.value())), factor)
        for integral, factor in as_sum(plain(value), "an entry of the basis").items()
    )


def _reduced(basis: Sequence[Value], values: Sequence[Value]) -> list[Reduced]:
    """The values in terms of the basis. The same reduction checks how the basis scales."""
    rows = coefficients_in([*values, *map(_scaling_defect, basis)], basis)
    for entry, defect in zip(basis, rows[len(values) :], strict=True):
        if defect:
            raise RewriteError(f"the equations fail their check: {show(entry, 80)} scales wrongly", _FAULT)
    return rows[: len(values)]


def _matrix(rows: Sequence[Reduced], basis: Sequence[Value]) -> Matrix:
    return [[row.get(entry, 0) for entry in basis] for row in rows]


def _outside(rows: Sequence[Reduced], basis: Sequence[Value]) -> list[Value]:
    return [master for master in dict.fromkeys(master for row in rows for master in row) if master not in basis]


def equations(basis: Sequence[Value], name: str) -> Matrix:
    """The matrix of the derivative of a basis. It is checked against those of all other invariants."""
    size = len(basis)
    invariants = sorted({each for family in families_in(basis) for each in family.invariants})
    if name not in invariants and all(diff(entry, name) == 0 for entry in basis):
        fix = f"They depend on {', '.join(invariants)}." if invariants else "Write a symbol in their family."
        raise RewriteError(f"the integrals do not depend on {name}", fix)
    derivatives = {name: [diff(entry, name) for entry in basis]}
    for other in (other for other in invariants if other != name):
        try:
            derivatives[other] = [diff(entry, other) for entry in basis]
        except RewriteError:
            current().note(f"there is no derivative by {other} to check against")
    rows = _reduced(basis, [value for values in derivatives.values() for value in values])
    parts = {each: rows[size * k : size * (k + 1)] for k, each in enumerate(derivatives)}
    if missing := _outside(parts[name], basis):
        raise RewriteError(
            f"the basis does not close: its derivative by {name} also needs {', '.join(show(m, 80) for m in missing)}",
            "Add these to the list. masters(INTEGRAL) gives a basis that closes.",
        )
    matrices = {each: _matrix(part, basis) for each, part in parts.items() if not _outside(part, basis)}
    for first, second in combinations(matrices, 2):
        if not linear.is_zero(linear.plus(_second(matrices, first, second), _second(matrices, second, first), -1)):
            raise RewriteError(f"the equations fail their check: those in {first} and {second} conflict", _FAULT)
    current().note(f"scaling and integrability hold, in {', '.join(matrices)}")
    return matrices[name]


def _second(matrices: dict[str, Matrix], first: str, second: str) -> Matrix:
    """The matrix of the derivative by one variable and then another."""
    return linear.plus(
        each(lambda entry: slope(entry, second), matrices[first]), times(matrices[first], matrices[second])
    )


def system_of(target: Integral, name: str, most: int) -> System:
    """The system in one variable of the masters that an integral needs, if they are at most so many."""
    basis = masters_of(target.value())
    while True:
        if len(basis) > most:
            raise NotApplicableError(f"it has {len(basis)} masters, and the limit is {most}")
        with replace(current(), explain=None).active():
            rows = _reduced(basis, [target.value(), *(diff(master, name) for master in basis)])
        if not (missing := _outside(rows, basis)):
            break
        basis += missing
    wanted, *matrix = _matrix(rows, basis)
    needed = linear.reached(matrix, linear.sparse(wanted))
    order = [place for block in linear.blocks(matrix) for place in block if place in needed]
    masters = [integral for place in order if (integral := as_integral(basis[place]))]
    return System(masters, linear.part(matrix, order, order), [wanted[place] for place in order])
