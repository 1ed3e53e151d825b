"""Compiles a pattern to steps that search all its matches: calls, runs of arguments, and products of factors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rewrite.engine import choosing
from rewrite.engine.evaluation import Evaluation
from rewrite.engine.forms import Call, Const, Form, Rule, Run, Var, variables
from rewrite.engine.patterns import Factor
from rewrite.engine.solver import Solver
from rewrite.engine.source import Source, Step
from rewrite.terms.powers import base_of
from rewrite.terms.values import BASE, assemble


@dataclass(frozen=True)
class Position:
    """A place in a call's tuple: `offset` after its start (anchor ''), its end ('-'), or a local index."""

    anchor: str
    offset: int

    def __add__(self, more: int) -> Position:
        return Position(self.anchor, self.offset + more)

    def index(self) -> str:
        """Code for a subscript or the bound of a slice."""
        if self.anchor in ("", "-"):
            return str(self.offset or "")
        return f"{self.anchor} + {self.offset}"

    def absolute(self, call: str) -> str:
        """Code for the distance from the start."""
        return f"(len({call}) + {self.offset})" if self.anchor == "-" else f"({self.index()})"


class Span(NamedTuple):
    """The entries of the tuple `call` that a variable is bound to."""

    call: str
    start: Position
    stop: Position

    def code(self) -> str:
        """Code for the slice."""
        if self.start == Position("-", 0):
            return "()"
        return f"{self.call}[{self.start.index()}:{self.stop.index()}]"


class Matcher:
    """Gathers the steps for one left side. Arithmetic waits until the structure has bound what it can."""

    def __init__(self, source: Source, rule: Rule) -> None:
        self.source = source
        self.steps: list[Step] = []
        self.spans: dict[str, Span] = {}
        self.separators: set[Span] = set()
        #: Code for the signs that antisymmetric factors have picked up.
        self.signs: list[str] = []
        self.solver = Solver(source, self.steps, self.value)
        runs = [variable.name for variable in variables(rule.left) if isinstance(variable, Run)]
        self._repeated = {name for name in runs if runs.count(name) > 1}
        self._guarded = {variable.name for variable in variables(rule.guard)} if rule.guard else set()

    def _require(self, code: str) -> None:
        self.steps.append(Step("if", code))

    def product(self, factors: Sequence[Factor], available: str) -> str:
        """Match factors among the dict `available`. Returns code for the term that is left over."""
        source = self.source
        for base, exponent in factors:
            call, own = source.fresh("f"), source.fresh("e")
            self.steps.append(Step("for", f"{available}.items()", f"{call}, {own}"))
            wanted = None if variables(exponent) else Evaluation().value(exponent)
            if isinstance(base, Call) and isinstance(wanted, int):
                sign = self.call(base, call)
                self.signs += [sign] if sign and wanted % 2 else []
            else:
                if not isinstance(base, Call | Var | Const):
                    self._require(f"{call}[0] is {source.constant(BASE)}")
                self.value(base, self.solver.let(source.call(base_of, call)))
            if wanted is None:
                self.value(exponent, own)
            available = self.solver.found(source.call(choosing.take, available, call, source.constant(wanted)))
        return source.call(assemble, f"{available}.items()")

    def value(self, pattern: Form, subject: str) -> None:
        """Match a pattern against a value."""
        source = self.source
        if not variables(pattern):
            self._require(f"{subject} == {source.constant(Evaluation({}, source.private).value(pattern))}")
        elif isinstance(pattern, Var | Run):
            if pattern.name in source.bound:
                self._require(f"{subject} == {source.bound[pattern.name]}")
            else:
                source.bound[pattern.name] = self.solver.let(subject)
        elif not isinstance(pattern, Call):
            self.solver.defer(pattern, self.solver.let(subject))
        elif source.properties(pattern.function).symmetry < 0:
            pair = self.solver.found(source.call(choosing.signed_call, subject))
            self._require(f"{self.call(pattern, self.solver.let(pair + '[0]'))} == {pair}[1]")
        else:
            self._require(f"{subject}.__class__ is not int")
            self.call(pattern, self.solver.found(f"{subject}.call"))

    def call(self, pattern: Call, call: str) -> str:
        """Match a call's tuple. Returns code for the sign, if the function is antisymmetric, else ''."""
        source, function, sign = self.source, pattern.function, ""
        if function.shorten and len(pattern.groups) < len(function.shape):
            self._require(f"{call}[0] is {source.constant(function.head(len(function.shape)))}")
            call = self.solver.found(source.call(function.shorten, call))
        else:
            self._require(f"{call}[0] is {source.constant(function.head(len(pattern.groups)))}")
        if symmetry := source.properties(function).symmetry:
            layout = list(map(self._layout, pattern.groups))
            choices = source.call(choosing.arrangements, call, source.constant(layout), str(symmetry))
            call, sign = source.fresh("t"), source.fresh("s")
            self.steps.append(Step("for", choices, f"{call}, {sign}"))
        for group, (start, stop) in zip(pattern.groups, self._boundaries(pattern.groups, call), strict=True):
            self._group(group, call, start, stop)
        return sign if symmetry < 0 else ""

    def _layout(self, group: Sequence[Form]) -> str:
        """A group of a symmetric pattern, as `choosing.arrangements` takes it."""
        runs = [item.name for item in group if isinstance(item, Run)]
        if self._repeated.intersection(runs):
            return ""
        open_runs = runs if self._guarded.intersection(runs) else runs[-1:]
        return "".join("x" if not isinstance(item, Run) else "*" * (item.name in open_runs) for item in group)

    def _boundaries(self, groups: Sequence[Sequence[Form]], call: str) -> list[tuple[Position, Position]]:
        """Find where each group starts and stops, and check that it has room for its pattern."""
        sizes = [sum(not isinstance(item, Run) for item in group) for group in groups]
        open_ended = [size < len(group) for size, group in zip(sizes, groups, strict=True)]
        searched = sum(open_ended) > 1
        if sum(sizes) or not any(open_ended):
            self._require(f"len({call}) {'>=' if any(open_ended) else '=='} {sum(sizes) + len(groups)}")
        found, start = [], Position("", 1)
        for number, size in enumerate(sizes):
            if number == len(groups) - 1:
                stop = Position("-", 0)
            elif searched:
                stop = Position(self.solver.let(f"{call}.index(SEP, {start.index()})"), 0)
            else:
                after = sizes[number + 1 :]
                stop = Position("-", -sum(after) - len(after)) if open_ended[number] else start + size
                self._require(f"{call}[{stop.index()}] is SEP")
            if searched and (size or not open_ended[number]):
                self._require(
                    f"{stop.absolute(call)} - {start.absolute(call)} {'>=' if open_ended[number] else '=='} {size}"
                )
            found.append((start, stop))
            start = stop + 1
            self.separators.add(Span(call, stop, start))
        return found

    def _group(self, items: Sequence[Form], call: str, start: Position, stop: Position) -> None:
        for number, item in enumerate(items):
            later = items[number + 1 :]
            fixed = sum(not isinstance(other, Run) for other in later)
            if not isinstance(item, Run):
                end = start + 1
            elif fixed == len(later):
                end = stop + -fixed
            else:
                end = Position(self.source.fresh("i"), 0)
                choices = f"range({start.absolute(call)}, {(stop + (1 - fixed)).absolute(call)})"
                self.steps.append(Step("for", choices, end.anchor))
            span = Span(call, start, end)
            if isinstance(item, Var | Run):
                self.spans.setdefault(item.name, span)
            self.value(item, span.code() if isinstance(item, Run) else f"{call}[{start.index()}]")
            start = end
