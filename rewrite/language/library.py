"""The rule library: the shipped files, those of plugins, and users' replacements. Each is parsed when first needed."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from functools import cache, cached_property
from pathlib import Path

from rewrite.errors import RewriteError
from rewrite.language.interpreter import Interpreter
from rewrite.language.rulesets import RuleSet
from rewrite.language.scope import Origin, Scope, running_scope
from rewrite.language.source import Source, read_text
from rewrite.language.suggestions import did_you_mean
from rewrite.storage import shipped
from rewrite.terms.values import Value

#: The folders of the plugins' rule files.
FOLDERS: list[Path] = []

_HEADER = re.compile(r"^[ \t]*ruleset\s+(\w+)", re.MULTILINE)


def _rule_files(folders: Iterable[Path]) -> dict[str, Path]:
    """The files by their names, without the ending. An earlier folder wins, and then the file nearer to its top."""
    found: dict[str, Path] = {}
    for folder in folders:
        paths = [Path(root, name) for root, _, names in os.walk(folder) for name in names if name.endswith(".rules")]
        found = {path.stem: path for path in sorted(paths, key=lambda path: (-len(path.parts), path))} | found
    return found


def replaces(own: Path, original: Path) -> bool:
    """Whether a user's file takes the place of its namesake. One that defines only other sets stands beside it."""
    defined = set(_HEADER.findall(read_text(own)))
    return not defined or not defined.isdisjoint(_HEADER.findall(read_text(original)))


class Shelf:
    """The files of one origin: ours, or the plugins'."""

    def __init__(self, library: Library, origin: Origin, files: Mapping[str, Path]) -> None:
        self.library = library
        self.origin = origin
        own = library.own_files if files else {}
        self.files = {name: own[name] if name in own and replaces(own[name], f) else f for name, f in files.items()}
        self._scopes: dict[Path, Scope] = {}

    @cached_property
    def _homes(self) -> dict[str, tuple[Path, Source]]:
        sources = [(file, Source.read(file)) for file in self.files.values()]
        return {name: (file, source) for file, source in sources for name in _HEADER.findall(source.text)}

    def names(self, file: Path | None = None) -> list[str]:
        """The names of all sets, or of those in one file."""
        return [name for name, (home, _) in self._homes.items() if file in (None, home)]

    def ruleset(self, name: str) -> RuleSet | None:
        """The set of this name."""
        if name not in self._homes:
            return None
        file, source = self._homes[name]
        if file not in self._scopes:
            scope = self._scopes[file] = Scope(self.library, self.origin)
            try:
                for _ in Interpreter(scope, trusted=file.is_relative_to(shipped("rules"))).run(source):
                    pass
            except BaseException:
                del self._scopes[file]
                raise
        return self._scopes[file].rulesets.get(name)


class Library:
    """The library as one session sees it. A file in one of the folders of `path` replaces the file of its name."""

    def __init__(self, path: Iterable[Path] = ()) -> None:
        self.path = list(path)

    @cached_property
    def own_files(self) -> dict[str, Path]:
        """The files on the user's path."""
        return _rule_files(self.path)

    @cached_property
    def ours(self) -> Shelf:
        """The shipped files, which our commands use."""
        return Shelf(self, "shipped", _rule_files([shipped("rules")]))

    @cached_property
    def plugins(self) -> Shelf:
        """The files of plugins. For scripts, their sets hide ours."""
        return Shelf(self, "plugin", _rule_files(reversed(FOLDERS)))

    def names(self) -> list[str]:
        """The names of all sets, the private ones too."""
        return list(dict.fromkeys([*self.plugins.names(), *self.ours.names()]))

    def ruleset(self, name: str) -> RuleSet | None:
        """The set of this name, even if it is private."""
        return self.plugins.ruleset(name) or self.ours.ruleset(name)

    def locate(self, name: str, folder: Path) -> Path | None:
        """The file that `use name` loads; None if it is part of the library already."""
        loaded = [shelf.files[name] for shelf in (self.ours, self.plugins) if name in shelf.files]
        beside = folder / f"{name}.rules"
        if found := self.own_files.get(name) or (beside if beside.is_file() else None):
            return None if found in loaded else found
        if not loaded:
            known = [*self.own_files, *self.ours.files, *self.plugins.files]
            fix = did_you_mean(name, known) or "Give its folder with --rules or REWRITE_PATH."
            raise RewriteError(f"there is no file {name}.rules on the path or beside the script", fix)
        return None


@cache
def shipped_library() -> Library:
    """The library with nothing replaced. Sessions share it, and so its compiled rules."""
    return Library()


@cache
def _outside() -> Scope:
    return Scope(shipped_library())


def current_scope() -> Scope:
    """The scope of the running script, or an empty one."""
    return running_scope() or _outside()


def library_rules(name: str) -> RuleSet:
    """A set of the running session's library, whatever the script or a plugin has hidden."""
    ruleset = current_scope().library.ours.ruleset(name)
    if ruleset is None:
        raise RewriteError(
            f"the library has no rule set {name}",
            "A file in --rules or REWRITE_PATH replaces the shipped file of its name, and must define the same sets.",
        )
    return ruleset


def apply_rules(name: str, value: Value) -> Value:
    """The normal form of a value under one of the library's sets."""
    return library_rules(name).program().apply(value)
