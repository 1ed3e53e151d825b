"""The limit of Z-sums at a large bound n, and the refusal of one that does not exist.

An *asymptotic series* has the coefficient of y^n * Z(n; 1)^j / n^k under the key (y, k, j). A y that holds a symbol is
taken to be small, which gives the analytic continuation of the sum.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import accumulate
from math import comb
from typing import TypeAlias

from flint import fmpq

from rewrite.errors import DivergenceError
from rewrite.functions.nested import Z
from rewrite.language.asking import ask
from rewrite.sums.bounds import at_bound
from rewrite.sums.cofactors import add_times, marker, rewritten
from rewrite.sums.domain import Range
from rewrite.sums.fractions import apart
from rewrite.sums.refusal import WIDEST, blame
from rewrite.sums.summand import Piece, pieces
from rewrite.terms.arithmetic import add, multiply, product, scaled, subtract
from rewrite.terms.constants import I0
from rewrite.terms.context import current
from rewrite.terms.digits import ball
from rewrite.terms.infinity import INF
from rewrite.terms.powers import divide, power
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.univariate import degree
from rewrite.terms.values import Term, Terms, Value, groups, make, raw_call, single, terms_of
from rewrite.terms.walk import symbols

Key: TypeAlias = "tuple[Value, int, int]"
Asymptotic: TypeAlias = "dict[Key, Value]"
Word: TypeAlias = "tuple[tuple[Value, ...], tuple[Value, ...]]"


def size(ratio: Value) -> int:
    """-1, 0 or 1, as the modulus is below 1, is 1, or is above 1. A ratio with a symbol in it counts as small."""
    if ratio in (1, -1):
        return 0
    if symbols(ratio) - {"i0"}:
        return -1
    modulus = abs(ball(substitute(ratio, {I0: 0})))
    return -1 if modulus < 1 else 1 if modulus > 1 else 0


def _word(piece: Piece) -> Word:
    _, indices, arguments = groups(piece.words[0]) if piece.words else ((), (), ())
    return indices, arguments


def _at_infinity(word: Word) -> Value:
    return single(raw_call(Z, [INF], *word))


class Limit:
    """One limit. With `continued`, every y^n other than 1 is dropped, as for a function that is a power series."""

    def __init__(self, over: Range, continued: bool, vanishes: Callable[[Value], bool]) -> None:
        self.over = over
        self.vanishes = vanishes
        self.size = cache((lambda y: 0 if y == 1 else -1) if continued else size)
        self._known: dict[tuple[Word, int], Asymptotic] = {}

    def of(self, value: Value) -> Value:
        """The limit of a partial sum, whose upper bound is the index of the range."""
        convergent: dict[Term, Terms] = {}
        delicate: Terms = {}
        for piece in pieces(value, self.over):
            if (depth := self._depth(piece)) is None:
                continue
            if piece.words and self._is_convergent(piece):
                term = marker("finite_part", [_at_infinity(_word(piece))])
                add_times(convergent.setdefault(term, {}), piece.cofactor, terms_of(1))
            else:
                word = self._at_own_bound(piece, depth)
                add_times(delicate, terms_of(multiply(power(piece.ratio, self.over.variable), word)), piece.cofactor)
        return add(rewritten("_finite_parts", convergent), self._constant(make(delicate)))

    def _sizes(self, piece: Piece) -> list[int]:
        return [self.size(y) for y in accumulate([piece.ratio, *_word(piece)[1]], multiply)]

    def _depth(self, piece: Piece) -> int | None:
        """The order in 1/n up to which a piece's Z-sum matters, or None if the piece tends to 0."""
        largest = max(self._sizes(piece))
        growth = max(degree(coefficient, self.over.name) for coefficient in piece.cofactor.values())
        if largest < 0 or (largest == 0 and growth < 0):
            return None
        return growth

    def _is_convergent(self, piece: Piece) -> bool:
        indices, arguments = _word(piece)
        constant = piece.ratio == 1 and self.over.name not in symbols(make(dict(piece.cofactor)))
        return constant and (indices[0], arguments[0]) != (1, 1) and max(self._sizes(piece)) == 0

    def _at_own_bound(self, piece: Piece, depth: int) -> Value:
        if not piece.words:
            return 1
        [word] = piece.words
        shift = subtract(word[1], self.over.variable)
        if isinstance(shift, int) and shift >= 0:
            return at_bound(word, self.over.variable)
        if depth > 0 or max(self._sizes(piece)) > 0:
            raise blame(single(word), "the growth of such a sum is not known")
        return single(raw_call(Z, [self.over.variable], *_word(piece)))

    def _constant(self, value: Value) -> Value:
        """The constant in the asymptotic series, after a check that nothing else remains."""
        listed = list(pieces(value, self.over))
        exploding = any(max(self._sizes(piece)) > 0 for piece in listed)
        last = max(self._weight(piece) for piece in listed) if exploding else 0
        found: dict[Key, Terms] = {}
        for piece in listed:
            for (a, m), cofactor in apart(piece.cofactor, self.over.name, 0).items():
                for (y, k, j), number in self._series(_word(piece), last - m).items() if m <= last else ():
                    for extra in range(last - m - k + 1 if m > 0 else 1):
                        part = product([number, power(a, extra), _binomial(-m, extra)])
                        key = (multiply(y, piece.ratio), k + m + extra, j)
                        add_times(found.setdefault(key, {}), terms_of(part), cofactor)
        constant = make(found.pop((1, 0, 0), {}))
        for key in sorted(found, key=lambda key: (-self.size(key[0]), key[1], -key[2])):
            stays = self.size(key[0]) > 0 or (self.size(key[0]) == 0 and key[1] <= 0)
            if stays and not self.vanishes(make(found[key])):
                raise DivergenceError(f"the sum diverges: its first n terms add up to about {_described(key)}")
        return constant

    def _weight(self, piece: Piece) -> int:
        slowest = min(degree(coefficient, self.over.name) for coefficient in piece.cofactor.values())
        return sum(m for m in _word(piece)[0] if isinstance(m, int)) + max(0, -slowest)

    def _series(self, word: Word, last: int) -> Asymptotic:
        """The asymptotic series of a Z-sum, through 1/n^last."""
        indices, arguments = word
        if not indices:
            return {(1, 0, 0): 1}
        if (word, last) not in self._known:
            m = indices[0]
            assert isinstance(m, int)
            inner = _one_back(self._series((indices[1:], arguments[1:]), last), last)
            terms = {(multiply(y, arguments[0]), k + m, j): c for (y, k, j), c in inner.items()}
            constant = ask("_finite_parts", "finite_part", [_at_infinity(word)])
            self._known[word, last] = {(1, 0, 0): constant, **_antidifference(terms, last)}
        return self._known[word, last]


