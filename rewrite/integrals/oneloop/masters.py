"""Each master of a polygon as a formula of `rules/oneloop/polygons.rules`. Here the lines are only put in order."""

from __future__ import annotations

from itertools import combinations, permutations
from typing import NamedTuple

from flint import fmpq

from rewrite.calculus.expansion import expand
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.oneloop.constants import volume
from rewrite.integrals.oneloop.massive import in_numbers, in_symbols
from rewrite.integrals.oneloop.polygon import Lines, Polygon, bordered, mass_of, submatrix
from rewrite.integrals.oneloop.sides import with_sides
from rewrite.integrals.oneloop.volume import FACES
from rewrite.language.asking import ask
from rewrite.terms.arithmetic import multiply, scaled, total
from rewrite.terms.elimination import Matrix, Vector, inverse_of, null_space
from rewrite.terms.powers import divide
from rewrite.terms.signs import is_positive
from rewrite.terms.values import Value


class Shape(NamedTuple):
    """A kind of box: the head of its rule, and the entries of S, as pairs of digits, that are 0 and that are not."""

    head: str
    zeros: str
    others: str = ""
    #: Whether the rule holds beyond eps^0.
    exact: bool = False


#: The first that fits, for some order of the lines, is taken. Together they hold every box with two massless lines,
#: and every one that diverges.
_SHAPES = (
    Shape("box_one_mass", "00 01 11 12 22 23 33"),
    Shape("box_bilinear", "00 01 11 22 23 33", exact=True),
    Shape("box_three_soft", "00 01 11 12 22 03 23"),
    Shape("box_two_collinear", "00 01 11 12 22", "23"),
    Shape("box_collinear", "00 01 11"),
    Shape("box_two_soft", "00 01 03 22 12 23"),
    Shape("box_soft_massless", "00 01 03 22"),
    Shape("box_soft", "00 01 03"),
    Shape("box_two_massless", "00 11"),
)


def formula(polygon: Polygon, lines: Lines, highest: int, numerical: bool) -> Value:
    """The master, without exp(eps*EulerGamma). It is right through eps^highest."""
    matrix = with_sides(polygon, lines)
    if len(lines) > 4:
        raise NotApplicableError(
            "it needs the pentagon in six dimensions" if len(lines) == 5 else "its momenta cannot be four-dimensional"
        )
    if len(lines) > 2 and numerical and highest <= 0 and _is_volume(polygon, lines):
        return volume(matrix if len(lines) == 4 else bordered(matrix))
    if len(lines) == 4:
        return _box(polygon, lines, matrix, highest, numerical)
    order = tuple(sorted(range(len(lines)), key=lambda line: matrix[line][line] != 0))
    if len(lines) < 3:
        return _by_rule("polygon_master", matrix, order)
    inverse = inverse_of(bordered(matrix))
    assert inverse is not None
    stationary = [scaled(inverse[0][0], fmpq(-1, 2)), *(inverse[0][1 + line] for line in order)]
    return _by_rule("triangle_master", matrix, order, stationary)


def _is_volume(polygon: Polygon, lines: Lines) -> bool:
    """Whether no face with a massless line is singular, as a soft or collinear one is.

    A triangle is a box with a massless corner at infinity. Its faces there are singular where a leg is light-like.
    """
    massless = {line for line in lines if polygon.masses[line] == 0}
    sides = [(i, j) for i, j in combinations(lines, 2) if len(lines) == 3 and massless & {i, j}]
    faces = [face for face in combinations(lines, 3) if massless.intersection(face)]
    return all(polygon.invariant(*side) != 0 for side in sides) and all(map(polygon.is_plainly_regular, faces))


def _by_rule(head: str, matrix: Matrix, order: Lines, *further: list[Value]) -> Value:
    masses = [mass_of(matrix, line) for line in order]
    mixed = [matrix[i][j] for i, j in combinations(order, 2)]
    return ask("_polygons", head, masses, mixed, *further)


def _box(polygon: Polygon, lines: Lines, matrix: Matrix, highest: int, numerical: bool) -> Value:
    shape, order = _shape_of(matrix, highest > 0)
    if highest > 0 and shape is None:
        raise NotApplicableError("this box is known only through eps^0")
    if shape is None:
        return volume(matrix) if numerical else _massive_box(polygon, lines, matrix)
    return _of_shape(shape, matrix, order)


def _of_shape(shape: Shape, matrix: Matrix, order: Lines) -> Value:
    if shape.head == "box_soft" and any(is_positive(scaled(matrix[line][line], -1)) for line in order):
        raise NotApplicableError("a squared mass beside a soft line is negative")
    return _by_rule(shape.head, matrix, order)


def _massive_box(polygon: Polygon, lines: Lines, matrix: Matrix) -> Value:
    """A finite box with three or four masses, in dilogarithms."""
    plain = polygon.part(lines)
    for missing, face in enumerate(FACES):
        if not polygon.is_plainly_regular(tuple(lines[corner] for corner in face)):
            for null in null_space(submatrix(plain, face)):
                return _in_soft_boxes(matrix, plain[missing], missing, dict(zip(face, null, strict=True)))
    if polygon.names(lines):
        return in_symbols(matrix)
    return in_numbers(matrix, volume(matrix))


def _in_soft_boxes(matrix: Matrix, row: Vector, missing: int, null: dict[int, Value]) -> Value:
    """A box whose face without one line has a null vector. Along that vector F is linear, as it is along a soft line.

    So the simplex is a signed sum of those in which the vector replaces one corner. Their soft poles cancel.
    """
    slope = total(multiply(row[line], weight) for line, weight in null.items())
    parts = []
    for soft, weight in null.items():
        if weight != 0:
            piece = tuple(
                tuple(int({i, j} == {soft, missing}) if soft in (i, j) else matrix[i][j] for j in range(4))
                for i in range(4)
            )
            shape, order = _shape_of(piece, exact=False)
            assert shape is not None
            parts.append(multiply(divide(weight, slope), _of_shape(shape, piece, order)))
    return expand(total(parts), 1)[0]


def _shape_of(matrix: Matrix, exact: bool) -> tuple[Shape | None, Lines]:
    usable = [shape for shape in _SHAPES if shape.exact or not exact]
    for shape in usable if any(matrix[line][line] == 0 for line in range(4)) else ():
        zeros, others = ([divmod(int(pair), 10) for pair in text.split()] for text in (shape.zeros, shape.others))
        for order in permutations(range(4)):
            if all(matrix[order[i]][order[j]] == 0 for i, j in zeros) and all(
                matrix[order[i]][order[j]] != 0 for i, j in others
            ):
                return shape, order
    return None, ()
