"""Python's bytecode in our cache folder, for installations that cannot keep it beside the source.

Python trusts any bytecode that has the right header, and before 3.12.8 it leaves cut-off files on a full disk. So each
file gets a checksum at its end, where Python does not look.
"""

from __future__ import annotations

import sys
import zlib
from importlib import machinery
from pathlib import Path
from typing import Any

from rewrite.storage import cache_folder, write_if_possible


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)


class _CheckingLoader(machinery.SourceFileLoader):
    def get_data(self, path: str) -> bytes:
        content = super().get_data(path)
        if str(path).endswith(".pyc") and content[-4:] != _checksum(content[:-4]):
            raise OSError(f"{path} is damaged")  # Python then compiles the source again
        return content

    def set_data(self, path: str, data: Any, *, _mode: int = 0o666) -> None:
        write_if_possible(Path(path), bytes(data) + _checksum(data), durable=False)


def keep_in_cache() -> None:
    """From now on, keep the bytecode of all modules in the cache folder."""
    sys.pycache_prefix, sys.dont_write_bytecode = str(cache_folder().absolute() / "bytecode"), False
    finder = machinery.FileFinder.path_hook(
        (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
        (_CheckingLoader, machinery.SOURCE_SUFFIXES),
        (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
    )
    sys.path_hooks.insert(0, finder)
    sys.path_importer_cache.clear()
