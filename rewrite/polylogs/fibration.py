"""`fibration`: a value as products of one G in each variable, with letters free of that variable and those before."""

from __future__ import annotations

from collections.abc import Sequence

from rewrite.errors import RewriteError
from rewrite.language.provisos import assume
from rewrite.polylogs.constants import Constants
from rewrite.polylogs.fibre import fibre
from rewrite.polylogs.forms import Form
from rewrite.polylogs.reading import (
    Reader,
    gathered,
    is_not_single_zeta,
    refuse_unread,
    refuse_unsolved,
    written,
)
from rewrite.polylogs.region import Region
from rewrite.polylogs.roots import NonlinearError, Solver
from rewrite.polylogs.words import with_current_rules
from rewrite.terms.values import Value


class Fibration:
    """The fibration in some variables, valid for 0 < x << y << 1. It keeps its work from one value to the next.

    With `radicals`, every quadratic is solved. Without, only those with Gaussian roots or roots of unity are.
    """

    def __init__(self, names: Sequence[str], radicals: bool = False) -> None:
        if len(set(names)) < len(names) or "i0" in names:
            raise RewriteError("the variables of a fibration must be distinct symbols, other than i0")
        self.names = list(names)
        self.region = Region(names)
        self.constants = Constants(self.region)
        self._reader = Reader(self.region)
        self._fibre = fibre(
            [Solver(name, self.region.stand_in if radicals else None) for name in names],
            self.region,
            self.constants,
        )

    @with_current_rules()
    def form(self, value: Value) -> Form:
        """The form of a value. Its letters may hold symbols that `region` hides."""
        parts = gathered(value, is_not_single_zeta)
        refuse_unread(parts, self.names, self.region)
        form = self._reader.form(parts, self._fibre)
        try:
            refuse_unsolved(form, self.names)
        except NonlinearError as error:
            raise self._explained(error) from None
        return form

    @with_current_rules()
    def __call__(self, value: Value) -> Value:
        result = written(self.form(value), self.names, self.region)
        self.constants.note_unreduced()
        assume(*self.region.assumed)
        return result

    def _explained(self, error: NonlinearError) -> RewriteError:
        others = [name for name in self.names if name != error.name]
        order = f", such as [{', '.join([*others, error.name])}]," if others and self.names[-1] != error.name else ""
        return RewriteError(
            f"the letter {self.region.show(error.polynomial)} does not factor linearly in {error.name}",
            f"Try another order of the variables{order} or a change of variable. "
            'With roots = "quadratic", square roots are allowed.',
        )
