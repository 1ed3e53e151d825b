"""Exact numbers that only `N` reads. Each is a constant of its own, so a series passes over it at no cost."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import lcm

from flint import acb, ctx, fmpz

from rewrite.integrals.oneloop.dilogarithm import continued_dilogarithm
from rewrite.integrals.oneloop.volume import FACES, Cayley, cayley, finite_box
from rewrite.terms.elimination import Matrix, rational_matrix
from rewrite.terms.functions import Function, helper
from rewrite.terms.matrices import determinant
from rewrite.terms.numeric import Evaluator, NoValueError
from rewrite.terms.values import Term, Value, as_rational, atom, terms_of

#: About what the balls of a generic box lose.
GUARD_BITS = 24


def constant(number: Callable[[Evaluator], acb]) -> Value:
    """A new constant, whose ball the function gives."""
    return atom(Function("a one-loop integral", bare=True, numeric=lambda _, evaluator: number(evaluator)))


def sealed(value: Value) -> Value:
    """The number as one constant. A short one stays, since it may have to cancel exactly."""
    return value if len(terms_of(value)) <= 2 else constant(lambda evaluator: evaluator.point(value).ball)


def real_part(value: Value) -> Value:
    """A number that is known to be real, without the error of its imaginary part."""
    return (
        value if as_rational(value) is not None else constant(lambda evaluator: acb(evaluator.point(value).ball.real))
    )


def volume(matrix: Matrix) -> Value:
    """The finite box of this matrix, in four dimensions."""
    return constant(partial(_volume, matrix))


def _volume(matrix: Matrix, evaluator: Evaluator) -> acb:
    """Gaussian rationals are scaled to integers, whose balls are exact, so that a minor that is 0 shows as 0."""
    whole, scale = _in_integers(matrix, evaluator)
    if not whole:
        return finite_box(_irrational(matrix, evaluator))
    bits = max(part.bit_length() for pair in whole for part in pair)
    with ctx.workprec(ctx.prec + GUARD_BITS):
        return finite_box(cayley([[acb(*pair) for pair in whole[n : n + 4]] for n in (0, 4, 8, 12)], bits)) * scale**2


def _irrational(matrix: Matrix, evaluator: Evaluator) -> Cayley:
    """A minor whose ball holds 0 is worked out exactly, as at a threshold (m1 + m2)^2 with square roots."""
    found = cayley([[evaluator.argument(entry).ball for entry in row] for row in matrix], 0)

    def decided(minor: acb, lines: tuple[int, ...]) -> acb:
        is_zero = minor.contains(0) and determinant([[matrix[i][j] for j in lines] for i in lines]) == 0
        return acb(0) if is_zero else minor

    gaps = {edge: decided(gap, edge) for edge, gap in found.gaps.items()}
    return found._replace(faces=list(map(decided, found.faces, FACES)), gaps=gaps)


def _in_integers(matrix: Matrix, evaluator: Evaluator) -> tuple[list[tuple[fmpz, ...]], int]:
    """The parts of the entries times their common denominator, and that. There are none if one is irrational."""
    if (numbers := rational_matrix(matrix)) is not None:
        numerators, denominator = numbers.numer_denom()
        return [(entry,) for entry in numerators.entries()], int(denominator)
    exact = [pair for row in matrix for entry in row if (pair := evaluator.argument(entry).exact)]
    scale = lcm(*(int(part.q) for pair in exact for part in pair))
    return [tuple((part * scale).p for part in pair) for pair in exact if len(exact) == len(matrix) ** 2], scale


def _dilogarithm(dilogarithm: Term, evaluator: Evaluator) -> acb:
    z, logarithm = (evaluator.point(argument).ball for argument in dilogarithm[1:])
    if not z.overlaps(logarithm.exp()):
        raise NoValueError("the second argument of continued_dilog must be a logarithm of the first")
    return continued_dilogarithm()(logarithm)


helper("continued_dilog").numeric = _dilogarithm
