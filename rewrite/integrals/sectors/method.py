"""Sector decomposition as a method of `evaluate`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import log10
from typing import TYPE_CHECKING

from rewrite.functions.binders import CUBE, SIMPLEX
from rewrite.integrals.integral import as_integral
from rewrite.integrals.method import Combination, Method, NotApplicableError, Request
from rewrite.integrals.precision import reached
from rewrite.integrals.sectors.integrand import Integrand
from rewrite.integrals.sectors.loops import loop_integrands
from rewrite.integrals.sectors.reading import parametric_integrands
from rewrite.terms.arithmetic import multiply
from rewrite.terms.context import current
from rewrite.terms.inexact import statistical
from rewrite.terms.series import Laurent
from rewrite.terms.text import show
from rewrite.terms.values import Value, as_call
from rewrite.workers import workers

if TYPE_CHECKING:
    from rewrite.integrals.sectors.integration import Integration
    from rewrite.integrals.sectors.pieces import Estimate


def integrands_of(target: Value) -> Iterator[Integrand]:
    """The integrands whose integrals add up to an integral of a family, or to a call of `simplex` or `cube`."""
    if integral := as_integral(target):
        return loop_integrands(integral)
    if call := as_call(target, SIMPLEX) or as_call(target, CUBE):
        return parametric_integrands(call)
    raise NotApplicableError("it is neither an integral of a family nor one over a simplex or a cube")


class Sectors(Method):
    """Numbers for any sum of integrals, with standard errors."""

    name = "sectors"
    takes_sums = True

    def evaluate_sum(self, combination: Combination, order: int, request: Request) -> Laurent:
        from rewrite.integrals.sectors.assembly import pieces_of
        from rewrite.integrals.sectors.integration import BUDGET, Integration

        integrands = [
            replace(integrand, prefactor=multiply(integrand.prefactor, coefficient))
            for target, coefficient in combination.items()
            for integrand in integrands_of(target)
        ]
        lowest, pieces = pieces_of(integrands, order, request.decomposition == "iterated")
        if not pieces:
            return Laurent(order + 1)
        run, context = Integration(pieces, request.digits, request.seed, BUDGET * request.budget), current()
        estimate = _watched(run, lowest)
        deformed = sum(piece.deformed for piece in pieces)
        points = sum(len(piece.samples) * piece.rule(piece.level)[0] for piece in pieces)
        context.note(f"{len(pieces):,} distinct sectors, {deformed:,} on a deformed contour, with {points:,} points")
        if estimate.excess(request.digits) > 1:
            context.warn(f"sector decomposition did not reach {request.digits} digits: {run.obstacle}")
        return _series(estimate, lowest)


def _series(estimate: Estimate, lowest: int) -> Laurent:
    return Laurent.of(
        lowest, (statistical(complex(value), complex(error)) for value, error in zip(*estimate, strict=True))
    )


def _watched(run: Integration, lowest: int) -> Estimate:
    """The run's result. Its estimate so far is shown as progress, and on Ctrl-C."""
    context = current()

    def status() -> str:
        if run.estimate is None:
            return f"integrating {len(run.pieces):,} sectors"
        digits = reached(log10(max(1.0, run.estimate.excess(run.digits))), run.digits)
        value, error = run.estimate.values[-1], abs(run.estimate.errors[-1])
        order = lowest + len(run.estimate.values) - 1
        latest = f"{value if value.imag else value.real:.7g} +/- {error:.1e}"
        return f"{digits} of {run.digits} digits, eps^{order}: {latest}"

    try:
        with workers(context.jobs, context.scheduler, threads=True) as pool:
            return run.run(pool, lambda: context.pulse(status))
    except KeyboardInterrupt:
        if run.estimate is not None:
            context.warn(f"the estimate so far is {show(_series(run.estimate, lowest).value())}")
        raise


METHOD = Sectors()
