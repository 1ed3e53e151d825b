"""The ways in which Python code uses the library's rule sets, beyond `apply_rules` on one value."""

from __future__ import annotations

from collections.abc import Iterable

from rewrite.language.library import apply_rules
from rewrite.terms.calls import call
from rewrite.terms.containers import as_list, list_of
from rewrite.terms.functions import helper
from rewrite.terms.powers import factor_value
from rewrite.terms.values import Value, factors, terms_of
from rewrite.terms.walk import map_factors


def ask(rules: str, name: str, *groups: Iterable[Value]) -> Value:
    """What a set makes of one call of a function that it declares: `ask("_set", "f", [a, b], [c])` for `f(a, b; c)`."""
    return apply_rules(rules, call(helper(name), *groups))


def apply_to_each(rules: str, values: Iterable[Value]) -> tuple[Value, ...]:
    """The normal forms of many values, in one run."""
    return as_list(apply_rules(rules, list_of(values))) or ()


def apply_to_factors(rules: str, value: Value) -> Value:
    """Rewrite each distinct factor alone. For rules about one factor, that spares a match for each term."""
    pairs = list(dict.fromkeys(pair for term in terms_of(value) for pair in factors(term)))
    if all(found[0].function.bare and exponent == 1 for found, exponent in pairs):
        return value
    before = [factor_value(*pair) for pair in pairs]
    changes = zip(pairs, before, apply_to_each(rules, before), strict=True)
    images = {pair: new for pair, old, new in changes if new != old}
    return map_factors(value, lambda found, exponent: images.get((found, exponent))) if images else value
