"""Commands that look into values and run rule sets."""

from __future__ import annotations

from rewrite.errors import RewriteError
from rewrite.language.arguments import as_bindings
from rewrite.language.library import current_scope
from rewrite.language.provisos import substituting
from rewrite.language.registry import CONSTANTS, Name, command
from rewrite.terms.coefficient_of import coefficient_of, count_terms
from rewrite.terms.containers import as_list, as_text, list_of
from rewrite.terms.context import current
from rewrite.terms.indices import value_indices
from rewrite.terms.text import show
from rewrite.terms.values import Value


@command(setting=substituting)
def subs(e: Value, *bindings: Value) -> Value:
    """subs(e, x = a, ...)
    The value with symbols or calls replaced, all at once. The bindings may also come as a list. Where
    single terms divide by zero but their sum has a limit, that limit is given, with a warning.
    Example: subs(f(x, y) + x*y^2, x = y, y = x)
    """
    from rewrite.calculus.indeterminate import substitute_determinate

    listed = [item for binding in bindings for item in (as_list(binding) or (binding,)) if as_list(item) != ()]
    replacements = as_bindings(list_of(listed))
    if replacements is None:
        raise RewriteError("subs takes bindings after its first argument", "Write subs(e, x = a, ...).")
    if any(map(value_indices, replacements.values())):
        from rewrite.dirac.substitution import substitute_apart

        return substitute_apart(e, replacements)
    try:
        return substitute_determinate(e, replacements)
    except RewriteError as failure:
        from rewrite.sums.removable import as_limit

        return as_limit(e, replacements, failure)


@command(maps=True)
def coeff(e: Value, x: Value, k: Value = 1) -> Value:
    """coeff(e, x, k)
    The coefficient of x^k, where x is a symbol or one call. k is 1 if it is left out. Past a series' order it is an
    error.
    Example: coeff((x + f(a))^3, x, 2)
    """
    if not isinstance(k, int):
        raise RewriteError(f"coeff needs a whole number as the power, not {show(k, 60)}")
    return coefficient_of(e, x, k)


@command(maps=True)
def terms(e: Value) -> Value:
    """terms(e)
    How many distinct products of calls and scalar products the value has.
    Example: terms((f(a) + f(b) + x + 1)^3)
    """
    return count_terms(e)


@command()
def length(items: Value) -> Value:
    """length(?u...)
    How many arguments a run has, or how many entries a list.
    Example: length([a, b, c])
    """
    entries = as_list(items)
    return 1 if entries is None else len(entries)


@command()
def once(rules: Name, e: Value) -> Value:
    """once(NAME, e)
    One pass of a rule set, with at most one rewrite for each term.
    Example: once(shuffle, G(a; y)*G(b; y))
    """
    scope = current_scope()
    if (ruleset := scope.ruleset(rules)) is None:
        raise RewriteError(f"there is no rule set {rules}", scope.fix_for_ruleset(rules))
    return ruleset.program().once(e)


@command()
def explain(e: Value) -> Value:
    """explain(COMMAND(...))
    The value, and on standard error its derivation, rule by rule.
    Example: explain(shuffle(G(a; y)*G(b; y)))
    """
    return e


@command("help")
def help_(name: Value | None = None) -> None:
    """help(NAME)
    Describes a command, a function or a rule set on standard error. Without a name it lists them.
    Example: help(series)
    """
    from rewrite.language.help import help_of, overview

    wanted = None if name is None else "D" if name == CONSTANTS["D"] else as_text(name) or show(name, 60)
    current().tell(help_of(wanted, current_scope()) if wanted else overview())
