"""The calls of the rule sets in `rules/integrals/`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from itertools import combinations, starmap
from typing import NamedTuple

from rewrite.errors import LimitError, RewriteError
from rewrite.functions.gamma import GAMMA
from rewrite.integrals.method import NotApplicableError
from rewrite.language.asking import ask
from rewrite.language.library import apply_rules
from rewrite.terms.arithmetic import product, total
from rewrite.terms.calls import call
from rewrite.terms.coefficients import Coefficient
from rewrite.terms.context import current
from rewrite.terms.functions import helper
from rewrite.terms.powers import power
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Term, Value, assemble, factors, groups, make, symbol, terms_of
from rewrite.terms.walk import calls_in

ONE_LOOP = helper("one_loop")
TRIANGLE = helper("triangle_block")
MOST_LINES = 4
HIGHEST_POWER = 200
#: No script can write these names.
_DIMENSION = symbol("d'")
_POWERS = tuple(symbol(f"a{place + 1}'") for place in range(MOST_LINES))
_POLE = "at these powers a formula has a pole that eps does not regulate"


class Polygon(NamedTuple):
    """A one-loop integral without its powers: the masses, and the squared difference of each pair of momenta."""

    masses: tuple[Value, ...]
    squares: tuple[tuple[Value, ...], ...]

    def call(self, order: Sequence[int], dimension: Value, powers: Sequence[Value]) -> Value:
        """The call that the rules match, with the lines in this order."""
        invariants = [self.squares[i][j] for i, j in combinations(order, 2)]
        return call(ONE_LOOP, [dimension], [powers[n] for n in order], [self.masses[n] for n in order], invariants)


#: A massless bubble at q^2 = -1.
UNIT_BUBBLE = Polygon((0, 0), ((0, -1), (-1, 0)))


class UnregulatedError(NotApplicableError):
    """A formula has a pole at these powers and this dimension."""


@contextmanager
def _poles_refused() -> Iterator[None]:
    try:
        yield
    except RewriteError as error:
        raise UnregulatedError(_POLE) if "division by zero" in error.message else error from None


def has_formula(polygon: Polygon, order: Sequence[int], powers: Sequence[Value]) -> bool:
    """Whether the rules have a closed form for the lines in this order. The question is no part of a derivation."""
    with replace(current(), explain=None).active():
        return _general(polygon, order, _whole_only(powers)) is not None


def _whole_only(powers: Sequence[Value]) -> tuple[Value, ...]:
    return tuple(k if isinstance(k, int) else general for k, general in zip(powers, _POWERS, strict=False))


def _general(polygon: Polygon, order: Sequence[int], powers: Sequence[Value]) -> Value | None:
    found = apply_rules("_one_loop", polygon.call(order, _DIMENSION, powers))
    return None if any(inner[0].function is ONE_LOOP for inner in calls_in(found)) else found


class OneLoop:
    """Closed forms of one-loop integrals. A rule runs once, with symbols, so that no two poles can cancel unseen.

    With `shift_gammas`, arguments of Gamma that differ by integers are made equal, so that their terms collect.
    """

    def __init__(self, shift_gammas: bool) -> None:
        self._shift_gammas = shift_gammas
        self._general, self._gamma, self.of = cache(_general), cache(self._new_gamma), cache(self._new)

    def _new(self, polygon: Polygon, order: tuple[int, ...], dimension: Value, powers: tuple[Value, ...]) -> Value:
        general = self._general(polygon, order, _POWERS[: len(powers)])
        if general is None and (general := self._general(polygon, order, _whole_only(powers))) is None:
            raise NotApplicableError("no one-loop formula is known for these powers")
        point: dict[Value, Value] = {_DIMENSION: dimension, **dict(zip(_POWERS, powers, strict=False))}
        with _poles_refused():
            return total(self._term(term, coefficient, point) for term, coefficient in terms_of(general).items())

    def _term(self, term: Term, coefficient: Coefficient, point: dict[Value, Value]) -> Value:
        gammas = [(substitute(inner[1], point), count) for inner, count in factors(term) if inner[0].function is GAMMA]
        if poles := [count for argument, count in gammas if isinstance(argument, int) and argument <= 0]:
            if all(isinstance(count, int) and count < 0 for count in poles):
                return 0
            raise UnregulatedError(_POLE)
        rest = make({assemble(pair for pair in factors(term) if pair[0][0].function is not GAMMA): coefficient})
        return product([substitute(rest, point), *starmap(self._gamma, gammas)])

    def _new_gamma(self, argument: Value, count: Value) -> Value:
        found = call(GAMMA, [argument])
        return power(apply_rules("_gamma_recurrence", found) if self._shift_gammas else found, count)


def moment(count: int, powers: Sequence[Value], degrees: Sequence[int]) -> Value:
    """The weight of a monomial of Feynman parameters in a numerator's Laplacian, taken `count` times."""
    return ask("_loop_moments", "loop_moment", [count], powers, degrees) if count or any(degrees) else 1


def triangle_rule(dimension: Value, centre: Value, sides: Sequence[Sequence[Value]]) -> list[tuple[list[Value], Value]]:
    """The powers e, a, b, c, f, with their coefficient, in each term that the triangle rule leaves."""
    if any(isinstance(k, int) and k > HIGHEST_POWER for k in (centre, *(side[1] for side in sides))):
        raise LimitError(f"a power is too large for the triangle rule: the limit is {HIGHEST_POWER}")
    with _poles_refused():
        reduced = apply_rules("_triangle_rule", call(TRIANGLE, [dimension, centre], *sides))
    found = []
    for term, coefficient in terms_of(reduced).items():
        [block] = (inner for inner, _ in factors(term) if inner[0].function is TRIANGLE)
        (_, e), (a, b, _), (c, f, _) = groups(block)
        if 0 not in (e, b, f):
            raise NotApplicableError("the rules of _triangle_rule do not remove a line")
        found.append(
            ([e, a, b, c, f], make({assemble(pair for pair in factors(term) if pair[0] != block): coefficient}))
        )
    return found
