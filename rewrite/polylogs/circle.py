"""Polylogarithms on the unit circle as log-sine and Clausen functions."""

from __future__ import annotations

from rewrite.calculus.constants import tidy
from rewrite.functions.iterated import CLAUSEN, NIELSEN, G, H
from rewrite.functions.nested import LI
from rewrite.language.asking import ask
from rewrite.language.library import apply_rules
from rewrite.language.provisos import assume
from rewrite.polylogs.field import angle_on_circle, canonical, is_algebraic
from rewrite.polylogs.provisos import WithinTurn
from rewrite.polylogs.words import run_of
from rewrite.polylogs.zetas import reduce_zetas
from rewrite.terms.arithmetic import multiply, negative, scaled
from rewrite.terms.constants import PI, E, I
from rewrite.terms.context import current
from rewrite.terms.powers import divide
from rewrite.terms.signs import is_less, signs
from rewrite.terms.text import show
from rewrite.terms.values import BASE, Term, Value, factors, single, terms_of
from rewrite.terms.walk import calls_in, is_free, map_calls, symbols


def _angle(point: Value) -> Value | None:
    """The real t with point = exp(I*t), if there is one that the rules hold for. Symbols count as real."""
    pairs = [pair for term in terms_of(point) for pair in factors(term)]
    if not symbols(point) and all(is_algebraic(*pair) for pair in pairs):
        turns = angle_on_circle(canonical(point))
        return scaled(PI, 2 * turns) if turns else None
    if len(pairs) != 1 or pairs[0][0] != (BASE, E) or list(terms_of(point).values()) != [1]:
        return None
    angle = multiply(negative(I), pairs[0][1])
    if symbols(angle):
        return None if not is_free(angle, I) else angle
    within = signs(angle) and is_less(angle, multiply(2, PI)) and is_less(multiply(-2, PI), angle)
    return angle if within else None


def _on_circle(found: Term, deepest: int | None) -> Value | None:
    """G(0, ..., 0, z, ..., z; y) through log-sine integrals, if y/z is on the unit circle."""
    letters = found[1:-2]
    zeros = run_of(letters, 0)
    ones = len(letters) - zeros
    if not zeros or len(set(letters[zeros:])) != 1 or ones > (deepest or ones):
        return None
    if (angle := _angle(divide(found[-1], letters[-1]))) is None:
        return None
    if symbols(angle):
        condition = f"the result holds where {show(angle, 80)} is real and between -2*pi and 2*pi"
        current().warn(condition)
        assume(WithinTurn(angle, condition))
    moments = ask("_circle_as_Ls", "moment", [], [0] * zeros + [1] * ones, [angle])
    return reduce_zetas(apply_rules("_signed_pi", moments))


def _converted(value: Value, deepest: int | None) -> Value:
    def convert(found: Term) -> Value | None:
        if found[0].function not in (G, H, LI, NIELSEN):
            return None
        written = apply_rules("to_G", single(found))
        images = {inner: _on_circle(inner, deepest) for inner in calls_in(written) if inner[0].function is G}
        return map_calls(written, images.get) if any(image is not None for image in images.values()) else None

    return map_calls(value, convert)


def to_log_sine(value: Value) -> Value:
    """The value with classical and Nielsen polylogarithms on the unit circle as log-sine integrals."""
    return tidy(_converted(value, None))


def to_clausen(value: Value) -> Value:
    """The value with classical polylogarithms on the unit circle, and what log-sine integrals allow it, as Cl."""
    return tidy(apply_rules("_log_sine_as_Cl", _converted(value, 1)))


def matched_clausen(value: Value) -> Value:
    """The value with each Clausen function as Li, if one of those Li is there already and so may cancel."""
    present = set(calls_in(value))

    def convert(found: Term) -> Value | None:
        written = apply_rules("_clausen_as_Li", single(found)) if found[0].function is CLAUSEN else 0
        return written if any(inner[0].function is LI and inner in present for inner in calls_in(written)) else None

    return map_calls(value, convert)
