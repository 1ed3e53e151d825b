"""Loop integrals.

| modules | hold |
|---|---|
| `kinematics`, `family`, `integral` | momenta and propagators; a family, which heads its integrals; one of these |
| `block`, `invariants`, `graph` | the `family` block, its products, and its graph |
| `numerators`, `fractions`, `preparation` | scalar products and dependent lines removed; all that precedes a method |
| `symanzik`, `canonical`, `parameters` | U and F; equal integrals; the Feynman and Schwinger representations |
| `method`, `catalog`, `work` | what a method offers; the list of methods with their costs; how their work is counted |
| `chooser`, `ranking`, `shape`, `attempts` | the cheap ways; the costly ones; what costs follow from; the record |
| `evaluation`, `precision`, `verification` | the point and the digits of a numerical series; `verify` |
| `rows`, `rays`, `cones`, `variables` | small pieces of linear algebra, geometry and polynomials |

Each package is one method, or for `closed`, `tensors` and `ibp` a way to fewer and simpler integrals.
"""
