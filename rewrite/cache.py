"""The store of results that can be computed again.

An entry is one file: a line with the format, a SHA-256 sum over the key and the content, and the content.
An entry that fails its sum counts as absent, and so does one that cannot be read. Failing to write is no error.
"""

from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rewrite.storage import cache_folder, write_if_possible

_FORMAT = b"loop-rewrite cache 1\n"
_SUM = hashlib.sha256().digest_size


def fingerprint(*parts: object) -> str:
    """A key for data that JSON can hold. Equal data gives equal keys on every run."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class Cache:
    """The entries of one kind. Raise `version` when their meaning changes; pass `current().use_cache` as `enabled`."""

    kind: str
    version: int
    enabled: bool

    def read(self, key: str) -> bytes | None:
        """The bytes stored under a key, if they are whole."""
        if not self.enabled:
            return None
        try:
            stored = self._path(key).read_bytes()
        except OSError:
            return None
        content = stored[len(_FORMAT) + _SUM :]
        return content if stored.startswith(self._header(key, content)) else None

    def write(self, key: str, content: bytes) -> None:
        """Store bytes under a key, if the folder allows it."""
        if self.enabled:
            write_if_possible(self._path(key), self._header(key, content) + content, durable=False)

    def load(self, key: str) -> Any:
        """The JSON data stored under a key, or None."""
        content = self.read(key)
        try:
            return None if content is None else json.loads(content)
        except ValueError:
            return None

    def save(self, key: str, data: object) -> None:
        """Store data that JSON can hold. Write integers of over 4,000 digits as strings."""
        if self.enabled:
            self.write(key, json.dumps(data, separators=(",", ":")).encode())

    def forget(self, key: str) -> None:
        """Remove an entry, if it is there."""
        if self.enabled:
            with suppress(OSError):
                self._path(key).unlink()

    def _path(self, key: str) -> Path:
        return cache_folder() / "results" / f"{self.kind}-{self.version}" / fingerprint(key)[:40]

    def _header(self, key: str, content: bytes) -> bytes:
        digest = hashlib.sha256(fingerprint(self.kind, self.version, key).encode())
        digest.update(content)
        return _FORMAT + digest.digest()
