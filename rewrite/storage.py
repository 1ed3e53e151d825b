"""Where the package's own data lives, where its caches go, and how a file is written safely."""

from __future__ import annotations

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

from rewrite.errors import RewriteError

_PACKAGE = Path(__file__).resolve().parent


def shipped(folder: str) -> Path:
    """The `grammar` or `rules` folder: beside the package in a checkout, inside it in a wheel."""
    inside = _PACKAGE / "data" / folder
    return inside if inside.is_dir() else _PACKAGE.parent / folder


def cache_folder() -> Path:
    """The folder for results that can be computed again. It may be missing or read-only."""
    if chosen := os.environ.get("REWRITE_CACHE"):
        return Path(os.path.expanduser(chosen))
    return _user_folder("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME", "~/.cache")


def state_folder() -> Path:
    """The folder for what cannot be computed again, such as the REPL's history."""
    return _user_folder("APPDATA" if sys.platform == "win32" else "XDG_STATE_HOME", "~/.local/state")


def _user_folder(variable: str, default: str) -> Path:
    """A user without a home gets a path that cannot exist, so that nothing is kept in the working folder."""
    candidates = os.environ.get(variable, ""), os.path.expanduser(default)
    return Path(next(filter(os.path.isabs, candidates), os.devnull), "loop-rewrite")


def write_atomically(path: Path, content: bytes, *, durable: bool = True) -> None:
    """Replace a file's content in one step, so that a reader or a crash sees the old content or the new.

    Links and permissions stay, and a device or a pipe is just written to. Content that has a checksum need not be
    `durable`, which waits for the disk.
    """
    if path.exists() and not path.is_file():
        path.write_bytes(content)
        return
    path = Path(os.path.realpath(path))
    draft = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):
                draft.chmod(stat.S_IMODE(path.stat().st_mode))
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_if_possible(path: Path, content: bytes, *, durable: bool = True) -> None:
    """Write a file of our own, and make its folder. A full or read-only disk is no error."""
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content, durable=durable)


def check_writable(path: Path) -> None:
    """Refuse a file that cannot be written, before long work is done for it."""
    if not os.path.isdir(path.parent):
        raise RewriteError(f"cannot write {path}: there is no folder {path.parent}")
    if os.path.isdir(path):
        raise RewriteError(f"cannot write {path}: it is a folder")
    if not os.access(guarded := path if os.path.exists(path) else path.parent, os.W_OK):
        raise RewriteError(f"cannot write {path}: {guarded.absolute()} is read-only")


def write_file(path: Path, content: bytes) -> None:
    """Write a file that the user has asked for. A failure is an error, and leaves the old file whole."""
    check_writable(path)
    try:
        write_atomically(path, content)
    except (OSError, ValueError) as error:
        raise RewriteError(f"cannot write {path}: {getattr(error, 'strerror', None) or error}") from None
