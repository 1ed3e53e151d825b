"""Reads the families of a Kira or Reduze folder, from `kinematics.yaml` and `integralfamilies.yaml`.

Their propagator `[q, m2]` is q^2 - m2 + i0. Ours is its negative, so an integral of ours is (-1)^(sum of powers)
times theirs. `symbol_to_replace_by_one` is ignored: every scale is kept.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import yaml

from rewrite.errors import LimitError, RewriteError
from rewrite.formats.kira_formulas import formula, times
from rewrite.integrals.family import MOST_PROPAGATORS, Family
from rewrite.integrals.invariants import ProductEquations, check_invariant
from rewrite.integrals.kinematics import Kinematics, Propagator
from rewrite.language.registry import CONSTANTS
from rewrite.language.source import Source
from rewrite.terms.arithmetic import subtract
from rewrite.terms.values import Value, symbol
from rewrite.terms.vectors import holds_vectors, vector

_MOST_MOMENTA = 20
#: A no-break space is pasted from web pages, and the others come from comments in old code pages. YAML refuses both.
_BLANKS = dict.fromkeys(range(0x7F, 0xA1), " ")


class KiraFamily(NamedTuple):
    """A family, and the places from 0 of its `cut_propagators`."""

    family: Family
    cut: frozenset[int]


class _Item:
    """A part of a YAML file, with its place for errors. All scalars are text, and what is absent is empty."""

    def __init__(self, node: yaml.Node | None, source: Source, what: str, parent: _Item | None = None) -> None:
        self.node, self.source, self.what = node, source, what
        self.mark: yaml.Mark | None = node.start_mark if node else parent.mark if parent else None

    def error(self, message: str, fix: str = "") -> RewriteError:
        line, column = (self.mark.line + 1, self.mark.column + 1) if self.mark else (1, 1)
        return RewriteError(message, fix, self.source.place(line, column))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except RewriteError as error:
            error.place = error.place or self.error("").place
            raise

    def __bool__(self) -> bool:
        return self.node is not None and self.node.value not in ("", [], "~", "null")

    def __getitem__(self, key: str) -> _Item:
        if self and not isinstance(self.node, yaml.MappingNode):
            raise self.error(f"{self.what} must be a table of keys, such as {key}")
        found = [value for name, value in (self.node.value if self and self.node else ()) if name.value == key]
        if len(found) > 1:
            raise self.error(f"{self.what} has {key} twice")
        return _Item(found[0] if found else None, self.source, key, self)

    def required(self, key: str) -> _Item:
        if not (found := self[key]):
            raise self.error(f"{self.what} has no {key}")
        return found

    def entries(self, most: int = 10_000) -> list[_Item]:
        if not self or self.node is None:
            return []
        if not isinstance(self.node, yaml.SequenceNode):
            raise self.error(f"{self.what} must be a list")
        if len(self.node.value) > most:
            raise LimitError(f"{self.what} has too many entries: the limit is {most:,}", place=self.error("").place)
        return [_Item(node, self.source, f"an entry of {self.what}") for node in self.node.value]

    def pair(self, form: str) -> list[_Item]:
        if not isinstance(self.node, yaml.SequenceNode) or len(self.node.value) != 2:
            raise self.error(f"{self.what} must have the form {form}")
        return self.entries()

    def text(self) -> str:
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.error(f"{self.what} must be a name or a formula")
        return str(self.node.value).strip()

    def value(self, names: Mapping[str, Value]) -> Value:
        with self.blamed():
            return formula(self.text(), names)

    def product(self, names: Mapping[str, Value]) -> Value:
        momenta = [item.value(names) for item in self.pair("[momentum, momentum]")]
        if not all(holds_vectors(momentum) or momentum == 0 for momentum in momenta):
            raise self.error(f"{self.what} must hold two momenta")
        return times(*momenta)


def _load(path: Path, key: str) -> _Item:
    source = Source.read(path)
    try:
        return _Item(yaml.compose(source.text.translate(_BLANKS), yaml.BaseLoader), source, path.name).required(key)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = source.place(mark.line + 1, mark.column + 1) if mark else None
        fix = "Indent with spaces, not tabs." if "\\t" in str(error.problem) else ""
        raise RewriteError(f"{path.name} is not valid YAML: {error.problem}", fix, place) from None
    except yaml.YAMLError as error:
        raise RewriteError(f"{path} is not valid YAML: {str(error).splitlines()[0]}") from None


def read_families(folder: Path, rename: Mapping[str, str]) -> list[KiraFamily]:
    """The families of a folder, or of the folder `config` in it. Any of its names may be renamed."""
    if not folder.is_dir():
        raise RewriteError(f"there is no folder {folder}", "Give the folder that holds integralfamilies.yaml.")
    if not (folder / "kinematics.yaml").exists() and (folder / "config").is_dir():
        folder = folder / "config"
    reader = _Reader(_load(folder / "kinematics.yaml", "kinematics"), rename)
    found: dict[str, KiraFamily] = {}
    for item in _load(folder / "integralfamilies.yaml", "integralfamilies").entries():
        entry = reader.family(item)
        if found.setdefault(entry.family.name, entry) is not entry:
            raise item.error(f"two families are named {entry.family.name}")
    if unused := sorted(set(rename) - reader.met):
        raise RewriteError(f"{folder} has no name {unused[0]} to rename", f"Its families are {', '.join(found)}.")
    return list(found.values())


class _Reader:
    def __init__(self, kinematics: _Item, rename: Mapping[str, str]) -> None:
        self.rename, self.met = rename, set[str]()
        self.names: dict[str, Value] = {}
        self.taken: set[str] = set()
        for item in kinematics["kinematic_invariants"].entries():
            name = item.pair("[name, mass dimension]")[0]
            self.names[name.text()] = symbol(self._fresh(name, self.taken))
        listed = [
            *kinematics["incoming_momenta"].entries(_MOST_MOMENTA),
            *kinematics["outgoing_momenta"].entries(_MOST_MOMENTA),
        ]
        legs = {
            text: vector(self._fresh(item, self.taken)) for text, item in {each.text(): each for each in listed}.items()
        }
        if conservation := kinematics["momentum_conservation"]:
            removed, sum_of_others = conservation.pair("[momentum, sum of the others]")
            if legs.pop(removed.text(), None) is None:
                raise removed.error(f"{removed.text()} is neither incoming nor outgoing")
            self.names[removed.text()] = sum_of_others.value(self.names | legs)
        self.names |= legs
        self.legs = list(legs.values())
        equations = ProductEquations(self.legs)
        for rule in kinematics["scalarproduct_rules"].entries():
            left, right = rule.pair("[[momentum, momentum], value]")
            with rule.blamed():
                equations.add(left.product(self.names), right.value(self.names))
        with kinematics["scalarproduct_rules"].blamed():
            self.gram = equations.gram("in this folder")

    def _renamed(self, item: _Item) -> str:
        self.met.add(item.text())
        if not (name := self.rename.get(item.text(), item.text())).isidentifier():
            raise item.error(f"{name[:60]!r} cannot be a name", "A name has letters, digits and underscores.")
        return name

    def _fresh(self, item: _Item, taken: set[str]) -> str:
        """The name of a symbol or momentum."""
        name = self._renamed(item)
        if name in CONSTANTS or name in ("eps", "i0"):
            raise item.error(f"{name} has a fixed meaning here", f"Give it another name: rename = [{name} = {name}1].")
        if name in taken:
            raise item.error(f"two invariants or momenta are named {name}")
        taken.add(name)
        return name

    def family(self, item: _Item) -> KiraFamily:
        taken = set(self.taken)
        loops = {
            each.text(): vector(self._fresh(each, taken))
            for each in item.required("loop_momenta").entries(_MOST_MOMENTA)
        }
        kinematics = Kinematics(list(loops.values()), self.legs, self.gram)
        lines = [
            _propagator(each, kinematics, self.names | loops)
            for each in item.required("propagators").entries(MOST_PROPAGATORS)
        ]
        with item.blamed():
            return KiraFamily(Family(self._renamed(item.required("name")), kinematics, lines), _cut(item, lines))


def _propagator(item: _Item, kinematics: Kinematics, names: Mapping[str, Value]) -> Propagator:
    if isinstance(item.node, yaml.MappingNode):
        product, mass = item.required("bilinear").pair("[[momentum, momentum], m2]")
        first = product.product(names)
    else:
        written, mass = item.pair("[momentum, m2]")
        first = written.value(names)
    with item.blamed():
        check_invariant(m2 := mass.value(names), "a squared mass")
        line = kinematics.linear(subtract(m2, times(first, first) if holds_vectors(first) else first))
    if not any(line.row):
        raise item.error("this propagator holds no loop momentum, so it is not quadratic or linear in them")
    return line


def _cut(item: _Item, lines: Sequence[Propagator]) -> frozenset[int]:
    places = {str(place + 1): place for place in range(len(lines))}
    for entry in (entries := item["cut_propagators"].entries()):
        if entry.text() not in places:
            raise entry.error(
                f"there is no propagator {entry.text()[:20]} to cut", f"Count them from 1 to {len(lines)}."
            )
    return frozenset(places[entry.text()] for entry in entries)
