"""Loop integrals as Mellin-Barnes integrals: all loops at once, or one after the other.

After one loop, each invariant of that loop that holds other loop momenta is a propagator with a complex power.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from flint import fmpq

from rewrite.integrals.integral import Integral
from rewrite.integrals.kinematics import Kinematics
from rewrite.integrals.mellin.forms import (
    Form,
    Line,
    Scales,
    base_value,
    line_of,
    numerator_terms,
    numerators,
    whole_form,
)
from rewrite.integrals.mellin.geometry import dot, edges
from rewrite.integrals.mellin.integrand import is_pole
from rewrite.integrals.mellin.splitting import Product, split_up
from rewrite.integrals.parameters import parameter_formula
from rewrite.integrals.rays import Ray
from rewrite.integrals.symanzik import symanzik
from rewrite.terms.arithmetic import add, multiply, product, scaled, subtract, total
from rewrite.terms.values import Value, as_rational, scalar
from rewrite.terms.walk import calls_in, symbols

#: How many single loops are tried once there is a representation, and before that for each variable allowed.
_ENOUGH_LOOPS, _LOOPS_PER_VARIABLE = 20, 4


class Term(NamedTuple):
    """The integral over the variables `names` and the loops that are left, of a weight and some bases and lines."""

    weight: Value
    names: tuple[str, ...]
    powers: tuple[tuple[Value | Line, Value], ...]


class Derivation:
    """The representations of one integral with variables from `names`. Each is a list of terms."""

    def __init__(self, integral: Integral, names: Sequence[str]) -> None:
        self.integral, self.names = integral, names
        self.kinematics: Kinematics = integral.family.kinematics
        self.loops = len(self.kinematics.loops)
        self._loops_left = _LOOPS_PER_VARIABLE * (len(names) + 1)
        self.places = tuple(place for place, own in enumerate(integral.powers) if own != 0)

    def at_once(self, most_terms: int) -> Iterator[list[Term]]:
        """From the graph polynomials of the whole integral, with the masses set apart or multiplied out."""
        family = self.integral.family
        found = symanzik(family, self.places)
        if len(found.f) > most_terms:
            return
        masses = [family.propagators[place].mass for place in self.places]
        exponents = [self.integral.powers[place] for place in self.places]
        for apart in ([0] * len(masses), masses)[: 1 + any(masses)]:
            form = whole_form(found.u, found.f, apart)
            if (terms := self._integrated(Term(1, (), ()), form, exponents, self.loops)) is not None:
                yield terms

    def loop_by_loop(self) -> Iterator[list[Term]]:
        """For each order of the loops."""
        powers = []
        for place in self.places:
            line = self.integral.family.propagators[place]
            entries = [as_rational(scalar(entry)) for entry in line.momentum or ()]
            if line.momentum is None or None in entries:
                return
            powers.append((line_of([fmpq(entry or 0) for entry in entries], line.mass), self.integral.powers[place]))
        yield from self._orders([Term(1, (), tuple((line, scaled(own, -1)) for line, own in powers))], ())

    def _orders(self, terms: list[Term], done: tuple[int, ...]) -> Iterator[list[Term]]:
        if len(done) == self.loops:
            # Barnes' lemmas may save a variable, so a representation with one more is still of interest.
            self.names = self.names[: 1 + max((len(term.names) for term in terms), default=0)]
            self._loops_left = min(self._loops_left, _ENOUGH_LOOPS)
            yield terms
            return
        lines = {base for term in terms for base, _ in term.powers if isinstance(base, Line)}
        left = [loop for loop in range(self.loops) if loop not in done]
        rows = [[line.momentum[loop] for loop in left] for line in lines]
        for short in sorted(edges(rows, len(left)), key=lambda ray: sum(bool(dot(ray, row)) for row in rows)):
            if 1 not in map(abs, short) or any(dot(short, row) not in (-1, 0, 1) for row in rows):
                continue
            direction = tuple(short[left.index(loop)] if loop in left else 0 for loop in range(self.loops))
            pivot = [*map(abs, direction)].index(1)
            for expanded in (True, False)[: 1 + any(line.mass != 0 for line in lines)]:
                self._loops_left -= 1
                if self._loops_left < 0:
                    return
                parts = [self._one_loop(term, direction, expanded) for term in terms]
                if all(part is not None for part in parts):
                    yield from self._orders([term for part in parts for term in part or ()], (*done, pivot))

    def _one_loop(self, term: Term, direction: Ray, expanded: bool) -> list[Term] | None:
        """The integral over the loop that shifts the loop momenta in this direction."""
        inside: dict[Line, Value] = {}
        outside = []
        for base, exponent in term.powers:
            if isinstance(base, Line) and (sign := dot(direction, base.momentum[: self.loops])):
                line = Line(tuple(sign * entry for entry in base.momentum), base.mass)
                inside[line] = subtract(inside.get(line, 0), exponent)
            else:
                outside.append((base, exponent))
        inside = {line: own for line, own in inside.items() if own != 0}
        if not inside:
            return None if term.names else []
        form = self._loop_form([*inside], expanded)
        return self._integrated(term._replace(powers=tuple(outside)), form, [*inside.values()], 1)

    def _loop_form(self, lines: Sequence[Line], expanded: bool) -> Form:
        """F is the sum of x_i*x_j*(-(q_i - q_j)^2), and of U*x_i*m_i.

        If `expanded`, lines of equal mass give m*(x_i + x_j + ...)^2, and the other products join the invariants.
        """
        count = len(lines)
        scales = Scales(count, count * (count + 1) // 2)
        x = scales.parameters
        u = sum(x[1:], x[0])
        f = u * 0
        for (i, a), (j, b) in combinations(enumerate(lines), 2):
            mass = add(a.mass, b.mass) if expanded and a.mass != b.mass else 0
            difference = [p - q for p, q in zip(a.momentum, b.momentum, strict=True)]
            if any(difference[: self.loops]):
                f += x[i] * x[j] * scales.of(line_of(difference, mass))
            else:
                row = tuple(difference)
                f += x[i] * x[j] * scales.of(subtract(mass, self.kinematics.product(row, row)[1]))
        for i, line in enumerate(lines):
            partners = (x[j] for j, other in enumerate(lines) if not expanded or other.mass == line.mass)
            f += x[i] * sum(partners, u * 0) * scales.of(line.mass)
        return Form(u, f, scales.values)

    def _integrated(self, term: Term, form: Form, exponents: Sequence[Value], loops: int) -> list[Term] | None:
        """The Feynman parameter integral, split. None if there is no split within the variables allowed."""
        gone = numerators(exponents)
        lines = [place for place in range(len(exponents)) if place not in gone]
        half, whole = scaled(self.integral.dimension, fmpq(1, 2)), total(exponents)
        front = parameter_formula(
            "feynman_factor", [loops, self.integral.dimension, whole], [exponents[n] for n in lines]
        )
        of_u, of_f = subtract(whole, multiply(loops + 1, half)), subtract(multiply(loops, half), whole)
        u, f, ring = form.u.subs(gone), form.f.subs(gone), form.u.context()
        if not f or not u:
            return None if any(symbols(own) & set(term.names) for own in exponents) else []
        found = []
        for weight, monomial, lower_u, lower_f in numerator_terms(form, exponents, of_u, of_f):
            powers = [(ring.gen(place), exponents[place]) for place in lines]
            start = Product((), tuple(lines)).times([*powers, (monomial, 1), (u, lower_u), (f, lower_f)])
            each = self._finished(
                term._replace(weight=product([term.weight, front, weight])), start, form, len(exponents)
            )
            if each is None:
                return None
            found.append(each)
        return found

    def _finished(self, term: Term, start: Product, form: Form, count: int) -> Term | None:
        loose = tuple(count + place for place, scale in enumerate(form.scales) if isinstance(scale, Line))
        for done in split_up(start, loose, self.names[len(term.names) :]):
            weight = multiply(term.weight, done.weight)
            if not any(map(is_pole, calls_in(weight))):
                powers = [(base_value(base, form.scales, count), exponent) for base, exponent in done.powers]
                return Term(weight, term.names + done.names, (*term.powers, *powers))
        return None
