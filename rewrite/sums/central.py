"""Binomial and inverse binomial sums: infinite sums that are left with Gamma(i + 1/2)/Gamma(i), or its inverse."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq

from rewrite.errors import DivergenceError
from rewrite.functions.gamma import GAMMA
from rewrite.language.asking import ask
from rewrite.polylogs.expansion import expand_at_zero
from rewrite.polylogs.field import canonical, inverse, is_algebraic
from rewrite.sums.beta import ARGUMENT, beta_integral
from rewrite.sums.bounds import products_at
from rewrite.sums.charts import INDEX, VARIABLE, Chart
from rewrite.sums.cofactors import add_times, grouped
from rewrite.sums.domain import Range, ceiling, offset, slope, varying
from rewrite.sums.fractions import apart, poles
from rewrite.sums.gammas import cancelled
from rewrite.sums.limits import size
from rewrite.sums.log_sine import as_log_sines
from rewrite.sums.refinement import fineness, refined_word
from rewrite.sums.refusal import WIDEST, blame
from rewrite.sums.summand import Piece, pieces
from rewrite.terms.arithmetic import add, multiply, negative, product, subtract, total
from rewrite.terms.calls import call as make_call
from rewrite.terms.coefficients import fraction
from rewrite.terms.context import current
from rewrite.terms.powers import HALF, divide, power
from rewrite.terms.signs import is_less
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.univariate import degree
from rewrite.terms.values import (
    Term,
    Terms,
    Value,
    as_scalar,
    assemble,
    factors,
    groups,
    make,
    scalar,
    single,
    symbol,
    terms_of,
)
from rewrite.terms.walk import map_factors, symbols


class Ways(NamedTuple):
    """What a caller says about its sums. `power_series` does a sum that has no Gamma function."""

    continued: bool
    log_sine: bool
    power_series: Callable[[Value, Range], Value]
    vanishes: Callable[[Value], bool]


def _kind(piece: Piece, over: Range) -> int:
    """1 for a binomial sum, -1 for an inverse one, and 0 for any other."""
    if len(piece.gammas) != 2 or any(varying(argument) != over.variable for argument, _ in piece.gammas):
        return 0
    counts = {offset(argument).denominator: count for argument, count in piece.gammas}
    return 1 if counts == {1: -1, 2: 1} else -1 if counts == {1: 1, 2: -1} else 0


def _whole(piece: Piece, over: Range) -> Value:
    factors_of = [power(piece.ratio, over.variable), piece.value_of_gammas(), *map(single, piece.words)]
    return product([*factors_of, make(piece.cofactor)])


def central_part(summand: Value, over: Range, ways: Ways) -> tuple[Value, Value]:
    """The sum of the terms with a central binomial coefficient, and the summand without them."""
    classes: dict[tuple[int, Value], list[Value]] = {}
    for piece in pieces(summand, over):
        kind = _kind(piece, over)
        classes.setdefault((kind, piece.ratio if kind else 1), []).append(_whole(piece, over))
    rest = total(classes.pop((0, 1), []))
    return total(_central(total(parts), over, *key, ways) for key, parts in classes.items()), rest


def _central(summand: Value, over: Range, kind: int, z: Value, ways: Ways) -> Value:
    if not ways.continued:
        _check_convergence(summand, over, kind, z)
    shift = _lowest_shift(summand, over)
    summand = substitute(summand, {over.variable: add(INDEX.variable, -shift)})
    if not isinstance(start := add(over.low, shift), int):
        raise blame(over.low, "a sum with a central binomial coefficient must start at a number")
    before = total(substitute(summand, {INDEX.variable: n}) for n in range(1, start))
    plain = total(_whole(piece._replace(ratio=1), INDEX) for piece in pieces(summand, INDEX))
    return subtract(_from_one(plain, kind, z, ways), before)


def _check_convergence(summand: Value, over: Range, kind: int, z: Value) -> None:
    growth = max(degree(k, over.name) for k in terms_of(summand).values()) - fmpq(kind, 2)
    if size(z) > 0 or (size(z) == 0 and z != 1 and growth > 0):
        raise DivergenceError(f"the sum diverges: the ratio of its terms tends to {show(z, WIDEST)}")


def _lowest_shift(summand: Value, over: Range) -> int:
    """The k for which i + k is at least 1 where the summand is regular, and no more than any of its forms."""
    found = []
    for piece in pieces(summand, over):
        found += [ceiling(offset(argument)) for argument, _ in piece.gammas]
        for word in piece.words:
            if (rate := slope(word[1], over.name)) not in (1, 2) or symbols(word[1]) != {over.name}:
                raise blame(
                    single(word), "beside a central binomial coefficient, a bound must be i or 2*i plus a number"
                )
            found.append(int(offset(word[1])) // int(rate) + 1)
        for a in poles(piece.cofactor, over.name):
            if not isinstance(multiply(2, a), int):
                raise blame(
                    divide(1, add(over.variable, a)),
                    "beside a central binomial coefficient, 2*i must be whole at a pole",
                )
            found.append(ceiling(offset(a)))
    return min(found)


def _gamma_ratio(n: Value, alpha: Value, beta: Value) -> Value:
    return divide(make_call(GAMMA, [add(n, alpha)]), make_call(GAMMA, [add(n, beta)]))


def _over_gammas(summand: Value, alpha: Value, beta: Value) -> Value:
    return cancelled(divide(summand, _gamma_ratio(INDEX.variable, alpha, beta)), INDEX.holds)


def _from_one(summand: Value, kind: int, z: Value, ways: Ways) -> Value:
    """The sum of z^n times a summand in `INDEX`."""
    alpha, beta = (negative(HALF), 0) if kind > 0 else (0, HALF)
    words = [word for piece in pieces(summand, INDEX) for word in piece.words]
    wanted = ways.log_sine and kind < 0
    if wanted and (found := _as_log_sines(_over_gammas(summand, 0, HALF), z)) is not None:
        return found
    for word in words:
        if any(power(x, int(slope(word[1], INDEX.name))) != 1 for x in groups(word)[2]):
            _warn_of_form(wanted)
            return _by_integral(_over_gammas(summand, alpha, beta), word, kind, z, ways)
    q = max((int(slope(word[1], INDEX.name)) for word in words), default=1)
    if kind < 0:
        halves = [
            a for a in poles(terms_of(_over_gammas(summand, 0, negative(HALF))), INDEX.name) if not isinstance(a, int)
        ]
        beta = add(max(halves, default=negative(HALF)), 1)
    plain = _at_one_bound(_over_gammas(summand, alpha, beta), q)
    needs_both = q > 1 or not all(isinstance(a, int) for a in poles(terms_of(plain), INDEX.name))
    if needs_both or (kind < 0 and not symbols(z) and is_less(1, z, or_equal=True)):
        kind = 0
    series = Chart(kind, alpha, beta, q).series(plain)
    angular = as_log_sines(series, z) if wanted and kind < 0 and not is_less(z, 0) else None
    _warn_of_form(wanted and angular is None)
    return multiply(_gamma_ratio(1, alpha, beta), _at_argument(series if angular is None else angular, kind, z, ways))


def _warn_of_form(is_missed: bool) -> None:
    if is_missed:
        current().warn("no log-sine form is known for this sum, so it is given in polylogarithms")


def _at_one_bound(summand: Value, q: int) -> Value:
    """The summand with single Z-sums at the bound q*(n - 1)."""
    finer = map_factors(
        summand, lambda call, own: power(refined_word(call, INDEX, q), own) if INDEX.holds(call, 1) else None
    )
    listed = list(pieces(finer, INDEX))
    out: Terms = {}
    for piece, words in zip(
        listed, products_at(multiply(q, add(INDEX.variable, -1)), (p.words for p in listed)), strict=True
    ):
        add_times(out, terms_of(words), piece.cofactor)
    return total(_whole(piece, INDEX) for piece in pieces(make(out), INDEX))


def _at_argument(series: Value, kind: int, z: Value, ways: Ways) -> Value:
    t = symbol(VARIABLE)
    if z == 1:
        near = expand_at_zero(substitute(series, {t: subtract(1, t)}), VARIABLE, 0)
        if not all(ways.vanishes(part) for key, part in near.items() if key != (0, 0)):
            raise DivergenceError("the sum diverges: its terms fall no faster than 1/i")
        return near.get((0, 0), 0)
    place = ask("_central_charts", "central_variable", [kind, z])
    out: Terms = {}
    for taken, cofactor in grouped(series, lambda call, _: VARIABLE in symbols(single(call))).items():
        word = terms_of(substitute(single(assemble(taken)), {t: place}))
        for term, function in cofactor.items():
            above, below = (substitute(scalar(part), {t: place}) for part in fraction(function))
            add_times(out, terms_of(product([above, _reciprocal(below), single(term)])), word)
    return make(out)


def _reciprocal(value: Value) -> Value:
    """One over a value, with no square root in the denominator if it is made of them."""
    algebraic = all(is_algebraic(*pair) for term in terms_of(value) for pair in factors(term))
    return inverse(canonical(value)) if algebraic else power(value, -1)


def _by_integral(summand: Value, word: Term, kind: int, z: Value, ways: Ways) -> Value:
    """The sum where a Z-sum, the given one, has an argument that brings a square root of its own."""
    shown = substitute(single(word), {INDEX.variable: symbol("i")})
    arguments = [x for piece in pieces(summand, INDEX) for each in piece.words for x in groups(each)[2]]
    if any(as_scalar(x) is None for x in (z, *arguments)):
        raise blame(shown, "beside a central binomial coefficient, all arguments must be rational", "Use symbols.")
    if fineness(summand, INDEX) > 1:
        raise blame(shown, "beside a central binomial coefficient, its arguments do not go with 2*i in a pole or bound")
    series = ways.power_series(multiply(power(symbol(ARGUMENT), INDEX.variable), summand), INDEX)
    return beta_integral(series, kind, z, ways.vanishes)


def _as_log_sines(summand: Value, z: Value) -> Value | None:
    """The sum of Gamma(n)/Gamma(n + 1/2)*z^n/n^m*Z(n - 1; 2, ..., 2). Any other gives None."""
    known = not is_less(z, 0) and fineness(summand, INDEX) == 1
    found = []
    for piece in pieces(_at_one_bound(summand, 1), INDEX) if known else ():
        _, indices, arguments = groups(piece.words[0]) if piece.words else ((), (), ())
        for (a, m), part in apart(piece.cofactor, INDEX.name, 0).items():
            known = known and a == 0 and m >= 0 and set(indices) <= {2} and set(arguments) <= {1}
            found.append(([m + 1, len(indices), z], make(part)))
    if not known:
        return None
    sums = (multiply(ask("_log_sine_sums", "log_sine_sum", arguments), part) for arguments, part in found)
    return divide(total(sums), make_call(GAMMA, [HALF]))
