"""The costly ways, tried on each integral from the cheapest on.

A way is stopped once the next would have been several times cheaper. All limits are on counted work, and never on
time, so every run makes the same choice.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from math import inf

from rewrite.calculus.expansion import expand
from rewrite.errors import DivergenceError, LimitError, RewriteError
from rewrite.functions.binders import MELLIN_BARNES
from rewrite.integrals.attempts import REDUCTION, WIDEST, Attempts
from rewrite.integrals.catalog import SECTORS, SECTORS_START, costs_of, exact_cost, reduction_cost
from rewrite.integrals.family import DIMENSION
from rewrite.integrals.integral import as_integral
from rewrite.integrals.method import Combination, Request, is_target
from rewrite.integrals.preparation import combination_of, prepared
from rewrite.integrals.shape import shape_of
from rewrite.integrals.work import metered
from rewrite.terms.arithmetic import multiply, subtract, total
from rewrite.terms.context import current
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_call

TOO_LONG = "it takes too long (the option budget = 10 allows ten times as long)"
#: The nominal seconds that a budget of 1 stands for in sectors, and the part of it that a hurried request gets.
_WHOLE_BUDGET, _HURRIED = 80.0, 0.1
#: The patience in nominal seconds, and that of `verify` up to so many digits, for which sectors can check themselves.
_PATIENCE, _SHORT_PATIENCE, _FEW_DIGITS = 30.0, 12.0, 5
#: A way may take so many nominal seconds, plus so many times the cost of the next one.
_GRACE, _OVERRUN = 5.0, 3.0
_CHEAP = 1.0


def patience_for(request: Request, verifying: bool) -> float:
    """The nominal seconds that may be lost on ways that fail, while sectors could still give an estimate."""
    if verifying and request.digits <= _FEW_DIGITS:
        return _SHORT_PATIENCE * request.budget
    return _PATIENCE * request.budget * max(1, request.digits / 10) ** 2


def _budget(request: Request) -> float:
    return request.budget * (_HURRIED if request.hurried else 1)


def by_sectors(attempts: Attempts, combination: Combination, seconds: float = inf) -> tuple[Attempts, Combination]:
    """A trial of sectors with about so much work at most, and the terms that they refuse."""
    assert attempts.request
    budget = min(_budget(attempts.request), seconds / _WHOLE_BUDGET)
    trial = attempts.trial(request=attempts.request._replace(budget=budget))
    return trial, trial.by_method(SECTORS, combination)


class Ranking:
    """The ways that are still open to each integral of a sum. `choose` does the masters of a reduction."""

    def __init__(
        self, attempts: Attempts, combination: Combination, choose: Callable[[Attempts, Combination], Combination]
    ) -> None:
        self._attempts, self._left, self._choose = attempts, dict(combination), choose
        self._excluded: frozenset[str] = attempts.options.get("excluded", frozenset())
        #: For `verify`: each method takes on as much as if it were named, but one that was stopped is not resumed.
        self._insisting: bool = attempts.options.get("insisting", False)
        #: The open ways of each target with their costs, the cheapest first.
        self._costs: dict[Value, dict[str, float]] = {}
        #: The ways that took too long, or were expected to.
        self._stopped: list[tuple[Value, str]] = []
        #: An estimate that lacks digits, though sectors had most of their budget for it.
        self._best_effort: Attempts | None = None
        #: What may still be lost on ways that fail. There is no limit if one of them must give the answer.
        self._patience = inf
        if (request := attempts.request) and (self._insisting or SECTORS not in self._excluded):
            self._patience = patience_for(request, self._insisting)
        self._rank(request.digits if request else None)

    def _rank(self, digits: int | None) -> None:
        highest = self._attempts.order - 1
        shapes = {target: shape_of(integral, highest) for target in self._left if (integral := as_integral(target))}
        reducible = {target: shape for target, shape in shapes.items() if _is_reducible(target)}
        shared = reduction_cost(reducible, digits) / len(reducible) if reducible else inf
        for target in self._left:
            costs = costs_of(shapes[target], digits) if target in shapes else {}
            if as_call(target, MELLIN_BARNES):
                costs["mellin_barnes"] = 0.0
            if SECTORS in costs:
                costs[SECTORS] += SECTORS_START / len(shapes)
            if target in reducible:
                costs[REDUCTION] = shared
            ranked = {way: costs[way] for way in sorted(costs, key=costs.__getitem__) if way not in self._excluded}
            self._costs[target] = {way: cost for way, cost in ranked.items() if cost < self._patience}
            for way in (way for way in ranked if way != SECTORS and way not in self._costs[target]):
                self._stop([target], way)
            if current().explain and target in shapes:
                listed = ", ".join(f"{way} {cost:.2g} s" for way, cost in ranked.items() if cost < inf)
                self._attempts.ledger.notes.append(f"{show(target, WIDEST)} ({shapes[target]}) may cost: {listed}")

    def run(self) -> Combination:
        """Do all that can be done, and give back the rest. Sectors wait until no integral prefers another way."""
        if self._insisting and SECTORS in self._excluded and not all(self._costs.values()):
            # One integral has no method but sectors, so long work on the others would add little to the check.
            self._costs = {t: {w: c for w, c in ways.items() if c < _CHEAP} for t, ways in self._costs.items()}
        while cheapest := {target: next(iter(self._costs[target])) for target in self._left if self._costs[target]}:
            if exact := next(((target, way) for target, way in cheapest.items() if way != SECTORS), None):
                self._try(*exact, self._allowance(*exact))
            else:
                self._try_sectors()
        try:
            self._settle_for_sectors()
        except (DivergenceError, LimitError):
            raise
        except RewriteError:
            if self._resumed():
                raise
        return self._resumed()

    def _allowance(self, target: Value, way: str) -> float:
        """The work after which a way is stopped. A reduction has the allowances of all integrals that it takes."""
        rival = min((cost for other, cost in self._costs[target].items() if other != way), default=inf)
        alike = sum(REDUCTION in self._costs[each] for each in self._left) if way == REDUCTION else 1
        return min(self._patience, alike * (_GRACE + _OVERRUN * rival)) if as_integral(target) else inf

    def _try(self, target: Value, way: str, allowance: float) -> None:
        """One way other than sectors. A reduction takes along all integrals that are open to it."""
        terms = {t: k for t, k in self._left.items() if t == target or (way == REDUCTION and way in self._costs[t])}
        cost = self._costs[target].get(way, 0)
        for each in terms:
            self._costs[each].pop(way, None)
        if _OVERRUN * allowance <= cost:
            return self._stop(terms, way)
        request = self._attempts.request
        trial = self._attempts.trial(**{"request": request._replace(method=way)} if request and self._insisting else {})
        with metered(allowance) as meter:
            if way == REDUCTION:
                self._reduce(trial, terms)
            else:
                trial.by_method(way, terms)
        if target not in trial.ledger.used and self._patience < inf:
            self._patience -= min(meter.spent, allowance)
        return self._stop(terms, way) if meter.overrun else self._keep(trial)

    def _try_sectors(self) -> None:
        """Sectors on all that is left, with the work that the next ways would take. They count if they suffice."""
        for target in self._left:
            self._costs[target].pop(SECTORS, None)
        rivals = [min(self._costs[target].values()) for target in self._left if self._costs[target]]
        if not rivals:
            return
        seconds = sum(rivals) * len(self._left) / len(rivals)
        try:
            trial, _ = by_sectors(self._attempts, self._left, seconds)
        except DivergenceError:
            raise
        except RewriteError as error:
            self._attempts.refused(self._left, SECTORS, error.message)
            return
        if not trial.ledger.shortfalls:
            self._keep(trial)
            return
        self._attempts.refused(self._left, SECTORS, f"about {seconds:.2g} s of work did not give the digits")
        if trial.request and self._attempts.request and 2 * trial.request.budget > _budget(self._attempts.request):
            self._best_effort = trial

    def _settle_for_sectors(self) -> None:
        """What no other way has done goes to sectors, whatever digits they reach."""
        if self._best_effort and self._best_effort.ledger.used.keys() == self._left.keys():
            self._best_effort.ledger.notes.clear()
            self._best_effort.chosen(self._left, [SECTORS], "sectors, short of the digits")
            self._keep(self._best_effort)
        elif self._left and self._attempts.request and SECTORS not in self._excluded:
            self._keep(by_sectors(self._attempts, self._left)[0])

    def _resumed(self) -> Combination:
        """Where nothing else has helped, the ways that were stopped get all the work they need."""
        while self._stopped and not self._insisting:
            target, way = self._stopped.pop(0)
            if target in self._left:
                self._try(target, way, inf)
        return self._left

    def _stop(self, targets: Iterable[Value], way: str) -> None:
        self._attempts.refused(targets, way, TOO_LONG)
        self._stopped += [(target, way) for target in targets]

    def _keep(self, trial: Attempts) -> None:
        self._attempts.adopt(trial)
        self._left = trial.undone(self._left)

    def _reduce(self, trial: Attempts, terms: Combination) -> None:
        """Reduce to masters, and keep that only if each can be done exactly. Sectors do better without it."""
        from rewrite.integrals.ibp import reduce_to_masters

        try:
            reduced = reduce_to_masters(total(map(multiply, terms, terms.values())))
            masters, others = combination_of(prepared(reduced), partial(is_target, numerical=False))
        except LimitError:
            raise
        except RewriteError as error:
            return trial.refused(terms, REDUCTION, error.message)
        if masters.keys() == terms.keys():
            return trial.refused(terms, REDUCTION, "it is a master integral")
        if self._postponed(terms, masters):
            return None
        inner = trial.trial(excluded=self._excluded | {SECTORS, REDUCTION})
        if left := self._choose(inner, masters):
            return trial.refused(terms, REDUCTION, f"nothing gives its master {show(next(iter(left)), WIDEST)}")
        trial.chosen(terms, inner.ledger.ways | {REDUCTION}, f"reduction of {len(terms)} to {len(masters)} masters")
        inner.ledger.used.clear()
        trial.adopt(inner)
        return trial.found.append(expand(others, trial.order, trial.options))

    def _postponed(self, terms: Combination, masters: Combination) -> bool:
        """Rank a reduction again, behind the other ways, if its masters turn out to cost more than those."""
        request, highest = self._attempts.request, self._attempts.order - 1
        if not request or not all(SECTORS in self._costs[target] for target in terms):
            return False
        shapes = [shape_of(integral, highest) for master in masters if (integral := as_integral(master))]
        rivals = {target: min(self._costs[target].values()) for target in terms}
        excess = sum(exact_cost(shape, request.digits) for shape in shapes if shape.loops > 1) / sum(rivals.values())
        if excess <= 1:
            return False
        for target, rival in rivals.items():
            costs = {**self._costs[target], REDUCTION: excess * rival}
            self._costs[target] = dict(sorted(costs.items(), key=lambda pair: pair[1]))
        return True


def _is_reducible(target: Value) -> bool:
    integral = as_integral(target)
    if integral is None or not isinstance(shift := subtract(integral.dimension, DIMENSION), int):
        return False
    return shift % 2 == 0 and all(isinstance(power, int) for power in integral.powers)
