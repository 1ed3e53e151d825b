"""A numerator as loop momenta that are contracted with letters, and the tensors that their average is made of."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import comb, prod
from typing import NamedTuple, TypeAlias

from rewrite.dirac.contraction import contracted
from rewrite.dirac.entries import replaced
from rewrite.dirac.lorentz import MULTILINEAR
from rewrite.errors import LimitError, RewriteError
from rewrite.functions.dirac import SANDWICH
from rewrite.functions.lorentz import DOT_EPS, eps_part, is_plain, metric, whole_letter
from rewrite.functions.schemes import Scheme
from rewrite.integrals.family import DIMENSION
from rewrite.integrals.integral import Integral
from rewrite.integrals.rows import Span
from rewrite.integrals.variables import by_monomial
from rewrite.language.asking import ask
from rewrite.terms.arithmetic import multiply, product, subtract, total
from rewrite.terms.calls import build, call
from rewrite.terms.coefficients import Monomial
from rewrite.terms.functions import helper
from rewrite.terms.indices import unused_indices
from rewrite.terms.powers import factor_value
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import Term, Value, as_scalar, factors, single, symbol, terms_of
from rewrite.terms.vectors import COMPONENT, DOT

#: The number of a loop momentum, and the letter that it is contracted with.
Slot: TypeAlias = "tuple[int, Value]"
#: A moment: how often each `(loop, leg)` gives the mean, and each `(loop, loop)` a pair.
Means: TypeAlias = "tuple[tuple[tuple[int, int], int], ...]"

HIGHEST_RANK = 24
MOST_STRUCTURES = 2_000_000


class Moment(NamedTuple):
    """Which tensor a form factor belongs to: so many of each leg, and so many metrics between each two loops."""

    legs: Means
    pairs: Means


class Numerator(NamedTuple):
    """`carrier`, times the slots, times `dot_eps(k, k)^extra_squares` of the only loop momentum."""

    slots: tuple[Slot, ...]
    carrier: Value
    extra_squares: int


def numerator_of(integral: Integral) -> Numerator:
    """The numerator, taken apart. It is refused unless it is a polynomial in the loop momenta."""
    kinematics, fresh = integral.family.kinematics, unused_indices(integral.numerator)
    [term] = terms_of(integral.numerator)
    slots: list[Slot] = []
    carriers, squares = [], 0
    for factor, count in factors(term):
        if not isinstance(count, int) or count < 0:
            raise _no_polynomial(factor_value(factor, count))
        if count > HIGHEST_RANK:
            raise _too_high()
        if factor[0].function is DOT_EPS and kinematics.loops == factor[1:2] == factor[2:]:
            squares = count
            continue
        for _ in range(count):
            carriers.append(_pulled(factor, kinematics.loops, fresh, slots))
            if kinematics.holds_loops(carriers[-1]):
                raise _no_polynomial(single(factor))
    if squares or not all(is_plain(letter) for _, letter in slots):
        _check_split(integral)
    if squares and any(letter not in kinematics.legs for _, letter in slots):
        for _ in range(squares):
            slots += [(0, eps_part(next(fresh)))] * 2
        squares = 0
    if len(slots) > HIGHEST_RANK:
        raise _too_high()
    return Numerator(tuple(slots), product(carriers), squares)


def _no_polynomial(factor: Value) -> RewriteError:
    return RewriteError(
        f"the numerator {show(factor, 60)} is no polynomial in the loop momenta",
        "List a denominator among the family's propagators.",
    )


def _too_high() -> LimitError:
    return LimitError(f"the rank of a numerator is too large: the limit is {HIGHEST_RANK}")


def _pulled(factor: Term, loops: Sequence[Value], fresh: Iterator[Value], slots: list[Slot]) -> Value:
    """What is left of a factor when its loop momenta have gone to the slots."""
    function, arguments = factor[0].function, list(factor[1:])
    if function in (DOT, COMPONENT, DOT_EPS):
        own = [loops.index(argument) for argument in arguments if argument in loops]
        other = next((argument for argument in arguments if argument not in loops), None) or next(fresh)
        slots += [(loop, eps_part(other) if function is DOT_EPS else other) for loop in own]
        return 1 if own else single(factor)
    if function not in MULTILINEAR:
        return single(factor)
    for place, argument in enumerate(arguments):
        if whole_letter(argument) in loops and (function is not SANDWICH or place == 1):
            arguments[place] = name = next(fresh)
            slots.append((loops.index(whole_letter(argument)), name if is_plain(argument) else eps_part(name)))
    return build((factor[0], *arguments))


def _check_split(integral: Integral) -> None:
    """Refuse an integral in which the part beyond four dimensions has no meaning."""
    shift = subtract(integral.dimension, DIMENSION)
    if not isinstance(shift, int) or shift < 0:
        raise RewriteError(
            f"dot_eps has no meaning in {show(integral.dimension, 40)} dimensions",
            "It needs 4 - 2*eps dimensions, or more by a whole number.",
        )
    gram = [tuple(as_scalar(entry) or 0 for entry in row) for row in integral.family.kinematics.gram]
    if len(Span(gram).basis) > 4 + shift:
        raise RewriteError(
            f"the legs of {integral.family.name} do not fit into four dimensions, so dot_eps has no meaning there",
            "Give products whose Gram matrix has rank 4 at most.",
        )


def averaged(slots: Sequence[Slot], mean: Callable[[int, Value], Value], pair: Callable[..., Value]) -> Value:
    """The Gaussian average of the slots. `pair` takes two slots, spread out."""

    def action(factor: Term) -> Value | None:
        if factor[0].function is helper("gauss_mean"):
            return mean(*factor[1:])
        return pair(*factor[1:]) if factor[0].function is helper("gauss_pair") else None

    written = [call(helper("loop_slot"), slot) for slot in sorted(slots)]
    return replaced(ask("_gauss_moments", "gauss_moment", written), action)


def operator_factor(name: str, *arguments: Value) -> Value:
    """The value of one of the calls of `_shift_operators`."""
    return ask("_shift_operators", name, arguments)


def check_size(slots: Sequence[Slot], parts: int) -> None:
    """Refuse slots that make too many tensors, if each is a sum of so many parts."""
    times = Counter(slots).values()
    size = prod(comb(count + parts, count) for count in times) * prod(range(len(times) - 1, 0, -4))
    if size > MOST_STRUCTURES:
        raise LimitError(
            f"a tensor integral is too large: with {len(slots)} loop momenta it has about {size:,} terms",
            "Contract its indices first.",
        )


def structures(integral: Integral, scheme: Scheme) -> dict[Moment, Value]:
    """The tensor that multiplies each form factor."""
    kinematics = integral.family.kinematics
    numerator, legs = numerator_of(integral), used_legs(integral)
    check_size(numerator.slots, len(legs))
    meanings: dict[str, tuple[str, tuple[int, int]]] = {}

    def marker(kind: str, i: int, j: int) -> Value:
        meanings[name := f"{kind}[{i},{j}]"] = (kind, (i, j))
        return symbol(name)

    def fixed(a: Value, b: Value) -> Value:
        return kinematics.products.get(found := metric(a, b), found)

    tensor = averaged(
        numerator.slots,
        lambda i, a: total(multiply(marker("leg", i, e), fixed(kinematics.legs[e], a)) for e in legs),
        lambda i, a, j, b: multiply(marker("pair", i, j), fixed(a, b)),
    )
    scheme = replace(scheme, dimension=integral.dimension, observed=scheme.observed.union(kinematics.legs))
    tensor = substitute(contracted(multiply(tensor, numerator.carrier), scheme), kinematics.products)
    if squares := numerator.extra_squares:
        tensor = product([tensor, operator_factor("extra_moment", squares, 0), *[marker("pair", 0, 0)] * squares])

    def moment(monomial: Monomial) -> Moment:
        found = [(*meanings[name], count) for name, count in monomial]
        return Moment(*(tuple(sorted((key, n) for own, key, n in found if own == kind)) for kind in ("leg", "pair")))

    return {moment(monomial): part for monomial, part in by_monomial(tensor, meanings).items()}


def used_legs(integral: Integral) -> list[int]:
    """The places of the legs that the integral's propagators hold."""
    family, size = integral.family, len(integral.family.kinematics.loops)
    lines = [line for line, power in zip(family.propagators, integral.powers, strict=True) if power != 0]
    held = {j for line in lines for (_, j), weight in zip(family.kinematics.pairs, line.row, strict=True) if weight}
    return sorted(j - size for j in held if j >= size)
