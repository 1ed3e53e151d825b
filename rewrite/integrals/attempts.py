"""Single attempts at the integrals of a sum, with the record of what each gave and why others were refused.

A *way* is a method, a closed form, a reduction to masters, or for `verify` a detour through other integrals.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from rewrite.calculus.expansion import expand
from rewrite.calculus.hooks import Options
from rewrite.errors import RewriteError
from rewrite.integrals.catalog import method_named
from rewrite.integrals.method import Combination, Method, NotApplicableError, Request
from rewrite.integrals.precision import is_estimate, missing_digits
from rewrite.terms.context import current
from rewrite.terms.series import Laurent
from rewrite.terms.text import show
from rewrite.terms.values import Value

#: The ways that are no `Method`.
CLOSED, REDUCTION, DETOUR = "closed_form", "reduction", "ibp_relation"
#: The most characters of an integral in a message.
WIDEST = 100
#: A coefficient that vanishes to a higher order in eps is taken to start here.
_DEEPEST_ZERO = 4
#: A method answers for the largest coefficients only, so the small ones have all the leeway they need.
_ANY_LEEWAY = 1e300


class NoMethodError(RewriteError):
    """Each method that was tried has refused an integral."""


@dataclass
class Ledger:
    """What lies behind a result. `series` and `evaluate` fill the one in their option `ledger`."""

    #: The ways that each target went through.
    used: dict[Value, frozenset[str]] = field(default_factory=dict)
    #: Why methods missed their digits.
    shortfalls: list[str] = field(default_factory=list)
    #: The targets that only a way which was to be avoided could do, with the reasons of the others.
    unavoidable: dict[Value, str] = field(default_factory=dict)
    #: For `explain`: the costs, the refusals and the choice for each target.
    notes: list[str] = field(default_factory=list)

    @property
    def ways(self) -> frozenset[str]:
        """The ways of all targets."""
        return frozenset().union(*self.used.values())

    def absorb(self, other: Ledger) -> None:
        """Add the entries of another."""
        for target, ways in other.used.items():
            self.used[target] = self.used.get(target, ways) | ways
        self.shortfalls += other.shortfalls
        self.notes += other.notes
        self.unavoidable |= other.unavoidable

    def summarise(self) -> None:
        """Give the notes. They come last in a derivation, where they are seen."""
        for line in dict.fromkeys(self.notes):
            current().note(line)


@contextmanager
def holding(warnings: list[str]) -> Iterator[None]:
    """Put warnings into a list, for work that may be thrown away. On Ctrl-C they are given: one may hold a result."""
    outer = current()
    try:
        with replace(outer, warn=warnings.append).active():
            yield
    except KeyboardInterrupt:
        for warning in warnings:
            outer.warn(warning)
        raise


def together_or_alone(attempt: Callable[[Combination], bool], combination: Combination) -> Combination:
    """Try the whole sum, so that its terms may cancel, and failing that each term. What is left is given back."""
    if not combination or attempt(combination):
        return {}
    return {t: k for t, k in combination.items() if len(combination) == 1 or not attempt({t: k})}


def _is_short(series: Laurent, request: Request) -> bool:
    return is_estimate(series.coefficients) and missing_digits(series, request.at, request.digits, _ANY_LEEWAY) > 0


class Attempts:
    """The series below `order` that have been found so far."""

    def __init__(self, order: int, options: Options) -> None:
        self.order, self.options = order, options
        self.request: Request | None = options.get("request")
        self.found: list[Laurent] = []
        self.ledger = Ledger()
        self.warnings: list[str] = []
        self.reasons: dict[Value, dict[str, str]] = {}

    def trial(self, **options: object) -> Attempts:
        """A record of its own, for work that may be thrown away. Refusals count in both."""
        trial = Attempts(self.order, {**self.options, **options})
        trial.reasons = self.reasons
        return trial

    def adopt(self, trial: Attempts) -> None:
        """Keep what a trial has found."""
        self.found += trial.found
        self.warnings += trial.warnings
        self.ledger.absorb(trial.ledger)

    def undone(self, combination: Combination) -> dict[Value, Value]:
        """The terms whose targets have no series yet."""
        return {target: k for target, k in combination.items() if target not in self.ledger.used}

    def by_method(self, name: str, combination: Combination) -> Combination:
        """Give a sum to a method, and get back the terms that it refuses."""
        if not combination:
            return combination
        method = method_named(name)
        if self.request and method.takes_sums:
            return together_or_alone(lambda terms: self._attempt(method, terms), combination)
        return {t: k for t, k in combination.items() if not self._attempt(method, {t: k})}

    def _attempt(self, method: Method, terms: Combination) -> bool:
        warnings: list[str] = []
        try:
            with holding(warnings):
                if self.request and method.takes_sums:
                    own = series = method.evaluate_sum(terms, self.order - 1, self.request)
                else:
                    own, series = self._term(method, *next(iter(terms.items())))
        except NotApplicableError as error:
            self.refused(terms, method.name, error.message)
            return False
        if self.request and not is_estimate(terms.values()) and _is_short(own, self.request):
            unsaid = f"{method.name} did not reach {self.request.digits} digits"
            self.ledger.shortfalls.append(warnings.pop() if warnings else unsaid)
        self.found.append(series)
        self.warnings += warnings
        self.chosen(terms, [method.name], f"{method.name}, through eps^{own.order - 1}")
        return True

    def _term(self, method: Method, target: Value, coefficient: Value) -> tuple[Laurent, Laurent]:
        """The series of the integral, and of the term. The first goes as much deeper as the coefficient has poles."""
        order = self.order - expand(coefficient, _DEEPEST_ZERO, self.options).start
        if self.request:
            own = method.evaluate(target, order - 1, self.request).cut(order)
        else:
            own = method.series(target, order - 1, self.options).cut(order)
        return own, (own * expand(coefficient, self.order - own.start, self.options)).cut(self.order)

    def refused(self, targets: Iterable[Value], way: str, reason: str) -> None:
        """Record why a way does not do these targets."""
        for target in targets:
            self.reasons.setdefault(target, {})[way] = reason

    def chosen(self, targets: Iterable[Value], ways: Iterable[str], words: str) -> None:
        """Record that these ways have done the targets."""
        for target in targets:
            self.ledger.used[target] = frozenset(ways)
            if current().explain:
                name, reasons = show(target, WIDEST), self.reasons.get(target, {}).items()
                self.ledger.notes += [f"{name}: not by {way}: {why}" for way, why in reasons if way not in ways]
                self.ledger.notes.append(f"{name}: by {words}")

    def listed(self, target: Value) -> str:
        """The reasons of all ways that refused a target, in brackets after a space."""
        reasons = "; ".join(f"{way}: {reason}" for way, reason in self.reasons.get(target, {}).items())
        return f" ({reasons})" if reasons else ""

    def refusal(self, target: Value, method: str) -> NoMethodError:
        """The error for a target that was not done, with each method's reason."""
        if method != "auto":
            return NoMethodError(
                f'the method "{method}" does not apply to {show(target, WIDEST)}: {self.reasons[target][method]}',
                "Leave the method out, and the others are tried.",
            )
        return NoMethodError(
            f"no method applies to {show(target, WIDEST)}{self.listed(target)}",
            "" if self.request else "evaluate(e, n, at = [...]) gives numbers.",
        )
