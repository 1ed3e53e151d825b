"""A session: the names, rules and limits that a run of statements shares."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from numbers import Real
from pathlib import Path
from weakref import WeakValueDictionary

from rewrite.app.expression import Expression
from rewrite.app.plugins import load_plugins
from rewrite.commands import register_all
from rewrite.errors import RewriteError
from rewrite.language.interpreter import Interpreter
from rewrite.language.library import Library, current_scope, shipped_library
from rewrite.language.scope import Scope
from rewrite.language.source import Source
from rewrite.terms.context import DEFAULT_MEMORY, Context
from rewrite.terms.values import Value


class Session:
    """Runs statements of the language. What one call of `run` names or defines, the next can use.

    The arguments are the command line's options. `rules` come before the folders of `REWRITE_PATH`, and `max_memory` is
    in bytes. The public methods are `run`, `run_file` and `parse`; the rest serves this package and may change.
    """

    def __init__(
        self,
        *,
        rules: Iterable[str | os.PathLike[str]] = (),
        max_steps: int | None = None,
        max_memory: int = DEFAULT_MEMORY,
        jobs: int = 1,
        scheduler: str | None = None,
        cache: bool = True,
    ) -> None:
        _check_counts(max_steps=1 if max_steps is None else max_steps, max_memory=max_memory, jobs=jobs)
        register_all()
        load_plugins(_of_running_session)
        folders = [Path(folder) for folder in ([rules] if isinstance(rules, str | os.PathLike) else rules)]
        if missing := [folder for folder in folders if not folder.is_dir()]:
            raise RewriteError(f"there is no folder {missing[0]} to take rules from")
        folders += [Path(folder) for folder in os.environ.get("REWRITE_PATH", "").split(os.pathsep) if folder]
        self.library = Library(folders) if folders else shipped_library()
        self.context = Context(
            max_steps=max_steps, max_memory=int(max_memory), jobs=int(jobs), scheduler=scheduler, use_cache=cache
        )
        self.scope = Scope(self.library)
        self.interpreter = Interpreter(self.scope, self.context)
        _SESSIONS[id(self.scope)] = self

    def reload(self) -> list[Path]:
        """Read the library, and the files that `use` has loaded, again. Gives those files."""
        self.library = self.scope.library = Library(self.library.path)
        self.scope.version += 1
        for path in list(self.interpreter.used):
            list(self.interpreter.load(path, Source.read(path)))
        return self.interpreter.used

    def run(self, text: str, name: str = "<script>") -> list[Expression]:
        """Run statements, and give the values that they print. Errors name the text as `name`."""
        if not isinstance(text, str):
            raise RewriteError(
                f"run takes the text of a script, not a {type(text).__name__}", "For a file use run_file."
            )
        return list(self.stream(Source.of(text, name)))

    def run_file(self, path: str | os.PathLike[str]) -> list[Expression]:
        """Run a script, and give the values that it prints."""
        return list(self.stream(Source.read(Path(path))))

    def stream(self, source: Source) -> Iterator[Expression]:
        """The printed values, each as soon as it is known."""
        return (Expression(value, self) for value in self.interpreter.run(source))

    def parse(self, text: str) -> Expression:
        """The value of one expression."""
        values = self.run(text, "<expression>")
        if len(values) != 1:
            raise RewriteError(f"one expression is needed, but the text has {len(values)}")
        return values[0]

    def unnamed(self, text: str) -> Value:
        """The value of an expression in which named values do not replace names."""
        values, self.scope.values = self.scope.values, {}
        try:
            return self.parse(text).value
        finally:
            self.scope.values = values

    def active(self) -> AbstractContextManager[None]:
        """The setting for Python code that works on this session's values."""
        return self.interpreter.running(self.scope.source)


def _check_counts(**counts: object) -> None:
    for name, count in counts.items():
        if not isinstance(count, Real) or not 1 <= float(count) < float("inf"):
            raise RewriteError(f"{name} must be a positive whole number, not {count!r}")


_SESSIONS: WeakValueDictionary[int, Session] = WeakValueDictionary()


def _of_running_session(value: Value) -> Expression:
    return Expression(value, _SESSIONS.get(id(current_scope())) or Session())


def parse(text: str) -> Expression:
    """The value of one expression, in a session of its own."""
    return Session().parse(text)
