"""The zeros and poles of a rational function of one variable, and its partial fractions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from math import gcd
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from rewrite.errors import RewriteError
from rewrite.polylogs.field import over, root_of_unity, times
from rewrite.polylogs.polynomials import (
    Polynomial,
    coefficients_of,
    common_denominator,
    common_factor,
    composed,
    divided,
    lowest_terms,
    quotient_of,
    series_quotient,
    taylor,
    value_at,
)
from rewrite.terms.arithmetic import add, multiply, negative, product, subtract
from rewrite.terms.calls import call
from rewrite.terms.coefficients import factorised
from rewrite.terms.constants import I
from rewrite.terms.functions import Function
from rewrite.terms.infinity import direction
from rewrite.terms.powers import HALF, power
from rewrite.terms.radicals import square_root
from rewrite.terms.values import ONE, Value, as_call, as_rational, as_scalar, scalar, symbol, terms_of
from rewrite.terms.walk import symbols

#: `roots_of(p)` stands for all roots of a polynomial that could not be solved: the letter of the form dp/p.
UNSOLVED = Function("roots_of")


class NonlinearError(RewriteError):
    """A result needs the roots of a polynomial that has no linear factors."""

    def __init__(self, polynomial: Value, name: str) -> None:
        super().__init__("a letter does not factor linearly")
        self.polynomial = polynomial
        self.name = name


class Chart(NamedTuple):
    """A Moebius map from the working variable to the user's, its inverse and its derivative, all in one symbol."""

    outward: Value
    inward: Value
    slope: Value

    @staticmethod
    def between(name: str, low: Value, high: Value) -> Chart:
        """The map that takes 0 to `low` and 1 to `high`, which may be infinite."""
        u = symbol(name)
        if sign := direction(high):
            distance, rest = multiply(sign, subtract(u, low)), subtract(1, u)
            outward = add(low, over(multiply(sign, u), rest))
            return Chart(outward, over(distance, add(1, distance)), over(sign, times(rest, rest)))
        length = subtract(high, low)
        return Chart(add(low, times(length, u)), over(subtract(u, low), length), length)

    def reversed(self, name: str) -> Chart:
        """The map with 0 and 1 exchanged."""
        outward, slope = (composed(each, name, subtract(1, symbol(name))) for each in (self.outward, self.slope))
        return Chart(outward, subtract(1, self.inward), negative(slope))


def unsolved(letter: Value) -> Value | None:
    """The polynomial, if the letter stands for its roots."""
    found = as_call(letter, UNSOLVED)
    return found[1] if found else None


