"""The ranges of the integrals around the one in hand, which say where its poles and branch points lie.

Each outer variable is written through a *range symbol* w, so that its range is 0 < w < inf.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from flint import fmpq

from rewrite.errors import RewriteError
from rewrite.language.provisos import changing
from rewrite.polylogs.cells import sample_points
from rewrite.polylogs.field import approximate, inverse
from rewrite.polylogs.polynomials import common_denominator
from rewrite.polylogs.region import Place, Region
from rewrite.terms.arithmetic import add, multiply, subtract
from rewrite.terms.coefficients import RationalFunction
from rewrite.terms.context import current, setting
from rewrite.terms.infinity import direction
from rewrite.terms.numeric import is_number
from rewrite.terms.powers import divide
from rewrite.terms.signs import signs
from rewrite.terms.substitution import substitute
from rewrite.terms.values import BASE, Value, as_scalar, factors, scalar, symbol, terms_of
from rewrite.terms.walk import symbols

#: The outer variables, outermost first, each with its value in terms of the range symbols.
_OUTER: ContextVar[tuple[tuple[Value, Value], ...]] = ContextVar("outer", default=())
_STEM = "~range"
_SERIALS = count()


@contextmanager
def ranging(name: str, low: Value, high: Value) -> Iterator[None]:
    """The setting in which the integrand of an integral over this range is worked out.

    The provisos of the integrand must hold throughout the range.
    """
    image = _within(low, high, symbol(f"{_STEM}{next(_SERIALS)}"))
    outer = (*_OUTER.get(), (symbol(name), substitute(image, outer_values())))
    with changing(lambda proviso: proviso.at({symbol(name): image})), setting(_OUTER, outer):
        yield


def _within(low: Value, high: Value, w: Value) -> Value:
    if direction(low) and direction(high):
        return subtract(w, divide(1, w))
    for end, other in ((low, high), (high, low)):
        if sign := direction(other):
            return add(end, multiply(sign, w))
    return divide(add(low, multiply(high, w)), add(1, w))


def outer_values() -> dict[Value, Value]:
    """Each outer variable in terms of the range symbols."""
    return dict(_OUTER.get())


@contextmanager
def unnested() -> Iterator[None]:
    """The setting of an integral that has none around it."""
    with setting(_OUTER, ()):
        yield


def place_of(point: Value, values: dict[Value, Value]) -> Place:
    """Whether a point lies between 0 and 1 at these values, for all values of the range symbols alike."""
    with suppress(RewriteError):
        point = substitute(point, values)
        positive = dict.fromkeys(_range_symbols(point), frozenset(("positive",)))
        with replace(current(), kinds=current().kinds | positive).active():
            region = Region([])
            return region.place(region.hide(point))
    return Place.UNKNOWN


def _range_symbols(value: Value) -> list[str]:
    return sorted(name for name in symbols(value) if name.startswith(_STEM))


class Search(NamedTuple):
    """Values of the range symbols that put a point between 0 and 1; and if there are none, whether that is sure."""

    inside: dict[Value, Value] | None
    is_sure: bool


def search(point: Value) -> Search:
    """Look for a part of the ranges in which a point lies between 0 and 1."""
    if (place := place_of(point, {})) is Place.OFF:
        return Search(None, True)
    if not (names := _range_symbols(point)):
        return Search({} if place is Place.ON else None, False)
    borders = _borders(point)
    known = [border for border in borders if set(border.names()) <= set(names)]
    is_sure = len(known) == len(borders)
    for sample in sample_points(known, names):
        values: dict[Value, Value] = {symbol(name): scalar(number) for name, number in sample.items()}
        if (place := place_of(point, values)) is Place.ON:
            return Search(values, True)
        is_sure &= place is Place.OFF
    return Search(None, is_sure)


def _borders(point: Value) -> list[RationalFunction]:
    """Polynomials that vanish wherever the point passes 0, 1 or infinity, or leaves the real axis."""
    region = Region([])
    point = region.hide(point)
    radicands = [call[1] for term in terms_of(point) for call, _ in factors(term) if call[0] is BASE]
    parts = [each for part in (point, subtract(1, point), *radicands) for each in (part, inverse(part))]
    shown: dict[Value, Value] = {hidden: region.reveal(hidden) for hidden in map(symbol, symbols(point))}
    nearly = {hidden: _rounded(number) for hidden, number in shown.items() if is_number(number) and signs(number)}
    found = (as_scalar(substitute(common_denominator(part), nearly)) for part in parts)
    return [border for border in found if isinstance(border, RationalFunction)]


def _rounded(number: Value) -> Value:
    return scalar(fmpq(*approximate(number).real.as_integer_ratio()))
