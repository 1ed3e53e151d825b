"""Runs rewrite or its tests from a checkout, with nothing but Python installed.

    python tools/start.py run examples/kite.rw    any arguments of the rewrite command
    python tools/start.py test                    any arguments of pytest may follow

The first call makes `.venv` and installs the locked dependencies there. Later calls reuse it.
The variable REWRITE_VENV names another folder for it.
"""

from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = Path(os.environ.get("REWRITE_VENV") or ROOT / ".venv")
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def _step(*command: str | Path) -> None:
    if subprocess.run([str(part) for part in command], stdout=sys.stderr, check=False).returncode:
        sys.exit(f"The set-up failed at: {' '.join(map(str, command))}\nREWRITE_VENV can name another folder for it.")


def set_up(group: str) -> None:
    """Install the project and `requirements/GROUP.txt`, unless that has been done."""
    requirements, stamp = ROOT / "requirements" / f"{group}.txt", ENVIRONMENT / f"installed-{group}"
    inputs = requirements.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    wanted = hashlib.sha256(inputs).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}; this happens once.", file=sys.stderr)
    if not PYTHON.exists() or not PYTHON.with_stem("pip").exists():
        _step(sys.executable, "-m", "venv", ENVIRONMENT)
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    _step(*pip, "--requirement", requirements)
    _step(*pip, "--no-deps", "--editable", ROOT)
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    """Set up, run, and give the exit status."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("rewrite needs Python 3.11 or later.")
    testing = arguments[:1] == ["test"]
    set_up("test" if testing else "run")
    if testing:
        os.chdir(ROOT)
        arguments = ["pytest", "--numprocesses=auto", "--maxprocesses=4", "--quiet", *arguments[1:]]
    command = [str(PYTHON), "-P", "-m", *(arguments if testing else ["rewrite", *arguments])]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the child, which may be the REPL
    return subprocess.run(command, check=False).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
