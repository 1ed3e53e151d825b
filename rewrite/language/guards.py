"""Turns the parsed guard of a rule into a form."""

from __future__ import annotations

from rewrite.engine.forms import Form, Run, Test
from rewrite.engine.guards import TESTS
from rewrite.errors import RewriteError
from rewrite.language.resolver import Resolver
from rewrite.language.suggestions import did_you_mean
from rewrite.language.trees import Node, first_token, subtrees

_COMPARISONS = {"≤": "<=", "≥": ">=", "≠": "!="}


def guard_form(node: Node, resolver: Resolver) -> Form:
    """The form of a guard. The resolver gives those of the expressions in it."""
    if node.kind in ("test", "conjunction"):
        parts = tuple(guard_form(part, resolver) for part in subtrees(node))
        return Test("or" if node.kind == "test" else "and", parts)
    if node.kind == "negation":
        return Test("not", (guard_form(subtrees(node)[1], resolver),))
    if node.kind == "comparison":
        sides, signs = resolver.groups([subtrees(node)[::2]])[0], map(str, subtrees(node)[1::2])
        return Test("and", tuple(Test(_COMPARISONS.get(s, s), sides[k : k + 2]) for k, s in enumerate(signs)))
    return _named_test(node, resolver)


def _named_test(node: Node, resolver: Resolver) -> Form:
    name, place = str(first_token(node)), resolver.place(node)
    if node.kind != "call" or name not in TESTS:
        fix = "Use a comparison, integer(e), rational(e), positive(e), free(e, x) or ordered(a, b)."
        raise RewriteError("a guard must be a test", did_you_mean(name, TESTS) or fix, place)
    [arguments, *more] = resolver.groups([subtrees(group) for group in subtrees(node)[1:]])
    size, runs = TESTS[name].size, any(isinstance(argument, Run) for argument in arguments)
    if more or not arguments or (size and (runs or len(arguments) != size)):
        fix = f"It takes {size or 'one or more'}. For a run, write a list: [?u...]."
        raise RewriteError(f"{name} has the wrong number of arguments", fix, place)
    return Test(name, arguments)
