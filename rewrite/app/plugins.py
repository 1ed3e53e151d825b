"""Packages that add rule folders and commands, through the entry-point group `rewrite.plugins`."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from inspect import signature
from pathlib import Path
from typing import Any

from rewrite.app.expression import Expression
from rewrite.errors import RewriteError
from rewrite.language.library import FOLDERS
from rewrite.language.registry import PLUGIN_COMMANDS, Command
from rewrite.terms.containers import list_of, text
from rewrite.terms.context import current
from rewrite.terms.powers import divide
from rewrite.terms.values import Value

GROUP = "rewrite.plugins"


class Plugin:
    """What a plugin's entry point is called with."""

    def __init__(self, wrap: Callable[[Value], Expression]) -> None:
        self._wrap = wrap

    def add_rules(self, folder: str | os.PathLike[str]) -> None:
        """Add the `.rules` files of a folder to the library, so that their sets need no `use`."""
        if not Path(folder).is_dir():
            raise RewriteError(f"there is no folder {folder} to take rules from")
        FOLDERS.append(Path(folder))

    def add_command(self, action: Callable[..., Any], name: str = "") -> None:
        """Add a command. It takes `Expression`s, and gives one, a number, a string, a list of these, or None.

        For scripts it hides a name of ours, so that a later release cannot break it. Our own rules do not see it.
        """
        if not (name := name or getattr(action, "__name__", "")).isidentifier():
            raise RewriteError(f"{name!r} cannot be the name of a command", 'Write add_command(action, "name").')
        if name in PLUGIN_COMMANDS:
            current().tell(f"warning: two plugins have a command {name}, and the later one holds")

        def run(*arguments: Value) -> Value | None:
            try:
                signature(action).bind(*arguments)
            except TypeError:
                raise RewriteError(f"{name} has the wrong number of arguments", f"See help({name}).") from None
            try:
                result = action(*map(self._wrap, arguments))
            except RewriteError:
                raise
            except Exception as error:
                raise RewriteError(f"the plugin's command {name} failed: {error!r}") from error
            return None if result is None else _value(result, name)

        run.__doc__ = action.__doc__
        PLUGIN_COMMANDS[name] = Command(name, run)


def _value(result: object, name: str) -> Value:
    match result:
        case Expression():
            return result.value
        case int() | Fraction():
            return divide(int(result.numerator), result.denominator)
        case str():
            return text(result)
        case list() | tuple():
            return list_of(_value(item, name) for item in result)
    raise RewriteError(f"the plugin's command {name} gave a {type(result).__name__}, which is no value")


def _any_installed() -> bool:
    """A quick look, since importing `importlib.metadata` would add a fifth to the start-up."""
    for folder in sys.path:
        with suppress(OSError):
            for name in os.listdir(folder or "."):
                if name.endswith((".dist-info", ".egg-info")):
                    with suppress(OSError), open(os.path.join(folder, name, "entry_points.txt"), "rb") as file:
                        if GROUP.encode() in file.read():
                            return True
    return False


@cache
def load_plugins(wrap: Callable[[Value], Expression]) -> None:
    """Call each installed entry point with a `Plugin`. One that fails is reported, and the rest still work."""
    if not _any_installed():
        return
    from importlib.metadata import entry_points

    for entry in sorted(entry_points(group=GROUP), key=lambda entry: entry.name):
        try:
            entry.load()(Plugin(wrap))
        except Exception as error:
            current().tell(f"warning: the plugin {entry.name} could not be loaded: {error!r}")
