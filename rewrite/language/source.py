"""Scripts as text: read from files however they were saved, and with the places of their parts."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from rewrite.errors import LimitError, Place, RewriteError

LARGEST_FILE = 200 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


@dataclass(frozen=True, eq=False)
class Source:
    """A text, the name that messages give it, and the folder where its paths start."""

    text: str
    name: str
    folder: Path

    @staticmethod
    def of(text: str, name: str, folder: Path | None = None) -> Source:
        """A source from text with any kind of line break."""
        text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
        return Source(text, name, folder or Path())

    @staticmethod
    def read(path: Path) -> Source:
        """The content of a file."""
        return Source.of(read_text(path), str(path), path.parent)

    def place(self, line: int, column: int) -> Place:
        """A place in this source."""
        return Place(self.name, line, column, self.text)

    def comment_above(self, line: int) -> list[str]:
        """The `##` lines directly above a line."""
        lines = self.text.split("\n", line - 1)[: line - 1]
        start = len(lines)
        while start and lines[start - 1].lstrip().startswith("##"):
            start -= 1
        return [comment.strip() for comment in lines[start:]]


def read_text(path: Path) -> str:
    """The text of a file that a user gives us."""
    try:
        with path.open("rb") as file:
            content = (
                file.read(LARGEST_FILE + 1) if not path.is_file() or path.stat().st_size > LARGEST_FILE else file.read()
            )
    except (OSError, ValueError) as error:
        raise RewriteError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    return decode(content, str(path))


def decode(content: bytes, name: str) -> str:
    """Text from UTF-8, UTF-16 or UTF-32, with or without a byte order mark, or from Windows-1252 or Latin-1."""
    if len(content) > LARGEST_FILE:
        raise LimitError(f"the file is too large: the limit is {LARGEST_FILE >> 20} MB", place=Place(name, 1, 1))
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)]
    if not encodings and b"\0" in (start := content[:4096]):
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) * 4 > len(start):
            encodings = ["utf-16-be" if even > odd else "utf-16-le"]
    for encoding in encodings[:1] or ("utf-8-sig", "cp1252", "latin-1"):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if not _CONTROL.search(text):
            return text
    raise RewriteError("this is a binary file, not text", "Save the script as plain text.", Place(name, 1, 1))
