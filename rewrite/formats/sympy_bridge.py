"""Values as SymPy objects. Each function that SymPy lacks gets a class."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

import sympy
from sympy.core.symbol import Str

from rewrite.calculus.derivatives import diff
from rewrite.calculus.expansion import expand
from rewrite.errors import LimitError, RewriteError
from rewrite.formats.exporter import figures, significant_digits
from rewrite.formats.floats import midpoint_as_mpf
from rewrite.formats.spelling import Groups, Slot, spelled
from rewrite.formats.sympy_reader import Atom, Call, Reader
from rewrite.formats.sympy_text import GROUP, PLUS_MINUS
from rewrite.terms.constants import EPS, E
from rewrite.terms.containers import BINDING, LIST, Text
from rewrite.terms.digits import ball
from rewrite.terms.functions import Function, unknown
from rewrite.terms.inexact import Inexact
from rewrite.terms.layout import Power, summands
from rewrite.terms.series import as_series
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Term, Value, as_symbol, groups, symbol
from rewrite.terms.vectors import COMPONENT, DOT


class _LiveCall(Call):
    """Asks us for its derivatives, its series and its numbers."""

    def _eval_derivative(self, variable: Any) -> Any:
        reader = Reader(exact=True)
        try:
            name = as_symbol(reader.value(variable))
            derivative = diff(reader.value(self), name) if name else None
            return None if derivative is None else Writer(reader.originals).expression(derivative)
        except RewriteError:
            return None

    def _eval_nseries(self, variable: Any, n: int, logx: Any = None, cdir: int = 0) -> Any:
        """SymPy's own way, Taylor's formula, gives nonsense where a derivative is singular."""
        reader = Reader(exact=True)
        small, value = reader.value(variable), reader.value(self)
        known = {{small: EPS, EPS: small}.get(ours, ours): theirs for ours, theirs in reader.originals.items()}
        try:
            series = expand(substitute(value, {small: EPS, EPS: small}), int(n))
        except RewriteError as error:
            raise NotImplementedError(error.message) from None
        return Writer(known).expression(series.value())

    def _eval_evalf(self, bits: int) -> Any:
        try:
            found = ball(Reader(exact=True).value(self), digits=bits * 31 // 100 + 3)
        except RewriteError:
            return None
        parts = (midpoint_as_mpf(part, bits) for part in (found.real, found.imag))
        real, imaginary = (sympy.Float(part, precision=bits) if part else sympy.S.Zero for part in parts)
        return real + sympy.I * imaginary

    @property
    def is_number(self) -> bool:
        return bool(self.record.numeric) and all(argument.is_number for argument in self.args)


@cache
def _class(function: Function, sizes: tuple[int, ...]) -> Any:
    name = {DOT: "dot", COMPONENT: "component"}.get(function, function.name)
    if function.bare:
        return type(type(function).__name__, (Atom,), {"record": function})
    if function is unknown(name) and len(sizes) == 1 and name not in (GROUP, PLUS_MINUS):
        return sympy.Function(name)
    return type(name, (_LiveCall,), {"record": function, "sizes": sizes})


class Writer:
    """Makes SymPy objects. `known` holds those that some values are to have."""

    def __init__(self, known: dict[Value, Any] | None = None) -> None:
        self.known = dict(known or {})

    def expression(self, value: Value) -> Any:
        """The SymPy object of a value."""
        if isinstance(value, int):
            return sympy.Integer(value)
        if value not in self.known:
            self.known[value] = sympy.Symbol(name) if (name := as_symbol(value)) else self._compound(value)
        return self.known[value]

    def _compound(self, value: Value) -> Any:
        if series := as_series(value):
            eps = self.expression(EPS)
            orders = (self.expression(part) * eps**k for k, part in enumerate(series.coefficients, series.start))
            return sympy.Add(*orders, sympy.Order(eps**series.order, eps))
        if not isinstance(value, int) and value.call:
            return self._call(value.call)
        terms = []
        for part in summands(value):
            powers = [*map(self._power, part.above), *(1 / self._power(each) for each in part.below)]
            number = sympy.Rational(part.numerator, part.denominator)
            terms.append(sympy.Mul(*powers) if number == 1 else sympy.Mul(number, *powers))
        return sympy.Add(*terms)

    def _power(self, factor: Power) -> Any:
        base, exponent = factor
        if base is E:
            return sympy.exp(self.expression(exponent))
        inner = (
            self._call(base)
            if isinstance(base, tuple)
            else self.expression(symbol(base) if isinstance(base, str) else base)
        )
        return inner if exponent == 1 else inner ** self.expression(exponent)

    def _call(self, raw: Term) -> Any:
        function = raw[0].function
        if isinstance(function, Text):
            return Str(function.name)
        if isinstance(function, Inexact):
            middle, *error = (sympy.Float(part, significant_digits(part)) for part in figures(function) if part)
            return sympy.Function(PLUS_MINUS)(middle, *error) if error else middle
        if function is LIST:
            return sympy.Tuple(*map(self.expression, raw[1:]))
        if function is BINDING:
            return sympy.Eq(*map(self.expression, raw[1:]), evaluate=False)
        if found := spelled(raw, "sympy"):
            template, arguments = found
            if function.bare:
                return getattr(sympy, template.head)
            native, filled = getattr(sympy, template.head), self._filled(template.nesting() or [], arguments)
            return native(*filled, evaluate=False) if issubclass(native, sympy.Function) else native(*filled)
        if function.bare:
            return _class(function, ())(function.name)
        items = [*(item for group in groups(raw) for item in group), *map(symbol, sorted(function.implies))]
        return _class(function, tuple(map(len, groups(raw))))(*map(self.expression, items))

    def _filled(self, nesting: list[Any], arguments: Groups) -> Iterator[Any]:
        for part in nesting:
            if isinstance(part, Slot):
                yield from map(self.expression, part.taken(arguments))
            else:
                yield tuple(self._filled(part, arguments))


def to_sympy(value: Value) -> Any:
    """The value as a SymPy object. A list is a `Tuple`."""
    try:
        return Writer().expression(value)
    except RecursionError:
        raise LimitError("the value is nested too deeply for SymPy") from None
