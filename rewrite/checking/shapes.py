"""The lengths that the runs of a left side may have together."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeAlias

from rewrite.checking.roles import conditions_of
from rewrite.engine.evaluation import Evaluation
from rewrite.engine.forms import Call, Const, Count, Form, Rule, Run, descendants, parts_of, variables
from rewrite.errors import RewriteError
from rewrite.functions.nested import LI, S, Z

Shape: TypeAlias = dict[str, int]
_Constraint: TypeAlias = tuple[set[str], Callable[[Shape], bool]]

_MOST_SHAPES = 1500
_LONGEST_NAMED = 12


def shapes_of(rule: Rule, longest: int, meanings: Sequence[Rule]) -> list[Shape]:
    """The shapes in order of size. Runs grow to `longest`, or past the lengths that the rule itself names."""
    longest = max([longest, *(n + 1 for n in _named_lengths(rule) if n <= _LONGEST_NAMED)])
    constraints = [*_constraints(rule, rule.left), *_meant(rule, meanings)]
    shapes: list[Shape] = [{}]
    known: set[str] = set()
    for name in dict.fromkeys(form.name for form in variables(rule.left) if isinstance(form, Run)):
        known.add(name)
        due = [holds for names, holds in constraints if name in names and names <= known]
        longer = ({**shape, name: length} for shape in shapes for length in range(longest + 1))
        shapes = sorted((shape for shape in longer if all(holds(shape) for holds in due)), key=size)[:_MOST_SHAPES]
    return shapes


def size(shape: Shape) -> int:
    """How many arguments the runs hold."""
    return sum(shape.values())


def _named_lengths(rule: Rule) -> Iterator[int]:
    for condition in conditions_of(rule.guard):
        if any(isinstance(form, Count) for form in descendants(condition)):
            constants = (form.value for form in descendants(condition) if isinstance(form, Const))
            yield from (value for value in constants if isinstance(value, int))


def _meant(rule: Rule, meanings: Sequence[Rule]) -> Iterator[_Constraint]:
    """Each call of a function that has meanings must fit one of them."""
    for form in descendants(rule.left):
        if isinstance(form, Call):
            own = [each for each in meanings if isinstance(each.left, Call) and each.left.function is form.function]
            if own:
                options = [(each.left, list(_constraints(each, each.left, each.right))) for each in own]
                yield _runs(*parts_of(form)), partial(_fits_some, form, options)


def _fits_some(call: Call, options: Sequence[tuple[Form, list[_Constraint]]], shape: Shape) -> bool:
    sizes = [_length(group, shape) for group in call.groups]
    return any(
        all(holds(lengths) for names, holds in constraints if names <= lengths.keys())
        for pattern, constraints in options
        if isinstance(pattern, Call) and (lengths := _run_lengths(pattern, sizes)) is not None
    )


def _run_lengths(pattern: Call, sizes: Sequence[int]) -> Shape | None:
    """The lengths of the runs that are alone in their groups, or None if the pattern cannot have these sizes."""
    if len(sizes) != len(pattern.groups):
        return None
    lengths: Shape = {}
    for group, total in zip(pattern.groups, sizes, strict=True):
        runs = _runs(*group)
        spare = total - sum(not isinstance(form, Run) for form in group)
        if spare < 0 or (spare and not runs):
            return None
        lengths |= dict.fromkeys(runs if len(runs) == 1 else (), spare)
    return lengths


def _constraints(rule: Rule, *sides: Form) -> Iterator[_Constraint]:
    for form in (form for side in sides for form in descendants(side)):
        if isinstance(form, Call):
            if form.function in (Z, S, LI) and len(form.groups) == len(form.function.shape):
                yield _runs(*form.groups[-2], *form.groups[-1]), partial(_paired, form.groups[-2], form.groups[-1])
            for group, wanted in zip(form.groups, form.function.shape, strict=False):
                if wanted is not None:
                    yield _runs(*group), partial(_paired, group, [Const(0)] * wanted)
    for condition in conditions_of(rule.guard):
        if asks_only_lengths(condition):
            yield {form.name for form in variables(condition)}, partial(_lengths_hold, condition)


def asks_only_lengths(condition: Form) -> bool:
    """Whether all variables of a condition are runs that it counts."""
    counts = [form for form in descendants(condition) if isinstance(form, Count)]
    return len(variables(condition)) == sum(isinstance(part, Run) for count in counts for part in count.parts)


def _runs(*forms: Form) -> set[str]:
    return {form.name for form in forms if isinstance(form, Run)}


def _paired(first: Sequence[Form], second: Sequence[Form], shape: Shape) -> bool:
    return _length(first, shape) == _length(second, shape)


def _length(group: Sequence[Form], shape: Shape) -> int:
    return sum(shape[form.name] if isinstance(form, Run) else 1 for form in group)


def _lengths_hold(condition: Form, shape: Shape) -> bool:
    try:
        return bool(Evaluation({name: (0,) * length for name, length in shape.items()}).truth(condition))
    except RewriteError:
        return False