def _binomial(top: int, k: int) -> int:
    """binomial(top, k), for top <= 0 or k == 0."""
    return int((-1) ** k * comb(k - top - 1, k)) if k else 1


def _one_back(series: Asymptotic, last: int) -> Asymptotic:
    """The series at n - 1."""
    out: Asymptotic = {}
    for (y, k, j), number in series.items():
        for lost in range(j + 1):
            for extra in range(last - k - lost + 1):
                key = (y, k + lost + extra, j - lost)
                factor = comb(j, lost) * (-1) ** (lost + extra) * _binomial(-k, extra)
                out[key] = add(out.get(key, 0), divide(multiply(number, factor), y))
    return out


def _antidifference(terms: Asymptotic, last: int) -> Asymptotic:
    """The series without a constant whose value at n, less that at n - 1, is the given one."""
    out: Asymptotic = {}
    while waiting := [key for key, number in terms.items() if number != 0 and key[1] <= last + (key[0] == 1)]:
        current().pulse("finding the limit of a sum")
        y, k, j = leading = min(waiting, key=lambda key: (key[1], -key[2]))
        if y != 1:
            key, number = leading, divide(multiply(terms[leading], y), add(y, -1))
        elif k > 1:
            key, number = (y, k - 1, j), scaled(terms[leading], fmpq(1, 1 - k))
        else:
            key, number = (y, 0, j + 1), scaled(terms[leading], fmpq(1, j + 1))
        out[key] = add(out.get(key, 0), number)
        terms[key] = subtract(terms.get(key, 0), number)
        for other, part in _one_back({key: number}, last + 1).items():
            terms[other] = add(terms.get(other, 0), part)
        terms[leading] = 0
    return out


def _described(key: Key) -> str:
    y, k, j = key
    parts = [f"({show(y, WIDEST)})^n"] if y != 1 else []
    parts += [base if count == 1 else f"{base}^({count})" for base, count in (("n", -k), ("log(n)", j)) if count]
    return "a multiple of " + "*".join(parts)
