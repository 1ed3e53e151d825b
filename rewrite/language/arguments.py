"""Checks and converts the arguments of a command, by the annotations of its Python function.

Groups are read as one row of arguments. Keyword-only parameters are options, written `name = value`.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from rewrite.errors import RewriteError
from rewrite.language.registry import CONSTANTS, Command, Name
from rewrite.language.suggestions import closest
from rewrite.terms.arithmetic import subtract
from rewrite.terms.constants import EPS
from rewrite.terms.containers import as_binding, as_list, as_text, each_entry, list_of
from rewrite.terms.powers import divide
from rewrite.terms.series import each_coefficient
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_symbol


def as_bindings(value: Value) -> dict[Value, Value] | None:
    """The bindings of a list such as `[x = 1, y = 2]`, or of one binding. `D = 6` stands for `eps = -1`."""
    found: dict[Value, Value] = {}
    items = as_list(value)
    for item in (value,) if items is None else items:
        if (pair := as_binding(item)) is None:
            return None
        left, right = (EPS, divide(subtract(4, pair[1]), 2)) if pair[0] == CONSTANTS.get("D") else pair
        if found.setdefault(left, right) != right:
            raise RewriteError(f"{show(left, 60)} is given two different values")
    return found


def _entries(convert: Callable[[Value], Any]) -> Callable[[Value], Any]:
    def convert_all(value: Value) -> list[Any] | None:
        items = as_list(value)
        converted = None if items is None else list(map(convert, items))
        return None if converted is None or None in converted else converted

    return convert_all


def _integer(value: Value) -> int | None:
    return value if isinstance(value, int) else None


_KINDS: dict[str, tuple[str, Callable[[Value], Any]]] = {
    "Value": ("a value", lambda value: value),
    "int": ("a whole number", _integer),
    "str": ('a string, such as "auto"', as_text),
    "Path": ('a path, such as "file.rules"', as_text),
    "Name": ("a symbol", as_symbol),
    "list[Value]": ("a list", _entries(lambda value: value)),
    "list[int]": ("a list of whole numbers", _entries(_integer)),
    "list[Name]": ("a list of symbols", _entries(as_symbol)),
    "dict[Value, Value]": ("a list of bindings, such as [x = 1/2]", as_bindings),
}


def _kind(parameter: inspect.Parameter) -> str:
    """A parameter's annotation, whether it is written as a string or not."""
    annotation = parameter.annotation
    if not isinstance(annotation, str):
        annotation = {int: "int", str: "str", Path: "Path", Name: "Name"}.get(annotation, "Value")
    return str(annotation).removesuffix(" | None")


class Signature:
    """The parameters of one command."""

    def __init__(self, command: Command) -> None:
        self.command = command
        parameters = inspect.signature(command.action).parameters.values()
        self.ordinary = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
        self.more = next((p for p in parameters if p.kind is p.VAR_POSITIONAL), None)
        self.options = {p.name: p for p in parameters if p.kind is p.KEYWORD_ONLY}
        self.other_options = next((p for p in parameters if p.kind is p.VAR_KEYWORD), None)
        #: The positions that take names of symbols.
        self.variables = [k for k, p in enumerate(self.ordinary) if _kind(p) in ("Name", "list[Name]")]

    def _error(self, message: str, fix: str = "") -> RewriteError:
        return RewriteError(message, fix or f"Write {self.command.help.splitlines()[0]}.")

    def _converted(self, parameter: inspect.Parameter, value: Value, folder: Path) -> Any:
        wanted, convert = _KINDS[_kind(parameter)]
        if (converted := convert(value)) is None:
            raise self._error(f"{self.command.name} needs {wanted} as {parameter.name}, not {show(value, 60)}")
        return folder / converted if _kind(parameter) == "Path" else converted

    def _option(self, name: str) -> inspect.Parameter:
        """An option, or a parameter that is optional or that the help calls by this name."""
        shown = re.findall(r"\w+", self.command.help.partition("\n")[0])
        known = {p.name: p for p in self.ordinary[1:] if p.default is not p.empty or p.name in shown} | self.options
        if (parameter := known.get(name) or self.other_options) is None:
            near = closest(name, known, cutoff=0.6)
            raise self._error(f"{self.command.name} has no option {name}", f"Did you mean {near}?" if near else "")
        return parameter

    def call(self, groups: Sequence[Sequence[Value]], folder: Path) -> Value | None:
        """Run the command. Paths start at `folder`."""
        given, named = [], {}
        for number, value in enumerate(value for group in groups for value in group):
            pair = as_binding(value)
            if pair and number and not self.more and (name := as_symbol(pair[0])):
                if name in named:
                    raise self._error(f"the option {name} is given twice")
                named[name] = self._converted(self._option(name), pair[1], folder)
            else:
                given.append(value)
        needed = [p for p in self.ordinary[len(given) :] if p.default is p.empty and p.name not in named]
        twice = any(p.name in named for p in self.ordinary[: len(given)])
        if needed or twice or (len(given) > len(self.ordinary) and not self.more):
            raise self._error(f"{self.command.name} has the wrong number of arguments")
        if missing := [name for name, p in self.options.items() if p.default is p.empty and name not in named]:
            raise self._error(f"{self.command.name} needs the option {missing[0]}")
        parameters = self.ordinary + [self.more] * len(given) if self.more else self.ordinary
        converted = [self._converted(p, value, folder) for p, value in zip(parameters, given, strict=False)]
        if not self.command.maps:
            return self.command.action(*converted, **named)
        return self._mapped(converted[0], converted[1:], named)

    def _mapped(self, first: Value, others: list[Any], named: dict[str, Any]) -> Value:
        def act(value: Value) -> Value:
            result = self.command.action(value, *others, **named)
            return list_of(()) if result is None else result

        return each_entry((lambda value: each_coefficient(act, value)) if self.command.linear else act, first)


@cache
def signature(command: Command) -> Signature:
    """The parameters of a command, looked at once."""
    return Signature(command)
