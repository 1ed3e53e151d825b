"""Replacing symbols and calls in a value."""

from __future__ import annotations

from collections.abc import Mapping

from flint import fmpz_mpoly

from rewrite.errors import RewriteError
from rewrite.terms.arithmetic import product, scaled, total
from rewrite.terms.calls import build
from rewrite.terms.coefficients import RationalFunction, Ring, by_powers, coprime
from rewrite.terms.composing import with_values
from rewrite.terms.powers import divide, power
from rewrite.terms.values import (
    BASE,
    SEP,
    Expr,
    Term,
    Value,
    as_symbol,
    scalar,
    symbol,
)
from rewrite.terms.walk import fresh_symbol, map_factors, symbols

_FEW = 3


def substitute(value: Value, replacements: Mapping[Value, Value]) -> Value:
    """The value with symbols and calls replaced, all at once. Bound variables are left alone, and never captured.

    It is plain replacement, as algorithms need it. Values that a user gives go through the command `subs`, which also
    keeps summed indices apart, and takes a limit where terms are infinite.
    """
    return Substitution(replacements).apply(value)


class Substitution:
    """One substitution, which remembers what it has made of each value."""

    def __init__(self, replacements: Mapping[Value, Value]) -> None:
        self.replacements = replacements
        self.by_name = {name: new for old, new in replacements.items() if (name := as_symbol(old))}
        self.by_call = {old.call: new for old, new in replacements.items() if isinstance(old, Expr) and old.call}
        if len(self.by_name) + len(self.by_call) < len(replacements):
            raise RewriteError("only a symbol or a call can be substituted", "For a pattern, write a rule.")
        self.names = frozenset(self.by_name)
        self.done: dict[Value, Value] = {SEP: SEP}

    def apply(self, value: Value) -> Value:
        """The value with the replacements made."""
        if isinstance(value, int) or (not self.by_call and self.names.isdisjoint(symbols(value))):
            return value
        if value not in self.done:
            self.done[value] = map_factors(value, self._factor, self._coefficient if self.names else None)
        return self.done[value]

    def _factor(self, call: Term, exponent: Value) -> Value | None:
        if call in self.by_call:
            return power(self.by_call[call], exponent)
        if hidden := self.names & call[0].function.implies:
            if call[0].function.name == "O":
                return self._rescaled(call)
            raise RewriteError(
                f"{min(hidden)} cannot be substituted in {call[0].function.name}",
                "Substitute in its closed_form or series, or give the value to evaluate.",
            )
        rebuilt = self._binder(call) if call[0].function.binds else (call[0], *map(self.apply, call[1:]))
        raised = self.apply(exponent)
        if (rebuilt, raised) == (call, exponent):
            return None
        return power(rebuilt[1] if call[0] is BASE else build(rebuilt), raised)

    def _rescaled(self, series: Term) -> Value:
        """A series, which is its first order and then its coefficients, at a multiple of `eps`."""
        factor = divide(self.by_name["eps"], symbol("eps"))
        if factor == 0 or "eps" in symbols(factor):
            raise RewriteError(
                "in a series, only a multiple of eps can be substituted for eps", "Take the coefficients with coeff."
            )
        scaled_orders = (product([self.apply(c), power(factor, k)]) for k, c in enumerate(series[2:], series[1]))
        return build((*series[:2], *scaled_orders))

    def _binder(self, call: Term) -> Term:
        bound, split = call[0].function.binds(call), call.index(SEP)
        names = {as_symbol(variable) for variable in bound}
        inner = {old: new for old, new in self.replacements.items() if names.isdisjoint(symbols(old))}
        arriving = frozenset().union(*map(symbols, inner.values()))
        taken = arriving.union(*map(symbols, call[1:]))
        for variable in bound:
            if (name := as_symbol(variable)) in arriving:
                inner[variable] = fresh_symbol(name, taken)
                taken |= symbols(inner[variable])
        stop = split + 1 + len(bound)
        return (call[0], *map(Substitution(inner).apply, call[1:stop]), *map(self.apply, call[stop:]))

    def _coefficient(self, function: RationalFunction) -> Value:
        if self.names.isdisjoint(function.names()):
            return scalar(function)
        above, below = (self._polynomial(function.ring, part) for part in (function.numerator, function.denominator))
        return divide(above, below)

    def _polynomial(self, ring: Ring, polynomial: fmpz_mpoly) -> Value:
        if len(polynomial) > _FEW and (quickly := with_values(ring, polynomial, self.by_name)) is not None:
            return scalar(quickly)
        whole = coprime(ring, polynomial, ring.one)
        if not isinstance(whole, RationalFunction):
            return scalar(whole)
        return total(
            scaled(product(power(self.by_name[name], degree) for name, degree in monomial), part)
            for monomial, part in by_powers(whole, self.names).items()
        )
