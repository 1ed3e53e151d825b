"""The entry point of the `rewrite` command and of `python -m rewrite`."""

from __future__ import annotations

import os

from rewrite import storage


def script() -> None:
    """Run the command. Where Python keeps no bytecode beside our source, our cache folder holds it."""
    if not os.path.exists(getattr(storage, "__cached__", None) or ""):
        from rewrite.bytecode import keep_in_cache

        keep_in_cache()
    from rewrite.app.cli import run_and_exit

    run_and_exit()


if __name__ == "__main__":
    script()
