"""Lorentz and Dirac algebra, and spinors."""

from __future__ import annotations

from typing import Any

from rewrite.calculus import hooks
from rewrite.functions.dirac import SPINOR_PRODUCTS, TRACE
from rewrite.language.registry import command
from rewrite.terms.series import each_coefficient
from rewrite.terms.values import Term, Value, single
from rewrite.terms.vectors import is_index, is_vector, undeclared
from rewrite.terms.walk import calls_in


@command(maps=True)
def contract(e: Value, *, scheme: str = "CDR", observed: list[Value] | None = None) -> Value:
    """contract(e, scheme = "CDR", observed = [p, ...])
    Sums repeated indices, takes traces, and puts strings in a canonical order, with the Dirac equation at their ends.
    The other schemes are "HV" and "FD", which define gamma5. Observed vectors and indices are four-dimensional.
    Example: contract(tr(summed(1), summed(2), summed(1), summed(2)))
    """
    from rewrite.integrals.tensors import contraction, history

    for letter in observed or ():
        if not (is_vector(letter) or is_index(letter)):
            raise undeclared(letter, "vector")
    chosen = contraction.scheme_for(e, scheme, observed or ())
    if scheme == "FD":
        history.check_not_reduced(e, chosen)
    return each_coefficient(lambda part: contraction.contract(part, chosen), e)


@command(maps=True)
def spin_sum(e: Value) -> Value:
    """spin_sum(e)
    The sum over the spin of each spinor that stands together with its adjoint. It joins strings and closes traces.
    Example: declare p: vector
    Example: spin_sum(dirac(spinor_ubar(p, m), spinor_u(p, m)))
    """
    from rewrite.dirac import spinors

    return spinors.spin_sum(e)


@command(maps=True)
def adjoint(e: Value) -> Value:
    """adjoint(e)
    The complex conjugate of a tree amplitude, with its strings reversed. Symbols and vectors count as real.
    Example: declare p, q: vector
    Example: adjoint(I*dirac(spinor_ubar(p, m), gamma5, spinor_v(q, m)))
    """
    from rewrite.dirac import spinors

    return spinors.adjoint(e)


@hooks.simplifies
def _spinor_identities(value: Value) -> Value:
    if not any(factor[0].function in SPINOR_PRODUCTS for factor in calls_in(value)):
        return value
    from rewrite.dirac import spinors

    return spinors.simplified(value)


def _trace_number(raw: Term, evaluator: Any) -> Value:
    return contract(single(raw), scheme="HV")


TRACE.numeric = _trace_number
