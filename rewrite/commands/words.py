"""The commands of the algebras of words. Their identities are in `rules/words`."""

from __future__ import annotations

from collections.abc import Callable

from rewrite.errors import RewriteError
from rewrite.functions.iterated import TENSOR, G, H
from rewrite.functions.nested import LI, ZETA, S, Z
from rewrite.language.library import apply_rules
from rewrite.language.registry import command
from rewrite.terms.arithmetic import multiply
from rewrite.terms.calls import call
from rewrite.terms.functions import helper
from rewrite.terms.powers import factor_value, power
from rewrite.terms.text import show
from rewrite.terms.values import Term, Value, as_rational, single
from rewrite.terms.walk import calls_in, map_factors


def _is_word(raw: Term) -> bool:
    function = raw[0].function
    if function is H:
        return all(isinstance(m, int) for m in raw[1:-2])
    if function is ZETA:
        return all((number := as_rational(m)) is None or number > 0 for m in raw[1:])
    return function in (G, LI, S, Z)


def _wrapped(e: Value, name: str, wrapper: str) -> Value:
    """A polynomial in words, with each word inside a helper function that the rules work out."""

    def wrap(raw: Term, exponent: Value) -> Value | None:
        if _is_word(raw) and isinstance(exponent, int) and exponent > 0:
            return power(call(helper(wrapper), [single(raw)]), exponent)
        factor = factor_value(raw, exponent)
        if any(_is_word(inner) or inner[0].function in (H, TENSOR) for inner in calls_in(factor)):
            raise RewriteError(f"{name} takes a polynomial in G, H, Z, S, Li and zeta, which {show(factor, 80)} is not")
        return None

    return map_factors(e, wrap)


@command(linear=True)
def coproduct(e: Value) -> Value:
    """coproduct(e)
    The sum over the cuts of each word: tensor(head, tail) for G and H, and tensor(tail, head) for the sums.
    Example: coproduct(G(a, b; y))
    """
    return apply_rules("_coproduct", multiply(_wrapped(e, "coproduct", "coproduct_of"), call(TENSOR, [1, 1])))


@command(linear=True)
def counit(e: Value) -> Value:
    """counit(e)
    The part of a value that is free of words.
    Example: counit(3 + G(a; y))
    """
    return apply_rules("_counit", _wrapped(e, "counit", "counit_of"))


@command(linear=True)
def antipode(e: Value) -> Value:
    """antipode(e)
    The antipode of each word, in its own Hopf algebra.
    Example: antipode(Z(n; 1, 2; x, y))
    """
    return apply_rules("_antipode", _wrapped(e, "antipode", "antipode_of"))


@command(linear=True)
def reverse_words(e: Value) -> Value:
    """reverse_words(e)
    The same value, with each word written as its reversal plus words of lower depth.
    Example: reverse_words(G(a, b, c; y))
    """
    return apply_rules("_reverse_words", _wrapped(e, "reverse_words", "reversal_of"))


def _runs_rules(name: str, description: str, example: str) -> Callable[[Value], Value]:
    """Register a command that is the library's rule set of the same name."""

    def action(e: Value) -> Value:
        return apply_rules(name, e)

    action.__doc__ = f"{name}(e)\n{description}\nExample: {name}({example})"
    return command(name)(action)


_runs_rules(
    "shuffle",
    "Products of G or H at one argument as sums of single words. zeta and Li go through their integrals.",
    "G(a, b; y)*G(c; y)",
)
_runs_rules("stuffle", "Products of Z, S, Li or zeta at one bound as sums of single words.", "Z(n; 1)*Z(n; 2; x)")
_runs_rules("lyndon", "The same value as a polynomial in Lyndon words.", "G(b, a, a; y)")
_runs_rules("to_G", "The same value with its polylogarithms and zeta values as G.", "Li(2, 1; x, y)")
_runs_rules("to_Li", "The same value with its polylogarithms as Li, and trailing zeros as logarithms.", "G(0, a, b; y)")
_runs_rules("to_H", "The same value with H, in the letters 0, 1 and -1, wherever that is possible.", "Li(3; x)")
_runs_rules("to_Z", "The same value with its nested sums as Z.", "S(n; 1, 2)")
_runs_rules("to_S", "The same value with its nested sums as S.", "Z(n; 1, 2)")
