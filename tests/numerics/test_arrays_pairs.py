import mpmath
import numba
from hypothesis import given, settings
from hypothesis import strategies as st

from rewrite.numerics.arrays import pairs

parts = st.one_of(st.just(0.0), st.floats(1e-6, 1e6), st.floats(-1e6, -1e-6), st.floats(0.4, 2.1))
numbers = st.builds(complex, parts, parts).filter(bool).map(lambda z: (z, z * 2.0**-55))


def exact(pair):
    return mpmath.mpc(pair[0]) + mpmath.mpc(pair[1])


# The helpers can be called from compiled code only.
@numba.njit
def arithmetic(a, b):
    return pairs.add(a, b), pairs.multiply(a, b), pairs.inverse(a)


@numba.njit
def functions(a, drift):
    return pairs.sqrt(a, drift), pairs.log(a, drift), pairs.dilog(a, drift)


@settings(max_examples=100)
@given(numbers, numbers)
@mpmath.workdps(60)
def test_arithmetic_keeps_its_bound(a, b):
    x, y = exact(a), exact(b)
    total, product, inverse = map(exact, arithmetic(a, b))
    assert abs(total - (x + y)) <= pairs.ROUNDING * (abs(x) + abs(y))
    assert abs(product - x * y) <= pairs.ROUNDING * abs(x * y)
    assert abs(inverse - 1 / x) <= pairs.ROUNDING / abs(x)


@settings(max_examples=100)
@given(numbers, st.sampled_from([1j, -1j]))
@mpmath.workdps(60)
def test_functions_keep_their_bound_on_both_sides_of_cuts(a, drift):
    z = exact(a) + mpmath.mpc(drift) * mpmath.mpf(10) ** -50
    for found, true in zip(functions(a, drift), (mpmath.sqrt(z), mpmath.log(z), mpmath.polylog(2, z)), strict=True):
        assert abs(exact(found) - true) <= pairs.FUNCTION_ERROR * (1 + abs(true))
