"""The numerical series of a value at a point."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from math import ceil, inf
from typing import NamedTuple

from rewrite.calculus.expansion import expand
from rewrite.calculus.hooks import Options
from rewrite.errors import RewriteError
from rewrite.integrals.attempts import Ledger, holding
from rewrite.integrals.family import Family
from rewrite.integrals.integral import Integral, integral_of
from rewrite.integrals.invariants import check_invariant
from rewrite.integrals.method import Request
from rewrite.integrals.precision import is_estimate, missing_digits, reached
from rewrite.integrals.preparation import scalar_integrals
from rewrite.integrals.symanzik import sector_polynomials
from rewrite.language.library import current_scope
from rewrite.terms.arithmetic import add, multiply, negative, subtract
from rewrite.terms.constants import EPS, I0
from rewrite.terms.containers import as_list
from rewrite.terms.context import current
from rewrite.terms.digits import approximate, check_digits
from rewrite.terms.indices import Matrix
from rewrite.terms.powers import factor_value
from rewrite.terms.series import Laurent, as_series, laurent_sum
from rewrite.terms.signs import is_positive
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import Term, Terms, Value, as_symbol, assemble, factors, make, scalar, single, terms_of
from rewrite.terms.vectors import is_index, is_vector
from rewrite.terms.walk import by_symbol, calls_in, map_factors, symbols

_TRIES = 4
_SPARE_DIGITS = 3


def evaluate(value: Value, highest: int, request: Request, method: str) -> Value:
    """The series through `eps^highest` in numbers. Tensors and Dirac matrices stay as they are."""
    parts = scalar_parts(value, request)
    request, ledger = request._replace(method=method), Ledger()
    options = {"method": method, "ledger": ledger}
    found = {structure: numbers(part, highest, request, options) for structure, part in parts.items()}
    ledger.summarise()
    return assembled(found, highest)


def scalar_parts(value: Value, request: Request) -> dict[Value, Value]:
    """The value at the point, as the factor of each tensor structure."""
    at = request.at
    check_digits(request.digits)
    if EPS in at or I0 in at:
        raise RewriteError(
            "eps and i0 cannot be given a value in evaluate", "For a fixed dimension write box(1, 1; 3)."
        )
    if any(as_list(number) is not None for name, number in at.items() if as_symbol(name)):
        raise RewriteError("a symbol in at takes one number, not a list", "Call evaluate once for each point.")
    point = {name: number for name, number in at.items() if as_symbol(name)}
    parts: dict[Term, Terms] = {}
    for term, coefficient in terms_of(scalar_integrals(_at_or_near(value, point))).items():
        tensor = [pair for pair in factors(term) if _stays(factor_value(*pair), at)]
        parts.setdefault(assemble(tensor), {})[assemble(p for p in factors(term) if p not in tensor)] = coefficient
    return {single(structure): make(terms) for structure, terms in sorted(parts.items())}


def numbers(part: Value, highest: int, request: Request, options: Options) -> Laurent:
    """The series of one of the scalar parts, with a number for each coefficient. The options hold a `ledger`."""
    others = {name: number for name, number in request.at.items() if not as_symbol(name)}
    found = as_series(approximate(_precise(part, highest, request, options).value(), request.digits, others))
    assert found is not None
    return found


def assembled(parts: Mapping[Value, Laurent], highest: int) -> Value:
    """The sum of the structures times their series."""
    found = (series.map(partial(multiply, structure)) for structure, series in parts.items())
    return laurent_sum([Laurent(highest + 1), *found]).value()


def _stays(value: Value, at: Mapping[Value, Value]) -> bool:
    """Whether a factor holds an index, a string of Dirac matrices, or a vector that has been given no components."""
    return value not in at and any(
        is_index(part) or isinstance(inner[0].function, Matrix) or (is_vector(part) and part not in at)
        for inner in calls_in(value)
        for part in [single(inner)]
    )


def _at_or_near(value: Value, point: Mapping[Value, Value]) -> Value:
    """The value at the point, or its limit if the coefficients of its integrals have poles there."""
    try:
        return _at_point(value, point)
    except RewriteError as error:
        if "division by zero" not in error.message:
            raise
        from rewrite.integrals.tensors.gram import at_gram_zero

        if (limit := at_gram_zero(value, {old: substitute(new, {I0: 0}) for old, new in point.items()})) is None:
            raise
    return _at_point(limit, point)


def _at_point(value: Value, point: Mapping[Value, Value]) -> Value:
    """Put in the values. In integrals they lose their `i0`. Elsewhere, invariants of any family gain Feynman's."""
    plain = {name: substitute(number, {I0: 0}) for name, number in point.items()}
    integrals = {single(inner): integral for inner in calls_in(value) if (integral := integral_of(inner))}
    sided = dict(point)
    for function in current_scope().functions.values():
        if isinstance(function, Family):
            sided |= {
                name: number for name, number in _feynman_sides(function, plain).items() if point[name] == plain[name]
            }
    for family in dict.fromkeys(integral.family for integral in integrals.values()):
        for name, number in _feynman_sides(family, plain).items():
            check_invariant(plain[name], f"the value of {show(name)}")
            if is_positive(negative(multiply(_side(point[name]), _side(number)))):
                current().warn(f"the i0 of {show(name)} is not Feynman's, which the integrals of {family.name} keep")
            sided[name] = number if point[name] == plain[name] else point[name]
    for call, integral in integrals.items():
        moved = integral.substituted(plain)
        if needed := sorted(_open_symbols(moved)):
            raise _without_values(call, needed)
        sided[call] = moved.value()
    return map_factors(
        value, lambda *pair: substitute(factor_value(*pair), sided), lambda k: substitute(scalar(k), plain)
    )


