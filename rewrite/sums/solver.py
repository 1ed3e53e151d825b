"""Sums and hypergeometric functions as they are written, solved or expanded."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from rewrite.calculus.expansion import expand, leading
from rewrite.errors import DivergenceError, LimitError, RewriteError
from rewrite.functions.binders import SUM
from rewrite.functions.nested import S, Z
from rewrite.language.asking import ask
from rewrite.language.library import apply_rules
from rewrite.sums.arrangement import Nest, diagonal, from_zero
from rewrite.sums.cofactors import grouped
from rewrite.sums.definition import by_definition
from rewrite.sums.domain import Domain, Range, Solved, combined, linear
from rewrite.sums.euler import derived
from rewrite.sums.first_values import with_first_values
from rewrite.sums.growth import safe_order
from rewrite.sums.nests import Summation
from rewrite.sums.refusal import WIDEST, UnsolvableError, blame
from rewrite.sums.spelling import spelt_out
from rewrite.terms.arithmetic import multiply, negative, product, subtract, total
from rewrite.terms.calls import build
from rewrite.terms.context import current
from rewrite.terms.infinity import INF, MINUS_INF, direction
from rewrite.terms.powers import factor_value, power
from rewrite.terms.series import Laurent
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import BASE, SEP, Term, Value, as_symbol, groups, make, single, symbol
from rewrite.terms.walk import calls_in, fresh_symbol, map_factors, symbols


def solve_sums(value: Value, log_sine: bool = False) -> Value:
    """The value with every `sum`, at any depth, as Z-sums or polylogarithms."""

    def solved(call: Term, exponent: Value) -> Value | None:
        if call[0].function is SUM:
            return power(_total(single(call), (), Summation(log_sine=log_sine)), solve_sums(exponent, log_sine))
        if not any(each[0].function is SUM for each in calls_in(factor_value(call, exponent))):
            return None
        inner = (call[0], *(each if each is SEP else solve_sums(each, log_sine) for each in call[1:]))
        return power(inner[1] if call[0] is BASE else build(inner), solve_sums(exponent, log_sine))

    return map_factors(value, solved)


def expand_sum(
    summand: Value, ranges: Sequence[Range], order: int, *, continued: bool = False, converges: bool = False
) -> Laurent:
    """The series below `order` of a sum over the ranges, outermost first. The summand may hold further sums.

    With `continued`, the sum is taken as a power series in its arguments, and continued to wherever they lie.
    With `converges`, the caller knows that it converges absolutely near eps = 0, which spares the check.
    """
    return expand(_total(summand, tuple(ranges), Summation(order, continued, converges)), order)


def expand_function(value: Value, order: int) -> Laurent | None:
    """The series of one pFq or Appell function; None if it is outside the classes and no parameter holds eps."""
    assert not isinstance(value, int) and value.call
    *parameters, arguments = groups(value.call)
    if not any(x == 0 or "eps" in symbols(x) for x in arguments):
        _check_lower_parameters(value, parameters)
    names = [str(as_symbol(fresh_symbol(stem, symbols(value)))) for stem in "ij"[: len(arguments)]]
    summand = ask("_defining_series", "as_summand", [value, *map(symbol, names)])
    ranges = [Range(name, 0, _last_term(x, parameters, order)) for name, x in zip(names, arguments, strict=True)]
    try:
        return expand_sum(summand, ranges, order, continued=True)
    except (UnsolvableError, DivergenceError) as error:
        if (known := apply_rules("_hypergeometric_values", value)) != value:
            return expand(known, order)
        if isinstance(error, UnsolvableError) and not any("eps" in symbols(p) for group in parameters for p in group):
            return None
        error.message = f"{show(value, WIDEST)} cannot be expanded in eps: {error.message}"
        raise


def _check_lower_parameters(value: Value, parameters: Sequence[Sequence[Value]]) -> None:
    """Refuse a series that reaches a zero of a denominator before any numerator has one."""
    ends = [each for group in parameters[:-1] for each in group if isinstance(each, int) and each <= 0]
    for lower in parameters[-1]:
        if isinstance(lower, int) and lower <= 0 and all(end < lower for end in ends):
            raise DivergenceError(
                f"{show(value, WIDEST)} diverges: it has a pole at the lower parameter {lower}",
                "Give that parameter a part with eps.",
            )


def _last_term(x: Value, parameters: Sequence[Sequence[Value]], order: int) -> Value:
    """The last power of an argument that matters below `order`. It is `inf` unless the argument vanishes with eps."""
    if x == 0:
        return 0
    moving = [each for group in parameters for each in group if "eps" in symbols(each)]
    if "eps" not in symbols(x) or (fall := leading(x).start) < 1 or any(leading(each).start < 0 for each in moving):
        return INF
    poles = sum(leading(subtract(each, expand(each, 1)[0])).start for each in moving)
    return max(order + 2 * poles, 0) // fall


def _total(summand: Value, ranges: tuple[Range, ...], how: Summation) -> Value:
    return total(
        with_first_values(_checked(nest, how), nest[1], partial(_at, nest, how), how.order)
        for nest in _flattened(summand, ranges)
    )


def _at(nest: Nest, how: Summation, values: dict[Value, Value]) -> Value:
    ranges = tuple(each.substituted(values) for each in nest[1])
    return _checked((substitute(nest[0], values), ranges), how).value


def _checked(nest: Nest, how: Summation) -> Solved:
    """The sum, with as many more orders as it takes to see that the tails make no pole."""
    if how.order is None and len(nest[1]) == 1 and (known := by_definition(nest[0], nest[1][0])) is not None:
        return Solved(known)
    if (found := _as_derivative(nest, how)) is not None:
        return found
    if how.order is None or how.converges:
        return _arranged(nest, how)
    order = safe_order(*from_zero((spelt_out(*nest), nest[1])), how.order, how.continued)
    try:
        return _arranged(nest, replace(how, order=order))
    except DivergenceError as error:
        error.fix = error.fix or "A sum is expanded under the summation sign, so it must converge at eps = 0."
        raise


def _as_derivative(nest: Nest, how: Summation) -> Solved | None:
    """The sum as a derivative of a simpler one, where that is possible and faster."""
    if how.order is None or len(nest[1]) < 2:
        return None
    summand, ranges = from_zero((spelt_out(*nest), nest[1]))
    if (plan := derived(summand, ranges)) is None:
        return None
    try:
        simpler = _checked((plan.simpler, ranges), how)
        return Solved(plan.from_simpler(simpler.value, how.order), simpler.needs)
    except LimitError:
        raise
    except RewriteError:
        return None


def _arranged(nest: Nest, how: Summation) -> Solved:
    """The sum along its diagonals, or else in the order in which it is written."""
    domain = Domain(_integers(nest))
    bounds = [name for name in domain.integers if any(name in symbols(each.high) for each in nest[1])]
    if how.order is not None and len(bounds) == 1:
        domain = domain.inside(Range(bounds[0], 1, INF))  # So that Gamma(n + eps) becomes Z-sums too.
    if sum(each.high is INF for each in nest[1]) < 2:
        return how.nest(*nest, domain)

    def solve(part: Nest) -> Solved:
        return how.nest(*part, domain)

    try:
        return combined(map(solve, diagonal(from_zero(nest), None if how.continued or how.converges else solve)))
    except UnsolvableError as error:
        try:
            return solve(nest)
        except UnsolvableError:
            raise error from None


def _integers(nest: Nest) -> frozenset[str]:
    """The symbols, other than the indices, that stand for whole numbers."""
    summand, ranges = nest
    bounds = [end for each in ranges for end in each[1:] if not direction(end)]
    bounds += [call[1] for call in calls_in(summand) if call[0].function in (S, Z)]
    declared = {name for name, kinds in current().kinds.items() if kinds & {"integer", "natural"}}
    return frozenset(declared).union(*map(symbols, bounds)) - {each.name for each in ranges} - {"eps"}


def _flattened(summand: Value, ranges: tuple[Range, ...]) -> Iterator[Nest]:
    """Sums without a `sum` among the factors of their summands, which add up to the given one."""
    for taken, cofactor in grouped(summand, lambda call, _: call[0].function is SUM).items():
        if not taken:
            yield make(cofactor), ranges
            continue
        (call, count), *others = taken
        if not isinstance(count, int) or count < 0:
            raise blame(factor_value(call, count), "a sum stands in a denominator or under a root")
        rest = product([make(cofactor), factor_value(call, count - 1) if count > 1 else 1])
        rest = multiply(rest, product(factor_value(*pair) for pair in others))
        [inner], [index, low, high] = groups(call)
        used = symbols(rest).union(
            symbols(low), symbols(high), *({r.name, *symbols(r.low), *symbols(r.high)} for r in ranges)
        )
        if (name := str(as_symbol(index))) in used:
            renamed = fresh_symbol(name, used | symbols(inner))
            inner, name = substitute(inner, {index: renamed}), str(as_symbol(renamed))
        for part, over in _upwards(inner, Range(name, low, high)):
            yield from _flattened(multiply(rest, part), (*ranges, over))


def _upwards(summand: Value, over: Range) -> Iterator[tuple[Value, Range]]:
    """Sums that start at a finite index, and add up to the given one."""
    for end in over[1:]:
        parts = None if direction(end) else Domain(symbols(end) - {"eps"}).parts(end)
        whole = (
            parts
            and parts.rest == 0 == parts.fraction
            and all(isinstance((linear(end, n) or (end,))[0], int) for n in symbols(end))
        )
        if not whole and not direction(end):
            raise RewriteError(
                f"a bound of a sum must be inf, or linear in whole numbers, and {show(end, WIDEST)} is not"
            )
    if over.low is INF or over.high is MINUS_INF:
        return
    if over.low is not MINUS_INF:
        yield summand, over
        return
    mirrored = substitute(summand, {over.variable: negative(over.variable)})
    yield mirrored, Range(over.name, 1 if over.high is INF else negative(over.high), INF)
    if over.high is INF:
        yield summand, over._replace(low=0)
