"""Strings and traces of Dirac matrices, external spinors, and products of Weyl spinors."""

from __future__ import annotations

from rewrite.errors import RewriteError
from rewrite.functions.lorentz import Letter, by_letter, is_plain, multilinear, numeric
from rewrite.language.registry import function
from rewrite.terms.calls import call
from rewrite.terms.functions import Function, Properties
from rewrite.terms.indices import Matrix
from rewrite.terms.text import show
from rewrite.terms.values import Term, Value, as_call, atom, groups, raw_call, single
from rewrite.terms.vectors import by_vector

_DECLARED = "Example: declare p, q: vector\nExample: "


class Spinor(Letter):
    """An external spinor. A `barred` one opens a string, and the others close one."""

    barred = False


def spinor_of(entry: Value) -> Spinor | None:
    """The function of an entry that is one spinor."""
    found = as_call(entry)
    return found[0].function if found and isinstance(found[0].function, Spinor) else None


def _check_entries(name: str, entries: tuple[Value, ...], has_ends: bool) -> None:
    for place, entry in enumerate(entries):
        letters = by_letter(entry)
        if list(letters) == [1]:
            raise RewriteError(
                f"the entry {show(entry, 60)} of {name} holds scalars alone, so a vector or an index is undeclared",
                "Write first: declare p: vector, or declare mu: index. A scalar factor goes in front.",
            )
        for spinor in filter(None, map(spinor_of, letters)):
            if not has_ends or not spinor_of(entry) or place != (0 if spinor.barred else len(entries) - 1):
                end = "first" if spinor.barred else "last"
                raise RewriteError(f"{spinor.name} must stand alone, as the {end} entry of dirac(...)")


def _string(raw: Term) -> Value | None:
    entries, *rest = groups(raw)
    if [len(group) for group in rest] not in ([], [1]) or (rest and not (type(n := rest[0][0]) is int and n > 0)):
        raise RewriteError("the fermion line of dirac must be one whole number from 1 on", "Write dirac(a, b; 2).")
    _check_entries("dirac", entries, has_ends=True)
    if 0 in entries:
        return 0
    return single(raw_call(DIRAC, entries)) if rest and (rest == [(1,)] or not entries) else None


def _trace(raw: Term) -> Value | None:
    _check_entries("tr", raw[1:], has_ends=False)
    return 4 if len(raw) == 1 else 0 if 0 in raw[1:] else None


def _open_line(raw: Term) -> Value | None:
    entries, *rest = groups(raw)
    if not entries or sum(spinor_of(entry) is not None for entry in entries) == 2:
        return None
    return rest[0][0] if rest else 1


def _has_momenta(*momenta: Value) -> bool:
    """Whether none is 0. A scalar is refused."""
    return all([by_vector(momentum) for momentum in momenta])  # noqa: C419


def _spinor(raw: Term) -> None:
    _has_momenta(raw[1])
    if set(by_letter(raw[2])) - {1}:
        raise RewriteError(f"the mass of {raw[0].function.name} must be a scalar, not {show(raw[2], 60)}")


def _sandwich(raw: Term) -> Value | None:
    _, left, middle, right = raw
    if not _has_momenta(left, right):
        return 0
    if is_plain(middle):
        return None
    return multilinear(lambda letter: call(SANDWICH, [left, letter, right]) if is_plain(letter) else 0, [middle])


def _external(name: str, meaning: str) -> None:
    """Register a spinor. Code tells it by its class, and rules by its name."""
    barred = name.endswith("bar")
    entries = f"{name}(p, m), p" if barred else f"p, {name}(p, m)"
    text = f"{name}(p, m)\nThe spinor of {meaning}.\n{_DECLARED}contract(dirac({entries}))"
    record = Spinor(name, text, shape=(2,), normalise=_spinor)
    record.barred = barred
    function(record)


def _bracket(name: str, written: str, latex: str) -> Function:
    return function(
        Function(
            name,
            f"{name}(p, q)\nThe spinor product {written} of light-like momenta. angle(p, q)*square(q, p) is 2*p.q.\n"
            f"{_DECLARED}N({name}(p, q), at = [p = [3, 1, 2, 2], q = [7, 2, 3, 6]])",
            shape=(2,),
            properties=Properties(symmetry=-1),
            normalise=lambda raw: None if _has_momenta(*raw[1:]) else 0,
            numeric=numeric(name),
            spellings={"latex": latex},
        )
    )


DIRAC = Matrix(
    "dirac",
    "dirac(a, b, ...; line)\nA string of Dirac matrices, by default on line 1. dirac() is the unit matrix.\n"
    "An entry is a sum of an index, vectors, gamma5 and scalars. The first and the last may be spinors.\n"
    "Example: contract(dirac(summed(1), summed(2), summed(1)))",
    normalise=_string,
)
DIRAC.line = _open_line
function(DIRAC)
TRACE = function(
    Function(
        "tr",
        "tr(a, b, ...)\nThe trace of a string of Dirac matrices, which contract works out. tr() is 4.\n"
        "Example: contract(tr(summed(1), summed(1)))",
        shape=(None,),
        normalise=_trace,
        spellings={"latex": r"\mathrm{tr}(#1)", "form": None},
    )
)
GAMMA5 = atom(
    function(
        Letter(
            "gamma5",
            "gamma5\nAn entry of dirac or tr. tr(gamma5, a, b, c, d) is -4*I*levi_civita(a, b, c, d).\n"
            'Example: contract(tr(gamma5, gamma5), scheme = "HV")',
            bare=True,
            spellings={"latex": r"\gamma_{5}"},
        )
    )
)

_external("spinor_u", "an incoming fermion, as the last entry of dirac")
_external("spinor_v", "an outgoing antifermion, as the last entry of dirac")
_external("spinor_ubar", "an outgoing fermion, as the first entry of dirac")
_external("spinor_vbar", "an incoming antifermion, as the first entry of dirac")

ANGLE = _bracket("angle", "<p-|q+>", r"\langle #1<\,> \rangle")
SQUARE = _bracket("square", "<p+|q->", r"[#1<\,>]")
SANDWICH = function(
    Function(
        "sandwich",
        "sandwich(p, k, q)\n<p-|k|q-> for light-like p and q. k is any vector or an index, taken in four dimensions.\n"
        f"{_DECLARED}contract(sandwich(p, summed(1), q)*sandwich(q, summed(1), p))",
        shape=(3,),
        normalise=_sandwich,
        numeric=numeric("sandwich"),
        spellings={"latex": r"\langle #1.1 | #1.2 | #1.3 ]"},
    )
)
SPINOR_PRODUCTS = (ANGLE, SQUARE, SANDWICH)
