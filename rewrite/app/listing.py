"""What `rewrite rules` and `--profile` print."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from rewrite.app.session import Session
from rewrite.errors import RewriteError
from rewrite.language.scope import is_private
from rewrite.language.suggestions import did_you_mean


def list_rule_sets(session: Session) -> Iterator[str]:
    """One line for each of the library's sets, under its file."""
    names = session.library.names()
    yield from _by_file(session, [name for name in names if not is_private(name)])
    yield "\nThe sets below serve the commands. Scripts cannot call them, and they may change in a later release."
    yield from _by_file(session, [name for name in names if is_private(name)])


def _by_file(session: Session, names: list[str]) -> Iterator[str]:
    width, file = max(map(len, names), default=0), None
    for name in names:
        if ruleset := session.library.ruleset(name):
            if file != (file := ruleset.place.file):
                yield file
            yield f"  {name:{width}}  {' '.join(ruleset.comment[:1]).lstrip('# ')}".rstrip()


def show_rule_set(session: Session, name: str) -> str:
    """A set as it is written, after the file that it is in."""
    ruleset = session.library.ruleset(name) or session.library.ruleset("_" + name)
    if ruleset is None:
        fix = did_you_mean(name, session.library.names()) or "rewrite rules lists them all."
        raise RewriteError(f"the library has no rule set {name}", fix)
    return f"# {ruleset.place.file}:{ruleset.place.line}\n{ruleset.text()}"


def profile_table(profile: Mapping[str, list[float]]) -> Iterator[str]:
    """The rules by the time from their firing to the next."""
    yield f"{'firings':>12} {'seconds':>9}  rule"
    for rule, (firings, seconds) in sorted(profile.items(), key=lambda item: -item[1][1]):
        yield f"{int(firings):>12,} {seconds:>9.3f}  {rule}"
