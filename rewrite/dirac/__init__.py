"""Lorentz indices, Dirac matrices and spinors. The identities are in `rules/dirac/`.

`contraction.contracted` is the way in, and `rounds` drives the rules. Each other module translates one kind
of factor into the notation of its rule file, and back.
"""
