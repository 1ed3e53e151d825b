"""The methods for integrals, and what each is expected to cost. To add a method, add a row to `METHODS`.

Costs are in the nominal seconds of `work`, fitted to `benchmarks/front_door.py`. They are rough, and serve only to rank
the methods: a wrong guess costs time, and never makes a result wrong.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from importlib import import_module
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from rewrite.errors import RewriteError

if TYPE_CHECKING:
    from rewrite.integrals.method import Method
    from rewrite.integrals.shape import Shape
    from rewrite.terms.values import Value

SECTORS = "sectors"
#: What sectors, and integration by parts, take to load their kernels. A sum pays it once.
SECTORS_START, _REDUCTION_START = 0.8, 1.5
_DOUBLE_DIGITS = 13


class Listing(NamedTuple):
    """Where a method is, and its costs. One with no cost is tried on every one-loop integral, before all others."""

    #: The module whose `METHOD` it is. It is imported only when the method is tried.
    module: str
    #: The cost of so many digits, if `evaluate` may choose it.
    numbers: Callable[[Shape, int], float] | None = None
    #: The cost of the analytic series, if `series` may choose it.
    series: Callable[[Shape], float] | None = None


def method_named(name: str) -> Method:
    """The method, which is imported now."""
    found: Method = import_module(METHODS[name].module).METHOD
    return found


def check_method(name: str, command: str) -> None:
    """Refuse an unknown value of the option `method` of a command that gives numbers."""
    if name != "auto" and name not in METHODS:
        known = ", ".join(f'"{each}"' for each in ("auto", *METHODS))
        raise RewriteError(f'{command} has no method "{name}"', f"The methods are {known}.")


def costs_of(shape: Shape, digits: int | None) -> dict[str, float]:
    """The cost of each method for so many digits, or for the analytic series."""
    if digits is None:
        return {name: listing.series(shape) for name, listing in METHODS.items() if listing.series}
    return {name: listing.numbers(shape, digits) for name, listing in METHODS.items() if listing.numbers}


def exact_cost(shape: Shape, digits: int | None) -> float:
    """The cost of the cheapest method other than sectors, as for a master."""
    return min(cost for name, cost in costs_of(shape, digits).items() if name != SECTORS)


def reduction_cost(shapes: Mapping[Value, Shape], digits: int | None) -> float:
    """The cost of reducing integrals together, and of their masters, which for one scale mostly have closed forms."""
    hardest = max(shapes.values(), key=_identities)
    is_closed = hardest.scales == 1 and hardest.legs < 3
    masters = 0.0 if is_closed else 2 * exact_cost(hardest._replace(dots=0, rank=0), digits)
    return _REDUCTION_START + _identities(hardest) + masters


def _identities(shape: Shape) -> float:
    return 0.002 * 2.0**shape.lines * 3.0 ** (shape.loops - 2) * (1 + shape.dots + shape.rank)


def _equations(shape: Shape, digits: int = 0) -> float:
    """Masses multiply the masters, and each scale may need a system of its own for the boundary values."""
    masses = (1.25 if shape.loops == 1 else 1.5) ** shape.massive
    systems = 0.015 * 2.0**shape.lines * 3.0 ** (shape.loops - 2) * masses * max(2, shape.scales) ** 1.5
    return float(_REDUCTION_START + _identities(shape) + systems * (1 + (digits / 30) ** 2))


def _representation(shape: Shape) -> float:
    """Finding the integrand and its contours. Few integrals with many folds are left with two or less."""
    folds = 1.2**shape.folds * 3.0 ** max(0, shape.folds - (3 if shape.massive else 4))
    return 0.02 * shape.lines**2 * folds * (1 + shape.rank)


def _residues(shape: Shape) -> float:
    return _representation(shape) * 2.0 ** max(0, shape.folds - 2)


def _contours(shape: Shape, digits: int) -> float:
    """Where F changes sign, the integrals seldom converge."""
    grids = (1 + (digits / 15) ** min(3, 1 + shape.folds)) * (1 + shape.depth / 3)
    return _representation(shape) * grids * (20 if shape.physical and shape.folds else 1)


def _sectors(shape: Shape, digits: int) -> float:
    """Massless lines bring subtractions, and a deformed contour slows the convergence. The start is not counted."""
    if digits > _DOUBLE_DIGITS:
        return inf
    massless = shape.lines - shape.massive
    sectors = 1e-4 * 2.0**shape.lines * 1.5**massless * shape.scales * (1 + shape.dots + shape.rank)
    deformation = 1.6 ** (shape.lines + massless) / 4 if shape.physical else 1
    return float(sectors * (2 + deformation * 10 ** (min(0.7, 0.4 + 0.03 * shape.lines) * (digits - 3))))


METHODS = {
    "poles": Listing("rewrite.integrals.tensors.method"),
    "one_loop": Listing("rewrite.integrals.oneloop.method"),
    "mellin_barnes": Listing("rewrite.integrals.mellin.method", _contours, _residues),
    "diffeq": Listing("rewrite.integrals.diffeq.method", _equations, _equations),
    SECTORS: Listing("rewrite.integrals.sectors.method", _sectors),
}
