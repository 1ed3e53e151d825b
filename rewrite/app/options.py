"""The grammar of the command line."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from rewrite import __version__
from rewrite.formats import FORMATS
from rewrite.language.suggestions import did_you_mean
from rewrite.terms.context import DEFAULT_MEMORY

SUBCOMMANDS = {
    "run": "run a script; - is standard input",
    "eval": "run one or more statements",
    "check": "test every rule on generated instances; with no file, the shipped library",
    "rules": "list the rule sets, or show one with its comments",
    "repl": "the prompt, which is also what rewrite alone starts",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\nSee {self.prog} --help.\n")


def _size(text: str) -> int:
    found = re.fullmatch(r"(\d{1,15}(?:\.\d*)?) ?(?:([kmgt])i?)?b?", text.lower())
    if not found or not float(found[1]):
        raise argparse.ArgumentTypeError(f"{text} is not a size, such as 500M or 4G")
    return int(float(found[1]) * 1024 ** " kmgt".index(found[2] or " "))


def _count(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9_]{0,17}([eE][0-9]{1,2})?", text):
        raise argparse.ArgumentTypeError(f"{text} is not a positive whole number")
    digits, _, exponent = text.lower().replace("_", "").partition("e")
    return int(digits + "0" * int(exponent or 0))


def _folder(text: str) -> Path:
    if not os.path.isdir(text):
        raise argparse.ArgumentTypeError(f"there is no folder {text}")
    return Path(text)


def subcommand_parser(name: str) -> argparse.ArgumentParser:
    """The arguments and flags of one subcommand."""
    parser = _Parser(prog=f"rewrite {name}", description=SUBCOMMANDS[name], allow_abbrev=False)
    if name == "run":
        parser.add_argument("file", metavar="FILE")
    elif name == "eval":
        parser.add_argument("text", metavar="TEXT", nargs="*")
    elif name == "check":
        parser.add_argument("files", metavar="FILE", nargs="*", type=Path)
    elif name == "rules":
        parser.add_argument("name", metavar="NAME", nargs="?")
    add = parser.add_argument
    add("--format", choices=FORMATS, default="text", help="how values print")
    add("--rules", metavar="DIR", type=_folder, action="append", default=[], help="where use looks first")
    add("--jobs", metavar="N", type=_count, default=1, help="local workers")
    add("--scheduler", metavar="ADDRESS", help="a Dask cluster")
    add("--max-memory", metavar="SIZE", type=_size, default=DEFAULT_MEMORY, help="the limit of memory (4G)")
    add("--max-steps", metavar="N", type=_count, help="the limit of steps in one call of a rule set")
    add("--no-cache", action="store_true", help="ignore stored results")
    add("--profile", action="store_true", help="show firings and time by rule")
    return parser


def _overview() -> str:
    lines = [f"  rewrite {name:6} {description}" for name, description in SUBCOMMANDS.items()]
    ending = "Options follow the subcommand: see rewrite run --help."
    return "\n".join(["Term rewriting for Feynman loop integrals.", "", *lines, "", ending])


def parse_options(arguments: Sequence[str]) -> argparse.Namespace:
    """The options, with the subcommand as `command`. Wrong usage exits with status 2."""
    name, *rest = arguments or ["repl"]
    if name in ("-h", "--help", "help", "--version"):
        print(f"rewrite {__version__}" if name == "--version" else _overview())
        sys.exit(0)
    if name.startswith("--") and SUBCOMMANDS.keys().isdisjoint(rest):
        name, rest = "repl", [name, *rest]
    if name not in SUBCOMMANDS:
        fix = f"To run it: rewrite run {name}" if Path(name).suffix == ".rw" else did_you_mean(name, SUBCOMMANDS)
        what = "options follow the subcommand" if name.startswith("-") else f"{name} is not a subcommand"
        _Parser(prog="rewrite").error(f"{what}. {fix}".strip())
    parser = subcommand_parser(name)
    options, others = parser.parse_known_args(rest)
    if name == "eval":
        options.text += [other for other in others if not other.startswith("--")]
        others = [other for other in others if other.startswith("--")]
        if not options.text and not others:
            parser.error("the text to run is missing")
    if others:
        known = re.findall(r"--[\w-]+", parser.format_usage())
        parser.error(f"unknown option or extra argument {others[0]}. {did_you_mean(others[0], known)}".strip())
    options.command = name
    return options
