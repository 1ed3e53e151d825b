"""The cost of `series` for Gamma functions, in ticks: many monomials, and high orders."""

import random

from measure import report


def monomials(count: int) -> str:
    """A sum of products of seven Gamma functions with rational coefficients, hardly two with the same slopes."""
    generator = random.Random(1)

    def gammas(number: int) -> str:
        slopes = [-5, -4, -3, -2, -1, 1, 2, 3, 4, 5]
        return "*".join(f"Gamma({generator.randint(-3, 6)} + {generator.choice(slopes)}*eps)" for _ in range(number))

    return " + ".join(f"({k} + eps)/(3 - 2*eps)*{gammas(4)}/({gammas(3)})" for k in range(count))


if __name__ == "__main__":
    for count in (200, 2000):
        report(
            f"`series` of {count:,} products of seven Gamma functions through `eps^4`",
            f"r = series({monomials(count)}, 4)",
        )
    report("`series(Gamma(eps), 20)`", "r = series(Gamma(eps), 20)")
    ratio = "series(Gamma(1/2 + eps)*Gamma(1 - 2*eps)/Gamma(3 + eps), 20)"
    report(f"`{ratio}`", f"r = {ratio}")
