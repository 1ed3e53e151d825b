"""The paper's integrating factor, and primitives of rational functions times G.

A term may also have a *carrier*: a product of roots and exponentials of the variable. Such terms are integrated by
parts, which succeeds if each step has a primitive of the same kind.
"""

from __future__ import annotations

from rewrite.calculus.derivatives import diff
from rewrite.calculus.simplification import simplify
from rewrite.errors import RewriteError
from rewrite.integrals.diffeq import linear
from rewrite.integrals.diffeq.places import Place, poles
from rewrite.polylogs import field
from rewrite.polylogs.expansion import expand_at_zero, rational_parts
from rewrite.polylogs.fibration import Fibration
from rewrite.polylogs.primitive import Sum, primitive
from rewrite.polylogs.reading import written
from rewrite.polylogs.roots import Solver
from rewrite.polylogs.words import Word, g_value
from rewrite.terms.arithmetic import add_terms, multiply, product, scaled, subtract, total
from rewrite.terms.coefficients import Coefficient, RationalFunction, ratio, sum_of
from rewrite.terms.powers import coefficient_power, divide, exp, factor_value, power
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.univariate import (
    coefficients,
    common_denominator,
    composed,
    degree,
    expansion,
    highest,
    monomial,
    over,
    slope,
    valuation,
)
from rewrite.terms.values import BASE, Terms, Value, as_scalar, assemble, factors, make, scalar, symbol, terms_of
from rewrite.terms.walk import symbols

HIGHEST_DEGREE = 200


class Primitives:
    """Integration in one variable, near 0."""

    def __init__(self, name: str) -> None:
        self.name, self._x = name, symbol(name)
        self._fibration = Fibration([name], radicals=True)
        self._region = self._fibration.region
        self._solver = Solver(name, self._region.stand_in)

    def homogeneous(self, rate: Coefficient) -> tuple[Value, Value]:
        """The solution x^k*(1 + O(x)) of df/dx = rate*f, and k. One over it is the integrating factor."""
        parts = self._solver.partial_fractions(scalar(rate))
        if any(point == 0 and n < -1 for point, n in parts):
            raise RewriteError(
                f"{self.name} = 0 is an irregular singular point, so no value there fixes a solution",
                "Shift the variable, so that the values are given at another point.",
            )
        exponent = parts.get((0, -1), 0)
        found = [power(self._x, exponent)]
        for place in poles([[rate]], self.name):
            found += self._branches(place, parts) if place.root != 0 else []
        growth = total(
            field.times(scaled(part, ratio(1, n + 1)), self._distance(point, n + 1))
            for (point, n), part in parts.items()
            if n != -1
        )
        found.append(exp(subtract(growth, substitute(growth, {self._x: 0}))))
        return self._region.reveal(product(found)), exponent

    def _branches(self, place: Place, parts: dict[tuple[Value, int], Value]) -> list[Value]:
        orders = {root: parts.get((root, -1), 0) for root in self._solver.divisor(scalar(place.polynomial))}
        if len(set(orders.values())) > 1:
            return [power(subtract(1, field.over(self._x, root)), order) for root, order in orders.items()]
        return [power(scalar(over(place.polynomial, composed(place.polynomial, self.name, 0))), max(orders.values()))]

    def _distance(self, point: Value, exponent: int) -> Value:
        base = subtract(self._x, point)
        return field.canonical(power(base if exponent >= 0 else field.inverse(base), abs(exponent)))

    def _by_carrier(self, value: Value) -> dict[Value, Value]:
        parts: dict[Value, Terms] = {}
        for term, coefficient in terms_of(value).items():
            carried = [
                (call, n)
                for call, n in factors(term)
                if call[0] is BASE and not isinstance(n, int) and self.name in symbols(factor_value(call, n))
            ]
            rest = assemble(pair for pair in factors(term) if pair not in carried)
            parts.setdefault(make({assemble(carried): 1}), {})[rest] = coefficient
        return {carrier: make(terms) for carrier, terms in parts.items()}

    def _rate(self, carrier: Value) -> Coefficient:
        found = as_scalar(simplify(divide(diff(carrier, self.name), carrier)))
        if found is None:
            raise self._beyond(carrier)
        return found

    def _beyond(self, carrier: Value) -> RewriteError:
        return RewriteError(
            f"the solution needs an integral of {show(carrier, 80)} that is no polylogarithm in {self.name}",
            "Change the variable so that a root becomes rational: eps_form names such a change.",
        )

    def _g(self, word: Word) -> Value:
        return g_value(tuple(map(self._region.reveal, word)), self._x)

    def of(self, value: Value) -> Value:
        """A primitive."""
        return total(
            self._plain(rest) if carrier == 1 else self._by_parts(carrier, rest)
            for carrier, rest in self._by_carrier(value).items()
        )

    def _plain(self, value: Value) -> Value:
        integrand: Sum = {}
        for (word, term), function in rational_parts(self._fibration.form(value), self.name, self._region).items():
            for (point, n), part in self._solver.partial_fractions(function).items():
                add_terms(integrand.setdefault((word, point, n), {}), terms_of(part), 1, term)
        return total(
            product([written(terms, [], self._region), self._region.reveal(self._distance(point, n)), self._g(word)])
            for (word, point, n), terms in primitive(integrand).items()
        )

    def _by_parts(self, carrier: Value, rest: Value) -> Value:
        rate, found = self._rate(carrier), []
        while parts := rational_parts(self._fibration.form(rest), self.name, self._region):
            longest, step = max(len(word) for word, _ in parts), []
            for (word, term), function in parts.items():
                for root, right in terms_of(function).items() if len(word) == longest else ():
                    solved = (
                        None if self.name in symbols(make({root: 1})) else rational_solution(rate, right, self.name)
                    )
                    if solved is None:
                        raise self._beyond(carrier)
                    factor = self._region.reveal(make({root: solved}))
                    step.append(product([factor, written({term: 1}, [], self._region), self._g(word)]))
            found.append(total(step))
            rest = subtract(rest, total([diff(found[-1], self.name), scaled(found[-1], rate)]))
            if not longest:
                break
        return multiply(carrier, total(found))

    def constant(self, value: Value) -> Value:
        """The term of the expansion at 0 that has neither a power nor a logarithm."""
        found = []
        for carrier, rest in self._by_carrier(value).items():
            if (rate := self._rate(carrier)) and valuation(rate, self.name) < 0:
                continue
            parts = {n: part for (n, logs), part in expand_at_zero(rest, self.name, 0).items() if not logs}
            taylor = _taylor(rate, self.name, -min(parts, default=0))
            scale = substitute(carrier, {self._x: 0})
            found += [multiply(scale, scaled(part, taylor[-n])) for n, part in parts.items()]
        return total(found)


