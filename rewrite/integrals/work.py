"""Work that is counted, so that a slow method is stopped at the same point on every machine and in every run.

The unit is a *nominal second*: about a second of one core, but computed from the sizes of what is done, and never
read from a clock. A method calls `spend` in its long loops. The count must not depend on the number of workers or on
the cache, so a stored result is charged with the work that it once took.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf

from rewrite.terms.context import setting


class _OverrunError(Exception):
    """It is no `RewriteError`, so that no method takes it for a refusal."""


@dataclass
class Meter:
    """The nominal seconds that a block may take, and those that it has taken."""

    limit: float
    spent: float = 0.0

    @property
    def overrun(self) -> bool:
        """Whether the block was stopped."""
        return self.spent > self.limit


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


def spend(seconds: float) -> None:
    """Count so much work. The block that is being metered ends here if it has had its share."""
    if meter := _meter.get():
        meter.spent += seconds
        if meter.overrun:
            raise _OverrunError


@contextmanager
def metered(limit: float = inf) -> Iterator[Meter]:
    """Count the work of a block, and leave the block once that exceeds the limit. Outer blocks count it too."""
    outer = _meter.get()
    meter = Meter(min(limit, outer.limit - outer.spent) if outer else limit)
    try:
        with setting(_meter, meter):
            yield meter
    except _OverrunError:
        pass
    finally:
        # Just the limit, since the last step beyond it is larger for a stored result.
        spend(min(meter.spent, limit) if not meter.overrun or meter.limit == limit else inf)
