"""Laurent series in `eps` that know their own order, as a working type and as a value."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from flint import fmpq

from rewrite.errors import LimitError, RewriteError
from rewrite.terms.arithmetic import add_terms, multiply, multiply_terms, negative, scaled, total
from rewrite.terms.constants import EPS
from rewrite.terms.containers import WholeAlgebra
from rewrite.terms.context import current
from rewrite.terms.functions import Function
from rewrite.terms.powers import power
from rewrite.terms.values import Expr, Term, Terms, Value, as_call, intern, make, terms_of
from rewrite.terms.walk import by_symbol, symbols

HIGHEST_ORDER = 2_000


@dataclass(frozen=True)
class Laurent:
    """The sum of `coefficients[k] * eps^(start + k)`, plus `O(eps^order)`. The first coefficient is not 0."""

    start: int
    coefficients: tuple[Value, ...] = ()

    @staticmethod
    def of(start: int, coefficients: Iterable[Value]) -> Laurent:
        """The series with these coefficients, of which the first may be 0."""
        listed = tuple(coefficients)
        zeros = next((k for k, coefficient in enumerate(listed) if coefficient != 0), len(listed))
        return Laurent(start + zeros, listed[zeros:])

    @property
    def order(self) -> int:
        """The lowest power of `eps` that is not known."""
        return self.start + len(self.coefficients)

    def __getitem__(self, degree: int) -> Value:
        if degree >= self.order:
            raise RewriteError(
                f"the coefficient of eps^{degree} is past the order of the series, which ends in O(eps^{self.order})",
                "Ask series for more orders.",
            )
        return self.coefficients[degree - self.start] if degree >= self.start else 0

    def cut(self, order: int) -> Laurent:
        """The series, known below `order` at most."""
        if order <= self.start:
            return Laurent(order)
        return Laurent(self.start, self.coefficients[: order - self.start])

    def shifted(self, by: int) -> Laurent:
        """The series times `eps^by`."""
        return Laurent(self.start + by, self.coefficients)

    def map(self, action: Callable[[Value], Value]) -> Laurent:
        """The series with a linear `action` applied to each coefficient."""
        return Laurent.of(self.start, map(action, self.coefficients))

    def __add__(self, other: Laurent) -> Laurent:
        return laurent_sum([self, other])

    def __mul__(self, other: Laurent) -> Laurent:
        a, b = self.coefficients, other.coefficients
        length = min(len(a), len(b))
        return Laurent.of(self.start + other.start, (inner_product(a, b[k::-1]) for k in range(length)))

    def inverse(self) -> Laurent:
        """One over the series."""
        if not self.coefficients:
            raise RewriteError("division by a series that is zero as far as it is known", "Ask series for more orders.")
        found = [power(self.coefficients[0], -1)]
        for _ in self.coefficients[1:]:
            found.append(multiply(negative(found[0]), inner_product(self.coefficients[1:], found[::-1])))
        return Laurent(-self.start, tuple(found))

    def __pow__(self, exponent: int) -> Laurent:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else Laurent(0, (1, *[0] * (len(self.coefficients) - 1)))
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def exp(self) -> Laurent:
        """The exponential of a series that starts at `eps` or later."""
        weighted = [multiply(k, self[k]) for k in range(1, self.order)]
        found: list[Value] = [1]
        for k in range(1, self.order):
            found.append(scaled(inner_product(weighted, found[::-1]), fmpq(1, k)))
        return Laurent(0, tuple(found))

    def polynomial(self) -> Value:
        """The known orders, as an exact value."""
        return total(multiply(c, power(EPS, self.start + k)) for k, c in enumerate(self.coefficients))

    def value(self) -> Expr:
        """The series as a value. Its coefficients must be free of `eps`."""
        return intern({(SERIES.head(), self.start, *self.coefficients): 1}, SERIES.algebra)


def inner_product(left: Iterable[Value], right: Iterable[Value]) -> Value:
    """The sum of the products of pairs, as far as the shorter of the two goes."""
    out: Terms = {}
    current().pulse("multiplying series")
    for a, b in zip(left, right, strict=False):
        if a != 0 and b != 0:
            add_terms(out, multiply_terms(terms_of(a), terms_of(b)))
    return make(out)


def laurent_sum(summands: list[Laurent]) -> Laurent:
    """The sum of one or more series."""
    order = min(summand.order for summand in summands)
    start = min(summand.start for summand in summands)
    check_order(order - start)
    return Laurent.of(start, (total(summand[k] for summand in summands) for k in range(start, order)))


def check_order(order: int) -> None:
    """Refuse an absurd order, or number of orders."""
    if abs(order) > HIGHEST_ORDER:
        raise LimitError(f"the order of a series is too large: the limit is {HIGHEST_ORDER:,}")


def as_series(value: Value) -> Laurent | None:
    """The series, if the value is one."""
    call = as_call(value, SERIES)
    return Laurent(call[1], call[2:]) if call else None


def each_coefficient(action: Callable[[Value], Value], value: Value) -> Value:
    """Apply a linear `action` to a value, or to each coefficient of a series."""
    series = as_series(value)
    return action(value) if series is None else _renormalised(series.map(action))


class SeriesAlgebra(WholeAlgebra):
    """Arithmetic in which at least one side is a series. The other is expanded as far as it matters."""

    rank = 40
    #: `expand(value, order)` gives a value's series below `order`, or as far as series inside it allow.
    #: `raise_to(base, exponent)` gives a power that is not whole. The session sets both, since they need the rules.
    expand: Callable[[Value, int], Laurent]
    raise_to: Callable[[Value, Value], Laurent]

    def expanded(self, value: Value, order: int) -> Laurent:
        """Any value as a series, below `order` at most."""
        if series := as_series(value):
            return series.cut(order)
        parts = by_symbol(value, "eps")
        if parts is None or any("eps" in symbols(part) for part in parts.values()):
            return self.expand(value, order)
        start = min((*parts, order))
        check_order(order - start)
        return Laurent.of(start, (parts.get(k, 0) for k in range(start, order)))

    def add(self, a: Value, b: Value) -> Value:
        order = min(series.order for series in (as_series(a), as_series(b)) if series)
        return (self.expanded(a, order) + self.expanded(b, order)).value()

    def multiply(self, a: Value, b: Value) -> Value:
        series, other = (as_series(a), b) if as_series(a) else (as_series(b), a)
        assert series is not None
        if other == 0:
            return 0
        return (series * (as_series(other) or self._leading(other, len(series.coefficients)))).value()

    def _leading(self, value: Value, length: int) -> Laurent:
        """So many orders of an exact value, from its first that is not 0."""
        if (parts := by_symbol(value, "eps")) and not any("eps" in symbols(part) for part in parts.values()):
            return self.expanded(value, min(parts) + length)
        for order in (length + 1, length + 4, length + 16):
            if (series := self.expanded(value, order)).coefficients:
                return series if len(series.coefficients) >= length else self.expanded(value, series.start + length)
        return series

    def power(self, base: Value, exponent: Value) -> Value:
        series = as_series(base)
        if series and isinstance(exponent, int):
            return (series**exponent).value() if exponent else 1
        return self.raise_to(base, exponent).value()


def _renormalised(series: Laurent) -> Value:
    """The value of a series whose coefficients may hold `eps` again."""
    if not any("eps" in symbols(coefficient) for coefficient in series.coefficients):
        return series.value()
    length = len(series.coefficients)
    parts = [SERIES_ALGEBRA.expanded(coefficient, length - k) for k, coefficient in enumerate(series.coefficients)]
    if any(part.coefficients and part.start < 0 for part in parts):
        raise RewriteError(
            "a coefficient of a series gets a pole in eps, so the orders that are not known may matter",
            "Do this before series.",
        )
    return laurent_sum([part.shifted(degree) for degree, part in enumerate(parts, series.start)]).value()


def _rebuilt(call: Term) -> Value:
    return _renormalised(Laurent.of(call[1], call[2:]))


SERIES_ALGEBRA = SeriesAlgebra()
SERIES = Function("O", algebra=SERIES_ALGEBRA, normalise=_rebuilt, implies=frozenset(("eps",)))
