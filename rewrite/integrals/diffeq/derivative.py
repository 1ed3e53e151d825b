"""Derivatives of integrals by their invariants and masses, from the rule set `_invariant_derivative`."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpq

from rewrite.calculus.derivatives import diff
from rewrite.errors import RewriteError
from rewrite.integrals.family import Family
from rewrite.integrals.ibp.relations import integrated
from rewrite.integrals.ibp.spaces import rational
from rewrite.integrals.integral import Integral, as_integral
from rewrite.integrals.preparation import scalar_integrals
from rewrite.integrals.rows import Span
from rewrite.language.asking import ask
from rewrite.terms.arithmetic import scaled, total
from rewrite.terms.text import show
from rewrite.terms.values import Value
from rewrite.terms.walk import symbols


def derivative(value: Value, name: str) -> Value:
    """The derivative of one integral by a symbol, as a sum of integrals that is not yet reduced."""
    integral = as_integral(value)
    assert integral
    if name not in symbols(value):
        return 0
    if name == "eps" or any(name in symbols(each) for each in (*integral.powers, integral.dimension)):
        raise RewriteError(
            f"the derivative of {show(value, 80)} by {name} is no sum of integrals: it is in a power or the dimension",
            "Differentiate its closed_form or its series.",
        )
    if integral.numerator != 1:
        return diff(scalar_integrals(value), name)
    kinematics = integral.family.kinematics
    changes = [diff(kinematics.scalar(line), name) for line in integral.family.propagators]
    return _varied(integral, _motions(integral.family, lambda entry: diff(entry, name), name), changes)


def rescaled(integral: Integral) -> Value:
    """The derivative at 1 by a common factor of all products of legs and all squared masses."""
    motions = [scaled(leg, fmpq(1, 2)) for leg in integral.family.kinematics.legs]
    return _varied(integral, motions, [line.constant for line in integral.family.propagators])


def _motions(family: Family, slope: Callable[[Value], Value], name: str) -> list[Value]:
    """How each leg moves, as a sum of legs, so that their products change as they should."""
    kinematics = family.kinematics
    if all(slope(entry) == 0 for row in kinematics.gram for entry in row):
        return [0] * len(kinematics.legs)
    role = f"a product of legs in {family.name}"
    span = Span(tuple(rational(entry, role) for entry in row) for row in kinematics.gram)
    motions = []
    for row in kinematics.gram:
        weights = span.express(tuple(rational(slope(entry), role) * fmpq(1, 2) for entry in row))
        if weights is None:
            raise RewriteError(
                f"the legs of {family.name} have a Gram determinant of 0, and no motion of them changes {name} alone",
                "Leave out a leg that depends on the others, or keep one more product as a symbol.",
            )
        motions.append(total(map(scaled, kinematics.legs, weights)))
    return motions


def _varied(integral: Integral, motions: Sequence[Value], changes: Sequence[Value]) -> Value:
    kinematics = integral.family.kinematics
    moving = [(leg, motion) for leg, motion in zip(kinematics.legs, motions, strict=True) if motion != 0]
    lines = [kinematics.scalar(line) for line in integral.family.propagators]
    groups = [leg for leg, _ in moving], [motion for _, motion in moving], integral.powers, lines, changes
    return integrated(ask("_invariant_derivative", "moved_legs", *groups), integral)
