"""Traces, by the rules `_trace` and `_gamma5_trace`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from rewrite.dirac.entries import replaced, string
from rewrite.dirac.lorentz import is_summed
from rewrite.dirac.packing import Packing
from rewrite.errors import LimitError
from rewrite.functions.dirac import GAMMA5, TRACE
from rewrite.functions.lorentz import by_letter, whole_letter
from rewrite.functions.schemes import current_scheme
from rewrite.language.asking import ask
from rewrite.terms.arithmetic import add, subtract
from rewrite.terms.calls import call
from rewrite.terms.functions import helper
from rewrite.terms.values import Term, Value

#: A trace of 18 different vectors has 34 million terms.
MOST_DISTINCT = 17
MOST_ENTRIES = 40


def trace(entries: Sequence[Value]) -> Value:
    """One step towards the value of a trace whose indices stand alone. With gamma5 it gives traces without it."""
    _check_size(entries)
    if GAMMA5 in entries:
        written = [entry if entry == GAMMA5 else _entry(entry) for entry in entries]
        return replaced(ask("_gamma5_trace", "axial", written), _plain_trace)
    inner = {entry for entry in entries if is_summed(entry) and entries.count(entry) == 2}
    written = [entry if entry in inner else _entry(entry) for entry in entries]
    scheme = current_scheme()
    packing = Packing(entries, [scheme.dimension, scheme.extra])
    with replace(scheme, pack=packing.pack).active():
        return packing.unpack(ask("_trace", "alternate", [], written))


def _entry(entry: Value) -> Value:
    mass = by_letter(entry).get(1, 0)
    return call(helper("entry"), [subtract(entry, mass), mass])


def _plain_trace(factor: Term) -> Value | None:
    if factor[0].function is not helper("plain_trace"):
        return None
    return string(TRACE, [add(*entry.call[1:]) for entry in factor[1:]])


def _check_size(entries: Sequence[Value]) -> None:
    letters = [set(map(whole_letter, by_letter(entry))) - {1} for entry in entries if entry != GAMMA5]
    times = Counter(letter for found in letters for letter in found)
    distinct = sum(any(times[letter] == 1 for letter in found) for found in letters)
    if distinct > MOST_DISTINCT or len(letters) > MOST_ENTRIES:
        raise LimitError(
            f"a trace of {len(letters)} matrices is too large: the limit is {MOST_ENTRIES}, "
            f"or {MOST_DISTINCT} different ones",
            "Contract its indices, or write its vectors in fewer independent ones.",
        )
