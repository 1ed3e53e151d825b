"""The solutions of a system near one point, exact in eps.

They are f = basis(t) H(t) t^J c, where H is a power series that starts with 1, and J is diagonal plus nilpotent.
Whatever is known of the integrals near t = 0 is a linear form in the constants c.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rewrite.integrals.diffeq import linear
from rewrite.integrals.diffeq.gauge import Gauge, NoFormError
from rewrite.integrals.diffeq.linear import Matrix, identity, times
from rewrite.integrals.diffeq.places import Place
from rewrite.integrals.diffeq.regions import T
from rewrite.integrals.rows import Row, row_of
from rewrite.terms.coefficients import Coefficient
from rewrite.terms.univariate import expansion, over, valuation


class Part(NamedTuple):
    """The coefficient of t^exponent*log(t)^logs/logs! in an integral, as a form in the constants."""

    exponent: Coefficient
    logs: int
    form: Row


class Local:
    """A system in t, brought to the form above."""

    def __init__(self, gauge: Gauge, where: str) -> None:
        origin, size = Place.origin(T), len(gauge.matrix)
        found = gauge.normalise(origin, where)
        residue = gauge.residue(origin)
        columns: Matrix = []
        #: The diagonal of J.
        self.exponents: list[Coefficient] = []
        for each in found:
            if len(each.polynomial) > 2:
                raise NoFormError(f"the exponents at {where} are not rational in eps")
            space = _generalised_kernel(each.at(residue))
            columns += ([vector.get(k, 0) for k in range(size)] for vector in space)
            self.exponents += row_of([-each.polynomial[0]] * len(space))
        frame = linear.transposed(columns)
        #: Takes the constants of the normal form, before J was split, to c.
        self.splitting = linear.inverse(frame) or []
        gauge.change(frame, self.splitting)
        self.gauge = gauge
        self.nilpotent = [
            [entry - self.exponents[i] if i == j else entry for j, entry in enumerate(row)]
            for i, row in enumerate(gauge.residue(origin))
        ]
        #: Each solution shows in some integral at this order of t, or before.
        self.reach = max(-valuation(entry, T) for row in gauge.inverse for entry in row if entry)
        self._series = [identity(size)]
        self._rates: list[Matrix] = []

    def _term(self, order: int) -> Matrix:
        """A coefficient of H, from t H' = t A H - H J."""
        if order >= len(self._rates):
            self._rates = _expanded(self.gauge.matrix, -1, order + 2)
        for m in range(len(self._series), order + 1):
            step = found = identity(len(self.exponents), 0)
            for rate, earlier in zip(self._rates[1:], reversed(self._series), strict=False):
                step = linear.plus(step, times(rate, earlier))
            while not linear.is_zero(step):
                step = [
                    [entry and over(entry, m + theirs - own) for entry, theirs in zip(row, self.exponents, strict=True)]
                    for row, own in zip(step, self.exponents, strict=True)
                ]
                found = linear.plus(found, step)
                step = linear.plus(times(self.nilpotent, step), times(step, self.nilpotent), -1)
            self._series.append(found)
        return self._series[order]

    def parts(self, weights: Sequence[Coefficient], through: int) -> Iterator[Part]:
        """The expansion of a sum of the integrals, through an order of t beyond the exponents of J."""
        [row] = times([list(weights)], self.gauge.basis)
        first = min((valuation(entry, T) for entry in row if entry), default=through + 1)
        orders = _expanded([row], first, through + 1) if first <= through else []
        for m in range(len(orders)):
            summed: Matrix = [[0] * len(row)]
            for k in reversed(range(m + 1)):
                summed = linear.plus(summed, times(orders[m - k], self._term(k)))
            for exponent in dict.fromkeys(self.exponents):
                form = [entry if own == exponent else 0 for entry, own in zip(summed[0], self.exponents, strict=True)]
                logs = 0
                while any(form):
                    yield Part(exponent + (first + m), logs, row_of(form))
                    [form], logs = times([form], self.nilpotent), logs + 1


def _expanded(matrix: Matrix, start: int, stop: int) -> list[Matrix]:
    entries = [[expansion(entry, T, start, stop) for entry in row] for row in matrix]
    return [[[entry[k] for entry in row] for row in entries] for k in range(stop - start)]


def _generalised_kernel(matrix: Matrix) -> list[linear.Sparse]:
    found: list[linear.Sparse] = []
    raised = matrix
    while len(larger := linear.kernel(map(linear.sparse, raised), range(len(matrix)))) > len(found):
        found, raised = [*larger.values()], times(raised, matrix)
    return found
