"""The walk from a value to its field at many points. No code is generated: the kernels do the work."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from math import inf

import numpy as np
from flint import acb, ctx

from rewrite.app.arrays import fields, special
from rewrite.app.arrays.fields import UNDECIDED, Field
from rewrite.app.arrays.routes import Step, route
from rewrite.errors import RewriteError
from rewrite.numerics.point import NeedsPrecisionError
from rewrite.terms.arithmetic import multiply
from rewrite.terms.coefficients import Coefficient, RationalFunction, factorised
from rewrite.terms.constants import E
from rewrite.terms.numeric import Evaluator
from rewrite.terms.values import BASE, MUL, Term, Value, factors, intern, scalar, symbol, terms_of
from rewrite.terms.walk import symbols

_LONGEST_FACTORISED = 300
_CONSTANT_BITS = 256


@dataclass(frozen=True, eq=False)
class Constant:
    """The step that gives a number. `tail` is what its double lacks, and `tail_error` what both together do."""

    field: Field
    tail: complex = 0j
    tail_error: float = inf

    def __call__(self) -> Field:
        return self.field


class Plan:
    """The steps that lead from the variables to some values. Each distinct part is one step, and has one place."""

    def __init__(self, variables: list[str]) -> None:
        self.variables = len(variables)
        #: The step of each place after those of the variables, and the places of its arguments.
        self.steps: dict[int, tuple[Step, tuple[int, ...]]] = {}
        self._known: dict[object, int] = {symbol(name): place for place, name in enumerate(variables)}

    def needed_for(self, wanted: list[int]) -> list[int]:
        """The places of the steps that lead to these, in order."""
        needed = set(wanted)
        for place, (_, needs) in reversed(self.steps.items()):
            if place in needed:
                needed.update(needs)
        return [place for place in self.steps if place in needed]

    def run(self, inputs: list[Field], wanted: list[int]) -> list[Field]:
        """The fields at these places. Every other is dropped after its last use."""
        found, places = dict(enumerate(inputs)), self.needed_for(wanted)
        last_use = {need: place for place in places for need in self.steps[place][1]}
        with np.errstate(all="ignore"):
            for place in places:
                step, needs = self.steps[place]
                found[place] = _guarded(step, [found[need] for need in needs])
                for need in {need for need in needs if last_use[need] == place}.difference(wanted):
                    del found[need]
        return [found[place] for place in wanted]

    def place(self, value: Value) -> int:
        """Add the steps of a value, and give the place of its field."""
        if value not in self._known:
            if symbols(value) <= {"i0"}:
                self._known[value] = self._new(_constant(value))
            else:
                summands = (self._term(*pair) for pair in terms_of(value).items())
                self._known[value] = reduce(partial(self._add, fields.add), summands)
        return self._known[value]

    def _new(self, step: Step, *needs: int) -> int:
        place = self.variables + len(self.steps)
        self.steps[place] = (step, needs)
        return place

    def _add(self, step: Step, *needs: int) -> int:
        return self._once((step, needs), partial(self._new, step, *needs))

    def _once(self, key: object, make: Callable[[], int]) -> int:
        if key not in self._known:
            self._known[key] = make()
        return self._known[key]

    def _product(self, places: list[int], number: Coefficient = 1) -> int:
        """The number comes last, so that products which start alike share their steps."""
        if number not in (1, -1) or not places:
            return reduce(partial(self._add, fields.multiply), [*places, self.place(scalar(number))])
        place = reduce(partial(self._add, fields.multiply), places)
        return place if number == 1 else self._add(fields.negative, place)

    def _raised(self, place: int, exponent: int) -> int:
        if exponent < 0:
            return self._raised(self._add(fields.inverse, place), -exponent)
        if exponent == 1:
            return place
        half = self._raised(place, exponent // 2)
        return self._product([half, half, *[place] * (exponent % 2)])

    def _term(self, term: Term, coefficient: Coefficient) -> int:
        places = [self._once(pair, partial(self._factor, *pair)) for pair in factors(term)]
        if not isinstance(coefficient, RationalFunction):
            return self._product(places, coefficient)
        if max(len(coefficient.numerator), len(coefficient.denominator)) <= _LONGEST_FACTORISED:
            number, parts = factorised(coefficient)
        else:
            ring, number = coefficient.ring, 1
            halves = ((coefficient.numerator, 1), (coefficient.denominator, -1))
            parts = [(RationalFunction(ring, half, ring.one), exponent) for half, exponent in halves]
        places += [self._raised(self._once(part, partial(self._polynomial, part)), k) for part, k in parts]
        return self._product(places, number)

    def _polynomial(self, polynomial: RationalFunction) -> int:
        summands = (
            self._product([self._raised(self.place(symbol(name)), k) for name, k in monomial], number)
            for monomial, number in polynomial.ring.monomials(polynomial.numerator)
        )
        return reduce(partial(self._add, fields.add), summands)

    def _factor(self, call: Term, exponent: Value) -> int:
        if symbols(whole := intern({(MUL, call, exponent): 1})) <= {"i0"}:
            return self.place(whole)
        if call[0] is not BASE:
            assert isinstance(exponent, int)
            return self._raised(self._once(call, partial(self._call, call)), exponent)
        if call[1] is E:
            return self._add(fields.exp, self.place(exponent))
        if isinstance(exponent, int):
            return self._raised(self.place(call[1]), exponent)
        if isinstance(doubled := multiply(2, exponent), int) and abs(doubled) == 1:
            return self._raised(self._add(special.sqrt, self.place(call[1])), doubled)
        return self._add(special.power, self.place(call[1]), self.place(exponent))

    def _call(self, call: Term) -> int:
        found = route(call)
        if isinstance(found, tuple):
            return self._add(found[0], *map(self.place, found[1]))
        return self._new(Constant(UNDECIDED)) if found is None else self.place(found)


def _guarded(step: Step, arguments: list[Field]) -> Field:
    """Past the limits of an array kernel, the points are left to the balls."""
    try:
        return step(*arguments)
    except RewriteError:
        return UNDECIDED


def _constant(value: Value) -> Constant:
    evaluator = Evaluator()
    try:
        with ctx.workprec(_CONSTANT_BITS):
            point = evaluator.point(value)
            ball = point.ball if evaluator.accuracy.digits is None else point.ball.mid()
            number = complex(ball)
            tail = complex(ball - number)
            error, tail_error = (_size(ball - number), _size(ball - number - tail))
    except NeedsPrecisionError:
        return Constant(UNDECIDED)
    drift = None if point.drift.is_zero() else np.complex128(complex(point.drift))
    return Constant(Field(np.complex128(number), np.float64(error) if error else None, drift), tail, tail_error)


def _size(ball: acb) -> float:
    return 0.0 if ball.is_zero() else float(ball.abs_upper()) + fields.FLOOR
