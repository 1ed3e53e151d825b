"""The stored history: a JSON file with the format's version and the entries, oldest first."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from prompt_toolkit.history import History

from rewrite.storage import write_if_possible

FORMAT = 1
MOST_ENTRIES = 5_000


class StoredHistory(History):
    """Each entry is added to what the file holds then, so REPLs can share it. A later format is left alone."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path
        self._at_start = self._read() or []  # read before the prompt shows, so that a warning stands above it

    def _read(self) -> list[str] | None:
        """The entries, or None if the file must not be written."""
        try:
            stored = json.loads(self.path.read_bytes())
        except FileNotFoundError:
            return []
        except OSError:
            return None
        except (ValueError, RecursionError):
            stored = None
        match stored:
            case {"format": version} if version != FORMAT:
                return None
            case {"format": _, "entries": [*entries]}:
                return [str(entry) for entry in entries]
        return [] if self._set_aside() else None

    def _set_aside(self) -> bool:
        """Move a damaged file to a name that is free."""
        names = (self.path.with_suffix(f".damaged{number or ''}") for number in count())
        try:
            self.path.rename(aside := next(name for name in names if not name.exists()))
        except OSError:
            return False
        print(f"warning: the history cannot be read, and is now {aside}", file=sys.stderr)
        return True

    def load_history_strings(self) -> Iterable[str]:
        return reversed(self._at_start)

    def store_string(self, string: str) -> None:
        if (entries := self._read()) is not None:
            content = json.dumps({"format": FORMAT, "entries": [*entries, string][-MOST_ENTRIES:]}, indent=0)
            write_if_possible(self.path, content.encode())
