"""Values as balls: the walk from a value to a `Point`, at one place and one precision.

A function gets its number from `Function.numeric(call, evaluator)`, which runs at `flint.ctx.prec` bits and imports
its kernel only when called. It reads its arguments with `evaluator.argument`, and returns one of:

- an `acb` that contains the true value. If an argument drifts, the drift of the result counts as unknown;
- a `Point`, to give the drift or the exact parts as well;
- a value, which is evaluated in the call's place.

It raises `NeedsPrecisionError` to be run again with more bits, `DivergenceError` for an infinite value, and
`NoValueError` if the call has no number. A `Batched` in place of the callable gets all its calls in a value at once.

A binder evaluates its body with `evaluator.bound(...)`. A method that cannot reach every precision, such as a
quadrature, puts its error in the radius and calls `evaluator.accuracy.limit`. A function of vectors reads them with
`evaluator.components`. A layer above the function's record may assign `numeric` when its commands are imported.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import TYPE_CHECKING, TypeAlias

from flint import acb, arb, ctx

from rewrite.errors import DivergenceError, RewriteError
from rewrite.numerics import drifting
from rewrite.numerics.drifting import STILL, UNKNOWN, rational
from rewrite.numerics.point import NeedsPrecisionError, Point
from rewrite.terms.coefficient_points import coefficient_point
from rewrite.terms.coefficients import Coefficient
from rewrite.terms.constants import CIRCLE, EULER, I0, IMAGINARY_UNIT, NAPIER, E
from rewrite.terms.containers import as_list
from rewrite.terms.context import current
from rewrite.terms.substitution import Substitution
from rewrite.terms.text import show
from rewrite.terms.values import BASE, ONE, SEP, Expr, Term, Value, as_symbol, factors, intern, symbol, terms_of
from rewrite.terms.walk import call_symbols, calls_in, symbols

if TYPE_CHECKING:
    from rewrite.terms.algebraic import Algebraics

Result: TypeAlias = "acb | Point | Value"

_SIGN_BITS = (64, 512)
_SHOWN = 80


class NoValueError(RewriteError):
    """The value holds a symbol or a call that has no number."""


class PoleError(DivergenceError):
    """A call is at a pole, so one over it is 0."""


@dataclass(frozen=True)
class Batched:
    """A `numeric` that takes many calls at once, so that they can share work."""

    many: Callable[[Sequence[Term], Evaluator], Sequence[Result]]

    def __call__(self, call: Term, evaluator: Evaluator) -> Result:
        return self.many([call], evaluator)[0]


@dataclass
class Accuracy:
    """What an evaluation met that more bits cannot improve."""

    #: The most digits that may be printed. None if everything was exact.
    digits: int | None = None
    statistical: bool = False
    #: The calls and powers, with symbols in them, that lay on a cut and took its default side.
    on_cuts: list[Value] = field(default_factory=list)

    def limit(self, digits: int, statistical: bool = False) -> None:
        """Note a number that is known to so many digits at most."""
        self.digits = digits if self.digits is None else min(digits, self.digits)
        self.statistical |= statistical


class Evaluator:
    """Gives values their points at the working precision, which must not change during its life.

    `at` gives symbols and calls their numbers, and vectors their lists of components. With `direct`, a function
    that has a convergent defining sum uses that sum, and no rule. With `algebraics`, arguments made of roots are
    compared exactly, which is slow.
    """

    def __init__(
        self,
        at: Mapping[Value, Value | Point] | None = None,
        direct: bool = False,
        algebraics: Algebraics | None = None,
    ) -> None:
        self.at = at or {}
        self.direct = direct
        self.accuracy = Accuracy()
        self._algebraics = algebraics
        self._points: dict[Value, Point] = {}
        self._arguments: dict[Value, Point] = {}
        self._calls: dict[Term, Point] = {}
        self._outside: Evaluator | None = None

    def bound(self, variables: Mapping[Value, Value | Point]) -> Evaluator:
        """An evaluator in which these symbols have numbers too."""
        return self._sibling({**self.at, **variables})

    def point(self, value: Value) -> Point:
        """The point of a value."""
        if isinstance(value, int):
            return rational(value)
        if (found := self._points.get(value)) is None:
            self.prepare([value])
            summands = [self._term(term, coefficient) for term, coefficient in value.terms.items()]
            found = self._points[value] = summands[0] if len(summands) == 1 else drifting.total(summands)
        return found

    def argument(self, value: Value) -> Point:
        """The point of a value, with what algebra shows of it: that it is rational, or equal to another."""
        if (found := self._arguments.get(value)) is None:
            found = self.point(value)
            if not found.exact:
                plain = self._put_in(value)
                found = self.point(plain)._replace(drift=found.drift, key=plain)
                if self._algebraics and not found.exact:
                    found = self._algebraics.sharpened(plain, found)
            self._arguments[value] = found
        return found

    def arguments(self, values: Iterable[Value]) -> list[Point]:
        """The points of several arguments."""
        return [self.argument(value) for value in values]

    def integer(self, value: Value, what: str) -> int:
        """An argument that has to be a whole number. `what` names it in the error."""
        number = value if isinstance(value, int) else drifting.whole(self.argument(value))
        if number is None:
            raise NoValueError(f"{what} must be a whole number to have a numerical value, not {show(value, _SHOWN)}")
        return number

    def components(self, vector: Value) -> list[Point]:
        """The energy and the three momenta that `at` gives a vector."""
        given = self.at.get(vector)
        entries = as_list(given) if isinstance(given, Expr) else None
        if entries is None or len(entries) != 4:
            name = show(vector, _SHOWN)
            raise NoValueError(f"the vector {name} needs four components", f"Write at = [{name} = [E, x, y, z]].")
        return [self._given(entry) for entry in entries]

    def on_cut(self, call: Term) -> None:
        """Note that a call lies on a cut, and no `i0` picks the side."""
        if call_symbols(call):
            self.accuracy.on_cuts.append(call[1] if call[0] is BASE else intern({call: 1}))

    def prepare(self, values: Iterable[Value]) -> None:
        """Work out together the calls of these values that can share work."""
        batches: dict[Batched, dict[Term, None]] = {}
        for value in values:
            for term in terms_of(value):
                for call, _ in factors(term):
                    numeric = call[0].function.numeric
                    if isinstance(numeric, Batched) and call not in self._calls and not self._is_given(call):
                        batches.setdefault(numeric, {})[call] = None
        for numeric, calls in batches.items():
            results = numeric.many(list(calls), self)
            self.prepare(result for result in results if isinstance(result, Expr))
            for call, result in zip(calls, results, strict=True):
                self._calls[call] = self._finished(call, result)

    def _sibling(self, at: Mapping[Value, Value | Point]) -> Evaluator:
        other = Evaluator(at, self.direct, self._algebraics)
        other.accuracy = self.accuracy
        return other

    def _given(self, given: Value | Point) -> Point:
        if isinstance(given, Point):
            return given
        self._outside = self._outside or self._sibling({})
        return self._outside.point(given)

    def _is_given(self, call: Term) -> bool:
        return bool(self.at) and intern({call: 1}, call[0].function.algebra) in self.at

    @cached_property
    def _giving_numbers(self) -> Substitution:
        given = {name: each for name, each in self.at.items() if as_symbol(name) and not isinstance(each, Point)}
        return Substitution(given)

    @cached_property
    def _dropping_i0(self) -> Substitution:
        return Substitution({I0: 0})

    def _put_in(self, value: Value) -> Value:
        """The value with the numbers of `at` in it and `i0` left out, where that moves it across no cut."""
        names: list[Value] = [symbol(name) for name in symbols(value)]
        if not names or any(isinstance(self.at.get(name), Point) for name in names):
            return value
        if any(map(self._is_given, calls_in(value))):
            return value
        with suppress(RewriteError, NeedsPrecisionError):
            moving = self._giving_numbers.apply(value)
            still = self._dropping_i0.apply(moving)
            if still == moving or not self._meets_cut(moving):
                return still
        return value

    def _meets_cut(self, value: Value) -> bool:
        """Whether `i0` stands in a call, or in a base that may be negative."""
        for term in terms_of(value):
            for call, exponent in factors(term):
                if "i0" in call_symbols(call) and (call[0] is not BASE or self._meets_cut(call[1])):
                    return True
                if "i0" in call_symbols(call) and not isinstance(exponent, int):
                    base = self.point(call[1]).ball
                    if base.imag.contains(0) and not base.real > 0:
                        return True
                if "i0" in symbols(exponent) and self._meets_cut(exponent):
                    return True
        return False

    def _term(self, term: Term, coefficient: Coefficient) -> Point:
        current().pulse("working out a number")
        parts = [self._factor(call, exponent) for call, exponent in factors(term)]
        if term == ONE or coefficient != 1:
            parts.append(coefficient_point(coefficient, self._symbol))
        return reduce(drifting.multiply, parts)

    def _factor(self, call: Term, exponent: Value) -> Point:
        if call[0] is BASE:
            if call[1] is E:
                return drifting.exp(self.argument(exponent))
            base, raised = self.argument(call[1]), self.argument(exponent)
            if drifting.log_needs_side(base) and drifting.whole(raised) is None:
                self.on_cut(call)
            return drifting.power(base, raised)
        assert isinstance(exponent, int)
        try:
            return drifting.whole_power(self._call(call), exponent)
        except PoleError as pole:
            if exponent < 0:
                return rational(0, 0, UNKNOWN)
            raise DivergenceError(pole.message, pole.fix) from None

    def _call(self, call: Term) -> Point:
        if (found := self._calls.get(call)) is None:
            function = call[0].function
            if self._is_given(call):
                found = self._given(self.at[intern({call: 1}, function.algebra)])
            elif function.numeric:
                found = self._finished(call, function.numeric(call, self))
            else:
                fix = "For a loop integral, use evaluate, or series first." if "eps" in function.implies else ""
                raise NoValueError(f"{show(intern({call: 1}, function.algebra), _SHOWN)} has no numerical value", fix)
            self._calls[call] = found
        return found

    def _finished(self, call: Term, result: Result) -> Point:
        if isinstance(result, Point):
            return result
        if not isinstance(result, acb):
            return self.point(result)
        if not result.is_finite():
            raise NeedsPrecisionError(f"cannot tell whether {call[0].function.name} is finite here")
        names = call_symbols(call)
        seen = (self._points.get(argument) for argument in call[1:] if argument is not SEP)
        moves = any(not self._symbol(name).drift.is_zero() for name in names if name == "i0" or symbol(name) in self.at)
        return Point(result, UNKNOWN if moves or any(p and not p.drift.is_zero() for p in seen) else STILL)

    def _symbol(self, name: str) -> Point:
        if name == "i0":
            return rational(0, 0, acb(0, 1))
        if (given := self.at.get(symbol(name))) is None:
            raise NoValueError(f"the symbol {name} has no value", f"Give it one: N(..., at = [{name} = 1/2]).")
        return self._given(given)


def is_number(value: Value) -> bool:
    """Whether the value has no symbol, and only calls that can be evaluated."""
    return not symbols(value) and all(call[0].function.numeric for call in calls_in(value))


def numeric_sign(value: Value) -> int | None:
    """The sign of a value without symbols, if it is surely real and surely not 0."""
    for bits in _SIGN_BITS if is_number(value) else ():
        with ctx.workprec(bits), suppress(NeedsPrecisionError):
            evaluator = Evaluator()
            try:
                ball = evaluator.point(value).ball
            except RewriteError:
                return None
            if evaluator.accuracy.statistical or not ball.imag.is_zero():
                return None
            if not ball.real.contains(0):
                return 1 if ball.real > 0 else -1
    return None


IMAGINARY_UNIT.numeric = lambda call, evaluator: rational(0, 1)
CIRCLE.numeric = lambda call, evaluator: Point(acb.pi())
EULER.numeric = lambda call, evaluator: Point(acb(arb.const_euler()))
NAPIER.numeric = lambda call, evaluator: Point(acb(arb.const_e()))
