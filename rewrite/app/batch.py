"""The subcommands that run to their end: `run`, `eval`, `check` and `rules`."""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path

from rewrite.app.progress import ProgressBar
from rewrite.app.session import Session
from rewrite.errors import RewriteError
from rewrite.language.source import LARGEST_FILE, Source, decode

WRONG_INPUT, WRONG_USAGE, INTERRUPTED = 1, 2, 130


def run_batch(options: Namespace, session: Session) -> int:
    """Do a subcommand, and give its exit status."""
    context, bar = session.context, ProgressBar.watching(session.context)
    context.profile = {} if options.profile else None
    try:
        return _dispatch(options, session, bar)
    except RewriteError as error:
        bar.tell(str(error) if error.place else f"rewrite: {error}")
        return WRONG_USAGE if error.place is None and options.command in ("run", "rules") else WRONG_INPUT
    except KeyboardInterrupt:
        bar.tell(f"{session.interpreter.place or 'rewrite'}: stopped by Ctrl-C")
        return INTERRUPTED
    finally:
        bar.clear()
        if context.profile is not None:
            from rewrite.app.listing import profile_table

            bar.tell("\n".join(profile_table(context.profile)))


def _dispatch(options: Namespace, session: Session, bar: ProgressBar) -> int:
    if options.command == "check":
        from rewrite.checking import check_files

        with session.active():
            return check_files(options.files, session.interpreter, Session)
    if options.command == "rules":
        from rewrite.app.listing import list_rule_sets, show_rule_set

        with session.active():
            print(show_rule_set(session, options.name) if options.name else "\n".join(list_rule_sets(session)))
    else:
        _print_values(session, _source(options), options.format, bar)
    return 0


def _source(options: Namespace) -> Source:
    if options.command == "eval":
        return Source.of("\n".join(options.text), "<eval>")
    if options.file == "-":
        return Source.of(decode(sys.stdin.buffer.read(LARGEST_FILE + 1), "<stdin>"), "<stdin>")
    return Source.read(Path(options.file))


def _print_values(session: Session, source: Source, style: str, bar: ProgressBar) -> None:
    for value in session.stream(source):
        try:
            text = str(value) if style == "text" else value.format(style)
        except RewriteError as error:
            error.place = error.place or session.interpreter.place
            raise
        bar.clear()
        print(text, flush=True)
