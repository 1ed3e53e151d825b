"""An integral as a sum of its neighbours, by one identity. Their numbers are a check on its own."""

from __future__ import annotations

from rewrite.errors import RewriteError
from rewrite.integrals.ibp.problem import plain
from rewrite.integrals.ibp.relations import total_derivative
from rewrite.integrals.ibp.spaces import as_sum
from rewrite.integrals.integral import Integral
from rewrite.terms.arithmetic import scaled, subtract
from rewrite.terms.coefficients import reciprocal
from rewrite.terms.univariate import valuation
from rewrite.terms.values import Value


def by_neighbours(integral: Integral) -> Value | None:
    """The sum with the weakest pole in its coefficients, the lowest rank and the fewest terms; None if there is none.

    The identities are the total derivatives along the momentum of each line.
    """
    kinematics, found = integral.family.kinematics, []
    for momentum in filter(None, (integral.family.propagators[place].momentum for place in integral.sector)):
        for loop in (loop for loop, weight in zip(kinematics.loops, momentum, strict=False) if weight):
            try:
                relation = plain(total_derivative(integral, loop, kinematics.vector(momentum)))
                terms = as_sum(relation, "an identity")
            except RewriteError:
                continue
            if own := terms.get(integral):
                price = valuation(own, "eps"), max(each.rank for each in terms), len(terms)
                found.append((price, subtract(integral.value(), scaled(relation, reciprocal(own)))))
    return min(found)[1] if found else None
