"""What the REPL does with an entry: statements, or a line that starts with a colon."""

from __future__ import annotations

import os
import time
import traceback
from collections.abc import Callable
from pathlib import Path

from rewrite.app.expression import Expression
from rewrite.app.progress import ProgressBar
from rewrite.app.repl.display import displayed
from rewrite.app.repl.transcript import Transcript
from rewrite.app.session import Session
from rewrite.errors import RewriteError
from rewrite.language.help import summaries
from rewrite.language.layout import UnfinishedError
from rewrite.language.parser import parse
from rewrite.language.source import Source
from rewrite.language.suggestions import did_you_mean
from rewrite.language.trees import first_token
from rewrite.storage import check_writable, write_file
from rewrite.terms.values import Value

_LEAVING = (":quit", ":q", ":exit", "quit()", "exit()", "quit", "exit")


class Shell:
    """A session, with the last value and the record of what has run. No error ends it."""

    def __init__(self, session: Session, style: str, on_terminal: bool) -> None:
        self.session = session
        self.style = style
        self.on_terminal = on_terminal
        self.transcript = Transcript()
        self.timing = False
        self.bar = ProgressBar.watching(session.context)
        self.actions: dict[str, Callable[[str], None]] = {
            ":help": self._help,
            ":time": self._time,
            ":reload": self._reload,
            ":save": self._save,
            ":full": self._full,
            ":write": self._write,
        }

    def names(self) -> dict[str, str]:
        """What can be completed, each with a few words."""
        actions = {name: action.__doc__ or "" for name, action in self.actions.items()}
        return {**actions, ":quit": "leave", **summaries(self.session.scope)}

    def is_complete(self, entry: str) -> bool:
        """Whether an entry can run, or is wrong in a way that more lines cannot mend."""
        try:
            parse(Source.of(entry.strip().removeprefix(":time"), "<repl>"))
        except RewriteError as error:
            return not isinstance(error, UnfinishedError)
        return True

    def enter(self, entry: str) -> bool:
        """Act on an entry. Gives False if it asks to leave."""
        word, *rest = entry.split(None, 1) or [""]
        if word in _LEAVING and not rest and word not in self.session.scope.values:
            return False
        self.bar.clear()
        try:
            if word in self.actions or (word, rest) == ("help", []):
                self.actions.get(word, self._help)("".join(rest).strip())
            elif word.startswith(":"):
                raise RewriteError(f"there is no {word}", did_you_mean(word, self.actions) or "See :help.")
            else:
                self._run(entry, self.timing)
        except RewriteError as error:
            self.bar.tell(str(error))
        except KeyboardInterrupt:
            self.bar.tell("Stopped. What was defined before is kept.")
        except Exception as error:
            self.bar.tell(f"This is a fault in rewrite: {traceback.format_exception_only(error)[-1].strip()}")
        self.bar.clear()
        return True

    def _run(self, entry: str, timed: bool) -> None:
        source, start = Source.of(entry, "<repl>"), time.perf_counter()
        statements = parse(source)
        starts = [0, *(_start(source.text, first_token(statement).start) for statement in statements[1:])]
        for statement, begin, end in zip(statements, starts, [*starts[1:], len(source.text)], strict=False):
            values = list(self.session.interpreter.run_statement(source, statement))
            self.transcript.add(statement, source.text[begin:end].lstrip(), bool(values))
            for value in values:
                self.session.scope.assign("_", value)
                self._print(value)
        if timed and statements:
            self.bar.tell(f"# {time.perf_counter() - start:.3f} s")

    def _text(self, value: Value) -> str:
        shown = Expression(value, self.session)
        return str(shown) if self.style == "text" else shown.format(self.style)

    def _print(self, value: Value, whole: bool = False) -> None:
        text = displayed(value, whole) if self.on_terminal and self.style == "text" else self._text(value)
        self.bar.clear()
        print(text, flush=True)

    def _last(self) -> Value:
        if "_" not in self.session.scope.values:
            raise RewriteError("no value has been printed yet")
        return self.session.scope.values["_"]

    def _help(self, name: str) -> None:
        """:help [NAME]  this list, or the help of a name"""
        list(self.session.stream(Source.of(f"help({name})", "<repl>")))
        if not name:
            self.bar.tell("\n".join(["", *(action.__doc__ or "" for action in self.actions.values()), ":quit"]))

    def _time(self, entry: str) -> None:
        """:time [STATEMENT]  time one entry, or all from now on"""
        if entry:
            self._run(entry, timed=True)
        else:
            self.timing = not self.timing
            self.bar.tell(f"Timing is {'on' if self.timing else 'off'}.")

    def _reload(self, _: str) -> None:
        """:reload  read the library and the used files again"""
        names = [path.name for path in self.session.reload()]
        self.bar.tell(f"Reloaded {', '.join(['the library', *names])}.")

    def _save(self, name: str) -> None:
        """:save FILE  write the statements so far as a script"""
        self._store(name, self.transcript.script())

    def _full(self, _: str) -> None:
        """:full  show the last value whole"""
        self._print(self._last(), whole=True)

    def _write(self, name: str) -> None:
        """:write FILE  write the last value whole"""
        self._store(name, self._text(self._last()) + "\n")

    def _store(self, name: str, content: str) -> None:
        if not name:
            raise RewriteError("the name of the file is missing", "Write, for example, :save work.rw")
        check_writable(path := Path(os.path.expanduser(name.strip('"'))))
        try:
            kept = path.is_file() and path.read_bytes()
        except OSError as error:
            raise RewriteError(f"cannot keep a copy of the old {path}: {error.strerror}") from None
        if kept and not content.encode().startswith(kept):
            write_file(backup := path.with_name(path.name + "~"), kept)
            self.bar.tell(f"The old file is now {backup}.")
        write_file(path, content.encode())
        self.bar.tell(f"Wrote {path}.")


def _start(text: str, token: int) -> int:
    """Where a statement starts: at its first token, or at the round brackets before that, which leave none."""
    while token and (text[token - 1] == "(" or text[token - 1].isspace()):
        token -= 1
    return token
