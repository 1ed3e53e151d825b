"""Derivatives: the sum, product and power rules. Those of functions are in the rule set `_derivative`."""

from __future__ import annotations

from rewrite.calculus import hooks
from rewrite.calculus.markers import DERIVATIVE, HELD, WIDEST, first_call, plain_call
from rewrite.errors import RewriteError
from rewrite.functions.elementary import LOG
from rewrite.language.library import apply_rules
from rewrite.terms.arithmetic import add, add_terms, multiply, product
from rewrite.terms.calls import call as make_call
from rewrite.terms.containers import each_entry
from rewrite.terms.context import current
from rewrite.terms.powers import EXP_ONE, base_of, power
from rewrite.terms.series import Laurent, as_series
from rewrite.terms.text import show
from rewrite.terms.univariate import slope
from rewrite.terms.values import BASE, Term, Terms, Value, assemble, factors, make, single, symbol, terms_of
from rewrite.terms.walk import call_symbols, calls_in


def diff(value: Value, name: str) -> Value:
    """The derivative of a value, a series or a list by the symbol of this name."""
    return each_entry(_Derivative(name).of, value)


class _Derivative:
    def __init__(self, name: str) -> None:
        self.name = name
        self._calls: dict[Term, Value] = {}
        self._factors: dict[tuple[Term, Value], Value] = {}

    def of(self, value: Value) -> Value:
        if series := as_series(value):
            return self._series(series).value()
        out: Terms = {}
        pulse = current().pulse
        for term, coefficient in terms_of(value).items():
            pulse("differentiating")
            add_terms(out, {term: slope(coefficient, self.name)})
            for pair in factors(term):
                if (change := self._factor(pair)) != 0:
                    others = assemble(other for other in factors(term) if other != pair)
                    add_terms(out, terms_of(change), coefficient, others)
        return make(out)

    def _series(self, series: Laurent) -> Laurent:
        if self.name != "eps":
            return series.map(self.of)
        return Laurent.of(series.start - 1, (multiply(*pair) for pair in enumerate(series.coefficients, series.start)))

    def _factor(self, pair: tuple[Term, Value]) -> Value:
        if (known := self._factors.get(pair)) is None:
            known = self._factors[pair] = self._power(*pair)
        return known

    def _power(self, call: Term, exponent: Value) -> Value:
        base = base_of(call)
        inner = self.of(call[1]) if call[0] is BASE else self._call(call)
        result = product([exponent, inner, power(base, add(exponent, -1))]) if inner != 0 else 0
        if (outer := self.of(exponent)) != 0:
            result = add(
                result, product([outer, power(base, exponent), 1 if base is EXP_ONE else make_call(LOG, [base])])
            )
        return result

    def _call(self, call: Term) -> Value:
        if (known := self._calls.get(call)) is None:
            known = self._calls[call] = self._new_call(call)
        return known

    def _new_call(self, call: Term) -> Value:
        value = single(call)
        for claims, action in hooks.DERIVATIVES:
            if claims(call):
                return action(value, self.name)
        if self.name not in call_symbols(call) and not _hides_variables(value):
            return 0
        if call[0].function is HELD:
            return plain_call(HELD, self.of(call[1]))
        found = apply_rules("_derivative", plain_call(DERIVATIVE, value, symbol(self.name)))
        if first_call(found, DERIVATIVE):
            raise RewriteError(f"the derivative of {show(value, WIDEST)} by {self.name} is not known")
        return found


def _hides_variables(value: Value) -> bool:
    """Whether the value holds a call, such as an integral, that depends on symbols which it does not show."""
    return any(claims(call) for claims, _ in hooks.DERIVATIVES for call in calls_in(value))
