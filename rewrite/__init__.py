"""A rule-based term-rewriting system for Feynman loop integrals."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from rewrite.errors import RewriteError

__version__ = "0.1.0"

#: The module of each public name, which is imported when the name is first used.
_HOMES = {
    "Expression": "rewrite.app.expression",
    "G": "rewrite.app.numbers",
    "Plugin": "rewrite.app.plugins",
    "Session": "rewrite.app.session",
    "from_sympy": "rewrite.app.exchange",
    "lambdify": "rewrite.app.numbers",
    "load_ipython_extension": "rewrite.app.notebook",
    "parse": "rewrite.app.session",
}

__all__ = ["Expression", "G", "Plugin", "RewriteError", "Session", "from_sympy", "lambdify", "parse"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rewrite' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
