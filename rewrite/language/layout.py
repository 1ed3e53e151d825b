"""Decides where statements end and which names are keywords, between the lexer and the parser."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from rewrite.errors import LimitError, RewriteError
from rewrite.language.source import Source
from rewrite.language.trees import Token

DEEPEST_NESTING = 500

_OPERATORS = frozenset(
    ("PLUS", "MINUS", "TIMES", "OVER", "POWER", "DOT", "PLUSMINUS", "COMPARE", "EQUALS", "_ARROW", "_IF", "_AND", "_OR")
)
_UNFINISHED = _OPERATORS | {"_COMMA", "_COLON", "NOT"}
_NEVER_FIRST = frozenset(("PLUS", "TIMES", "OVER", "POWER", "_ARROW", "_IF"))
_CLOSERS = {"_RPAR": "_LPAR", "_RSQB": "LSQB", "RBRACE": "_LBRACE"}
_KEYWORDS = {
    "": {"assert": "ASSERT", "use": "USE", "declare": "DECLARE", "ruleset": "RULESET", "family": "FAMILY"},
    "RULESET": {"rule": "RULE", "include": "INCLUDE", "example": "EXAMPLE", "declare": "DECLARE"},
}
_GUARD_WORDS = {"and": "_AND", "or": "_OR", "not": "NOT"}


class UnfinishedError(RewriteError):
    """The text ends in the middle of a statement, so a prompt should ask for more."""


class Layout:
    """One pass over the tokens of a source."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.open: list[Token] = []
        #: The keyword of the block that we are in, the first token of the statement, and the last token given out.
        self.block = ""
        self.first: Token | None = None
        self.last: Token | None = None
        self.in_guard = False

    def tokens(self, lexed: Iterable[Token]) -> Iterator[Token]:
        """The tokens for the parser."""
        stream = iter(lexed)
        token, line_break = next(stream, None), None
        while token is not None:
            following = next(stream, None)
            if token.kind == "_END":
                line_break = token if line_break is None else line_break
            else:
                if self._ends_before(token, line_break):
                    yield self._end(token if line_break is None else line_break)
                if token.kind != "_SEMICOLON" or self._in_brackets():
                    yield self._accept(token, following)
                line_break = None
            token = following
        self._check_finished()
        if self.last is not None:
            yield self._end(self.last)

    def _in_brackets(self) -> bool:
        return bool(self.open) and self.open[-1].kind != "_LBRACE"

    def _error(
        self, token: Token, message: str, fix: str = "", kind: type[RewriteError] = RewriteError
    ) -> RewriteError:
        return kind(message, fix, self.source.place(token.line, token.column))

    def _ends_before(self, token: Token, line_break: Token | None) -> bool:
        if self.block == "RULESET" and token.kind == "NAME" and self.first is not None and self.last is not None:
            if self.in_guard:
                token.kind = _GUARD_WORDS.get(token, "NAME")
            elif token == "if" and not self._in_brackets():
                token.kind, self.in_guard = "_IF", True
        if self._in_brackets() or self.first is None or self.last is None:
            return False
        if token.kind in ("_SEMICOLON", "RBRACE"):
            return True
        if line_break is None or self.last.kind in _UNFINISHED or token.kind == "_LBRACE":
            return False
        return token.kind not in _OPERATORS or self._indentation(token) <= self._indentation(self.first)

    def _indentation(self, token: Token) -> int:
        start = token.start
        before = self.source.text[start - token.column + 1 : start].expandtabs()
        return len(before) - len(before.lstrip())

    def _end(self, at: Token) -> Token:
        self.first, self.in_guard = None, False
        return at.marker("_END")

    def _accept(self, token: Token, following: Token | None) -> Token:
        if self.first is None and token.kind != "RBRACE":
            self._begin(token, following)
        if token.kind in ("_LPAR", "LSQB", "_LBRACE"):
            self.open.append(token)
            if len(self.open) > DEEPEST_NESTING:
                message = f"the nesting is too deep: over {DEEPEST_NESTING} brackets is too large"
                raise self._error(token, message, kind=LimitError)
            if token.kind == "_LBRACE" and self.first is not None and self.first.kind in ("RULESET", "FAMILY"):
                self.block, self.first = self.first.kind, None
        elif token.kind in _CLOSERS:
            self._close(token)
        self.last = token
        return token

    def _begin(self, token: Token, following: Token | None) -> None:
        self.first = token
        if token.kind in _NEVER_FIRST:
            raise self._error(
                token,
                f"a statement cannot start with {token}",
                "To go on with the line above, indent this line deeper than that statement's first line.",
            )
        if token.kind != "NAME":
            return
        if self.block == "FAMILY":
            token.kind = "KEYWORD"
        elif keyword := _KEYWORDS[self.block].get(token):
            ahead = "_END" if following is None else following.kind
            if self.block or (ahead not in ("EQUALS", "_END") if keyword == "ASSERT" else ahead in ("NAME", "STRING")):
                token.kind = keyword

    def _close(self, token: Token) -> None:
        if not self.open:
            raise self._error(token, f"this {token} has no opening bracket")
        if (opener := self.open.pop()).kind != _CLOSERS[token.kind]:
            raise self._error(opener, f"this {opener} is never closed: a {token} follows on line {token.line}")
        if token.kind == "RBRACE":
            self.block, self.first = "", token

    def _check_finished(self) -> None:
        if self.open:
            raise self._error(self.open[-1], f"this {self.open[-1]} is never closed", kind=UnfinishedError)
        if self.first is not None and self.last is not None and self.last.kind in _UNFINISHED:
            raise self._error(self.last, f"the statement ends after {self.last}", kind=UnfinishedError)

    def unclosed(self, token: Token) -> RewriteError | None:
        """For a token that cannot follow at the start of a line: the error for a bracket left open above it."""
        earlier = [opener for opener in self.open if opener.kind != "_LBRACE" and opener.line != token.line]
        start = token.start
        if not earlier or self.source.text[start - token.column + 1 : start].strip():
            return None
        return self._error(
            earlier[-1],
            f"this {earlier[-1]} is still open on line {token.line}",
            "Close it, or end the line before that one with a comma or an operator.",
        )
