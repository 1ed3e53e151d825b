"""The errors that a user can cause, and the places in a script that they point to."""

from __future__ import annotations

import sys
from typing import NamedTuple

WIDEST_EXCERPT = 160


class Place(NamedTuple):
    """A position in a script. Lines and columns count from 1; `text` is the whole script."""

    file: str
    line: int
    column: int
    text: str = ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The source line, cut to a readable width, over a caret at the column."""
        lines = self.text.split("\n", self.line)
        if self.line > len(lines) or not lines[self.line - 1].strip():
            return ""
        start = max(0, self.column - WIDEST_EXCERPT // 2) if self.column > WIDEST_EXCERPT else 0
        shown = lines[self.line - 1][start : start + WIDEST_EXCERPT]
        shown = "".join(character if character.isprintable() else " " for character in shown)
        return f"  {shown.rstrip()}\n  {' ' * (self.column - 1 - start)}^"


class RewriteError(Exception):
    """A failure that the user can mend: what is wrong, where, and the fix if one is known."""

    def __init__(self, message: str, fix: str = "", place: Place | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.fix = fix
        self.place = place

    def __str__(self) -> str:
        lines = [f"{self.place}: {self.message}", self.place.excerpt()] if self.place else [self.message]
        return "\n".join(line for line in (*lines, self.fix) if line)


class LimitError(RewriteError):
    """The work passed a limit of size, steps or memory, so no fallback should retry it."""


class DivergenceError(RewriteError):
    """The value asked for is infinite."""


def missing_extra(need: str, extra: str) -> RewriteError:
    """The error for an optional package. It names our own Python, since `pip` may belong to another."""
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    fix = f'Install it with: {python} -m pip install "loop-rewrite[{extra}]"'
    return RewriteError(f"{need}, which is not installed", fix)
