"""A family of loop integrals. It is the function whose calls are its integrals.

    kinematics = Kinematics([vector("k")], [vector("p")], [[symbol("s")]])
    bubble = Family("bubble", kinematics, [kinematics.line((1, 0)), kinematics.line((1, -1), symbol("m2"))])
    bubble.integral([1, 1])

A call has one power for each propagator of the completed family, and a second group only if its dimension is not D.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import combinations, product

from rewrite.errors import LimitError, RewriteError
from rewrite.integrals.kinematics import Kinematics, Propagator
from rewrite.integrals.rows import Row, Span, row_plus, unit_row
from rewrite.terms.arithmetic import multiply, scaled, subtract, total
from rewrite.terms.calls import call
from rewrite.terms.constants import EPS
from rewrite.terms.functions import Function
from rewrite.terms.powers import factor_value
from rewrite.terms.substitution import substitute
from rewrite.terms.text import key_text, show
from rewrite.terms.values import (
    MUL,
    Algebra,
    Term,
    Terms,
    Value,
    factors,
    groups,
    make,
    raw_call,
    scalar,
    single,
)
from rewrite.terms.vectors import DOT
from rewrite.terms.walk import calls_in, symbols

DIMENSION = subtract(4, multiply(2, EPS))
MOST_PROPAGATORS = 200


class _Products(Algebra):
    """Puts in the products of legs, in each term that holds an integral."""

    def settle(self, terms: Terms) -> Value | None:
        changed = {
            term: replacements
            for term in terms
            if term[0] is MUL
            and (present := frozenset().union(*map(_products_in, factors(term))))
            and (replacements := _fixed(term, present))
        }
        if not changed:
            return None
        parts = [make({term: k for term, k in terms.items() if term not in changed})]
        for term, replacements in changed.items():
            part = scalar(terms[term])
            for pair in sorted(factors(term), key=lambda pair: family_of(pair[0]) is not None):
                part = multiply(part, substitute(factor_value(*pair), replacements if _products_in(pair) else {}))
            parts.append(part)
        return total(parts)


PRODUCTS = _Products()


@lru_cache(maxsize=4096)
def _products_in(pair: tuple[Term, Value]) -> frozenset[Value]:
    if pair[0][0].function.algebra is PRODUCTS:
        return frozenset()
    return frozenset(single(inner) for inner in calls_in(factor_value(*pair)) if inner[0].function is DOT)


def _fixed(term: Term, present: frozenset[Value]) -> dict[Value, Value]:
    """The values that the families in a term give to these scalar products."""
    found: dict[Value, Value] = {}
    for family in filter(None, (family_of(factor) for factor, _ in factors(term))):
        for pair in sorted(present.intersection(family.kinematics.products)):
            if found.setdefault(pair, family.kinematics.products[pair]) != family.kinematics.products[pair]:
                raise RewriteError(
                    f"{show(pair)} stands beside integrals of two families that give it different values",
                    "Give the legs of each family names of their own.",
                )
    return found


def family_of(factor: Term) -> Family | None:
    """The family of a call that is an integral, with or without a numerator."""
    function = factor[0].function
    if isinstance(function, Family):
        return function
    return family_of(factor[-1].call) if function.algebra is PRODUCTS and factor[-1].call else None


class Family(Function):
    """Kinematics and propagators. The first `listed` were given, and the rest complete them as numerators."""

    def __init__(self, name: str, kinematics: Kinematics, propagators: Sequence[Propagator]) -> None:
        if max(len(propagators), len(kinematics.pairs)) > MOST_PROPAGATORS:
            raise LimitError(f"the family {name} is too large: the limit is {MOST_PROPAGATORS} propagators")
        #: The names of the invariants and masses, sorted.
        self.invariants = tuple(sorted(kinematics.symbols(propagators) - {"eps"}))
        super().__init__(
            name,
            f"{name}(n1, n2, ...)\nAn integral of this family. A second group sets the dimension.",
            normalise=self._padded,
            implies=frozenset(("eps", *self.invariants)),
            algebra=PRODUCTS,
        )
        self.kinematics = kinematics
        self.listed = len(propagators)
        #: The places, from 0, of the propagators that a Kira folder has cut.
        self.cut: frozenset[int] = frozenset()
        span = Span(propagator.row for propagator in propagators)
        numerators = [line for line in _candidates(kinematics) if span.add(line.row)]
        self.propagators = (*propagators, *numerators)
        self.padded = len(self.propagators)
        #: Whether no propagator is a combination of others. If one is, see `rewrite.integrals.fractions`.
        self.independent = len(self.propagators) == len(kinematics.pairs)

    def integral(self, powers: Sequence[Value], dimension: Value = DIMENSION) -> Value:
        """The integral with these powers, of which zeros at the end may be left out."""
        return call(self, powers) if dimension is DIMENSION else call(self, powers, [dimension])

    def _padded(self, raw: Term) -> Value | None:
        size = len(self.propagators)
        if raw[0].groups == 1 and len(raw) == size + 1 and all(type(power) is int for power in raw[1:]):
            return None
        powers, *rest = groups(raw)
        if len(powers) > size:
            raise RewriteError(f"{self.name} has {size} propagators, but {len(powers)} powers are given")
        if [len(group) for group in rest] not in ([], [1]):
            raise RewriteError(f"{self.name} takes powers and one dimension", f"Write {self.name}(1, 1; 6 - 2*eps).")
        for argument in (*powers, *(rest[0] if rest else ())):
            if not isinstance(argument, int) and argument.algebra:
                raise RewriteError(f"a power or dimension of {self.name} must be a scalar, not {show(argument, 60)}")
        padded = raw_call(self, powers + (0,) * (size - len(powers)), *([] if rest == [(DIMENSION,)] else rest))
        return None if padded == raw else single(padded)

    def in_propagators(self, row: Row, constant: Value = 0) -> tuple[Row, Value]:
        """A linear form in the scalar products, as the weight of each propagator and a constant.

        `in_propagators(*kinematics.product(a, b))` gives a.b. Of dependent propagators the first are used.
        """
        weights = self._span.express(row)
        assert weights is not None
        used = (scaled(line.constant, weight) for line, weight in zip(self.propagators, weights, strict=True) if weight)
        return weights, subtract(constant, total(used))

    @cached_property
    def _span(self) -> Span:
        return Span(propagator.row for propagator in self.propagators)

    @cached_property
    def scalar_products(self) -> tuple[tuple[Row, Value], ...]:
        """`in_propagators` of each of `kinematics.pairs`."""
        size = len(self.kinematics.pairs)
        return tuple(self.in_propagators(unit_row(size, place)) for place in range(size))

    @cached_property
    def mass_names(self) -> frozenset[str]:
        """The symbols in the squared masses."""
        return frozenset().union(*(symbols(line.mass) for line in self.propagators))

    @cached_property
    def fingerprint(self) -> str:
        """A text that fixes the meaning of every integral. The names of the family and its vectors are not in it."""
        rows = [*self.kinematics.gram, *((*map(scalar, line.row), line.constant) for line in self.propagators)]
        sizes = f"{len(self.kinematics.loops)} loops, {len(self.kinematics.legs)} legs"
        return "; ".join([sizes, *(", ".join(map(key_text, row)) for row in rows)])

    def substituted(self, replacements: Mapping[Value, Value]) -> Family:
        """The family of the same name with invariants replaced. Its propagators keep their places."""
        relevant = {old: new for old, new in replacements.items() if show(old) in self.invariants}
        found = _substituted(self, tuple(sorted(relevant.items()))) if relevant else self
        found.cut = self.cut
        return found

    def check_uncut(self) -> None:
        """Refuse a family with cut propagators, where the value of an integral is wanted."""
        if self.cut:
            raise RewriteError(
                f"{self.name} has cut propagators, and its integrals can be reduced but not computed",
                "For the uncut integrals, remove cut_propagators from the Kira folder.",
            )


@lru_cache(maxsize=256)
def _substituted(family: Family, bindings: tuple[tuple[Value, Value], ...]) -> Family:
    old, replacements = family.kinematics, dict(bindings)
    new = old.substituted(replacements)
    propagators = [
        new.linear(substitute(old.scalar(line), replacements))
        if line.momentum is None
        else new.line(
            new.momentum(substitute(old.vector(line.momentum), replacements)), substitute(line.mass, replacements)
        )
        for line in family.propagators
    ]
    result = Family(family.name, new, propagators)
    result.listed = family.listed
    return result


def _candidates(kinematics: Kinematics) -> Iterator[Propagator]:
    """The numerators that may complete a family, in the order in which they are tried."""
    units = [unit_row(len(kinematics.vectors), place) for place in range(len(kinematics.vectors))]
    loops, legs = units[: len(kinematics.loops)], units[len(kinematics.loops) :]
    yield from map(kinematics.line, loops)
    yield from (kinematics.line(row_plus(a, b, -1)) for a, b in combinations(loops, 2))
    yield from (kinematics.line(row_plus(k, p)) for k, p in product(loops, legs))
