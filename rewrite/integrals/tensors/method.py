"""The pole of a one-loop integral that has no infrared divergence, in any dimension and for any kinematics.

Such an integral is Gamma(N - d/2) times a convergent integral of F^(d/2 - N), for N the sum of its powers. So it is
finite, or its residue is the integral of a polynomial over the simplex.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from flint import fmpq

from rewrite.calculus.hooks import Options
from rewrite.integrals.integral import Integral, as_integral
from rewrite.integrals.method import Method, NotApplicableError
from rewrite.integrals.symanzik import Polynomial, polynomial_value, sector_polynomials
from rewrite.integrals.tensors.slots import operator_factor
from rewrite.integrals.variables import by_monomial
from rewrite.language.asking import ask
from rewrite.terms.arithmetic import multiply, product, total
from rewrite.terms.matrices import determinant
from rewrite.terms.powers import divide, power
from rewrite.terms.series import Laurent
from rewrite.terms.signs import is_positive
from rewrite.terms.values import Value, as_rational, symbol
from rewrite.terms.walk import by_symbol, symbols

MOST_LINES = 9


class _Poles(Method):
    name = "poles"

    def series(self, target: Value, order: int, options: Options) -> Laurent:
        integral = as_integral(target)
        if integral is None or len(integral.family.kinematics.loops) > 1:
            raise NotApplicableError("it is no one-loop integral")
        if order >= 0:
            raise NotApplicableError("more than its pole is needed")
        powers, half, slope = _orders(integral)
        u, f = sector_polynomials(integral.family, integral.sector)
        if list(u.values()) != [1] * len(powers) or any("eps" in symbols(entry) for entry in f.values()):
            raise NotApplicableError("it has a propagator other than -q^2 + m2")
        degree = half - sum(powers)
        if degree < 0:
            _check_infrared(f, powers, -degree)
        if degree < 0 or degree.q != 1:
            return Laurent(0)
        return Laurent.of(-1, [divide(_residue(f, powers, int(degree), int(half)), slope)])


def _orders(integral: Integral) -> tuple[list[int], fmpq, Value]:
    """The powers, and h and c in the dimension 2*h - 2*c*eps."""
    powers = [own for own in integral.powers if isinstance(own, int) and own > 0]
    if len(powers) != sum(own != 0 for own in integral.powers) or len(powers) > MOST_LINES:
        raise NotApplicableError(f"it needs at most {MOST_LINES} propagators, with powers 1, 2, ...")
    parts = by_symbol(integral.dimension, "eps") or {}
    whole = as_rational(parts.get(0, 0))
    if whole is None or set(parts) - {0} != {1} or as_rational(parts[1]) is None:
        raise NotApplicableError("its dimension is not a number plus a multiple of eps")
    return powers, fmpq(whole) / 2, divide(parts[1], -2)


def _residue(f: Polynomial, powers: Sequence[int], degree: int, half: int) -> Value:
    names = [f"x[{place}]" for place in range(len(powers))]
    monomials = by_monomial(power(polynomial_value(f, [*map(symbol, names)]), degree), names)
    weights = {
        (name, n): operator_factor("parameter_moment", powers[names.index(name)], n)
        for name, n in set().union(*monomials)
    }
    moments = (product([*map(weights.__getitem__, monomial), k]) for monomial, k in monomials.items())
    return multiply(ask("_ultraviolet", "ultraviolet_pole", [degree, half]), total(moments))


def _check_infrared(f: Polynomial, powers: Sequence[int], exponent: fmpq) -> None:
    """Refuse unless the integral of F^-exponent surely converges.

    At the boundary, the Newton polytope of a quadratic form has only facets with the weights 0, 1 and 2. Inside a
    face, the contour is pinched only where the face's matrix has a null vector with positive entries.
    """
    size = len(powers)
    for weights in itertools.product(range(3), repeat=size):
        if 0 in weights and any(weights):
            vanishing = min(sum(map(int.__mul__, weights, degrees)) for degrees in f)
            if sum(map(int.__mul__, weights, powers)) <= exponent * vanishing:
                raise NotApplicableError("it has an infrared divergence")
    matrix = [
        [multiply(f.get(tuple((n == i) + (n == j) for n in range(size)), 0), 1 + (i == j)) for j in range(size)]
        for i in range(size)
    ]
    for face in (face for count in range(2, size + 1) for face in itertools.combinations(range(size), count)):
        rows = [[matrix[i][j] for j in face] for i in face]
        filled = [entries for row in rows if (entries := [entry for entry in row if entry != 0])]
        if filled and not any(map(_has_one_sign, filled)) and determinant(rows) == 0:
            raise NotApplicableError("it may lie on a threshold or another Landau singularity")


def _has_one_sign(entries: Sequence[Value]) -> bool:
    """Whether that is so, at least for some values of the symbols."""
    return all(is_positive(divide(entry, entries[0])) is not False for entry in entries[1:])


METHOD = _Poles()
