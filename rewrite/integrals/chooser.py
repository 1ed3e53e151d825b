"""Chooses how each integral of a sum is computed.

For "auto" the cheap ways come first: closed forms; the methods for one loop; and smaller integrals, where some loops
have a closed form or factor out. `ranking` orders the rest by the costs in `catalog`.

Beside `method`, the options may hold:

- `request`, if numbers are wanted, and a `ledger` to fill;
- `avoid`, a function that gives the ways which a target should not take if it has a choice, and `detour`, which
  lets a target without one be computed through its neighbours;
- for the parts of a target: the ways that are `excluded`, and `insisting`, which lets methods take on as much as if
  they were named.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import inf

from rewrite.calculus.expansion import expand
from rewrite.calculus.hooks import Options
from rewrite.errors import DivergenceError, LimitError, RewriteError
from rewrite.integrals.attempts import CLOSED, DETOUR, WIDEST, Attempts, Ledger, holding, together_or_alone
from rewrite.integrals.catalog import METHODS, SECTORS
from rewrite.integrals.closed.forms import ClosedForms
from rewrite.integrals.integral import as_integral, integral_of
from rewrite.integrals.method import Combination, NotApplicableError, is_target
from rewrite.integrals.preparation import combination_of, prepared
from rewrite.integrals.ranking import TOO_LONG, Ranking, by_sectors, patience_for
from rewrite.integrals.work import metered
from rewrite.terms.arithmetic import multiply, total
from rewrite.terms.context import current
from rewrite.terms.series import Laurent, laurent_sum
from rewrite.terms.text import show
from rewrite.terms.values import Term, Value, single
from rewrite.terms.walk import calls_in, map_calls

_FOR_ONE_LOOP = [name for name, listing in METHODS.items() if not (listing.numbers or listing.series)]


def closed_form(value: Value) -> Value:
    """The value with each integral in closed form. It is an error if one has none."""
    forms = ClosedForms()

    def action(factor: Term) -> Value | None:
        integral = integral_of(factor)
        try:
            return integral and forms.of(integral)
        except NotApplicableError as error:
            raise RewriteError(
                f"no method applies to {show(single(factor), WIDEST)} in closed form: {error.message}",
                "series and evaluate have further methods.",
            ) from None

    return map_calls(prepared(value), action)


def expand_targets(value: Value, order: int, options: Options) -> Laurent:
    """The series below `order` of terms that are each linear in one target. It is numerical for an option `request`."""
    combination, others = combination_of(prepared(value), partial(is_target, numerical="request" in options))
    attempts, method = Attempts(order, options), options.get("method", "auto")
    if avoid := options.get("avoid"):
        left = _avoiding(attempts, combination, avoid)
    elif method == SECTORS and attempts.request:
        attempts, left = by_sectors(attempts, combination)
    else:
        left = _automatic(attempts, combination) if method == "auto" else attempts.by_method(method, combination)
    if left:
        raise attempts.refusal(next(iter(left)), method)
    for warning in attempts.warnings:
        current().warn(warning)
    series = laurent_sum([expand(others, order, options), *attempts.found])
    if ledger := options.get("ledger"):
        ledger.absorb(attempts.ledger)
    else:
        attempts.ledger.summarise()
    return series


def _automatic(attempts: Attempts, combination: Combination) -> Combination:
    excluded, forms = attempts.options.get("excluded", ()), ClosedForms()
    left = combination
    if attempts.request and "one_loop" not in excluded and all(map(_is_massive_polygon, left)):
        left = attempts.by_method("one_loop", left)
    left = left if CLOSED in excluded else _by_closed_forms(attempts, forms, left)
    one_loop: Combination = {target: k for target, k in left.items() if _loops(target) == 1}
    for name in _FOR_ONE_LOOP:
        one_loop = one_loop if name in excluded else attempts.by_method(name, one_loop)
    more_loops: Combination = {target: k for target, k in left.items() if _loops(target) != 1}
    if CLOSED not in excluded:
        more_loops = _by_parts(attempts, forms, more_loops)
    left = {**one_loop, **more_loops}
    return Ranking(attempts, left, _automatic).run() if left else {}


def _avoiding(attempts: Attempts, combination: Combination, avoid: Callable[[Value], frozenset[str]]) -> Combination:
    """Each target without the ways that it should avoid, or failing that with them."""
    groups: dict[frozenset[str], dict[Value, Value]] = {}
    for target, coefficient in combination.items():
        groups.setdefault(avoid(target), {})[target] = coefficient
    for ways, terms in groups.items():
        together_or_alone(partial(_without, attempts, ways), terms)
    left: Combination = attempts.undone(combination)
    if attempts.options.get("detour"):
        left = _by_detour(attempts, left)
    attempts.ledger.unavoidable |= {target: attempts.listed(target) for target in left}
    together_or_alone(partial(_without, attempts, frozenset()), left)
    return attempts.undone(left)


def _without(attempts: Attempts, excluded: frozenset[str], terms: Combination) -> bool:
    """Do the terms that can be done without these ways. False if one of them raised an error, which spoils the rest."""
    assert attempts.request
    trial = attempts.trial(avoid=None, excluded=excluded, insisting=bool(excluded))
    try:
        with metered(patience_for(attempts.request, verifying=True) if SECTORS in excluded else inf) as meter:
            _automatic(trial, terms)
    except (DivergenceError, LimitError):
        raise
    except RewriteError as error:
        attempts.refused(terms, SECTORS, error.message)
        return False
    if meter.overrun:
        attempts.refused(trial.undone(terms), "the other ways", TOO_LONG)
    attempts.adopt(trial)
    return True


def _is_massive_polygon(target: Value) -> bool:
    """Few of these have a closed form, and the search for one takes longer than their number."""
    integral = as_integral(target)
    if integral is None or _loops(target) != 1 or len(integral.sector) < 3:
        return False
    return any(integral.family.propagators[place].mass != 0 for place in integral.sector)


def _loops(target: Value) -> int:
    integral = as_integral(target)
    return len(integral.family.kinematics.loops) if integral else 0


def _by_closed_forms(attempts: Attempts, forms: ClosedForms, combination: Combination) -> Combination:
    closed = {}
    for target in combination:
        if integral := as_integral(target):
            try:
                closed[target] = forms.of(integral)
            except NotApplicableError as error:
                attempts.refused([target], CLOSED, error.message)
    return _replaced(attempts, combination, closed, CLOSED, CLOSED)


def _by_parts(attempts: Attempts, forms: ClosedForms, combination: Combination) -> Combination:
    smaller = {}
    for target in combination:
        if integral := as_integral(target):
            try:
                found = forms.of(integral, partly=True)
            except NotApplicableError:
                continue
            if 0 < max((_loops(single(inner)) for inner in calls_in(found)), default=0) < _loops(target):
                smaller[target] = found
    return _replaced(attempts, combination, smaller, "subdiagrams", f"{CLOSED} for some loops, and what they leave")


def _by_detour(attempts: Attempts, combination: Combination) -> Combination:
    from rewrite.integrals.ibp.detour import by_neighbours

    sums = {target: by_neighbours(integral) for target in combination if (integral := as_integral(target))}
    trial = attempts.trial(avoid=None, method=SECTORS)
    known = {target: found for target, found in sums.items() if found is not None}
    left = _replaced(trial, combination, known, DETOUR, f"{DETOUR}, and sectors for the other integrals in it")
    attempts.adopt(trial)
    return left


def _replaced(
    attempts: Attempts, combination: Combination, values: dict[Value, Value], way: str, words: str
) -> Combination:
    """Expand the values that some targets have. They are added first, so that what cancels is never expanded."""

    def attempt(terms: Combination) -> bool:
        trial, inner = attempts.trial(), Ledger()
        try:
            with holding(trial.warnings):
                whole = total(multiply(k, values[target]) for target, k in terms.items())
                trial.found.append(expand(whole, attempts.order, {**attempts.options, "ledger": inner}))
        except (LimitError, DivergenceError):
            raise
        except RewriteError as error:
            attempts.refused(terms, way, error.message)
            return False
        trial.chosen(terms, inner.ways | {DETOUR if way == DETOUR else CLOSED}, words)
        trial.ledger.shortfalls = inner.shortfalls
        trial.ledger.notes += inner.notes
        attempts.adopt(trial)
        return True

    left = together_or_alone(attempt, {target: combination[target] for target in values})
    return {target: k for target, k in combination.items() if target in left or target not in values}
