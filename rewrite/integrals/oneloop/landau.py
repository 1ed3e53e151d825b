"""The points where a one-loop integral is infinite, other than by soft and collinear poles in eps.

F is stationary and 0 inside a face of the simplex where the matrix of that face has a positive null vector z
(Landau's equations). With `F - i*delta`, the integral then has a term `delta^p`. Each direction in which F grows
like a square adds 1/2 to p, and each line on which `S.z` is not 0 adds its power.
"""

from __future__ import annotations

from itertools import combinations

from flint import fmpq_mat

from rewrite.errors import DivergenceError
from rewrite.integrals.oneloop.polygon import Lines, Polygon
from rewrite.integrals.oneloop.recurrence import State
from rewrite.terms.arithmetic import multiply, negative, total
from rewrite.terms.elimination import Matrix, Vector, null_space, rational_matrix
from rewrite.terms.signs import is_positive

_NAMES = {2: "threshold", 3: "anomalous threshold", 4: "leading Landau singularity of a box"}
#: A null vector of one more line than this would need more than four dimensions.
_LARGEST_FACE = 6


def check_regular(polygon: Polygon, state: State, places: Lines) -> None:
    """Refuse a point on a singularity. The error names the lines by their `places`, counting from 1."""
    lines = tuple(line for line in state.lines if state.powers[line] > 0)
    for size in range(2, min(len(lines), _LARGEST_FACE) + 1):
        for face in combinations(lines, size):
            if polygon.is_plainly_regular(face):
                continue
            space = null_space(polygon.part(face))
            with polygon.positive_masses():
                inside = len(space) == 1 and all(map(is_positive, space[0]))
            if inside and _diverges(polygon, state, face, space[0]):
                named = [str(places[line] + 1) for line in face]
                raise DivergenceError(
                    f"the integral is infinite at this point: it is on the {_NAMES.get(size, 'Landau singularity')} "
                    f"where the propagators {', '.join(named[:-1])} and {named[-1]} are on shell together",
                    "Move an invariant off the singularity, or give a mass a width.",
                )


def _diverges(polygon: Polygon, state: State, face: Lines, null: Vector) -> bool:
    slopes = {line: total(map(multiply, (polygon.matrix[line][j] for j in face), null)) for line in state.lines}
    flat = tuple(line for line, slope in slopes.items() if slope == 0 and state.powers[line] > 0)
    rank = len(flat) - len(null_space(polygon.part(flat)))
    weights = sum(state.powers[line] - 1 for line in flat if line not in face)
    vanishing = sum(-state.powers[line] for line, slope in slopes.items() if slope == 0 and state.powers[line] < 0)
    return rank + weights + vanishing + 4 + 2 * state.shift <= 2 * sum(state.powers[line] for line in flat)


def is_below_thresholds(matrix: Matrix) -> bool:
    """Whether F is rational and nowhere negative on the simplex, so that every integral is real.

    F is negative somewhere just if a face has an inverse matrix with no positive entry (Cottle, Habetler and Lemke).
    """
    if (numbers := rational_matrix(matrix)) is None:
        return False
    rows = numbers.tolist()
    for size in range(1, len(rows) + 1):
        for face in combinations(range(len(rows)), size):
            if all(any(rows[i][j] < 0 for j in face) for i in face):
                part = fmpq_mat([[rows[i][j] for j in face] for i in face])
                if part.det() != 0 and all(entry <= 0 for entry in part.inv().entries()):
                    return False
    return True


def keeps_its_sign(matrix: Matrix) -> bool:
    """Whether F is rational and of one sign on the simplex, so that the integral of a whole power is real."""
    if is_below_thresholds(matrix):
        return True
    if any(is_positive(row[line]) for line, row in enumerate(matrix)):
        return False
    return is_below_thresholds(tuple(tuple(map(negative, row)) for row in matrix))


def is_infrared_finite(polygon: Polygon, state: State) -> bool:
    """Whether power counting shows convergence at each face on which F is 0 throughout. Numerators are left out."""
    powers = {line: power for line, power in enumerate(state.powers) if power > 0}
    massless = [line for line in powers if polygon.masses[line] == 0]
    for face in (face for size in range(len(massless)) for face in combinations(massless, size + 1)):
        flat = [line for line in powers if all(polygon.matrix[line][j] == 0 for j in face)]
        if set(face) <= set(flat) and sum(powers[line] for line in (*face, *flat)) >= 4 + 2 * state.shift:
            return False
    return True
