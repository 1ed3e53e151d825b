"""The function that `lambdify` returns: doubles first, then pairs of doubles, then balls, each where digits lack."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from flint import ctx
from numpy.typing import ArrayLike

from rewrite.app.arrays.fields import Field
from rewrite.app.arrays.precise import program_of
from rewrite.app.arrays.walker import Plan
from rewrite.app.conversion import exact_value
from rewrite.app.session import Session
from rewrite.errors import LimitError, RewriteError
from rewrite.formats.floats import exact_rational
from rewrite.numerics.arrays import programs
from rewrite.numerics.arrays.driver import TOLERANCE, Complexes, Drifting, broadcast, whole_number
from rewrite.numerics.decimals import bits_for
from rewrite.numerics.point import NeedsPrecisionError, Point, exact_point
from rewrite.terms.arithmetic import add
from rewrite.terms.constants import I0
from rewrite.terms.containers import as_list, each_entry
from rewrite.terms.digits import ball, entries
from rewrite.terms.infinity import INF
from rewrite.terms.numeric import Evaluator, NoValueError
from rewrite.terms.series import as_series
from rewrite.terms.text import show
from rewrite.terms.values import Value, single, symbol
from rewrite.terms.walk import calls_in, symbols
from rewrite.workers import workers

_CHUNK = 16_384
#: A formula of so many steps starts in pairs of doubles: they are about as fast there, and doubles would seldom do.
#: For fewer steps than this, over all the points in doubt, balls are quicker than loading the loop for pairs.
_LONG = 400
_DIGITS = 15
_QUICK_BITS = 320
_NAN = complex(np.nan, np.nan)


class ArrayFunction:
    """A value as a function of arrays that broadcast. Lists and series add leading axes to the result."""

    def __init__(
        self, value: Value, variables: Sequence[str], drifting: Sequence[str], jobs: int, session: Session
    ) -> None:
        self._session = session
        self._variables, self._drifting = list(variables), frozenset(drifting)
        self._jobs = whole_number(jobs, "the number of jobs", 1, 4096)
        value = _summed(value) if "eps" in variables else value
        self._shape, self._entries = _shape(value), list(entries(value))
        self._plan = Plan(self._variables)
        for entry in self._entries:
            _check(entry, self._variables)
        try:
            self._places = [self._plan.place(entry) for entry in self._entries]
        except RecursionError:
            raise LimitError("the value is nested too deeply to be worked out numerically") from None

    def __call__(self, *arguments: ArrayLike) -> Any:
        if len(arguments) != len(self._variables):
            raise RewriteError(f"the function takes ({', '.join(self._variables)}), but got {len(arguments)} arguments")
        shape, rows = broadcast(arguments)
        rows = rows[: len(arguments)]
        values = np.empty((len(self._entries), int(np.prod(shape))), np.complex128)
        doubtful = np.ones(values.shape, np.bool_)
        if len(self._plan.steps) < _LONG or None in self._programs:
            self._in_doubles(rows, values, doubtful)
        if doubtful.sum() * len(self._plan.steps) >= _LONG:
            self._in_pairs(rows, values, doubtful)
        for row in rows:
            invalid = ~np.isfinite(row)
            values[:, invalid], doubtful[:, invalid] = _NAN, False
        with self._session.active():
            self._in_balls(rows, values, doubtful)
        return values.reshape(self._shape + shape)[()]

    @cached_property
    def _programs(self) -> list[programs.Program | None]:
        return [program_of(self._plan, place) for place in self._places]

    def _in_doubles(self, rows: list[Complexes], values: Complexes, doubtful: Any) -> None:
        def run(start: int) -> None:
            part = slice(start, start + _CHUNK)
            drifts = [np.complex128(1j) if name in self._drifting else None for name in self._variables]
            inputs = [Field(row[part], None, drift) for row, drift in zip(rows, drifts, strict=True)]
            for number, (value, error, _) in enumerate(self._plan.run(inputs, self._places)):
                values[number, part] = value
                trusted = error is None or error <= TOLERANCE * np.abs(value)
                doubtful[number, part] = ~(np.isfinite(value) & trusted)

        starts = range(0, values.shape[1], _CHUNK)
        with workers(min(self._jobs, len(starts)), threads=True) as pool:
            list(pool.map(run, ((start,) for start in starts)))

    def _in_pairs(self, rows: list[Complexes], values: Complexes, doubtful: Any) -> None:
        for program, own, in_doubt in zip(self._programs, values, doubtful, strict=True):
            if program is not None and rows and in_doubt.any():
                pairs = zip(self._variables, rows, strict=True)
                arguments = [Drifting(row[in_doubt], 1j * (name in self._drifting)) for name, row in pairs]
                found = programs.run(program, arguments, jobs=self._jobs)
                own[in_doubt], in_doubt[in_doubt.copy()] = found.value, found.doubtful()

    def _in_balls(self, rows: list[Complexes], values: Complexes, doubtful: Any) -> None:
        known: dict[tuple[int, tuple[complex, ...]], complex] = {}
        reason = ""
        for number, index in zip(*np.nonzero(doubtful), strict=True):
            point = tuple(complex(row[index]) for row in rows)
            if (number, point) not in known:
                try:
                    known[number, point] = self._certified(number, point)
                except RewriteError as error:
                    known[number, point], reason = _NAN, reason or error.message
            values[number, index] = known[number, point]
        if count := np.isnan(values).any(axis=0).sum():
            message = f"nan at {count:,} of {values.shape[1]:,} points: {reason or 'an argument is not finite'}"
            warnings.warn(message, RuntimeWarning, stacklevel=3)

    def _certified(self, number: int, point: Sequence[complex]) -> complex:
        """`ball` puts the point into each argument exactly, which is slow for long formulas and seldom needed."""
        if self._programs[number] is not None:
            with ctx.workprec(_QUICK_BITS), suppress(NeedsPrecisionError, RewriteError):
                pairs = zip(self._variables, point, strict=True)
                at: dict[Value, Point] = {symbol(name): _point(z, name in self._drifting) for name, z in pairs}
                found = Evaluator(at).point(self._entries[number]).ball
                if found.rel_accuracy_bits() >= bits_for(_DIGITS):
                    return complex(found)
        return complex(ball(self._entries[number], self._at(point), _DIGITS))

    def _at(self, point: Sequence[complex]) -> dict[Value, Value]:
        return {
            symbol(name): add(exact_value(number), I0 if name in self._drifting else 0)
            for name, number in zip(self._variables, point, strict=True)
        }


def _point(number: complex, drifts: bool) -> Point:
    return exact_point(exact_rational(number.real), exact_rational(number.imag), int(drifts))


def _summed(value: Value) -> Value:
    """The value with each series as the sum of its known orders."""
    return each_entry(lambda entry: series.polynomial() if (series := as_series(entry)) else entry, value)


def _shape(value: Value) -> tuple[int, ...]:
    if series := as_series(value):
        return (len(series.coefficients),)
    if (items := as_list(value)) is None:
        return ()
    if len({(_shape(item), getattr(as_series(item), "start", None)) for item in items}) > 1:
        raise RewriteError("the entries of the list differ in their lengths or orders", "Lambdify them one by one.")
    return (len(items), *(_shape(items[0]) if items else ()))


def _check(value: Value, variables: Sequence[str]) -> None:
    for call in calls_in(value):
        if not call[0].function.numeric and call != INF.call:
            raise NoValueError(f"{show(single(call), 80)} has no numerical value")
    if missing := symbols(value).difference(variables, ["i0"]):
        raise NoValueError(f"the symbol {min(missing)} has no value", "Add it to the variables of lambdify.")
