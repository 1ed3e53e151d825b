"""Lee's reduction of df/dx = A f to eps times simple poles (arXiv:1411.0911), block by block.

Each diagonal block is normalised at every finite place, and at infinity. These normal forms are unique, so one basis
serves them all or none does; Birkhoff's factorisation decides which (Lee and Pomeransky, arXiv:1707.07856). Then the
higher poles below the diagonal are removed, and a change that is free of x leaves eps as a factor.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import lcm, prod
from random import Random

from flint import fmpq

from rewrite.errors import LimitError
from rewrite.integrals.diffeq import linear
from rewrite.integrals.diffeq.gauge import Gauge, NoFormError
from rewrite.integrals.diffeq.linear import Matrix, Sparse, each, identity, part, placed, times
from rewrite.integrals.diffeq.places import Place, poles, text
from rewrite.terms.coefficients import Coefficient, fraction, reciprocal, variable
from rewrite.terms.context import current
from rewrite.terms.powers import coefficient_power
from rewrite.terms.univariate import (
    coefficients,
    common_denominator,
    composed,
    degree,
    highest,
    monomial,
    names_of,
    over,
)

LARGEST_SYSTEM = 100
LARGEST_BLOCK = 12
HIGHEST_DEGREE = 200
#: The values of eps at which the result may be made to agree with the Fuchsian system. A few are bad for each system.
_ANCHORS = (fmpq(-1), fmpq(3), fmpq(-11), fmpq(101, 7))


class RootError(NoFormError):
    """A system needs the root of this order of a polynomial."""

    def __init__(self, radicand: Coefficient, order: int) -> None:
        root = "the square root" if order == 2 else f"the root of order {order}"
        super().__init__(f"the system has no rational eps-form: it needs {root} of {text(radicand)}")
        self.radicand, self.order = radicand, order


class EllipticError(NoFormError):
    """A diagonal block has no eps-form, and no root is to blame."""

    def __init__(self, block: Sequence[int]) -> None:
        rows = ", ".join(str(place + 1) for place in block)
        reason = f"the block of rows {rows} is elliptic, or otherwise" if block[1:] else f"row {rows} is"
        super().__init__(
            f"the system has no eps-form: {reason} beyond polylogarithms",
            'For integrals, evaluate(e, n, method = "diffeq") needs no eps-form.',
        )


def eps_form(matrix: Matrix, name: str) -> Gauge:
    """The system in eps-form, with the change of basis that leads to it."""
    blocks = linear.blocks(matrix)
    _check_size(matrix, name, blocks)
    gauge = Gauge(matrix, name)
    if is_eps_form(matrix, name):
        return gauge
    forward = back = identity(len(matrix))
    roots = []
    for block in blocks:
        try:
            inner = _diagonal_block(Gauge(part(matrix, block, block), name), block)
        except RootError as error:
            roots.append(error)
            continue
        forward, back = placed(forward, block, block, inner.basis), placed(back, block, block, inner.inverse)
    if roots:
        raise max(roots, key=lambda root: degree(root.radicand, name) > 2)
    gauge.change(forward, back)
    for number, rows in enumerate(blocks):
        for columns in reversed(blocks[:number]):
            _below_diagonal(gauge, rows, columns)
    if not _factor_eps(gauge, blocks):
        raise NoFormError(
            "the system has no eps-form: its diagonal blocks have one, but eps does not factor out of the rest",
            "dsolve also solves a system that is triangular at eps = 0.",
        )
    current().note(f"eps-form of {len(matrix)} equations in blocks of up to {max(map(len, blocks))}")
    return gauge


def is_eps_form(matrix: Matrix, name: str) -> bool:
    """Whether a matrix is eps times simple poles."""
    entries = [over(entry, variable("eps")) for row in matrix for entry in row if entry]
    if any("eps" in names_of(entry) or degree(entry, name) >= 0 for entry in entries):
        return False
    return all(place.pole(entry) <= 1 for place in poles([entries], name) for entry in entries)


def _check_size(matrix: Matrix, name: str, blocks: Sequence[Sequence[int]]) -> None:
    if len(matrix) > LARGEST_SYSTEM or max(map(len, blocks)) > LARGEST_BLOCK:
        raise LimitError(f"the system is too large: the limit is {LARGEST_SYSTEM} rows, in blocks of {LARGEST_BLOCK}")
    if any(degree(side, name) > HIGHEST_DEGREE for row in matrix for entry in row for side in fraction(entry)):
        raise LimitError(f"an entry of the system is too large: the limit is a degree of {HIGHEST_DEGREE} in {name}")


def _diagonal_block(gauge: Gauge, block: Sequence[int]) -> Gauge:
    name = gauge.name
    orders = {}
    for place in poles(gauge.matrix, name):
        found = gauge.normalise(place, f"{text(place.polynomial)} = 0")
        orders[place.polynomial] = lcm(*(int(exponent.start.q) for exponent in found))
    far = Gauge(gauge.matrix, name).pulled_back(monomial(name, -1), name)
    at_infinity = lcm(*(int(exponent.start.q) for exponent in far.normalise(Place.origin(name), "infinity")))
    radicand: Coefficient = prod(polynomial for polynomial, order in orders.items() if order > 1)
    if degree(radicand, name) + (at_infinity > 1) > 1:
        raise RootError(radicand, lcm(at_infinity, *orders.values()))
    if radicand != 1 or at_infinity > 1:
        raise EllipticError(block)
    forward = _birkhoff(each(lambda entry: composed(entry, name, monomial(name, -1)), far.inverse), name)
    if forward is None or (back := linear.inverse(forward)) is None:
        raise EllipticError(block)
    gauge.change(forward, back)
    if not _factor_eps(gauge, [range(len(block))]):
        raise EllipticError(block)
    return gauge


def _birkhoff(matrix: Matrix, name: str) -> Matrix | None:
    """A polynomial matrix of constant determinant that makes this one finite and invertible at infinity."""
    size = len(matrix)
    found = identity(size)
    while True:
        degrees = [max(degree(entry, name) for entry in column if entry) for column in linear.transposed(matrix)]
        leading = [
            {j: highest(entry, name) for j, entry in linear.sparse(row).items() if degree(entry, name) == degrees[j]}
            for row in matrix
        ]
        if not (null := linear.kernel(leading, range(size))):
            return None if any(degrees) else found
        vector = null[min(null)]
        top = max(vector, key=degrees.__getitem__)
        step = identity(size)
        for j, entry in vector.items():
            step[j][top] = over(entry, vector[top]) * monomial(name, degrees[top] - degrees[j])
        matrix, found = times(matrix, step), times(found, step)


def _below_diagonal(gauge: Gauge, rows: Sequence[int], columns: Sequence[int]) -> None:
    """Leave only simple poles in one block below the diagonal. Blocks to its left change too."""
    name, size = gauge.name, len(gauge.matrix)
    both = [*columns, *rows]
    low, high = range(len(columns)), range(len(columns), len(both))
    pair = Gauge(part(gauge.matrix, both, both), name)
    for place in poles(part(pair.matrix, high, low), name):
        _lower_poles(pair, place, high, low)
    shift = part(pair.basis, high, low)
    if any(degree(entry, name) >= 0 for row in part(pair.matrix, high, low) for entry in row if entry):
        far = Gauge(pair.matrix, name).pulled_back(monomial(name, -1), name)
        _lower_poles(far, Place.origin(name), high, low)
        shift = linear.plus(shift, part(far.pulled_back(monomial(name, -1), name).basis, high, low))
    if not linear.is_zero(shift):
        gauge.change(*_shifts(size, rows, columns, shift))


def _shifts(size: int, rows: Sequence[int], columns: Sequence[int], shift: Matrix) -> tuple[Matrix, Matrix]:
    unit = identity(size)
    return placed(unit, rows, columns, shift), placed(unit, rows, columns, linear.multiple(shift, -1))


def _lower_poles(pair: Gauge, place: Place, high: Sequence[int], low: Sequence[int]) -> None:
    """Adding D/p^k times the lower unknowns removes a pole of order k + 1, where D solves a Sylvester equation."""
    width, count = len(low), len(high) * len(low)
    while (order := max(place.pole(entry) for row in part(pair.matrix, high, low) for entry in row) - 1) > 0:
        weight = coefficient_power(place.polynomial, order)
        scaled = placed(pair.matrix, high, low, linear.multiple(part(pair.matrix, high, low), weight))
        residue = Gauge(scaled, pair.name).residue(place)
        left = linear.plus(part(residue, high, high), identity(len(high)), order)
        equations = [
            row | ({-1: entry} if (entry := residue[high[i]][low[j]]) else {})
            for (i, j), row in _commutator(left, part(residue, low, low), set(range(count)))
        ]
        solution = linear.kernel(equations, [-1], place.value)[-1]
        shift = [[over(solution.get(i * width + j, 0), weight) for j in range(width)] for i in range(len(high))]
        pair.change(*_shifts(len(pair.matrix), high, low, shift))


def _commutator(left: Matrix, right: Matrix, unknowns: set[int]) -> Iterator[tuple[tuple[int, int], Sparse]]:
    """Each entry of left*X - X*right, in the entries of X, which are numbered row by row."""
    width = len(right)
    rows, columns = [*map(linear.sparse, left)], [*map(linear.sparse, linear.transposed(right))]
    for i, j in product(range(len(left)), range(width)):
        row = {k * width + j: entry for k, entry in rows[i].items()}
        for k, entry in columns[j].items():
            row[i * width + k] = row.get(i * width + k, 0) - entry
        yield (i, j), {place: entry for place, entry in row.items() if entry and place in unknowns}


def _factor_eps(gauge: Gauge, blocks: Sequence[Sequence[int]]) -> bool:
    """Find T, free of x, with A(eps)/eps T = T A(mu)/mu. It is triangular as the system is."""
    name, size = gauge.name, len(gauge.matrix)
    if is_eps_form(gauge.matrix, name):
        return True
    singular = [place.polynomial for place in poles(gauge.matrix, name)]
    if any("eps" in polynomial.names() for polynomial in singular):
        return False
    weight = prod(singular, start=reciprocal(variable("eps")))
    lists = [[coefficients(entry * weight, name) for entry in row] for row in gauge.matrix]
    count = max(len(entry) for row in lists for entry in row)
    residues = [[[entry[k] if k < len(entry) else 0 for entry in row] for row in lists] for k in range(count)]
    below = common_denominator(entry for residue in residues for row in residue for entry in row)
    unknowns = {i * size + j for block in blocks for i in block for j in linear.reached(gauge.matrix, block)}
    for anchor in (anchor for anchor in _ANCHORS if composed(below, "eps", anchor)):
        fixed = [each(lambda entry: composed(entry, "eps", anchor), residue) for residue in residues]  # noqa: B023
        equations = [row for pair in zip(residues, fixed, strict=True) for _, row in _commutator(*pair, unknowns)]
        solutions = linear.kernel(equations, sorted(unknowns), choose=lambda row: _off_diagonal(row, size))
        for forward in _members(solutions, size):
            if back := linear.inverse(forward):
                gauge.change(forward, back)
                return True
    return False


def _off_diagonal(row: Sparse, size: int) -> int:
    """Solving for these first leaves diagonal entries free."""
    return max(row, key=lambda place: (place % (size + 1) != 0, place))


def _members(solutions: dict[int, Sparse], size: int) -> Iterator[Matrix]:
    """The plainest member of a space of matrices, and then some general ones."""
    chance = Random(0)
    for spread in (0, 2, 1000):
        found = identity(size, 0)
        for free, vector in solutions.items():
            weight = chance.randint(1, spread) if spread else int(free % (size + 1) == 0)
            for place, entry in vector.items() if weight else ():
                found[place // size][place % size] += entry * weight
        yield found
