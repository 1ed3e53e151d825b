"""The search for a counterexample to one rule: every small shape in turn, and then the smallest failing instance."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, cycle, islice
from typing import NamedTuple

from rewrite.checking.judge import has_numbers
from rewrite.checking.meanings import Meanings
from rewrite.checking.outcome import Outcome
from rewrite.checking.shapes import Shape, shapes_of, size
from rewrite.checking.tapes import smallest, tapes
from rewrite.checking.trials import Trial, Trials
from rewrite.engine.forms import Call, Rule, descendants
from rewrite.engine.program import Program
from rewrite.terms.values import terms_of


class Effort(NamedTuple):
    """How hard a rule is tried."""

    #: The longest run.
    longest: int
    #: The instances wanted of each shape, and of all the small shapes together.
    each: int
    total: int
    #: Up to this many arguments in two runs, all their pairs of lengths are tried.
    pairs: int


#: The shipped rules are tried at every change. Those of a user are new, and few.
ROUTINE, THOROUGH = Effort(5, 1, 40, 3), Effort(6, 3, 200, 6)

_ATTEMPTS = 8
_SMALL_SHAPES = 5
#: A rule whose results have more terms than this gets fewer instances.
_TERMS = 10
_PATIENCE = 40
_MOST_BARREN = 30
_MOST_STOPPED = 3
_MOST_SHRINKS = 300


def check_rule(rule: Rule, programs: Sequence[Program], meanings: Meanings, effort: Effort) -> Outcome:
    """Try a rule of the first program."""
    for form in descendants(rule.left):
        if isinstance(form, Call) and not (has_numbers(form.function) or form.function.name in meanings.places):
            return Outcome(obstacle=f"{form.function.name} has no value")
    return _Search(Trials(rule, programs, meanings), effort).run()


class _Search:
    def __init__(self, trials: Trials, effort: Effort) -> None:
        self.trials = trials
        self.effort = effort
        self.outcome = Outcome()
        self._tapes = cycle(tapes())
        self._terms = 0
        self._fertile: list[Shape] = []
        self._failure: tuple[Shape, Trial] | None = None

    def run(self) -> Outcome:
        self._sweep()
        small = self._fertile[:_SMALL_SHAPES] or self._shapes(1)[-1:]
        limit = self._terms + _TERMS * self.effort.total
        for number, shape in enumerate(islice(cycle(small), self.effort.total)):
            if self._terms < limit and (self.outcome.by_value or number < _PATIENCE):
                self._sample(shape, 1, 3)
        if self._failure:
            trial, rule = self._shrunk(*self._failure), self.trials.rule
            alone = len(trial.fired) == 1
            message = f"rule {rule.name} of {rule.owner}{'' if alone else ', or a rule that it leads to,'} is wrong"
            self.outcome = Outcome()
            self.outcome.fail(rule.place, message, trial.details(), trial.fired)
        self.outcome.obstacle = self.trials.obstacle
        rule = self.trials.rule
        self.outcome.warnings = [f"{rule.place}: warning: rule {rule.name} {text}" for text in self._warnings()]
        return self.outcome

    def _shapes(self, longest: int) -> list[Shape]:
        return shapes_of(self.trials.rule, longest, self.trials.meanings.rules)

    def _warnings(self) -> Iterator[str]:
        if self.outcome.by_value and self.trials.stopped >= _MOST_STOPPED:
            yield "was tried only in part, since larger instances take too long"
        if self.trials.lost_pole:
            yield f"gives a wrong value where its right side is singular, so guard it: {self.trials.lost_pole}"

    def _sweep(self) -> None:
        """Try each shape that has a length not yet seen to work."""
        covered: set[object] = set()
        barren = 0
        for shape in self._shapes(self.effort.longest):
            features = set(self._features(shape))
            if barren < _MOST_BARREN and not features <= covered:
                if self._sample(shape, self.effort.each, _ATTEMPTS * self.effort.each):
                    covered |= features
                    self._fertile.append(shape)
                else:
                    barren += 1

    def _features(self, shape: Shape) -> Iterator[object]:
        yield min(size(shape), self.effort.longest + 1)
        yield from shape.items()
        yield from ((a, b) for a, b in combinations(shape.items(), 2) if a[1] + b[1] <= self.effort.pairs)

    def _sample(self, shape: Shape, wanted: int, attempts: int) -> bool:
        """Try instances of one shape until enough have agreed, and say whether any has."""
        found, void = 0, False
        for tape in islice(self._tapes, attempts):
            if found >= wanted or self._failure or self.trials.stopped >= _MOST_STOPPED:
                break
            if trial := self.trials.run(shape, tape):
                if not trial.verdict.agree:
                    self._failure = (shape, trial)
                self.outcome.by_value |= trial.fired - trial.verdict.rests_on
                self._terms += len(terms_of(trial.result))
                found += not trial.verdict.is_void
                void |= trial.result == 0
        return found > 0 or void

    def _shrunk(self, shape: Shape, trial: Trial) -> Trial:
        """The smallest failure of the smallest shape that has one."""
        limit = self.trials.count + _MOST_SHRINKS
        stopped = self.trials.stopped + _MOST_STOPPED

        def failing(of: Shape, tape: bytes) -> Trial | None:
            found = self.trials.run(of, tape) if self.trials.stopped < stopped else None
            return found if found and not found.verdict.agree else None

        for smaller in (each for each in self._fertile if size(each) < size(shape)):
            attempts = (failing(smaller, tape) for tape in tapes()[: 2 * _ATTEMPTS] if self.trials.count < limit)
            if found := next(filter(None, attempts), None):
                shape, trial = smaller, found
                break
        tape = smallest(lambda tape: failing(shape, tape) is not None)
        return (failing(shape, tape) if tape else None) or trial
