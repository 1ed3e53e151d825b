"""Where the vertices of a graph go, as complex numbers: a cycle on the unit circle, and each other vertex at the
centre of its neighbours (Tutte, "How to draw a graph")."""

from __future__ import annotations

import cmath
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, islice

_MOST_CYCLES = 300
_RELAXATIONS = 60


def placed(edges: Sequence[tuple[int, int]], with_legs: Collection[int]) -> dict[int, complex]:
    """The places that make the clearest picture. A chain of bubbles lies on a line."""
    links = sorted({(min(edge), max(edge)) for edge in edges if edge[0] != edge[1]})
    vertices = sorted({vertex for edge in edges for vertex in edge})
    near = {v: [a + b - v for a, b in links if v in (a, b)] for v in vertices}
    tips = [vertex for vertex in vertices if len(near[vertex]) == 1]
    if len(tips) == 2 and len(links) == len(vertices) - 1:
        return {vertex: complex(2 * k / len(links) - 1) for k, vertex in enumerate(_walk(tips[0], near, []))}
    rings = [
        *islice((ring for v in vertices for ring in _cycles([v], near)), _MOST_CYCLES),
        _walk(vertices[0], near, []),
    ]
    return min((_relaxed(ring, near) for ring in rings), key=lambda places: _faults(places, links, with_legs))


def _cycles(path: list[int], near: dict[int, list[int]]) -> Iterator[list[int]]:
    for vertex in near[path[-1]]:
        if vertex == path[0] and len(path) > 2 and path[1] < path[-1]:
            yield path
        elif vertex > path[0] and vertex not in path:
            yield from _cycles([*path, vertex], near)


def _walk(vertex: int, near: dict[int, list[int]], seen: list[int]) -> list[int]:
    seen.append(vertex)
    for other in near[vertex]:
        if other not in seen:
            _walk(other, near, seen)
    return seen


def _relaxed(ring: list[int], near: dict[int, list[int]]) -> dict[int, complex]:
    turn = cmath.pi * (1 + (len(ring) > 2) * (len(ring) % 2 == 0) / len(ring))
    places = dict.fromkeys(near, 0j) | {
        v: cmath.rect(1, turn - 2 * cmath.pi * k / len(ring)) for k, v in enumerate(ring)
    }
    inner = [vertex for vertex in near if vertex not in ring]
    for vertex in inner * _RELAXATIONS:
        places[vertex] = sum(places[other] for other in near[vertex]) / len(near[vertex])
    return places


def _faults(places: dict[int, complex], links: list[tuple[int, int]], with_legs: Collection[int]) -> float:
    """Worst is a vertex on a line that is not its own; then come crossings, legs that start inside, and short lines."""
    touching = sum(
        abs(z - places[a]) + abs(z - places[b]) < abs(places[a] - places[b]) + 0.02
        for a, b in links
        for vertex, z in places.items()
        if vertex not in (a, b)
    )
    segments = [(places[a], places[b]) for a, b in links]
    crossings = sum(_separates(one, other) and _separates(other, one) for one, other in combinations(segments, 2))
    inside = sum(abs(places[vertex]) < 0.99 for vertex in with_legs)
    return 100 * touching + 2 * crossings + 3 * inside - min((abs(a - b) for a, b in segments), default=0)


def _separates(line: tuple[complex, complex], other: tuple[complex, complex]) -> bool:
    """Whether the ends of the other segment lie on different sides of the line."""
    first, second = (((z - line[0]) * (line[1] - line[0]).conjugate()).imag for z in other)
    return first * second < -1e-9
