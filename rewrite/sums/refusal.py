"""The refusal of a sum that no algorithm here can do."""

from __future__ import annotations

from rewrite.errors import RewriteError
from rewrite.terms.text import show
from rewrite.terms.values import Value

#: The most characters of a formula in a message.
WIDEST = 100


class UnsolvableError(RewriteError):
    """A sum is outside the classes that the rules treat."""


def blame(factor: Value, reason: str, fix: str = "") -> UnsolvableError:
    """The error for a sum that cannot be done because of one factor."""
    return UnsolvableError(f"the sum cannot be solved because of the factor {show(factor, WIDEST)}: {reason}", fix)
