"""Whether an integral exists: its contours can be drawn, and it converges along them."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product as choices
from math import pi

from flint import fmpq

from rewrite.integrals.mellin.errors import ContourError, PhaseError, brief
from rewrite.integrals.mellin.geometry import deepest_point, dot, edges, positive_circuits
from rewrite.integrals.mellin.integrand import LINEAR_KIND, Factor, Integrand, gamma, real_part, split_form
from rewrite.integrals.rays import Ray, opposite, primitive
from rewrite.terms.arithmetic import scaled, total
from rewrite.terms.values import Value, as_rational
from rewrite.terms.walk import symbols

_ROUNDING = 1e-9
_MARGIN = fmpq(1, 10**15)


def check_separable(integrand: Integrand) -> None:
    """Refuse an integrand in which a left pole lies on a right pole for every eps."""
    if _has_straight_contours(integrand):
        return
    by_ray: dict[Ray, list[Factor]] = {}
    for factor in integrand.factors:
        if factor.has_poles and factor.kind != LINEAR_KIND:
            by_ray.setdefault(primitive(factor.slopes), []).append(factor)
    for rays, weights in positive_circuits(sorted(by_ray)):
        for chosen in choices(*(by_ray[ray] for ray in rays)):
            pairs = zip(weights, rays, chosen, strict=True)
            counts = primitive([weight * dot(ray, ray) / dot(ray, factor.slopes) for weight, ray, factor in pairs])
            gap = as_rational(total(scaled(factor.rest, count) for factor, count in zip(chosen, counts, strict=True)))
            if gap is not None and fmpq(gap).q == 1 and _is_sum_of(-int(gap), counts):
                raise ContourError(
                    "the contours cannot be separated: the poles of "
                    f"{' and '.join(brief(gamma(factor.argument)) for factor in chosen)} pinch them",
                    "Shift one of these arguments by eps, and use series or evaluate.",
                )


def _has_straight_contours(integrand: Integrand) -> bool:
    """Whether some real values of all symbols make every argument positive."""
    poles = [factor for factor in integrand.factors if factor.has_poles]
    names = sorted(frozenset().union(*(symbols(factor.rest) for factor in poles)))
    walls = []
    for factor in poles:
        if (form := split_form(factor.rest, names)) is None:
            return False
        walls.append(((*factor.slopes, *form[0]), real_part(form[1]), fmpq(1)))
    return not walls or deepest_point(walls, fmpq(1))[1] > _MARGIN


def _is_sum_of(number: int, parts: Ray) -> bool:
    """Whether a number is a sum of any multiples of the parts, which have no common divisor."""
    if number < 0 or number >= max(parts) ** 2:
        return number >= 0
    reached = {0}
    for each in range(number + 1):
        reached.update(each + part for part in parts if each in reached)
    return number in reached


def decay_rates(integrand: Integrand, phase: Callable[[Value], float], marginal: bool = False) -> dict[Ray, float]:
    """The r for which the integrand falls as exp(-r*t) at z = I*t*ray, by Stirling's formula.

    Between these rays the rate is linear. One that is not positive is refused, but with `marginal` the phases of the
    bases may bring it down to 0.
    """
    gammas, rates = integrand.gammas, {}
    phases = [(phase(base), slopes) for base, slopes in integrand.powers]
    for line in edges((factor.slopes for factor in gammas), len(integrand.names)):
        own = pi / 2 * float(sum(factor.times * abs(dot(factor.slopes, line)) for factor in gammas))
        for ray in (line, opposite(line)):
            rates[ray] = rate = own + sum(angle * float(dot(slopes, ray)) for angle, slopes in phases)
            if own < _ROUNDING or rate < (-_ROUNDING if marginal else _ROUNDING):
                raise _divergence(rate, own > 0)
    return rates


def _divergence(rate: float, by_phase: bool) -> ContourError:
    if rate < -_ROUNDING:
        reason = "does not converge: its integrand grows along the contours"
    else:
        reason = "does not converge exponentially: its integrand goes like a power along the contours"
    message = f"the Mellin-Barnes integral {reason}"
    if by_phase:
        return PhaseError(
            message, "Its bases must be positive, or nearly so. For a negative one, try series or residues."
        )
    return ContourError(message, "It needs more Gamma functions above the fraction bar than below, in every direction.")
