"""Jupyter in a real kernel, and the example plugin really installed."""

import os
import subprocess
import sys
from pathlib import Path

from jupyter_client.manager import start_new_kernel
from support import fails

from rewrite import Expression, Plugin, Session
from rewrite.language.registry import PLUGIN_COMMANDS

ROOT = Path(__file__).parent.parent.parent


def test_cells_in_a_kernel():
    manager, client = start_new_kernel(kernel_name="python3", startup_timeout=120)

    def outputs(code):
        messages = []
        client.execute_interactive(code, output_hook=messages.append, timeout=120)
        return [m["content"] for m in messages if m["msg_type"] in ("display_data", "execute_result", "error")]

    try:
        assert outputs("%load_ext rewrite") == []
        [shown] = outputs("%%rewrite\nruleset r { rule one: f(?x) -> zeta(?x) }\na = r(f(3))/eps\na")
        assert shown["data"]["text/plain"] == "zeta(3)/eps"
        assert r"\zeta" in shown["data"]["text/latex"]
        [error] = outputs("%%rewrite\n\n2 x")
        assert error["traceback"][0].startswith("<cell>:3:3: an operator is missing")
        [result] = outputs("value = %rewrite a*eps\nstr(value)")
        assert result["data"]["text/plain"] == "'zeta(3)'"
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_a_plugin_may_use_a_name_that_we_ship(monkeypatch):
    session = Session()
    for name in ("simplify", "Gamma"):
        monkeypatch.setitem(PLUGIN_COMMANDS, name, None)  # so that it is gone after the test
        del PLUGIN_COMMANDS[name]
        Plugin(lambda value: Expression(value, session)).add_command(lambda _: 0, name)
    assert session.run("simplify(x); Gamma(x)") == [0, 0]
    assert str(session.parse("series(Beta(eps, 1), 0)")) == "1/eps + O(eps)"
    fails("assert x == y", "the assertion fails")


def test_the_example_plugin(tmp_path):
    options = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--target", tmp_path]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, ROOT / "examples" / "plugin"], check=True)
    script = "harmonic_numbers(3); to_harmonic(PolyGamma(0; 3)); harmonic_numbers(x)"
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-m", "rewrite", "eval", script], env=environment, text=True, capture_output=True
    )
    assert done.stdout == "[1, 3/2, 11/6]\n3/2 - EulerGamma\n"
    assert done.stderr.startswith("<eval>:1:52: harmonic_numbers needs a whole number")
