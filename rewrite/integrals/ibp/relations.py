"""The relations among the integrals of a family, from the rule files in `rules/ibp`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from rewrite.errors import RewriteError
from rewrite.integrals.integral import Integral
from rewrite.integrals.numerators import without_products
from rewrite.integrals.symanzik import polynomial_value, symanzik
from rewrite.language.asking import ask
from rewrite.language.library import apply_rules
from rewrite.terms.arithmetic import add, multiply, total
from rewrite.terms.calls import call
from rewrite.terms.functions import helper
from rewrite.terms.text import show
from rewrite.terms.values import Value, assemble, factors, make, terms_of
from rewrite.terms.vectors import holds_vectors

_INTEGRAND = helper("integrand")


def integrated(integrands: Value, like: Integral) -> Value:
    """The integral of a sum of integrands, whose factors may hold scalar products."""
    parts = []
    for term, coefficient in terms_of(integrands).items():
        found = [factor for factor, _ in factors(term) if factor[0].function is _INTEGRAND]
        if len(found) != 1:
            raise RewriteError(
                f"the rules for identities among integrals leave {show(make({term: 1}), 60)}, which is no integrand",
                "Compare your rule files with the shipped ones in rules/ibp.",
            )
        numerator = make({assemble(pair for pair in factors(term) if pair[0] != found[0]): coefficient})
        parts.append(like._replace(powers=found[0][1:], numerator=numerator).value())
    return without_products(total(parts))


def _propagators(integral: Integral) -> Sequence[Value]:
    return [integral.family.kinematics.scalar(line) for line in integral.family.propagators]


def total_derivative(integral: Integral, k: Value, v: Value) -> Value:
    """The integral of `d/dk . v` times the integrand, which has no numerator."""
    family = integral.family
    if k not in family.kinematics.loops:
        loops = ", ".join(map(show, family.kinematics.loops))
        raise RewriteError(f"{show(k, 60)} is no loop momentum of {family.name}", f"Its loop momenta are {loops}.")
    if not holds_vectors(v):
        raise RewriteError(f"{show(v, 60)} is no vector", f"Give a sum of the loop momenta and legs of {family.name}.")
    family.kinematics.momentum(v)
    groups = [k, v, integral.dimension], integral.powers, _propagators(integral)
    return integrated(ask("_total_derivative", "total_derivative", *groups), integral)


def lorentz_relations(integral: Integral) -> list[Value]:
    """A sum that is 0 for each pair of legs. The integral has no numerator."""
    legs = integral.family.kinematics.legs
    groups = legs, integral.powers, _propagators(integral)
    turns = (ask("_lorentz_invariance", "rotation", pair, *groups) for pair in combinations(legs, 2))
    return [integrated(turn, integral) for turn in turns]


def all_relations(integral: Integral) -> list[Value]:
    """The Lorentz relations, and the total derivative for each loop momentum and each vector."""
    kinematics = integral.family.kinematics
    derivatives = [total_derivative(integral, k, v) for k in kinematics.loops for v in kinematics.vectors]
    return lorentz_relations(integral) + derivatives


def in_higher_dimension(integral: Integral) -> Value:
    """An integral without a numerator, as a sum of integrals in two dimensions more."""
    places = tuple(place for place, power in enumerate(integral.powers) if power != 0)
    parameters = [call(helper("schwinger_parameter"), [place + 1]) for place in places]
    u = polynomial_value(symanzik(integral.family, places).u, parameters)
    raised = apply_rules("_dimension_shift", multiply(u, call(_INTEGRAND, integral.powers)))
    return integrated(raised, integral._replace(dimension=add(integral.dimension, 2)))
