"""A numerical series by two independent methods, and their comparison."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from math import floor
from typing import NamedTuple

from flint import arb, ctx

from rewrite.errors import RewriteError
from rewrite.integrals.attempts import CLOSED, REDUCTION, WIDEST, Ledger, holding
from rewrite.integrals.catalog import METHODS, SECTORS
from rewrite.integrals.evaluation import assembled, numbers, scalar_parts
from rewrite.integrals.integral import as_integral
from rewrite.integrals.method import Request
from rewrite.integrals.oneloop.shorthands import in_families
from rewrite.integrals.precision import is_estimate
from rewrite.numerics.decimals import bits_for
from rewrite.terms.context import current
from rewrite.terms.digits import ball
from rewrite.terms.series import Laurent
from rewrite.terms.text import show
from rewrite.terms.values import Value

#: Results differ if they lie so many times their errors apart.
_ERRORS = 5
_BY_IDENTITIES = frozenset((REDUCTION, "diffeq"))
_EVERY_WAY = frozenset((CLOSED, REDUCTION, *METHODS))


class _Result(NamedTuple):
    """The series of each tensor structure."""

    parts: dict[Value, Laurent]
    ledger: Ledger
    warnings: list[str]

    @property
    def name(self) -> str:
        return "+".join(sorted(self.ledger.ways))

    @property
    def is_estimate(self) -> bool:
        return any(is_estimate(series.coefficients) for series in self.parts.values())


class _Comparison(NamedTuple):
    #: The digits that agree, relative to the largest coefficient of each series.
    digits: int
    #: The first power of eps at which the results differ beyond their errors and within the digits asked for.
    conflict: int | None
    second_is_narrower: bool


def verify(value: Value, highest: int, request: Request) -> Value:
    """The better of two results: a certain one, or the finer estimate.

    A conflict with an estimate counts only if a fresh and finer one confirms it.
    """
    parts = {structure: in_families(part) for structure, part in scalar_parts(value, request).items()}
    first, second = _results(parts, highest, request)
    if _compared(first, second, request.digits).conflict is not None and (first.is_estimate or second.is_estimate):
        current().note("the results lie apart, so they are computed again with another seed and one more digit")
        first, second = _results(parts, highest, request._replace(seed=request.seed + 1, digits=request.digits + 1))
    comparison = _compared(first, second, request.digits)
    best = second if first.is_estimate and (comparison.second_is_narrower or not second.is_estimate) else first
    for warning in best.warnings:
        current().warn(warning)
    if not first.ledger.used:
        current().warn("no method is needed, so nothing is compared: each integral is scaleless or cancels")
    elif first.ledger.used.keys() <= (unverified := _unverified(first, second)).keys():
        reasons = next(iter(unverified.values()), "")
        current().warn(f"only {first.name} applies, so the result is not verified{reasons}")
    else:
        _report(first, second, comparison, highest, request.digits)
    return assembled(best.parts, highest)


def _results(parts: Mapping[Value, Value], highest: int, request: Request) -> tuple[_Result, _Result]:
    """The first result leaves sectors for the second, since they do almost any sum at once, and quickly."""

    def result(**options: object) -> _Result:
        found = _Result({}, Ledger(), [])
        with holding(found.warnings):
            for structure, part in parts.items():
                found.parts[structure] = numbers(part, highest, request, {**options, "ledger": found.ledger})
        found.ledger.summarise()
        return found

    first = result(avoid=lambda _: frozenset([SECTORS]))
    if first.ledger.unavoidable.keys() >= first.ledger.used.keys() and not any(map(as_integral, first.ledger.used)):
        return first, first
    return first, result(avoid=partial(_dependent, first.ledger), detour=True)


def _dependent(ledger: Ledger, target: Value) -> frozenset[str]:
    """The ways that share work with those that a target took. `diffeq` reduces, and starts from closed forms."""
    if target in ledger.unavoidable:
        return _EVERY_WAY
    ways = ledger.used.get(target, ledger.ways)
    return ways | _BY_IDENTITIES if ways & _BY_IDENTITIES or ways == {CLOSED} else ways


def _unverified(first: _Result, second: _Result) -> dict[Value, str]:
    """The targets that have been computed in one way only, with the reasons."""
    return {target: first.ledger.unavoidable.get(target, why) for target, why in second.ledger.unavoidable.items()}


def _compared(first: _Result, second: _Result, digits: int) -> _Comparison:
    agreeing, conflicts, errors = digits, [], [arb(0), arb(0)]
    for structure, one in first.parts.items():
        other = second.parts[structure]
        degrees = range(min(one.start, other.start), min(one.order, other.order))
        with ctx.workprec(bits_for(digits) + 64):
            pairs = [(ball(one[k], digits=digits + 5), ball(other[k], digits=digits + 5)) for k in degrees]
            size = max((each.abs_lower() for pair in pairs for each in pair), default=arb(0))
            for degree, (a, b) in zip(degrees, pairs, strict=True):
                errors = [errors[0] + a.rad(), errors[1] + b.rad()]
                gap, error = abs(a.mid() - b.mid()).mid(), (a.rad() + b.rad()).mid()
                if gap > _ERRORS * error + max(a.abs_lower(), b.abs_lower()) * arb(10) ** -digits:
                    conflicts.append(degree)
                if (doubt := max(gap, error)) > 0:
                    scale = size if size > _ERRORS * error else arb(1)
                    agreeing = min(agreeing, max(0, floor(float((2 * scale / doubt).log_base(10)))))
    return _Comparison(agreeing, min(conflicts, default=None), bool(errors[1].mid() < errors[0].mid()))


def _report(first: _Result, second: _Result, comparison: _Comparison, highest: int, digits: int) -> None:
    context, width = current(), max(len(first.name), len(second.name)) + 1
    for result in (first, second):
        context.tell(f"{result.name + ':':{width}} {show(assembled(result.parts, highest))}")
    both = f"{first.name} and {second.name}"
    if comparison.conflict is not None:
        raise RewriteError(
            f"{both} differ in the coefficient of eps^{comparison.conflict}, beyond their errors",
            "Trust neither. Near a threshold an error may be underestimated; elsewhere this is a fault of the program.",
        )
    if comparison.digits < digits:
        context.warn(f"{both} agree to only {comparison.digits} of {digits} digits, within their errors")
    else:
        context.tell(f"{both} agree to {digits} digits")
    if indirect := [target for target in first.ledger.unavoidable if target not in second.ledger.unavoidable]:
        context.warn(
            f"only sectors do {show(indirect[0], WIDEST)} within the budget, so they are checked against themselves, "
            "by an identity between several integrals (the option budget = 10 gives other methods ten times as long)"
        )
    for target, reasons in _unverified(first, second).items():
        context.warn(f"only one method applies to {show(target, WIDEST)}, so that part is not verified{reasons}")
