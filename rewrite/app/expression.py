"""A value as Python programs see it."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from rewrite.errors import RewriteError
from rewrite.terms.arithmetic import add, multiply, negative, subtract
from rewrite.terms.coefficient_of import coefficient_of
from rewrite.terms.containers import as_list, each_entry
from rewrite.terms.digits import approximate, ball
from rewrite.terms.powers import divide, power
from rewrite.terms.series import as_series
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_rational

if TYPE_CHECKING:
    from rewrite.app.session import Session

Operand: TypeAlias = "Expression | int | Fraction"
_DOUBLE_DIGITS = 18


def _operator(operation: Callable[[Value, Value], Value], reflected: bool = False) -> Callable[..., Expression]:
    def method(self: Expression, other: object) -> Expression:
        if not isinstance(other, Expression | int | Fraction):
            return NotImplemented  # type: ignore[no-any-return]
        operands = (_value(other), self.value) if reflected else (self.value, _value(other))
        with self.session.active():
            return Expression(operation(*operands), self.session)

    return method


def _value(operand: Operand) -> Value:
    return operand.value if isinstance(operand, Expression) else divide(operand.numerator, operand.denominator)


class Expression:
    """A value that a session has worked out. It prints as the language writes it, and supports `+ - * / **`.

    Its methods are public. Its attributes serve this package and may change.
    """

    def __init__(self, value: Value, session: Session) -> None:
        self.value = value
        self.session = session

    def __str__(self) -> str:
        return show(self.value)

    def __repr__(self) -> str:
        return show(self.value, 10_000)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expression | int | Fraction) and self.value == _value(other)

    def __hash__(self) -> int:
        number = as_rational(self.value)  # equal objects must hash alike
        return hash(self.value if number is None else Fraction(int(number.numerator), int(number.denominator)))

    __add__, __radd__ = _operator(add), _operator(add, reflected=True)
    __sub__, __rsub__ = _operator(subtract), _operator(subtract, reflected=True)
    __mul__, __rmul__ = _operator(multiply), _operator(multiply, reflected=True)
    __truediv__, __rtruediv__ = _operator(divide), _operator(divide, reflected=True)
    __pow__, __rpow__ = _operator(power), _operator(power, reflected=True)

    def __neg__(self) -> Expression:
        with self.session.active():
            return Expression(negative(self.value), self.session)

    def __complex__(self) -> complex:
        if as_list(self.value) is not None or as_series(self.value):
            raise RewriteError(f"{show(self.value, 60)} is not one number", "Take its parts with entries or coeff.")
        with self.session.active():
            number = approximate(self.value, _DOUBLE_DIGITS, {})
            return complex(ball(number, digits=_DOUBLE_DIGITS))

    def __float__(self) -> float:
        if (number := complex(self)).imag:
            raise RewriteError(f"{show(self.value, 60)} is not real", "Use complex().")
        return number.real

    def entries(self) -> list[Expression]:
        """The entries of a list."""
        if (items := as_list(self.value)) is None:
            raise RewriteError(f"{show(self.value, 60)} is not a list")
        return [Expression(item, self.session) for item in items]

    def coeff(self, variable: str | Expression, degree: int = 1) -> Expression:
        """The coefficient of a power of a symbol or a call, as the command `coeff` gives it."""
        if not isinstance(variable, str | Expression) or not isinstance(degree, int):
            raise RewriteError("coeff takes a name or an expression, and a whole number", 'Write coeff("eps", 2).')
        of = self.session.unnamed(variable) if isinstance(variable, str) else variable.value
        with self.session.active():
            return Expression(each_entry(lambda item: coefficient_of(item, of, degree), self.value), self.session)

    def format(self, name: str = "text") -> str:
        """The value in one of the formats of `--format`."""
        from rewrite.formats import render

        with self.session.active():
            return render(self.value, name)

    def to_sympy(self) -> Any:
        """The value as a SymPy expression."""
        from rewrite.formats.sympy_bridge import to_sympy

        with self.session.active():
            return to_sympy(self.value)

    def _repr_latex_(self) -> str | None:
        from rewrite.formats import notebook_latex

        return notebook_latex(self.value)
