"""The help of commands, functions and rule sets, from their records."""

from __future__ import annotations

import textwrap
from typing import NamedTuple

from rewrite.errors import RewriteError
from rewrite.language.registry import COMMANDS, FUNCTIONS, PLUGIN_COMMANDS
from rewrite.language.rulesets import RuleSet
from rewrite.language.scope import Scope
from rewrite.language.suggestions import did_you_mean

_WIDTH = 96
_OVERVIEW = """\
Type an expression to see its value, or name it with  a = ...  For example:

  series(Gamma(eps), 1)
  shuffle(G(a; y) * G(b; y))
  N(Li(2; 1/2), 30)
  family bubble { loops k; legs p; products p^2 = s; propagators k, k - p }
  series(bubble(1, 1), 0)

help(NAME) describes a command, a function or a rule set."""
_SYMBOLS = {
    "eps": "eps\nThe regulator, in which series are expanded.",
    "D": "D\nThe dimension, 4 - 2*eps.",
    "i0": "i0\nA positive imaginary infinitesimal: x = 3 + i0 picks the side of every cut that x lands on.",
}


class Help(NamedTuple):
    """The parts of a docstring."""

    usage: str
    description: str
    example: list[str]

    @staticmethod
    def of(text: str) -> Help:
        """The first line is the usage. Lines that start with `Example:` are the example."""
        usage, *lines = text.splitlines()
        example = [line.removeprefix("Example:").strip() for line in lines if line.startswith("Example:")]
        return Help(usage, " ".join(line for line in lines if line and not line.startswith("Example:")), example)


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=indent, subsequent_indent=indent)


def overview() -> str:
    """A first page."""
    lists = [
        f"{title}:\n{_wrapped(' '.join(sorted(names, key=str.lower)), '  ')}"
        for title, names in (("Commands", COMMANDS | PLUGIN_COMMANDS), ("Functions", FUNCTIONS))
    ]
    return "\n\n".join([_OVERVIEW, *lists])


def help_of(name: str, scope: Scope) -> str:
    """The help of a name as the scope sees it."""
    meaning = scope.callable(name) or FUNCTIONS.get(name)
    if isinstance(meaning, RuleSet):
        return meaning.text()
    if meaning is None and name not in _SYMBOLS:
        raise RewriteError(f"there is no help for {name}", did_you_mean(name, summaries(scope)) or "See help().")
    usage, description, example = Help.of(
        (meaning.help or f"{name}(...)\nA function of this script.") if meaning else _SYMBOLS[name]
    )
    return "\n".join(
        [usage, _wrapped(description, "  "), *["  Example:"] * bool(example), *(f"    {line}" for line in example)]
    )


def summaries(scope: Scope) -> dict[str, str]:
    """Every name that means something in the scope, with a few words."""
    found = dict.fromkeys(scope.ruleset_names(), "rule set")
    found |= dict.fromkeys(_SYMBOLS, "symbol")
    for records in (FUNCTIONS, COMMANDS, PLUGIN_COMMANDS, scope.functions):
        found |= {name: record.help.partition("\n")[0] or "function" for name, record in records.items()}
    return found | dict.fromkeys(scope.rulesets, "rule set") | dict.fromkeys(scope.values, "named value")
