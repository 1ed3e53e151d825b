"""Families of loop integrals, their representations, closed forms and numbers."""

from __future__ import annotations

from collections.abc import Sequence

from rewrite.calculus import hooks
from rewrite.commands.sectors import check_decomposition
from rewrite.errors import RewriteError
from rewrite.integrals.catalog import METHODS, check_method
from rewrite.integrals.family import Family
from rewrite.integrals.integral import INTEGRAL
from rewrite.integrals.method import Request, is_target
from rewrite.language.library import current_scope
from rewrite.language.registry import Name, block, command, function
from rewrite.language.scope import Entry, Scope
from rewrite.terms.containers import list_of
from rewrite.terms.series import Laurent
from rewrite.terms.values import Term, Value

#: Sectors seldom reach more digits than this, so unless they are named they do not try for long.
_SECTORS_DIGITS = 7

function(INTEGRAL)
hooks.METHODS += [name for name, listing in METHODS.items() if listing.series and name not in hooks.METHODS]


@block("family")
def _family(name: str, entries: Sequence[Entry], scope: Scope) -> None:
    from rewrite.integrals.block import define_family

    define_family(name, entries, scope)


@hooks.expands(lambda call: is_target(call, numerical=False), whole=True)
def _expand_integrals(value: Value, order: int, options: hooks.Options) -> Laurent:
    from rewrite.integrals.chooser import expand_targets

    return expand_targets(value, order, options)


def _is_parametric(call: Term) -> bool:
    return is_target(call, numerical=True) and not is_target(call, numerical=False)


@hooks.expands(_is_parametric, whole=True)
def _expand_parametric(value: Value, order: int, options: hooks.Options) -> Laurent | None:
    return _expand_integrals(value, order, options) if "request" in options else None


def _in_families(value: Value) -> Value:
    from rewrite.integrals.oneloop.shorthands import in_families

    return in_families(value)


@command(maps=True)
def closed_form(e: Value) -> Value:
    """closed_form(e)
    Each loop integral in Gamma and hypergeometric functions, exact in eps. It finds scaleless parts, tadpoles,
    massless bubbles and triangles for the triangle rule, at any number of loops and in any routing of the momenta.
    Example: family vacuum { edges [1, 2], [1, 2], [1, 2, m2] }
    Example: closed_form(vacuum(1, 1, 1))
    """
    from rewrite.integrals import chooser

    return chooser.closed_form(_in_families(e))


@command(maps=True)
def evaluate(
    e: Value,
    n: int,
    *,
    at: dict[Value, Value] | None = None,
    digits: int | None = None,
    method: str = "auto",
    seed: int = 0,
    budget: int = 1,
    decomposition: str = "geometric",
) -> Value:
    """evaluate(e, n, at = [s = 3], digits = 10, method = "auto", seed = 0, budget = 1, decomposition = "geometric")
    The numerical series through eps^n, with Feynman's i0 applied. The method is "auto", "mellin_barnes", "diffeq"
    or "sectors"; "auto" takes the cheapest for each integral. A statistical result carries its error as +/-, and a
    warning says if it lacks digits. budget multiplies the work allowed. For sectors, seed picks the random shifts,
    and the other decomposition is "iterated".
    Example: evaluate(Gamma(eps)*x^eps, 1, at = [x = 2])
    """
    from rewrite.integrals import evaluation
    from rewrite.integrals.oneloop.scans import at_generic_point

    check_method(method, "evaluate")
    _check_effort(seed, budget)
    check_decomposition(decomposition)
    hurried = digits is None or (method == "auto" and digits > _SECTORS_DIGITS)
    request = Request(at or {}, 10 if digits is None else digits, seed, budget, decomposition, hurried=hurried)
    if n == 0 and method == "auto" and (number := at_generic_point(e, request.at, request.digits)) is not None:
        return number
    return evaluation.evaluate(e, n, request, method)


@command(maps=True)
def verify(
    e: Value, n: int, *, at: dict[Value, Value] | None = None, digits: int = 5, seed: int = 0, budget: int = 1
) -> Value:
    """verify(e, n, at = [s = 3], digits = 5, seed = 0, budget = 1)
    The numerical series through eps^n, with each integral computed by two independent methods. Both results, and the
    digits to which they agree, go to standard error, and the value is the more precise one. It is an error if they
    differ, and a warning says so if only one method applies.
    Example: verify(Bubble(s; 0, 0), 1, at = [s = -3])
    """
    from rewrite.integrals import verification

    _check_effort(seed, budget)
    return verification.verify(e, n, Request(at or {}, digits, seed, budget, hurried=True))


def _check_effort(seed: int, budget: int) -> None:
    if seed < 0 or not 1 <= budget <= 10**9:
        raise RewriteError("the seed must be 0 or more, and the budget from 1 to 10^9")


@command()
def symanzik(family: Name) -> Value:
    """symanzik(FAMILY)
    The graph polynomials [U, F] in x1, x2, ..., for the propagators as listed. F is positive for negative invariants.
    Example: family vacuum { edges [1, 2], [1, 2], [1, 2, m2] }
    Example: symanzik(vacuum)
    """
    from rewrite.integrals.parameters import graph_polynomials

    found = current_scope().functions.get(family)
    if not isinstance(found, Family):
        raise RewriteError(f"{family} is not a family", "Give the name of a family block, without brackets.")
    return list_of(graph_polynomials(found))


@command(maps=True)
def feynman(e: Value) -> Value:
    """feynman(e)
    Each loop integral as a simplex integral over Feynman parameters.
    Example: family vacuum { edges [1, 2], [1, 2], [1, 2, m2] }
    Example: feynman(vacuum(1, 1, 1))
    """
    from rewrite.integrals.parameters import parametrised

    return parametrised(_in_families(e), "feynman")


@command(maps=True)
def schwinger(e: Value) -> Value:
    """schwinger(e)
    Each loop integral as an orthant integral over Schwinger parameters. It converges for negative invariants.
    Example: family vacuum { edges [1, 2], [1, 2], [1, 2, m2] }
    Example: schwinger(vacuum(1, 1, 1))
    """
    from rewrite.integrals.parameters import parametrised

    return parametrised(_in_families(e), "schwinger")
