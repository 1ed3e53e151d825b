"""A projective integral over powers of polynomials, as a Mellin-Barnes integral with few variables.

The polynomials hold Feynman parameters and scales, and have positive coefficients. A parameter is integrated whenever
Euler's Beta integral allows it. When none can be, one polynomial is split in two, which costs one variable. A beam
search picks the splits.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from rewrite.integrals.mellin.integrand import formula
from rewrite.integrals.work import spend
from rewrite.terms.arithmetic import add, multiply, negative, product, scaled, subtract
from rewrite.terms.context import current
from rewrite.terms.powers import divide, power
from rewrite.terms.values import Value, scalar, symbol

_BEAM = 6

Power = tuple[fmpq_mpoly, Value]


class Product(NamedTuple):
    """The integral over the parameters `live` of some powers, with the measure dx/x, times a weight."""

    powers: tuple[Power, ...]
    live: tuple[int, ...]
    #: The name and the arguments of each formula in the weight, and its powers of numbers.
    steps: tuple[tuple[str, Value, Value], ...] = ()
    numbers: tuple[tuple[fmpq, Value], ...] = ()
    names: tuple[str, ...] = ()

    @property
    def weight(self) -> Value:
        numbers = (power(scalar(number), exponent) for number, exponent in self.numbers)
        return product([*(formula(*step) for step in self.steps), *numbers])

    def times(self, more: Iterable[Power]) -> Product:
        """The product with further powers, whose bases are factorised and collected."""
        powers, numbers = list(self.powers), list(self.numbers)
        for polynomial, exponent in more:
            number, parts = polynomial.factor()
            if any(min(part.coeffs()) < 0 for part, _ in parts):
                number, parts = fmpq(1), [(polynomial, 1)]
            numbers += [(fmpq(number), exponent)] if number != 1 else []
            for part, count in parts:
                place = next((n for n, (other, _) in enumerate(powers) if other == part), None)
                before = 0 if place is None else powers.pop(place)[1]
                powers.append((part, add(before, multiply(int(count), exponent))))
        return self._replace(powers=tuple(pair for pair in powers if pair[1] != 0), numbers=tuple(numbers))

    def without(self, *bases: fmpq_mpoly) -> Product:
        return self._replace(powers=tuple(pair for pair in self.powers if pair[0] not in bases))

    def exponent(self, base: fmpq_mpoly) -> Value:
        return next((exponent for other, exponent in self.powers if other == base), 0)

    def holding(self, *variables: int) -> list[Power]:
        """The powers of sums that hold one of these variables."""
        return [pair for pair in self.powers if len(pair[0]) > 1 and any(map(pair[0].degrees().__getitem__, variables))]

    def done(self, parameter: int, step: tuple[str, Value, Value]) -> Product:
        return self._replace(live=tuple(n for n in self.live if n != parameter), steps=(*self.steps, step))


def split_up(start: Product, loose: tuple[int, ...], names: Iterable[str]) -> Iterator[Product]:
    """Products with no parameter left and no scale of `loose` in a sum. Those with fewest variables are first."""
    beam, unused = [*filter(None, [_integrated(start)])], iter(names)
    while beam:
        yield from (each for each in beam if not _size(each, loose))
        if (name := next(unused, None)) is None:
            return
        following = (_integrated(child) for each in beam for child in _splits(each, loose, name))
        distinct = {str(sorted(str(base) for base, _ in each.powers)): each for each in following if each}
        beam = sorted(distinct.values(), key=lambda each: _size(each, loose))[:_BEAM]


def _size(state: Product, loose: tuple[int, ...]) -> int:
    return sum(len(base) - 1 for base, _ in state.holding(*state.live, *loose))


def _splits(state: Product, loose: tuple[int, ...], name: str) -> Iterator[Product]:
    """Each sum cut into the terms that hold some variable and the others, or into one term and the others."""
    z = symbol(name)
    for base, exponent in state.holding(*state.live, *loose):
        ring = base.context()
        parts = [base - base.subs({n: 0}) for n, degree in enumerate(base.degrees()) if degree]
        parts += [ring.term(number, degrees) for degrees, number in base.terms()] if len(base) <= 4 else []
        step = ("split_weight", negative(exponent), z)
        rest = state.without(base)._replace(steps=(*state.steps, step), names=(*state.names, name))
        for place, part in enumerate(parts):
            current().pulse("splitting graph polynomials")
            spend(5e-4)
            if part != base and part not in parts[:place] and base - part not in parts[:place]:
                yield rest.times([(part, z), (base - part, subtract(exponent, z))])


def _integrated(state: Product) -> Product | None:
    """All that Beta integrals do. None if a parameter stands alone, since its integral is then a delta function."""
    while len(state.live) > 1:
        if not all(state.holding(parameter) for parameter in state.live):
            return None
        if (following := _merged(state) or _binomial(state)) is None:
            return state
        state = following
    if not state.live:
        return state
    last = [(base.subs({state.live[0]: 1}), exponent) for base, exponent in state.powers]
    return state._replace(powers=(), live=()).times(last)


def _merged(state: Product) -> Product | None:
    """Two parameters that occur only in their sum become one."""
    every = state.holding(*state.live)
    slopes = {parameter: [base.derivative(parameter) for base, _ in every] for parameter in state.live}
    for kept, gone in combinations(state.live, 2):
        if slopes[kept] == slopes[gone]:
            sums = state.holding(kept)
            x, y = map(sums[0][0].context().gen, (kept, gone))
            rest = state.without(y, *(base for base, _ in sums))
            rest = rest.done(gone, ("merged_weight", state.exponent(x), state.exponent(y)))
            return rest.times([(x, state.exponent(y)), *((base.subs({gone: 0}), own) for base, own in sums)])
    return None


def _binomial(state: Product) -> Product | None:
    """A parameter x that occurs in one sum only, as A*x^n + B, is integrated."""
    for parameter in state.live:
        (base, exponent), *others = state.holding(parameter)
        degrees = {int(monomial[parameter]) for monomial in base.monoms()} - {0}
        if others or len(degrees) > 1:
            continue
        x, degree, low = base.context().gen(parameter), degrees.pop(), base.subs({parameter: 0})
        a = divide(state.exponent(x), degree)
        rest = state.without(x, base).done(parameter, ("binomial_weight", a, negative(exponent)))
        rest = rest._replace(numbers=(*rest.numbers, (fmpq(degree), -1)))
        return rest.times([((base - low) / x**degree, scaled(a, -1)), (low, add(exponent, a))])
    return None
