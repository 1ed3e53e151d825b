import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from rewrite.errors import RewriteError
from rewrite.numerics import arrays
from rewrite.numerics.arrays.driver import evaluate


def test_arguments_and_drifts_broadcast():
    result = arrays.power(arrays.Drifting(-4, [[1j], [-1j]]), [0.5, 1, 2])
    np.testing.assert_array_equal(result.value, [[2j, -4, 16], [-2j, -4, 16]])
    assert result.value.dtype == np.complex128
    assert result.error.shape == (2, 3)
    assert arrays.log(2).value.shape == ()
    assert arrays.G([1], np.zeros((0, 3))).value.shape == (0, 3)


def test_the_values_do_not_depend_on_the_jobs():
    y = np.linspace(-3, 3, 20001)
    np.testing.assert_array_equal(arrays.G([2, 1j], y, jobs=3).value, arrays.G([2, 1j], y).value)


def test_the_jobs_run_at_the_same_time():
    meeting = threading.Barrier(3, timeout=20)

    def loop(values, drifts, value, error):
        value[:], error[:] = meeting.wait(), 0

    assert sorted(evaluate(loop, [np.zeros(3)], 3, chunk=1).value.real) == [0, 1, 2]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: arrays.power([1, 2], [1, 2, 3]), "do not broadcast"),
        (lambda: arrays.log("2"), "not an array"),
        (lambda: arrays.log(None), "not an array"),
        (lambda: arrays.log([[1], [1, 2]]), "not an array"),
        (lambda: arrays.log(10**400), "not an array"),
        (lambda: arrays.log(2, jobs=0), "number of jobs"),
        (lambda: arrays.polylog(2.5, 1), "order of Li"),
        (lambda: arrays.log_sine(2, 2, 1), "from 0 to 1"),
        (lambda: arrays.G([2] * 101, 1), "weight of G"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(RewriteError, match=message):
        call()


def log_in_a_new_process(cache):
    script = "from rewrite.numerics import arrays; print(arrays.log(-1).value)"
    environment = {**os.environ, "REWRITE_CACHE": str(cache)}
    root = Path(__file__).parents[2]
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, cwd=root, text=True)
    assert "3.14159" in printed
    return printed


def test_the_cache_is_reused_and_may_be_damaged(tmp_path):
    log_in_a_new_process(tmp_path)
    [stored] = tmp_path.glob("results/kernels-*/*")
    written = stored.stat().st_mtime_ns
    log_in_a_new_process(tmp_path)
    assert stored.stat().st_mtime_ns == written
    stored.write_bytes(stored.read_bytes()[:100])
    log_in_a_new_process(tmp_path)
    assert stored.stat().st_size > 100


def test_the_cache_may_be_unwritable(tmp_path):
    (tmp_path / "file").touch()
    assert log_in_a_new_process(tmp_path / "file") == "3.141592653589793j\n"
