"""Where independent tasks run: in this process, on local cores (`--jobs`), or on a Dask cluster (`--scheduler`).

A task is a module-level function of plain data (numbers, strings, tuples, arrays). It must give the same result
wherever and however often it runs, since a cluster repeats the tasks of a worker that it loses.
"""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import islice
from typing import Any, TypeVar

from rewrite.errors import RewriteError, missing_extra

Result = TypeVar("Result")

CONNECTION_SECONDS = 10
_POLL = 0.1
_MOST_PROCESSES = 61 if sys.platform == "win32" else 1024
_LOCAL_FIX = 'They may have run out of memory. In a Python script, start them under if __name__ == "__main__".'


class Workers:
    """Some workers, `size` of them, behind one `Executor`. Without an executor, tasks run in the caller."""

    def __init__(self, executor: Executor | None = None, size: int = 1, client: Any = None) -> None:
        self.executor = executor
        self.size = max(size, 1)
        #: Whether a cluster has no workers yet. Its tasks then wait for some.
        self.idle = not size
        self._client = client

    def share(self, data: Any) -> Any:
        """A stand-in for large data that many tasks take as an argument. A cluster then receives it once."""
        return self._client.submit(_opened, _Sealed(data), pure=False) if self._client else data

    def map(
        self, task: Callable[..., Result], calls: Iterable[tuple[Any, ...]], waiting: Callable[[], object] = int
    ) -> Iterator[Result]:
        """The results of `task(*call)`, in order. `waiting` is called often meanwhile; let it call `pulse`."""
        calls = iter(calls)
        if self.executor is None:
            for call in calls:
                waiting()
                yield task(*call)
            return
        pending: list[Future[Result]] = []
        try:
            while True:
                pending += [self.executor.submit(task, *call) for call in islice(calls, 4 * self.size - len(pending))]
                if not pending:
                    return
                waiting()
                while not wait(pending[:1], _POLL).done:
                    waiting()
                yield pending.pop(0).result()
        except (BrokenExecutor, CancelledError) as error:
            fix = "See whether the scheduler still runs." if self._client else _LOCAL_FIX
            raise RewriteError("the workers stopped before their tasks were done", fix) from error
        finally:
            for future in pending:
                future.cancel()


def workers(jobs: int, scheduler: str | None = None, *, threads: bool = False) -> AbstractContextManager[Workers]:
    """The workers that the options ask for, within a `with` block. `threads` suits tasks that release the GIL."""
    if scheduler:
        return _cluster(scheduler)
    if jobs <= 1:
        return nullcontext(Workers())
    return _threads(jobs) if threads else _processes(jobs)


@contextmanager
def _threads(jobs: int) -> Iterator[Workers]:
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(jobs)
    try:
        yield Workers(pool, jobs)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _processes(jobs: int) -> Iterator[Workers]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    jobs = min(jobs, _MOST_PROCESSES)
    try:
        pool = ProcessPoolExecutor(jobs, get_context("spawn"), _start_worker)
    except (OSError, NotImplementedError) as error:
        raise RewriteError(f"this system cannot start worker processes: {error}", "Leave out --jobs.") from None
    try:
        yield Workers(pool, jobs)
    except BaseException:
        for process in list((pool._processes or {}).values()):  # before Python 3.14 nothing public stops them
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it even if that is killed."""
    from multiprocessing import parent_process

    def follow() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise missing_extra("--scheduler needs Dask", "cluster") from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RewriteError(
            f"no Dask scheduler answers at {address}",
            "Start one with `dask scheduler`, and give the address it prints.",
        ) from error
    with client:
        try:
            yield Workers(client.get_executor(pure=False), sum(client.nthreads().values()), client)
        except (dask.KilledWorker, dask.comm.CommClosedError) as error:
            raise RewriteError(f"the cluster at {address} failed: {error}", "See the logs of its workers.") from error


class _Sealed:
    """Data that Dask does not search for futures."""

    def __init__(self, data: Any) -> None:
        self.data = data


def _opened(sealed: _Sealed) -> Any:
    return sealed.data
