"""An integrand on one piece of its range, which is mapped to 0 < u < 1. u keeps the name of the user's variable."""

from __future__ import annotations

from functools import cached_property

from rewrite.polylogs.constants import Constants
from rewrite.polylogs.crossings import Crossings
from rewrite.polylogs.expansion import rational_parts
from rewrite.polylogs.fibre import fibre
from rewrite.polylogs.field import times
from rewrite.polylogs.polynomials import composed
from rewrite.polylogs.primitive import Sum
from rewrite.polylogs.reading import Powers, Reader, refuse_unsolved
from rewrite.polylogs.roots import Chart, Solver
from rewrite.terms.arithmetic import add_terms, scaled
from rewrite.terms.coefficients import Rational, content, reciprocal
from rewrite.terms.context import current
from rewrite.terms.values import Terms, Value, cleaned, terms_of


class Integrand:
    """Gathered terms in the variable of a chart. They are fibrated at u = 0, on the branch that they have there."""

    def __init__(self, parts: dict[Powers, Terms], name: str, chart: Chart, constants: Constants) -> None:
        self.parts = parts
        self.name = name
        self.chart = chart
        self.constants = constants
        self.region = constants.region
        self._solver = Solver(name, self.region.stand_in, chart)
        self._reader = Reader(self.region, self.in_u)

    def in_u(self, function: Value) -> Value:
        """A rational function of the user's variable, as one of u."""
        return composed(function, self.name, self.chart.outward)

    def position(self, point: Value) -> Value:
        """The user's variable where u is at this point."""
        return composed(self.chart.outward, self.name, point)

    def crossings(self) -> Crossings:
        """Where the integrand may change its branch."""
        return Crossings(self._reader.letters_of(self.parts), self._solver, self.region)

    @cached_property
    def words(self) -> Sum:
        """The integrand times the slope of the chart, in words and partial fractions."""
        form = self._reader.form(self.parts, fibre([self._solver], self.region, self.constants))
        refuse_unsolved(form, [self.name])
        fractions: dict[Value, dict[tuple[Value, int], Value]] = {}
        out: Sum = {}
        for (word, term), function in rational_parts(form, self.name, self.region).items():
            current().pulse("taking partial fractions")
            number, function = _split_content(function)
            if function not in fractions:
                fractions[function] = self._solver.partial_fractions(times(self.chart.slope, self.in_u(function)))
            for (point, n), part in fractions[function].items():
                add_terms(out.setdefault((word, point, n), {}), terms_of(part), number, term)
        return {key: kept for key, terms in out.items() if (kept := cleaned(terms))}

    def reversed(self) -> Integrand:
        """The same integrand in 1 - u, and so on the branch that it has at the other end."""
        return Integrand(self.parts, self.name, self.chart.reversed(self.name), self.constants)


def _split_content(function: Value) -> tuple[Rational, Value]:
    """A number and the function divided by it, alike for all multiples of the function."""
    terms = terms_of(function)
    number = content(terms[min(terms)])
    return number, scaled(function, reciprocal(number))
