"""The limit of an iterated integral as a variable falls to 0, with the variable's logarithm set to 0.

The path is cut into the part that stays in view and the parts next to its ends, where letters crowd; each of those is
magnified until it runs to infinity. Where letters close in on the path from both sides, the path is cut there first.
A letter that lands on the path keeps the side that it came from.
"""

from __future__ import annotations

from collections.abc import Callable

from rewrite.errors import RewriteError
from rewrite.polylogs import forms, paths
from rewrite.polylogs.field import imaginary_part, over, times
from rewrite.polylogs.forms import Form
from rewrite.polylogs.paths import Polynomial, Unit
from rewrite.polylogs.polynomials import leading
from rewrite.polylogs.provisos import SameSide
from rewrite.polylogs.reducer import Combination, Reducer
from rewrite.polylogs.region import Place, Region
from rewrite.polylogs.words import Word, run_of
from rewrite.terms.arithmetic import add, multiply, negative
from rewrite.terms.context import current
from rewrite.terms.powers import power
from rewrite.terms.values import Value, cleaned, symbol

#: The two parts of a word that lie next to the ends. The one at the end 1 is flipped, so both start at 0.
Ends = tuple[Unit, Unit]


class Limits(Reducer):
    """The limits in one variable. `lower` takes the integrals that are free of it."""

    def __init__(self, name: str, region: Region, lower: Reducer) -> None:
        super().__init__(lower.depth, f"taking the limit in {name}")
        self.name = name
        self.region = region
        self.lower = lower
        self._tails: dict[Unit, Form] = dict(self._forms)
        self._pieces: dict[Unit, list[tuple[Ends, Unit]] | None] = {}
        self._zetas: dict[Word, Form] = {}

    def _form(self, unit: Unit) -> Form:
        return self.total({unit: 1})

    def total(self, combination: Combination) -> Form:
        out: Form = {}
        middles: dict[Ends, Combination] = {}
        for unit, k in combination.items():
            if k and unit not in self._pieces:
                self._pieces[unit] = self._cut(unit)
            if (pieces := self._pieces[unit] if k else []) is None:
                forms.add_to(out, self._forms[unit], k)
            for ends, middle in pieces or ():
                found = middles.setdefault(ends, {})
                found[middle] = found.get(middle, 0) + k
        for (head, tail), middle_sum in middles.items():
            both = forms.times(self._tail(head), self._tail(tail), self.depth)
            both = {key: -k for key, k in both.items()} if len(head.letters) % 2 else both
            forms.add_product(out, both, self.lower.total(middle_sum), self.depth)
        return cleaned(out)

    def _cut(self, unit: Unit) -> list[tuple[Ends, Unit]] | None:
        """Each way to part the word into a head, a middle and a tail. None if it pinches: its form is then stored."""
        current().pulse(self.activity)
        landings = []
        for letter in unit.letters:
            order, coefficient = leading(letter, self.name)
            if order < 0:
                return []
            landings.append(0 if order else coefficient)
        below: set[Value] = set()
        for point, sides in self._sides(unit, landings).items():
            if len(sides) > 1:
                self._forms[unit] = self.polynomial(self._pinched(unit, point))
                return None
            below.update([point] if -1 in sides else [])
        seen, length = Unit(tuple(landings), frozenset(below)), len(landings)
        heads = {start: unit.part(0, start).flipped() for start in range(run_of(landings, 1) + 1)}
        tails = {stop: unit.part(stop) for stop in range(length - run_of(reversed(landings), 0), length + 1)}
        return [
            ((head, tail), seen.part(start, stop))
            for start, head in heads.items()
            if self._tail(head)
            for stop, tail in tails.items()
            if self._tail(tail)
        ]

    def _sides(self, unit: Unit, landings: list[Value]) -> dict[Value, set[int]]:
        """The sides from which letters come to each point that may be on the path."""
        found: dict[Value, set[int]] = {}
        for letter, point in zip(unit.letters, landings, strict=True):
            if self.region.place(point) is not Place.OFF:
                found.setdefault(point, set()).add(self.region.side(letter, letter in unit.below))
                self._check_real(letter, point, letter in unit.below)
        return found

    def _check_real(self, letter: Value, point: Value, below: bool) -> None:
        """Warn if a letter surely lands on the path, from a side that complex values of its symbols would change."""
        region = self.region
        if letter is point or region.place(point) is not Place.ON:
            return
        if numbers := region.complex_numbers(letter):
            raise RewriteError(f"cannot tell from which side {region.show(numbers[0])} moves a letter onto its cut")
        if names := ", ".join(map(region.show, region.possibly_complex(letter))):
            current().warn(f"the result holds for real {names} only: a function lies on its cut")
            side = region.side(letter, below)
            region.assumed.add(SameSide(region.reveal(letter), below, side, region.small[:-1], names))

    def _pinched(self, unit: Unit, point: Value) -> Polynomial:
        if self.region.place(point) is not Place.ON:
            raise RewriteError(
                f"the branch depends on whether {self.region.show(point)} lies between 0 and 1, which is not known",
                "Declare its symbols positive, or give them values.",
            )
        return paths.split(unit, point)

    def _tail(self, unit: Unit) -> Form:
        """The integral from 0 to just past its letters, which all fall to 0."""
        if (found := self._tails.get(unit)) is None:
            found = self._tails[unit] = self._magnified(unit) if any(unit.letters) else {}
        return found

    def _magnified(self, unit: Unit) -> Form:
        starts = {letter: leading(letter, self.name) for letter in unit.letters if letter != 0}
        order, direction = min(starts.values())
        scale = power(symbol(self.name), order)
        if set(starts.values()) == {(order, direction)} and (log := self._turn(unit, direction)):
            turned = Unit(tuple(0 if letter == 0 else -1 for letter in unit.letters))
            return self._stretched(turned, log, lambda rest: self._zeta(rest.letters))
        sign = self.region.sign(direction) if imaginary_part(direction) == 0 else None
        size = multiply(sign, direction) if sign else 1
        return self._stretched(
            unit.mapped(lambda letter: over(letter, times(size, scale))),
            paths.logarithm(size),
            lambda rest: self.polynomial(paths.to_infinity(rest)),
        )

    def _turn(self, unit: Unit, direction: Value) -> Unit | None:
        """log(-direction), if the path can be turned away from the letters, which all leave 0 in that direction."""
        if direction == -1 or self.region.place(point := over(direction, add(1, direction))) is Place.OFF:
            return paths.logarithm(negative(direction))
        sides = set()
        for letter in set(unit.letters) - {0}:
            sides.add(self.region.side(letter, letter in unit.below))
            magnified = over(letter, power(symbol(self.name), leading(letter, self.name)[0]))
            self._check_real(magnified, point, letter in unit.below)
        return paths.logarithm(negative(direction), below=1 in sides) if len(sides) == 1 else None

    def _stretched(self, unit: Unit, log: Unit, to_infinity: Callable[[Unit], Form]) -> Form:
        out: Form = {}
        for coefficient, rest, logs in paths.stretched(unit, log, len(unit.letters)):
            forms.add_product(out, self.lower.polynomial([(coefficient, logs)]), to_infinity(rest), self.depth)
        return cleaned(out)

    def _zeta(self, letters: Word) -> Form:
        if letters not in self._zetas:
            self._zetas[letters] = self.lower.polynomial(paths.zetas_to_infinity(letters))
        return self._zetas[letters]
