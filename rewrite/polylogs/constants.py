"""The integrals that are left when all variables are gone, each in its simplest spelling.

- Zeta values and alternating sums go into their basis.
- With one more number r among the letters 0 and 1, the integral is a function of r, and is written at the smallest
  of the six points that r -> 1 - r and r -> 1/r lead to, or at a root of unity. Any two letters are brought to that.
- Other numbers are written in Lyndon words, so that relations among products show.
- With symbols in its letters, an integral is only regularised.
"""

from __future__ import annotations

from rewrite.language.asking import ask
from rewrite.language.library import apply_rules
from rewrite.polylogs import paths, tables
from rewrite.polylogs.fibre import fibre
from rewrite.polylogs.field import angle_on_circle, approximate, imaginary_part, inverse, over, times
from rewrite.polylogs.forms import Form
from rewrite.polylogs.logarithms import logarithm
from rewrite.polylogs.paths import Unit
from rewrite.polylogs.reducer import Reducer
from rewrite.polylogs.region import Place, Region
from rewrite.polylogs.roots import Solver
from rewrite.polylogs.words import Word, g_value, lyndon, regularised, remembered
from rewrite.terms.arithmetic import multiply, negative, product, scaled, subtract, total
from rewrite.terms.constants import I0, PI
from rewrite.terms.context import current
from rewrite.terms.powers import HALF
from rewrite.terms.values import Value, make, symbol, terms_of
from rewrite.terms.walk import symbols

_Z = "z"


def _orbit(z: Value) -> list[Value]:
    """The six images of a point under the maps that permute 0, 1 and infinity. The k-th undoes the `_UNDOES[k]`-th."""
    rest = subtract(1, z)
    return [z, rest, inverse(z), negative(over(z, rest)), inverse(rest), negative(over(rest, z))]


_UNDOES = (0, 1, 2, 3, 5, 4)


def _preference(point: Value) -> tuple[bool, float, Value]:
    """What puts a root of unity above the real axis first, and then the smallest point."""
    return (angle_on_circle(point) or 0) <= 0, round(abs(approximate(point)), 9), point


@remembered
def _known_sum(word: Word) -> tuple[Value, bool]:
    """A convergent zeta value or alternating sum, and whether it is in the basis."""
    family = tables.family_of(word)
    assert family
    if family is tables.ZETAS and 2 * word.count(1) > len(word):
        dual, reduced = _known_sum(Unit(word).flipped().letters)
        return multiply((-1) ** len(word), dual), reduced
    if word.count(0) == len(word) - 1:
        return apply_rules("_single_zetas", apply_rules("to_Li", g_value(word))), True
    if len(word) > family.highest:
        back = Unit(word).flipped().letters
        sign, word = ((-1) ** len(word), back) if back.count(0) == len(word) - 1 else (1, word)
        return multiply(sign, apply_rules("_as_zeta", apply_rules("to_Li", g_value(word)))), False
    return tables.in_basis(family, word), True


class Constants(Reducer):
    """The values of integrals whose letters hold no variable."""

    def __init__(self, region: Region) -> None:
        super().__init__(0, "reducing constants")
        self.region = region
        #: Whether a sum lay above the weights of the tables.
        self.unreduced = False
        self._in_one_letter = fibre([Solver(_Z)], Region([_Z]), self)

    def _form(self, unit: Unit) -> Form:
        return terms_of(self._value(unit))

    def value(self, unit: Unit) -> Value:
        """The value of an integral."""
        return make(dict(self.form(unit)))

    def note_unreduced(self) -> None:
        """Tell the user, if a sum lay above the weights of the tables."""
        if self.unreduced:
            current().warn(
                f"zeta values above weight {tables.ZETAS.highest} and alternating sums above weight "
                f"{tables.ALTERNATING.highest} are left unreduced"
            )

    def _value(self, unit: Unit) -> Value:
        letters, place = unit.letters, self.region.place
        if len(letters) == 1:
            [letter] = letters
            return 0 if letter in (0, 1) else logarithm(subtract(1, inverse(letter)), bool(unit.below), self.region)
        if letters[0] == 1 or letters[-1] == 0:
            return total(scaled(self.value(unit.of(word)), k) for word, k in regularised(letters))
        near = {letter for letter in letters if place(letter) is not Place.OFF}
        if any(map(symbols, letters)):
            return self._symbolic(Unit(letters, unit.below & near), near)
        if near:
            return make(self.polynomial(paths.split(unit, min(near))))
        return self._number(letters)

    def _symbolic(self, unit: Unit, near: set[Value]) -> Value:
        if near and unit.below == near:
            return multiply((-1) ** len(unit.letters), g_value(unit.flipped().letters))
        return g_value(tuple(subtract(letter, I0) if letter in unit.below else letter for letter in unit.letters))

    def _number(self, letters: Word) -> Value:
        others = set(letters) - {0, 1}
        if others == {2}:
            return multiply((-1) ** len(letters), self._number(Unit(letters).flipped().letters))
        if others <= {-1}:
            value, reduced = _known_sum(letters)
            self.unreduced |= not reduced
            return value
        if len(others) == 1:
            return self._with_one_letter(letters, others.pop())
        if others == set(letters) and len(others) == 2:
            return make(self.polynomial(paths.by_way_of(Unit(letters), self._nearer(*others))))
        polynomial = lyndon(letters)
        if polynomial == [(1, [letters])]:
            return g_value(letters)
        return total(scaled(product(self.value(Unit(word)) for word in words), k) for k, words in polynomial)

    def _nearer(self, a: Value, b: Value) -> Value:
        """One of two letters, such that the other is not in the triangle that it spans with the path."""
        for measure in (imaginary_part, lambda letter: subtract(letter, HALF) if imaginary_part(letter) == 0 else 0):
            if sign := self.region.sign(subtract(times(measure(a), measure(a)), times(measure(b), measure(b)))):
                return a if sign < 0 else b
        return min(a, b)

    def _with_one_letter(self, letters: Word, letter: Value) -> Value:
        """The integral as a function of the small point z, continued from the real axis if z is complex."""
        images = _orbit(letter)
        height = imaginary_part(letter)
        allowed = [k for k, image in enumerate(images) if height != 0 or self.region.sign(image) == 1]
        chosen = min(allowed, key=lambda k: _preference(images[k]))
        moving = _orbit(symbol(_Z))[_UNDOES[chosen]]
        below = frozenset([moving] if self.region.sign(height) == -1 else [])
        form = self._in_one_letter.form(Unit(tuple(moving if each == letter else each for each in letters), below))
        return total(
            multiply(self._harmonic(word, images[chosen]), make({term: k})) for (word, term), k in form.items()
        )

    def _harmonic(self, letters: Word, point: Value) -> Value:
        """G(letters; point) for letters 0 and 1, in Lyndon words."""

        def factor(word: Word) -> Value:
            if len(word) == 1:
                return logarithm(subtract(1, point) if word[0] else point, False, self.region)
            if word.count(1) > 1:
                return g_value(word, point)
            if turns := angle_on_circle(point):
                return ask("_circle_as_Cl", "moment", [], word, [scaled(PI, 2 * turns)])
            return apply_rules("to_Li", g_value(word, point))

        return total(scaled(product(map(factor, words)), k) for k, words in lyndon(letters)) if letters else 1