def _without_values(call: Value, names: Sequence[str]) -> RewriteError:
    *others, last = names
    subject = f"{', '.join(others)} and {last} have" if others else f"{last} has"
    return RewriteError(
        f"{show(call, 80)} has no number, since {subject} no value",
        f"Give {'them values' if others else 'it one'} with at = [{', '.join(f'{name} = ...' for name in names)}].",
    )


def _open_symbols(integral: Integral) -> frozenset[str]:
    """The symbols in the powers, the dimension and F. The family's other invariants need no value."""
    values = [*integral.powers, integral.dimension]
    if integral.family.invariants:
        places = tuple(place for place, power in enumerate(integral.powers) if power != 0)
        values += (k for polynomial in sector_polynomials(integral.family, places) for k in polynomial.values())
    return frozenset().union(*map(symbols, values)) - {"eps"}


def _feynman_sides(family: Family, point: Mapping[Value, Value]) -> dict[Value, Value]:
    """The family's masses with `- i0`, and its other invariants with `+ i0`."""
    masses = family.mass_names
    own = {name: number for name, number in point.items() if as_symbol(name) in family.invariants}
    return {name: (subtract if as_symbol(name) in masses else add)(number, I0) for name, number in own.items()}


def _side(number: Value) -> Value:
    return (by_symbol(number, "i0") or {}).get(1, 0)


class _Try(NamedTuple):
    series: Laurent
    missing: float
    ledger: Ledger
    warnings: list[str]


def _precise(value: Value, highest: int, request: Request, options: Options) -> Laurent:
    """The series, computed again with more digits while its terms cancel and its methods can give more."""
    working, tries = request.digits, list[_Try]()
    # No work lowers the error of an estimate that is given.
    given = is_estimate([value, *request.at.values()])
    while True:
        ledger, warnings = Ledger(), list[str]()
        with holding(warnings):
            own = {**options, "request": request._replace(digits=working), "ledger": ledger}
            series = expand(value, highest + 1, own)
        missing = missing_digits(series, request.at, request.digits)
        tries.append(_Try(series, missing, ledger, warnings))
        futile = given or ledger.shortfalls or not ledger.used
        if missing <= 0 or futile or len(tries) == (_TRIES if missing < inf else 2):
            break
        more = (
            _SPARE_DIGITS if missing == inf else ceil(missing) + _SPARE_DIGITS * (not is_estimate(series.coefficients))
        )
        current().note(f"terms cancel, so {more} more digits are taken")
        working += more
    best = min(reversed(tries), key=lambda each: each.missing)
    for warning in dict.fromkeys(best.warnings):
        current().warn(warning)
    if best.missing > 0 and (best.ledger.shortfalls or len(tries) > 1) and is_estimate(best.series.coefficients):
        current().warn(_shortfall(best.missing, request.digits, tries))
    options["ledger"].absorb(best.ledger)
    return best.series


def _shortfall(missing: float, digits: int, tries: Sequence[_Try]) -> str:
    reasons = ["its terms cancel"] * (len(tries) > 1) + tries[-1].ledger.shortfalls[:1]
    state = "cannot be told from 0" if missing == inf else f"has {reached(missing, digits)} of {digits} digits"
    return "; ".join([f"the result {state}", *reasons])
