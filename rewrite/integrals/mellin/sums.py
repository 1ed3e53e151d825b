"""Mellin-Barnes integrals as sums of residues, and their series in eps from these sums."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from itertools import islice

from flint import acb, fmpq

from rewrite.calculus.constants import reduced
from rewrite.calculus.expansion import expand, leading
from rewrite.errors import DivergenceError
from rewrite.functions.binders import SUM
from rewrite.functions.elementary import LOG
from rewrite.integrals.mellin.branches import check_branches
from rewrite.integrals.mellin.closing import Closing, closings
from rewrite.integrals.mellin.cones import Cones
from rewrite.integrals.mellin.errors import ContourError
from rewrite.integrals.mellin.existence import check_separable, decay_rates
from rewrite.integrals.mellin.expansion import expanded, parted
from rewrite.integrals.mellin.integrand import Integrand, at_zero
from rewrite.integrals.mellin.lemmas import with_lemmas
from rewrite.integrals.rays import Ray
from rewrite.polylogs.expansion import expand_at_zero
from rewrite.sums.domain import Range
from rewrite.sums.refusal import UnsolvableError
from rewrite.sums.solver import expand_sum
from rewrite.terms.arithmetic import add, negative, subtract, total
from rewrite.terms.calls import call
from rewrite.terms.constants import I0
from rewrite.terms.context import current
from rewrite.terms.digits import ball
from rewrite.terms.infinity import INF
from rewrite.terms.numeric import NoValueError
from rewrite.terms.series import Laurent, laurent_sum
from rewrite.terms.signs import is_positive
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Value, as_symbol, symbol
from rewrite.terms.walk import fresh_symbol, symbols

MOST_SUMS = 4
_MOST_SIDES = 3
_DAMPER = "~x"
_NUMERICALLY = "N and evaluate integrate along the contours."


def _cones(integrand: Integrand) -> Cones:
    found: list[str] = []
    for _ in integrand.names:
        found.append(str(as_symbol(fresh_symbol("n", symbols(integrand.value).union(found)))))
    return Cones(integrand, found)


def _checked_sizes(integrand: Integrand, at: Mapping[Value, Value]) -> dict[Value, float]:
    """The logarithm of the modulus of each base that has a number, once the integral is seen to exist."""
    if len(integrand.names) > MOST_SUMS:
        raise ContourError(f"residues are summed in at most {MOST_SUMS} variables, not {len(integrand.names)}")
    logs: dict[Value, acb] = {}
    for base, _ in integrand.powers:
        with suppress(NoValueError):
            logs[base] = ball(call(LOG, [base]), at)
    check_separable(integrand)
    known = len(logs) == len(integrand.powers)
    decay_rates(integrand, lambda base: float(logs[base].imag) if known else 0, marginal=True)
    return {base: float(log.real) for base, log in logs.items()}


def _summands(cones: Cones, closing: Closing) -> list[tuple[int, Value]]:
    """The number of indices and the summand of each sum. Residues of one shape are summed together."""
    shapes: dict[tuple[int, frozenset[Ray]], list[Value]] = {}
    damper = [(symbol(_DAMPER), tuple(map(fmpq, closing.damping)))] if closing.damping else []
    for piece in closing.pieces:
        shapes.setdefault((len(piece.lattice.rays), piece.forms), []).append(cones.summand(piece, damper))
    return [(depth, total(parts)) for (depth, _), parts in shapes.items()]


def residue_sums(integrand: Integrand, at: Mapping[Value, Value]) -> Value:
    """The integral as sums that converge at the point `at`, or else where the symbols are small or large enough."""
    if not integrand.names:
        return integrand.value
    cones = _cones(integrand)
    closing = next(closings(cones, _checked_sizes(integrand, at)), None)
    if closing is None or closing.damping:
        fix = "series takes the limit of damped sums. " if closing else ""
        raise ContourError("the sums of residues converge on no side of the contours", fix + _NUMERICALLY)
    parts = []
    for depth, summand in _summands(cones, closing):
        for name in reversed(cones.indices[:depth]) if summand != 0 else ():
            summand = call(SUM, [summand], [symbol(name), 0, INF])
        parts.append(summand)
    return total(parts)


def integral_series(integrand: Integrand, order: int) -> Laurent:
    """The series below `order`, from the residues at once, or from those of what is left at eps = 0.

    The first way needs no straight contours, so it takes any symbols. The second has fewer variables at low orders.
    """
    ways = (_at_once, _term_by_term) if len(integrand.names) <= 2 else (_term_by_term, _at_once)
    try:
        return ways[0](integrand, order)
    except ContourError as error:
        if len(integrand.names) in (2, 3):
            with suppress(ContourError, NoValueError):
                return ways[1](integrand, order)
        raise error from None


def _term_by_term(integrand: Integrand, order: int) -> Laurent:
    if any(symbols(at_zero(factor.rest, "eps")) for factor in integrand.factors):
        raise ContourError("straight contours need a number for each symbol in a Gamma function")
    found = [Laurent(order)]
    terms = expanded([integrand], order, lambda _: 0)
    for constant, straight in sorted(terms, key=lambda term: -len(term.straight.contour)):
        length = len(constant.coefficients)
        parts = (_at_once(each, length) for part in parted(straight) for each in with_lemmas(part))
        series = laurent_sum([Laurent(length), *parts])
        # The integral is regular, so the poles of its residues cancel.
        found.append(constant * Laurent.of(0, (series[degree] for degree in range(length))))
    return laurent_sum(found)


def _at_once(integrand: Integrand, order: int) -> Laurent:
    """The series below `order`. Bases other than positive numbers are symbols while the sums are done."""
    if not integrand.names:
        return expand(integrand.value, order)
    _checked_sizes(integrand, {})
    stand_ins: dict[Value, Value] = {}
    powers = []
    for base, slopes in integrand.powers:
        name = base
        if symbols(base) or not is_positive(base):
            if "eps" in symbols(base):
                raise ContourError("a base that holds eps cannot be expanded under the integral")
            name = symbol(f"~b{len(stand_ins)}")
            stand_ins[name] = add(base, I0) if not symbols(base) and is_positive(negative(base)) else base
        powers.append((name, slopes))
    plain = integrand._replace(constant=1, powers=tuple(powers))
    start = leading(integrand.constant).start
    found = _summed(plain, order - start, bool(stand_ins))
    if stand_ins:
        check_branches(plain, found, [*stand_ins])
    found = found.map(lambda coefficient: substitute(coefficient, stand_ins))
    return (found * expand(integrand.constant, order - found.start)).cut(order)


def _summed(integrand: Integrand, order: int, continued: bool) -> Laurent:
    cones = _cones(integrand)
    reason = "the sums of residues converge on no side of the contours"
    for closing in islice(closings(cones, _checked_sizes(integrand, {})), _MOST_SIDES):
        if any(max(form) > 1 for piece in closing.pieces for form in piece.forms):
            reason = "the residues lead outside the known sums (an argument holds two indices with unequal weights)"
            continue
        current().note(f"the contours are closed on {len(closing.pieces)} rows of poles")
        try:
            found = _solved(cones, closing, order, continued or bool(closing.damping))
            return _limit(found) if closing.damping else found
        except (UnsolvableError, DivergenceError) as error:
            reason = f"the residues lead outside the known sums ({error.message})"
    raise ContourError(reason, _NUMERICALLY)


def _solved(cones: Cones, closing: Closing, order: int, continued: bool) -> Laurent:
    parts = [Laurent(order)]
    for depth, summand in _summands(cones, closing):
        ranges = [Range(name, 0, INF) for name in cones.indices[:depth]]
        parts.append(expand_sum(summand, ranges, order, continued=continued, converges=True))
    return laurent_sum(parts)


def _limit(series: Laurent) -> Laurent:
    """The series at x = 1. The integral is regular there, though its sums are not."""

    def at_one(coefficient: Value) -> Value:
        near = expand_at_zero(substitute(coefficient, {symbol(_DAMPER): subtract(1, symbol(_DAMPER))}), _DAMPER, 0)
        if any(reduced(part) != 0 for key, part in near.items() if key != (0, 0)):
            raise DivergenceError("their sum has no limit")
        return near.get((0, 0), 0)

    return series.map(at_one)
