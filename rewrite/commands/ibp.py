"""Integration by parts: identities, reduction, and files of results."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from rewrite.errors import RewriteError
from rewrite.language.library import current_scope
from rewrite.language.registry import CONSTANTS, command
from rewrite.storage import check_writable, write_file
from rewrite.terms.arithmetic import scaled, total
from rewrite.terms.containers import as_binding, as_list, list_of
from rewrite.terms.text import show
from rewrite.terms.values import Value

if TYPE_CHECKING:
    from rewrite.integrals.ibp.reduction import Cuts
    from rewrite.integrals.ibp.spaces import Sum


def _cuts(values: list[Value], cut: list[int] | None) -> Cuts:
    """The cut that is given, for every family in the values; else the cuts that came with their Kira folders."""
    from rewrite.integrals.ibp.reduction import families_in

    families = sorted(families_in(values), key=lambda family: family.name)
    if cut is None:
        return {family: family.cut for family in families}
    for family in families:
        if wrong := [place for place in cut if not 1 <= place <= len(family.propagators)]:
            raise RewriteError(
                f"{family.name} has no propagator {wrong[0]} to cut", f"Count them from 1 to {len(family.propagators)}."
            )
    return dict.fromkeys(families, frozenset(place - 1 for place in cut))


def _terms(integral: Value, name: str) -> Sum:
    """An integral with its numerator, if it has one, as a sum of plain integrals of its family."""
    from rewrite.integrals.ibp.spaces import as_sum
    from rewrite.integrals.numerators import without_products

    terms = as_sum(without_products(integral), f"the argument of {name}")
    if len({each.family for each in terms}) != 1:
        raise RewriteError(f"{name} needs an integral of one family, not {show(integral, 60)}")
    return terms


@command()
def reduce(
    e: Value, *, masters: list[Value] | None = None, cut: list[int] | None = None, relations: list[Value] | None = None
) -> Value:
    """reduce(e, masters = [...], cut = [1, 3], relations = [...])
    Each integral as a sum of master integrals, by Laporta's algorithm with symmetries. The masters given are
    preferred, and the rest are chosen without dots. Integrals in D + 2k dimensions come back to D. cut drops
    integrals that lack one of these propagators, and relations are further sums of integrals that are 0. Reduce
    many integrals in one list, since they then share the work.
    Example: family vacuum { edges [1, 2], [1, 2], [1, 2, m2] }
    Example: reduce(vacuum(2, 1, 1))
    """
    from rewrite.integrals.ibp import reduce_to_masters
    from rewrite.integrals.oneloop.shorthands import reduce_shorthands
    from rewrite.integrals.preparation import scalar_integrals

    e, masters, relations = reduce_shorthands(e), masters or [], relations or []
    return reduce_to_masters(scalar_integrals(e), masters, _cuts([e, *masters, *relations], cut), relations)


@command("masters")
def list_masters(integral: Value, *, cut: list[int] | None = None, relations: list[Value] | None = None) -> Value:
    """masters(INTEGRAL, cut = [1, 3], relations = [...])
    The master integrals of a sector and its subsectors, simplest first, with symmetries used. Of a list of integrals,
    the masters of all their sectors together. The options are those of reduce.
    Example: family vacuum { edges [1, 2, ma], [1, 2, mb], [1, 2] }
    Example: masters(vacuum(1, 1, 1))
    """
    from rewrite.integrals.ibp import masters_of
    from rewrite.integrals.integral import holds_integrals

    if not holds_integrals(integral):
        raise RewriteError(
            f"masters needs an integral of a family, not {show(integral, 60)}", "Write masters(kite(1, 1, 1, 1, 1))."
        )
    return list_of(masters_of(integral, _cuts([integral, *(relations or [])], cut), relations or []))


@command(maps=True)
def ibp_relation(integral: Value, k: Value, v: Value) -> Value:
    """ibp_relation(INTEGRAL, k, v)
    The integral of d/dk . v times the integrand, as a sum of integrals that is 0. k is a loop momentum, and v a sum
    of loop momenta and legs. The powers may be symbols.
    Example: family tadpole { edges [1, 1, m2] }
    Example: ibp_relation(tadpole(a), k1, k1)
    """
    from rewrite.integrals.ibp import relations

    terms = _terms(integral, "ibp_relation")
    return total(scaled(relations.total_derivative(each, k, v), factor) for each, factor in terms.items())


@command(maps=True)
def lorentz_relations(integral: Value) -> Value:
    """lorentz_relations(INTEGRAL)
    A list of sums of integrals that are 0 by Lorentz invariance, one for each pair of legs.
    Example: family v {
    Example:   loops k
    Example:   legs p, q
    Example:   products p^2 = 0, q^2 = 0, p.q = s
    Example:   propagators k, k + p, k - q
    Example: }
    Example: lorentz_relations(v(a, b, c))
    """
    from rewrite.integrals.ibp import relations

    terms = _terms(integral, "lorentz_relations")
    return total(scaled(list_of(relations.lorentz_relations(each)), factor) for each, factor in terms.items())


@command()
def save_rules(
    file: Path,
    integrals: list[Value],
    *,
    masters: list[Value] | None = None,
    cut: list[int] | None = None,
    relations: list[Value] | None = None,
) -> None:
    """save_rules("file.rules", [INTEGRAL, ...], masters = [...], cut = [1, 3], relations = [...])
    Writes the reductions as a rule set named after the file, with the completed families; use loads it. A file that
    ends in .m gets Kira's table instead, in Kira's signs. The options are those of reduce. It prints nothing.
    Example: family vacuum { edges [1, 2], [1, 2], [1, 2, m2] }
    Example: save_rules("table.rules", [vacuum(2, 1, 1), vacuum(2, 2, 1)])
    """
    from rewrite.formats.tables import kira_table, rule_file
    from rewrite.integrals.ibp.reduction import families_in
    from rewrite.integrals.integral import as_integral

    if file.suffix not in (".rules", ".m"):
        raise RewriteError(f"save_rules cannot tell the format of {file.name}", "End the name in .rules, or in .m.")
    if file.suffix == ".rules" and not file.stem.isidentifier():
        raise RewriteError(f"a rule set cannot be named {file.stem}", "Name the file with letters, digits and _.")
    check_writable(file)
    for value in integrals:
        if (integral := as_integral(value)) is None or integral.numerator != 1:
            raise RewriteError(f"save_rules needs single integrals without numerators, not {show(value, 60)}")
    reductions = as_list(reduce(list_of(integrals), masters=masters, cut=cut, relations=relations)) or ()
    table, families = dict(zip(integrals, reductions, strict=True)), families_in([*integrals, *reductions])
    if file.suffix == ".rules" and any(family.name == file.stem for family in families):
        raise RewriteError(
            f"a rule set named {file.stem} would hide the family of that name", f'Write "{file.stem}_table.rules".'
        )
    text = kira_table(table) if file.suffix == ".m" else rule_file(file.stem, table, _cuts(integrals, cut), families)
    write_file(file, text.encode())


def _renaming(item: Value) -> tuple[str, str]:
    names = ["D" if side == CONSTANTS["D"] else show(side) for side in as_binding(item) or ()]
    if not names or not all(map(str.isidentifier, names)):
        raise RewriteError(f"rename takes pairs of names, not {show(item, 60)}", "Write rename = [G = dbox].")
    return names[0], names[1]


@command()
def read_kira(folder: Path, *, rename: list[Value] | None = None) -> None:
    """read_kira("config", rename = [G = dbox])
    Defines the families of a Kira or Reduze folder, and makes their momenta vectors. Each propagator is negated to fit
    ours, and every scale is kept. rename gives families, momenta or invariants other names. It prints nothing.
    Example: read_kira("config", rename = [G = dbox])
    """
    from rewrite.formats.kira import read_families
    from rewrite.integrals.block import defined

    scope = current_scope()
    for family, cut in read_families(folder, dict(map(_renaming, rename or []))):
        for momentum in family.kinematics.vectors:
            scope.declare_vector(show(momentum))
        defined(family, scope).cut = cut
