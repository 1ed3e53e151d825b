"""The expansion in eps of a summand, under the sum: its Gamma and PolyGamma functions become Z-sums."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, reduce
from operator import mul

from rewrite.calculus.expansion import expand, leading
from rewrite.functions.gamma import GAMMA, POLYGAMMA
from rewrite.functions.nested import Z
from rewrite.language.asking import apply_to_each, apply_to_factors, ask
from rewrite.sums.bounds import checked_shift, with_positive_indices
from rewrite.sums.cofactors import Factors, add_times, grouped, marker
from rewrite.sums.domain import Domain, Parts, Solved, combined, offset
from rewrite.sums.refusal import blame
from rewrite.sums.summand import SERIES_FIX, positive_form
from rewrite.terms.arithmetic import add, multiply, negative, product, subtract
from rewrite.terms.constants import EPS
from rewrite.terms.functions import helper
from rewrite.terms.powers import divide, factor_value, power
from rewrite.terms.series import Laurent
from rewrite.terms.values import Term, Terms, Value, assemble, make, single, terms_of
from rewrite.terms.walk import call_symbols, map_factors, symbols

_POLE_SUM = helper("pole_sum")

#: The slope in eps and the exponent of each Gamma function, by the bound of the product and the fraction.
Products = dict[tuple[Value, Value], list[tuple[Value, int]]]


def opened(summand: Value, domain: Domain, order: int | None) -> Solved:
    """The summand, right below `order`, with eps outside the factors that hold an index. None asks for no expansion."""
    needs = {
        positive_form(call[1], single(call), domain)
        for taken in grouped(summand, domain.holds)
        for call, _ in taken
        if call[0].function is Z and domain.holds(call, 1)
    }
    summand = with_positive_indices(summand, domain.holds)
    summand = map_factors(summand, lambda call, exponent: _reflected(call, exponent, domain))
    summand = map_factors(summand, lambda call, exponent: _simpler(call, exponent, domain, order, needs))
    parts = [_group(taken, make(rest), domain, order) for taken, rest in grouped(summand, domain.holds).items()]
    return combined([*parts, Solved(0, frozenset(needs))])


def _argument(call: Term, domain: Domain) -> Parts:
    parts = domain.parts(call[-1])
    if parts is None or any(name in domain.integers for name in symbols(parts.rest)):
        raise blame(single(call), "its argument is not linear in the indices")
    if parts.rest != 0 and "eps" not in symbols(parts.rest):
        positive_form(call[-1], single(call), domain)
    if "eps" in symbols(slope := divide(parts.rest, EPS)) and slope != 0:
        raise blame(single(call), "the index must be shifted by a rational number plus a multiple of eps")
    return parts


def _reflected(call: Term, exponent: Value, domain: Domain) -> Value | None:
    if call[0].function not in (GAMMA, POLYGAMMA) or not domain.holds(call, 1):
        return None
    parts = _argument(call, domain)
    if (direction := domain.direction(parts.form)) > 0:
        return None
    shift = subtract(call[-1], parts.form)
    if not direction or isinstance(shift, int) or _has_fractions(parts.form):
        raise blame(single(call), "its argument is not known to stay positive in the range of the sum")
    name, first = ("gamma_back", []) if call[0].function is GAMMA else ("polygamma_back", [call[1]])
    return power(ask("_summand_reflection", name, [*first, negative(parts.form), shift]), exponent)


def _has_fractions(form: Value) -> bool:
    return any(coefficient.denominator != 1 for coefficient in terms_of(form).values())


def _simpler(call: Term, exponent: Value, domain: Domain, order: int | None, needs: set[Value]) -> Value | None:
    """PolyGamma as a sum, after a check of the argument, which Gamma gets too."""
    if call[0].function not in (GAMMA, POLYGAMMA) or not domain.holds(call, 1):
        return None
    parts = _argument(call, domain)
    if _has_fractions(parts.form):
        raise blame(single(call), "an index is multiplied by a fraction", "Split the sum into even and odd terms.")
    if order is None and parts.rest != 0:
        raise blame(single(call), "it depends on eps", SERIES_FIX)
    if call[0].function is GAMMA:
        return None
    if not isinstance(call[1], int) or call[1] < 0 or not isinstance(exponent, int) or exponent < 0:
        raise blame(factor_value(call, exponent), "its order and its power must be 0, 1, 2, ...")
    needs.add(add(parts.form, parts.whole - 1))
    arguments = [call[1], add(parts.form, parts.whole), parts.fraction, parts.rest]
    return power(ask("_summand_gammas", "polygamma_opened", arguments), exponent)


def _group(taken: Factors, cofactor: Value, domain: Domain, order: int | None) -> Solved:
    """One product of factors that hold an index, times the cofactor."""
    gammas = [
        (_argument(call, domain), own) for call, own in taken if call[0].function is GAMMA and isinstance(own, int)
    ]
    sums = [call for call, own in taken if call[0].function is _POLE_SUM and isinstance(own, int) for _ in range(own)]
    others = [factor_value(call, own) for call, own in taken if not _is_gamma(call, own) and call not in sums]
    if order is None:
        images = [_pole_sum(call, 1)[0] for call in sums] + [factor_value(*pair) for pair in taken if _is_gamma(*pair)]
        return Solved(product([cofactor, *others, *images]))
    products: Products = {}
    images = []
    for parts, count in gammas:
        lowest = min(other.whole for other, _ in gammas if other.form == parts.form)
        base, shift = add(parts.form, lowest), checked_shift(parts.whole - lowest)
        images.append(power(ask("_summand_gammas", "gamma_opened", [base, shift, parts.fraction, parts.rest]), count))
        products.setdefault((add(base, -1), parts.fraction), []).append((divide(parts.rest, EPS), count))
    value = product([apply_to_factors("_gamma_recurrence", cofactor), *others, *images])
    return Solved(_truncated(value, products, sums, domain, order), frozenset(bound for bound, _ in products))


def _is_gamma(call: Term, exponent: Value) -> bool:
    return call[0].function is GAMMA and isinstance(exponent, int)


def _truncated(value: Value, products: Products, sums: list[Term], domain: Domain, order: int) -> Value:
    """The value times its products and sums. Constant factors with eps stay as they are, and the rest is expanded."""

    def is_kept(call: Term, exponent: Value) -> bool:
        return not domain.holds(call, exponent) or "eps" not in call_symbols(call) | symbols(exponent)

    out: Terms = {}
    known: dict[int, Laurent] = {}
    for kept, rest in grouped(value, is_kept).items():
        series = expand(make(rest), order - sum(_first_order(*pair) for pair in kept))
        if length := len(series.coefficients):
            if length not in known:
                known[length] = reduce(mul, _series(products, sums, length))
            add_times(out, terms_of((series * known[length]).polynomial()), {assemble(kept): 1})
    return make(out)


@lru_cache(maxsize=1024)
def _first_order(call: Term, exponent: Value) -> int:
    return leading(factor_value(call, exponent)).start if "eps" in call_symbols(call) | symbols(exponent) else 0


def _series(products: Products, sums: list[Term], length: int) -> Iterator[Laurent]:
    """So many orders of each product and each sum."""
    yield Laurent(0, (1, *[0] * (length - 1)))
    for (bound, fraction), slopes in products.items():
        factor = reduce(mul, (Laurent(0, (1, c, *[0] * length)[:length]) ** count for c, count in slopes))
        head = [bound, *_residue_class(fraction)]
        wanted = (marker("product_order", [*head, k], factor.coefficients[1:], [], []) for k in range(length))
        yield Laurent(0, apply_to_each("_summand_orders", map(single, wanted)))
    for call in sums:
        yield Laurent(0, _pole_sum(call, length))


def _residue_class(fraction: Value) -> tuple[int, int]:
    number = offset(fraction)
    return int(number.denominator), -int(number.numerator)


def _pole_sum(call: Term, length: int) -> tuple[Value, ...]:
    _, bound, m, fraction, shift = call
    wanted = (single(marker("pole_sum_order", [bound, *_residue_class(fraction), m, k])) for k in range(length))
    orders = apply_to_each("_summand_orders", wanted)
    return tuple(multiply(each, power(divide(shift, EPS), k)) for k, each in enumerate(orders))
