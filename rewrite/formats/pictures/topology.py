"""The graph of an integral, found from the momenta of its propagators.

Lines with the same loop momentum form a chain. A vertex of the chains is a signed set of them whose loop momenta
cancel, and a graph is a choice of such sets that holds each end of each chain once. Several graphs may fit, and they
have the same integral. We take the one with the simplest external momenta.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, islice, permutations, product
from math import prod
from typing import NamedTuple, TypeAlias

from rewrite.errors import LimitError, RewriteError
from rewrite.integrals.graph import GraphFamily
from rewrite.integrals.integral import Integral
from rewrite.integrals.rows import Row, Span, row_plus, row_times
from rewrite.terms.context import current
from rewrite.terms.text import show

_MOST_VERTICES = 11
_MOST_SKELETONS = 8
_MOST_SPLITTINGS = 50
_MOST_ORDERS = 2_000

#: The vertex that each line starts at, and the one that it ends at, by the place of its propagator.
Ends: TypeAlias = dict[int, tuple[int, int]]
#: Places of propagators, each with 1 if its momentum flows along the chain and -1 if against it.
_Chain: TypeAlias = tuple[tuple[int, int], ...]
#: The ends of chains that meet at a vertex: the number of a chain, and 1 for its start or -1 for its end.
_Star: TypeAlias = frozenset[tuple[int, int]]


class Topology(NamedTuple):
    """The lines, and the momentum that flows in at each vertex where one does."""

    ends: Ends
    inflow: dict[int, Row]


def topology(integral: Integral) -> Topology:
    """The graph of the propagators that the integral has in its denominator."""
    family, momenta = integral.family, {}
    for place in integral.sector:
        if (momentum := family.propagators[place].momentum) is None:
            raise _no_graph(integral, f"its propagator {place + 1} is not of the form -q^2 + m2")
        momenta[place] = momentum
    if not momenta:
        raise _no_graph(integral, "it has no propagator")
    if isinstance(family, GraphFamily) and max(momenta) < family.listed:
        return _with_legs(_contracted(family, integral.sector), momenta)
    skeletons = cache(lambda flows: list(islice(_skeletons(flows), _MOST_SKELETONS)))
    whole = _chains(momenta, len(family.kinematics.loops))
    may_split = len(whole) - len(family.kinematics.loops) < _MOST_VERTICES - 4
    choices = [
        _splittings(chain, flow) if may_split and len(chain) > 1 and skeletons((*whole, flow)) else [[(chain, flow)]]
        for flow, chain in whole.items()
    ]
    found: list[tuple[int, Topology]] = []
    for choice in islice(product(*choices), _MOST_SPLITTINGS):
        chains, flows = zip(*(pair for parts in choice for pair in parts), strict=True)
        if len(flows) - len(family.kinematics.loops) < _MOST_VERTICES or len(flows) == len(whole):
            found += (
                _best_order(list(chains), each, momenta, len(family.kinematics.legs)) for each in skeletons(flows)
            )
    if not found:
        raise _no_graph(integral, "no vertices conserve the momenta of its propagators")
    return min(found, key=lambda pair: pair[0])[1]


def _no_graph(integral: Integral, reason: str) -> RewriteError:
    return RewriteError(f"{show(integral.value(), 60)} has no graph: {reason}")


def _contracted(family: GraphFamily, sector: Sequence[int]) -> Ends:
    label = {vertex: number for number, vertex in enumerate(family.graph.vertices)}
    for place, edge in enumerate(family.graph.edges):
        if place not in sector:
            label = {vertex: label[edge.start] if old == label[edge.end] else old for vertex, old in label.items()}
    return {place: (label[family.graph.edges[place].start], label[family.graph.edges[place].end]) for place in sector}


def _with_legs(ends: Ends, momenta: dict[int, Row]) -> Topology:
    inflow: dict[int, Row] = {}
    for place, pair in ends.items():
        for vertex, sign in zip(pair, (1, -1), strict=True):
            inflow[vertex] = row_plus(inflow.get(vertex) or (0,) * len(momenta[place]), momenta[place], sign)
    return Topology(ends, {vertex: row for vertex, row in inflow.items() if any(row)})


def _chains(momenta: dict[int, Row], loops: int) -> dict[Row, _Chain]:
    chains: dict[Row, _Chain] = {}
    for place, momentum in momenta.items():
        sign = -1 if row_times(momentum[:loops], -1) in chains else 1
        flow = row_times(momentum[:loops], sign)
        chains[flow] = (*chains.get(flow, ()), (place, sign))
    return chains


def _splittings(chain: _Chain, flow: Row) -> list[list[tuple[_Chain, Row]]]:
    """The chain whole, and in two parts that do not touch, as the two rails in the middle of a ladder."""
    firsts = (part for size in range(1, len(chain)) for part in combinations(chain, size))
    halved = ([(part, flow), (tuple(line for line in chain if line not in part), flow)] for part in firsts)
    return [[(chain, flow)], *islice(halved, _MOST_SPLITTINGS)]


def _skeletons(flows: Sequence[Row]) -> Iterator[list[tuple[int, int]]]:
    """The ends of the chains in each graph. A chain that is a loop by itself hangs at the vertex 0."""
    span, basis = Span(flows), []
    for number, flow in enumerate(flows):
        weights = [(k == number) - weight for k, weight in enumerate(span.express(flow) or ())]
        if any(weight not in (0, 1, -1) for weight in weights):
            return
        basis += [weights] * any(weights)
    if len(basis) >= _MOST_VERTICES:
        raise LimitError(
            f"the graph is too large to be found: the limit is {_MOST_VERTICES} vertices of three lines or more"
        )
    cuts = [[0] * len(flows)]
    for row in basis:
        cuts = [[a + sign * b for a, b in zip(cut, row, strict=True)] for cut in cuts for sign in (0, 1, -1)]  # type: ignore[misc]
    stars = [
        frozenset(pair for pair in enumerate(cut) if pair[1]) for cut in cuts if any(cut) and set(cut) <= {0, 1, -1}
    ]
    for cover in _covers(frozenset().union(*stars), sorted(stars, key=len), len(basis) + bool(basis)):
        vertex = {end: number for number, star in enumerate(cover) for end in star}
        ends = [(vertex.get((k, 1), 0), vertex.get((k, -1), 0)) for k in range(len(flows))]
        reached = {0}
        for _ in cover:
            reached |= {end for pair in ends if reached.intersection(pair) for end in pair}
        if len(reached) >= len(cover):
            yield ends


def _covers(left: _Star, stars: list[_Star], count: int) -> Iterator[list[_Star]]:
    """The ways to divide these ends into so many stars. No star has fewer than three."""
    current().pulse("finding the graph")
    if not left or not count:
        yield from [[]] * (not left and not count)
        return
    usable = [star for star in stars if star <= left and 3 <= len(star) <= len(left) - 3 * (count - 1)]
    first = min(left)
    for star in usable:
        if first in star:
            yield from ([star, *rest] for rest in _covers(left - star, usable, count - 1))


def _best_order(
    chains: list[_Chain], skeleton: list[tuple[int, int]], momenta: dict[int, Row], legs: int
) -> tuple[int, Topology]:
    """The order of the lines in each chain: the best of all if they are few, else one that no move improves."""

    def judged(orders: Sequence[_Chain]) -> tuple[int, Topology]:
        current().pulse("finding the graph")
        found = _with_legs(_threaded(orders, skeleton), momenta)
        return sum(_complexity(row, legs) for row in found.inflow.values()), found

    if prod(prod(range(1, len(chain) + 1)) for chain in chains) <= _MOST_ORDERS:
        return min(map(judged, product(*map(permutations, chains))), key=lambda pair: pair[0])
    while True:
        better = min(_moves(chains), key=lambda orders: judged(orders)[0])
        if judged(better)[0] >= judged(chains)[0]:
            return judged(chains)
        chains = better


def _moves(chains: list[_Chain]) -> Iterator[list[_Chain]]:
    """The orders that come from reversing one stretch of one chain."""
    for number, chain in enumerate(chains):
        for stop in range(len(chain) + 1):
            for start in range(stop):
                turned = (*chain[:start], *reversed(chain[start:stop]), *chain[stop:])
                yield [*chains[:number], turned, *chains[number + 1 :]]


def _threaded(chains: Sequence[_Chain], skeleton: list[tuple[int, int]]) -> Ends:
    """The graph with the lines of each chain put in a row, and new vertices between them."""
    ends, fresh = {}, _MOST_VERTICES
    for chain, (start, stop) in zip(chains, skeleton, strict=True):
        stops = [start, *range(fresh, fresh := fresh + len(chain) - 1), stop]
        for (place, sign), a, b in zip(chain, stops, stops[1:], strict=False):
            ends[place] = (a, b) if sign > 0 else (b, a)
    return ends


def _complexity(momentum: Row, legs: int) -> int:
    """Grows with the number of external particles in a momentum, and a little if they are outgoing.

    The last particle has minus the sum of the legs.
    """
    entries = [entry for entry in momentum if entry]
    if set(entries) in ({1}, {-1}):
        incoming = len(entries) if entries[0] == 1 else legs + 1 - len(entries)
        return 10 + min(10 * incoming, 10 * (legs + 1 - incoming) + 1)
    return 20 + 20 * len(entries)
