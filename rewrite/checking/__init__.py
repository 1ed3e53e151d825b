"""`rewrite check`: tests rules on generated instances, and on their examples."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from rewrite.checking.report import Report
from rewrite.checking.subjects import Subject
from rewrite.checking.tasks import Start, outcomes, tasks_of
from rewrite.language.interpreter import Interpreter
from rewrite.terms.context import current


def check_files(files: Sequence[Path], interpreter: Interpreter, start_worker: Start) -> int:
    """Check each file, or the library if there is none, and give the exit status.

    A failure makes it 1. So does an unchecked rule of the library, but not one of a user's file.
    `start_worker` is called in each worker process, and must register the commands.
    """
    folders = interpreter.scope.library.path
    with interpreter.context.active():
        named: Sequence[Path | None] = files
        subjects = [Subject(file, folders, interpreter.context) for file in named or [None]]
        passed = [_check(subject, start_worker) for subject in subjects]
    return int(not all(passed))


def _check(subject: Subject, start_worker: Start) -> bool:
    tell = current().tell
    with subject.active():
        tasks = tasks_of(subject.sets)
    report = Report([task.rule for task in tasks if task.rule])
    for task, outcome in zip(tasks, outcomes(subject, tasks, start_worker), strict=True):
        report.add(task.rule, outcome)
        for line in (*outcome.failures, *outcome.warnings):
            tell(line)
    _credit_from_callers(subject, report, start_worker)
    for line in report.unchecked_lines():
        tell(line)
    if current().progress:
        tell("")
    print(f"{subject.file or 'the library'}: {report.summary()}", flush=True)
    strict = subject.file is None or any(each.trusted for each in subject.sets)
    return not report.total.failures and not (strict and report.unchecked())


def _credit_from_callers(subject: Subject, report: Report, start_worker: Start) -> None:
    """A helper in one file of the library may be exercised by the sets of another."""
    if owners := {rule.owner for rule in report.unchecked()}:
        with subject.active():
            others = [each for each in subject.neighbours if each not in subject.sets]
            tasks = tasks_of([each for each in others if any(owner in each.text() for owner in owners)])
        for outcome in outcomes(subject, tasks, start_worker) if tasks else ():
            report.credit(outcome)
