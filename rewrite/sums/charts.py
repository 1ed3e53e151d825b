"""Power series in z with one central binomial coefficient, as G functions of a variable that clears the roots.

The n-th term is c(n)*z^n/(n + a)^m*Z(q*(n - 1); ...), from n = 1. c(n) is Gamma(n + alpha)/Gamma(n + beta), scaled so
that c(1) = 1, where either alpha = -1/2 and beta = 0, or alpha = 0 and beta is half an odd number.
"""

from __future__ import annotations

from rewrite.functions.iterated import G
from rewrite.language.asking import ask
from rewrite.polylogs.field import inverse
from rewrite.polylogs.primitive import Sum, at_end, primitive
from rewrite.polylogs.roots import Solver
from rewrite.sums.bounds import at_bound
from rewrite.sums.cofactors import add_times, grouped
from rewrite.sums.domain import Range
from rewrite.sums.fractions import apart
from rewrite.sums.summand import pieces
from rewrite.terms.arithmetic import add, multiply, product, subtract, total
from rewrite.terms.calls import call as make_call
from rewrite.terms.containers import as_list
from rewrite.terms.functions import helper
from rewrite.terms.infinity import INF
from rewrite.terms.powers import divide, power
from rewrite.terms.values import Term, Terms, Value, make, single, symbol, terms_of
from rewrite.terms.walk import map_factors

#: The index and the variable. No script can write them.
INDEX = Range("~k", 1, INF)
VARIABLE = "~t"


class Chart:
    """The series of one kind of coefficient, in one variable. `kind` is as in the rule set `_central_charts`."""

    def __init__(self, kind: int, alpha: Value, beta: Value, q: int) -> None:
        self.alpha, self.beta, self.q = alpha, beta, q
        self.t = symbol(VARIABLE)
        self.z, self._half, root, ratio = as_list(ask("_central_charts", "central_chart", [kind, self.t])) or ()
        self._homogeneous = divide(self.z, root) if beta == 0 else power(ratio, subtract(2, multiply(2, beta)))
        self._solver = Solver(VARIABLE)
        self._known: dict[tuple[Value, int, Term | None], Value] = {}

    def series(self, summand: Value) -> Value:
        """The sum of c(n)*z^n times a summand in `INDEX` with single Z-sums at the bound q*(n - 1)."""
        out: Terms = {}
        for piece in pieces(summand, INDEX):
            for (a, m), cofactor in apart(piece.cofactor, INDEX.name, 0).items():
                add_times(out, terms_of(self._term(a, m, next(iter(piece.words), None))), cofactor)
        return make(out)

    def _term(self, a: Value, m: int, word: Term | None) -> Value:
        key = (a if m else 0, m, word)
        if key not in self._known:
            if m < 0:
                found = self._operation("central_power", self._term(a, m + 1, word))
            elif m > 0:
                weight = power(self.z, a) if isinstance(a, int) else power(self._half, multiply(2, a))
                found = self._operation("central_pole", weight, self._term(a, m - 1, word))
            else:
                found = self._solution(word)
            self._known[key] = found
        return self._known[key]

    def _solution(self, word: Term | None) -> Value:
        """The series with no power of n, from the recurrence of its terms."""
        if word is None:
            return (
                self._homogeneous
                if self.beta == 0
                else self._operation("central_solution", self._homogeneous, self.beta)
            )
        step = subtract(at_bound((word[0], add(word[1], self.q), *word[2:]), word[1]), single(word))
        source = self.series(multiply(add(INDEX.variable, self.alpha), step))
        return self._operation("central_solution", self._homogeneous, source)

    def _operation(self, name: str, *arguments: Value) -> Value:
        found = ask("_central_operations", name, [self.t, self.z, *arguments])
        function = helper("from_origin")
        return map_factors(found, lambda call, _: self._primitive(call[2]) if call[0].function is function else None)

    def _primitive(self, integrand: Value) -> Value:
        """The primitive with no constant at the origin."""
        split: Sum = {}
        for taken, cofactor in grouped(integrand, lambda call, _: call[0].function is G).items():
            word = taken[0][0][1:-2] if taken else ()
            for (point, n), part in self._solver.partial_fractions(make(cofactor)).items():
                split[word, point, n] = terms_of(part)
        found = primitive(split)
        parts = [
            product(
                [
                    make(terms),
                    power(subtract(self.t, point), n) if n >= 0 else _pole(self.t, point, -n),
                    make_call(G, word, [self.t]),
                ]
            )
            for (word, point, n), terms in found.items()
        ]
        return subtract(total(parts), make(at_end(found, 0).get((0, 0), {}).get((), {})))


def _pole(t: Value, point: Value, count: int) -> Value:
    """1/(t - point)^count, with a rational denominator."""
    return power(inverse(subtract(t, point)), count)
