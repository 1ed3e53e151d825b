"""Values reduced to master integrals."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias

from rewrite.cache import Cache
from rewrite.errors import RewriteError
from rewrite.integrals.family import Family, family_of
from rewrite.integrals.ibp.problem import Problem, Reduction, plain
from rewrite.integrals.ibp.spaces import Atlas, Key, as_sum
from rewrite.integrals.ibp.stored import decoded, encoded
from rewrite.integrals.integral import INTEGRAL, integral_of
from rewrite.integrals.work import metered, spend
from rewrite.terms.arithmetic import add, scaled, subtract, total
from rewrite.terms.coefficients import Coefficient, RationalFunction
from rewrite.terms.containers import each_entry, list_of
from rewrite.terms.context import current
from rewrite.terms.text import show
from rewrite.terms.values import Term, Value, make, single, terms_of
from rewrite.terms.walk import calls_in, map_calls

#: For some families, the places from 0 of the propagators that an integral must have, or else be dropped.
#: Other families keep their own `cut`.
Cuts: TypeAlias = "Mapping[Family, frozenset[int]]"

_VERSION = 2
#: The most terms, and the highest degree, of a short coefficient.
_SHORT, _LOW = 24, 8


def families_in(values: Iterable[Value]) -> set[Family]:
    """The families whose integrals the values hold."""
    return {family for inner in calls_in(list_of(values)) if (family := family_of(inner))}


def reduce_to_masters(
    value: Value, masters: Sequence[Value] = (), cuts: Cuts | None = None, relations: Sequence[Value] = ()
) -> Value:
    """The value with each integral in it, at any depth and in lists too, as a sum of masters.

    Scalar numerators, dependent propagators and dimensions D + 2k are removed. `masters` are preferred, and
    `relations` are further sums that are 0.
    """
    value, atlas = plain(value), Atlas(cuts or {})
    keys = _keys(value, atlas)
    wholes: dict[Value, Value] = {}
    each_entry(lambda entry: wholes.setdefault(entry, _simple_part(entry)), value)
    rests = {entry: subtract(entry, whole) if whole != 0 else entry for entry, whole in wholes.items()}
    singles = {inner: key for inner in calls_in(list_of(rests.values())) if (key := keys.get(inner))}
    targets: dict[Value, Mapping[Key, Coefficient]] = {single(inner): {singles[inner]: 1} for inner in sorted(singles)}
    targets |= {whole: atlas.keys(as_sum(whole, "a sum")) for whole in wholes.values() if whole != 0}
    sums = {
        target: total(scaled(masters[each] if isinstance(each, int) else each.value(), k) for each, k in row.items())
        for target, row in zip(
            targets, _reductions(Problem(atlas, [*targets.values()], masters, relations)), strict=True
        )
    }

    def reduced(entry: Value) -> Value:
        rest = map_calls(rests[entry], lambda inner: sums.get(single(inner), 0) if inner in keys else None)
        return add(rest, sums[wholes[entry]]) if wholes[entry] != 0 else rest

    return each_entry(reduced, value)


def _simple_part(value: Value) -> Value:
    """The integrals that have short coefficients in their own symbols, if there are several.

    Their sum is reduced as one target, so that what cancels in it is never reconstructed.
    """
    terms = {term: k for term, k in terms_of(value).items() if (family := family_of(term)) and _is_short(k, family)}
    return make(terms) if len(terms) > 1 else 0


def _is_short(factor: Coefficient, family: Family) -> bool:
    if not isinstance(factor, RationalFunction):
        return True
    parts = factor.numerator, factor.denominator
    small = sum(map(len, parts)) <= _SHORT and sum(part.total_degree() for part in parts) <= _LOW
    return small and family.implies.issuperset(factor.names())


def coefficients_in(values: Sequence[Value], basis: Sequence[Value]) -> list[dict[Value, Coefficient]]:
    """For each sum of integrals, its coefficient of each entry of `basis` and of each further master that it needs.

    An entry of `basis` may itself be a sum of integrals with rational coefficients, in any dimension D + 2k.
    """
    atlas = Atlas({})
    sums = [atlas.keys(as_sum(plain(value), "what is reduced")) for value in values]
    keys = sorted(set().union(*sums))
    rows = dict(zip(keys, _reductions(Problem(atlas, [{key: 1} for key in keys], basis)), strict=True))
    results = []
    for terms in sums:
        result: dict[Value, Coefficient] = {}
        for key, factor in terms.items():
            for master, coefficient in rows[key].items():
                name = basis[master] if isinstance(master, int) else master.value()
                result[name] = result.get(name, 0) + factor * coefficient
        results.append({name: coefficient for name, coefficient in result.items() if coefficient})
    return results


def masters_of(value: Value, cuts: Cuts | None = None, relations: Sequence[Value] = ()) -> list[Value]:
    """The masters of the sectors of a value's integrals and of their subsectors, the simplest first."""
    atlas = Atlas(cuts or {})
    corners = {(key[0], tuple(int(n > 0) for n in key[1])) for key in _keys(plain(value), atlas).values() if key}
    problem = Problem(atlas, [{corner: 1} for corner in sorted(corners)], (), relations)

    def work(name: str) -> list[Reduction]:
        from rewrite.integrals.ibp.laporta.solver import survey

        return [{atlas.integral(key): 1 for key in survey(problem, name)}]

    found = _cached("masters", problem, work)[0] if corners else {}
    return [master.value() for master in found if not isinstance(master, int)]


def _keys(value: Value, atlas: Atlas) -> dict[Term, Key | None]:
    """Where each integral in a value is."""
    keys = {}
    for inner in sorted(inner for inner in calls_in(value) if family_of(inner)):
        if inner[0].function is INTEGRAL:
            raise RewriteError(
                f"{show(single(inner), 80)} has a numerator that is no product of scalar products",
                "Bring it to scalar integrals first, with passarino_veltman or tarasov.",
            )
        current().pulse("sorting integrals into sectors")
        integral = integral_of(inner)
        keys[inner] = atlas.key(integral) if integral else None
    return keys


def _reductions(problem: Problem) -> list[Reduction]:
    def work(name: str) -> list[Reduction]:
        from rewrite.integrals.ibp.laporta.solver import solve

        return solve(problem, name)

    return _cached("reduction", problem, work) if problem.targets or problem.preferred else []


def _cached(kind: str, problem: Problem, work: Callable[[str], list[Reduction]]) -> list[Reduction]:
    """Results that rest on a user's own relations are not stored."""
    cache = Cache(kind, _VERSION, current().use_cache and not problem.has_relations)
    name, frames = f"{kind} {problem.name()}", [space.frame for space in problem.atlas.spaces]
    if (data := cache.load(name)) is not None:
        current().note(f"{kind}: read from the cache")
        spend(data["work"])
        return decoded(data, frames)
    with metered() as meter:
        found = work(name)
    if cache.enabled:
        cache.save(name, {**encoded(found, frames), "work": meter.spent})
    return found
