"""The arguments of `diffeq`, `eps_form` and `dsolve`, checked, and their results as values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from rewrite.errors import RewriteError
from rewrite.integrals.diffeq.charts import suggestion
from rewrite.integrals.diffeq.epsform import RootError, eps_form
from rewrite.integrals.diffeq.gauge import Gauge
from rewrite.integrals.diffeq.linear import Matrix
from rewrite.terms.coefficients import Coefficient, variable
from rewrite.terms.containers import as_list, list_of
from rewrite.terms.matrices import matrix_of, square_rows
from rewrite.terms.series import check_order
from rewrite.terms.text import show
from rewrite.terms.univariate import composed, names_of
from rewrite.terms.values import Value, as_scalar, as_symbol, scalar
from rewrite.terms.walk import symbols


def _value(matrix: Matrix) -> Value:
    return matrix_of(map(scalar, row) for row in matrix)


def _check_variable(name: str) -> None:
    if name in ("eps", "i0"):
        raise RewriteError(f"{name} cannot be the variable of a differential equation")


def _rational(entry: Value) -> Coefficient:
    if (found := as_scalar(entry)) is None or "i0" in symbols(entry):
        raise RewriteError(
            f"each entry of the matrix must be a rational function, and {show(entry, 60)} is not",
            "Write a symbol in place of a constant such as pi, and change the variable to remove a root.",
        )
    return found


def _matrix(value: Value) -> Matrix:
    return [[*map(_rational, row)] for row in square_rows(value)]


def matrix_of_basis(basis: Sequence[Value], name: str) -> Value:
    """The result of `diffeq`."""
    from rewrite.integrals.diffeq.system import equations
    from rewrite.integrals.integral import holds_integrals

    _check_variable(name)
    if not basis or not all(map(holds_integrals, basis)):
        raise RewriteError(
            "each entry of the basis must be an integral of a family", "masters(INTEGRAL) gives a basis."
        )
    return _value(equations(basis, name))


def read_change(change: Mapping[Value, Value], taken: frozenset[str]) -> tuple[str, Coefficient, str]:
    """The old variable of a change, its rational function, and the one new symbol in that."""
    [(left, right), *others] = change.items()
    old, function = as_symbol(left), as_scalar(right)
    fresh = symbols(right) - taken - {old}
    if others or old is None or function is None or len(fresh) != 1 or symbols(right) & {old, "eps", "i0"}:
        raise RewriteError(
            "change must give one old variable as a rational function of one new symbol", "Write change = [x = y^2]."
        )
    return old, function, min(fresh)


def transformation(value: Value, name: str, change: Mapping[Value, Value]) -> Value:
    """The result of `eps_form`."""
    _check_variable(name)
    gauge, taken = Gauge(_matrix(value), name), symbols(value) | {name}
    old: Coefficient = variable(name)
    if change:
        changed, old, new = read_change(change, taken)
        if changed != name:
            raise RewriteError(f"change must replace {name}, not {changed}", f"Write change = [{name} = {new}^2].")
        gauge = gauge.pulled_back(old, new)
    try:
        found = eps_form(gauge.matrix, gauge.name)
    except RootError as error:
        taken |= set(names_of(old))
        spare = next(each for each in (*"yzuvw", *(f"y{k}" for k in range(len(taken)))) if each not in taken)
        further, reason = suggestion(error, gauge.name, spare)
        fix = reason or f"Pass change = [{name} = {show(scalar(composed(old, gauge.name, further)))}]."
        raise RewriteError(error.message, fix) from None
    return list_of([_value(found.basis), _value(found.matrix)])


def solution(value: Value, name: str, start: Sequence[Value], highest: int, source: Sequence[Value] | None) -> Value:
    """The result of `dsolve`."""
    from rewrite.integrals.diffeq.dsolve import solve

    _check_variable(name)
    check_order(highest)
    matrix = _matrix(value)
    source = [0] * len(matrix) if source is None else source
    for what, given in (("values at 0", start), ("sources", source)):
        if len(given) != len(matrix) or any(as_list(entry) is not None for entry in given):
            raise RewriteError(f"a system of {len(matrix)} equations needs a plain list of {len(matrix)} {what}")
    if any(name in symbols(entry) for entry in start):
        raise RewriteError(f"the values at {name} = 0 cannot hold {name}")
    return list_of(series.value() for series in solve(matrix, name, start, source, highest + 1))
