"""One point in each open region where some polynomials keep their signs, for positive values of their symbols.

This is a cylindrical algebraic decomposition of which only the open cells are kept (S. McCallum, Comput. J. 36, 432).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, count, pairwise

from flint import acb, arb, fmpq, fmpq_poly, fmpz_mpoly

from rewrite.errors import LimitError
from rewrite.terms.coefficients import RationalFunction, ring_of
from rewrite.terms.context import current
from rewrite.terms.factoring import irreducible_factors

_MOST_DEGREES = 300
#: Where in an interval its point lies. The middle is too often special.
_SHARE = Fraction(379, 887)


def sample_points(polynomials: Iterable[RationalFunction], names: Sequence[str]) -> Iterator[dict[str, fmpq]]:
    """The values of the symbols at each point. The polynomials must hold no others."""
    ring = ring_of(tuple(sorted(names)))
    for point in _points([each.over(ring)[0] for each in polynomials], len(names)):
        yield dict(zip(ring.names, point, strict=True))


def _points(polynomials: list[fmpz_mpoly], size: int) -> Iterator[tuple[fmpq, ...]]:
    """The points for polynomials in the first `size` variables."""
    if not size:
        yield ()
        return
    last, factors = size - 1, _changing_sign(polynomials)
    own = [factor for factor in factors if factor.degrees()[last] > 0]
    others = [factor for factor in factors if factor not in own]
    for start in _points(others + list(_projected(own, last)) if last else [], last):
        current().pulse("placing a singular point")
        yield from ((*start, number) for number in _between_roots([_restricted(each, start) for each in own]))


def _changing_sign(polynomials: list[fmpz_mpoly]) -> list[fmpz_mpoly]:
    """The distinct irreducible factors that have coefficients of both signs."""
    found: list[fmpz_mpoly] = []
    for polynomial in polynomials:
        for factor, _ in irreducible_factors(polynomial)[1]:
            if factor not in found and min(factor.coeffs()) < 0:
                found.append(factor)
    if sum(int(factor.total_degree()) for factor in found) > _MOST_DEGREES:
        raise LimitError(
            "the outer ranges move a singular point in too intricate a way to tell whether it stays off the path",
            "Map the ranges to 0 < x < inf.",
        )
    return found


def _projected(polynomials: list[fmpz_mpoly], place: int) -> Iterator[fmpz_mpoly]:
    """Polynomials that vanish where roots in one variable meet each other, or pass 0 or infinity."""
    for polynomial in polynomials:
        highest = polynomial
        for _ in range(int(polynomial.degrees()[place])):
            highest = highest.derivative(place)
        yield from (highest, polynomial.subs({place: 0}), polynomial.discriminant(place))
    yield from (first.resultant(second, place) for first, second in combinations(polynomials, 2))


def _restricted(polynomial: fmpz_mpoly, start: tuple[fmpq, ...]) -> fmpq_poly:
    """The polynomial in the next variable, where those before it have these values."""
    found = fmpq_poly()
    for exponents, number in polynomial.terms():
        coefficient = fmpq(number)
        for value, exponent in zip(start, exponents, strict=False):
            coefficient *= value ** int(exponent)
        found += fmpq_poly([coefficient]).left_shift(int(exponents[len(start)]))
    return found


def _between_roots(polynomials: list[fmpq_poly]) -> Iterator[fmpq]:
    """A short fraction in each interval into which the roots cut the positive axis."""
    whole = fmpq_poly([1])
    for polynomial in polynomials:
        whole *= polynomial
    found: list[tuple[acb, int]] = whole.complex_roots()  # type: ignore[assignment]
    roots = sorted(root.real for root, _ in found if root.imag.is_zero() and root.real > 0)
    ends = [(Fraction(0), Fraction(0)), *((_exact(root.lower()), _exact(root.upper())) for root in roots)]
    for (_, low), (high, _) in pairwise([*ends, (2 * ends[-1][1] + 1,) * 2]):
        trials = ((low + _SHARE * (high - low)).limit_denominator(1000**k) for k in count(1))
        inside = next(trial for trial in trials if low < trial < high)
        yield fmpq(inside.numerator, inside.denominator)


def _exact(number: arb) -> Fraction:
    mantissa, exponent = number.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
