"""Rewrites the factors of a value into the few kinds whose series `Expander` can compute.

These kinds are: `exp(x)` where `x` has no pole; `power_series(name; d)`; a held series; one over a sum; a call that
a hook claims; and a call that no rule expands, which is left to Taylor's formula. Since all exponentials of a term
are powers of one base, they merge by themselves, and a product of Gamma functions costs a single one.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from rewrite.calculus import hooks
from rewrite.calculus.constants import special_values
from rewrite.calculus.markers import ACROSS, HELD, NEAR, POWER_SERIES, WIDEST, first_call, plain_call, refusal
from rewrite.calculus.zeros import check_point, plainly, verified
from rewrite.errors import RewriteError
from rewrite.functions.elementary import LOG
from rewrite.functions.iterated import G
from rewrite.language.library import apply_rules
from rewrite.terms.arithmetic import multiply, subtract
from rewrite.terms.calls import call as make_call
from rewrite.terms.constants import E, I
from rewrite.terms.powers import divide, exp, factor_value, power
from rewrite.terms.series import Laurent, as_series
from rewrite.terms.signs import signs
from rewrite.terms.text import show
from rewrite.terms.values import BASE, SEP, Term, Value, as_rational, as_scalar, factors, raw_call, single, terms_of
from rewrite.terms.walk import call_symbols, calls_in, is_free, map_factors, symbols

#: How many orders of a complex-looking shift are examined for an imaginary part.
_EXAMINED = 4


def no_series(value: Value, reason: str, fix: str = "") -> RewriteError:
    """The error for a value that has no Laurent series, or none that is known."""
    return RewriteError(f"{show(value, WIDEST)} cannot be expanded in eps: {reason}", fix)


def hold(value: Value) -> Value:
    """The value, fit to stand in a formula even if it is a series."""
    return plain_call(HELD, value) if as_series(value) else value


def is_claimed(call: Term) -> bool:
    """Whether a hook expands this call."""
    return any(expansion.claims(call) for expansion in hooks.EXPANSIONS)


class Opener(ABC):
    """The first half of an expansion, which does not depend on the order."""

    def __init__(self) -> None:
        self._opened: dict[tuple[Term, Value], Value | None] = {}
        self._varying: dict[tuple[Term, Value], bool] = {}

    @abstractmethod
    def series(self, value: Value, order: int) -> Laurent:
        """The series of any value below `order`, or as far as the series inside it allow."""

    def varies(self, factor: tuple[Term, Value]) -> bool:
        """Whether a factor has to be expanded."""
        if (known := self._varying.get(factor)) is None:
            call, exponent = factor
            known = "eps" in call_symbols(call) or "eps" in symbols(exponent) or is_claimed(call)
            self._varying[factor] = known
        return known

    def opened(self, value: Value) -> Value:
        """The same value, with all factors that vary of the basic kinds."""
        return map_factors(value, self._factor)

    def _factor(self, call: Term, exponent: Value) -> Value | None:
        key = (call, exponent)
        if key not in self._opened:
            self._opened[key] = self._new_factor(call, exponent) if self.varies(key) else None
        return self._opened[key]

    def _new_factor(self, call: Term, exponent: Value) -> Value | None:
        if call[0] is BASE:
            return None if isinstance(exponent, int) else self._power(call[1], exponent)
        if exponent != 1:
            image = self._factor(call, 1)
            return None if image is None else power(image, exponent)
        if call[0].function in (HELD, POWER_SERIES) or is_claimed(call):
            return None
        return self.by_rules(call)

    def by_rules(self, call: Term) -> Value | None:
        """What the rules make of a call that depends on `eps`; None if they leave it to Taylor's formula."""
        function, value = call[0].function, single(call)
        if function.binds or "eps" in function.implies:
            raise no_series(value, f"no method is known for {function.name}")
        if (basic := apply_rules("_before_series", value)) != value:
            return self.opened(basic)
        image = apply_rules("_near", single(self.about(call)))
        if reason := refusal(image):
            raise no_series(value, reason)
        return None if first_call(image, NEAR) else self.opened(special_values(image))

    def about(self, call: Term) -> Term:
        """The call with `near(a, d)` for each argument that depends on `eps`."""
        arguments = list(call)
        for place, argument in enumerate(call[1:], 1):
            if argument is SEP or "eps" not in symbols(argument):
                continue
            argument = hold(argument)
            if (point := self.limit(argument, single(call))) is None:
                raise no_series(single(call), "an argument is infinite at eps = 0, so no Laurent series is known")
            check_point(point)
            small = subtract(argument, point)
            self._check_cut(call, place, point, small, single(call))
            arguments[place] = plain_call(NEAR, point, small)
        return tuple(arguments)

    def limit(self, value: Value, whole: Value) -> Value | None:
        """The value at `eps = 0`, or None if it has a pole there. `whole` is what an error names."""
        series = self.series(value, 1)
        if series.start < 0:
            series = verified(series)
        if series.start < 0 and series.coefficients:
            return None
        if series.order < 1:
            raise no_series(whole, "a series in it ends before eps^0", "Ask series for more orders.")
        return plainly(series[0])

    def check_letters(self, value: Value) -> None:
        """Refuse a polylogarithm with a letter z that crosses its path to y, where log(1 - y/z) has its cut."""
        for word in calls_in(apply_rules("to_G", value)):
            for letter in word[1:-2] if word[0].function is G else ():
                argument = 0 if letter == 0 else hold(subtract(1, divide(word[-1], letter)))
                if "eps" in symbols(argument) and (point := self.limit(argument, value)) is not None:
                    self._check_cut(raw_call(LOG, [argument]), 1, point, subtract(argument, point), value)

    def _check_cut(self, call: Term, place: int, point: Value, small: Value, whole: Value) -> None:
        """Refuse an argument that crosses a cut as `eps` passes 0. Symbols count as real."""
        if as_scalar(small) is not None:
            return
        if _looks_real(small) and all(map(_is_real, self.series(small, _EXAMINED).coefficients)):
            return
        crossing = single((*call[:place], plain_call(ACROSS, point), *call[place + 1 :]))
        if reason := refusal(apply_rules("_cuts", crossing)):
            raise no_series(whole, reason, "Choose a side with i0.")

    def _power(self, base: Value, exponent: Value) -> Value:
        """A power that is not whole, as its limit times the exponential of something that vanishes."""
        whole = factor_value((BASE, base), exponent)
        centre = base if base is E else self.limit(base, whole)
        if centre is None or centre == 0:
            what = "is infinite" if centre is None else "vanishes"
            raise no_series(whole, f"its base {what} at eps = 0, which is a branch point")
        logarithm = exponent if base is E else multiply(exponent, special_values(make_call(LOG, [base])))
        if (start := self.limit(logarithm, whole)) is None:
            raise no_series(whole, "it has an essential singularity at eps = 0")
        degree = self.limit(exponent, whole)
        return multiply(exp(start) if degree is None else power(centre, degree), exp(subtract(logarithm, start)))


def _looks_real(value: Value) -> bool:
    roots = (call for term in terms_of(value) for call, _ in factors(term) if call[0] is BASE)
    return is_free(value, I) and all((as_rational(root[1]) or 0) >= 0 for root in roots)


def _is_real(value: Value) -> bool:
    return _looks_real(value) if symbols(value) else signs(value) is not None
