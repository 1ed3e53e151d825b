"""Differential equations for loop integrals.

- Exact algebra: `places` (singular points), `linear` (matrices of rational functions), `gauge` (changes of
  basis, and the normal form at one point), `epsform` (Lee's reduction), `charts` (changes of variable for a root).
- Given systems: `dsolve` solves order by order, with `primitives` and `words`.
- Systems of integrals: `derivative` and `system`. `curves` gives a family its one variable.
- Boundary values: `regions` says which powers an integral may have at a point, `local` which powers the solutions
  have, and `conditions` compares the two.
- `analytic` solves in polylogarithms, with the constants of `connection`. `flow` solves in numbers at one `eps`, on a
  `route` of the power series of `transport`; `fit` makes the series in `eps`, and `numerical` joins them.
- `method` is the way in for `series` and `evaluate`, and `interface` and `iteration` for the other commands.
"""
