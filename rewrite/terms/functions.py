"""The record of a function: its name, its shapes, and how it behaves as a head of calls."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from rewrite.terms.values import Algebra, Term, Value

_serial = count()


class Properties(NamedTuple):
    """What `declare` says of a function: `symmetry` is 1, -1 or 0, and `linear` holds positions from 1."""

    symmetry: int = 0
    linear: tuple[int, ...] = ()


PLAIN = Properties()


@dataclass(eq=False, repr=False)
class Function:
    """One function. Two with the same name are different if one hides the other."""

    name: str
    #: The first line is a call, as `G(z1, ..., zk; y)`; a description follows, and then an example.
    help: str = ""
    #: The size of each group, None for any. Empty if every shape is allowed.
    shape: tuple[int | None, ...] = ()
    properties: Properties = PLAIN
    #: `normalise` fills the first group up to this size with zeros, so patterns are filled alike.
    padded: int = 0
    #: How arguments written without semicolons are parted, if `shape` leaves that open: the first or the last alone,
    #: or in two halves.
    regroup: Literal["", "first", "last", "halves"] = ""
    #: Gives the value of a call that does not stay as it is, else None. It may refuse a malformed call.
    normalise: Callable[[Term], Value | None] | None = None
    #: Gives a call in its spelling with one group fewer, where it has one. `normalise` takes that spelling back.
    shorten: Callable[[Term], Term | None] | None = None
    #: The symbols that a call binds in its first group.
    binds: Callable[[Term], tuple[Value, ...]] | None = None
    #: The symbols that a call depends on although no argument shows them, as `eps` in a series or an integral.
    implies: frozenset[str] = frozenset()
    #: Gives the value of a power of a call that is not kept as that power, else None.
    fold: Callable[[Term, Value], Value | None] | None = None
    #: The arithmetic of values that hold this function, where that is not the usual one.
    algebra: Algebra | None = None
    #: The number of a call, as `rewrite.terms.numeric` describes.
    numeric: Callable[..., Any] | None = None
    #: How a call is written, by the name of the format.
    spellings: Mapping[str, Any] = field(default_factory=dict)
    #: Written without brackets, as constants and vectors are.
    bare: bool = False
    #: A number such as `pi`: `linear` moves it out, and `terms` does not count it.
    constant: bool = False
    _heads: dict[int, Head] = field(default_factory=dict, init=False)
    _rank: int = field(default_factory=lambda: next(_serial), init=False)

    def head(self, groups: int = 1) -> Head:
        """The head of this function's calls with so many groups."""
        if (found := self._heads.get(groups)) is None:
            found = self._heads[groups] = Head(self, groups, (not self.bare, self.name, groups, self._rank))
        return found

    def __repr__(self) -> str:
        return self.name


class Head:
    """A function with a number of groups: the first item of a call. One identity test checks both."""

    __slots__ = ("function", "groups", "key")

    def __init__(self, function: Function, groups: int, key: tuple[bool, str, int, int]) -> None:
        self.function = function
        self.groups = groups
        self.key = key

    def __lt__(self, other: Head) -> bool:
        return self.key < other.key

    def __repr__(self) -> str:
        return self.function.name


@cache
def unknown(name: str) -> Function:
    """The function of this name that nothing is known about."""
    return Function(name)


@cache
def helper(name: str) -> Function:
    """The function that the shipped rule files declare under this name. No script can write it."""
    return Function(name)
