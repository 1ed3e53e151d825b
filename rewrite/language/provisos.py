"""The conditions under which a result holds, such as "a is not between 0 and 1", kept with the result.

A command that gives such a result calls `assume`. The proviso then follows the value into formulas and names. Where
symbols get values or ranges, as in `subs`, `N`, `sum` and `integrate`, a proviso that fails stops the statement.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Protocol

from rewrite.terms.containers import as_binding, as_list
from rewrite.terms.context import setting
from rewrite.terms.infinity import direction
from rewrite.terms.values import Value, as_symbol


class Proviso(Protocol):
    """A condition on symbols. It must be hashable."""

    def at(self, values: Mapping[Value, Value]) -> Proviso | None:
        """What is left of it where symbols have these values. It raises `RewriteError` if it fails there."""


#: The provisos of the value that is being worked out, as the keys of a dict.
_HELD: ContextVar[dict[Proviso, None] | None] = ContextVar("provisos", default=None)
#: The index at which a proviso is tested in place of an infinite bound.
_FAR = 10**6


def assume(*provisos: Proviso | None) -> None:
    """Note that the value in hand holds only under these conditions."""
    if (held := _HELD.get()) is not None:
        held.update({proviso: None for proviso in provisos if proviso is not None})


@contextmanager
def collecting() -> Iterator[dict[Proviso, None]]:
    """Gather the provisos of what is worked out inside. They are not passed on."""
    held: dict[Proviso, None] = {}
    with setting(_HELD, held):
        yield held


@contextmanager
def changing(change: Callable[[Proviso], Proviso | None]) -> Iterator[None]:
    """Pass on the provisos of what is worked out inside, each after a change."""
    with collecting() as held:
        yield
    assume(*map(change, held))


def substituting(arguments: Sequence[Value]) -> AbstractContextManager[None]:
    """The setting of a command whose other arguments bind symbols, as `x = 1` or `at = [x = 1]`."""
    return changing(lambda proviso: proviso.at(dict(_bindings(arguments))))


@contextmanager
def summing(arguments: Sequence[Value]) -> Iterator[None]:
    """The setting of a summand, given the index and its bounds. Its provisos must hold at both bounds."""
    index, *bounds = arguments
    with collecting() as held:
        yield
    if as_symbol(index):
        ends = [sign * _FAR if (sign := direction(end)) else end for end in bounds]
        assume(*(proviso.at({index: end}) for proviso in held for end in ends))


def _bindings(arguments: Iterable[Value]) -> Iterator[tuple[Value, Value]]:
    for argument in arguments:
        binding = as_binding(argument)
        if (listed := as_list(binding[1] if binding else argument)) is not None:
            yield from _bindings(listed)
        elif binding and as_symbol(binding[0]):
            yield binding
