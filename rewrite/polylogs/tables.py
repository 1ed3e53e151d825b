"""Multiple zeta values and alternating sums of one weight, solved for a basis.

The unknowns are the convergent G(w; 1). The relations are those of the rules: the shuffle minus the stuffle of two
sums, of which one may be zeta(1), and for alternating sums the doubling relation. They are solved exactly, and the
solution is accepted only if it leaves nothing but the basis. That the basis is independent is a conjecture.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product as choices
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat, nmod_mat

from rewrite.cache import Cache, fingerprint
from rewrite.errors import RewriteError
from rewrite.functions.elementary import LOG
from rewrite.functions.nested import LI, ZETA
from rewrite.language.asking import apply_to_each
from rewrite.language.library import apply_rules, library_rules
from rewrite.polylogs.field import over
from rewrite.polylogs.paths import Unit
from rewrite.polylogs.words import Word, g_value, regularised, remembered, run_of, shuffle, words_in
from rewrite.terms.arithmetic import multiply, product, scaled, total
from rewrite.terms.calls import call
from rewrite.terms.coefficients import Rational
from rewrite.terms.context import current
from rewrite.terms.functions import helper
from rewrite.terms.powers import HALF
from rewrite.terms.values import Value, factors, terms_of

Row = dict[Word, Rational]

_VERSION = 1
_PRIME = 2**31 - 1
_RULES = ("shuffle", "stuffle", "to_G", "to_Li", "regularize", "_doubling")


class Generator(NamedTuple):
    """A constant of the basis that is no product."""

    weight: int
    value: Value


class Family(NamedTuple):
    """The sums with these letters up to a weight. `factors` is the highest weight of the smaller sum in a product."""

    letters: Word
    highest: int
    factors: int
    generators: tuple[Generator, ...]


def _zetas(*indices: tuple[int, ...]) -> list[Generator]:
    return [Generator(sum(each), call(ZETA, each)) for each in indices]


ZETAS = Family(
    (0, 1), 12, 3, tuple(_zetas((3,), (5,), (7,), (9,), (11,), (5, 3), (7, 3), (5, 3, 3), (9, 3), (6, 4, 1, 1)))
)
ALTERNATING = Family(
    (0, 1, -1),
    6,
    3,
    (
        Generator(1, call(LOG, [2])),
        *_zetas((3,), (5,)),
        *(Generator(n, call(LI, [n], [HALF])) for n in (4, 5, 6)),
        Generator(6, call(LI, [5, 1], [-1, -1])),
    ),
)


def basis(family: Family, weight: int) -> list[tuple[Value, ...]]:
    """The products of generators that have this weight, each with one even zeta value at most."""
    return [
        (*([call(ZETA, [even])] if even else []), *rest)
        for even in range(0, weight + 1, 2)
        for rest in _monomials(family.generators, weight - even)
    ]


def _monomials(generators: Sequence[Generator], weight: int) -> Iterator[tuple[Value, ...]]:
    if not weight:
        yield ()
    for k, generator in enumerate(generators):
        if generator.weight <= weight:
            yield from ((generator.value, *rest) for rest in _monomials(generators[k:], weight - generator.weight))


def convergent_words(family: Family, weight: int) -> list[Word]:
    """The words that neither start with 1 nor end in 0."""
    return [word for word in choices(family.letters, repeat=weight) if word[0] != 1 and word[-1] != 0]


def _row(value: Value) -> Row:
    return {words[0]: k for k, words in words_in(value)}


def _product_relations(family: Family, weight: int) -> Iterator[Row]:
    pairs = [
        (left, right)
        for size in range(1, min(family.factors, weight // 2 + 1) + 1)
        for left in convergent_words(family, size) + [(1,)] * (size == 1)
        for right in (convergent_words(family, weight - size) if size < weight else ())
        if 2 * size != weight or left <= right or left == (1,)
    ]
    words = list(dict.fromkeys(word for pair in pairs for word in pair))
    sums = dict(zip(words, apply_to_each("to_Li", map(g_value, words)), strict=True))
    stuffled = apply_to_each("stuffle", (multiply(sums[left], sums[right]) for left, right in pairs))
    for (left, right), value in zip(pairs, apply_to_each("to_G", stuffled), strict=True):
        current().pulse(f"deriving the relations of weight {weight}")
        yield _minus(_row(value), dict(shuffle(left, right)))


def _doubling_relations(weight: int) -> Iterator[Row]:
    """Words in 0 and 1 under t -> t^2. That doubles the distance from the end 1, so log(2) joins each leading 1."""
    plain = [word for word in choices((0, 1), repeat=weight) if word[-1] == 1]
    doubled = apply_to_each("_doubling", (call(helper("doubled"), [], word) for word in plain))
    for word, value in zip(plain, doubled, strict=True):
        shifted = _sum(term for k in range(run_of(word, 1) + 1) for term in shuffle((-1,) * k, word[k:]))
        row = _minus(_row(value), shifted)
        yield _sum((convergent, k * part) for each, k in row.items() for convergent, part in regularised(each))


def _sum(terms: Iterable[tuple[Word, Rational]]) -> Row:
    row: Row = {}
    for word, k in terms:
        row[word] = row.get(word, 0) + k
    return {word: k for word, k in row.items() if k}


def _minus(row: Row, other: Row) -> Row:
    return _sum([*row.items(), *((word, -k) for word, k in other.items())])


def _as_words(constant: Value) -> Row:
    """A generator as a multiple of one word. The path of Li(n; 1/2) is run backwards."""
    if constant is ALTERNATING.generators[0].value:
        return {(-1,): 1}
    [(term, coefficient)] = terms_of(apply_rules("to_G", constant)).items()
    [(found, _)] = factors(term)
    unit = Unit(tuple(over(letter, found[-1]) for letter in found[1:-2]))
    assert isinstance(coefficient, int)
    if 2 in unit.letters:
        return {unit.flipped().letters: (-1) ** len(unit.letters) * coefficient}
    return {unit.letters: coefficient}


def _expanded(monomial: Sequence[Value]) -> Row:
    row: Row = {(): 1}
    for constant in monomial:
        [(word, coefficient)] = _as_words(constant).items()
        row = _sum((each, coefficient * k * n) for other, k in row.items() for each, n in shuffle(other, word))
    return row


def _matrix(rows: Sequence[Row], column: dict[Word, int]) -> fmpq_mat:
    matrix = fmpq_mat(len(rows), len(column))
    for number, row in enumerate(rows):
        for word, k in row.items():
            matrix[number, column[word]] = k
    return matrix


def _independent(matrix: fmpq_mat) -> list[int]:
    """The first rows that are independent modulo a prime."""
    reduced, rank = nmod_mat(matrix.numer_denom()[0].transpose(), _PRIME).rref()
    places = iter(range(matrix.nrows()))
    return [next(place for place in places if int(reduced[k, place])) for k in range(rank)]


def _unit_columns(rows: int, columns: int) -> fmpq_mat:
    return fmpq_mat(rows, columns, [int(row == column) for row in range(rows) for column in range(columns)])


def solve(family: Family, weight: int) -> list[list[str]]:
    """The coefficients of the basis in each convergent word, in the order of `convergent_words`."""
    column = {word: k for k, word in enumerate(convergent_words(family, weight))}
    rows = [_expanded(monomial) for monomial in basis(family, weight)]
    size = len(rows)
    rows += _product_relations(family, weight)
    rows += _doubling_relations(weight) if family is ALTERNATING else ()
    current().pulse(f"solving the relations of weight {weight}")
    chosen = _independent(matrix := _matrix(rows, column))
    if len(chosen) == len(column):
        square = _matrix([rows[k] for k in chosen], column)
        solution = square.solve(_unit_columns(len(column), size), algorithm="dixon")  # type: ignore[call-arg]
        if matrix * solution == _unit_columns(len(rows), size):
            return [list(map(str, row)) for row in solution.tolist()]
    raise RewriteError(
        f"the relations of weight {weight} do not leave the known basis of zeta values",
        "Check the replaced rule files for shuffle, stuffle, to_G and to_Li.",
    )


def _parsed(stored: Any, rows: int, columns: int) -> list[list[fmpq]] | None:
    """The numbers of a table, or None if it has any other shape."""
    try:
        table = [[fmpq(entry) for entry in row] for row in stored]
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    return table if len(table) == rows and all(len(row) == columns for row in table) else None


@remembered
def _table(family: Family, weight: int) -> tuple[list[Value], dict[Word, list[fmpq]]]:
    words, monomials = convergent_words(family, weight), basis(family, weight)
    cache = Cache("zeta", _VERSION, current().use_cache)
    key = fingerprint(len(family.letters), weight, [library_rules(name).source.text for name in _RULES])
    if (table := _parsed(cache.load(key), len(words), len(monomials))) is None:
        current().note(f"solving the {len(words)} sums of weight {weight} for {len(monomials)} constants")
        cache.save(key, solved := solve(family, weight))
        table = [list(map(fmpq, row)) for row in solved]
    return list(map(product, monomials)), dict(zip(words, table, strict=True))


def family_of(letters: Word) -> Family | None:
    """The smallest family that has these letters, whatever their number."""
    return next((family for family in (ZETAS, ALTERNATING) if set(letters) <= set(family.letters)), None)


def in_basis(family: Family, word: Word) -> Value:
    """A convergent G(word; 1) of the family in its basis."""
    monomials, table = _table(family, len(word))
    return total(scaled(monomial, k) for monomial, k in zip(monomials, table[word], strict=True) if k)
