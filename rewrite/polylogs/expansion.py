"""Expansions about an end point, in powers of the distance and of its logarithm."""

from __future__ import annotations

from typing import TypeAlias

from rewrite.errors import LimitError, RewriteError
from rewrite.functions.elementary import LOG
from rewrite.language.provisos import assume
from rewrite.polylogs.fibration import Fibration
from rewrite.polylogs.field import inverse, is_algebraic, times
from rewrite.polylogs.forms import Form
from rewrite.polylogs.polynomials import laurent
from rewrite.polylogs.reading import written
from rewrite.polylogs.region import Region
from rewrite.polylogs.words import Word, remembered
from rewrite.terms.arithmetic import add, add_terms, multiply, negative, product, scaled, subtract, total
from rewrite.terms.calls import call
from rewrite.terms.coefficients import ratio
from rewrite.terms.context import current
from rewrite.terms.infinity import direction
from rewrite.terms.powers import divide, factor_value, power
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Term, Terms, Value, assemble, factors, make, symbol, terms_of
from rewrite.terms.walk import symbols

#: The coefficient of s^n*log(s)^k, by (n, k).
Expansion: TypeAlias = "dict[tuple[int, int], Value]"

HIGHEST_ORDER = 1_000


@remembered
def expand_word(word: Word, through: int) -> Expansion:
    """G(word; s) for small s, through a power of s. Do not change the result."""
    if not word:
        return {(0, 0): 1}
    inner, letter = expand_word(word[1:], through), word[0]
    logs = max((k for _, k in inner), default=0)
    parts: dict[tuple[int, int], list[Value]] = {}
    for k in range(logs + 1):
        current().pulse("expanding a polylogarithm")
        coefficient: Value = 0
        for n in range(through + 1):
            if letter == 0:
                coefficient = inner.get((n, k), 0)
            elif n:
                coefficient = times(subtract(coefficient, inner.get((n - 1, k), 0)), inverse(letter))
            for key, part in _integral(coefficient, n, k):
                parts.setdefault(key, []).append(part)
    return {key: value for key, summands in parts.items() if (value := total(summands)) != 0}


def _integral(coefficient: Value, n: int, k: int) -> list[tuple[tuple[int, int], Value]]:
    """The primitive of coefficient*s^(n - 1)*log(s)^k."""
    if coefficient == 0:
        return []
    if n == 0:
        return [((0, k + 1), scaled(coefficient, ratio(1, k + 1)))]
    part = scaled(coefficient, ratio(1, n))
    return [((n, k), part), *_integral(multiply(-k, part), n, k - 1)]


def rational_parts(form: Form, name: str, region: Region) -> dict[tuple[Word, Term], Value]:
    """The rational function that multiplies each word and transcendental constant of a form in one variable."""
    found: dict[tuple[Word, Term], Terms] = {}
    splits: dict[Term, tuple[Term, Terms]] = {}
    for (word, term), coefficient in form.items():
        if term not in splits:
            near = [pair for pair in factors(term) if is_algebraic(*pair) or name in symbols(factor_value(*pair))]
            rest = assemble(pair for pair in factors(term) if pair not in near)
            splits[term] = rest, terms_of(region.hide(make({assemble(near): 1})))
        rest, function = splits[term]
        add_terms(found.setdefault((word, rest), {}), function, coefficient)
    return {key: value for key, terms in found.items() if (value := make(terms)) != 0}


def expand_at_zero(value: Value, name: str, through: int) -> Expansion:
    """The expansion for small positive values of the variable, through one of its powers."""
    if abs(through) > HIGHEST_ORDER:
        raise LimitError(f"the order of the expansion is too high: the limit is {HIGHEST_ORDER:,}")
    fibration = Fibration([name], radicals=True)
    parts: dict[tuple[int, int], Terms] = {}
    for (word, term), function in rational_parts(fibration.form(value), name, fibration.region).items():
        powers = laurent(function, name, through)
        for (n, k), inner in expand_word(word, through - min(powers)).items() if powers else ():
            for m, outer in powers.items():
                if m + n <= through:
                    add_terms(parts.setdefault((m + n, k), {}), terms_of(times(inner, outer)), 1, term)
    found = {key: written(terms, [], fibration.region) for key, terms in parts.items()}
    assume(*fibration.region.assumed)
    return {key: coefficient for key, coefficient in found.items() if coefficient != 0}


def _approach(name: str, point: Value, above: bool) -> tuple[Value, Value]:
    """The variable in terms of the small distance, and the distance in terms of the variable."""
    variable = symbol(name)
    if name in symbols(point):
        raise RewriteError(f"the point of an expansion cannot hold its variable {name}")
    if sign := direction(point):
        return divide(sign, variable), divide(sign, variable)
    if above:
        return add(point, variable), subtract(variable, point)
    return subtract(point, variable), subtract(point, variable)


def expand_about(value: Value, name: str, point: Value, through: int, above: bool) -> Value:
    """The expansion in the distance from a point, which is approached from `above` or from below. At inf it is 1/x."""
    moved, distance = _approach(name, point, above)
    log = negative(call(LOG, [divide(1, distance)])) if direction(point) else call(LOG, [distance])
    expansion = expand_at_zero(substitute(value, {symbol(name): moved}), name, through)
    return total(product([part, power(distance, n), power(log, k)]) for (n, k), part in expansion.items())


def regularised_limit(value: Value, name: str, point: Value, above: bool) -> Value:
    """The term of the expansion that has neither a power of the distance nor its logarithm."""
    moved = _approach(name, point, above)[0]
    return expand_at_zero(substitute(value, {symbol(name): moved}), name, 0).get((0, 0), 0)
