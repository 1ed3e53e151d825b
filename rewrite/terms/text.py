"""The plain text of values: one line, which reads back as the same value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from flint import fmpz

from rewrite.terms.constants import E
from rewrite.terms.containers import BINDING, LIST, Text
from rewrite.terms.layout import Power, Summand, orders, summands
from rewrite.terms.powers import HALF
from rewrite.terms.series import Laurent, as_series
from rewrite.terms.values import Expr, Term, Value, as_call, as_symbol, groups
from rewrite.terms.vectors import COMPONENT, DOT

#: Finished text, and values whose text is still to be made.
Pieces: TypeAlias = "Iterator[str | Value]"

_SHORT = 200


class Printer:
    """Writes values in the language's own notation. Other formats override the parts that differ.

    Each method yields strings and values, and `write` expands the values in turn, so depth costs no stack.
    """

    #: Whether every polynomial starts with its highest power.
    falling = False

    def write(self, value: Value, limit: int | None = None) -> str:
        """The text of a value, cut after about `limit` characters."""
        written: list[str] = []
        known: dict[Value, str] = {}
        stack: list[tuple[Value, int, Pieces]] = [(value, 0, self.value(value))]
        size = 0
        while stack:
            for piece in stack[-1][2]:
                if isinstance(piece, str):
                    text = piece
                elif piece in known:
                    text = known[piece]
                else:
                    stack.append((piece, len(written), self.value(piece)))
                    break
                written.append(text)
                size += len(text)
                if limit is not None and size > limit:
                    return "".join(written)[:limit] + " ..."
            else:
                finished, start, _ = stack.pop()
                if len(written) - start < _SHORT and len(text := "".join(written[start:])) < _SHORT:
                    known[finished] = text
        return "".join(written)

    def value(self, value: Value) -> Pieces:
        """Any value."""
        if isinstance(value, int):
            yield self.integer(value)
        elif series := as_series(value):
            yield from self.series(series)
        elif value.call:
            yield from self.call(value.call)
        else:
            yield from self.sum(summands(value, self.falling))

    def integer(self, number: int) -> str:
        """An integer of any size."""
        return str(number) if number.bit_length() < 2000 else fmpz(number).str()

    def symbol(self, name: str) -> str:
        """A symbol."""
        return name

    def sum(self, parts: Iterable[Summand]) -> Pieces:
        """Summands with their signs."""
        for number, part in enumerate(parts):
            if number:
                yield " - " if part.numerator < 0 else " + "
            elif part.numerator < 0:
                yield "-"
            yield from self.summand(part)

    def summand(self, part: Summand) -> Pieces:
        """One summand, without its sign."""
        above, below, size = part.above, part.below, abs(part.numerator)
        if part.denominator != 1 and size != 1 and not below:
            yield f"{self.integer(size)}/{self.integer(part.denominator)}" + "*" * bool(above)
            yield from self.product(above)
            return
        yield from self.product([Power(size, 1), *above] if size != 1 or not above else above)
        if below := [Power(part.denominator, 1), *below] if part.denominator != 1 else below:
            yield "/(" if len(below) > 1 else "/"
            yield from self.product(below)
            yield ")" * (len(below) > 1)

    def product(self, powers: list[Power]) -> Pieces:
        """Factors side by side."""
        for number, power in enumerate(powers):
            if number:
                yield "*"
            yield from self.power(power)

    def power(self, power: Power) -> Pieces:
        """One factor."""
        base, exponent = power
        if base is E:
            yield from ("exp(", exponent, ")")
        elif exponent is HALF and not isinstance(base, str | tuple):
            yield from ("sqrt(", base, ")")
        else:
            yield from self.operand(base)
            if exponent != 1:
                yield "^"
                yield from self.operand(exponent)

    def operand(self, base: str | Term | Value) -> Pieces:
        """A base or an exponent, in brackets where it needs them."""
        if isinstance(base, str):
            yield self.symbol(base)
        elif isinstance(base, tuple):
            yield from self.call(base)
        elif is_simple(base):
            yield base
        else:
            yield from ("(", base, ")")

    def call(self, call: Term) -> Pieces:
        """A call, or one of the values that are stored as calls."""
        function = call[0].function
        if isinstance(function, Text):
            yield '"' + function.name.replace("\\", "\\\\").replace('"', '\\"') + '"'
        elif function.bare:
            yield function.name
        elif function is LIST:
            yield from ("[", *separated(call[1:], ", "), "]")
        elif function is BINDING:
            yield from (call[1], " = ", call[2])
        elif function is DOT:
            yield from (call[1], ".", call[2])
        elif function is COMPONENT:
            yield from (call[1], "(", call[2], ")")
        else:
            yield function.name + "("
            for number, group in enumerate(groups((function.shorten and function.shorten(call)) or call)):
                if number:
                    yield "; " if group else ";"
                yield from separated(group, ", ")
            yield ")"

    def series(self, series: Laurent) -> Pieces:
        """A series, lowest order first."""
        yield from self.sum(part for order in orders(series) for part in order)
        yield " + " * bool(series.coefficients) + self.remainder(series.order)

    def remainder(self, order: int) -> str:
        """The `O(eps^order)` that ends a series."""
        return {0: "O(1)", 1: "O(eps)"}.get(order, f"O(eps^{order})" if order > 0 else f"O(eps^({order}))")


def is_simple(value: Value) -> bool:
    """Whether a value needs no brackets as a base or an exponent."""
    if not isinstance(value, Expr):
        return value >= 0
    return as_symbol(value) is not None or (as_call(value) is not None and value.algebra is None)


def separated(items: Iterable[Value], separator: str) -> Pieces:
    """The items, with the separator between them."""
    for number, item in enumerate(items):
        if number:
            yield separator
        yield item


def show(value: Value, limit: int | None = None) -> str:
    """The plain text of a value. Messages give a `limit` on its length."""
    return Printer().write(value, limit)


def key_text(value: Value) -> str:
    """The text of a value in the key of a stored result. It must stay as it is, whatever `show` comes to prefer."""
    printer = Printer()
    printer.falling = True
    return printer.write(value)
