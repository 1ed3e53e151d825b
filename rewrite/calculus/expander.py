"""Computes the series of opened values, and works out how deep each factor must go."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import mul

from rewrite.calculus import hooks
from rewrite.calculus.composition import compose, constant, exponential, integral, vanishing
from rewrite.calculus.constants import special_values
from rewrite.calculus.derivatives import diff
from rewrite.calculus.markers import ANALYTIC, HELD, NEAR, POWER_SERIES, TAYLOR, WIDEST, first_call, plain_call
from rewrite.calculus.opening import Opener, no_series
from rewrite.calculus.zeros import verified
from rewrite.errors import DivergenceError, LimitError, RewriteError
from rewrite.language.asking import apply_to_each
from rewrite.language.library import apply_rules
from rewrite.terms.arithmetic import add_product, add_terms
from rewrite.terms.calls import build
from rewrite.terms.coefficients import Coefficient
from rewrite.terms.constants import E
from rewrite.terms.context import current
from rewrite.terms.series import HIGHEST_ORDER, Laurent, as_series, check_order, laurent_sum
from rewrite.terms.text import show
from rewrite.terms.univariate import first_orders, names_of, valuation
from rewrite.terms.values import BASE, ONE, Term, Terms, Value, as_call, assemble, factors, make, single, terms_of
from rewrite.terms.walk import call_symbols

#: The orders below which a denominator is searched for its first term.
_SEARCH = (1, 2, 4, 8, 14, 22, 32)
MOST_DERIVATIVES = 60


def _valuation(coefficient: Coefficient) -> int:
    return valuation(coefficient, "eps")


def _orders(coefficient: Coefficient, count: int) -> list[Coefficient]:
    if count > HIGHEST_ORDER and "eps" in names_of(coefficient):
        check_order(count - 1)
    return first_orders(coefficient, "eps", count)


class _Total:
    """A sum of series under way."""

    def __init__(self, order: int) -> None:
        self.order = order
        self.parts: dict[int, Terms] = {}

    def add(self, series: Laurent, prefactor: Terms) -> None:
        """Add a series times terms whose calls are free of `eps`."""
        for term, coefficient in prefactor.items():
            start = series.start + _valuation(coefficient)
            self.order = min(self.order, start + len(series.coefficients))
            for degree, number in enumerate(_orders(coefficient, self.order - start), start):
                for target, part in zip(range(degree, self.order) if number else (), series.coefficients, strict=False):
                    if part != 0:
                        add_terms(self.parts.setdefault(target, {}), terms_of(part), number, term)

    def add_exact(self, prefactor: Terms) -> None:
        """Add terms whose calls are free of `eps`."""
        for term, coefficient in prefactor.items():
            start = _valuation(coefficient)
            for degree, number in enumerate(_orders(coefficient, self.order - start), start):
                add_product(self.parts.setdefault(degree, {}), ONE, term, number)

    def result(self) -> Laurent:
        start = min((*self.parts, self.order))
        check_order(self.order - start - 1)
        return Laurent.of(start, (make(self.parts.get(degree, {})) for degree in range(start, self.order)))


class Expander(Opener):
    """One expansion, which remembers the deepest series of each piece so far."""

    def __init__(self, options: hooks.Options) -> None:
        super().__init__()
        self.options = options
        self._known: dict[Term, tuple[int, Laurent]] = {}
        self._taylor: dict[Value, tuple[Value, ...]] = {}
        self._derivatives = 0

    def series(self, value: Value, order: int) -> Laurent:
        if given := as_series(value):
            return given.cut(order)
        value, hooked = self._whole_sums(value, order)
        groups: dict[tuple[tuple[Term, Value], ...], Terms] = {}
        for term, coefficient in terms_of(self.opened(value)).items():
            varying = tuple(filter(self.varies, factors(term)))
            fixed = assemble(pair for pair in factors(term) if pair not in varying) if varying else term
            groups.setdefault(varying, {})[fixed] = coefficient
        result = _Total(order)
        result.add_exact(groups.pop((), {}))
        depths = {varying: order - min(map(_valuation, terms.values())) for varying, terms in groups.items()}
        for varying in sorted(groups, key=depths.__getitem__, reverse=True):
            current().pulse("expanding in eps")
            result.add(self._product(varying, depths[varying]), groups[varying])
        return laurent_sum([result.result(), *hooked]) if hooked else result.result()

    def leading(self, value: Value) -> Laurent:
        """A series of the value whose first coefficient is not 0."""
        for order in _SEARCH:
            series = verified(self.series(value, order))
            if series.coefficients:
                return series
            if series.order < order:
                break
        raise RewriteError(
            f"division by {show(value, WIDEST)}, which is zero as far as it was expanded, up to O(eps^{series.order})"
        )

    def _whole_sums(self, value: Value, order: int) -> tuple[Value, list[Laurent]]:
        """The terms that no hook takes as a whole sum, and the series of the others."""
        found = []
        for claims, action, whole in hooks.EXPANSIONS:
            if not whole:
                continue
            terms = terms_of(value)
            taken = {t: k for t, k in terms.items() if [own for call, own in factors(t) if claims(call)] == [1]}
            if taken and (series := action(make(taken), order, self.options)) is not None:
                found.append(series.cut(order))
                value = make({term: k for term, k in terms.items() if term not in taken})
        return value, found

    def _product(self, varying: tuple[tuple[Term, Value], ...], order: int) -> Laurent:
        """A product of basic factors. Each must go as much deeper as the others have poles."""
        if len(varying) == 1:
            return self._power_below(*varying[0], order)
        starts = [0 if call == (BASE, E) else self._power_below(call, own, 1).start for call, own in varying]
        length = max(order - sum(starts), 0)
        pieces = (self._power_below(*pair, start + length) for pair, start in zip(varying, starts, strict=True))
        return reduce(mul, pieces).cut(order)

    def _power_below(self, call: Term, exponent: Value, order: int) -> Laurent:
        check_order(order - 1)
        if not isinstance(exponent, int):
            return exponential(self.series(exponent, max(order, 1))).cut(order)
        if exponent == 1:
            return self._call(call, order)
        if exponent > 0:
            start = self._call(call, 1).start
            return (self._call(call, max(order - (exponent - 1) * start, start)) ** exponent).cut(order)
        base = call[1] if call[0] is BASE else single(call)
        start = self.leading(base).start
        series = self.series(base, max(order - (exponent - 1) * start, start + 1))
        return (Laurent.of(start, (series[k] for k in range(start, series.order))) ** exponent).cut(order)

    def _call(self, call: Term, order: int) -> Laurent:
        asked, series = self._known.get(call, (order - 1, Laurent(0)))
        if asked < order:
            series = self._new_call(call, order)
            self._known[call] = (order, series)
        return series.cut(order)

    def _new_call(self, call: Term, order: int) -> Laurent:
        function = call[0].function
        if function is HELD:
            return self.series(call[1], order)
        if function is POWER_SERIES:
            small = vanishing(self.series(call[-1], max(order, 1)))
            return compose(self._coefficients(call[1], 1 + (small.order - 1) // small.start), small)
        for series in self._from_hooks(call, order):
            return series
        if "eps" not in call_symbols(call):
            return constant(single(call), order)
        image = self.by_rules(call)
        return self._by_derivative(call, order) if image is None else self.series(image, order)

    def _from_hooks(self, call: Term, order: int) -> Iterator[Laurent]:
        for claims, action, _ in hooks.EXPANSIONS:
            if claims(call) and (series := action(single(call), order, self.options)) is not None:
                yield series

    def _coefficients(self, name: Value, count: int) -> tuple[Value, ...]:
        """The first coefficients of a named power series, from the rules."""
        known = self._taylor.get(name, ())
        if len(known) < count:
            asked = (plain_call(TAYLOR, name, k) for k in range(len(known), count))
            new = apply_to_each("_taylor", asked)
            if any(first_call(coefficient, TAYLOR) for coefficient in new):
                raise RewriteError(f"no rule gives the coefficients of the power series {show(name, WIDEST)}")
            known = self._taylor[name] = known + new
        return known[:count]

    def _by_derivative(self, call: Term, order: int) -> Laurent:
        """Taylor's series, as the value at `eps = 0` plus the integral of the derivative's series.

        Unless a rule says that the call is analytic, its derivative is expanded even where no order of it is wanted:
        a branch point shows as a pole in some derivative, and those of a polylogarithm come to an end.
        """
        value, about = single(call), self.about(call)
        if order <= 0 and apply_rules("_analytic", plain_call(ANALYTIC, single(about))) == 1:
            return Laurent(order)
        if self._derivatives >= MOST_DERIVATIVES:
            raise LimitError(
                f"a series needs over {MOST_DERIVATIVES} derivatives of {call[0].function.name}",
                "The order is too large, or the function is not analytic at eps = 0.",
            )
        self.check_letters(value)
        self._derivatives += 1
        try:
            slope = self.series(diff(value, "eps"), max(order - 1, 0))
            if slope.start < 0 and (slope := verified(slope)).start < 0:
                raise RewriteError("it has a branch point at eps = 0")
        except (LimitError, DivergenceError):
            raise
        except RewriteError as error:
            raise no_series(value, error.message.rpartition("expanded in eps: ")[2], error.fix) from None
        finally:
            self._derivatives -= 1
        centre = (call[0], *(near[1] if (near := as_call(item, NEAR)) else item for item in about[1:]))
        return integral(slope, special_values(build(centre))).cut(order)
