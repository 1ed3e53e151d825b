"""The conditions on symbols under which a result of this package holds. See `rewrite.language.provisos`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from rewrite.errors import DivergenceError, LimitError, RewriteError
from rewrite.language.provisos import collecting
from rewrite.polylogs import nesting
from rewrite.polylogs.region import HEIGHT, Place, Region
from rewrite.terms.arithmetic import multiply, subtract
from rewrite.terms.constants import I0, PI, I
from rewrite.terms.context import current
from rewrite.terms.digits import ball
from rewrite.terms.numeric import is_number
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Value, symbol
from rewrite.terms.walk import symbols

_PUT_IN_FIRST = "Put the values in first, and apply the command afterwards."
_OWN_VARIABLE = "~variable"


@contextmanager
def aside() -> Iterator[None]:
    """The setting of a side calculation, whose warnings and provisos do not concern the result."""
    with collecting(), nesting.unnested(), replace(current(), warn=lambda message: None).active():
        yield


def _is_zero(value: Value) -> bool | None:
    """Whether a number, which may hold i0, cannot be told from 0. None if the value has no number."""
    if not symbols(value) - {"i0"}:
        with suppress(RewriteError):
            return bool(ball(value).contains(0))
    return None


class Integral(NamedTuple):
    """An integral, its result, and the function that has found it."""

    integrand: Value
    name: str
    low: Value
    high: Value
    result: Value
    integrate: Callable[[Value, str, Value, Value], Value]

    def excess(self, steps: tuple[Mapping[Value, Value], ...]) -> Value:
        """The result after some substitutions, minus the integral of the integrand after them."""
        integrand = substitute(self.integrand, {symbol(self.name): symbol(_OWN_VARIABLE)})
        parts = [integrand, self.low, self.high]
        for values in steps:
            parts = [substitute(part, values) for part in parts]
        with aside():
            direct = self.integrate(parts[0], _OWN_VARIABLE, parts[1], parts[2])
        result = self.result
        for values in steps:
            result = substitute(result, values)
        return subtract(result, direct)


@dataclass(frozen=True, eq=False)
class OffPath:
    """A pole or a branch point is not inside the range of an integral, which is mapped to 0 < point < 1."""

    point: Value
    is_pole: bool
    #: For messages: "t = a", and "between 0 and 1".
    where: str
    ends: str
    #: The integral, once it is done, and the substitutions that have been made since.
    integral: Integral | None = None
    steps: tuple[Mapping[Value, Value], ...] = ()

    def warning(self) -> str:
        """The sentence that states it."""
        if self.is_pole:
            return f"a pole at {self.where} is taken not to lie {self.ends}; if it does, give it an i0"
        return f"the result holds where the branch point at {self.where} is not {self.ends}"

    def at(self, values: Mapping[Value, Value]) -> OffPath | None:
        """What is left of it at these values. Where the point is inside, the result must prove to be right."""
        try:
            moved = replace(self, point=substitute(self.point, values), steps=(*self.steps, values))
        except RewriteError:  # The point has gone to infinity.
            return None
        if "i0" in symbols(moved.point):
            return moved._beside_path()
        inside, is_sure = nesting.search(moved.point)
        if inside is None:
            return None if is_sure else moved
        if self.is_pole:
            moved._check_pole(inside)
        elif inside or not moved._is_right():
            raise self._refusal(by_range=bool(inside))
        return None

    def _beside_path(self) -> OffPath | None:
        """An i0 moves a pole off the path. Beside a branch point, the path may still cross a cut."""
        if symbols(self.point) != {"i0"}:
            return None if self.is_pole else self
        if not self.is_pole and nesting.place_of(self.point, {I0: 0}) is Place.ON and self._is_right() is False:
            raise self._refusal(by_range=False)
        return None

    def _is_right(self) -> bool | None:
        assert self.integral
        with suppress(RewriteError):
            return _is_zero(self.integral.excess(self.steps))
        return None

    def _check_pole(self, inside: dict[Value, Value]) -> None:
        """A pole may be only apparent."""
        assert self.integral
        try:
            self.integral._replace(result=0).excess((*self.steps, inside))
        except LimitError:
            raise
        except RewriteError as error:
            mover = "the outer integral moves" if inside else "these values move"
            kind, verb = (
                (DivergenceError, "diverges") if isinstance(error, DivergenceError) else (RewriteError, "has a pole")
            )
            raise kind(
                f"the integral {verb} at {self.where}, which {mover} {self.ends}", "Move the pole off the path with i0."
            ) from None

    def _refusal(self, by_range: bool) -> RewriteError:
        start = f"the integral over {self.where.split()[0]} holds only where its branch point at {self.where} is not"
        if by_range:
            return RewriteError(
                f"{start} {self.ends}, but a part of the outer range puts it there",
                "Write one integrate inside the other, and cut the outer range where the point passes an end.",
            )
        return RewriteError(f"{start} {self.ends}, but these values put it there", _PUT_IN_FIRST)


@dataclass(frozen=True)
class SameSide:
    """A letter comes to the path from the side that it has for real symbols. The variables of `small` tend to 0."""

    letter: Value
    below: bool
    side: int
    small: tuple[str, ...]
    #: For messages: the symbols that were taken to be real.
    names: str

    def at(self, values: Mapping[Value, Value]) -> SameSide | None:
        """What is left of it at these values."""
        others = {old: new for old, new in values.items() if symbols(old).isdisjoint(self.small)}
        region = Region(self.small)
        try:
            letter = substitute(self.letter, others)
            side = region.side(region.hide(substitute(letter, {I0: multiply(I, symbol(HEIGHT))})), self.below)
        except RewriteError:
            return self
        if side != self.side:
            raise RewriteError(
                f"the result holds for real {self.names}, and these values put a function on the other side of its cut",
                _PUT_IN_FIRST,
            )
        return replace(self, letter=letter)


@dataclass(frozen=True)
class WithinTurn:
    """An angle is real, and lies between -2*pi and 2*pi."""

    angle: Value
    condition: str

    def at(self, values: Mapping[Value, Value]) -> WithinTurn | None:
        """What is left of it at these values."""
        if not is_number(angle := substitute(self.angle, values)):
            return replace(self, angle=angle)
        number = ball(angle)
        if not number.imag.contains(0) or abs(number.real) > ball(multiply(2, PI)).real:
            raise RewriteError(f"{self.condition}, and these values are outside", "Take whole turns off the angle.")
        return None


@dataclass(frozen=True)
class StaysZero:
    """The coefficient of a divergence, which is 0 for small positive symbols, is not another branch of 0."""

    coefficient: Value
    where: str

    def at(self, values: Mapping[Value, Value]) -> StaysZero | None:
        """What is left of it at these values."""
        try:
            coefficient = substitute(self.coefficient, values)
        except RewriteError:
            return None
        if (is_zero := _is_zero(coefficient)) is False:
            raise RewriteError(
                f"the divergence of the integral at {self.where} cancels for small positive symbols, "
                "but the result does not reach these values",
                _PUT_IN_FIRST,
            )
        return None if is_zero else replace(self, coefficient=coefficient)
