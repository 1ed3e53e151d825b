"""Runs a piece of work quietly, within limits, and notes the rules that fire in it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from rewrite.errors import LimitError
from rewrite.terms.context import current, time_limit


@contextmanager
def watched(seconds: float, steps: int | None = None) -> Iterator[set[str]]:
    """A context with so much CPU time. After it, the set holds the descriptions of the rules that fired."""
    outer = current()
    fired: set[str] = set()
    profile: dict[str, list[float]] = {}
    inner = replace(outer, max_steps=steps or outer.max_steps, jobs=1, scheduler=None, use_cache=False, profile=profile)
    inner.warn = inner.tell = _ignore
    try:
        with inner.active(), time_limit(seconds, LimitError(f"stopped after {seconds:g} s")):
            yield fired
    except (RecursionError, MemoryError):
        raise LimitError("the value grows too large") from None
    finally:
        fired.update(profile)


def _ignore(message: str) -> None:
    """A warning about a made-up instance says nothing about the rule."""
