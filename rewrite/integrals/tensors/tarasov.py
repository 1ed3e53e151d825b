"""Tarasov's reduction: Schwinger parameters become raised powers, and each 1/U two more dimensions."""

from __future__ import annotations

from flint import fmpq

from rewrite.functions.schemes import Scheme
from rewrite.integrals.integral import Integral
from rewrite.integrals.symanzik import Polynomial, is_scaleless, polynomial_value, symanzik
from rewrite.integrals.tensors.slots import Moment, numerator_of, operator_factor, structures
from rewrite.integrals.variables import by_monomial
from rewrite.terms.arithmetic import add, multiply, product, scaled, total
from rewrite.terms.context import current
from rewrite.terms.powers import power
from rewrite.terms.values import Value, symbol


def parameters_of(integral: Integral) -> tuple[tuple[int, ...], list[str]]:
    """The places of the propagators that are present, and the names of their Schwinger parameters."""
    places = tuple(place for place, own in enumerate(integral.powers) if own != 0)
    return places, [f"x[{place}]" for place in places]


class Tarasov:
    """Reduces integrals of any number of loops. The other methods build on it."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        self._factors: dict[tuple[Value, int], Value] = {}

    def reduce(self, integral: Integral) -> Value:
        """The integral as scalar integrals."""
        if integral.numerator == 1:
            return integral.value()
        if is_scaleless(integral.family, integral.sector):
            numerator_of(integral)
            return 0
        plain, tensors = integral._replace(numerator=1), structures(integral, self.scheme)
        return total(multiply(tensor, self.shifted(plain, moment)) for moment, tensor in tensors.items())

    def shifted(self, integral: Integral, moment: Moment) -> Value:
        """A form factor, as integrals with raised powers in a higher dimension."""
        places, names = parameters_of(integral)
        polynomials = symanzik(integral.family, places)

        def written(polynomial: Polynomial) -> Value:
            return polynomial_value(polynomial, [*map(symbol, names)])

        operator = product(
            [power(written(polynomials.shift[i][e]), n) for (i, e), n in moment.legs]
            + [power(scaled(written(polynomials.adjugate[i][j]), fmpq(-1, 2)), n) for (i, j), n in moment.pairs]
        )
        return self.raised(integral, operator, sum(n for _, n in (*moment.legs, *moment.pairs)))

    def raised(self, integral: Integral, operator: Value, count: int) -> Value:
        """The integral with a polynomial in its Schwinger parameters, over a power of U, under the integral sign."""
        places, names = parameters_of(integral)
        dimension = add(integral.dimension, 2 * count)
        parts = []
        for monomial, coefficient in by_monomial(operator, names).items():
            current().pulse("raising the powers of propagators")
            powers, weights = list(integral.powers), [coefficient]
            for name, degree in monomial:
                place = places[names.index(name)]
                weights.append(self.parameter_factor(powers[place], degree))
                powers[place] = add(powers[place], degree)
            parts.append(product([*weights, integral.family.integral(powers, dimension)]))
        return total(parts)

    def parameter_factor(self, own: Value, degree: int) -> Value:
        """The factor with which a power of a Schwinger parameter raises the power `own`."""
        if (own, degree) not in self._factors:
            self._factors[own, degree] = operator_factor("parameter_moment", own, degree)
        return self._factors[own, degree]
