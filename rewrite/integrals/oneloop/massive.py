"""The finite box with three or four masses, in dilogarithms.

Its formula is `rules/oneloop/massive_box.rules`. Here the lines are put in order, and the quadratics are solved.
No face of the box may be singular.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, permutations
from itertools import product as choices
from typing import NamedTuple

from flint import fmpq

from rewrite.errors import DivergenceError
from rewrite.functions.elementary import LOG
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.oneloop.polygon import gap, generic_point, mass_of, submatrix
from rewrite.language.asking import ask
from rewrite.language.library import apply_rules
from rewrite.numerics.point import NeedsPrecisionError
from rewrite.terms.arithmetic import add, multiply, negative, product, scaled, subtract
from rewrite.terms.calls import call
from rewrite.terms.constants import I0, PI
from rewrite.terms.digits import ball
from rewrite.terms.elimination import Matrix
from rewrite.terms.functions import helper
from rewrite.terms.matrices import determinant
from rewrite.terms.numeric import Evaluator
from rewrite.terms.powers import divide, power
from rewrite.terms.radicals import square_root
from rewrite.terms.signs import is_positive
from rewrite.terms.values import Value, as_call, terms_of
from rewrite.terms.walk import symbols

_RULES = "_massive_box"
_EDGES = ((0, 2), (0, 3), (1, 2), (1, 3))
_TOLERANCE = 1e-12
_DEGENERATE = "this massive box is too degenerate for the formula in dilogarithms"


class _Root(NamedTuple):
    """A root of an edge, with its inverse and its logarithm."""

    value: Value
    inverse: Value
    logarithm: Value


_UNIT = _Root(1, 1, 0)


class _Frame(NamedTuple):
    """The matrix in some order of its lines, the roots A and B, and the coefficients of the quadratic in t."""

    matrix: Matrix
    first: _Root
    second: _Root
    quadratic: tuple[Value, ...]


def in_symbols(matrix: Matrix) -> Value:
    """The box of a matrix that has an `i0` wherever a number needs one."""
    width = _root_of_determinant(matrix)
    for frame in _frames(matrix):
        if _has_a_value(found := _formula(frame, width, windings=True)):
            return found
    raise NotApplicableError(_DEGENERATE)


def in_numbers(matrix: Matrix, volume: Value) -> Value:
    """The exact box of a matrix of numbers, whose ball `volume` gives.

    With no windings, the dilogarithms may be on other sheets. That adds a whole multiple of 4*pi^2/sqrt(det S), which
    the ball fixes.
    """
    width = _root_of_determinant(matrix)
    if (frame := next(_frames(matrix), None)) is None:
        raise NotApplicableError(_DEGENERATE)
    found = apply_rules("_dilogarithms", _formula(frame, width, windings=False))
    unit = divide(multiply(4, power(PI, 2)), width)
    sheets = (ball(volume) - ball(found)) / ball(unit)
    if not abs(sheets - (whole := round(float(sheets.real)))) < _TOLERANCE:
        raise NotApplicableError("the dilogarithms of this massive box do not fit its number")
    return add(found, multiply(whole, unit))


def _root_of_determinant(matrix: Matrix) -> Value:
    return square_root(determinant([list(row) for row in matrix]))


def _roots(matrix: Matrix, i: int, j: int) -> list[_Root]:
    """The roots other than 0 of mj*r^2 - Sij*r + mi. If two are negative, `F - i0` puts the first above the axis."""
    low, middle, high = mass_of(matrix, i), matrix[i][j], mass_of(matrix, j)
    if low == 0 or high == 0:
        if middle == 0:
            return []
        root = divide(middle, high) if low == 0 else divide(low, middle)
        return [_with_logarithm(root, power(root, -1), below=low == 0)]
    width = square_root(gap(matrix, i, j))
    larger, smaller = (scaled(add(middle, root), fmpq(1, 2)) for root in (width, negative(width)))
    found = []
    for own, other, side in ((larger, smaller, 1), (smaller, larger, -1)):
        root, inverse = divide(own, high), divide(other, low)
        if width == 0 and any(symbols(entry) for row in matrix for entry in row) and not is_positive(root):
            root = multiply(root, subtract(1, multiply(side, I0)))
            inverse = power(root, -1)
        found.append(_with_logarithm(root, inverse, below=side < 0))
    return found


def _with_logarithm(root: Value, inverse: Value, below: bool) -> _Root:
    return _Root(root, inverse, ask(_RULES, "below_log", [root]) if below else call(LOG, [root]))


def _frames(matrix: Matrix) -> Iterator[_Frame]:
    """From the simplest on, the choices for which the quadratic has two roots other than 0."""
    for ordered, first, second in sorted(_choices(matrix), key=_cost):
        scales = (1, first.value, 1, second.value)
        masses = [product((mass_of(ordered, line), scale, scale)) for line, scale in enumerate(scales)]
        mixed = [product((ordered[i][j], scales[i], scales[j])) for i, j in _EDGES]
        quadratic = (as_call(ask(_RULES, "crossed", masses, mixed)) or ())[1:]
        if not (_vanishes(quadratic[0]) or _vanishes(quadratic[2])):
            yield _Frame(ordered, first, second, quadratic)


def _choices(matrix: Matrix) -> Iterator[tuple[Matrix, _Root, _Root]]:
    """A massless line must be line 1."""
    roots = {(i, j): _roots(matrix, i, j) for i, j in permutations(range(4), 2)}
    for a, b, c, d in permutations(range(4)):
        if all(matrix[line][line] != 0 for line in (a, c, d)):
            for first, second in choices(roots[a, b], roots[c, d]):
                yield submatrix(matrix, (a, b, c, d)), first, second


def _cost(choice: tuple[Matrix, _Root, _Root]) -> tuple[int, ...]:
    """A positive B saves the windings of two faces, and a positive A the others.

    Next best are edges that have no twin. The roots of twins may cancel unseen, and hide that an argument is real.
    """
    matrix, first, second = choice
    gaps = [gap(matrix, *edge) for edge in combinations(range(4), 2)]
    roots = (second.value, first.value)
    winds = [not is_positive(root) for root in roots]
    twins = winds[0] * gaps.count(gaps[-1]) + winds[1] * gaps.count(gaps[0])
    return (*winds, twins, sum(len(terms_of(root)) + (root != 1) for root in roots))


def _vanishes(value: Value) -> bool:
    """Whether the value is 0 once `i0` is. Roots may hide that, so it is tried at a generic point."""
    return ball(value, generic_point(symbols(value) - {"i0"})).contains(0)


def _has_a_value(box: Value) -> bool:
    """Whether a generic point meets no division by 0, as it does where only an `i0` is left of a denominator."""
    if "i0" not in symbols(box):
        return True
    at = {name: Evaluator().point(number) for name, number in generic_point(symbols(box) - {"i0"}).items()}
    try:
        with suppress(NeedsPrecisionError):
            Evaluator(at).point(box)
    except DivergenceError:
        return False
    return True


def _formula(frame: _Frame, width: Value, windings: bool) -> Value:
    """A sum stays whole only below the line, so the poles and the roots on the edges are written as inverses."""
    matrix, first, second, (_, middle, high) = frame
    masses = [mass_of(matrix, line) for line in range(4)]
    mixed = [matrix[i][j] for i, j in combinations(range(4), 2)]
    gaps = [
        subtract(multiply(masses[i], root.inverse), multiply(masses[i + 1], root.value))
        for i, root in ((0, first), (2, second))
    ]
    poles = []
    for root in (width, negative(width)):
        pole = divide(multiply(2, high), subtract(middle, product((first.value, second.value, root))))
        edges, logarithms = _edges(frame, pole, windings), [first.logarithm, second.logarithm]
        poles.append(ask(_RULES, "box_pole", edges, logarithms, masses, mixed, [*gaps, root]))
    return divide(subtract(*poles), width)


def _edges(frame: _Frame, pole: Value, windings: bool) -> Iterator[Value]:
    """Each edge sees the pole at its own place. Where a root is positive, two edges share a logarithm."""
    scales = (_UNIT, frame.first, _UNIT, frame.second)
    places = {(i, j): product((pole, scales[i].value, scales[j].inverse)) for i, j in _EDGES}
    winds = [windings and not is_positive(scale.value) for scale in scales]
    for i, j in _EDGES:
        own = call(LOG, [places[i if winds[i] else 0, j if winds[j] else 2]])
        shift = subtract(0 if winds[i] else scales[i].logarithm, 0 if winds[j] else scales[j].logarithm)
        zeros = [part for root in _roots(frame.matrix, i, j) for part in (power(root.inverse, -1), root.logarithm)]
        yield call(helper("pole_on_edge"), [mass_of(frame.matrix, j), places[i, j], add(own, shift)], zeros)
