"""The commands, functions, constants and blocks that every script can use."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, NewType, TypeVar

from rewrite.terms.functions import Function
from rewrite.terms.values import Value, atom

#: As an annotation: the name of a symbol. A named value does not replace it, there or in the first argument.
Name = NewType("Name", str)

Setting = Callable[[Sequence[Value]], AbstractContextManager[None]]
_Action = TypeVar("_Action", bound=Callable[..., Any])


@dataclass(frozen=True, eq=False)
class Command:
    """A Python function that scripts call. `rewrite.language.arguments` says how its arguments arrive."""

    name: str
    action: Callable[..., Value | None]
    maps: bool = False
    linear: bool = False
    setting: Setting | None = None

    @property
    def help(self) -> str:
        """A call, a description, and lines that start with `Example:`."""
        return "\n".join(line.strip() for line in (self.action.__doc__ or f"{self.name}(...)").strip().splitlines())


COMMANDS: dict[str, Command] = {}
#: They hide ours of the same name, except in the shipped rule files.
PLUGIN_COMMANDS: dict[str, Command] = {}
FUNCTIONS: dict[str, Function] = {}
CONSTANTS: dict[str, Value] = {}
BLOCKS: dict[str, Callable[..., None]] = {}


def command(
    name: str = "", *, maps: bool = False, linear: bool = False, setting: Setting | None = None
) -> Callable[[_Action], _Action]:
    """Register a command, under the function's own name unless another is given.

    With `maps`, a list as its first argument is taken entry by entry. With `linear`, so is a series.
    `setting` takes the other arguments, unchecked, and gives the context in which the first is worked out.
    """

    def register(action: _Action) -> _Action:
        COMMANDS[name or action.__name__] = Command(name or action.__name__, action, maps or linear, linear, setting)
        return action

    return register


def function(record: Function) -> Function:
    """Register a function, or a constant if the record is bare."""
    FUNCTIONS[record.name] = record
    if record.bare:
        CONSTANTS[record.name] = atom(record)
    return record


def block(keyword: str) -> Callable[[_Action], _Action]:
    """Register `handler(name, entries, scope)` for a kind of block. See `rewrite.language.scope.Entry`."""

    def register(handler: _Action) -> _Action:
        BLOCKS[keyword] = handler
        return handler

    return register
