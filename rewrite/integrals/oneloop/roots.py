"""The roots of a polynomial P(y) of degree at most 2, each with the side of the path that `P - i0` gives it."""

from __future__ import annotations

from typing import NamedTuple

from rewrite.terms.arithmetic import add, multiply, negative, product, subtract, total
from rewrite.terms.constants import I0
from rewrite.terms.powers import divide
from rewrite.terms.radicals import square_root
from rewrite.terms.signs import is_less, signs
from rewrite.terms.values import Value
from rewrite.terms.walk import symbols


class Root(NamedTuple):
    """A root, the derivative of the polynomial there, and the sign of its `i0` if it is a number between 0 and 1."""

    place: Value
    slope: Value
    side: int = 0

    def letter(self) -> Value:
        """The root as a letter of G."""
        return add(self.place, multiply(self.side, I0))


class Quadratic(NamedTuple):
    """`constant + linear*y + square*y^2`"""

    constant: Value
    linear: Value = 0
    square: Value = 0

    @staticmethod
    def of(*weights: Value) -> Quadratic:
        """The form u, or u*(1 - y) + v*y, or u*(1 - y)^2 + w*y*(1 - y) + v*y^2, from u; u, v; or u, w, v."""
        if len(weights) < 3:
            return Quadratic(weights[0], subtract(weights[-1], weights[0]))
        u, w, v = weights
        return Quadratic(u, subtract(w, multiply(2, u)), subtract(add(u, v), w))

    def at(self, y: Value) -> Value:
        """The value at y."""
        return add(self.constant, multiply(y, add(self.linear, multiply(y, self.square))))

    def mirrored(self) -> Quadratic:
        """The polynomial in 1 - y."""
        return Quadratic(total(self), negative(add(self.linear, multiply(2, self.square))), self.square)

    def lowest(self) -> tuple[int, Value]:
        """The degree and the coefficient of the first term that is not 0."""
        return next((degree, coefficient) for degree, coefficient in enumerate(self) if coefficient != 0)

    def roots(self) -> list[Root]:
        """The roots. A double one is listed twice, once on each side."""
        c, b, a = self
        if a == 0:
            return [] if b == 0 else [self._sided(negative(divide(c, b)), b, 1)]
        if c == 0 or total(self) == 0:
            width = b if c == 0 else subtract(a, c)
        else:
            width = square_root(subtract(multiply(b, b), product((4, a, c))))
        slopes = {1: width, -1: negative(width)}
        return [self._sided(divide(subtract(slope, b), multiply(2, a)), slope, side) for side, slope in slopes.items()]

    def _sided(self, place: Value, slope: Value, if_double: int) -> Root:
        if slope == 0 and symbols(place):
            return Root(place, slope, if_double)
        if (slope != 0 and any(map(symbols, self))) or not (is_less(0, place) and is_less(place, 1)):
            return Root(place, slope)
        [sign] = signs(slope) or {0}
        return Root(place, slope, if_double if slope == 0 else sign)
