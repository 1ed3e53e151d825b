"""What a reduction is asked, and what it answers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from rewrite.cache import fingerprint
from rewrite.integrals.fractions import partial_fractions
from rewrite.integrals.ibp.spaces import Atlas, Key, Sum, as_sum
from rewrite.integrals.integral import Integral
from rewrite.integrals.numerators import without_products
from rewrite.terms.arithmetic import subtract
from rewrite.terms.coefficients import Coefficient
from rewrite.terms.substitution import substitute
from rewrite.terms.text import key_text
from rewrite.terms.values import Value, scalar, symbol
from rewrite.terms.walk import symbols

#: The coefficient of each master: an integral, or the place of a preferred one.
Reduction: TypeAlias = "dict[Integral | int, Coefficient]"


def plain(value: Value) -> Value:
    """The value with scalar products as lowered powers, and with independent propagators."""
    return partial_fractions(without_products(value))


class Problem:
    """Sums of integrals: those to reduce, those preferred as masters, and those that the user knows to be 0."""

    def __init__(
        self,
        atlas: Atlas,
        targets: Sequence[Mapping[Key, Coefficient]],
        preferred: Sequence[Value] = (),
        relations: Sequence[Value] = (),
    ) -> None:
        self.atlas, self.targets, self.preferred = atlas, targets, preferred
        self.wanted = [atlas.keys(as_sum(plain(master), "a master")) for master in preferred]
        sums = {relation: as_sum(without_products(relation), "a relation") for relation in relations}
        #: The relations with no symbols in their powers.
        self.given = [as_sum(plain(each), "a relation") for each in sums if not any(map(_unknowns, sums[each]))]
        self._general = {relation: terms for relation, terms in sums.items() if any(map(_unknowns, terms))}

    def instances(self, master: Integral) -> Iterator[Sum]:
        """The relations with symbols in their powers, at those values for which one of their terms is this master."""
        for relation, terms in self._general.items():
            unknowns = frozenset().union(*map(_unknowns, terms))
            for term in terms:
                values = _solved(term, master)
                if values is not None and len(values) == len(unknowns):
                    yield as_sum(plain(substitute(relation, values)), "a relation")

    def name(self) -> str:
        """A text that fixes the answer. It covers the identities, since a user's rule files may change them."""
        spaces = [
            [space.frame.order(), space.basis, sorted(space.cut)]
            + [[(*term[:2], key_text(scalar(term[2]))) for term in identity] for identity in space.identities]
            for space in self.atlas.spaces
        ]
        sums = [sorted((key, key_text(scalar(k))) for key, k in each.items()) for each in (*self.targets, *self.wanted)]
        return fingerprint(spaces, sums, len(self.targets))

    @property
    def has_relations(self) -> bool:
        """Whether the user has given any."""
        return bool(self.given or self._general)


def _unknowns(integral: Integral) -> frozenset[str]:
    return frozenset().union(*map(symbols, integral.powers)) - integral.family.implies


def _solved(term: Integral, master: Integral) -> dict[Value, Value] | None:
    """The values of the symbols for which a term is the master, where each power has one symbol at most."""
    if (term.family, term.dimension) != (master.family, master.dimension):
        return None
    values: dict[Value, Value] = {}
    for power, wanted in zip(term.powers, master.powers, strict=True):
        for name in sorted(symbols(power) - term.family.implies)[:1]:
            values.setdefault(symbol(name), subtract(wanted, subtract(power, symbol(name))))
    return values if tuple(substitute(power, values) for power in term.powers) == master.powers else None
