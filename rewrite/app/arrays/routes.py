"""How each function is worked out on arrays: by a kernel, through other functions, or point by point in balls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from rewrite.app.arrays import fields, special
from rewrite.app.arrays.fields import Field
from rewrite.functions.numerics.polylogs import by_rules
from rewrite.functions.numerics.sums import as_li
from rewrite.functions.numerics.tails import GAMMAS
from rewrite.numerics import arrays
from rewrite.terms.infinity import INF
from rewrite.terms.values import SEP, Term, Value, groups

#: Gives a field from the fields of some arguments.
Step: TypeAlias = Callable[..., Field]
#: A step with its arguments, a value that equals the call, or None where only balls will do.
Route: TypeAlias = "tuple[Step, Sequence[Value]] | Value | None"

_PLAIN: dict[str, Step] = {
    "log": special.log,
    "sin": special.sin,
    "cos": special.cos,
    "asin": special.asin,
    "EllipticK": lambda m: special.probed(arrays.elliptic_k, [m], has_cut=True),
    "G": lambda *word: special.goncharov(word[:-1], word[-1]),
}
#: Functions of whole numbers and then one argument.
_INDEXED: dict[str, Callable[..., Field]] = {
    "PolyGamma": lambda n, x: special.probed(partial(arrays.polygamma, n), [x]),
    "Cl": special.clausen,
    "Ls": lambda j, k, t: special.probed(partial(arrays.log_sine, j, k), [t]),
    "Li": special.polylog,
}


def route(call: Term) -> Route:
    """The route of a call to one of the library's functions."""
    name, arguments = call[0].function.name, [each for each in call[1:] if each is not SEP]
    if name in _PLAIN:
        return _PLAIN[name], arguments
    if call[0].function in GAMMAS:
        above, below = GAMMAS[call[0].function](*arguments)
        return partial(_gammas, len(above)), [*above, *below]
    if name == "hyper":
        return partial(_hyper, len(groups(call)[0])), arguments
    if name == "zeta" and len(arguments) == 1:
        return (lambda s: special.probed(arrays.zeta, [s])), arguments
    if name in ("Z", "S") and arguments[0] is INF:
        return as_li(call) if name == "Z" else by_rules("to_Z", call)
    if name == "Li" and arguments[:-1] == [2]:
        return special.dilog, arguments[1:]
    if name in _INDEXED and (name != "Li" or len(arguments) == 2):
        return (partial(_INDEXED[name], *arguments[:-1]), arguments[-1:]) if _are_whole(arguments[:-1]) else None
    if (name in ("Li", "Nielsen") and _are_positive(groups(call)[0])) or (name == "H" and _are_whole(arguments[:-1])):
        return by_rules("to_G", call)
    return None


def _are_whole(values: Sequence[Value]) -> bool:
    return all(isinstance(value, int) for value in values)


def _are_positive(values: Sequence[Value]) -> bool:
    return all(isinstance(value, int) and value > 0 for value in values)


def _gammas(above: int, *arguments: Field) -> Field:
    result, *others = (special.probed(arrays.gamma, [x]) for x in arguments)
    for number, other in enumerate(others, 1):
        result = fields.multiply(result, other if number < above else fields.inverse(other))
    return result


def _hyper(upper: int, *arguments: Field) -> Field:
    return special.probed(lambda *a: arrays.hyper(a[:upper], a[upper:-1], a[-1]), arguments, has_cut=True)
