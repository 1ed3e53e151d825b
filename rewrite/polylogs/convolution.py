"""`hoelder` and `five_term`: the two identities that take an argument of their own."""

from __future__ import annotations

from rewrite.errors import DivergenceError, RewriteError
from rewrite.functions.iterated import G
from rewrite.language.asking import ask
from rewrite.language.library import apply_rules
from rewrite.terms.calls import call
from rewrite.terms.functions import helper
from rewrite.terms.infinity import INF
from rewrite.terms.powers import divide
from rewrite.terms.signs import is_less
from rewrite.terms.text import show
from rewrite.terms.values import Term, Value, single
from rewrite.terms.walk import map_calls, symbols


def hoelder(value: Value, p: Value) -> Value:
    """The value with the path of each polylogarithm cut at 1/p of its length."""
    if not (is_less(1, p) if not symbols(p) else is_less(1, p) is not False):
        raise RewriteError(f"hoelder needs a real p above 1, not {show(p, 60)}", "Write hoelder(e, 2).")

    def convolved(found: Term) -> Value | None:
        if found[0].function is not G:
            return None
        letters, end = found[1:-2], found[-1]
        if letters[0] == end or end == 0:
            raise DivergenceError(
                f"{show(single(found), 80)} starts with its argument, so its convolution would diverge",
                "Apply regularize first.",
            )
        if divide(end, p) in (letters[-1:] if p is INF else letters):
            raise DivergenceError(
                f"{show(single(found), 80)} has a letter at the cut, so its convolution would diverge",
                "Choose another p.",
            )
        return ask("_hoelder", "hoelder_at", [p], [], letters, [end])

    return map_calls(apply_rules("to_G", value), convolved)


def five_term(x: Value, y: Value) -> Value:
    """Li(2; x*y) by the five-term relation."""
    product = call(helper("dilog_of_product"), [x, y])
    if (result := apply_rules("_five_term", product)) is product:
        raise RewriteError(
            f"{show(x, 40)} and {show(y, 40)} are not both known to lie between -1 and 1",
            "Declare a positive, and write a/(1 + a) for a variable between 0 and 1.",
        )
    return result
