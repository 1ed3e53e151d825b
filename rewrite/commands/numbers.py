"""The command `N`."""

from __future__ import annotations

from rewrite.errors import DivergenceError
from rewrite.language.provisos import substituting
from rewrite.language.registry import command
from rewrite.terms.values import Value


@command(setting=substituting)
def N(e: Value, digits: int = 15, *, at: dict[Value, Value] | None = None) -> Value:  # noqa: N802
    """N(e, digits = 15, at = [x = 1/3])
    The number, with every printed digit right; of a list, each entry; of a series, each coefficient.
    In at, x = 3 + i0 picks the side of a cut. A number that cannot be told from 0 prints as (0 +/- bound).
    Example: N(G(1/2, 2; x), 20, at = [x = 1/3])
    """
    from rewrite.terms.digits import approximate

    try:
        return approximate(e, digits, at or {})
    except DivergenceError as failure:
        from rewrite.sums.removable import as_limit

        return approximate(as_limit(e, at or {}, failure), digits, {})
