"""Tensor integrals as scalar integrals.

| module | holds |
|---|---|
| `contraction` | `contract` across the sign of an integral |
| `history` | refuses the scheme FD after a reduction |
| `slots` | a numerator as loop momenta contracted with letters, and the tensors that they average to |
| `tarasov` | any number of loops, by raised powers and shifted dimensions |
| `frame`, `passarino` | one loop, by the Gram matrix of its legs |
| `spinor` | one loop, by two light-like momenta |
| `reduction` | applies one of these methods to every integral of a value |
| `gram` | a reduced value at a zero of its Gram determinant |
| `method` | the ultraviolet poles of one-loop integrals, for the chooser |
| `diagrams`, `symmetry` | from a graph and Feynman rules to a numerator and its family |
"""
