"""Long sums, kept as a few products of factors with a cofactor for each. Only the products go through the rules."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from rewrite.language.asking import apply_to_each
from rewrite.terms.arithmetic import add_terms
from rewrite.terms.context import current
from rewrite.terms.functions import helper
from rewrite.terms.values import Term, Terms, Value, assemble, cleaned, factors, make, raw_call, single, terms_of

Factors: TypeAlias = "tuple[tuple[Term, Value], ...]"


def marker(name: str, *arguments: Iterable[Value]) -> Term:
    """The call of a helper function that the rule files declare, as a term."""
    return raw_call(helper(name), *arguments)


def rewritten(rules: str, combination: Mapping[Term, Terms]) -> Value:
    """The sum of each term's normal form times its cofactor. The rules never see the cofactors."""
    out: Terms = {}
    for image, cofactor in zip(apply_to_each(rules, map(single, combination)), combination.values(), strict=True):
        add_times(out, terms_of(image), cofactor)
    return make(out)


def add_times(out: Terms, left: Terms, right: Terms) -> None:
    """Add a product of two sums to `out`."""
    current().pulse("solving a sum")
    for term, coefficient in cleaned(right).items():
        add_terms(out, left, coefficient, term)


def grouped(value: Value, chosen: Callable[[Term, Value], bool]) -> dict[Factors, Terms]:
    """The cofactor of each product of chosen factors."""
    found: dict[Factors, Terms] = {}
    known: dict[tuple[Term, Value], bool] = {}
    for term, coefficient in terms_of(value).items():
        taken: list[tuple[Term, Value]] = []
        left: list[tuple[Term, Value]] = []
        for pair in factors(term):
            if (verdict := known.get(pair)) is None:
                verdict = known[pair] = chosen(*pair)
            (taken if verdict else left).append(pair)
        found.setdefault(tuple(taken), {})[assemble(left) if taken else term] = coefficient
    return found
