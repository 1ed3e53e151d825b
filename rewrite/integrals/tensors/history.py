"""Keeps the scheme FD away from results whose indices a tensor reduction has made D-dimensional.

A reduction sums the indices of a numerator in D dimensions, and the metric in its result has D dimensions too. A
value does not show that, and FD would go on in four. So each script remembers its reductions.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

from rewrite.dirac.contraction import contracted
from rewrite.dirac.entries import own_calls
from rewrite.errors import RewriteError
from rewrite.functions.lorentz import METRIC
from rewrite.functions.schemes import Scheme
from rewrite.integrals.family import DIMENSION, Family
from rewrite.integrals.integral import INTEGRAL, integral_of
from rewrite.integrals.tensors.contraction import contract
from rewrite.language.library import current_scope
from rewrite.language.scope import Scope
from rewrite.terms.indices import term_indices
from rewrite.terms.series import as_series
from rewrite.terms.values import Term, Value, assemble, factors, scalar, single, terms_of
from rewrite.terms.walk import call_symbols, symbols

_FIX = 'Contract with scheme = "FD" first, with all factors in place, and reduce or expand afterwards.'


@dataclass
class _History:
    #: Whether some result has held a metric, or an index that may stem from one.
    gave_metric: bool = False
    #: The values whose indices were summed by a reduction, each with the scheme that it used.
    summed: dict[Value, Scheme] = field(default_factory=dict)


_HISTORIES: WeakKeyDictionary[Scope, _History] = WeakKeyDictionary()


def remember(tensors: Value, scheme: Scheme, result: Value) -> None:
    """Note that the running script has reduced these terms with numerators."""
    history = _HISTORIES.setdefault(current_scope(), _History())
    if _has_sums(tensors):
        history.summed[tensors] = scheme
    has_metric = any(factor[0].function is METRIC for factor in own_calls(result))
    history.gave_metric = history.gave_metric or has_metric or _has_sums(result)


def check_not_reduced(value: Value, scheme: Scheme) -> None:
    """Refuse a value or series for FD, if it may come from a reduction and that would change the result."""
    history = _HISTORIES.get(current_scope())
    if history is None or not (terms := _suspects(value)):
        return
    if any(contract(each, own) != contract(each, replace(own, dimension=4)) for each, own in history.summed.items()):
        raise RewriteError(
            "FD comes too late: a tensor reduction in this script has summed indices in D dimensions already",
            f'{_FIX} If that reduction is meant to be in HV, contract it with scheme = "HV" yourself.',
        )
    continued = replace(scheme, dimension=DIMENSION)
    tensors = map(single, dict.fromkeys(map(_without_integrals, terms))) if history.gave_metric else ()
    if any(_has_sums(each) and contracted(each, scheme) != contracted(each, continued) for each in tensors):
        raise RewriteError("FD would sum over four dimensions an index that may have D from a tensor reduction", _FIX)


def _has_sums(value: Value) -> bool:
    return any(2 in term_indices(term).values() for term in terms_of(value))


def _suspects(value: Value) -> list[Term]:
    """The terms that may stem from a reduction.

    A value with numerators has scalar integrals of its own. Those of a reduction have eps in their coefficient or
    another dimension.
    """
    if series := as_series(value):
        return [term for coefficient in series.coefficients for term in terms_of(coefficient)]
    has_numerators = any(factor[0].function is INTEGRAL for factor in own_calls(value))

    def is_suspect(factor: Term, coefficient: Value) -> bool:
        if (integral := integral_of(factor)) is None:
            return "eps" in call_symbols(factor) and not has_numerators
        is_marked = integral.dimension != DIMENSION or "eps" in symbols(coefficient)
        return integral.numerator == 1 and (is_marked or not has_numerators)

    return [term for term, k in terms_of(value).items() if any(is_suspect(f, scalar(k)) for f, _ in factors(term))]


def _without_integrals(term: Term) -> Term:
    return assemble(pair for pair in factors(term) if not isinstance(pair[0][0].function, Family))
