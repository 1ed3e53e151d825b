"""Runs statements."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rewrite.errors import LimitError, Place, RewriteError
from rewrite.language import literals
from rewrite.language.arguments import signature
from rewrite.language.parser import parse
from rewrite.language.registry import BLOCKS, COMMANDS
from rewrite.language.resolver import NOTHING
from rewrite.language.rulesets import RuleSet, declarations
from rewrite.language.scope import Entry, Scope
from rewrite.language.source import Source
from rewrite.language.trees import Node, Tree, first_token, subtrees
from rewrite.terms.arithmetic import subtract
from rewrite.terms.containers import as_list
from rewrite.terms.context import Context, current
from rewrite.terms.series import as_series
from rewrite.terms.text import show
from rewrite.terms.values import Value

_STACK = 12_000
_DEEPEST_USE = 50


class Interpreter:
    """Runs sources in one scope. The rule sets of `trusted` files are tested elsewhere, and are not checked here."""

    def __init__(self, scope: Scope, context: Context | None = None, trusted: bool = False) -> None:
        self.scope = scope
        self.context = context or current()
        self.trusted = trusted
        #: The files that `use` has loaded, and those of them that are still loading.
        self.used: list[Path] = []
        self._loading: list[Path] = []
        #: Where the statement that ran last starts.
        self.place: Place | None = None

    def run(self, source: Source) -> Iterator[Value]:
        """The printed values, each as soon as it is known. Nothing runs if there is a syntax error."""
        for statement in parse(source):
            yield from self.run_statement(source, statement)

    def run_statement(self, source: Source, statement: Tree) -> Iterator[Value]:
        """The values that one parsed statement prints."""
        with self.running(source, statement):
            used = self._file_to_use(statement) if statement.kind == "use" else None
            value = self._execute(statement)
        if used:
            yield from self.load(*used)
        elif value is not NOTHING:
            yield value

    def load(self, path: Path, source: Source) -> Iterator[Value]:
        """Run a file as `use` does."""
        if path not in self.used:
            self.used.append(path)
        self._loading.append(path)
        try:
            yield from self.run(source)
        finally:
            self._loading.pop()

    @contextmanager
    def running(self, source: Source, statement: Node | None = None) -> Iterator[None]:
        """The setting in which a statement runs: errors and warnings get its place."""
        self.scope.source, context = source, self.context
        place = None if statement is None else self.scope.place(statement)
        self.place = place or self.place
        warned: set[str] = set()

        def warn(message: str) -> None:
            if message not in warned:
                warned.add(message)
                context.tell(f"{place}: warning: {message}" if place else f"warning: {message}")

        outer, stack = context.warn, sys.getrecursionlimit()
        context.warn = warn
        sys.setrecursionlimit(max(stack, _STACK))
        try:
            with context.active(), self.scope.active():
                yield
        except RewriteError as error:
            error.place = error.place or place
            raise
        except RecursionError:
            raise LimitError("the nesting is too deep: this value is too large for this command", place=place) from None
        except MemoryError:
            raise LimitError("the machine has run out of memory", place=place) from None
        finally:
            context.warn = outer
            sys.setrecursionlimit(stack)

    def _execute(self, statement: Tree) -> Value:
        scope, parts = self.scope, statement.children
        match statement.kind:
            case "show":
                return scope.evaluate(parts[0])
            case "assignment":
                self._assign(parts[0], parts[2])
            case "assertion":
                self._assert(parts[1])
            case "declaration":
                for declaration in list(declarations(statement, scope.source)):
                    scope.declare(*declaration)
            case "ruleset":
                self._define(RuleSet(statement, scope, self.trusted))
            case "family":
                entries = [Entry(str(first_token(e)), subtrees(subtrees(e)[1]), scope.place(e)) for e in parts[2:-1]]
                BLOCKS["family"](literals.name(str(parts[1])), entries, scope)
        return NOTHING

    def _assign(self, left: Node, right: Node) -> None:
        if left.kind != "NAME":
            raise RewriteError(
                "only a name can be given a value", "For a function write a rule; for a test, assert A == B."
            )
        if (value := self.scope.evaluate(right)) is NOTHING:
            raise RewriteError("this command has no value to name")
        self.scope.assign(literals.name(str(left)), value)

    def _assert(self, test: Node) -> None:
        if test.kind != "comparison" or subtrees(test)[1::2] != ["=="]:
            raise RewriteError("assert takes one equation", "Write: assert A == B")
        left, right = map(self.scope.evaluate, subtrees(test)[::2])
        if left != right and not _vanishes(difference := subtract(left, right)):
            difference = self._simplified(difference)
            if not _vanishes(difference):
                raise RewriteError(f"the assertion fails: the two sides differ by {show(difference, 2000)}")

    def _simplified(self, value: Value) -> Value:
        simplified = signature(COMMANDS["simplify"]).call([[value]], Path())
        assert simplified is not None
        return simplified

    def _define(self, ruleset: RuleSet) -> None:
        scope = self.scope
        earlier = scope.rulesets.get(ruleset.name)
        if earlier and earlier.source is ruleset.source:
            message = f"duplicate name: the rule set {ruleset.name} is already defined, on line {earlier.place.line}"
            raise RewriteError(message, "Give each set a name of its own.")
        functions, rulesets = dict(scope.functions), dict(scope.rulesets)
        scope.define_ruleset(ruleset)
        try:
            if not self.trusted:
                ruleset.load()
        except RewriteError:
            scope.functions, scope.rulesets = functions, rulesets
            raise

    def _file_to_use(self, statement: Tree) -> tuple[Path, Source] | None:
        token, folder = first_token(statement.children[1]), self.scope.source.folder
        if token.kind == "STRING":
            path: Path | None = folder / literals.string(token)
        else:
            path = self.scope.library.locate(token, folder)
        if path is None:
            return None
        source = Source.read(path)
        if path.resolve() in self._loading or len(self._loading) > _DEEPEST_USE:
            raise RewriteError(f"files use each other in a cycle: {path} is still being loaded")
        return path.resolve(), source


def _vanishes(value: Value) -> bool:
    if (items := as_list(value)) is not None:
        return all(map(_vanishes, items))
    series = as_series(value)
    return not series.coefficients if series else value == 0
