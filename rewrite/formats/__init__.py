"""Printers and readers for the formats of other programs."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from rewrite.errors import RewriteError
from rewrite.terms.context import collector_paused

if TYPE_CHECKING:
    from rewrite.terms.text import Printer
    from rewrite.terms.values import Value

#: More LaTeX than this stalls a browser.
_LONGEST_TYPESET = 20_000
_PRINTERS = {
    "text": "rewrite.terms.text.Printer",
    "latex": "rewrite.formats.latex.LatexPrinter",
    "mathematica": "rewrite.formats.mathematica.printer.MathematicaPrinter",
    "form": "rewrite.formats.form.FormPrinter",
    "ginac": "rewrite.formats.ginac.GinacPrinter",
    "sympy": "rewrite.formats.sympy_text.SympyPrinter",
    "json": "rewrite.formats.json_tree.JsonPrinter",
}
FORMATS = tuple(_PRINTERS)


def _printer(name: str) -> Printer:
    if not isinstance(name, str) or name not in _PRINTERS:
        raise RewriteError(f"there is no format {name}", f"The formats are {', '.join(_PRINTERS)}.")
    module, _, kind = _PRINTERS[name].rpartition(".")
    printer: Printer = getattr(import_module(module), kind)()
    return printer


def render(value: Value, name: str) -> str:
    """The value as one line in the format of this name."""
    with collector_paused():
        return _printer(name).write(value)


def notebook_latex(value: Value) -> str | None:
    """The value as a notebook typesets it, or None if it is too long for that."""
    text = _printer("latex").write(value, _LONGEST_TYPESET)
    return None if len(text) > _LONGEST_TYPESET else f"$\\displaystyle {text}$"
