"""G functions of the inverse binomial chart as polynomials in log-sine integrals, by linear algebra on their words.

Both are iterated integrals over the angle, of the three forms that the rule set `_log_sine_words` names.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product as choices

from flint import fmpq, fmpq_mat

from rewrite.functions.iterated import G
from rewrite.language.asking import ask
from rewrite.language.library import apply_rules
from rewrite.sums.cofactors import grouped
from rewrite.terms.arithmetic import add, multiply, product, scaled, total
from rewrite.terms.calls import call as make_call
from rewrite.terms.containers import as_list
from rewrite.terms.context import current
from rewrite.terms.powers import power
from rewrite.terms.values import Term, Value, as_rational, make, scalar, symbol, terms_of

HIGHEST_WEIGHT = 6

#: The differentials of the angle, of the logarithm of its sine, and of that of its cosine.
_FORMS = tuple(symbol(f"~{name}") for name in ("angle", "sine", "cosine"))
_END = symbol("~end")

#: The first arguments of `angle_function`.
Generator = tuple[int, ...]


def as_log_sines(series: Value, z: Value) -> Value | None:
    """A value that is linear in the chart's G functions, with log-sine integrals for them. None if there are none."""
    found: list[Value] = []
    real: dict[int, dict[tuple[Value, ...], Value]] = {}
    for taken, cofactor in grouped(series, lambda call, _: call[0].function is G).items():
        letters = taken[0][0][1:-2] if taken else ()
        if len(letters) > HIGHEST_WEIGHT:
            return None
        words = real.setdefault(len(letters), {})
        for chosen in choices(*map(_in_forms, letters)):
            word = tuple(form for form, _ in chosen)
            words[word] = add(words.get(word, 0), product([make(cofactor), *(share for _, share in chosen)]))
    for weight, words in real.items():
        for monomial, row in _inverse(weight):
            factor = total(scaled(words.get(word, 0), number) for word, number in row.items())
            if factor != 0 and monomial is None:
                return None
            functions = (ask("_log_sine_words", "angle_function", each, [z]) for each in monomial or ())
            found.append(multiply(factor, product(functions)) if factor != 0 else 0)
    return total(found)


def _in_forms(letter: Value) -> list[tuple[Value, Value]]:
    shares = as_list(ask("_log_sine_words", "angle_forms", [letter])) or ()
    return [(form, share) for form, share in zip(_FORMS, shares, strict=True) if share != 0]


def _generators(weight: int) -> list[Generator]:
    if weight == 1:
        return [(form,) for form in range(3)]
    return [(kind, weight - 1 - m, m) for kind in (1, 2, 3) for m in range(1, weight)]


def _monomials(weight: int, lowest: int = 1, first: int = 0) -> Iterator[tuple[Generator, ...]]:
    """The products of generators, each once, with the single ones last."""
    if not weight:
        yield ()
    for own in range(lowest, weight + 1):
        for place, generator in list(enumerate(_generators(own)))[first if own == lowest else 0 :]:
            yield from ((generator, *rest) for rest in _monomials(weight - own, own, place))


@cache
def _as_words(generator: Generator) -> Value:
    angle, sine, cosine = primitives = [make_call(G, [form], [_END]) for form in _FORMS]
    if len(generator) == 1:
        return primitives[generator[0]]
    kind, k, m = generator
    inner = apply_rules("shuffle", multiply(power(angle, k), power((sine, cosine, add(sine, cosine))[kind - 1], m)))
    return total(scaled(make_call(G, [_FORMS[0], *_letters(word)], [_END]), n) for word, n in terms_of(inner).items())


def _letters(word: Term) -> tuple[Value, ...]:
    return word[1:-2]


@cache
def _inverse(weight: int) -> list[tuple[tuple[Generator, ...] | None, dict[tuple[Value, ...], fmpq]]]:
    """Each independent monomial's coefficient, as a sum over those of the words. Under None, sums that must be 0."""
    monomials, words = list(_monomials(weight)), list(choices(_FORMS, repeat=weight))
    places: dict[tuple[Value, ...], int] = {word: place for place, word in enumerate(words)}
    matrix = fmpq_mat(len(words), len(monomials) + len(words))
    for column, monomial in enumerate(monomials):
        current().pulse("finding log-sine integrals")
        for word, number in terms_of(apply_rules("shuffle", product(map(_as_words, monomial)))).items():
            matrix[places[_letters(word)], column] = as_rational(scalar(number)) or 0
    for place in range(len(words)):
        matrix[place, len(monomials) + place] = 1
    return [
        (
            next((monomial for monomial, number in zip(monomials, row, strict=False) if number), None),
            {word: number for word, number in zip(words, row[len(monomials) :], strict=True) if number},
        )
        for row in matrix.rref()[0].tolist()
    ]
