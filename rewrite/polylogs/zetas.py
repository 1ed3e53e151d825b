"""`zeta_basis`: the zeta values and alternating sums in a value, whatever their notation, in one basis."""

from __future__ import annotations

from rewrite.calculus.constants import finite, tidy
from rewrite.errors import DivergenceError
from rewrite.functions.iterated import NIELSEN, G, H
from rewrite.functions.nested import LI, ZETA, S, Z
from rewrite.language.asking import apply_to_each
from rewrite.language.library import apply_rules
from rewrite.polylogs.constants import Constants
from rewrite.polylogs.paths import Unit, stretched
from rewrite.polylogs.paths import logarithm as log_unit
from rewrite.polylogs.region import Region
from rewrite.polylogs.words import Word, g_value, run_of, with_current_rules
from rewrite.terms.arithmetic import multiply, product, scaled, subtract, total
from rewrite.terms.coefficients import reciprocal
from rewrite.terms.functions import Function
from rewrite.terms.infinity import INF
from rewrite.terms.powers import HALF, divide, power
from rewrite.terms.text import show
from rewrite.terms.values import SEP, Term, Value, as_rational, atom, make, single, terms_of
from rewrite.terms.walk import calls_in, is_free, map_calls, map_factors

POLYLOGARITHMS = frozenset((G, H, NIELSEN, LI, ZETA, Z, S))
HIGHEST_WEIGHT = 100

#: The divergent zeta(1) as a sum that is cut off, and as an integral that is. No relation ties the two.
_HARMONIC = atom(Function("zeta(1)", bare=True))
_LOGARITHMIC = atom(Function("G(1; 1)", bare=True))
_ALPHABETS = ({0, 1, -1}, {0, 1, 2}, {0, 1, HALF})


def weight_bound(call: Term) -> int:
    """A bound on the number of letters that a call has as a G."""
    if call[0].function is G:
        return len(call) - 3
    start = 3 if call[0].function in (Z, S) else 1
    stop = call.index(SEP, start) if call[0].groups > 1 else None
    return sum(max(abs(index), 1) for index in call[start:stop] if isinstance(index, int))


def _is_candidate(call: Term) -> bool:
    function = call[0].function
    if function not in POLYLOGARITHMS or (function is ZETA and len(call) == 2 and call[1] != 1):
        return False
    arguments = call[2:] if function in (Z, S) and call[1] is INF else call[1:]
    if not all(each is SEP or as_rational(each) is not None for each in arguments):
        return False
    return weight_bound(call) <= HIGHEST_WEIGHT


class _Reduction:
    """One run. With `divergent`, a divergent call becomes a polynomial in the divergence; else it stays."""

    def __init__(self, divergent: bool) -> None:
        self.divergent = divergent
        self.constants = Constants(Region([]))
        self._sums: dict[Word, Value] = {}

    def apply(self, value: Value) -> Value:
        calls = [call for call in calls_in(value) if _is_candidate(call)]
        written = apply_to_each("to_G", map(single, calls)) if calls else ()
        images = {call: self._image(call, image) for call, image in zip(calls, written, strict=True)}
        changed = {call: image for call, image in images.items() if image is not None and image != single(call)}
        self.constants.note_unreduced()
        return map_calls(value, changed.get) if changed else value

    def _image(self, call: Term, written: Value) -> Value | None:
        as_sum = call[0].function not in (G, H, NIELSEN)
        parts = {inner: self._integral(inner, as_sum) for inner in calls_in(written)}
        if None in parts.values():
            return None
        return map_factors(written, lambda inner, count: power(parts[inner] or 0, count))

    def _integral(self, call: Term, as_sum: bool) -> Value | None:
        if call[0].function is not G or call[-1] == 0:
            return None
        letters, end = tuple(divide(letter, call[-1]) for letter in call[1:-2]), call[-1]
        if not any(set(letters) <= alphabet for alphabet in _ALPHABETS):
            return None
        if letters[0] == 1 and not self.divergent and (len(letters) == 1 or any(letters[1:]) or end != 1):
            return None
        if as_sum:
            return self._sum(letters)
        return total(
            scaled(product([self._cut_off(rest.letters), *map(self.constants.value, logs)]), k)
            for k, rest, logs in stretched(Unit(letters), log_unit(end), 0)
        )

    def _cut_off(self, letters: Word) -> Value:
        """G(letters; y) as y rises to 1."""
        parts: list[Value] = []
        factor: Value = 1
        for count in range(run_of(letters, 1) + 1):
            parts.append(multiply(factor, self.constants.value(Unit(letters[count:]))))
            factor = divide(multiply(factor, _LOGARITHMIC), count + 1)
        return total(parts)

    def _sum(self, letters: Word) -> Value:
        """The G that stands for a sum, as the bound of the sum grows: its stuffle with zeta(1) is solved for it."""
        if not letters or letters[0] != 1:
            return self.constants.value(Unit(letters))
        if letters not in self._sums:
            pair = multiply(*apply_to_each("to_Li", [g_value((1,)), g_value(letters[1:])]))
            others = dict(terms_of(apply_rules("to_G", apply_rules("stuffle", pair))))
            [own] = terms_of(g_value(letters))
            count = others.pop(own)
            lower = map_factors(make(others), lambda call, _: self._sum(call[1:-2]))
            self._sums[letters] = scaled(
                subtract(multiply(_HARMONIC, self._sum(letters[1:])), lower), reciprocal(count)
            )
        return self._sums[letters]


@with_current_rules()
def reduce_zetas(value: Value) -> Value:
    """The value with its convergent sums in the basis. Divergent ones stay, and even zeta values are not gathered."""
    return _Reduction(divergent=False).apply(value)


@with_current_rules()
def zeta_basis(value: Value) -> Value:
    """The value with its sums in the basis. Divergences may cancel between terms, and are refused if they do not."""
    result = tidy(_Reduction(divergent=True).apply(value))
    if not (is_free(result, _HARMONIC) and is_free(result, _LOGARITHMIC)):
        guilty = (single(call) for call in sorted(calls_in(reduce_zetas(value))) if _is_candidate(call))
        culprit = next(each for each in guilty if _Reduction(divergent=True).apply(each) != each)
        raise DivergenceError(
            f"the result is divergent: it holds {show(culprit, 80)}",
            "For the shuffle-regularised value, apply regularize first.",
        )
    return finite(result)
