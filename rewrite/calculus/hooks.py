"""The places where higher layers join `series`, `diff` and `simplify`. The package's docstring describes them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from rewrite.terms.series import Laurent
    from rewrite.terms.values import Term, Value

#: The options of `series` by name: `method`, a str, and `change`, a dict of bindings. Either may be missing.
Options: TypeAlias = Mapping[str, Any]
Claims: TypeAlias = "Callable[[Term], bool]"
Expand: TypeAlias = "Callable[[Value, int, Options], Laurent | None]"
Differentiate: TypeAlias = "Callable[[Value, str], Value]"
Step: TypeAlias = "Callable[[Value], Value]"


class Expansion(NamedTuple):
    """A way to expand the calls that it claims."""

    claims: Claims
    action: Expand
    whole: bool


#: The values that the option `method` may have. The methods for integrals add their names.
METHODS = ["auto"]
EXPANSIONS: list[Expansion] = []
DERIVATIVES: list[tuple[Claims, Differentiate]] = []
REDUCTIONS: list[Step] = []
REFUSALS: list[Callable[[Value], None]] = []
SIMPLIFICATIONS: list[Step] = []


def expands(claims: Claims, *, whole: bool = False) -> Callable[[Expand], Expand]:
    """Register the series of the claimed calls. With `whole`, sums that are linear in them come in one piece."""

    def register(action: Expand) -> Expand:
        EXPANSIONS.append(Expansion(claims, action, whole))
        return action

    return register


def differentiates(claims: Claims) -> Callable[[Differentiate], Differentiate]:
    """Register the derivative of the claimed calls."""

    def register(action: Differentiate) -> Differentiate:
        DERIVATIVES.append((claims, action))
        return action

    return register


def reduces(step: Step) -> Step:
    """Register a last step of `simplify`, and of each coefficient that `series` gives."""
    REDUCTIONS.append(step)
    return step


def refuses(check: Callable[[Value], None]) -> Callable[[Value], None]:
    """Register a test of each coefficient that `series` gives, which raises if it diverges."""
    REFUSALS.append(check)
    return check


def simplifies(step: Step) -> Step:
    """Register a first step of `simplify`."""
    SIMPLIFICATIONS.append(step)
    return step
