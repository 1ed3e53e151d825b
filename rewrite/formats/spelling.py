"""The templates in `Function.spellings`, which serve both to write a call and to read one.

A spelling is a template, a tuple of templates of which the first that fits is taken, or None if the format must refuse
the function. A template is the other program's text, with these slots:

    #2      the arguments of the second group, with commas between them
    #-2     the same, in reverse
    #+2     the same as #2, if none is a negative number
    #2<*>   the same with * between them, each in brackets if it needs them
    #%2     how many they are
    #2.1    the first of them

A template fits a call if its slots use each group and each argument. So `PolyLog[#1.1, #2.1]` fits only depth one.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from rewrite.errors import RewriteError
from rewrite.language.registry import FUNCTIONS
from rewrite.terms.calls import call
from rewrite.terms.containers import as_list
from rewrite.terms.functions import Function
from rewrite.terms.values import Term, Value, as_rational, groups
from rewrite.terms.vectors import COMPONENT, DOT

Groups: TypeAlias = Sequence[Sequence[Value]]

_SLOT = re.compile(r"#([-+%]?)(\d)(?:\.(\d)|(<.*?>))?")
_HEAD = re.compile(r"(\w+)[\[(]")


class Slot(NamedTuple):
    """A place for arguments. `group` and `place` count from 0, and no place means the whole group."""

    sign: str
    group: int
    place: int | None
    operator: str | None

    def taken(self, arguments: Groups) -> Sequence[Value]:
        """The arguments that stand here."""
        group = arguments[self.group]
        if self.sign == "%":
            return [len(group)]
        return group[:: -1 if self.sign == "-" else 1] if self.place is None else [group[self.place]]


class Template:
    """One way to write a call. `parts` is its text with the slots in between, and `head` the name that it calls."""

    def __init__(self, text: str) -> None:
        self.text = text
        pieces = _SLOT.split(text)
        found = zip(*(pieces[k::5] for k in range(1, 5)), strict=True)
        self.slots = [
            Slot(sign, int(group) - 1, int(place) - 1 if place else None, operator and operator[1:-1])
            for sign, group, place, operator in found
        ]
        self.parts: list[str | Slot] = [pieces[0]]
        for slot, between in zip(self.slots, pieces[5::5], strict=True):
            self.parts += (slot, between)
        self.head = opening[1] if (opening := _HEAD.match(text)) else text
        self._sizes: dict[int, int | None] = {}
        for slot in sorted(self.slots, key=lambda slot: (slot.place is None, slot.place)):
            self._sizes[slot.group] = None if slot.place is None else slot.place + 1

    def fits(self, arguments: Groups) -> bool:
        """Whether the template writes a call with these groups."""
        if not self.slots:
            return not any(arguments)
        return (
            len(arguments) == len(self._sizes)
            and all(size in (None, len(arguments[group])) for group, size in self._sizes.items())
            and not any((as_rational(m) or 0) < 0 for s in self.slots if s.sign == "+" for m in arguments[s.group])
        )

    def nesting(self) -> list[Any] | None:
        """The arguments as slots and lists of slots, or None if the template is more than one plain call."""
        stack: list[list[Any]] = [[]]
        for part in [self.text[len(self.head) :].partition("#")[0], *self.parts[1:]]:
            for mark in [part] if isinstance(part, Slot) else part.replace(",", "").replace(" ", ""):
                if isinstance(mark, Slot):
                    stack[-1].append(mark)
                elif mark in "[({":
                    stack.append([])
                    stack[-2].append(stack[-1])
                elif mark in "])}":
                    stack.pop()
                else:
                    return None
        return stack[0][0] if len(stack[0]) == 1 else None

    def read(self, arguments: Sequence[Value]) -> Groups | None:
        """The groups of our call, from the arguments of the other program's, where brackets have become lists."""
        found: dict[Slot, Sequence[Value]] = {}
        if (nesting := _nesting(self)) is None or not _match(nesting, arguments, found):
            return None
        ours: list[list[Value]] = [[] for _ in self._sizes]
        for slot in sorted(found, key=lambda slot: slot.place or 0):
            ours[slot.group] += found[slot][:: -1 if slot.sign == "-" else 1]
        return ours if self.fits(ours) else None


_nesting = cache(Template.nesting)
template = cache(Template)


def _match(pattern: list[Any], items: Sequence[Value], found: dict[Slot, Sequence[Value]]) -> bool:
    """Several runs in one list share its spare items equally."""
    runs = [isinstance(part, Slot) and part.place is None for part in pattern]
    length, odd = divmod(spare := len(items) - runs.count(False), sum(runs) or 1)
    if spare < 0 or odd or (spare and not any(runs)):
        return False
    start = 0
    for part, is_run in zip(pattern, runs, strict=True):
        taken = items[start : (start := start + (length if is_run else 1))]
        if isinstance(part, Slot):
            found[part] = taken
            if any(as_list(item) is not None for item in taken):
                return False
        elif (inner := as_list(taken[0])) is None or not _match(part, inner, found):
            return False
    return True


def templates(function: Function, style: str) -> list[Template]:
    """The templates of a function in one format."""
    spelling = function.spellings.get(style) or ()
    return [template(text) for text in ((spelling,) if isinstance(spelling, str) else spelling)]


def spelled(raw: Term, style: str) -> tuple[Template, Groups] | None:
    """The first template that fits a call, in its short form if it has one, and the groups that go with it."""
    function = raw[0].function
    for form in filter(None, (function.shorten and function.shorten(raw), raw)):
        arguments = groups(form)
        for each in templates(function, style):
            if each.fits(arguments):
                return each, arguments
    return None


def heads(style: str) -> dict[str, list[tuple[Function, Template]]]:
    """The functions that each of a format's names stands for."""
    found: dict[str, list[tuple[Function, Template]]] = {}
    for function in (*FUNCTIONS.values(), DOT, COMPONENT):
        for each in templates(function, style):
            found.setdefault(each.head, []).append((function, each))
    return found


def read_call(meanings: Sequence[tuple[Function, Template]], arguments: Sequence[Value]) -> Value | None:
    """The value of another program's call, by the first template that fits."""
    for function, each in meanings:
        if (ours := each.read(arguments)) is not None:
            return call(function, *ours)
    return None


def is_flat(function: Function) -> bool:
    """Whether a function's groups can be told apart without semicolons."""
    return bool(function.shape) and (function.shape.count(None) < 2 or function.regroup == "halves")


def regrouped(function: Function, items: Sequence[Value]) -> Groups:
    """The groups of a call that is written without semicolons."""
    if not is_flat(function):
        return [items]
    free = function.shape.count(None)
    length, odd = divmod(spare := len(items) - sum(filter(None, function.shape)), free or 1)
    if spare < 0 or odd or (spare and not free):
        raise RewriteError(f"{function.name} cannot take {len(items)} arguments")
    rest: Iterator[Value] = iter(items)
    return [[next(rest) for _ in range(length if size is None else size)] for size in function.shape]
