"""The choice among the Mellin-Barnes representations of a loop integral."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from rewrite.integrals.integral import Integral
from rewrite.integrals.mellin.errors import ContourError, brief
from rewrite.integrals.mellin.existence import check_separable, decay_rates
from rewrite.integrals.mellin.forms import Line
from rewrite.integrals.mellin.integrand import Integrand, natural
from rewrite.integrals.mellin.lemmas import with_lemmas
from rewrite.integrals.mellin.loops import Derivation, Term
from rewrite.terms.arithmetic import multiply, negative, product, subtract, total
from rewrite.terms.constants import I0
from rewrite.terms.context import current
from rewrite.terms.powers import power
from rewrite.terms.signs import is_positive
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Value, as_symbol, symbol
from rewrite.terms.walk import fresh_symbol, symbols

MOST_VARIABLES = 16
#: How many of the shortest representations are searched for Barnes' lemmas.
_MOST_FINALISTS = 6
#: A longer F is not tried as a whole, if the loops can be done one by one.
_FEW_TERMS = 16
#: Beyond so many variables the search for lemmas and for pinches is left to `barnes`, `residues` and `N`.
_MOST_EXAMINED = 6


def representation(integral: Integral, most: int = MOST_VARIABLES) -> list[Integrand]:
    """Integrands that add up to the integral, in at most so many variables.

    One that converges is preferred, then one without negative bases, and then the one with fewest variables.
    """
    names: list[str] = []
    for _ in range(most):
        names.append(str(as_symbol(fresh_symbol("z", symbols(integral.value()).union(names)))))
    masses = integral.family.mass_names
    refusals: list[ContourError] = []
    best = _best(Derivation(integral, names).loop_by_loop(), masses, refusals)
    if best is None or (len(integral.family.kinematics.loops) > 1 and best[0] > (False, False, 1)):
        good = best[0][2] if best and not any(best[0][:2]) else None
        other = _best(Derivation(integral, names[:good]).at_once(_FEW_TERMS if good else 2 * most**2), masses, refusals)
        best = other if other and (best is None or other[0][:3] < best[0][:3]) else best
    if best is None and refusals:
        raise ContourError(
            f"{brief(integral.value())} may have a divergence that eps does not regulate: {refusals[0].message}",
            "Shift one of its powers by another multiple of eps.",
        )
    if best is None:
        raise ContourError(
            f"{brief(integral.value())} has no Mellin-Barnes representation in up to {most} variables",
            'evaluate with method = "sectors" needs none.',
        )
    current().note(f"{brief(integral.value())} is a Mellin-Barnes integral in {best[0][2]} variables")
    return best[1]


def _best(
    candidates: Iterable[list[Term]], masses: frozenset[str], refusals: list[ContourError]
) -> tuple[tuple[bool, bool, int, int], list[Integrand]] | None:
    def length(terms: list[Term]) -> tuple[bool, int, int]:
        return bool(_negative_bases(terms, masses)), max((len(term.names) for term in terms), default=0), len(terms)

    rated = []
    for terms in sorted(candidates, key=length)[:_MOST_FINALISTS]:
        negatives = _negative_bases(terms, masses)
        try:
            found = [*_integrands(terms, negatives)]
        except ContourError as error:
            refusals.append(error)
        else:
            size = max((len(each.names) for each in found), default=0)
            functions = sum(len(each.factors) for each in found)
            rated.append(((not all(map(_converges, found)), bool(negatives), size, functions), found))
    return min(rated, key=lambda pair: pair[0], default=None)


def _integrands(terms: list[Term], negatives: set[Value]) -> Iterator[Integrand]:
    values: dict[tuple[str, ...], list[Value]] = {}
    for term in terms:
        bases = ((base, exponent) for base, exponent in term.powers if not isinstance(base, Line))
        powers = (power(subtract(base, I0) if base in negatives else base, exponent) for base, exponent in bases)
        values.setdefault(term.names, []).append(multiply(term.weight, product(powers)))
    for names, parts in values.items():
        for integrand in natural(total(parts), names):
            if len(names) > _MOST_EXAMINED:
                yield integrand
            else:
                check_separable(integrand)
                yield from with_lemmas(integrand)


def _converges(integrand: Integrand) -> bool:
    try:
        return not 0 < len(integrand.names) <= _MOST_EXAMINED or bool(decay_rates(integrand, lambda _: 0))
    except ContourError:
        return False


def _negative_bases(terms: list[Term], masses: frozenset[str]) -> set[Value]:
    """The bases that may be negative where masses are positive and invariants negative.

    A symbol that is itself a base, as Q2 for p^2 = -Q2, counts as positive unless its negative is a base too.
    """
    bases = {base for term in terms for base, _ in term.powers if not isinstance(base, Line)}
    invariants = [symbol(name) for base in bases for name in symbols(base) - masses if not is_positive(symbol(name))]
    signs: dict[Value, Value] = {x: negative(x) for x in invariants if x not in bases or negative(x) in bases}
    context, declared = current(), current().kinds
    context.kinds = {**declared, **{name: frozenset(["positive"]) for base in bases for name in symbols(base)}}
    try:
        return {base for base in bases if not is_positive(substitute(base, signs))}
    finally:
        context.kinds = declared
