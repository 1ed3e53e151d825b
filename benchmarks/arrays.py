"""The array kernels on one core, with normally distributed arguments, against scipy.special.spence."""

from functools import partial

import numpy as np
from measure import cpu_seconds, row
from scipy.special import spence

from rewrite.numerics import arrays

POINTS = 50_000


def main() -> None:
    random = np.random.default_rng(0)
    z, *letters = random.normal(size=(9, POINTS, 2)) @ [1, 1j]
    cases = [
        ("Li2", partial(arrays.polylog, 2, z), 1),
        ("Li4", partial(arrays.polylog, 4, z), None),
        ("G, weight 2", partial(arrays.G, letters[:2], z), None),
        ("G, weight 4", partial(arrays.G, letters[:4], z), 5),
        ("G, weight 8", partial(arrays.G, letters, z), None),
        ("G, weight 4, real letters", partial(arrays.G, [letter.real for letter in letters[:4]], 1), 5),
        ("G(0, 1, -1, 0; x)", partial(arrays.G, [0, 1, -1, 0], random.random(POINTS)), 5),
        ("Cl2", partial(arrays.clausen, 2, z.real), None),
        ("Ls(4, 1)", partial(arrays.log_sine, 4, 1, z.real), None),
        ("Gamma", partial(arrays.gamma, z), None),
        ("EllipticK", partial(arrays.elliptic_k, z), None),
        ("2F1", partial(arrays.hyper, [0.3, 1], [1.4], z), None),
    ]
    peer = cpu_seconds(partial(spence, 1 - z))
    for name, function, limit in cases:
        row(name, cpu_seconds(function) / peer, "`spence`", limit)
        print(f"    {function().doubtful().mean():.3%} of the points are doubtful")


if __name__ == "__main__":
    main()
