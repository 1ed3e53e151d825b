"""Signs and sides in a region 0 < x << y << ... << 1, where every other symbol is real and as it was declared."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from enum import Enum, auto

from flint import ctx

from rewrite.errors import RewriteError
from rewrite.language.provisos import Proviso
from rewrite.numerics.point import NeedsPrecisionError
from rewrite.polylogs.field import canonical, imaginary_part, inverse, is_algebraic, times
from rewrite.polylogs.polynomials import leading
from rewrite.terms.arithmetic import multiply, negative, subtract
from rewrite.terms.coefficients import RationalFunction, factorised
from rewrite.terms.constants import I0, I
from rewrite.terms.numeric import Evaluator, is_number
from rewrite.terms.powers import HALF, factor_value, power
from rewrite.terms.signs import signs
from rewrite.terms.substitution import substitute
from rewrite.terms.text import show
from rewrite.terms.values import BASE, Term, Value, as_scalar, factors, scalar, symbol, terms_of
from rewrite.terms.walk import calls_in, map_factors, symbols

#: The name of the positive symbol that stands for i0/I, where i0 is kept as a small number.
HEIGHT = "~i0"
_SHOWN = 120
_BITS = 256


class Place(Enum):
    """Where a letter lies, with respect to the open path from 0 to 1."""

    ON = auto()
    OFF = auto()
    UNKNOWN = auto()


def _place_of_number(value: Value) -> Place:
    if is_number(value):
        with ctx.workprec(_BITS), suppress(NeedsPrecisionError):
            ball = Evaluator().point(value).ball
            if not ball.imag.contains(0) or ball.real < 0 or ball.real > 1:
                return Place.OFF
    return Place.UNKNOWN


class Region:
    """The small variables, smallest first, and the symbols that stand in for constants such as `pi` in letters.

    With `moving`, values may hold `HEIGHT`.
    """

    def __init__(self, small: Sequence[str], moving: bool = False) -> None:
        self.small = (*small, HEIGHT)
        #: The conditions under which the sides of letters were decided.
        self.assumed: set[Proviso] = set()
        self._hidden: dict[Value, Value] = {}
        self._shown: dict[Value, Value] = {symbol(HEIGHT): negative(multiply(I, I0))} if moving else {}
        self._signs: dict[Value, int | None] = {0: 0}
        self._places: dict[Value, Place] = {0: Place.OFF, 1: Place.OFF}

    def hide(self, value: Value) -> Value:
        """The value as one that `field` knows: each factor that is not algebraic becomes a symbol."""
        return value if as_scalar(value) is not None else canonical(map_factors(value, self._hide_factor))

    def _hide_factor(self, call: Term, exponent: Value) -> Value | None:
        if call[0] is BASE and isinstance(exponent, int):
            return canonical(power(inverse(self.hide(call[1])), -exponent))
        whole = isinstance(exponent, int)
        base = factor_value(call, 1 if whole else exponent)
        if names := symbols(base).intersection(self.small[:-1]):
            raise RewriteError(
                f"{self.show(base)} is not a rational function of {min(names)}",
                "Change the variable so that it is: x = u^2 removes sqrt(x).",
            )
        if is_algebraic(call, exponent) and symbols(base).isdisjoint(("i0", HEIGHT)):
            return None
        return power(self.stand_in(base), exponent if whole else 1)

    def stand_in(self, value: Value) -> Value:
        """The symbol that stands for a value."""
        if value not in self._hidden:
            self._hidden[value] = symbol(f"~{len(self._hidden)}")
            self._shown[self._hidden[value]] = self.reveal(value)
        return self._hidden[value]

    def has_nested_root(self, value: Value) -> bool:
        """Whether the value holds a symbol for an algebraic number, whose equation is then not known."""
        shown = [self.reveal(symbol(name)) for name in symbols(value) if name.startswith("~") and name != HEIGHT]
        return any(all(call == I.call for call in calls_in(each)) for each in shown)

    def reveal(self, value: Value) -> Value:
        """The value with the hidden factors put back."""
        return substitute(value, self._shown) if self._shown else value

    def show(self, value: Value) -> str:
        """The text of a value for a message."""
        return show(self.reveal(value), _SHOWN)

    def possibly_complex(self, value: Value) -> list[Value]:
        """The symbols and roots in the value that are not small, and not known to be real."""
        held = (symbol(name) for name in sorted(symbols(value)) if name not in self.small)
        roots = {call[1] for term in terms_of(value) for call, _ in factors(term) if call[0] is BASE}
        unsigned = [power(base, HALF) for base in sorted(roots) if self.sign(base) is None]
        return [shown for shown in map(self.reveal, held) if signs(shown) is None] + unsigned

    def complex_numbers(self, value: Value) -> list[Value]:
        """The hidden numbers in the value that are not real, and so have no exact imaginary part."""
        return [shown for shown in self.possibly_complex(value) if is_number(shown)]

    def sign(self, value: Value) -> int | None:
        """The sign of a real value throughout the region, apart from isolated zeros. None if it is not known."""
        if value not in self._signs:
            limit = value
            for name in self.small:
                limit = leading(limit, name)[1]
            self._signs[value] = self._sign(limit)
        return self._signs[value]

    def _sign(self, value: Value) -> int | None:
        function = as_scalar(value)
        pieces = [value]
        if isinstance(function, RationalFunction) and not self.complex_numbers(value):
            number, parts = factorised(function)
            pieces = [scalar(number), *(scalar(factor) for factor, count in parts if count % 2)]
        result = 1
        for piece in pieces:
            possible = (signs(self.reveal(piece)) or frozenset()) - {0}
            if len(possible) != 1:
                return None
            result *= min(possible)
        return result

    def place(self, letter: Value) -> Place:
        """Whether a letter lies strictly between 0 and 1."""
        if (found := self._places.get(letter)) is None:
            found = self._places[letter] = self._place(letter)
        return found

    def _place(self, letter: Value) -> Place:
        if self.complex_numbers(letter):
            return _place_of_number(self.reveal(letter))
        if imaginary_part(letter) != 0:
            return Place.OFF
        rest = subtract(1, letter)
        if -1 in (self.sign(letter), self.sign(rest)):
            return Place.OFF
        return {1: Place.ON, -1: Place.OFF}.get(self.sign(times(letter, rest)) or 0, Place.UNKNOWN)

    def side(self, letter: Value, below: bool) -> int:
        """1 if the letter lies above the real axis, and -1 if below. For a real letter `below` says which."""
        height = imaginary_part(letter)
        side = self.sign(height) if height != 0 else -1 if below else 1
        if not side:
            raise RewriteError(
                f"the branch depends on the sign of {self.show(height)}, which is not known",
                "Declare its symbols positive, or give them values.",
            )
        return side
