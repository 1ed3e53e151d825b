"""Parses a source into trees, by running the tables that `rewrite.language.tables` holds."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import Any

from rewrite.language.layout import Layout
from rewrite.language.source import Source
from rewrite.language.syntax_errors import stray_character, unexpected_token
from rewrite.language.tables import FINISH, STRAY, tables
from rewrite.language.trees import Token, Tree
from rewrite.terms.context import collector_paused


def tokens_of(source: Source) -> Iterator[Token]:
    """The tokens as they are written, with `_END` for each line break."""
    line, line_start = 1, -1
    for match in tables().lexer.finditer(source.text):
        kind = match.lastgroup or FINISH
        if kind == FINISH:
            return
        token = Token(match[kind])
        token.kind, token.line = kind, line
        token.start = start = match.start(kind)
        token.column = start - line_start
        if kind == "_END":
            line, line_start = line + 1, start
        elif kind == STRAY:
            raise stray_character(source, token)
        yield token


@collector_paused()
def parse(source: Source) -> list[Tree]:
    """The statements of a source."""
    _, rows, reductions, state = tables()
    layout, previous, last = Layout(source), None, Token()
    last.kind = "$END"
    states: list[int] = []
    nodes: list[Any] = []
    for token in chain(layout.tokens(tokens_of(source)), [last]):
        while (action := rows[state].get(token.kind)) is not None and action < 0:
            symbol, size, kind, collapses, kept = reductions[~action]
            if not (collapses and size == 1):
                states.append(state)
                first = len(nodes) - size
                nodes[first:] = [_joined(kind, collapses, [nodes[first + place] for place in kept])]
                del states[first + 1 :]
            state = rows[states[-1]][symbol]
        if token is last:
            break
        if action is None:
            raise unexpected_token(layout, token, previous, set(filter(str.isupper, rows[state])))
        states.append(state)
        nodes.append(token)
        state, previous = action, token
    statements: list[Tree] = nodes[0].children
    return statements


def _joined(kind: str, collapses: bool, parts: list[Any]) -> Any:
    """The node for these parts. A list among them holds children of its own, and is reused, since it may be long."""
    children = parts.pop(0) if parts and parts[0].__class__ is list else []
    for part in parts:
        if part.__class__ is list:
            children += part
        else:
            children.append(part)
    if collapses and len(children) == 1:
        return children[0]
    return Tree(kind, children) if kind else children
