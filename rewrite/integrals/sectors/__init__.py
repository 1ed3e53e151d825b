"""Sector decomposition, in the order of the method.

| module | does |
|---|---|
| `integrand`; `loops`, `reading`, `domain` | the form that all steps share; integrals brought into it |
| `geometric`, `iterated`; `decomposition` | cones that cover the domain; the distinct sectors |
| `contour`, `thresholds`, `borders` | which sectors need a deformation, and that none is pinched |
| `deformation`, `faces`, `subtraction` | a sector's series as a program for the lattice kernel |
| `pieces`, `assembly` | a sector with its estimates; a sum as such pieces |
| `sampling`, `integration` | one lattice for one piece; how many points each piece gets |
| `method`, `listing` | what `evaluate` and `sectors` call |
"""
