"""Changes of basis in df/dx = A f, and the normal form at one place.

The normal form has a simple pole, whose residue has eigenvalues in [0, 1) at eps = 0. It is reached by shears that
are singular only at that place and at infinity: the half of Lee's balance (arXiv:1411.0911) that acts there. Higher
poles go by saturating the lattice (Gerard and Levelt), which ends exactly if the singularity is regular.
"""

from __future__ import annotations

from collections.abc import Callable
from math import comb
from typing import NamedTuple

from flint import fmpq

from rewrite.errors import RewriteError
from rewrite.integrals.diffeq import linear
from rewrite.integrals.diffeq.linear import Matrix, Sparse, each, identity, times, transposed
from rewrite.integrals.diffeq.places import Place, text
from rewrite.terms.coefficients import Coefficient, RationalFunction, factorised, reciprocal, sum_of, variable
from rewrite.terms.powers import coefficient_power
from rewrite.terms.univariate import coefficients, composed, names_of, over, slope, valuation

#: The variable of characteristic polynomials. No script can write this name.
_EXPONENT = "an exponent"
FARTHEST_SHIFT = 200


class NoFormError(RewriteError):
    """A system has no normal form of the kind that was asked for."""


class Exponents(NamedTuple):
    """An irreducible factor of a residue's characteristic polynomial, and the value of all its roots at eps = 0."""

    polynomial: tuple[Coefficient, ...]
    start: fmpq

    def at(self, matrix: Matrix) -> Matrix:
        """The polynomial of a matrix."""
        found = identity(len(matrix), 0)
        for coefficient in reversed(self.polynomial):
            found = linear.plus(times(found, matrix), identity(len(matrix)), coefficient)
        return found


class Gauge:
    """A system dg/dx = matrix g, where the first unknowns were f = basis g, and g = inverse f."""

    def __init__(self, matrix: Matrix, name: str) -> None:
        self.matrix, self.name = matrix, name
        self.basis = self.inverse = identity(len(matrix))

    def change(self, forward: Matrix, back: Matrix) -> None:
        """Go over to the unknowns h with g = forward h. `back` is the inverse."""
        moving = each(lambda entry: slope(entry, self.name), forward)
        self.matrix = times(back, linear.plus(times(self.matrix, forward), moving, -1))
        self.basis, self.inverse = times(self.basis, forward), times(back, self.inverse)

    def pulled_back(self, old: Coefficient, name: str) -> Gauge:
        """The same in a variable of this name, of which the old variable is a function."""

        def moved(matrix: Matrix) -> Matrix:
            return each(lambda entry: composed(entry, self.name, old), matrix)

        result = Gauge(linear.multiple(moved(self.matrix), slope(old, name)), name)
        result.basis, result.inverse = moved(self.basis), moved(self.inverse)
        return result

    def residue(self, place: Place) -> Matrix:
        """The residue at a simple pole."""
        weight = over(place.polynomial, slope(place.polynomial, self.name))
        return each(lambda entry: place.value(entry * weight), self.matrix)

    def normalise(self, place: Place, where: str) -> list[Exponents]:
        """Go over to the normal form at a place, which messages call `where`. Gives its exponents."""
        self._saturate(place, where)
        while True:
            residue = self.residue(place)
            found = exponents(residue, place, where)
            low, high = (choose(found, key=lambda each: each.start) for choose in (min, max))
            if max(-low.start, high.start) > FARTHEST_SHIFT:
                raise NoFormError(f"an exponent at {where} is too large: the limit is {FARTHEST_SHIFT}")
            if low.start < 0:
                self.change(*self._shear(place, _null(low.at(residue), place, max)))
            elif high.start >= 1:
                back, forward = self._shear(place, _null(transposed(high.at(residue)), place, min))
                self.change(transposed(forward), transposed(back))
            else:
                return found

    def _saturate(self, place: Place, where: str) -> None:
        size, allowed = len(self.matrix), None
        while True:
            orders = [max(map(place.pole, column)) for column in transposed(self.matrix)]
            if (order := max(orders)) <= 1:
                return
            allowed = size * (size - 1) * (order - 1) if allowed is None else allowed - 1
            weight = coefficient_power(place.polynomial, order)
            column = orders.index(order)
            vector = linear.sparse(place.value(row[column] * weight) for row in self.matrix)
            trace = sum_of([row[k] for k, row in enumerate(self.matrix)])
            if allowed <= 0 or place.pole(trace) > 1:
                raise NoFormError(f"the singularity at {where} is irregular: solutions grow exponentially there")
            scale = reciprocal(vector[first := min(vector)])
            self.change(*self._shear(place, {first: {k: place.value(entry * scale) for k, entry in vector.items()}}))

    def _shear(self, place: Place, vectors: dict[int, Sparse]) -> tuple[Matrix, Matrix]:
        """The change that takes each vector, over the place's polynomial, for the unit vector of its free entry."""
        forward, back = identity(len(self.matrix)), identity(len(self.matrix))
        for free, vector in vectors.items():
            for k, entry in vector.items():
                forward[k][free] = over(entry, place.polynomial)
                back[k][free] = place.polynomial if k == free else -entry
        return forward, back


def _null(matrix: Matrix, place: Place, choose: Callable[[Sparse], int]) -> dict[int, Sparse]:
    return linear.kernel(map(linear.sparse, each(place.value, matrix)), range(len(matrix)), place.value, choose)


def _characteristic(matrix: Matrix, place: Place) -> Coefficient:
    """By Faddeev and LeVerrier."""
    size = len(matrix)
    polynomial: Coefficient = 1
    partial = identity(size)
    for k in range(1, size + 1):
        moved = each(place.value, times(matrix, partial))
        last = sum_of([moved[i][i] for i in range(size)]) * fmpq(-1, k)
        partial = linear.plus(moved, identity(size), last)
        polynomial = polynomial * variable(_EXPONENT) + last
    return place.norm(polynomial)


def exponents(residue: Matrix, place: Place, where: str) -> list[Exponents]:
    """The eigenvalues of a residue, each once."""
    polynomials = (_characteristic(linear.part(residue, block, block), place) for block in linear.blocks(residue))
    factors = dict.fromkeys(f for whole in polynomials for f, _ in factorised(whole)[1] if _EXPONENT in f.names())
    return [_exponents(factor, where) for factor in factors]


def _exponents(factor: RationalFunction, where: str) -> Exponents:
    parts = coefficients(factor, _EXPONENT)
    monic, size = tuple(over(each, parts[-1]) for each in parts), len(parts) - 1
    if all(valuation(each, "eps") >= 0 for each in monic):
        limit = [composed(each, "eps", 0) for each in monic]
        start = limit[-2] * fmpq(-1, size)
        if not isinstance(start, RationalFunction) and all(
            each == comb(size, k) * coefficient_power(-start, size - k) for k, each in enumerate(limit)
        ):
            return Exponents(monic, fmpq(start))
    shown = f"the exponent {text(-monic[0])}" if size == 1 else "an exponent"
    others = sorted({name for each in monic for name in names_of(each)} - {"eps"})
    fix = f"Write {others[0]} as a whole number plus a multiple of eps." if others else ""
    raise NoFormError(f"{shown} at {where} is no rational number at eps = 0", fix)
