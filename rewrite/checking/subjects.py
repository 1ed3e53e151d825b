"""What is checked: the rule sets of a user's file, or of files in the library."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from rewrite.engine.program import Program
from rewrite.errors import RewriteError
from rewrite.language.interpreter import Interpreter
from rewrite.language.library import Library, Shelf, shipped_library
from rewrite.language.rulesets import RuleSet
from rewrite.language.scope import Scope
from rewrite.language.source import Source
from rewrite.terms.context import Context


class Subject:
    """The sets of one file, or of the whole library if there is no file, with the session in which they run."""

    def __init__(self, file: Path | None, folders: list[Path], context: Context) -> None:
        self.file = file
        self.library = Library(folders) if folders else shipped_library()
        self.context = replace(context, kinds={})
        self._interpreter = Interpreter(Scope(self.library), self.context)
        self._programs: dict[RuleSet, list[Program]] = {}
        with self.active():
            self.sets = self._sets_of(file) if file else self._whole_library()

    @contextmanager
    def active(self) -> Iterator[None]:
        """The setting in which the sets run."""
        with self._interpreter.running(self._interpreter.scope.source):
            yield

    @cached_property
    def neighbours(self) -> list[RuleSet]:
        """All sets that may call or include those that are checked."""
        return self._whole_library() if any(each.scope.in_library for each in self.sets) else self.sets

    def programs(self, ruleset: RuleSet) -> list[Program]:
        """The program of a set, and those of the sets that include it."""
        if ruleset not in self._programs:
            line = re.compile(rf"\binclude\s+{re.escape(ruleset.name)}\b")
            including = [each for each in self.neighbours if each is not ruleset and line.search(each.text())]
            self._programs[ruleset] = [each.program() for each in (ruleset, *including)]
        return self._programs[ruleset]

    def _sets_of(self, file: Path) -> list[RuleSet]:
        source = Source.read(file)
        for shelf in (self.library.ours, self.library.plugins):
            if (home := shelf.files.get(file.stem)) and home.resolve() == file.resolve():
                return _sets_on(shelf, home)
        if copied := self._as_replacement(file):
            return copied
        for _ in self._interpreter.load(file.resolve(), source):
            pass
        return list(self._interpreter.scope.rulesets.values())

    def _as_replacement(self, file: Path) -> list[RuleSet]:
        """The sets of an edited copy of a shipped file, in that file's place. None of them if it is no such copy."""
        if file.suffix != ".rules" or file.stem not in self.library.ours.files:
            return []
        library = Library(self.library.path)
        library.ours.files[file.stem] = file
        with suppress(RewriteError):
            if set(self.library.ours.names()) <= set(library.ours.names()):
                sets = _sets_on(library.ours, file)
                for each in sets:
                    each.program()
                self.library = library
                self._interpreter = Interpreter(Scope(library), self.context)
                return sets
        return []

    def _whole_library(self) -> list[RuleSet]:
        return [*_sets_on(self.library.plugins), *_sets_on(self.library.ours)]


def _sets_on(shelf: Shelf, file: Path | None = None) -> list[RuleSet]:
    return list(filter(None, map(shelf.ruleset, shelf.names(file))))
