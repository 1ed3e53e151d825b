"""One attempt at a reduction: its random numbers, its workers and its checkpoint."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from random import Random
from threading import Event
from typing import Any

import numpy as np

from rewrite.integrals.ibp.checkpoint import Arrays, Checkpoint
from rewrite.integrals.ibp.kernels.circuit import Program, replay
from rewrite.integrals.ibp.kernels.modular import LANES, Residues
from rewrite.integrals.work import spend
from rewrite.terms.context import current
from rewrite.workers import Workers, workers

#: One task replays about so many operations, each in all lanes.
TASK_SIZE = 10_000_000
_PRIMES_APART = 10_000
#: The nominal seconds of an operation at one point, and the operations that the use of one output is worth.
_OPERATION, _READING = 1e-9, 300


class UnluckyError(Exception):
    """Something vanished at a random point that does not vanish everywhere. Another attempt will do."""


class Run:
    """Everything random comes from the attempt's number, so a run that is resumed asks for the same tasks again."""

    def __init__(self, attempt: int, pool: Workers, checkpoint: Checkpoint) -> None:
        self.random = Random(attempt)
        #: Equations are chosen modulo the prime of this number. The one before verifies, and later ones reconstruct.
        self.first_prime = attempt * _PRIMES_APART + 1
        self.activity = "reducing integrals"
        self.probes = 0
        self._context, self._pool, self._checkpoint = current(), pool, checkpoint
        self.max_memory = self._context.max_memory
        self._stopped = Event()

    def numbers(self, count: int, p: int) -> list[int]:
        """Random residues, none 0."""
        return [self.random.randrange(1, p) for _ in range(count)]

    def pulse(self) -> None:
        """Show progress, and stop at the memory limit."""
        self._context.pulse(self.activity)

    def tasks(self, task: Callable[..., Arrays], calls: Sequence[tuple[Any, ...]], keys: Sequence[str]) -> list[Arrays]:
        """The result of `task(*call, pulse)` for each call, from the checkpoint or from the workers."""
        results = {key: found for key in keys if (found := self._checkpoint.take(key)) is not None}
        missing = {key: call for key, call in zip(keys, calls, strict=True) if key not in results}
        pulse = int if self._context.scheduler else self._obey if self._pool.executor else self.pulse
        try:
            done = self._pool.map(task, ((*call, pulse) for call in missing.values()), self.pulse)
            for key, result in zip(missing, done, strict=True):
                results[key] = result
                self._checkpoint.put(key, result)
        except BaseException:
            self._stopped.set()
            raise
        return [results[key] for key in keys]

    def _obey(self) -> None:
        if self._stopped.is_set():
            raise InterruptedError

    def probe(self, program: Program, p: int, points: Residues) -> Residues:
        """The outputs of a program, in a row for each point."""
        self.probes += len(points)
        spend(_OPERATION * len(points) * (len(program.operations) + _READING * len(program.outputs)))
        size = LANES * max(1, TASK_SIZE // (len(program.operations) + 8 * len(program.outputs)))
        name, shared = digest(program.operations, program.outputs, program.constants, p), self._pool.share(program)
        parts = [points[start : start + size] for start in range(0, len(points), size)]
        results = self.tasks(_probe, [(shared, p, part) for part in parts], [digest(name, part) for part in parts])
        table = np.empty((len(points), len(program.outputs)))
        while results:
            [values] = results.pop()
            table[len(results) * size :][: len(values)] = values
        return table


def _probe(program: Program, p: int, points: Residues, _: object) -> Arrays:
    return (replay(program, p, points),)


def digest(*parts: object) -> str:
    """A name for some arrays, strings and numbers."""
    total = hashlib.sha256()
    for part in parts:
        total.update(np.ascontiguousarray(part).data if isinstance(part, np.ndarray) else repr(part).encode())
        total.update(b";")
    return total.hexdigest()[:32]


@contextmanager
def running(key: str, attempt: int) -> Iterator[Run]:
    """A run with the session's workers. Its checkpoint is kept if it is stopped, and removed if it ends."""
    context = current()
    checkpoint = Checkpoint(f"{key} {attempt}", context.use_cache)
    if checkpoint.resumed:
        context.note(f"reduction: resumed from a checkpoint of {checkpoint.resumed:,} tasks")
    try:
        with workers(context.jobs, context.scheduler, threads=True) as pool:
            if pool.idle:
                context.warn("the cluster has no workers yet, so the reduction waits for one")
            yield Run(attempt, pool, checkpoint)
    except UnluckyError:
        checkpoint.remove()
        raise
    except BaseException:
        checkpoint.flush()
        raise
    checkpoint.remove()
