"""Takes a random combination of vectors down the sectors, until only raw masters are left."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from rewrite.integrals.ibp.kernels.modular import Integers, integers, prime
from rewrite.integrals.ibp.laporta.equations import Equations, Stencil
from rewrite.integrals.ibp.laporta.sector import Block, Task, solve_sector
from rewrite.integrals.ibp.laporta.seeds import Shape
from rewrite.integrals.ibp.laporta.table import Table
from rewrite.integrals.ibp.run import Run, digest
from rewrite.integrals.ibp.spaces import Atlas, Key, Powers, Space
from rewrite.integrals.symanzik import Sector
from rewrite.integrals.work import spend
from rewrite.terms.coefficients import Coefficient

#: A sum of integrals. A term is an integral, an integer, and the number of a coefficient in the table.
Vector: TypeAlias = list[tuple[Key, int, int]]
#: A sector with the number of its space.
Home: TypeAlias = tuple[int, Sector]
Demand: TypeAlias = dict[Powers, int]
#: The nominal seconds that a sector takes, and each equation that is tried in it.
_SECTOR, _EQUATION = 5e-3, 1e-5


class Chain(NamedTuple):
    """The blocks that reduce some vectors, highest sector first, and the raw masters that they leave."""

    blocks: list[tuple[Home, Block]]
    masters: set[Key]


class Descent:
    """The state that the descents of one run share."""

    def __init__(self, atlas: Atlas, run: Run) -> None:
        self.atlas, self.run = atlas, run
        self.table = Table(prime(run.first_prime))
        #: The raw masters found so far.
        self.masters: dict[Home, set[Powers]] = {}
        self._stencils: dict[int, Stencil] = {}
        self._shapes: dict[Home, Shape] = {}

    def home(self, key: Key) -> Home:
        """The sector of an integral."""
        return key[0], self.atlas.spaces[key[0]].sector(key[1])

    def vector(self, terms: Mapping[Key, Coefficient]) -> Vector:
        """A sum with its coefficients entered in the table."""
        return [(key, 1, self.table.number(coefficient)) for key, coefficient in terms.items()]

    def stencil(self, number: int) -> Stencil:
        """The identities of a space."""
        if number not in self._stencils:
            shifts: dict[Powers, int] = {}
            terms = [
                (identity, shifts.setdefault(shift, len(shifts)), factor, self.table.number(coefficient))
                for identity, each in enumerate(self.atlas.spaces[number].identities)
                for shift, factor, coefficient in each
            ]
            self._stencils[number] = Stencil(np.array(list(shifts), dtype=np.int16), *np.array(terms).T)
        return self._stencils[number]

    def shape(self, home: Home) -> Shape:
        """What may be done to the powers of a sector."""
        if home not in self._shapes:
            space, sector = self.atlas.spaces[home[0]], home[1]
            removable = [
                line
                for line in set(sector) - space.free
                if not space.vanishes(tuple(each for each in sector if each != line))
            ]
            groups = sector, set(space.basis).difference(sector), space.free, removable
            self._shapes[home] = Shape(*(_mask(space, group) for group in groups))
        return self._shapes[home]

    def highest_grade(self, home: Home) -> int:
        """The most dots and numerators together that a raw master of a sector has, or 0."""
        if home not in self.masters:
            return 0
        dots, rank = self.shape(home).grades(np.array(list(self.masters[home])))
        return int((dots + rank).max())

    def descend(self, vectors: Iterable[Vector], alone: bool = False) -> Chain:
        """The equations that reduce each of some vectors. With `alone`, each sector is on its maximal cut."""
        p, table = self.table.p, self.table.residues().tolist()
        demands: dict[Home, Demand] = defaultdict(lambda: defaultdict(int))
        for vector in vectors:
            [weight] = self.run.numbers(1, p)
            for key, multiplier, coefficient in vector:
                demands[self.home(key)][key[1]] += weight * multiplier * table[coefficient]
        chain = Chain([], set())
        while demands:
            size = max(len(sector) for _, sector in demands)
            level = {home: demands.pop(home) for home in sorted(demands) if len(home[1]) == size}
            for home, block in self.solve(level, alone):
                chain.blocks.append((home, block))
                for key, weight in _rest(home, block, p):
                    if (lower := self.home(key)) == home:
                        chain.masters.add(key)
                    else:
                        demands[lower][key[1]] += weight
        return chain

    def solve(self, demands: Mapping[Home, Demand], alone: bool = False) -> list[tuple[Home, Block]]:
        """The block of each sector that has a vector to reduce. With `alone`, its subsectors count as 0."""
        p, tasks = self.table.p, {}
        for home, demand in demands.items():
            if wanted := {powers: weight % p for powers, weight in demand.items() if weight % p}:
                stencil, shape = self.stencil(home[0]), self.shape(home)
                if alone:
                    shape = shape._replace(removable=np.zeros_like(shape.lines))
                integrals, weights = np.array(list(wanted), dtype=np.int16), np.array([*wanted.values()], dtype=float)
                masters = np.array(sorted(self.masters.get(home, ())), dtype=np.int16).reshape(-1, len(shape.lines))
                tasks[home] = Task(stencil, shape, self.table.residues(), p, integrals, weights, masters)
        if not tasks:
            return []
        self.run.activity = f"choosing equations in {len(tasks):,} sectors of {len(next(iter(tasks))[1])} propagators"
        keys = [digest(*task.stencil, *task.shape, *task[2:]) for task in tasks.values()]
        results = self.run.tasks(solve_sector, [(task,) for task in tasks.values()], keys)
        blocks = [(home, Block(Equations(*each[:5]), *each[5:])) for home, each in zip(tasks, results, strict=True)]
        for home, block in blocks:
            spend(_SECTOR + _EQUATION * int(block.tried))
            left = block.equations.integrals[block.rest != 0]
            if found := left[self.shape(home).owns(left)].tolist():
                self.masters.setdefault(home, set()).update(map(tuple, found))
        return blocks


def _mask(space: Space, places: Iterable[int]) -> Integers:
    mask = np.zeros(space.size, dtype=bool)
    mask[list(places)] = True
    return mask


def keys_of(number: int, integrals: Integers) -> Sequence[Key]:
    """Rows of powers in one space, as keys."""
    return [(number, powers) for powers in map(tuple, integrals.tolist())]


def _rest(home: Home, block: Block, p: int) -> Iterable[tuple[Key, int]]:
    left = block.rest != 0
    return zip(keys_of(home[0], block.equations.integrals[left]), integers(block.rest[left], p).tolist(), strict=True)
