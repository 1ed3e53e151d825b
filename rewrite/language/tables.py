"""The tables of the lexer and the LALR parser. Lark makes them from the grammar, and they are kept as JSON.

Once they are stored, a run does not import Lark, which would take longer than parsing a small script does.
"""

from __future__ import annotations

import json
import re
import zlib
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from rewrite.storage import cache_folder, shipped, write_if_possible

#: The kinds of token for a character that has no meaning, and for the end of the text.
STRAY, FINISH = "STRAY", "FINISH"

_FORMAT = 2


class Reduction(NamedTuple):
    """One alternative of a grammar rule: it makes a `symbol` of the last `size` nodes."""

    symbol: str
    size: int
    #: The kind of the tree. It is '' for a rule such as `_statement`, whose children go straight to its parent.
    kind: str
    #: Whether a single child stands for the tree, as in `?sum`.
    collapses: bool
    #: The places of the nodes that are kept. Punctuation is not.
    kept: list[int]


class Tables(NamedTuple):
    """In each of the `states`, a symbol leads to the next state, or to `~k` for the reduction number k."""

    #: Skips spaces and comments, and matches one token in the group that is named after its kind.
    lexer: re.Pattern[str]
    states: list[dict[str, int]]
    reductions: list[Reduction]
    first_state: int


@cache
def tables() -> Tables:
    """The tables of the language."""
    data = _stored((shipped("grammar") / "rewrite.lark").read_text("utf-8"))
    return Tables(re.compile(data["lexer"]), data["states"], [*map(Reduction._make, data["reductions"])], data["first"])


def _stored(grammar: str) -> Any:
    path = cache_folder() / f"parser-{_FORMAT}-{zlib.crc32(grammar.encode()):08x}.json"
    with suppress(OSError, ValueError):
        checksum, _, content = path.read_bytes().partition(b"\n")
        if int(checksum) == zlib.crc32(content):
            return json.loads(content)
    content = json.dumps(_made(grammar), separators=(",", ":")).encode()
    write_if_possible(path, b"%d\n%b" % (zlib.crc32(content), content), durable=False)
    return json.loads(content)


def _made(grammar: str) -> dict[str, Any]:
    from lark import Lark

    lark: Any = Lark(grammar, parser="lalr", lexer="basic")
    table = lark.parse_interactive("").parser_state.parse_conf.parse_table
    numbers = {rule: number for number, rule in enumerate(lark.rules)}
    states = [
        {symbol: target if isinstance(target, int) else ~numbers[target] for symbol, (_, target) in row.items()}
        for _, row in sorted(table.states.items())
    ]
    return {
        "lexer": _lexer(lark),
        "states": states,
        "reductions": list(map(_reduction, lark.rules)),
        "first": table.start_states["start"],
    }


def _lexer(lark: Any) -> str:
    """As in Lark, the terminals of higher priority are tried first, and then those that may be longer."""
    ordered = sorted(lark.terminals, key=lambda each: (-each.priority, -each.pattern.max_width))
    patterns = {each.name: each.pattern.to_regexp() for each in ordered}
    skipped = "|".join(map(patterns.pop, lark.ignore_tokens))
    patterns |= {STRAY: ".", FINISH: r"\Z"}
    return f"(?:{skipped})*+(?:{'|'.join(f'(?P<{name}>{pattern})' for name, pattern in patterns.items())})"


def _reduction(rule: Any) -> Reduction:
    symbol = str(rule.origin.name)
    kept = [place for place, part in enumerate(rule.expansion) if not (part.is_term and part.filter_out)]
    kind = str(rule.alias or ("" if symbol.startswith("_") else symbol))
    return Reduction(symbol, len(rule.expansion), kind, rule.options.expand1 and not rule.alias, kept)
