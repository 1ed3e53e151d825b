"""How other programs write the constants, vectors and scalar products, whose records belong to `rewrite.terms`."""

from __future__ import annotations

from rewrite.terms.constants import CIRCLE, EULER, IMAGINARY_UNIT
from rewrite.terms.infinity import INFINITY
from rewrite.terms.vectors import COMPONENT, DOT, SUMMED

IMAGINARY_UNIT.spellings = {"latex": r"\mathrm{i}", "mathematica": "I", "form": "i_", "ginac": "I", "sympy": "I"}
CIRCLE.spellings = {"latex": r"\pi", "mathematica": "Pi", "form": "pi_", "ginac": "Pi", "sympy": "pi"}
EULER.spellings = {"latex": r"\gamma_{E}", "mathematica": "EulerGamma", "ginac": "Euler", "sympy": "EulerGamma"}
INFINITY.spellings = {"latex": r"\infty", "mathematica": "Infinity", "sympy": "oo"}
DOT.spellings = {"latex": r"(#1.1 \cdot #1.2)", "mathematica": "SPD[#1.1, #1.2]", "form": "#1.1.#1.2"}
COMPONENT.spellings = {"latex": "{#1.1}^{#1.2}", "mathematica": "FVD[#1.1, #1.2]", "form": "#1.1(#1.2)"}
SUMMED.spellings = {"latex": r"\iota_{#1}", "form": "N#1_?"}
