"""The points inside a range where an integrand leaves the branch that it has at the start.

That happens where a letter passes an end of its path, and where it passes through the path from one side to the other.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from flint import acb, fmpq_poly

from rewrite.errors import RewriteError
from rewrite.polylogs.field import imaginary_part, inverse, times
from rewrite.polylogs.polynomials import coefficients_of, common_denominator, composed, leading, quotient_of, value_at
from rewrite.polylogs.region import Place, Region
from rewrite.polylogs.roots import NonlinearError, Solver, unsolved
from rewrite.terms.arithmetic import add, subtract
from rewrite.terms.values import Value, as_rational, symbol
from rewrite.terms.walk import symbols


class Crossings:
    """What the letters of an integrand do for 0 < u < 1. Each comes with the sign of its i0, as `Reader` gives it."""

    def __init__(self, letters: Iterable[tuple[Value, Value]], solver: Solver, region: Region) -> None:
        self.solver = solver
        self.region = region
        #: The points that are surely inside.
        self.inside: set[Value] = set()
        #: The branch points that may be inside, each with the sides of the path that it would then have to lie on:
        #: 1 for above, -1 for below, and 0 where that is not known.
        self.sides: dict[Value, set[int]] = {}
        #: The points that may be inside, where a complex letter may cross its path.
        self.jumps: set[Value] = set()
        for letter, drift in sorted(letters):
            if solver.name in symbols(letter):
                self._check_exact(letter)
                self._through_ends(letter, drift)
            self._through_path(letter, imaginary_part(letter) or drift)

    def branch_for(self, points: set[Value]) -> tuple[bool, set[Value]]:
        """Whether these letters of a primitive are best taken below the path, and the points that must stay off it."""
        sides = {point: self.sides[point] for point in points & set(self.sides)}
        below = set().union(*sides.values()) == {-1}
        return below, self.jumps | {point for point, needed in sides.items() if needed != {1} and not below}

    def _check_exact(self, letter: Value) -> None:
        """A letter with a number such as exp(I) in it can be followed only along a ray."""
        numbers = self.region.complex_numbers(letter)
        if numbers and set(self.solver.divisor(letter)) - {0}:
            raise RewriteError(
                f"cannot tell where the integrand crosses a cut, since {self.region.show(numbers[0])} is not algebraic",
                "Write a symbol in its place, and substitute afterwards.",
            )

    def _zeros(self, value: Value) -> Iterator[Value]:
        for point, order in self.solver.divisor(value).items():
            if order > 0 and (polynomial := unsolved(point)) is None:
                yield point
            elif order > 0 and polynomial is not None and self._may_vanish(polynomial):
                raise NonlinearError(polynomial, self.solver.name)

    def _may_vanish(self, polynomial: Value) -> bool:
        """Whether a polynomial in the user's variable may have a root in the range."""
        name = self.solver.name
        moved = composed(polynomial, name, self.solver.chart.outward) if self.solver.chart else polynomial
        numbers = [as_rational(k) for k in coefficients_of(common_denominator(inverse(moved)), name)]
        if None in numbers:
            return len({self.region.sign(k) for k in quotient_of(moved, name)[0] if k != 0} | {None}) != 2
        roots: list[tuple[acb, int]] = fmpq_poly(numbers).complex_roots()  # type: ignore[arg-type, assignment]
        return any(root.imag.contains(0) and not (root.real < 0 or root.real > 1) for root, _ in roots)

    def _through_ends(self, letter: Value, drift: Value) -> None:
        for distance in (letter, subtract(letter, 1)):
            for point in self._zeros(distance):
                place = self.region.place(point)
                if place is Place.ON:
                    self.inside.add(point)
                elif place is Place.UNKNOWN:
                    self.sides.setdefault(point, set()).add(self._side(distance, point) if drift == 0 else 0)

    def _side(self, distance: Value, point: Value) -> int:
        """The side on which distance + i0 vanishes, if the point is between 0 and 1."""
        name = self.solver.name
        order, slope = leading(composed(distance, name, add(point, symbol(name))), name)
        if order != 1 or imaginary_part(slope) != 0:
            return 0
        rest = subtract(1, point)
        known = (self.region.sign(times(slope, positive)) for positive in (1, point, rest, times(point, rest)))
        return -next(filter(None, known), 0)

    def _through_path(self, letter: Value, height: Value) -> None:
        if self.solver.name not in symbols(height):
            return
        above, below = quotient_of(letter, self.solver.name)
        for point in (*self._zeros(height), *self._zeros(inverse(height) if imaginary_part(letter) == 0 else 1)):
            if (place := self.region.place(point)) is Place.OFF:
                continue
            divisor = value_at(below, point)
            if divisor != 0 and self.region.place(times(value_at(above, point), inverse(divisor))) is not Place.OFF:
                (self.inside if place is Place.ON else self.jumps).add(point)
