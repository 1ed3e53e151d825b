"""The names of one script or library file, and what it has declared of them."""

from __future__ import annotations

from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from rewrite.errors import Place, RewriteError
from rewrite.language.provisos import Proviso
from rewrite.language.registry import COMMANDS, CONSTANTS, FUNCTIONS, PLUGIN_COMMANDS, Command
from rewrite.language.source import Source
from rewrite.language.suggestions import did_you_mean
from rewrite.language.trees import Node, first_token
from rewrite.terms.calls import build
from rewrite.terms.context import current, setting
from rewrite.terms.functions import PLAIN, Function, Properties, helper, unknown
from rewrite.terms.values import Value, symbol
from rewrite.terms.vectors import index, vector
from rewrite.terms.walk import map_calls

if TYPE_CHECKING:
    from rewrite.language.library import Library, Shelf
    from rewrite.language.rulesets import RuleSet

Origin: TypeAlias = Literal["script", "plugin", "shipped"]

SYMBOL_KINDS = {"integer": {"integer"}, "natural": {"integer", "natural", "positive"}, "positive": {"positive"}}


def is_private(name: str) -> bool:
    """Whether a set of the library with this name is a helper, which only files of the same origin may call."""
    return name.startswith("_")


class Entry(NamedTuple):
    """One line of a block, such as `legs p1, p2`. `Scope.evaluate` and `Scope.place` take its items."""

    keyword: str
    items: list[Node]
    place: Place


@dataclass
class Declarations:
    """What `declare` has said, in a script or privately in a rule set."""

    #: Names that stand for themselves: declared symbols, vectors and indices.
    atoms: dict[str, Value] = field(default_factory=dict)
    kinds: dict[str, frozenset[str]] = field(default_factory=dict)
    functions: dict[str, Properties] = field(default_factory=dict)

    def declare(self, name: str, kind: str, positions: tuple[int, ...] = ()) -> None:
        """Record one kind of one name."""
        if kind in SYMBOL_KINDS:
            self.atoms[name] = symbol(name)
            kinds = self.kinds.get(name, frozenset()) | SYMBOL_KINDS[kind]
            self.kinds[name] = kinds | {"natural"} if {"integer", "positive"} <= kinds else kinds
        elif kind in ("vector", "index"):
            self.atoms[name] = vector(name) if kind == "vector" else index(name)
        else:
            old = PLAIN if kind == "function" else self.functions.get(name, PLAIN)
            symmetry = {"symmetric": 1, "antisymmetric": -1}.get(kind, old.symmetry)
            if symmetry * old.symmetry < 0:
                raise RewriteError(f"{name} cannot be both symmetric and antisymmetric")
            self.functions[name] = Properties(symmetry, tuple(sorted({*old.linear, *positions})))


@cache
def _declared(name: str, properties: Properties) -> Function:
    return unknown(name) if properties == PLAIN else Function(name, properties=properties)


@cache
def _plugin_helper(name: str) -> Function:
    return Function(name)


