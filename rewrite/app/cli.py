"""The `rewrite` command."""

from __future__ import annotations

import _thread
import atexit
import gc
import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from rewrite.app.options import parse_options

if TYPE_CHECKING:
    from rewrite.app.session import Session


def _session(options: Namespace) -> Session:
    from rewrite.app.session import Session

    return Session(
        rules=options.rules,
        max_steps=options.max_steps,
        max_memory=options.max_memory,
        jobs=options.jobs,
        scheduler=options.scheduler,
        cache=not options.no_cache,
    )


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    options = parse_options(sys.argv[1:] if arguments is None else arguments)
    if options.command == "repl":
        from rewrite.app.repl import interact

        return interact(lambda: _session(options), options.format)
    from rewrite.app.batch import run_batch

    return run_batch(options, _session(options))


def _repeat_interrupt(lost: sys.UnraisableHookArgs) -> None:
    """Python drops a Ctrl-C that comes while a value is being freed. It is sent again a moment later."""
    if lost.exc_type is KeyboardInterrupt:
        from threading import Timer

        Timer(0.02, _thread.interrupt_main).start()
    else:
        sys.__unraisablehook__(lost)


def run_and_exit() -> None:
    """Run the command as a process, and leave without freeing each value, which can take longer than the work."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    sys.unraisablehook = _repeat_interrupt
    gc.set_threshold(100_000, 20, 100)
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:
        status = 0
    except OSError as error:
        print(f"rewrite: {error}", file=sys.stderr)
        status = 1
    except KeyboardInterrupt:
        status = 130
    atexit._run_exitfuncs()
    sys.stderr.flush()
    os._exit(status)
