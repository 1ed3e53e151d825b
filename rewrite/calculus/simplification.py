"""A canonical form under the identities that hold everywhere."""

from __future__ import annotations

from rewrite.calculus import hooks
from rewrite.calculus.constants import reduced, special_values
from rewrite.calculus.fractions import join_in_arguments, quotient, split_fraction
from rewrite.functions.iterated import G
from rewrite.functions.nested import ZETA
from rewrite.language.asking import apply_to_each
from rewrite.language.library import apply_rules
from rewrite.terms.arithmetic import add, subtract
from rewrite.terms.calls import call as make_call
from rewrite.terms.containers import as_binding, as_text, binding, each_entry
from rewrite.terms.infinity import direction
from rewrite.terms.series import each_coefficient
from rewrite.terms.substitution import substitute
from rewrite.terms.values import Value, as_scalar, single, terms_of
from rewrite.terms.walk import calls_in, symbols


def simplify(value: Value) -> Value:
    """The canonical form of a value, of each entry of a list, or of each coefficient of a series."""
    return each_entry(lambda entry: each_coefficient(_simplified, entry), value)


def _simplified(value: Value) -> Value:
    if as_scalar(value) is not None or direction(value) or as_text(value) is not None:
        return value
    if sides := as_binding(value):
        return binding(sides[0], simplify(sides[1]))
    for step in hooks.SIMPLIFICATIONS:
        value = step(value)
    numerator, denominator = split_fraction(_functions(join_in_arguments(value)))
    above = _words(numerator)
    if _is_zero(numerator, above):
        return 0
    return quotient(above, [(_words(piece), count) for piece, count in denominator])


def _functions(value: Value) -> Value:
    """Everything but polylogarithms and nested sums in canonical form."""
    return apply_rules("_simplify_functions", value)


def _words(value: Value) -> Value:
    """Polylogarithms and nested sums in one notation, with products at one argument multiplied out."""
    for rules in ("_words_as_G", "_word_products", "_one_scale", "_word_products", "_classical_words"):
        value = apply_rules(rules, value)
    return reduced(_functions(value))


def _is_zero(value: Value, canonical: Value) -> bool:
    """Whether identities that would spoil the look of other results show the value to be 0."""
    if len(terms_of(canonical)) < 2:
        return canonical == 0
    if _flattened(canonical) == 0:
        return True
    deep = any(call[0].function is ZETA and len(call) > 2 for call in calls_in(canonical))
    if deep and special_values(apply_rules("stuffle", canonical)) == 0:
        return True
    stuffled = apply_rules("_stuffle_first", value)
    return stuffled != value and _flattened(_words(stuffled)) == 0


def _flattened(value: Value) -> Value:
    value = split_fraction(apply_rules("_flatten_functions", value))[0]
    value = special_values(apply_rules("_flatten_words", apply_rules("_flatten_functions", value)))
    return apply_rules("_word_products", _logarithms_as_words(value))


def _logarithms_as_words(value: Value) -> Value:
    """The value with G(z; 1) for each logarithm that belongs to a letter z of its words."""
    letters = {z for call in calls_in(value) if call[0].function is G and call[-1] == 1 for z in call[1:-2]}
    words = [make_call(G, [letter], [1]) for letter in sorted(letters) if symbols(letter)]
    images: dict[Value, Value] = {}
    for word, logarithm in zip(words, map(special_values, apply_to_each("_weight_one", words)), strict=True):
        match [(term, k) for term, k in terms_of(logarithm).items() if symbols(single(term))]:
            case [(term, 1)]:
                images[single(term)] = add(word, subtract(single(term), logarithm))
    return substitute(value, images) if images else value
