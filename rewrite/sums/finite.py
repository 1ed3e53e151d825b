"""One finite sum whose summand is regular in the whole range: a nested sum, a convolution or a conjugation.

The bound may be one that will go to infinity, and terms that vanish there may then be left out.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from rewrite.functions.gamma import GAMMA
from rewrite.language.asking import apply_to_factors
from rewrite.sums.bounds import checked_shift, with_positive_indices
from rewrite.sums.cofactors import add_times, grouped, marker, rewritten
from rewrite.sums.domain import Domain, Range, Solved, combined, offset, slope, varying
from rewrite.sums.fractions import apart, poles
from rewrite.sums.refusal import UnsolvableError, blame
from rewrite.sums.sides import Shifted, on_one_side, on_two_sides, single_words
from rewrite.sums.summand import pieces, pole_form
from rewrite.terms.arithmetic import add, add_terms, multiply, negative, product, subtract
from rewrite.terms.calls import call as make_call
from rewrite.terms.functions import helper
from rewrite.terms.infinity import INF
from rewrite.terms.powers import divide, power
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Term, Terms, Value, assemble, factors, make, single, terms_of
from rewrite.terms.walk import map_factors

_AT, _OVERLAP = helper("seq_at"), helper("seq_overlap")


@dataclass(frozen=True)
class FiniteSum:
    """Sums over one range. `domain` tells which forms are positive."""

    over: Range
    domain: Domain
    #: For a bound that will go to infinity: -1, 0 or 1, as x^n vanishes, stays bounded or grows.
    size: Callable[[Value], int] | None = None

    def of(self, summand: Value) -> Solved:
        """The sum of a summand. Where its sides do not go together, its partial fractions are taken one by one."""
        forms = self._forms(summand)
        if self._fits(sides := self._sides(forms)):
            return self._on_sides(summand, sides, forms)
        parts: dict[frozenset[Value], Terms] = {}
        for part in self._with_one_pole(summand):
            add_terms(parts.setdefault(frozenset(map(varying, self._forms(part))), {}), terms_of(part))
        if len(parts) > 1:
            return combined(self.of(make(part)) for part in parts.values())
        if self.size and len(sides) == 2 and isinstance(self._at(sides[0], self.over.low), int):
            plain = single_words(summand, self.over, sides, sides)[0]
            return self._correlated(plain, sides, self.size, _tangled(forms))
        raise _tangled(forms)

    def _at(self, form: Value, place: Value) -> Value:
        return substitute(form, {self.over.variable: place})

    def _forms(self, summand: Value) -> dict[Value, Value]:
        """The forms of a summand, each at least 1 in the range, with a factor that has it."""
        over = self.over
        found = {
            pole_form(a, over, self.domain): divide(1, add(over.variable, a))
            for a in poles(terms_of(summand), over.name)
        }
        for piece in pieces(summand, over):
            found.update({add(word[1], 1): single(word) for word in piece.words})
            found.update({form: power(make_call(GAMMA, [form]), count) for form, count in piece.gammas})
        return found

    def _sides(self, forms: Iterable[Value]) -> list[Value]:
        """The lowest form of each side. Rising ones come first, and first of all one that starts at a number."""
        lowest = {varying(form): form for form in sorted(forms, key=offset, reverse=True)}.values()
        name, low = self.over.name, self.over.low
        return sorted(lowest, key=lambda side: (-slope(side, name), not isinstance(self._at(side, low), int)))

    def _fits(self, sides: Sequence[Value]) -> bool:
        """Whether there is one side at most, or there are two that reach the two ends of the range."""
        return len(sides) < 2 or (
            [slope(side, self.over.name) for side in sides] == [1, -1]
            and all(isinstance(self._at(*pair), int) for pair in zip(sides, self.over[1:], strict=True))
        )

    def _with_one_pole(self, summand: Value) -> Iterator[Value]:
        for taken, cofactor in grouped(summand, self.over.holds).items():
            for (a, m), part in apart(cofactor, self.over.name, 0).items():
                if (factor := make(part)) != 0:
                    yield product([single(assemble(taken)), factor, power(add(self.over.variable, a), -m)])

    def _on_sides(self, summand: Value, sides: Sequence[Value], forms: Collection[Value]) -> Solved:
        over = self.over
        sides = sides or [add(subtract(over.variable, over.low), 1)]
        if slope(sides[0], over.name) < 0:
            mirrored = FiniteSum(Range(over.name, negative(over.high), negative(over.low)), self.domain)
            back = negative(over.variable)
            return mirrored._on_sides(self._at(summand, back), [self._at(sides[0], back)], ())
        tops = [max([side, *(each for each in forms if varying(each) == varying(side))], key=offset) for side in sides]
        parts = single_words(summand, over, sides, tops)
        if len(sides) == 1:
            return Solved(self._nested(parts[0], sides[0]))
        return combined(self._convolved(part, sides, tops, kind) for kind, part in parts.items())

    def _nested(self, summand: Value, side: Value) -> Value:
        low, high = self._at(side, self.over.low), self._at(side, self.over.high)
        sums = {}
        for term, cofactor in on_one_side(summand, self.over, side).items():
            falls = self.size is not None and max(map(self.size, term.letters())) < 0
            ends = [low, INF if falls else high, term.shift]
            sums[marker("sum_between", ends, term.indices, term.arguments)] = cofactor
        return with_positive_indices(rewritten("_sum_terms", sums))

    def _convolved(self, summand: Value, sides: Sequence[Value], tops: Sequence[Value], kind: int) -> Solved:
        """A part of `single_words`, which has this power of a binomial coefficient."""
        first, last = self._at(sides[0], self.over.low), self._at(sides[1], self.over.high)
        heights = [subtract(top, side) for top, side in zip(tops, sides, strict=True)]
        windows: dict[Term, Terms] = {}
        for a, b, cofactor in on_two_sides(summand, self.over, sides):
            n = add(add(*sides), a.shift + b.shift)
            ends = checked_shift(add(first, a.shift)), checked_shift(add(last, b.shift))
            words = (_with_factorial(term, kind, height) for term, height in zip((a, b), heights, strict=True))
            scale = terms_of(power(make_call(GAMMA, [add(n, int(kind > 0))]), -kind))
            add_times(windows.setdefault(marker("seq_window", [kind, n, *ends, *words]), {}), scale, cofactor)
        return _evaluated(rewritten("_windows", windows))

    def _correlated(
        self, summand: Value, sides: Sequence[Value], size: Callable[[Value], int], refusal: UnsolvableError
    ) -> Solved:
        tails: dict[Term, Terms] = {}
        for a, b, cofactor in on_two_sides(summand, self.over, sides):
            if not _falls(a, b, size):
                raise refusal
            n = add(subtract(sides[1], sides[0]), b.shift - a.shift)
            start = checked_shift(add(self._at(sides[0], self.over.low), a.shift))
            add_terms(tails.setdefault(marker("seq_tail", [n, start, a.sequence(), b.sequence()]), {}), cofactor)
        value, needs = _evaluated(rewritten("_correlation", tails))
        return Solved(map_factors(value, self._overlap), needs)

    def _overlap(self, call: Term, exponent: Value) -> Value | None:
        if call[0].function is not _OVERLAP:
            return None
        terms = product(single(marker("seq_at", [self.over.variable, word])) for word in call[1:])
        return replace(self, over=self.over._replace(low=1)).of(_evaluated(terms).value).value


def _with_factorial(term: Shifted, kind: int, height: Value) -> Value:
    """The sequence of a term, times the polynomial that takes the Gamma function of its side to its own number."""
    if kind < 0:
        return single(marker("rising_times", [subtract(height, term.shift), term.sequence()]))
    return single(marker("falling_times", [term.shift * kind, term.sequence()]))


def _falls(a: Shifted, b: Shifted, size: Callable[[Value], int]) -> bool:
    """Whether the product of two terms tends to 0."""
    largest = max(size(multiply(y, z)) for y in a.letters() for z in b.letters())
    return largest < 0 or (
        largest == 0 and min(a.indices[0], b.indices[0]) > -1 and add(a.indices[0], b.indices[0]) != 0
    )


def _evaluated(value: Value) -> Solved:
    """The value with Z-sums for the terms of its sequences, none of which may be at 0."""
    needs = frozenset(add(c[1], -1) for term in terms_of(value) for c, _ in factors(term) if c[0].function is _AT)
    return Solved(with_positive_indices(apply_to_factors("_sequence_values", value)), needs)


def _tangled(forms: dict[Value, Value]) -> UnsolvableError:
    culprits = {varying(form): culprit for form, culprit in sorted(forms.items())}
    return blame(
        product(culprits.values()),
        "its parts depend on the index in ways that make neither a nested sum nor a convolution over the whole range",
    )
