"""Binomial and inverse binomial sums with any arguments in their Z-sums, through Euler's Beta integral.

The sum without its Gamma functions is a power series in s, made of G functions. At s = z*u(t) each of their letters
becomes the zeros and poles of z*u(t) minus that letter, and what is left is an integral over 0 < t < 1.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product as choices
from math import prod

from rewrite.errors import DivergenceError
from rewrite.functions.elementary import LOG
from rewrite.functions.iterated import G
from rewrite.language.asking import ask
from rewrite.language.library import apply_rules
from rewrite.polylogs.primitive import Sum, at_end, primitive
from rewrite.polylogs.roots import Solver
from rewrite.sums.charts import VARIABLE
from rewrite.sums.cofactors import add_times, grouped
from rewrite.terms.arithmetic import multiply, subtract, total
from rewrite.terms.calls import call as make_call
from rewrite.terms.containers import as_list
from rewrite.terms.powers import divide
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Term, Terms, Value, make, scalar, symbol, terms_of
from rewrite.terms.walk import call_symbols

#: The variable of the power series. No script can write it.
ARGUMENT = "~s"


def beta_integral(series: Value, kind: int, z: Value, vanishes: Callable[[Value], bool]) -> Value:
    """A power series at z, with its n-th term multiplied by the ratio of Gamma functions of `central_weight`."""
    s, solver = symbol(ARGUMENT), Solver(VARIABLE, lambda root: root)
    scale, weight, u = as_list(ask("_central_integrals", "central_weight", [kind, symbol(VARIABLE)])) or ()
    place = multiply(z, u)
    integrand: Sum = {}
    for taken, cofactor in grouped(apply_rules("to_G", series), lambda c, _: ARGUMENT in call_symbols(c)).items():
        words = list(_pulled_back(_letters(taken[0][0], s) if taken else (), place, solver))
        for term, function in cofactor.items():
            rational = multiply(weight, substitute(scalar(function), {s: place}))
            for (point, n), part in solver.partial_fractions(rational).items():
                for word, count in words:
                    add_times(integrand.setdefault((word, point, n), {}), terms_of(part), {term: count})
    found = primitive(integrand)
    start, end = ({key: _at_one(words) for key, words in at_end(found, side).items()} for side in (0, 1))
    if not all(vanishes(part) for key, part in end.items() if key != (0, 0)):
        raise DivergenceError("the sum diverges: its terms fall no faster than 1/i")
    return multiply(scale, subtract(end.get((0, 0), 0), start.get((0, 0), 0)))


def _letters(call: Term, s: Value) -> tuple[Value, ...]:
    """The letters of G(...; s), for a logarithm log(1 - s/a) or a G at the argument 1."""
    if call[0].function is LOG:
        return (divide(s, subtract(1, call[1])),)
    return tuple(multiply(letter, s) for letter in call[1:-2])


def _pulled_back(letters: tuple[Value, ...], place: Value, solver: Solver) -> Iterator[tuple[tuple[Value, ...], int]]:
    for choice in choices(*(solver.divisor(subtract(place, letter)).items() for letter in letters)):
        yield tuple(point for point, _ in choice), prod(count for _, count in choice)


def _at_one(words: dict[tuple[Value, ...], Terms]) -> Value:
    return apply_rules("regularize", total(multiply(make_call(G, w, [1]), make(k)) for w, k in words.items()))
