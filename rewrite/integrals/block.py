"""The `family` block: its entries are checked, each at its own place, and become a `Family`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count, islice

from rewrite.errors import LimitError, Place, RewriteError
from rewrite.integrals.family import MOST_PROPAGATORS, Family
from rewrite.integrals.graph import Edge, Graph
from rewrite.integrals.invariants import ProductEquations, check_invariant
from rewrite.integrals.kinematics import Kinematics, Propagator
from rewrite.language import literals
from rewrite.language.registry import CONSTANTS
from rewrite.language.scope import Entry, Scope
from rewrite.language.suggestions import did_you_mean
from rewrite.language.trees import Node, subtrees
from rewrite.terms.arithmetic import add, negative, total
from rewrite.terms.containers import as_list, list_of
from rewrite.terms.signs import is_positive
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_symbol, scalar
from rewrite.terms.vectors import holds_vectors, vector
from rewrite.terms.walk import symbols

KEYWORDS = ("loops", "legs", "products", "propagators", "edges", "inflow")


@contextmanager
def _at(place: Place) -> Iterator[None]:
    try:
        yield
    except RewriteError as error:
        error.place = error.place or place
        raise


def define_family(name: str, entries: Sequence[Entry], scope: Scope) -> None:
    """Define the family of a block."""
    defined(_Block(name, entries, scope).family(), scope)


def defined(new: Family, scope: Scope) -> Family:
    """Define a family, and give it. An equal one of that name stays, so that earlier values still match."""
    old = scope.functions.get(new.name)
    if (
        isinstance(old, Family)
        and old.kinematics.vectors == new.kinematics.vectors
        and old.fingerprint == new.fingerprint
    ):
        old.listed, new = new.listed, old
    scope.define(new)
    return new


class _Block:
    def __init__(self, name: str, entries: Sequence[Entry], scope: Scope) -> None:
        self.name, self.scope = name, scope
        self.items: dict[str, list[Node]] = {keyword: [] for keyword in KEYWORDS}
        self.places = {entry.keyword: entry.place for entry in entries}
        self.vectors: list[Value] = []
        for keyword, items, place in entries:
            if keyword not in KEYWORDS:
                fix = did_you_mean(keyword, KEYWORDS) or f"The entries are {', '.join(KEYWORDS)}."
                raise RewriteError(f"a family has no entry {keyword}", fix, place)
            self.items[keyword] += items
            if len(self.items[keyword]) > MOST_PROPAGATORS:
                raise LimitError(
                    f"the family {name} is too large: the limit is {MOST_PROPAGATORS} {keyword}", "", place
                )

    def family(self) -> Family:
        loops, legs = self._declared("loops"), self._declared("legs")
        if self.items["edges"]:
            return self._from_graph(loops, legs)
        if self.items["inflow"]:
            raise RewriteError("inflow belongs to a graph, and there are no edges", "", self.places["inflow"])
        if not loops or not self.items["propagators"]:
            raise RewriteError(
                f"the family {self.name} has no {'propagators' if loops else 'loops'}",
                "Give loops and propagators, or a graph as edges and inflow.",
            )
        kinematics = self._kinematics(loops, legs)
        propagators = []
        for node in self.items["propagators"]:
            with _at(self.scope.place(node)):
                propagators.append(_propagator(self.scope.evaluate(node), kinematics))
        return Family(self.name, kinematics, propagators)

    def _declared(self, keyword: str) -> list[Value]:
        start = len(self.vectors)
        for node in self.items[keyword]:
            with _at(self.scope.place(node)):
                if node.kind != "NAME":
                    raise RewriteError(f"{keyword} takes plain names", f"Write {keyword} {keyword[0]}1, {keyword[0]}2.")
                if (name := literals.name(str(node))) in ("eps", "i0", "D"):
                    raise RewriteError(f"{name} has a fixed meaning, and cannot be a momentum")
                if vector(name) in self.vectors:
                    raise RewriteError(f"the momentum {name} is listed twice")
                self.vectors.append(self.scope.declare_vector(name))
        return self.vectors[start:]

    def _kinematics(self, loops: Sequence[Value], legs: Sequence[Value]) -> Kinematics:
        """Solve the equations of `products` for the product of each two legs."""
        if (
            len(loops) * (len(loops) + 1 + 2 * len(legs)) > 2 * MOST_PROPAGATORS
            or len(legs) ** 2 > 2 * MOST_PROPAGATORS
        ):
            raise LimitError(f"the family {self.name} is too large: the limit is {MOST_PROPAGATORS} scalar products")
        equations = ProductEquations(legs)
        for node in self.items["products"]:
            with _at(self.scope.place(node)):
                if node.kind != "binding":
                    raise RewriteError("products takes equations", "Write products p^2 = s, p.q = t.")
                equations.add(*map(self.scope.evaluate, subtrees(node)[::2]))
        return Kinematics(loops, legs, equations.gram(self.name))

    def _rows(self, keyword: str, sizes: tuple[int, ...], form: str) -> Iterator[tuple[Place, tuple[Value, ...]]]:
        for node in self.items[keyword]:
            with _at(place := self.scope.place(node)):
                row = as_list(self.scope.evaluate(node))
                if row is None or len(row) not in sizes:
                    raise RewriteError(f"each item of {keyword} is {form}")
                vertices = row[: sizes[0] if keyword == "edges" else 1]
                if not all(isinstance(vertex, int) or as_symbol(vertex) for vertex in vertices):
                    raise RewriteError("a vertex is a whole number or a name", f"Each item of {keyword} is {form}.")
            yield place, row

    def _from_graph(self, loops: Sequence[Value], legs: Sequence[Value]) -> Family:
        if self.items["propagators"]:
            raise RewriteError("a family has edges or propagators, not both", "", self.places["propagators"])
        outside = self._kinematics([], legs)
        edges, inflow = [], dict[Value, Value]()
        for place, (start, end, *mass) in self._rows("edges", (2, 3), "[vertex, vertex] or [vertex, vertex, m2]"):
            with _at(place):
                edges.append(Edge(start, end, _mass(total(mass), outside)))
        for place, (vertex, momentum) in self._rows("inflow", (2,), "[vertex, momentum]"):
            with _at(place):
                inflow[vertex] = add(inflow.get(vertex, 0), outside.vector(outside.momentum(momentum)))
        graph = Graph(edges, inflow)
        if loops and len(loops) != graph.loops:
            raise RewriteError(f"the graph has {graph.loops} loops, not {len(loops)}", "", self.places["loops"])
        taken = {*self.scope.values, *CONSTANTS, *outside.symbols([]), *(n for e in edges for n in symbols(e.mass))}
        names = (name for n in count(1) if (name := f"k{n}") not in taken and vector(name) not in legs)
        loops = loops or [self.scope.declare_vector(name) for name in islice(names, graph.loops)]
        return graph.family(self.name, self._kinematics(loops, legs))


def _mass(value: Value, kinematics: Kinematics) -> Value:
    mass = substitute(value, kinematics.products)
    check_invariant(mass, "a squared mass")
    return mass


def _propagator(value: Value, kinematics: Kinematics) -> Propagator:
    pair = as_list(value)
    if pair is not None and (len(pair) != 2 or not holds_vectors(pair[0])):
        raise RewriteError(f"{show(value, 60)} is no propagator", "With a mass, write [q, m2]: momentum, squared mass.")
    momentum, mass = pair or (value, 0)
    if holds_vectors(momentum):
        found = kinematics.line(kinematics.momentum(momentum), _mass(mass, kinematics))
    else:
        found = kinematics.linear(value)
        _check_sign(found, kinematics)
    if not any(found.row):
        raise RewriteError(
            f"the propagator {show(value, 60)} holds no loop momentum, so it is not quadratic or linear in them",
            f"The loops are {', '.join(map(show, kinematics.loops))}.",
        )
    for part in (found.constant, *map(scalar, found.row)):
        check_invariant(part, "a propagator")
    return found


def _check_sign(propagator: Propagator, kinematics: Kinematics) -> None:
    """Refuse `k^2 - m2`, in which `- i0` is not Feynman's."""
    squares = [scalar(k) for (i, j), k in zip(kinematics.pairs, propagator.row, strict=True) if i == j and k]
    if squares and all(map(is_positive, squares)):
        written = kinematics.scalar(propagator)
        turned = kinematics.linear(negative(written))
        momentum = kinematics.vector(turned.momentum) if turned.momentum else negative(written)
        better = list_of([momentum, turned.mass]) if turned.mass != 0 else momentum
        raise RewriteError(
            f"the propagator {show(written, 60)} has the wrong sign, so its i0 would be the wrong one",
            f"Write {show(better, 80)}, which is its negative. In general [q, m2] is -q^2 + m2 - i0.",
        )