class Solver:
    """Finds zeros and poles in one variable. It always finds Gaussian rationals and multiples of roots of unity.

    With `stand_in`, which gives a symbol for a nested root, it solves every quadratic. With a `chart` it solves in
    the user's variable, where a polynomial such as `t^5 - 1` still shows what it is.
    """

    def __init__(self, name: str, stand_in: Callable[[Value], Value] | None = None, chart: Chart | None = None) -> None:
        self.name = name
        self.stand_in = stand_in
        self.chart = chart
        self._outer = Solver(name, stand_in) if chart else None
        self._divisors: dict[Value, dict[Value, int]] = {0: {}}

    def divisor(self, value: Value) -> dict[Value, int]:
        """The order of each finite zero, and minus that of each pole. It is empty for 0. Do not change it."""
        if (found := self._divisors.get(value)) is None:
            found = self._divisors[value] = {point: n for point, n in self._divisor(value).items() if n}
        return found

    def _divisor(self, value: Value) -> Counter[Value]:
        found: Counter[Value] = Counter()
        if self.name not in symbols(value):
            return found
        if (function := as_scalar(value)) is None:
            if self.chart:
                return self._through_chart(value)
            above, below = lowest_terms(value, self.name)
            found.update(self._algebraic_roots(above))
            found.subtract(self._algebraic_roots(below))
            return found
        for factor, count in factorised(function)[1]:
            for root in self._irreducible_roots(scalar(factor)):
                found[root] += count
        return found

    def _through_chart(self, value: Value) -> Counter[Value]:
        assert self.chart and self._outer
        outer = composed(value, self.name, self.chart.inward)
        top, bottom = quotient_of(self.chart.inward, self.name)
        found: Counter[Value] = Counter()
        for point, count in self._outer.divisor(outer).items():
            if unsolved(point) is not None:
                found[point] += count
            elif (below := value_at(bottom, point)) != 0:
                found[over(value_at(top, point), below)] += count
        if len(top) == len(bottom):
            numerator, denominator = quotient_of(outer, self.name)
            found[over(top[-1], bottom[-1])] += len(denominator) - len(numerator)
        return found

    def _irreducible_roots(self, factor: Value) -> list[Value]:
        """The roots of a polynomial that is irreducible over the rationals and the other symbols."""
        polynomial = coefficients_of(factor, self.name)
        if len(polynomial) <= 2:
            return _linear_root(polynomial)
        if self.chart:
            return [point for point, count in self._through_chart(factor).items() if count > 0]
        roots = self._quadratic_roots(polynomial) if len(polynomial) == 3 else None
        return roots or _cyclotomic_roots(polynomial) or [call(UNSOLVED, [factor])]

    def _quadratic_roots(self, polynomial: Polynomial) -> list[Value] | None:
        middle = multiply(HALF, negative(over(polynomial[1], polynomial[2])))
        square = subtract(times(middle, middle), over(polynomial[0], polynomial[2]))
        if as_scalar(square) is not None:
            root = square_root(square)
        elif self.stand_in:
            root = self.stand_in(power(square, HALF))
        else:
            return None
        if self.stand_in or all(term in (ONE, I.call) for term in terms_of(root)):
            return [add(middle, root), subtract(middle, root)]
        return None

    def _algebraic_roots(self, polynomial: Polynomial) -> list[Value]:
        """The roots of a polynomial whose coefficients hold roots. The rational factors of its norm take it apart."""
        if len(polynomial) <= 2:
            return _linear_root(polynomial)
        found: list[Value] = []
        norm = common_denominator(over(1, value_at(polynomial, symbol(self.name))))
        for factor, _ in factorised(as_scalar(norm) or 1)[1]:
            rational = coefficients_of(scalar(factor), self.name)
            while len(piece := common_factor(polynomial, rational)) > 1:
                found += self._shared_roots(piece, scalar(factor))
                polynomial = divided(polynomial, piece)[0]
        return found

    def _shared_roots(self, piece: Polynomial, rational: Value) -> list[Value]:
        """The roots of a factor of a polynomial that is irreducible over the rationals."""
        if len(piece) == 2:
            return _linear_root(piece)
        known = [root for root in self._irreducible_roots(rational) if unsolved(root) is None]
        roots = [root for root in known if value_at(piece, root) == 0]
        if len(roots) == len(piece) - 1:
            return roots
        monic = over(value_at(piece, symbol(self.name)), piece[-1])
        return (self._quadratic_roots(piece) if len(piece) == 3 else None) or [call(UNSOLVED, [monic])]

    def partial_fractions(self, value: Value) -> dict[tuple[Value, int], Value]:
        """The coefficient of each power (variable - point)^n. The polynomial part has the point 0."""
        above, below = lowest_terms(value, self.name)
        whole, above = divided(above, below)
        found: dict[tuple[Value, int], Value] = {(0, n): part for n, part in enumerate(whole)}
        for point, count in self.divisor(value_at(below, symbol(self.name))).items():
            if (polynomial := unsolved(point)) is not None:
                raise NonlinearError(polynomial, self.name)
            parts = series_quotient(taylor(above, point, count), taylor(below, point, 2 * count)[count:], count)
            found.update({(point, n): part for n, part in enumerate(parts, -count)})
        return {key: part for key, part in found.items() if part != 0}


def _linear_root(polynomial: Polynomial) -> list[Value]:
    return [negative(over(*polynomial))] if len(polynomial) == 2 else []


def _cyclotomic_roots(polynomial: Polynomial) -> list[Value] | None:
    """The roots, if they are one rational function times the primitive roots of unity of one order."""
    degree = len(polynomial) - 1
    constant = as_scalar(over(polynomial[0], polynomial[-1]))
    if not constant:
        return None
    number, parts = factorised(constant)
    scale = product(
        [power(scalar(number), scalar(fmpq(1, degree))), *(power(scalar(p), n // degree) for p, n in parts)]
    )
    if as_scalar(scale) is None:
        return None
    numbers = [as_rational(over(c, times(polynomial[-1], power(scale, degree - k)))) for k, c in enumerate(polynomial)]
    rational = [each for each in numbers if each is not None]
    if len(rational) <= degree or (monic := fmpq_poly(rational)).denom() != 1:
        return None
    order = int(monic.numer().is_cyclotomic())
    return [times(scale, root_of_unity(fmpq(k, order))) for k in range(order) if gcd(k, order) == 1] or None
