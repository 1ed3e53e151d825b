"""Integrals over Feynman and Schwinger parameters. The formulas are in `rules/integrals/parameters.rules`."""

from __future__ import annotations

from collections.abc import Sequence

from rewrite.calculus.derivatives import diff
from rewrite.errors import RewriteError
from rewrite.functions.binders import SIMPLEX
from rewrite.functions.gamma import GAMMA
from rewrite.functions.orthant import ORTHANT
from rewrite.integrals.family import Family
from rewrite.integrals.graph import GraphFamily
from rewrite.integrals.integral import Integral, integral_of
from rewrite.integrals.preparation import scalar_integrals, vanishes
from rewrite.integrals.symanzik import polynomial_value, symanzik
from rewrite.integrals.variables import free_stem
from rewrite.language.asking import ask
from rewrite.terms.arithmetic import multiply, negative, product, subtract, total
from rewrite.terms.calls import call
from rewrite.terms.constants import I0
from rewrite.terms.powers import power as power_of
from rewrite.terms.signs import is_positive
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import Term, Value, symbol
from rewrite.terms.walk import calls_in, map_calls

#: Listing the trees of a larger graph takes too long.
_MOST_EDGES = 16


def graph_polynomials(family: Family) -> list[Value]:
    """U and F in x1, x2, ..., for the propagators as listed: from the trees of a graph, else from the determinant."""
    names = [f"x{place + 1}" for place in range(family.listed)]
    if clash := set(names).intersection(family.invariants):
        raise RewriteError(f"{min(clash)} is an invariant of {family.name}, and cannot be a Feynman parameter too")
    if isinstance(family, GraphFamily) and len(family.graph.edges) == family.listed <= _MOST_EDGES:
        polynomials = family.graph.polynomials(family.kinematics)
    else:
        found = symanzik(family, tuple(range(family.listed)))
        polynomials = found.u, found.f
    return [polynomial_value(polynomial, [*map(symbol, names)]) for polynomial in polynomials]


def parametrised(value: Value, representation: str) -> Value:
    """The value with each integral in the representation "feynman" or "schwinger"."""
    stem = free_stem("x", value)

    def action(factor: Term) -> Value | None:
        integral = integral_of(factor)
        return integral and _parametrised(integral, representation, stem)

    return map_calls(scalar_integrals(value), action)


def _polynomials(integral: Integral, places: Sequence[int], parameters: Sequence[Value]) -> list[Value]:
    """U and F. F shows its i0 unless it is surely positive."""
    found = symanzik(integral.family, tuple(places))
    positive = all(map(is_positive, symanzik(integral.family, integral.sector).f.values()))
    f = polynomial_value(found.f, parameters)
    return [polynomial_value(found.u, parameters), f if positive else subtract(f, I0)]


def _parametrised(integral: Integral, representation: str, stem: str) -> Value:
    """A power -n is the n-th derivative by minus its parameter, at 0."""
    if vanishes(integral):
        return 0
    powers = {place: power for place, power in enumerate(integral.powers) if power != 0}
    parameters = {place: symbol(f"{stem}{place + 1}") for place in powers}
    sizes = [len(integral.family.kinematics.loops), integral.dimension, total(powers.values())]
    kernel = parameter_formula(
        f"{representation}_kernel", sizes, _polynomials(integral, [*powers], [*parameters.values()])
    )
    for place, power in powers.items():
        if isinstance(power, int) and power < 0:
            for _ in range(-power):
                kernel = negative(diff(kernel, f"{stem}{place + 1}"))
            kernel = substitute(kernel, {parameters[place]: 0})
    variables = [parameters[place] for place in integral.sector]
    integrand = product([kernel, *(power_of(parameters[n], subtract(powers[n], 1)) for n in integral.sector)])
    front = parameter_formula(f"{representation}_factor", sizes, [powers[place] for place in integral.sector])
    if any(inner[0].function is GAMMA and isinstance(inner[1], int) for inner in calls_in(front)):
        raise RewriteError(
            f"the Feynman parameter form of {show(integral.value(), 80)} has a pole that nothing regulates"
        )
    return multiply(front, call(SIMPLEX if representation == "feynman" else ORTHANT, [integrand], variables))


def parameter_formula(name: str, *arguments: Sequence[Value]) -> Value:
    """The factor or kernel of this name in `rules/integrals/parameters.rules`."""
    return ask("_parameter_forms", name, *arguments)