def _taylor(rate: Coefficient, name: str, through: int) -> list[Coefficient]:
    """The series that starts with 1 and has this logarithmic derivative."""
    rates = expansion(rate, name, 0, through)
    found: list[Coefficient] = [1]
    for k in range(1, through + 1):
        found.append(sum_of([a * b for a, b in zip(rates, reversed(found), strict=False)]) * ratio(1, k))
    return found


def rational_solution(rate: Coefficient, right: Coefficient, name: str) -> Coefficient | None:
    """A rational u with du/dx + rate*u = right, where rate has no residue that is a whole number."""
    below: Coefficient = 1
    for place in poles([[right]], name):
        below = below * coefficient_power(place.polynomial, max(0, place.pole(right) - 1))
    growth = degree(right, name) + 1
    if rate and degree(rate, name) == -1 and not isinstance(free := -highest(rate, name), RationalFunction):
        growth = max(growth, int(free.numerator) if free.denominator == 1 else growth)
    if (count := max(0, growth + degree(below, name)) + 1) > HIGHEST_DEGREE:
        return None
    trials = [over(monomial(name, k), below) for k in range(count)]
    images = [*(slope(trial, name) + rate * trial for trial in trials), -right]
    common = common_denominator(images)
    equations: dict[int, linear.Sparse] = {}
    for unknown, image in enumerate(images):
        for k, entry in linear.sparse(coefficients(image * common, name)).items():
            equations.setdefault(k, {})[unknown] = entry
    solution = linear.kernel(equations.values(), [count], choose=min).get(count)
    return sum_of([weight * trials[k] for k, weight in solution.items() if k < count]) if solution else None
