"""The names of one script or library file, and what it has declared of them."""

from __future__ import annotations

from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

from rewrite.errors import Place, RewriteError
from rewrite.language.registry import COMMANDS, CONSTANTS, FUNCTIONS, Command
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
    from rewrite.language.rulesets import RuleSet

SYMBOL_KINDS = {"integer": {"integer"}, "natural": {"integer", "natural", "positive"}, "positive": {"positive"}}


def is_private(name: str) -> bool:
    """Whether a set of the library with this name is a helper, which only the library and its commands may call."""
    return name.startswith("_")


class RuleSource(Protocol):
    """What a scope needs of the rule library."""

    def ruleset(self, name: str) -> RuleSet | None:
        """The library's set of this name."""

    def names(self) -> list[str]:
        """The names of the library's sets."""

    def locate(self, name: str, folder: Path) -> Path | None:
        """The file that `use name` loads; None if it is part of the library already."""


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


class Scope:
    """What a script assigns, declares or defines. It hides the library's names."""

    def __init__(self, library: RuleSource, in_library: bool = False) -> None:
        self.library = library
        self.in_library = in_library
        self.values: dict[str, Value] = {}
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

    def declare(self, name: str, kind: str, positions: tuple[int, ...] = ()) -> None:
        """`declare name: kind`"""
        self.declared.declare(name, kind, positions)
        self.version += 1
        if kind in SYMBOL_KINDS or kind in ("vector", "index"):
            self.values.pop(name, None)
            if name in self.declared.kinds and not self.in_library:
                current().kinds[name] = self.declared.kinds[name]
        elif self.in_library:
            self.define(helper(name))
        else:
            old, new = self.functions.get(name, unknown(name)), _declared(name, self.declared.functions[name])
            self.define(new)
            if old is not new and type(old) is Function:
                self._exchange(old, new)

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
        """What a name before a bracket means, if it is known."""
        own = self.functions.get(name) or self.rulesets.get(name) or COMMANDS.get(name)
        return own or (FUNCTIONS[name] if name in FUNCTIONS and not FUNCTIONS[name].bare else self.library_set(name))

    def ruleset(self, name: str) -> RuleSet | None:
        """The rule set of this name, the script's own or the library's."""
        return self.rulesets.get(name) or self.library_set(name)

    def library_set(self, name: str) -> RuleSet | None:
        """The library's set of this name, if this scope may use it."""
        return self.library.ruleset(name) if self._sees(name) else None

    def ruleset_names(self) -> list[str]:
        """The names of all sets that this scope may use."""
        return [*self.rulesets, *filter(self._sees, self.library.names())]

    def _sees(self, name: str) -> bool:
        return self.in_library or not is_private(name)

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
