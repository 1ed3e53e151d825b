"""A plan as a program in pairs of doubles, for the points at which doubles lose too many digits."""

from __future__ import annotations

import numpy as np

from rewrite.app.arrays import fields, special
from rewrite.app.arrays.routes import Step
from rewrite.app.arrays.walker import Constant, Plan
from rewrite.numerics.arrays import programs

_OPERATIONS: dict[Step, int] = {
    fields.add: programs.ADD,
    fields.multiply: programs.MULTIPLY,
    fields.negative: programs.NEGATIVE,
    fields.inverse: programs.INVERSE,
    special.sqrt: programs.SQRT,
    special.log: programs.LOG,
    special.dilog: programs.DILOG,
}


def program_of(plan: Plan, result: int) -> programs.Program | None:
    """The program for one place of the plan. None if it needs more than square roots, logarithms and dilogarithms."""
    places = plan.needed_for([result])
    register = {place: number for number, place in enumerate([*range(plan.variables), *places])}
    registers = np.zeros((len(register), 4), np.complex128)
    steps = []
    for place in places:
        step, needs = plan.steps[place]
        if isinstance(step, Constant):
            drift = step.field.drift or 0
            errors = complex(step.tail_error, fields.ROUNDING * abs(drift))
            registers[register[place]] = step.field.value, step.tail, drift, errors
        elif step in _OPERATIONS:
            steps.append((_OPERATIONS[step], register[place], register[needs[0]], register[needs[-1]]))
        else:
            return None
    return programs.Program(np.array(steps, np.int64).reshape(-1, 4), registers, register[result])
