"""Numbers for Python programs: `G` to any precision, and `lambdify` for arrays."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from typing import Any

from rewrite.app.conversion import exact_value
from rewrite.app.expression import Expression
from rewrite.app.session import Session, parse
from rewrite.errors import RewriteError
from rewrite.formats.floats import midpoint_as_mpf
from rewrite.functions import iterated
from rewrite.language.registry import CONSTANTS
from rewrite.numerics.decimals import bits_for
from rewrite.terms.calls import call
from rewrite.terms.digits import enclose
from rewrite.terms.values import Value, as_symbol


def G(letters: Iterable[Any], y: Any, digits: int = 15) -> Any:  # noqa: N802
    """The multiple polylogarithm G(letters; y) as an mpmath number, with so many certain digits.

    Each argument is a number, an `Expression`, or text such as "1/3 - i0". A part that cannot be told from 0 is 0.
    """
    import mpmath

    try:
        digits = operator.index(digits)
    except TypeError:
        raise RewriteError("digits must be a whole number") from None
    word, end = [_value(letter) for letter in _items(letters, "letters")], _value(y)
    with Session().active():
        [found] = enclose([call(iterated.G, word, [end])], {}, digits, each_part=True)
    with mpmath.workprec(bits := bits_for(digits) + 8):
        real, imaginary = (midpoint_as_mpf(part, bits) for part in (found.ball.real, found.ball.imag))
        return mpmath.mpc(real, imaginary) if imaginary else real


def lambdify(
    value: Expression | str, variables: Iterable[str | Expression], i0: Iterable[str | Expression] = (), jobs: int = 1
) -> Callable[..., Any]:
    """A value as a function of NumPy arrays, one for each variable, with complex128 results.

    The variables in `i0` are taken at `+ i0`, and `jobs` is the number of cores. A singular point gives nan.
    """
    from rewrite.app.arrays.function import ArrayFunction

    expression = parse(value) if isinstance(value, str) else value
    if not isinstance(expression, Expression):
        raise RewriteError("lambdify takes an Expression or its text", "Make one with rewrite.parse.")
    names, drifting = _names(variables, "variables"), _names(i0, "i0")
    if len(set(names)) < len(names) or "i0" in names:
        raise RewriteError("the variables must be distinct symbols, and not i0")
    if strangers := set(drifting).difference(names):
        raise RewriteError(f"{min(strangers)} is listed in i0, but is not one of the variables")
    with expression.session.active():
        return ArrayFunction(expression.value, names, drifting, jobs, expression.session)


def _value(argument: Any) -> Value:
    if isinstance(argument, str):
        return parse(argument).value
    return argument.value if isinstance(argument, Expression) else exact_value(argument)


def _items(given: Any, what: str) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise RewriteError(f"{what} must be a list")
    return list(given)


def _names(given: Iterable[str | Expression], what: str) -> list[str]:
    names = []
    for item in _items(given, what):
        name = as_symbol(item.value) if isinstance(item, Expression) else item
        if not isinstance(name, str) or not name.isidentifier():
            raise RewriteError(f"{what} must hold the names of symbols", 'Write ["x", "y"].')
        if name in CONSTANTS:
            raise RewriteError(f"{name} is a constant, and cannot be a variable")
        names.append(name)
    return names
