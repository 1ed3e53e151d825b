"""SymPy objects as values."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import islice
from typing import Any

import mpmath
import sympy
from flint import acb, arb, ctx
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str

from rewrite.errors import RewriteError
from rewrite.formats.floats import exact_rational
from rewrite.formats.spelling import heads, read_call, regrouped
from rewrite.formats.sympy_text import GROUP, PLUS_MINUS
from rewrite.language import literals
from rewrite.language.library import current_scope
from rewrite.language.registry import FUNCTIONS
from rewrite.terms.arithmetic import product, total
from rewrite.terms.calls import call
from rewrite.terms.containers import binding, list_of, text
from rewrite.terms.functions import Function, unknown
from rewrite.terms.inexact import certified, plus_minus
from rewrite.terms.powers import divide, exp, power
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Value, atom, scalar, symbol
from rewrite.terms.vectors import COMPONENT, DOT

#: SymPy's functions that it can itself write in ours.
_REWRITTEN = {
    "sincos": ("tan", "cot", "sec", "csc"),
    "exp": ("sinh", "cosh", "tanh", "coth"),
    "log": ("acos", "atan", "asinh", "acosh", "atanh"),
}


class Call(sympy.Function):  # type: ignore[misc]
    """A call of one of our functions. Its groups, of these `sizes`, stand in a row.

    After them come the symbols that it depends on without showing them, as an integral does on its invariants.
    """

    record: Function
    sizes: tuple[int, ...]


class Atom(sympy.Symbol):  # type: ignore[misc]
    """A vector, an index, or another of our names that is more than a symbol."""

    record: Function


class Reader:
    """Makes values. With `exact`, as a `Call` needs it, a float is its binary value and any symbol is accepted."""

    def __init__(self, exact: bool = False) -> None:
        self.exact = exact
        self.originals: dict[Value, Any] = {}
        self._known: dict[Any, Value] = {}
        self._heads = heads("sympy")

    def value(self, expression: Any) -> Value:
        """The value of a SymPy object."""
        if expression not in self._known:
            self._known[expression] = self._read(expression)
        return self._known[expression]

    def _read(self, expression: Any) -> Value:
        if expression.is_Atom:
            return self._atom(expression)
        if isinstance(expression, sympy.Order):
            if expression.point not in ((), (0,)) or set(map(str, expression.variables)) - {"eps"}:
                raise RewriteError(f"the series that ends in {expression} is not in eps around 0", "Use removeO first.")
            return call(FUNCTIONS["O"], [self.value(expression.expr)])
        if isinstance(expression, AppliedUndef):
            return self._undefined(expression)
        name = type(expression).__name__
        if isinstance(expression, Call):
            return self._own(expression)
        if target := next((target for target, names in _REWRITTEN.items() if name in names), None):
            inner = sympy.Dummy()
            formula = expression.func(inner).rewrite(target)
            return self.value(formula.xreplace({inner: expression.args[0]}))
        if isinstance(expression, sympy.Tuple):
            name = "Tuple"
        if action := _STRUCTURES.get(name):
            return action([self.value(argument) for argument in expression.args])
        if isinstance(expression, sympy.Sum) and len(expression.limits) > 1:
            inner = self.value(sympy.Sum(expression.function, *expression.limits[:-1]))
            arguments = [inner, self.value(expression.limits[-1])]
        else:
            arguments = [self.value(argument) for argument in expression.args] if name in self._heads else []
        if (found := read_call(self._heads.get(name, ()), arguments)) is None:
            raise RewriteError(f"SymPy's {name} is none of our functions", "Rewrite it in SymPy first.")
        return found

    def _atom(self, expression: Any) -> Value:
        if expression.is_Rational:
            return divide(int(expression.p), int(expression.q))
        if expression.is_Float:
            return self._float(expression)
        if isinstance(expression, Atom):
            return atom(expression.record)
        if isinstance(expression, Str):
            return text(expression.name)
        if expression.is_Symbol:
            return self._symbol(expression)
        if expression is sympy.E:
            return exp(1)
        if expression is -sympy.oo:
            return product([-1, self.value(sympy.oo)])
        for function, _ in self._heads.get(str(expression), ()):
            return atom(function)
        raise RewriteError(f"SymPy's {expression} is none of our values")

    def _float(self, expression: Any) -> Value:
        number = exact_rational(expression)
        if self.exact:
            return scalar(number)
        digits = mpmath.libmp.prec_to_dps(expression._prec)
        with ctx.workprec(expression._prec + 64):
            return certified(acb(arb(number, arb(abs(number)) / 2 ** (expression._prec + 1))), digits)

    def _symbol(self, expression: Any) -> Value:
        if not expression.is_commutative:
            raise RewriteError(f"the symbol {expression.name} does not commute, and all of ours do")
        if not self.exact:
            found = current_scope().plain(_checked(expression.name))
        elif re.fullmatch(r"[A-Za-z]\w*", expression.name) and symbol(expression.name) not in self.originals:
            found = symbol(expression.name)
        else:
            found = symbol(f"_{len(self.originals)}")
        if self.originals.setdefault(found, expression) != expression:
            raise RewriteError(f"two different symbols of SymPy are called {expression.name}", "Rename one of them.")
        return found

    def _own(self, expression: Any) -> Value:
        items = iter([self.value(argument) for argument in expression.args])
        plain = call(expression.record, *[list(islice(items, size)) for size in expression.sizes])
        hidden = zip(map(symbol, sorted(expression.record.implies)), items, strict=True)
        return substitute(plain, {old: new for old, new in hidden if old != new})

    def _undefined(self, expression: Any) -> Value:
        name, given = expression.name, expression.args
        if name == PLUS_MINUS and len(given) == 2:
            return plus_minus(
                *(literals.number(str(part)) if part.is_Float and part > 0 else self.value(part) for part in given)
            )
        meaning = {DOT.name: DOT, COMPONENT.name: COMPONENT}.get(name) or current_scope().callable(_checked(name))
        if not isinstance(meaning, Function | None):
            raise RewriteError(f"the function {name} has the name of a command", "Rename it.")
        function = meaning or unknown(name)
        if given and all(isinstance(part, AppliedUndef) and part.name == GROUP for part in given):
            return call(function, *(map(self.value, part.args) for part in given))
        return call(function, *regrouped(function, [self.value(part) for part in given]))


def _checked(name: str) -> str:
    if not name.isidentifier():
        raise RewriteError(f"{name[:60]!r} cannot be a name", "Use letters, digits and _.")
    return literals.name(name)


_STRUCTURES: dict[str, Callable[[list[Value]], Value]] = {
    "Add": total,
    "Mul": product,
    "Tuple": list_of,
    "Pow": lambda parts: power(*parts),
    "exp": lambda parts: exp(*parts),
    "Equality": lambda parts: binding(*parts),
}
