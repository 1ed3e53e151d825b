"""Adds today's public names to tests/stored/surface.txt: `python tools/surface.py`.

A test fails if a line of that file is no longer true, since users' scripts may rest on it. So this never removes one.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import rewrite
from rewrite.app.options import SUBCOMMANDS, subcommand_parser
from rewrite.commands import register_all
from rewrite.formats import FORMATS
from rewrite.language.library import Library
from rewrite.language.registry import COMMANDS, CONSTANTS, FUNCTIONS

LIST = Path(__file__).resolve().parent.parent / "tests" / "stored" / "surface.txt"
METHODS = {
    "Expression": ("__complex__", "__float__", "coeff", "entries", "format", "to_sympy"),
    "Plugin": ("add_command", "add_rules"),
    "Session": ("__init__", "parse", "run", "run_file"),
}


def _parameters(title: str, action: Callable[..., object]) -> Iterator[str]:
    yield title
    parameters = [each for each in inspect.signature(action).parameters.values() if each.name != "self"]
    for place, each in enumerate(parameters, 1):
        yield f"{title} takes {each.name}" + ("" if each.kind is each.KEYWORD_ONLY else f" at place {place}")
        if each.default is not each.empty:
            yield f"{title} can do without {each.name}"


def _python() -> Iterator[str]:
    for name in rewrite.__all__:
        public = getattr(rewrite, name)
        yield from _parameters(f"python {name}", public) if inspect.isfunction(public) else [f"python {name}"]
        for method in METHODS.get(name, ()):
            yield from _parameters(f"python {name}.{method}", getattr(public, method))


def _command_line() -> Iterator[str]:
    yield from (f"format {name}" for name in FORMATS)
    for name in SUBCOMMANDS:
        yield f"subcommand {name}"
        yield from (
            f"subcommand {name} {flag}" for flag in re.findall(r"--[\w-]+", subcommand_parser(name).format_usage())
        )


def _language() -> Iterator[str]:
    register_all()
    for name, command in COMMANDS.items():
        yield f"command {name}"
        parameters = inspect.signature(command.action).parameters.values()
        yield from (f"command {name} option {each.name}" for each in parameters if each.kind is each.KEYWORD_ONLY)
        positional = [each for each in parameters if each.kind is each.POSITIONAL_OR_KEYWORD]
        needed = sum(each.default is each.empty for each in positional)
        yield from (f"command {name} with {count} arguments" for count in range(needed, len(positional) + 1))
        yield from (f"command {name} option {each.name}" for each in positional[max(needed, 1) :])
    yield from (f"constant {name}" for name in CONSTANTS)
    yield from (f"function {name}" for name, function in FUNCTIONS.items() if not function.bare)
    yield from (f"ruleset {name}" for name in Library().names() if not name.startswith("_"))


def surface() -> set[str]:
    """One line for each thing that users can rely on."""
    return {*_python(), *_command_line(), *_language()}


def kept() -> set[str]:
    """The lines of the list."""
    return set(LIST.read_text("utf-8").splitlines()) if LIST.exists() else set()


if __name__ == "__main__":
    LIST.write_text("".join(f"{line}\n" for line in sorted(kept() | surface())), "utf-8")
