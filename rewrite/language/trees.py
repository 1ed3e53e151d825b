"""What the parser gives: tokens, and trees of them that are named after the rules of the grammar."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

Node: TypeAlias = "Tree | Token"


class Token(str):
    """A piece of the source. `start` counts characters from 0; `line` and `column` count from 1."""

    __slots__ = ("column", "kind", "line", "start")

    kind: str
    start: int
    line: int
    column: int

    def marker(self, kind: str) -> Token:
        """An empty token at the same place."""
        token = Token()
        token.kind, token.start, token.line, token.column = kind, self.start, self.line, self.column
        return token


class Tree:
    """One use of a rule of the grammar."""

    __slots__ = ("children", "kind")

    def __init__(self, kind: str, children: list[Node]) -> None:
        self.kind = kind
        self.children = children


def first_token(node: Node) -> Token:
    """The token at which a node starts."""
    while isinstance(node, Tree):
        node = node.children[0]
    return node


def subtrees(node: Node) -> list[Node]:
    """The children of a node that is known to be a tree."""
    assert isinstance(node, Tree)
    return node.children


def nodes_in(node: Node) -> Iterator[Node]:
    """The node and all nodes inside it, in the order of writing."""
    waiting = [node]
    while waiting:
        yield (inner := waiting.pop())
        if isinstance(inner, Tree):
            waiting += reversed(inner.children)
