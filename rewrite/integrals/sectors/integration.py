"""Spending lattice points on the sectors of a sum until the sum is precise enough.

Each estimate is the mean over random shifts of one lattice, and its error their standard error. The shifts follow
from the seed, the sector's place in the sum and its lattice, and the budget counts operations and not seconds. So a
run repeats exactly, wherever its tasks are done.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from rewrite.integrals.sectors.pieces import FIRST_LEVEL, LAST_LEVEL, Array, Estimate, Piece
from rewrite.integrals.sectors.sampling import best_size, checked, sampled, shrunk
from rewrite.numerics.lattice.vectors import generating_vector
from rewrite.terms.context import current
from rewrite.workers import Workers

#: In products at one point. One core does about 1e10 in a second.
BUDGET = 8e11
#: From this part of its budget on, a run ends if the rest could not help, even with errors that fell like 1/points^2.
_HOPELESS = 40
_TASK = 2e9


class Integration:
    """The adaptive run. `estimate` is the latest, once every piece has one."""

    def __init__(self, pieces: Sequence[Piece], digits: int, seed: int, budget: float) -> None:
        self.pieces, self.digits, self.seed, self.budget = pieces, digits, seed, budget
        self.estimate: Estimate | None = None
        self.spent = 0.0
        #: Why the run ended, if that was short of the digits.
        self.obstacle = "rounding in double precision allows no more"

    def run(self, pool: Workers, waiting: Callable[[], object]) -> Estimate:
        """The estimate when it meets the digits, or when the budget or double precision is exhausted."""
        self._tune(pool, waiting)
        plan = dict.fromkeys(range(len(self.pieces)), FIRST_LEVEL)
        while True:
            while plan := self._carry_out(plan, pool, waiting):
                pass
            self.estimate = self._summed()
            if not (plan := self._plan(self.estimate)):
                return self.estimate

    def _shifts(self, place: int, level: int, count: int) -> Array:
        return np.random.default_rng([self.seed, place, level]).random((count, self.pieces[place].program.inputs))

    def _tune(self, pool: Workers, waiting: Callable[[], object]) -> None:
        places = [place for place, piece in enumerate(self.pieces) if piece.deformed]
        calls = ((self.pieces[k].program, self.pieces[k].mixing, self._shifts(k, 0, 16)) for k in places)
        for place, size in zip(places, pool.map(best_size, calls, waiting), strict=True):
            self.pieces[place].size = size

    def _tasks(self, place: int, level: int) -> list[tuple[Any, ...]]:
        piece = self.pieces[place]
        points, count = piece.rule(level)
        vector = generating_vector(points, piece.program.inputs, current().use_cache)
        groups = np.array_split(self._shifts(place, level, count), min(count, 1 + int(piece.cost(level) / _TASK)))
        return [(piece.program, piece.size, points, vector, shifts) for shifts in groups]

    def _carry_out(self, plan: dict[int, int], pool: Workers, waiting: Callable[[], object]) -> dict[int, int]:
        """Estimate pieces at these levels. What remains of the plan are those whose contour had to shrink."""
        tasks = {place: self._tasks(place, level) for place, level in plan.items()}
        results = pool.map(sampled, (task for group in tasks.values() for task in group), waiting)
        failed = {}
        for place, level in plan.items():
            piece, means = self.pieces[place], np.vstack(list(islice(results, len(tasks[place]))))
            self.spent += piece.cost(level)
            if (series := checked(means)) is None:
                piece.size, failed[place] = shrunk(piece.size if self.spent < 2 * self.budget else 0), level
            else:
                piece.level, piece.samples = level, series @ piece.mixing.T
                piece.sizes = np.abs(piece.mixing) @ np.maximum.accumulate(means[:, -1 - series.shape[1] : -1].mean(0))
        return failed

    def _summed(self) -> Estimate:
        values = np.sum([piece.samples.mean(axis=0) for piece in self.pieces], axis=0)
        variances = np.sum([piece.variances() for piece in self.pieces], axis=0)
        rounding = np.sum([piece.rounding for piece in self.pieces], axis=0)
        is_complex = np.any([piece.samples.imag.any(axis=0) for piece in self.pieces], axis=0)
        errors = np.sqrt(variances.real + rounding**2) + 1j * is_complex * np.sqrt(variances.imag + rounding**2)
        return Estimate(values, errors)

    def _plan(self, estimate: Estimate) -> dict[int, int]:
        """The next level of the pieces that gain most for their cost, supposing that errors fall like 1/points."""
        rounding = np.sum([piece.rounding for piece in self.pieces], axis=0)
        tolerances = estimate.tolerances(self.digits)
        if not tolerances.any():  # perhaps the sum is 0: look as deep as twice the digits below its largest part
            self.obstacle = "no coefficient can be told from 0"
            largest = max(piece.sizes.max() for piece in self.pieces)
            tolerances += largest * 10.0 ** -min(2 * self.digits, self.digits + 3, 300)
        tolerances = np.maximum(tolerances, 2 * rounding)
        wanting = np.abs(estimate.errors) > tolerances
        if not wanting.any():
            return {}
        reach = self.budget / self.spent
        if 1 < reach < _HOPELESS and (np.abs(estimate.errors) > reach**2 * tolerances).any():
            self.obstacle = "they are far beyond its budget (the option budget = 10 allows ten times the work)"
            return {}
        variances = np.array([piece.variances()[wanting] for piece in self.pieces])
        return dict(self._raised((variances.real + variances.imag) / tolerances[wanting] ** 2))

    def _raised(self, shares: Array) -> Iterator[tuple[int, int]]:
        """Raise levels one at a time until the shares of the allowed variance add up to less than 1."""
        levels = [piece.level for piece in self.pieces]
        excess, room = shares.sum(axis=0), min(self.budget - self.spent, 5 * self.spent)
        goal = np.minimum(0.7, 0.7 * excess)

        def entry(place: int) -> tuple[float, int]:
            return -float(shares[place].sum()) / self.pieces[place].cost(levels[place] + 1), place

        queue = sorted(entry(place) for place, piece in enumerate(self.pieces) if piece.program.inputs)
        while queue and (excess > goal).any():
            _, place = heapq.heappop(queue)
            piece, level = self.pieces[place], levels[place] + 1
            room -= piece.cost(level) - (piece.cost(level - 1) if level - 1 > piece.level else 0)
            if room < 0:
                if self.spent > self.budget / 6:
                    self.obstacle = "its budget is spent (the option budget = 10 allows ten times the work)"
                return
            gain = shares[place] * (0.75 if level <= LAST_LEVEL else 0.5)
            excess, levels[place] = excess - gain, level
            shares[place] -= gain
            heapq.heappush(queue, entry(place))
            yield place, level
