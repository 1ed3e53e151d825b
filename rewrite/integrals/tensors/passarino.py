"""Passarino and Veltman's reduction of one-loop integrals, for any number of legs, any rank and any powers.

All form factors of rank R are the coefficients of one polynomial, the integral of (k.z)^R, in z.z and the products
of z with the legs. One factor k.z is split. Its part along the legs cancels propagators, by the inverse Gram matrix.
The transverse part pairs with another factor, and leaves an integral of rank R - 2 in two more dimensions. At the
end, scalar integrals come back down, since the transverse square of k cancels propagators too.

A sector whose Gram determinant is 0 takes its form factors from Tarasov's method, which divides by nothing.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import combinations_with_replacement
from math import factorial, prod

from flint import fmpq

from rewrite.dirac.entries import replaced
from rewrite.functions.schemes import Scheme
from rewrite.integrals.integral import Integral, integral_of
from rewrite.integrals.numerators import shifted, times_forms
from rewrite.integrals.symanzik import is_scaleless
from rewrite.integrals.tensors.frame import Frame, frame
from rewrite.integrals.tensors.slots import Moment, numerator_of, structures, used_legs
from rewrite.integrals.tensors.tarasov import Tarasov
from rewrite.integrals.variables import by_monomial
from rewrite.terms.arithmetic import add, multiply, negative, product, scaled, subtract, total
from rewrite.terms.coefficients import Monomial, from_monomial
from rewrite.terms.constants import EPS
from rewrite.terms.context import current
from rewrite.terms.powers import divide, power
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Term, Value, factors, single, symbol, terms_of
from rewrite.terms.vectors import by_vector

_SQUARE = "z.z"


def each_integral(value: Value, action: Callable[[Integral], Value]) -> Value:
    """The value with each of its own integrals replaced."""

    def on_factor(factor: Term) -> Value | None:
        integral = integral_of(factor)
        return integral and action(integral)

    return replaced(value, on_factor)


def _monomial(moment: Moment) -> Monomial:
    return tuple(sorted([*((f"z.{leg}", n) for (_, leg), n in moment.legs), *((_SQUARE, n) for _, n in moment.pairs)]))


def _rank(moment: Moment) -> int:
    return sum(n for _, n in moment.legs) + 2 * sum(n for _, n in moment.pairs)


def _size(moment: Moment) -> int:
    """How many tensors share a form factor."""
    repeats = prod(factorial(n) for _, n in moment.legs) * prod(factorial(n) * 2**n for _, n in moment.pairs)
    return factorial(_rank(moment)) // repeats


class PassarinoVeltman(Tarasov):
    """Reduces one-loop integrals to scalar ones of the same dimension, without negative powers."""

    #: Whether an integral comes down in dimension even where that costs a pole in eps, as for a pentagon.
    allows_poles = True

    def __init__(self, scheme: Scheme) -> None:
        super().__init__(scheme)
        self._reduced: dict[Integral, Value] = {}
        self._lowered: dict[tuple[Integral, Value], Value] = {}
        self._moments: dict[tuple[Integral, int], Value] = {}
        self._form_factors: dict[tuple[Integral, int], dict[Monomial, Value]] = {}

    def reduce(self, integral: Integral) -> Value:
        if integral not in self._reduced:
            current().pulse("reducing tensor integrals")
            self._reduced[integral] = self._cancelled(integral)
        return self._reduced[integral]

    def _cancelled(self, integral: Integral) -> Value:
        """Negative powers go into the numerator, and scalar products cancel propagators as far as they can."""
        family, powers = integral.family, integral.powers
        [term] = terms_of(integral.numerator)
        numerator_of(integral)
        if is_scaleless(family, integral.sector):
            return 0
        if above := [place for place, own in enumerate(powers) if own != 0 and place not in integral.sector]:
            lines = [power(family.kinematics.scalar(family.propagators[n]), negative(powers[n])) for n in above]
            kept = tuple(0 if place in above else own for place, own in enumerate(powers))
            return self._all(integral._replace(powers=kept, numerator=product([integral.numerator, *lines])))
        cancellations = frame(family, integral.sector).cancellations
        found = next((single(factor) for factor, _ in factors(term) if single(factor) in cancellations), None)
        if found is None:
            return integral.value() if integral.numerator == 1 else self.tensor(integral)
        (weights, left), rest = cancellations[found], integral._replace(numerator=divide(integral.numerator, found))
        parts = [multiply(k, self.reduce(rest._replace(powers=shifted(powers, n, -1)))) for n, k in weights.items()]
        return total([*parts, self._all(rest._replace(numerator=multiply(left, rest.numerator)))])

    def _all(self, integral: Integral) -> Value:
        """An integral whose numerator may be a sum."""
        return each_integral(integral.value(), self.reduce)

    def tensor(self, integral: Integral) -> Value:
        """An integral with positive powers, whose numerator cancels none of them."""
        plain, tensors = integral._replace(numerator=1), structures(integral, self.scheme)
        return total(multiply(tensor, self._form_factor(plain, moment)) for moment, tensor in tensors.items())

    def _form_factor(self, integral: Integral, moment: Moment) -> Value:
        key = (integral, _rank(moment))
        if key not in self._form_factors:
            names = [_SQUARE, *(f"z.{leg}" for leg in range(len(integral.family.kinematics.legs)))]
            self._form_factors[key] = by_monomial(self._moment(*key), names)
        found = scaled(self._form_factors[key].get(_monomial(moment), 0), fmpq(1, _size(moment)))
        return self._down(found, integral.dimension)

    def _moment(self, integral: Integral, rank: int) -> Value:
        """The integral of (k.z)^rank."""
        if (integral, rank) not in self._moments:
            current().pulse("reducing tensor integrals")
            if is_scaleless(integral.family, integral.sector):
                found: Value = 0
            elif not rank:
                found = integral.value()
            elif (own := frame(integral.family, integral.sector)).duals is None:
                found = self._degenerate(integral, rank)
            else:
                found = self._recurrence(integral, rank, own, own.duals)
            self._moments[integral, rank] = found
        return self._moments[integral, rank]

    def _recurrence(self, integral: Integral, rank: int, own: Frame, duals: list[Value]) -> Value:
        legs = integral.family.kinematics.legs

        def with_z(momentum: Value) -> Value:
            return total(multiply(k, symbol(f"z.{legs.index(leg)}")) for leg, k in by_vector(momentum).items())

        weights: dict[int | None, Value] = {None: negative(with_z(own.offset))}
        for dual, form in zip(duals, own.leg_forms, strict=True):
            for place, weight in form.items():
                weights[place] = add(weights.get(place, 0), multiply(weight, with_z(dual)))
        parts = [
            multiply(weight, self._moment(integral._replace(powers=shifted(integral.powers, place, -1)), rank - 1))
            for place, weight in weights.items()
        ]
        if rank > 1:
            transverse = subtract(symbol(_SQUARE), total(map(multiply, map(with_z, duals), map(with_z, own.legs))))
            higher = self._moment(integral._replace(dimension=add(integral.dimension, 2)), rank - 2)
            parts.append(multiply(scaled(transverse, fmpq(1 - rank, 2)), higher))
        return total(parts)

    def _degenerate(self, integral: Integral, rank: int) -> Value:
        moments = [
            Moment(tuple(Counter((0, leg) for leg in legs).items()), (((0, 0), pairs),) if pairs else ())
            for pairs in range(rank // 2 + 1)
            for legs in combinations_with_replacement(used_legs(integral), rank - 2 * pairs)
        ]
        return total(scaled(self.shifted(integral, m), from_monomial(_monomial(m)) * _size(m)) for m in moments)

    def _down(self, value: Value, dimension: Value) -> Value:
        """Scalar integrals of higher dimensions in those of this one, where their Gram determinant allows it."""

        def lowered(integral: Integral) -> Value:
            if (integral, dimension) not in self._lowered:
                step = None if integral.dimension == dimension else self._step_down(integral)
                self._lowered[integral, dimension] = integral.value() if step is None else self._down(step, dimension)
            return self._lowered[integral, dimension]

        return each_integral(value, lowered)

    def _step_down(self, integral: Integral) -> Value | None:
        """In n transverse dimensions, the transverse square of k is -n/2 times the shift by two dimensions."""
        own, lower = frame(integral.family, integral.sector), integral._replace(dimension=add(integral.dimension, -2))
        transverse = subtract(lower.dimension, len(own.legs))
        if own.duals is None or (transverse if self.allows_poles else substitute(transverse, {EPS: 0})) == 0:
            return None
        along = [
            multiply(own.dot(a, b), times_forms(lower, [first, second]))
            for a, first in zip(own.duals, own.leg_forms, strict=True)
            for b, second in zip(own.duals, own.leg_forms, strict=True)
        ]
        square = subtract(times_forms(lower, [own.form(own.momentum)]), total(along))
        return multiply(divide(-2, transverse), each_integral(square, self.reduce))
