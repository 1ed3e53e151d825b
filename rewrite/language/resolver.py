"""Turns parsed expressions into forms, giving each name its meaning."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from rewrite.engine.evaluation import Evaluation
from rewrite.engine.forms import (
    Add,
    Apply,
    Call,
    Const,
    Count,
    Explain,
    Form,
    Groups,
    Invoke,
    Mul,
    Pow,
    Run,
    Var,
)
from rewrite.errors import LimitError, Place, RewriteError
from rewrite.language import literals
from rewrite.language.arguments import signature
from rewrite.language.derivation import explained
from rewrite.language.layout import DEEPEST_NESTING
from rewrite.language.provisos import assume, collecting, summing
from rewrite.language.registry import COMMANDS, FUNCTIONS, PLUGIN_COMMANDS, Command
from rewrite.language.scope import Declarations, Scope, is_private
from rewrite.language.source import Source
from rewrite.language.suggestions import closest
from rewrite.language.trees import Node, Token, Tree, first_token, subtrees
from rewrite.terms.arithmetic import negative
from rewrite.terms.calls import check_shape, regrouped
from rewrite.terms.containers import BINDING, LIST, entry, text
from rewrite.terms.context import collector_paused, current
from rewrite.terms.functions import Function, unknown
from rewrite.terms.powers import EXP_ONE, HALF, divide
from rewrite.terms.values import Value, as_rational, raw_call, symbol
from rewrite.terms.vectors import COMPONENT, DOT, holds_vectors

#: The value of a command that prints nothing.
NOTHING = text("\0")


def evaluate(scope: Scope, node: Node) -> Value:
    """The value of an expression in a statement."""
    with collector_paused():
        form = Resolver(scope, scope.source, scope.values).form(node)
    with collecting() as provisos:
        value = Evaluation(explained=explained).value(form)
    scope.latest = value, tuple(provisos)
    return value


@dataclass
class Resolver:
    """Resolves expressions of one source. `values` are the named values, and `private` a rule set's declarations."""

    scope: Scope
    source: Source
    values: Mapping[str, Value]
    private: Declarations = field(default_factory=Declarations)
    in_rule: bool = False
    warns: bool = True
    #: Names that stand for their symbols here, as the variable of a sum does.
    bound: frozenset[str] = frozenset()
    depth: int = 0

    def place(self, node: Node) -> Place:
        """Where a node starts."""
        token = first_token(node)
        return self.source.place(token.line, token.column)

    def form(self, node: Node) -> Form:
        """The form of an expression."""
        self.depth += 1
        try:
            if self.depth > 4 * DEEPEST_NESTING:
                raise LimitError("the nesting is too deep: this expression is too large")
            return self._token(node) if isinstance(node, Token) else self._tree(node)
        except RewriteError as error:
            error.place = error.place or self.place(node)
            raise
        finally:
            self.depth -= 1

    def _token(self, token: Token) -> Form:
        if token.kind == "NUMBER":
            return Const(literals.number(token))
        if token.kind == "NAME":
            return self._named(literals.name(token))
        if token.kind == "STRING":
            return Const(text(literals.string(token)))
        if not self.in_rule:
            raise RewriteError(f"the pattern variable {token} can only stand in a rule")
        return (Run if token.kind == "RUN" else Var)(token[1:].rstrip(".…"), place=self.place(token))

    def _named(self, name: str) -> Form:
        """The form of a name. In a statement, a named value brings its provisos along."""
        value, provisos = self.name(name), self.scope.provisos.get(name)
        if not provisos or self.in_rule or value != self.values.get(name):
            return Const(value)

        def action(_: Sequence[Sequence[Value]]) -> Value:
            assume(*provisos)
            return value

        return Apply(name, action, ())

    def name(self, name: str) -> Value:
        """What a name without brackets means here."""
        if name in self.bound:
            return self.private.atoms.get(name) or self.scope.declared.atoms.get(name) or symbol(name)
        if name in self.private.atoms:
            return self.private.atoms[name]
        return self.values[name] if name in self.values else self.scope.plain(name)

    def _tree(self, tree: Tree) -> Form:
        parts = tree.children
        match tree.kind:
            case "sum":
                return self._sum(parts)
            case "product":
                return self._product(parts)
            case "unary":
                return _signed(parts[0], self.form(parts[1]))
            case "power":
                return Pow(self.form(parts[0]), self.form(parts[2]), place=self.place(parts[1]))
            case "call":
                return self._call(first_token(tree), [subtrees(group) for group in parts[1:]])
            case "list":
                return Call(LIST, self.groups([subtrees(parts[1])]))
            case "dot":
                return Call(DOT, self.groups([parts[::2]]), place=self.place(parts[1]))
            case "binding":
                return Call(BINDING, ((self._binding(self._names(parts[:1])).form(parts[0]), self.form(parts[2])),))
            case "item":
                return self._item(parts[0], subtrees(parts[2]))
            case "uncertain":
                return Apply("+/-", _plus_minus, self.groups([parts[::2]]))
        raise RewriteError("a comparison can only stand in a guard", "To test an identity, write: assert A == B")

    def _sum(self, parts: list[Node]) -> Form:
        rest = [_signed(sign, self.form(part)) for sign, part in zip(parts[1::2], parts[2::2], strict=True)]
        return Add((self.form(parts[0]), *rest), place=self.place(parts[1]))

    def _product(self, parts: list[Node]) -> Form:
        found = [self.form(parts[0])]
        for operator, part in zip(parts[1::2], parts[2::2], strict=True):
            form = self.form(part)
            if operator != "/":
                found.append(form)
            elif len(found) == 1 and isinstance(first := found[0], Const) and _is_number(first) and _is_number(form):
                assert isinstance(form, Const)
                found[0] = Const(divide(first.value, form.value))
            else:
                found.append(Pow(form, Const(-1), place=self.place(operator)))
        return Mul(tuple(found), place=self.place(parts[1])) if len(found) > 1 else found[0]

    def _item(self, container: Node, indices: list[Node]) -> Form:
        if container.kind == "NAME" and (name := literals.name(str(container))) not in self.values:
            known = closest(name, [*FUNCTIONS, *COMMANDS]) or name
            written = f"{known}(a, b; y)" if known in ("G", "H") else f"{known}(...)"
            raise RewriteError(
                f"{name} is not a list, so it cannot be followed by [", f"A call has round brackets: {written}"
            )
        if not indices:
            raise RewriteError("the index is missing")
        return Apply("[]", _entry, self.groups([[container, *indices]]))

    def groups(self, groups: Sequence[Sequence[Node]]) -> Groups:
        """The forms of groups of arguments."""
        return tuple([tuple([self.form(node) for node in group]) for group in groups])

    def _names(self, nodes: Sequence[Node]) -> set[str]:
        """The plain names among these nodes, and in those of them that are lists."""
        listed = [item for node in nodes if node.kind == "list" for item in subtrees(subtrees(node)[1])]
        return {literals.name(str(node)) for node in (*nodes, *listed) if node.kind == "NAME"}

    def _binding(self, names: set[str]) -> Resolver:
        """A resolver in which named values do not replace these names."""
        hidden = names.intersection(self.values)
        return replace(self, bound=self.bound | hidden) if hidden else self

    def _call(self, token: Token, groups: Sequence[Sequence[Node]]) -> Form:
        name, place = literals.name(token), self.place(token)
        if name in self.private.functions:
            return self._function(self.scope.declared_function(name), groups, place)
        if holds_vectors(momentum := self.name(name)) and name not in self.scope.functions:
            return Call(COMPONENT, ((Const(momentum), self._only(name, groups)),), place=place)
        meaning = self.scope.callable(name)
        if meaning is None:
            self._warn_of(name)
            return self._function(unknown(name), groups, place)
        if isinstance(meaning, Function):
            return self._function(meaning, groups, place)
        if isinstance(meaning, Command):
            return self._command(meaning, groups, place)
        return Invoke(name, meaning.program, self._only(name, groups), place=place)

    def _only(self, name: str, groups: Sequence[Sequence[Node]]) -> Form:
        if len(groups) != 1 or len(groups[0]) != 1 or groups[0][0].kind == "RUN":
            raise RewriteError(f"{name} has the wrong number of arguments", f"It takes one: {name}(...).")
        return self.form(groups[0][0])

    def _warn_of(self, name: str) -> None:
        if self.warns and name not in self.scope.familiar:
            self.scope.familiar.add(name)
            if is_private(name) and name in self.scope.library.names():
                current().warn(f"{name} is an unknown function and stays as it is. {self.scope.fix_for_ruleset(name)}")
            elif near := closest(name, [*FUNCTIONS, *COMMANDS, *PLUGIN_COMMANDS, *self.scope.rulesets]):
                current().warn(f"{name} is an unknown function and stays as it is. Did you mean {near}?")

    def _function(self, function: Function, groups: Sequence[Sequence[Node]], place: Place) -> Form:
        if function.regroup == "last" or all(node.kind != "RUN" for node in groups[0]):
            groups = regrouped(function, groups)
        check_shape(function, [None if any(node.kind == "RUN" for node in group) else len(group) for group in groups])
        if function is FUNCTIONS.get("exp"):
            return Pow(Const(EXP_ONE), self._only("exp", groups), place=place)
        if function is FUNCTIONS.get("sqrt"):
            return Pow(self._only("sqrt", groups), Const(HALF), place=place)
        if not function.binds:
            first, *others = self.groups(groups)
            zeros = 0 if any(isinstance(form, Run) for form in first) else function.padded - len(first)
            return Call(function, (first + (Const(0),) * zeros, *others), place=place)
        variables = list(function.binds(raw_call(function, *groups)))  # type: ignore[arg-type]
        inner = self._binding(self._names(variables))  # type: ignore[arg-type]
        body, second = inner.groups([groups[0], groups[1][: len(variables)]])
        [bounds, *others] = self.groups([groups[1][len(variables) :], *groups[2:]])
        call = Call(function, (body, second + bounds, *others), place=place)
        if function is FUNCTIONS.get("sum") and not self.in_rule:
            return Apply("sum", lambda values: values[0][0], ((call, *second, *bounds),), summing, place=place)
        return call

    def _command(self, command: Command, groups: Sequence[Sequence[Node]], place: Place) -> Form:
        if command is COMMANDS["explain"]:
            return Explain(self._only("explain", groups), place=place)
        nodes = [node for group in groups for node in group]
        if command is COMMANDS["length"] and (len(nodes) != 1 or nodes[0].kind == "RUN"):
            return Count(self.groups([nodes])[0], place=place)
        parameters, folder = signature(command), self.source.folder
        inner = self._binding(self._names([nodes[k] for k in parameters.variables if k < len(nodes)]))
        forms = [(inner if k == 0 or k in parameters.variables else self).form(node) for k, node in enumerate(nodes)]

        def action(values: Sequence[Sequence[Value]]) -> Value:
            result = parameters.call(values, folder)
            return NOTHING if result is None else result

        def in_own_scope(values: Sequence[Sequence[Value]]) -> Value:
            """A set's name means what it does where it is written, whichever script is running."""
            with self.scope.active():
                return action(values)

        return Apply(
            command.name,
            in_own_scope if command.name == "once" else action,
            (tuple(forms),),
            command.setting,
            place=place,
        )


def _is_number(form: Form) -> bool:
    return isinstance(form, Const) and bool(as_rational(form.value))


def _signed(sign: Node, form: Form) -> Form:
    if sign == "+":
        return form
    if isinstance(form, Const) and _is_number(form):
        return Const(negative(form.value))
    return Mul((Const(-1), form), place=form.place)


def _entry(groups: Sequence[Sequence[Value]]) -> Value:
    value, *indices = groups[0]
    for index in indices:
        value = entry(value, index)
    return value


def _plus_minus(groups: Sequence[Sequence[Value]]) -> Value:
    from rewrite.terms.inexact import plus_minus

    return plus_minus(*groups[0])
