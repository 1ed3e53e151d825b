"""A `ruleset` block: checked when it is loaded, and compiled when it is called."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from rewrite.engine.forms import Form, Rule
from rewrite.engine.patterns import validate
from rewrite.engine.program import Program
from rewrite.errors import Place, RewriteError
from rewrite.language import literals
from rewrite.language.guards import guard_form
from rewrite.language.registry import Command
from rewrite.language.resolver import Resolver
from rewrite.language.scope import SYMBOL_KINDS, Declarations, Scope
from rewrite.language.source import Source
from rewrite.language.suggestions import did_you_mean
from rewrite.language.trees import Node, Tree, first_token, nodes_in, subtrees
from rewrite.terms.context import current
from rewrite.terms.functions import PLAIN, Function, Properties

KINDS = (*SYMBOL_KINDS, "vector", "index", "function", "symmetric", "antisymmetric", "linear")


class Example(NamedTuple):
    """`example given -> wanted`"""

    given: Form
    wanted: Form
    place: Place


def declarations(node: Node, source: Source) -> Iterator[tuple[str, str, tuple[int, ...]]]:
    """Each name of a `declare` statement, with each kind and its positions."""
    _, names, kinds = subtrees(node)
    for kind in subtrees(kinds):
        word, *numbers = map(first_token, subtrees(kind))
        place = source.place(word.line, word.column)
        if word not in KINDS:
            fix = did_you_mean(word, KINDS) or f"The kinds are {', '.join(KINDS)}."
            raise RewriteError(f"{word} is not a kind that can be declared", fix, place)
        if (word == "linear") != bool(numbers) or not all(n.isdigit() and len(n) < 6 and int(n) for n in numbers):
            raise RewriteError(
                "linear takes the positions of arguments, and no other kind does", "Write linear(1, 2).", place
            )
        for name in subtrees(names):
            yield literals.name(str(name)), str(word), tuple(map(int, numbers))


class RuleSet:
    """The rules of one block. Named values keep their meaning from its definition; other names are looked up late."""

    def __init__(self, tree: Tree, scope: Scope, trusted: bool = False) -> None:
        keyword, name, *self._entries, closer = tree.children
        self.name = literals.name(str(name))
        self.scope = scope
        self.source = scope.source
        self.place = scope.place(keyword)
        self.trusted = trusted
        self._last_line = first_token(closer).line
        self._private = Declarations()
        for entry in self._of_kind("declaration"):
            for declaration in declarations(entry, self.source):
                self._private.declare(*declaration)
        self._resolver = Resolver(scope, self.source, dict(scope.values), self._private, in_rule=True)
        self._program: tuple[int, Program] | None = None
        self._resolved: tuple[int, list[Rule | RuleSet]] | None = None

    def _of_kind(self, kind: str) -> list[Node]:
        return [entry for entry in self._entries if entry.kind == kind]

    @property
    def comment(self) -> list[str]:
        """The `##` lines above the set."""
        return self.source.comment_above(self.place.line)

    def text(self) -> str:
        """The set as it is written, with its comments."""
        return "\n".join([*self.comment, *self.source.text.split("\n")[self.place.line - 1 : self._last_line]])

    def load(self) -> None:
        """Refuse rules that have no meaning, and warn of those that can never fire."""
        from rewrite.engine.shadowing import never_firing

        names: dict[str, int | None] = {}
        for entry in self._of_kind("rule"):
            name = first_token(subtrees(entry)[1])
            if name in names:
                message = f"duplicate name: {self.name} already has a rule {name}, on line {names[name]}"
                raise RewriteError(message, "Give each rule a name of its own.", self._resolver.place(name))
            names[name] = name.line
            self._claim_heads(subtrees(entry)[2])
        quiet = replace(self._resolver, warns=False)
        rules = [self._rule(entry, quiet) for entry in self._of_kind("rule")]
        for rule, reason in never_firing(rules, self._own_properties()):
            current().tell(f"{rule.place}: warning: rule {rule.name} can never fire: {reason}")

    def _claim_heads(self, left: Node) -> None:
        """A name that a left side calls is the script's own function, even if the library has such a command."""
        for call in (node for node in nodes_in(left) if node.kind == "call"):
            name = literals.name(first_token(call))
            self.scope.familiar.add(name)
            meaning = None if name in self._private.functions else self.scope.callable(name)
            foreign = isinstance(meaning, RuleSet) and meaning.scope is not self.scope
            if (foreign or isinstance(meaning, Command)) and self.scope.origin != "shipped":
                place = self._resolver.place(call)
                current().tell(
                    f"{place}: warning: this rule makes {name} a function of the script, which hides the command"
                )
                self.scope.declare(name, "function")

    def _rule(self, entry: Node, resolver: Resolver) -> Rule:
        keyword, name, left, right, *guard = subtrees(entry)
        literal = replace(resolver, bound=frozenset(resolver.values), warns=False)
        condition = guard_form(guard[0], resolver) if guard else None
        rule = Rule(self.name, str(name), literal.form(left), resolver.form(right), condition, resolver.place(keyword))
        validate(rule)
        return rule

    def _entries_resolved(self) -> list[Rule | RuleSet]:
        if self._resolved is None or self._resolved[0] != self.scope.version:
            entries = [entry for entry in self._entries if entry.kind in ("rule", "include")]
            found = [self._rule(e, self._resolver) if e.kind == "rule" else self._included(e) for e in entries]
            self._resolved = (self.scope.version, found)
        return self._resolved[1]

    def _included(self, entry: Node) -> RuleSet:
        name = literals.name(str(subtrees(entry)[1]))
        other = self.scope.ruleset(name)
        if other is self:
            other = self.scope.library_set(name) or self
        if other is None:
            fix = self.scope.fix_for_ruleset(name)
            raise RewriteError(f"there is no rule set {name} to include", fix, self._resolver.place(entry))
        return other

    def own_rules(self) -> list[Rule]:
        """The rules written in this set, without those that it includes."""
        return [entry for entry in self._entries_resolved() if isinstance(entry, Rule)]

    def examples(self) -> list[Example]:
        """The `example` lines."""
        resolver = replace(self._resolver, in_rule=False, warns=False)
        return [
            Example(resolver.form(subtrees(entry)[1]), resolver.form(subtrees(entry)[2]), resolver.place(entry))
            for entry in self._of_kind("example")
        ]

    def _own_properties(self) -> dict[Function, Properties]:
        declared = (self.scope.declared.functions if self.scope.in_library else {}) | self._private.functions
        return {self.scope.declared_function(name): properties for name, properties in declared.items()}

    def _gather(self, rules: list[Rule], members: list[RuleSet], path: tuple[RuleSet, ...]) -> None:
        if self in path:
            names = " -> ".join(member.name for member in (*path, self))
            raise RewriteError(f"rule sets include each other in a cycle: {names}", place=self.place)
        if self not in members:
            members.append(self)
            for entry in self._entries_resolved():
                if isinstance(entry, Rule):
                    rules.append(entry)
                else:
                    entry._gather(rules, members, (*path, self))

    def program(self) -> Program:
        """The set, with all that it includes, ready to run."""
        if self._program is None or self._program[0] != self.scope.version:
            rules: list[Rule] = []
            members: list[RuleSet] = []
            self._gather(rules, members, ())
            properties: dict[Function, Properties] = {}
            for function, declared in (pair for member in members for pair in member._own_properties().items()):
                if declared != PLAIN and properties.setdefault(function, declared) != declared:
                    message = f"{self.name} includes sets that declare {function.name} differently"
                    raise RewriteError(message, "Rename it in one of them.", self.place)
            kinds = {name: kind for member in members for name, kind in member._private.kinds.items()}
            trusted = all(member.trusted for member in members)
            self._program = (self.scope.version, Program(self.name, rules, properties, kinds, trusted))
        return self._program[1]
