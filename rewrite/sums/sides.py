"""A summand as terms of Z-sums, one for each of its sides.

The bounds of the Z-sums, the arguments of Gamma and the poles are *forms*, i + a or a - i. Those that differ by a
number are on one *side*, which is named by its lowest form. The first side always rises with i.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from rewrite.language.asking import apply_to_each, ask
from rewrite.sums.bounds import checked_shift, products_at
from rewrite.sums.cofactors import add_times, grouped, marker, rewritten
from rewrite.sums.domain import Range, offset, slope, varying
from rewrite.sums.fractions import apart
from rewrite.sums.refusal import blame
from rewrite.sums.summand import Piece, pieces
from rewrite.terms.arithmetic import add, multiply, multiply_terms, negative, product, subtract
from rewrite.terms.functions import helper
from rewrite.terms.powers import divide, power
from rewrite.terms.values import Term, Terms, Value, groups, make, single, terms_of


class Shifted(NamedTuple):
    """The term of a Z-sum whose number is a side plus `shift`."""

    shift: int
    indices: tuple[Value, ...]
    arguments: tuple[Value, ...]

    def letters(self) -> list[Value]:
        """The products of the first arguments."""
        return list(accumulate(self.arguments, multiply))

    def sequence(self) -> Value:
        return single(marker("seq", self.indices, self.letters()))


def _words_on(side: Value, piece: Piece) -> list[Term]:
    return [word for word in piece.words if varying(word[1]) == varying(side)]


def single_words(summand: Value, over: Range, sides: Sequence[Value], tops: Sequence[Value]) -> dict[int, Value]:
    """The summand with one Z-sum for each side, by the power 0, 1 or -1 of its binomial coefficient.

    Under 1 stands the cofactor of 1/(first!*second!), and under -1 that of Gamma at both `tops`, the highest forms.
    """
    listed = list(pieces(summand, over))
    products = [products_at(add(side, -1), [_words_on(side, piece) for piece in listed]) for side in sides]
    out: dict[int, Terms] = {0: {}}
    for piece, *words in zip(listed, *products, strict=True):
        kind = _binomial_power(piece, over)
        rest = (_without_gamma(form, kind, *_of_side(form, sides, tops)) for form, _ in piece.gammas)
        image = product([power(piece.ratio, over.variable), *rest, *words])
        add_times(out.setdefault(kind, {}), terms_of(image), piece.cofactor)
    return {kind: make(terms) for kind, terms in out.items()}


def _binomial_power(piece: Piece, over: Range) -> int:
    shape = sorted((slope(form, over.name), count, offset(form).denominator) for form, count in piece.gammas)
    for kind in (1, -1):
        if shape == [(-1, -kind, 1), (1, -kind, 1)]:
            return kind
    if shape:
        raise blame(
            piece.value_of_gammas(),
            "the Gamma functions of an index must cancel but for shifts, or leave one binomial coefficient",
        )
    return 0


def _of_side(form: Value, sides: Sequence[Value], tops: Sequence[Value]) -> tuple[Value, Value]:
    return next(pair for pair in zip(sides, tops, strict=True) if varying(pair[0]) == varying(form))


def _without_gamma(form: Value, kind: int, side: Value, top: Value) -> Value:
    """The rational function side!/Gamma(form) for the kind 1, and Gamma(form)/Gamma(top) for -1."""

    def lowered(argument: Value) -> Value:
        return ask("_summand_gammas", "gamma_opened", [side, checked_shift(subtract(argument, side)), 0, 0])

    return divide(lowered(add(side, 1)), lowered(form)) if kind > 0 else divide(lowered(form), lowered(top))


def _offset_terms(summand: Value, over: Range, sides: Sequence[Value]) -> dict[tuple[Term, ...], Terms]:
    """The cofactor of each product of one `offset_term` for each side. Only one of them has a pole."""
    centre = subtract(sides[0], over.variable)
    found: dict[tuple[Term, ...], Terms] = {}
    for piece in pieces(summand, over):
        scale = power(piece.ratio, negative(centre))
        for (a, m), cofactor in apart(piece.cofactor, over.name, centre).items():
            terms, sign = [], 1
            for side, ratio in zip(sides, (piece.ratio, 1), strict=False):
                rate = int(slope(side, over.name))
                shift = subtract(multiply(rate, add(over.variable, a)), side)
                own = (checked_shift(shift), m) if isinstance(shift, int) else (0, 0)
                sign *= rate ** (own[1] % 2)
                _, indices, arguments = next(map(groups, _words_on(side, piece)), ((), (), ()))
                terms.append(marker("offset_term", [own[0], 0], [own[1], *indices], [ratio, *arguments]))
            add_times(found.setdefault(tuple(terms), {}), terms_of(multiply(sign, scale)), cofactor)
    return found


def _shifted(value: Value) -> dict[Shifted, Terms]:
    function = helper("shifted_term")
    found = grouped(value, lambda call, _: call[0].function is function)
    return {Shifted(call[1], *groups(call)[1:]): part for [(call, _)], part in found.items()}


def on_one_side(summand: Value, over: Range, side: Value) -> dict[Shifted, Terms]:
    """The cofactor of each term in a summand with single words."""
    wanted = {term: cofactor for [term], cofactor in _offset_terms(summand, over, [side]).items()}
    return _shifted(rewritten("_shift_terms", wanted))


def on_two_sides(summand: Value, over: Range, sides: Sequence[Value]) -> Iterator[tuple[Shifted, Shifted, Terms]]:
    """The products of two terms in a summand with single words, with their cofactors."""
    pairs = _offset_terms(summand, over, sides)
    terms = list({term: None for pair in pairs for term in pair})
    shifted = dict(zip(terms, map(_shifted, apply_to_each("_shift_terms", map(single, terms))), strict=True))
    for (left, right), cofactor in pairs.items():
        for a, a_factor in shifted[left].items():
            for b, b_factor in shifted[right].items():
                yield a, b, multiply_terms(multiply_terms(a_factor, b_factor), cofactor)
