"""What the running script has declared and allowed. Arithmetic and rules read it through `current()`."""

from __future__ import annotations

import gc
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import TypeVar

from rewrite.errors import LimitError

DEFAULT_MEMORY = 4 << 30
_PULSE = 0.1
_Held = TypeVar("_Held")
_last_peak = 0


def _resident_memory() -> int:
    """The process's memory in bytes, or 0 if it is not known. Without /proc it is known only while its peak rises."""
    global _last_peak
    if sys.platform == "win32":
        return 0
    with suppress(OSError), open("/proc/self/statm", "rb") as status:
        return int(status.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    import resource

    before, _last_peak = _last_peak, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return _last_peak * (1 if sys.platform == "darwin" else 1024) if _last_peak > before else 0


@contextmanager
def collector_paused() -> Iterator[None]:
    """Values and parse trees hold no cycles, so while many are made the garbage collector would scan them in vain."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@contextmanager
def setting(variable: ContextVar[_Held], value: _Held) -> Iterator[None]:
    """Give a context variable a value for a while."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def _print_note(message: str) -> None:
    print(message, file=sys.stderr)


@dataclass
class Context:
    """The declarations, limits and listeners of one session."""

    #: The declared kinds of each symbol: integer, natural, positive.
    kinds: dict[str, frozenset[str]] = field(default_factory=dict)
    max_steps: int | None = None
    max_memory: int = DEFAULT_MEMORY
    jobs: int = 1
    scheduler: str | None = None
    use_cache: bool = True
    #: Takes a finished line for standard error.
    tell: Callable[[str], None] = _print_note
    #: Takes a warning. The interpreter adds the place.
    warn: Callable[[str], None] = _print_note
    #: Takes each line of a derivation, while one is being shown.
    explain: Callable[[str], None] | None = None
    #: Takes a few words on the work in hand, ten times a second at most.
    progress: Callable[[str], None] | None = None
    #: The firings and seconds of each rule, by its description, while they are being gathered.
    profile: dict[str, list[float]] | None = None
    #: Each is called at every pulse, and may raise to stop work that has run for too long.
    watchdogs: tuple[Callable[[], None], ...] = ()
    _next_pulse: float = 0.0

    def pulse(self, activity: str | Callable[[], str]) -> bool:
        """Call this often in long work. At times it checks the memory, shows progress and returns True."""
        now = time.monotonic()
        if now < self._next_pulse:
            return False
        self._next_pulse = now + _PULSE
        if _resident_memory() > self.max_memory:
            doing = activity if isinstance(activity, str) else activity()
            raise LimitError(
                f"stopped at the memory limit of {self.max_memory >> 20:,} MB, while {doing}",
                "Raise the limit with --max-memory.",
            )
        for watchdog in self.watchdogs:
            watchdog()
        if self.progress:
            self.progress(activity if isinstance(activity, str) else activity())
        return True

    def note(self, line: str) -> None:
        """Add a line to the derivation, if one is being shown."""
        if self.explain:
            self.explain(line)

    def active(self) -> AbstractContextManager[None]:
        """Make this the current context."""
        return setting(_current, self)


_OUTSIDE = Context()
_current: ContextVar[Context] = ContextVar("context")


def current() -> Context:
    """The context of the running session, or a default one."""
    return _current.get(_OUTSIDE)


def time_limit(seconds: float, error: Exception) -> AbstractContextManager[None]:
    """A context in which the first pulse after so much CPU time raises the error."""
    outer, deadline = current(), time.process_time() + seconds

    def watchdog() -> None:
        if time.process_time() > deadline:
            raise error

    return replace(outer, watchdogs=(*outer.watchdogs, watchdog)).active()
