"""The integrals of a reduction, sorted into spaces within which powers differ by whole numbers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from typing import NamedTuple, TypeAlias

from flint import fmpq

from rewrite.errors import LimitError, RewriteError
from rewrite.integrals.family import Family
from rewrite.integrals.ibp.relations import all_relations
from rewrite.integrals.integral import Integral, integral_of
from rewrite.integrals.rows import Span
from rewrite.integrals.symanzik import Sector, is_scaleless
from rewrite.language.library import library_rules
from rewrite.terms.arithmetic import add, subtract
from rewrite.terms.coefficients import Coefficient, RationalFunction, by_powers, constant_term
from rewrite.terms.context import current
from rewrite.terms.elimination import determinant_of
from rewrite.terms.text import key_text, show
from rewrite.terms.values import Value, as_scalar, symbol, terms_of
from rewrite.terms.walk import symbols

Powers: TypeAlias = tuple[int, ...]
#: An integral as the number of its space, and the whole parts of its powers.
Key: TypeAlias = tuple[int, Powers]
#: A sum of integrals without numerators.
Sum: TypeAlias = "dict[Integral, Coefficient]"
#: The terms of an identity: the shift of the powers, the place of the power that is a factor or -1, a coefficient.
Identity: TypeAlias = "list[tuple[Powers, int, Coefficient]]"

HIGHEST_POWER = 2_000
MOST_SHIFTS = 20


def rational(value: Value, role: str) -> Coefficient:
    """A value that must be a rational function."""
    found = as_scalar(value)
    if found is None:
        raise RewriteError(
            f"a reduction needs rational functions of symbols, but {role} is {show(value, 60)}",
            "Write a symbol in place of each root, function or constant such as pi.",
        )
    return found


def _constant(value: Value, role: str) -> fmpq:
    return fmpq(constant_term(rational(value, role)))


def as_sum(value: Value, role: str) -> Sum:
    """A value that must be a sum of plain integrals with rational coefficients."""
    found: Sum = {}
    for term, coefficient in terms_of(value).items():
        integral = integral_of(term)
        if integral is None or integral.numerator != 1:
            raise RewriteError(f"{role} must be a sum of scalar integrals with rational factors, not {show(value, 80)}")
        found[integral] = coefficient
    return found


class Frame(NamedTuple):
    """The integrals of a family in one dimension, whose powers are `offsets` plus whole numbers.

    A power with an offset is *free*: its propagator is never absent. With the whole number 1 it is simplest.
    """

    family: Family
    offsets: tuple[Value, ...]
    dimension: Value

    @property
    def shift(self) -> int:
        """How many steps of 2 the dimension lies above its home, whose constant part is over 2 and at most 4."""
        return (int(_constant(self.dimension, "a dimension").ceil()) - 3) // 2

    def order(self) -> tuple[object, ...]:
        """Of two equal integrals, the one whose frame comes first here is the master."""
        return self.family.name, self.family.fingerprint, [*map(key_text, self.offsets)], key_text(self.dimension)


def _offset(power: Value) -> Value:
    """With the whole number 1, a power is a, or 1 + eps, or 1/2."""
    if isinstance(power, int):
        return 0
    constant = _constant(power, "the power of a propagator")
    return subtract(power, int(constant.ceil() if symbols(power) <= {"eps"} else constant.floor() + 1))


class Space:
    """The integrals of a frame whose powers are 0 outside a `basis` of independent propagators."""

    def __init__(self, number: int, frame: Frame, basis: Sector, cut: frozenset[int]) -> None:
        self.number, self.frame, self.basis, self.cut = number, frame, basis, cut
        self.free = frozenset(place for place, offset in enumerate(frame.offsets) if offset != 0)
        self.size, self.shift = len(frame.offsets), frame.shift

    def sector(self, powers: Powers) -> Sector:
        """The places of the propagators that are present."""
        return tuple([place for place, power in enumerate(powers) if power > 0 or place in self.free])

    def vanishes(self, sector: Sector) -> bool:
        """Whether a sector is scaleless or lacks a cut propagator."""
        return not self.cut.issubset(sector) or is_scaleless(self.frame.family, sector)

    def integral(self, powers: Powers) -> Integral:
        """The integral with these whole parts."""
        family, offsets, dimension = self.frame
        return Integral(family, tuple(map(add, offsets, powers)), dimension)

    @cached_property
    def degenerate(self) -> bool:
        """Whether the Gram determinant of the legs is 0. Then the identities alone do not give all relations."""
        gram = self.frame.family.kinematics.gram
        return bool(gram) and determinant_of(gram) == 0

    @cached_property
    def identities(self) -> list[Identity]:
        """The identities at a general seed."""
        return _identities(self.frame, self.basis, library_rules("_total_derivative"))


@lru_cache(maxsize=64)
def _identities(frame: Frame, basis: Sector, _rules: object) -> list[Identity]:
    family = frame.family
    for value in (*family.kinematics.products.values(), *(line.constant for line in family.propagators)):
        rational(value, f"a mass or product in {family.name}")
    if not family.independent:
        family = Family(family.name, family.kinematics, [family.propagators[place] for place in basis])
    places = {f"power {place}": place for place in basis}
    powers = tuple(add(symbol(name), frame.offsets[place]) for name, place in places.items())
    with replace(current(), explain=None).active():
        relations = all_relations(Integral(family, powers, frame.dimension))
    step = cache(_step)
    identities = []
    for relation in relations:
        terms: Identity = []
        for integral, coefficient in as_sum(relation, "an identity").items():
            moved = {
                place: step(new, old)
                for place, new, old in zip(basis, integral.powers, powers, strict=True)
                if new != old
            }
            shift = tuple(moved.get(place, 0) for place in range(len(frame.offsets)))
            parts = (
                by_powers(coefficient, frozenset(places))
                if isinstance(coefficient, RationalFunction)
                else {(): coefficient}
            )
            if any(sum(degree for _, degree in monomial) > 1 for monomial in parts):
                raise RewriteError("the identities of a reduction must be linear in the powers")
            terms += [(shift, places[monomial[0][0]] if monomial else -1, part) for monomial, part in parts.items()]
        identities.append(sorted(terms, key=lambda term: term[:2]))
    return [terms for terms in identities if terms]


def _step(new: Value, old: Value) -> int:
    if not isinstance(step := subtract(new, old), int):
        raise RewriteError("the identities of a reduction must change each power by a whole number")
    return step


class Atlas:
    """The spaces met so far. `cuts` replaces, for some families, their own `cut`."""

    def __init__(self, cuts: Mapping[Family, frozenset[int]]) -> None:
        self.cuts = cuts
        self.spaces: list[Space] = []
        self._known: dict[tuple[Frame, Sector], Space] = {}

    def space(self, frame: Frame, used: Iterable[int]) -> Space | None:
        """The first space of a frame that has these propagators; None if they are dependent."""
        lines = frame.family.propagators
        basis = tuple(range(len(lines)))
        if not frame.family.independent:
            needed = list(used)
            span = Span()
            chosen = [place for place in (*needed, *basis) if span.add(lines[place].row)]
            if chosen[: len(needed)] != needed:
                return None
            basis = tuple(sorted(chosen))
        if (frame, basis) not in self._known:
            _check_dimension(frame)
            cut = self.cuts.get(frame.family, frame.family.cut)
            self._known[frame, basis] = Space(len(self.spaces), frame, basis, cut)
            self.spaces.append(self._known[frame, basis])
        return self._known[frame, basis]

    def key(self, integral: Integral, basis: Sector = ()) -> Key | None:
        """Where an integral is, in the first space that has it or in that of a given basis; None if it is 0."""
        offsets = tuple(map(_offset, integral.powers))
        powers = tuple(n for n in map(subtract, integral.powers, offsets) if isinstance(n, int))
        used = basis or [place for place, power in enumerate(integral.powers) if power != 0]
        space = self.space(Frame(integral.family, offsets, integral.dimension), used)
        if space is None:
            raise RewriteError(
                f"{show(integral.value(), 80)} has dependent propagators, and no partial fractions part them",
                "Only whole powers can be partial-fractioned.",
            )
        if space.vanishes(space.sector(powers)):
            return None
        if max(map(abs, powers)) > HIGHEST_POWER:
            raise LimitError(f"a power is too large to reduce: the limit is {HIGHEST_POWER:,}")
        return space.number, powers

    def keys(self, integrals: Sum, basis: Sector = ()) -> dict[Key, Coefficient]:
        """A sum without the integrals that are 0."""
        return {key: factor for integral, factor in integrals.items() if (key := self.key(integral, basis))}

    def integral(self, key: Key) -> Integral:
        """The integral that a key stands for."""
        return self.spaces[key[0]].integral(key[1])


def _check_dimension(frame: Frame) -> None:
    if not symbols(frame.dimension):
        raise RewriteError(
            f"integrals in exactly {show(frame.dimension)} dimensions cannot be reduced, as masters may diverge",
            f"Write the dimension as {show(frame.dimension)} - 2*eps.",
        )
    if abs(frame.shift) > MOST_SHIFTS:
        raise LimitError(f"a dimension is too far from 4 to reduce: the limit is {MOST_SHIFTS} steps of 2")
