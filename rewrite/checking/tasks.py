"""The checks as tasks: one for each rule, and one for the examples of each set. They run here or on workers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple, TypeAlias

from rewrite.checking.examples import check_examples
from rewrite.checking.meanings import is_meaning, meanings_for
from rewrite.checking.outcome import Outcome
from rewrite.checking.search import ROUTINE, THOROUGH, check_rule
from rewrite.checking.subjects import Subject
from rewrite.engine.forms import Rule
from rewrite.language.rulesets import RuleSet
from rewrite.terms.context import Context, current
from rewrite.workers import workers

#: Prepares a worker, which is a new process: it registers the commands that rules call, and the plugins.
Start: TypeAlias = Callable[[], object]


class _Setting(NamedTuple):
    """What a worker needs to load the subject."""

    start: Start
    file: Path | None
    folders: tuple[Path, ...]
    max_steps: int | None
    max_memory: int


class Task(NamedTuple):
    """A rule of a set, or with None the set's examples."""

    ruleset: RuleSet
    rule: Rule | None


def tasks_of(sets: Sequence[RuleSet]) -> list[Task]:
    """All checks of these sets. Meanings are definitions, so only their examples are checked."""
    found = (Task(each, rule) for each in sets for rule in (*each.own_rules(), None))
    return [task for task in found if not (task.rule and is_meaning(task.rule, task.ruleset))]


def outcomes(subject: Subject, tasks: Sequence[Task], start_worker: Start) -> Iterator[Outcome]:
    """The outcome of each task, in order."""
    context, done = current(), 0

    def show_progress(_: str = "") -> None:
        context.pulse(f"checking {tasks[min(done, len(tasks) - 1)].ruleset.name}: {done} of {len(tasks)} checks done")

    subject.context.progress = show_progress
    with workers(context.jobs, context.scheduler) as pool:
        if pool.executor:
            setting = _Setting(
                start_worker, subject.file, tuple(subject.library.path), context.max_steps, context.max_memory
            )
            calls = ((setting, (each.scope.origin, each.name), rule and rule.name) for each, rule in tasks)
            results = pool.map(_on_worker, calls, show_progress)
        else:
            results = pool.map(_run, ((subject, task) for task in tasks), show_progress)
        for outcome in results:
            done += 1
            yield outcome


def _run(subject: Subject, task: Task) -> Outcome:
    with subject.active():
        if task.rule is None:
            return check_examples(task.ruleset)
        effort = ROUTINE if task.ruleset.trusted else THOROUGH
        return check_rule(task.rule, subject.programs(task.ruleset), meanings_for(task.ruleset), effort)


def _on_worker(setting: _Setting, name: tuple[str, str], rule: str | None) -> Outcome:
    subject = _loaded(setting)
    with subject.active():
        ruleset = next(each for each in subject.neighbours if (each.scope.origin, each.name) == name)
        task = Task(ruleset, next((each for each in ruleset.own_rules() if each.name == rule), None))
    return _run(subject, task)


@cache
def _loaded(setting: _Setting) -> Subject:
    setting.start()
    context = Context(max_steps=setting.max_steps, max_memory=setting.max_memory, tell=lambda line: None)
    return Subject(setting.file, list(setting.folders), context)
