"""The reduction of one-loop tensors through two light-like momenta, by the rules `_currents`.

Two legs span a plane, which holds the light-like l1 and l2. Across it, in four dimensions, a vector a has the two
components x(a) and y(a), multiples of sandwich(l1, a, l2) and sandwich(l2, a, l1); those of the loop momentum are
the currents X and Y. By Fierz's identity x(a)*y(b) + y(a)*x(b) is the part of a.b across the plane. The rules leave
only such sums, so neither the spinors of l1 and l2 nor the square root in them appears in a result.

Bubbles, and sectors whose legs have a vanishing Gram determinant or span more than four dimensions, have no such
basis. They are left to Passarino and Veltman's method.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import combinations
from math import factorial, prod

from flint import fmpq

from rewrite.dirac.contraction import contracted
from rewrite.functions.lorentz import DOT_EPS, metric
from rewrite.integrals.family import DIMENSION
from rewrite.integrals.integral import Integral
from rewrite.integrals.numerators import times_forms
from rewrite.integrals.tensors.frame import Frame, frame
from rewrite.integrals.tensors.passarino import PassarinoVeltman, each_integral
from rewrite.integrals.tensors.slots import averaged, check_size, numerator_of, operator_factor
from rewrite.integrals.variables import by_monomial
from rewrite.language.asking import ask
from rewrite.terms.arithmetic import add, multiply, negative, product, scaled, subtract, total
from rewrite.terms.calls import call
from rewrite.terms.coefficients import Monomial
from rewrite.terms.powers import HALF, divide, power
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Value, scalar, single, symbol, terms_of

#: Symbols for the loop momentum l: its square, its square beyond four dimensions, a pair of its components there,
#: and its products with up to four legs.
_SQUARE, _EXTRA, _PAIR = "l.l", "l[eps]", "l[pair]"
_ALONG = [f"l.{place}" for place in range(4)]
#: Its two currents; the sum and the difference X*y +- Y*x with the third leg; and a pair of letters that share two.
_X, _Y, _EVEN, _ODD, _SHARED = "l[X]", "l[Y]", "l[even]", "l[odd]", "l[shared]"


class SpinorReduction(PassarinoVeltman):
    """Reduces one-loop integrals, leaving the rational terms as integrals in higher dimensions."""

    def tensor(self, integral: Integral) -> Value:
        own = frame(integral.family, integral.sector)
        legs = _ordered_legs(own) if integral.dimension is DIMENSION else None
        if legs is None:
            return super().tensor(integral)
        plane, numerator, kinematics = _Plane(own, legs), numerator_of(integral), integral.family.kinematics
        check_size(numerator.slots, len(legs))
        scheme = replace(self.scheme, observed=self.scheme.observed.union(kinematics.legs))
        with scheme.active():
            tensor = averaged(numerator.slots, lambda _, a: plane.alone(a), lambda _, a, __, b: plane.paired(a, b))
        tensor = substitute(contracted(multiply(tensor, numerator.carrier), scheme), kinematics.products)
        scalars_of = cache(partial(self._scalars, integral, plane))

        @cache
        def integrated(monomial: Monomial) -> Value:
            polynomial = multiply(plane.reduced(dict(monomial)), power(symbol(_EXTRA), numerator.extra_squares))
            return _linear(scalars_of, polynomial, (_SQUARE, _EXTRA, _PAIR, *_ALONG))

        # Tensors that differ only in the order of their indices share their coefficient.
        form_factor = cache(lambda k: _linear(integrated, scalar(k), (_EVEN, _ODD, _SHARED, _PAIR, *_ALONG)))
        return total(multiply(single(term), form_factor(k)) for term, k in terms_of(tensor).items())

    def _scalars(self, integral: Integral, plane: _Plane, monomial: Monomial) -> Value:
        degrees = dict(monomial)
        squares, pairs = degrees.pop(_EXTRA, 0), degrees.pop(_PAIR, 0)
        higher = integral._replace(numerator=1, dimension=add(DIMENSION, 2 * (squares + pairs)))
        found = times_forms(higher, [plane.forms[name] for name, degree in degrees.items() for _ in range(degree)])
        weight = scaled(operator_factor("extra_moment", squares, pairs), fmpq(-1, 2) ** (squares + pairs))
        return multiply(weight, each_integral(found, self.reduce))


def _linear(action: Callable[[Monomial], Value], polynomial: Value, names: Sequence[str]) -> Value:
    """The polynomial with `action` of each monomial in these symbols in its place."""
    return total(multiply(k, action(monomial)) for monomial, k in by_monomial(polynomial, names).items())


def _ordered_legs(own: Frame) -> list[Value] | None:
    """The legs, in an order in which the first two and the first three have a Gram determinant too."""
    if not 2 <= len(own.legs) <= 4 or own.duals is None:
        return None
    for pair in filter(own.duals_of, combinations(own.legs, 2)):
        others = [leg for leg in own.legs if leg not in pair]
        for order in (others, others[::-1]):
            if own.duals_of([*pair, *order[:1]]):
                return [*pair, *order]
    return None


class _Plane:
    """The plane of the first two legs. The spinors are scaled so that y is 1 for the third leg."""

    def __init__(self, own: Frame, legs: Sequence[Value]) -> None:
        self._own, self._legs = own, legs
        self._duals = own.duals_of(legs[:2]) or []
        self.forms = {_SQUARE: own.form(own.momentum), **dict(zip(_ALONG, map(own.form, legs), strict=False))}
        #: x of the third leg, and the odd combination of the fourth with it. Only even powers of the root are left.
        self._x = divide(self._across(legs[2], legs[2]), 2) if legs[2:] else 0
        self._odd = power(self._odds(legs[3], legs[3]), HALF) if legs[3:] else 0

    def _metric(self, a: Value, b: Value) -> Value:
        return substitute(metric(a, b), self._own.family.kinematics.products)

    def _along(self, a: Value) -> Value:
        """The part of l.a in the plane."""
        return total(multiply(symbol(n), self._metric(dual, a)) for n, dual in zip(_ALONG, self._duals, strict=False))

    def _apart_from(self, duals: Sequence[Value], a: Value, b: Value) -> Value:
        """a.b without its part along the first legs, whose duals are given."""
        along = (multiply(self._metric(a, p), self._metric(q, b)) for p, q in zip(self._legs, duals, strict=False))
        return subtract(self._metric(a, b), total(along))

    def _beyond(self, a: Value, b: Value) -> Value:
        """The part of a.b beyond four dimensions. Four legs span these, so it is then the part across them all."""
        if self._legs[3:]:
            return self._apart_from(self._own.duals_of(self._legs) or [], a, b)
        return 0 if b in self._legs else call(DOT_EPS, [a, b])

    def _across(self, a: Value, b: Value) -> Value:
        """x(a)*y(b) + y(a)*x(b)"""
        return subtract(self._apart_from(self._duals, a, b), self._beyond(a, b))

    def _odds(self, a: Value, b: Value) -> Value:
        """The product of x(a)*y - y(a)*x and the same for b, with x and y those of the third leg."""
        evens = multiply(self._across(a, self._legs[2]), self._across(b, self._legs[2]))
        return subtract(evens, product([2, self._x, self._across(a, b)]))

    def alone(self, a: Value) -> Value:
        """The part of k.a that needs no second letter to be free of spinors."""
        parts = [self._along(a), negative(self._metric(self._own.offset, a))]
        if self._legs[2:]:
            parts.append(multiply(symbol(_EVEN), self._across(a, self._legs[2])))
        if self._legs[3:]:
            parts.append(multiply(symbol(_ODD), self._odds(a, self._legs[3])))
        return total(parts)

    def paired(self, a: Value, b: Value) -> Value:
        """The rest of k.a * k.b: across the plane, and beyond four dimensions."""
        across = 0 if self._legs[3:] else self._odds(a, b) if self._legs[2:] else self._across(a, b)
        return add(multiply(symbol(_SHARED), across), multiply(symbol(_PAIR), self._beyond(a, b)))

    def reduced(self, degrees: dict[str, int]) -> Value:
        """A monomial in the symbols of `alone` and `paired`, in what cancels propagators."""
        x, y, shared = symbol(_X), symbol(_Y), degrees.pop(_SHARED, 0)
        if self._legs[2:]:
            even, odd = (divide(join(multiply(y, self._x), x), multiply(2, self._x)) for join in (add, subtract))
            currents = product(
                [
                    power(even, degrees.pop(_EVEN, 0)),
                    power(divide(odd, self._odd), degrees.pop(_ODD)) if _ODD in degrees else 1,
                    divide(power(odd, 2 * shared), prod(range(1, 2 * shared, 2))),
                ]
            )
        else:
            currents = divide(power(multiply(x, y), shared), factorial(shared))
        parts = (multiply(k, self._currents(dict(monomial))) for monomial, k in by_monomial(currents, (_X, _Y)).items())
        return product([total(parts), *(power(symbol(name), degree) for name, degree in degrees.items())])

    def _currents(self, degrees: dict[str, int]) -> Value:
        along = total(multiply(symbol(n), self._along(dual)) for n, dual in zip(_ALONG, self._duals, strict=False))
        both = divide(subtract(subtract(symbol(_SQUARE), symbol(_EXTRA)), along), 2)
        further: list[Value] = []
        for name, leg, odd in zip(_ALONG[2:], self._legs[2:], (0, self._odd), strict=False):
            even = self._across(leg, self._legs[2])
            x, y = divide(add(even, odd), 2), divide(subtract(even, odd), multiply(2, self._x))
            further += [subtract(symbol(name), self._along(leg)), x, y]
        powers = [degrees.get(_X, 0), degrees.get(_Y, 0)]
        return ask("_currents", "currents", powers, [both], further)
