"""Numerators, as values that are polynomials in private symbols for the scalar products."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from flint import fmpz_mpoly

from rewrite.integrals.closed.diagram import Line
from rewrite.integrals.kinematics import Kinematics
from rewrite.integrals.rows import Row, unit_row
from rewrite.terms.arithmetic import multiply, product, scaled, subtract, total
from rewrite.terms.coefficients import RationalFunction, Ring, cancelled, ring_of
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Terms, Value, as_scalar, make, symbol, terms_of
from rewrite.terms.walk import symbols


def _name(i: int, j: int) -> str:
    """No script can write a name with a dot."""
    return f"{min(i, j)}.{max(i, j)}"


def _polynomial(value: Value) -> int | RationalFunction | None:
    """The value, if it is a polynomial with whole coefficients."""
    found = as_scalar(value)
    return (
        found
        if isinstance(found, int) or (isinstance(found, RationalFunction) and found.denominator.is_one())
        else None
    )


def _in_numerators(value: Value, names: set[str], action: Callable[[Ring, fmpz_mpoly], fmpz_mpoly]) -> Value:
    """Apply a linear `action` to the numerator of each coefficient, in a ring that has these names too."""
    out: Terms = {}
    for term, k in terms_of(value).items():
        ring = ring_of(tuple(sorted(names.union(k.ring.names) if isinstance(k, RationalFunction) else names)))
        above, below = (
            k.over(ring) if isinstance(k, RationalFunction) else (ring.one * k.numerator, ring.one * k.denominator)
        )
        out[term] = cancelled(ring, action(ring, above), below)
    return make(out)


def _composed(value: Value, images: Mapping[str, Value]) -> Value:
    """`substitute` for symbols that stand only in numerators of coefficients. It is far faster for whole factors."""
    present = symbols(value)
    polynomials = {name: _polynomial(image) for name, image in images.items() if name in present}
    whole = {name: image for name, image in polynomials.items() if image is not None}
    if not whole or len(whole) < len(polynomials):
        return substitute(value, {symbol(name): images[name] for name in polynomials})

    def compose(ring: Ring, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        variables = dict(zip(ring.names, ring.context.gens(), strict=True))
        variables |= {name: ring.one * k if isinstance(k, int) else k.over(ring)[0] for name, k in whole.items()}
        return polynomial.compose(*variables.values())

    names = set(whole).union(*(image.ring.names for image in whole.values() if not isinstance(image, int)))
    return _in_numerators(value, names, compose)


def _derivative(value: Value, name: str) -> Value:
    if name not in symbols(value):
        return 0
    return _in_numerators(value, {name}, lambda ring, polynomial: polynomial.derivative(ring.names.index(name)))


class Products:
    """The scalar products of a family's vectors. Those of legs have symbols too, unless they are whole polynomials."""

    def __init__(self, kinematics: Kinematics) -> None:
        self._places = range(len(kinematics.vectors))
        self._table: list[list[Value]] = [[symbol(_name(i, j)) for j in self._places] for i in self._places]
        self._postponed: dict[Value, Value] = {}
        self._pairs = kinematics.pairs
        for pair, written in zip(kinematics.pairs, kinematics.loop_products, strict=True):
            self._postponed[symbol(_name(*pair))] = written
        for i, row in enumerate(kinematics.gram, len(kinematics.loops)):
            for j, entry in enumerate(row, len(kinematics.loops)):
                if _polynomial(entry) is None:
                    self._postponed[self._table[i][j]] = entry
                else:
                    self._table[i][j] = entry

    def dot(self, a: Row, b: Row) -> Value:
        """The product of two momenta."""
        return total(scaled(self._table[i][j], x * y) for i, x in enumerate(a) if x for j, y in enumerate(b) if y)

    def line(self, line: Line) -> Value:
        """A line as a numerator."""
        return subtract(line.mass, self.dot(line.momentum, line.momentum))

    def form(self, row: Row) -> Value:
        """A linear form over `Kinematics.pairs`."""
        return total(scaled(self._table[i][j], weight) for (i, j), weight in zip(self._pairs, row, strict=True))

    def moved(self, numerator: Value, images: Mapping[int, Row]) -> Value:
        """The numerator with the loop momenta at these places replaced."""
        present = symbols(numerator)
        pairs = [(i, j) for i, j in self._pairs if _name(i, j) in present and (i in images or j in images)]
        if not pairs:
            return numerator
        new = [images.get(place) or unit_row(len(self._places), place) for place in self._places]
        return _composed(numerator, {_name(i, j): self.dot(new[i], new[j]) for i, j in pairs})

    def laplacian(self, numerator: Value, k: int, dimension: Value) -> Value:
        """d/dk . d/dk of the numerator, for the loop momentum at the place k."""
        parts = []
        for i in self._places:
            if (first := _derivative(numerator, _name(k, i))) == 0:
                continue
            if i == k:
                parts.append(product([2, dimension, first]))
            for j in self._places[i:]:
                weight = (1 + (i == k)) * (1 + (j == k)) * (1 + (i != j))
                parts.append(multiply(multiply(weight, self._table[i][j]), _derivative(first, _name(k, j))))
        return total(parts)

    def finished(self, value: Value) -> Value:
        """The value without private symbols."""
        return substitute(value, self._postponed)
