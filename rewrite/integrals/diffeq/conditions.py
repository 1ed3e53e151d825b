"""What is known of the masters at one point of a curve, as linear conditions on the constants of their solution.

- A master in closed form has the leading terms of that form.
- A power of t that no region allows is absent. At a spurious singularity this is regularity.
- The region in which no loop momentum is small starts with the integral at the point itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from rewrite.errors import LimitError, RewriteError
from rewrite.integrals.closed.forms import ClosedForms
from rewrite.integrals.diffeq.curves import X, kinematics_of, moved
from rewrite.integrals.diffeq.gauge import Gauge
from rewrite.integrals.diffeq.local import Local, Part
from rewrite.integrals.diffeq.places import sign, text
from rewrite.integrals.diffeq.regions import Region, T, regions
from rewrite.integrals.diffeq.system import mass_dimension
from rewrite.integrals.family import Family
from rewrite.integrals.integral import Integral
from rewrite.integrals.kinematics import Kinematics, Propagator
from rewrite.integrals.method import NotApplicableError
from rewrite.integrals.rows import Row, Span, unit_row
from rewrite.integrals.symanzik import is_scaleless
from rewrite.terms.arithmetic import add, negative, product
from rewrite.terms.coefficients import Coefficient, RationalFunction, constant_term
from rewrite.terms.constants import PI, I
from rewrite.terms.context import current
from rewrite.terms.powers import exp, factor_value, power
from rewrite.terms.univariate import composed, expansion, lowest, names_of, valuation
from rewrite.terms.values import BASE, Term, Value, as_scalar, factors, scalar, terms_of
from rewrite.terms.walk import symbols


class Condition(NamedTuple):
    """A form in the constants at a point, and its value."""

    form: Row
    value: Value


class UnfixedError(NotApplicableError):
    """The conditions leave some constants open."""

    def __init__(self, count: int, size: int) -> None:
        super().__init__(
            f"{count} of its {size} boundary values cannot be fixed from closed forms and regularity. To give them "
            "yourself, take A = diffeq(masters(INTEGRAL), x), and pass them to dsolve with the B of eps_form(A, x)"
        )


class Known:
    """The masters of a system, with their closed forms."""

    def __init__(self, masters: Sequence[Integral]) -> None:
        self.masters = masters
        self._forms = ClosedForms()
        self.closed = [*map(self.closed_form, masters)]

    def closed_form(self, integral: Integral) -> Value | None:
        """The closed form of any integral, if it has one."""
        try:
            with replace(current(), explain=None).active():
                return self._forms.of(integral)
        except LimitError:
            raise
        except RewriteError:
            return None


class Point:
    """A place on a curve, near which x is the function `position` of a small positive t.

    `gauge` is the system in t, and its first unknowns are the masters.
    """

    def __init__(self, known: Known, gauge: Gauge, position: Coefficient) -> None:
        self._known, self.position = known, position
        self.at_infinity = valuation(position, T) < 0
        self.where = "infinity" if self.at_infinity else f"{X} = {text(composed(position, T, 0))}"
        self.local = Local(gauge, self.where)
        self._span = Span()
        self._open: list[Condition] = []

    @cached_property
    def closed(self) -> list[Condition]:
        """Independent conditions whose values are closed forms."""
        found = [each for number in range(len(self._known.masters)) for each in self._conditions(number)]
        return [each for each in sorted(found, key=lambda each: each.value != 0) if self._span.add(each.form)]

    @cached_property
    def open(self) -> list[Condition]:
        """Further ones, whose values are integrals with fewer scales."""
        simpler = self.closed is not None and valuation(self.position, T) != 0
        return [each for each in self._open if simpler and self._span.add(each.form)]

    def _conditions(self, number: int) -> Iterator[Condition]:
        master, closed = self._known.masters[number], self._known.closed[number]
        values = {} if closed is None else _leading_terms(closed, self.position)
        allowed = regions(master, self.position)
        hard = self._hard(master, allowed) if allowed and not values else None
        wanted = [*values, *(region.first for region in allowed or ()), *(hard[:1] if hard else ())]
        through = max([self.local.reach + 1, *(int(fmpq(constant_term(exponent)).floor()) for exponent in wanted)])
        for part in self.local.parts(unit_row(len(self._known.masters), number), through) if wanted else ():
            if allowed is not None and not _may_occur(part, allowed):
                yield Condition(part.form, 0)
            elif not part.logs and part.exponent in values:
                yield Condition(part.form, values[part.exponent])
            elif not part.logs and hard and part.exponent == hard[0]:
                if (value := self._known.closed_form(hard[1])) is None:
                    self._open.append(Condition(part.form, hard[1].value()))
                else:
                    yield Condition(part.form, value)

    def _hard(self, master: Integral, allowed: Sequence[Region]) -> tuple[Coefficient, Integral] | None:
        """The power of t at which the integral with the leading kinematics stands, if no other region has it."""
        entries = [composed(entry, X, self.position) for entry in kinematics_of(master.family)]
        order = min(valuation(entry, T) for entry in entries if entry)
        limit = moved(master, tuple(expansion(entry, T, order, order + 1)[0] for entry in entries))
        exponent = (as_scalar(mass_dimension(master)) or 0) * order
        if is_scaleless(limit.family, limit.sector) or len(_alike(exponent, allowed)) != 1:
            return None
        return exponent, _without_idle_legs(limit)

    def value_forms(self, weights: Sequence[Coefficient]) -> tuple[Row, list[Row]]:
        """The form of a sum of masters at the point itself, and the forms that are 0 if it has a value there.

        In dimensional regularisation, powers of t that depend on eps count as 0.
        """
        parts = [part for part in self.local.parts(weights, 0) if not names_of(part.exponent)]
        value = next((part.form for part in parts if part.exponent == 0 and not part.logs), (0,) * len(weights))
        return value, [p.form for p in parts if sign(p.exponent) == -1 or (p.exponent == 0 and p.logs)]


def _alike(exponent: Coefficient, allowed: Sequence[Region]) -> list[Region]:
    return [region for region in allowed if not isinstance(exponent - region.first, RationalFunction)]


def _may_occur(part: Part, allowed: Sequence[Region]) -> bool:
    """Logarithms come only from regions with the same power of eps, whose divergences cancel."""
    alike = _alike(part.exponent, allowed)
    gaps = [fmpq(constant_term(part.exponent - region.first)) * region.steps for region in alike]
    return any(gap >= 0 and gap.q == 1 for gap in gaps) and (not part.logs or len(alike) > 1)


def _without_idle_legs(integral: Integral) -> Integral:
    """Legs whose products are all 0 may be set to 0."""
    family, loops = integral.family, integral.family.kinematics.loops
    momenta = [line.momentum for line in family.propagators if line.momentum]
    if any(entry != 0 for row in family.kinematics.gram for entry in row) or len(momenta) < len(family.propagators):
        return integral
    vacuum = Kinematics(loops)
    powers: dict[object, tuple[Propagator, Value]] = {}
    for momentum, line, exponent in zip(momenta, family.propagators, integral.powers, strict=True):
        if exponent != 0:
            key = vacuum.line(momentum[: len(loops)], line.mass)
            powers[key[:2]] = key, add(exponent, powers.get(key[:2], (key, 0))[1])
    smaller = Family(family.name, vacuum, [line for line, _ in powers.values()])
    padding = (0,) * (len(smaller.propagators) - len(powers))
    return Integral(smaller, (*(exponent for _, exponent in powers.values()), *padding), integral.dimension)


def _leading_terms(closed: Value, position: Coefficient) -> dict[Coefficient, Value]:
    """The coefficient of the first power of t, for each dependence on eps. It is empty if a sign is not known."""
    found: dict[Coefficient, Value] = {}
    for term, coefficient in terms_of(closed).items():
        rational = composed(coefficient, X, position)
        exponent: Coefficient = valuation(rational, T)
        parts = [scalar(lowest(rational, T))]
        for call, raised in factors(term):
            if (leading := _leading_factor(call, raised, position)) is None:
                return {}
            exponent = exponent + leading[0]
            parts.append(leading[1])
        found[exponent] = add(found.get(exponent, 0), product(parts))
    gaps = {own: [own - other for other in found] for own in found}
    return {
        own: value for own, value in found.items() if not any(sign(gap) == 1 for gap in gaps[own] if not names_of(gap))
    }


def _leading_factor(call: Term, raised: Value, position: Coefficient) -> tuple[Coefficient, Value] | None:
    """The base of a power is a value of F, and so carries - i0."""
    if X not in symbols(whole := factor_value(call, raised)):
        return 0, whole
    base, exponent = as_scalar(call[1]) if call[0] is BASE else None, as_scalar(raised)
    if base is None or exponent is None:
        return None
    base = composed(base, X, position)
    if not (side := sign(first := lowest(base, T))):
        return None
    phase = 1 if side > 0 else exp(product([I, PI, negative(raised)]))
    return exponent * valuation(base, T), product([power(scalar(first * side), raised), phase])
