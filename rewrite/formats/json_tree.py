"""Writes a value as a JSON tree. Numbers are strings, since JSON's own would lose digits in most readers."""

from __future__ import annotations

import json
from collections.abc import Iterable

from rewrite.formats.exporter import figures
from rewrite.terms.arithmetic import negative
from rewrite.terms.constants import E
from rewrite.terms.containers import BINDING, LIST, Text
from rewrite.terms.functions import Function
from rewrite.terms.inexact import Inexact
from rewrite.terms.layout import Power, Summand
from rewrite.terms.series import Laurent
from rewrite.terms.text import Pieces, Printer, separated, show
from rewrite.terms.values import Term, Value, groups
from rewrite.terms.vectors import COMPONENT, DOT, Index, Vector

VERSION = 1
_CONTAINERS = {LIST: "list", BINDING: "binding", DOT: "dot", COMPONENT: "component"}
_ATOMS: dict[type[Function], str] = {Text: "string", Vector: "vector", Index: "index"}


def _node(kind: str, parts: list[Pieces]) -> Pieces:
    """A sum or a product. One of a single part is that part."""
    yield f'{{"{kind}": [' * (len(parts) > 1)
    for number, part in enumerate(parts):
        yield ", " * bool(number)
        yield from part
    yield "]}" * (len(parts) > 1)


class JsonPrinter(Printer):
    """Each node is an object whose first key tells its kind."""

    def write(self, value: Value, limit: int | None = None) -> str:
        return f'{{"version": {VERSION}, "text": {json.dumps(show(value))}, "value": {super().write(value)}}}'

    def integer(self, number: int) -> str:
        return f'{{"number": "{super().integer(number)}"}}'

    def symbol(self, name: str) -> str:
        return f'{{"symbol": {json.dumps(name)}}}'

    def sum(self, parts: Iterable[Summand]) -> Pieces:
        return _node("sum", [self.summand(part) for part in parts])

    def summand(self, part: Summand) -> Pieces:
        inverses = (Power(base, negative(exponent)) for base, exponent in part.below)
        powers = [self.power(power) for power in (*part.above, *inverses)]
        number = show(part.numerator) + (f"/{show(part.denominator)}" if part.denominator != 1 else "")
        if number != "1" or not powers:
            powers.insert(0, iter([f'{{"number": "{number}"}}']))
        yield from _node("product", powers)

    def power(self, power: Power) -> Pieces:
        base, exponent = power
        if base is E:
            yield from ('{"call": "exp", "groups": [[', exponent, "]]}")
        elif exponent == 1:
            yield from self.operand(base)
        else:
            yield from ('{"power": [', *self.operand(base), ", ", exponent, "]}")

    def operand(self, base: str | Term | Value) -> Pieces:
        return super().operand(base) if isinstance(base, str | tuple) else iter([base])

    def call(self, call: Term) -> Pieces:
        function = call[0].function
        if isinstance(function, Inexact):
            middle, error = figures(function)
            yield json.dumps({"decimal": middle} | ({"error": error} if error else {}))
        elif function.bare:
            yield json.dumps({_ATOMS.get(type(function), "constant"): function.name})
        elif function in _CONTAINERS:
            yield from (f'{{"{_CONTAINERS[function]}": [', *separated(call[1:], ", "), "]}")
        else:
            yield f'{{"call": {json.dumps(function.name)}, "groups": ['
            for number, group in enumerate(groups(call)):
                yield from (", [" if number else "[", *separated(group, ", "), "]")
            yield "]}"

    def series(self, series: Laurent) -> Pieces:
        yield from ('{"series": [', *separated(series.coefficients, ", "))
        yield f'], "start": {series.start}, "order": {series.order}}}'
