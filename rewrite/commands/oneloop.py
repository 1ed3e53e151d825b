"""One-loop integrals: the shorthands, the reduction of many legs, and unitarity."""

from __future__ import annotations

from rewrite.calculus import hooks
from rewrite.functions.oneloop import LOOPTOOLS, POLYGONS
from rewrite.language.registry import Name, command
from rewrite.terms.functions import helper
from rewrite.terms.series import Laurent
from rewrite.terms.values import Term, Value, as_call

_SHORTHANDS = frozenset((*POLYGONS, *LOOPTOOLS))
_ALONG = helper("along")


def _is_shorthand(call: Term) -> bool:
    return call[0].function in _SHORTHANDS


@hooks.expands(_is_shorthand, whole=True)
def _expand_shorthands(value: Value, order: int, options: hooks.Options) -> Laurent:
    from rewrite.integrals.oneloop.shorthands import expand_shorthands

    return expand_shorthands(value, order, options)


@hooks.expands(lambda call: call[0].function is _ALONG)
def _expand_along(value: Value, order: int, options: hooks.Options) -> Laurent:
    from rewrite.integrals.oneloop.edges import expand_along

    return expand_along(as_call(value) or (), order, seal="seal" in options)


@hooks.differentiates(_is_shorthand)
def _differentiate_shorthand(value: Value, name: str) -> Value:
    from rewrite.integrals.oneloop.shorthands import derivative

    return derivative(value, name)


@command(maps=True)
def reduce_legs(e: Value) -> Value:
    """reduce_legs(e)
    One-loop integrals with five or more propagators as integrals with at most four, plus pentagons in 6 - 2*eps
    dimensions. Six or more legs must obey the constraints of four dimensions.
    Example: family ring { edges [1, 2, 1], [2, 3, 2], [3, 4, 3], [4, 5, 4], [5, 1, 5] }
    Example: reduce_legs(ring(1, 1, 1, 1, 1))
    """
    from rewrite.integrals.oneloop import legs

    return legs.reduce_legs(e)


@command(linear=True, maps=True)
def disc(e: Value, s: Name) -> Value:
    """disc(e, s)
    e at s + i0 minus e at s - i0, for s > 0 and all other invariants negative. Symbols that are declared positive,
    and the masses of families, are positive. A function that may or may not be on its cut keeps the i0.
    Example: disc(log(-s)^2 + Li(2; 1 - s/t), s)
    """
    from rewrite.integrals.oneloop.discontinuity import discontinuity

    return discontinuity(e, s)


@command(maps=True)
def two_particle_cut(trees: Value, lines: Value) -> Value:
    """two_particle_cut(trees, box(1, 0, 1, 0))
    The boxes, triangles and bubbles of an amplitude that have the two cut lines, with coefficients that are exact in
    eps. trees is the product of the tree amplitudes, a rational function of the loop momentum whose denominators are
    propagators of the family. It may hold dot_eps, for a cut in D dimensions.
    Example: family pair {
    Example:   edges [1, 2], [1, 2]
    Example:   inflow [1, p], [2, -p]
    Example:   legs p
    Example:   products p^2 = s
    Example: }
    Example: two_particle_cut(dot_eps(k1, k1), pair(1, 1))
    """
    from rewrite.integrals.oneloop import cuts

    return cuts.two_particle_cut(trees, lines)


@command()
def merge_cuts(cuts: list[Value]) -> Value:
    """merge_cuts([CUT, ...])
    The amplitude from the two_particle_cut of each channel. An integral that several channels see counts once, and it
    is an error if they disagree on its coefficient.
    Example: merge_cuts([Box(0, 0, 0, 0, s, t; 0, 0, 0, 0) + Bubble(s; 0, 0), Box(0, 0, 0, 0, s, t; 0, 0, 0, 0)])
    """
    from rewrite.integrals.oneloop.cuts import merge_cuts as merged

    return merged(cuts)


@command(maps=True)
def rational_term(e: Value) -> Value:
    """rational_term(e)
    The rational term of a sum of scalar integrals: what must be added when eps is set to 0 in their coefficients.
    Example: rational_term((1 + eps)*Bubble(s; 0, 0))
    """
    from rewrite.integrals.oneloop import cuts

    return cuts.rational_term(e)


@command(maps=True)
def cut_constructible(e: Value) -> Value:
    """cut_constructible(e)
    1 if power counting shows that cuts in four dimensions fix this sum of one-loop integrals, and 0 otherwise: each
    integral with n propagators has at most n - 2 loop momenta in its numerator, and a bubble at most one.
    Example: family tadpole { edges [1, 1, m2] }
    Example: cut_constructible(integral(k1^2; tadpole(3)))
    """
    from rewrite.integrals.oneloop.cuts import is_cut_constructible

    return int(is_cut_constructible(e))
