"""What the numbers, names and calls of a Mathematica file mean. No call is ever run as a command."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence

from flint import acb, arb, ctx, fmpq

from rewrite.errors import RewriteError
from rewrite.formats.mathematica.names import imported, may_be_built_in
from rewrite.formats.mathematica.tokens import unescaped
from rewrite.formats.spelling import heads, read_call, regrouped, template
from rewrite.functions.elementary import COS, LOG, SIN
from rewrite.functions.gamma import POLYGAMMA
from rewrite.functions.iterated import G, H
from rewrite.functions.nested import LI, S
from rewrite.language import literals
from rewrite.language.library import current_scope
from rewrite.numerics.decimals import bits_for
from rewrite.terms.arithmetic import add, multiply, product, total
from rewrite.terms.calls import call
from rewrite.terms.constants import EPS, PI, I
from rewrite.terms.containers import as_list, binding, list_of
from rewrite.terms.context import current
from rewrite.terms.digits import check_digits
from rewrite.terms.functions import Function, unknown
from rewrite.terms.inexact import certified, plus_minus
from rewrite.terms.infinity import INF
from rewrite.terms.powers import HALF, divide, exp, power
from rewrite.terms.series import Laurent, check_order
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_rational, as_symbol, atom

_MACHINE_DIGITS = 15
_NUMBER = re.compile(r"([\d.]+)(`*)(-?[\d.]*)(?:\*\^(.*))?")
_CONSTANTS = {"E": exp(1), "∞": INF, "π": PI}
_NO_VALUES = frozenset(("ComplexInfinity", "Indeterminate", "$Failed", "$Aborted", "Null"))
_OTHER_SPELLINGS = ((G, "G[{#1}, #2.1]"), (H, "H[#1, #2.1]"), (H, "H[{#1}, #2.1]"))


def number(text: str) -> Value:
    """A decimal is exact, as in a script, unless it has a precision or an accuracy."""
    found = _NUMBER.fullmatch(text)
    assert found is not None
    figures, mark, known, exponent = found.groups()
    value = literals.number(f"{figures}e{exponent}" if exponent else figures)
    if not mark or (value == 0 and mark == "`"):
        return value
    digits = int(float(known[:12]) + 1e-6) if known else _MACHINE_DIGITS
    if mark == "``":
        return plus_minus(value, power(10, -digits))
    check_digits(digits)
    with ctx.workprec(bits_for(digits) + 64):
        middle = arb(fmpq(as_rational(value) or 0))
        return certified(acb(arb(middle, middle / arb(10) ** digits / 20)), digits)


def _series(variable: Value, point: Value, listed: Value, start: Value, order: Value, root: Value) -> Value:
    terms = as_list(listed)
    if (variable, point, root) != (EPS, 0, 1) or terms is None or not (type(start) is int and type(order) is int):
        name = show(variable, 40)
        fix = f"Give rename = [{name} = eps], if that is meant." if as_symbol(variable) and name != "eps" else ""
        raise RewriteError(f"a series must be in whole powers of eps around 0, and this is in {name}", fix)
    check_order(order - start)
    known = [multiply(term, power(EPS, k)) for k, term in zip(range(start, order), terms, strict=False)]
    return total([*known, Laurent(order).value()])


def _alternating(indices: Value) -> Value | None:
    """HPL's `MZV`, in which a negative index makes the sum alternate."""
    whole = [m for m in as_list(indices) or () if isinstance(m, int) and m]
    if not whole or list_of(whole) != indices:
        return None
    return call(LI, map(abs, whole), [m // abs(m) for m in whole])


#: The heads that are arithmetic, or shorthands for other calls, by their number of arguments.
_SHORTHANDS: dict[tuple[str, int], Callable[..., Value | None]] = {
    ("Power", 2): power,
    ("Rational", 2): divide,
    ("Complex", 2): lambda real, imaginary: add(real, multiply(I, imaginary)),
    ("Rule", 2): binding,
    ("Around", 2): plus_minus,
    ("Sqrt", 1): lambda x: power(x, HALF),
    ("Exp", 1): exp,
    ("Log", 2): lambda base, x: divide(call(LOG, [x]), call(LOG, [base])),
    ("Tan", 1): lambda x: divide(call(SIN, [x]), call(COS, [x])),
    ("Cot", 1): lambda x: divide(call(COS, [x]), call(SIN, [x])),
    ("Sec", 1): lambda x: divide(1, call(COS, [x])),
    ("Csc", 1): lambda x: divide(1, call(SIN, [x])),
    ("PolyGamma", 1): lambda x: call(POLYGAMMA, [0], [x]),
    ("HarmonicNumber", 1): lambda n: call(S, [n], [1], [1]),
    ("HarmonicNumber", 2): lambda n, m: call(S, [n], [m], [1]),
    ("MZV", 1): _alternating,
    ("SeriesData", 6): _series,
    ("O", 1): lambda x: _series(x, 0, list_of(()), 1, 1, 1),
}
_ANY_NUMBER: dict[str, Callable[[Sequence[Value]], Value]] = {"Plus": total, "Times": product, "List": list_of}


class Meanings:
    """The names of one file. `rename` gives a name a value, or a function another name."""

    def __init__(self, rename: Mapping[Value, Value]) -> None:
        self.scope = current_scope()
        self.rename = {show(old): new for old, new in rename.items()}
        self.heads = heads("mathematica")
        for function, text in _OTHER_SPELLINGS:
            self.heads.setdefault(template(text).head, []).append((function, template(text)))
        self._names: dict[str, str] = {}
        self._origins: dict[str, str] = {}
        self._functions: dict[str, Function] = {}

    def _ours(self, name: str) -> str:
        """Two names of the file never become one."""
        if name not in self._names:
            self._names[name] = ours = imported(name.replace("[", "").replace("]", ""))
            if (other := self._origins.setdefault(ours, name)) != name:
                raise RewriteError(f"{other} and {name} would both be called {ours}", "Change one of them in the file.")
        return self._names[name]

    @staticmethod
    def name(text: str) -> str:
        """A name as Mathematica sees it, without its context."""
        return unescaped(text.rpartition("`")[2])

    def subscripted(self, base: str, indices: Sequence[Value]) -> str:
        """The name for `Subscript[base, ...]`: `x1` for a number, `m_t` for a name."""
        parts = [show(index, 100) for index in indices]
        if not parts or not all(part.isalnum() for part in parts):
            raise RewriteError("a subscript must be made of names and whole numbers from 0 on")
        return f"{base}[{'_' * (not parts[0].isdigit())}{'_'.join(parts)}]"

    def symbol(self, name: str) -> Value:
        """A name without brackets."""
        if name in _NO_VALUES:
            raise RewriteError(f"{name} is not a value", "The calculation that wrote this file has failed here.")
        if name in _CONSTANTS and name not in self.rename:
            return _CONSTANTS[name]
        if (ours := self._ours(name)) in self.rename:
            return self.rename[ours]
        constants = [function for function, _ in self.heads.get(name, ()) if function.bare]
        return atom(constants[0]) if constants else self.scope.plain(ours)

    def call(self, name: str, groups: Sequence[Sequence[Value]]) -> Value:
        """`name[...]`, with a group for each pair of brackets."""
        arguments, renamed = groups[0], self._ours(name) in self.rename
        if (
            len(groups) == 1
            and not renamed
            and not (self._ours(name) in self.scope.functions and name == self._ours(name))
        ):
            if name in _ANY_NUMBER:
                return _ANY_NUMBER[name](arguments)
            if (found := read_call(self.heads.get(name, ()), arguments)) is not None:
                return found
            if (action := _SHORTHANDS.get((name, len(arguments)))) and (found := action(*arguments)) is not None:
                return found
            if name in self.heads or any(name == head for head, _ in _SHORTHANDS):
                raise RewriteError(
                    f"{name} with these {len(arguments)} arguments is none of our functions",
                    f"To keep it as an unknown function, give rename = [{name} = f].",
                )
        if name not in self._functions:
            self._functions[name] = self._function(name, renamed)
        function = self._functions[name]
        return call(function, *(regrouped(function, arguments) if len(groups) == 1 else groups))

    def _function(self, name: str, renamed: bool) -> Function:
        ours = self._ours(name)
        if renamed and not (ours := as_symbol(self.rename[ours]) or ""):
            raise RewriteError(f"{name} is a function in the file, so rename must give it a name")
        meaning = self.scope.callable(ours)
        if meaning is None:
            if may_be_built_in(name) and not renamed and not name.endswith("$"):
                current().warn(f"{name} is an unknown function and stays as it is.")
            return unknown(ours)
        if isinstance(meaning, Function) and (renamed or "mathematica" not in meaning.spellings):
            return meaning
        also = f", or rename = [{ours} = {ours}] if ours is meant" * isinstance(meaning, Function)
        raise RewriteError(
            f"the file's function {ours} has a name that is in use here", f"Give rename = [{ours} = f]{also}."
        )
