"""What a way of computing integrals offers to the chooser.

A method is one object, `METHOD`, in a module that `catalog.METHODS` lists. It overrides what it can do, and raises
`NotApplicableError`, quickly and with the reason, for all else. Its long loops call `work.spend`, where the chooser may
stop it, and `current().pulse`, which shows progress. A method that misses the digits says why in its last warning.

A *target* is a value that is one call: an integral of a family, which `as_integral` opens, or a call of `simplex`,
`cube` or `mb`. Before a method sees an integral of a family, the chooser has removed its tensors and its dependent
propagators, and dropped it if it is scaleless. It may have negative powers, any dimension, and powers with `eps`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from rewrite.calculus.hooks import Options
from rewrite.errors import RewriteError
from rewrite.functions.binders import CUBE, MELLIN_BARNES, SIMPLEX
from rewrite.integrals.family import family_of
from rewrite.terms.series import Laurent
from rewrite.terms.values import Term, Value

#: The coefficient of each target. It is exact in `eps`, and may have poles.
Combination: TypeAlias = "Mapping[Value, Value]"


def is_target(factor: Term, numerical: bool) -> bool:
    """Whether the chooser takes this call. It takes integrals over parameters only for their numbers."""
    return family_of(factor) is not None or (numerical and factor[0].function in (SIMPLEX, CUBE, MELLIN_BARNES))


class NotApplicableError(RewriteError):
    """A method cannot do an integral. The message is the reason, as "it has more than one loop"."""


class Request(NamedTuple):
    """The point and precision of a numerical series.

    Targets and coefficients already have the values of `at`. In a family they have no `i0`: the method applies
    Feynman's. A symbol that is still there has been given no value.
    """

    at: Mapping[Value, Value]
    digits: int
    #: For statistical methods: the seed of the random numbers, and the work allowed, in units of the usual limit.
    seed: int = 0
    budget: float = 1
    decomposition: str = "geometric"
    #: The method that was asked for. One that is named may take on more than it would for "auto".
    method: str = "auto"
    #: Whether a prompt answer matters more than the last digits. Sectors then get a tenth of the budget.
    hurried: bool = False


class Method:
    """A way of computing integrals. In each call `order` is the highest power of `eps` that is wanted."""

    #: As in `method = "..."`.
    name = ""
    #: Whether `evaluate_sum` is offered, in place of `evaluate`.
    takes_sums = False

    def series(self, target: Value, order: int, options: Options) -> Laurent:
        """The analytic series, valid for negative invariants; numbers have their `i0`. The options are of `series`."""
        raise NotApplicableError("it gives no analytic series")

    def evaluate(self, target: Value, order: int, request: Request) -> Laurent:
        """The series with numbers, which are exact or carry their error."""
        return self.series(target, order, {})

    def evaluate_sum(self, combination: Combination, order: int, request: Request) -> Laurent:
        """The numerical series of a whole sum, to the precision of that sum."""
        raise NotApplicableError("it gives no numerical series")