class Scope:
    """What a script assigns, declares or defines. It hides the library's names."""

    def __init__(self, library: Library, origin: Origin = "script") -> None:
        self.library = library
        self.origin = origin
        self.in_library = origin != "script"
        self.values: dict[str, Value] = {}
        #: The conditions under which each named value holds, and the last value worked out with its conditions.
        self.provisos: dict[str, tuple[Proviso, ...]] = {}
        self.latest: tuple[Value, tuple[Proviso, ...]] = (0, ())
        self.declared = Declarations()
        self.functions: dict[str, Function] = {}
        self.rulesets: dict[str, RuleSet] = {}
        #: The names of unknown functions that are surely no slips: rules match them, or a warning has been given.
        self.familiar: set[str] = set()
        #: Grows whenever a name changes its meaning, so that rule sets know when to compile again.
        self.version = 0
        #: The source of the statement that is running.
        self.source = Source.of("", "<python>")

    def assign(self, name: str, value: Value) -> None:
        """`name = value`"""
        self.values[name] = value
        self.provisos[name] = self.latest[1] if value == self.latest[0] else ()

    def declare(self, name: str, kind: str, positions: tuple[int, ...] = ()) -> None:
        """`declare name: kind`"""
        self.declared.declare(name, kind, positions)
        self.version += 1
        if kind in SYMBOL_KINDS or kind in ("vector", "index"):
            self.values.pop(name, None)
            if name in self.declared.kinds and not self.in_library:
                current().kinds[name] = self.declared.kinds[name]
        elif self.in_library:
            self.define(self.declared_function(name))
        else:
            old, new = self.declared_function(name), _declared(name, self.declared.functions[name])
            self.define(new)
            if old is not new and type(old) is Function:
                self._exchange(old, new)

    def declared_function(self, name: str) -> Function:
        """The function that a `declare` speaks of. Those of the library are out of any script's reach."""
        if self.in_library:
            return helper(name) if self.origin == "shipped" else _plugin_helper(name)
        return self.functions.get(name, unknown(name))

    def _exchange(self, old: Function, new: Function) -> None:
        """Let a declaration hold for the named values too, or they would hold a second function of that name."""
        self.values = {
            name: map_calls(value, lambda c: build((new.head(c[0].groups), *c[1:])) if c[0].function is old else None)
            for name, value in self.values.items()
        }

    def declare_vector(self, name: str) -> Value:
        """Make a name a vector, and give that vector."""
        self.declare(name, "vector")
        return vector(name)

    def define(self, function: Function) -> None:
        """Make a function callable under its name."""
        self.functions[function.name] = function
        self.rulesets.pop(function.name, None)
        self.version += 1

    def define_ruleset(self, ruleset: RuleSet) -> None:
        """Make a rule set callable under its name."""
        self.rulesets[ruleset.name] = ruleset
        self.functions.pop(ruleset.name, None)
        self.version += 1

    def plain(self, name: str) -> Value:
        """What a name without brackets means, named values aside."""
        if name in self.declared.atoms:
            return self.declared.atoms[name]
        return CONSTANTS[name] if name in CONSTANTS and name not in self.values else symbol(name)

    def callable(self, name: str) -> Function | RuleSet | Command | None:
        """What a name before a bracket means, if it is known. Its own names come first, then plugins', then ours."""
        if own := self.functions.get(name) or self.rulesets.get(name):
            return own
        if self.origin != "shipped" and (added := PLUGIN_COMMANDS.get(name) or self._on(self.library.plugins, name)):
            return added
        function = FUNCTIONS.get(name)
        return COMMANDS.get(name) or (function if function and not function.bare else self._on(self.library.ours, name))

    def ruleset(self, name: str) -> RuleSet | None:
        """The rule set of this name, the scope's own or the library's."""
        return self.rulesets.get(name) or self.library_set(name)

    def library_set(self, name: str) -> RuleSet | None:
        """The library's set of this name, if this scope may use it."""
        return self._on(self.library.plugins, name) or self._on(self.library.ours, name)

    def ruleset_names(self) -> list[str]:
        """The names of all sets that this scope may use."""
        shelves = self.library.plugins, self.library.ours
        return [*self.rulesets, *(name for shelf in shelves for name in shelf.names() if self._sees(shelf, name))]

    def _on(self, shelf: Shelf, name: str) -> RuleSet | None:
        return shelf.ruleset(name) if self._sees(shelf, name) else None

    def _sees(self, shelf: Shelf, name: str) -> bool:
        return shelf.origin == self.origin or (self.origin != "shipped" and not is_private(name))

    def fix_for_ruleset(self, name: str) -> str:
        """What to say when there is no set of this name."""
        if name in self.library.names():
            return f"The library's set {name} is private. To use its rules, copy them from: rewrite rules {name}"
        return did_you_mean(name, self.ruleset_names())

    def evaluate(self, node: Node) -> Value:
        """The value of a part of the running statement."""
        from rewrite.language.resolver import evaluate

        return evaluate(self, node)

    def place(self, node: Node) -> Place:
        """Where a part of the running statement starts."""
        token = first_token(node)
        return self.source.place(token.line, token.column)

    def active(self) -> AbstractContextManager[None]:
        """Make this the scope that commands see."""
        return setting(_current, self)


_current: ContextVar[Scope | None] = ContextVar("scope", default=None)


def running_scope() -> Scope | None:
    """The scope of the running script, if one is running."""
    return _current.get()
