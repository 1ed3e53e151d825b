"""The statements that have run in a REPL, as a script that does the same."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from rewrite.language import literals
from rewrite.language.trees import Tree, first_token, nodes_in
from rewrite.terms.containers import text
from rewrite.terms.text import show


@dataclass
class Transcript:
    """A script has no `_` for the last value, so a statement whose value is used that way gets that name."""

    statements: list[str] = field(default_factory=list)
    _last_shown: int | None = None

    def add(self, statement: Tree, written: str, printed: bool) -> None:
        """Record a statement that has run without an error."""
        written = re.sub(r";\s*$", "", written).rstrip()
        if self._last_shown is not None and any(node == "_" for node in nodes_in(statement)):
            self.statements[self._last_shown] = f"_ = {self.statements[self._last_shown]}\n_"
            self._last_shown = None
        if statement.kind == "use" and (path := first_token(statement.children[1])).kind == "STRING":
            written = f"use {show(text(str(Path(literals.string(path)).resolve())))}"
        if printed and statement.kind == "show":
            self._last_shown = len(self.statements)
        self.statements.append(written)

    def script(self) -> str:
        """The text of the script."""
        return "".join(f"{statement}\n" for statement in self.statements)
