"""Caches that are damaged, full, missing or shared still give right answers, and users' files are written with care."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from rewrite import RewriteError, storage

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs Unix files and limits")

KERNEL = """
import sys, numpy
from rewrite.numerics.compiling import kernel

@kernel
def scale(numbers):
    numbers[0] *= 1234567

for kind in sys.argv[1:]:
    scale(numbers := numpy.array([2], kind))
    print(numbers[0])
print("stored" if scale.stats.cache_hits else "compiled")
"""
#: Needs a reduction with its checkpoint, zeta tables, a fan, lattices, kernels and the parser's tables.
EVERYTHING = """
family kite { loops k1, k2; legs p; products p^2 = s; propagators k1, k2, k2 - p, k1 - p, k2 - k1 }
reduce(kite(2, 1, 1, 1, 2))
zeta_basis(zeta(4, 3, 1))
evaluate(kite(1, 1, 1, 1, 1), 0, at = [s = -1], digits = 9, method = "sectors")
evaluate(cube((x + y*z*u*v)^(-1 + eps); x, y, z, u, v), 0, digits = 3)
"""


def start(folder, *arguments, room=None):
    """A process with its cache in the folder. It can write no file longer than `room` bytes."""
    import resource

    environment = {**os.environ, "REWRITE_CACHE": str(folder / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    limit = room and (lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.Popen([sys.executable, *arguments], env=environment, preexec_fn=limit, text=True, **pipes)


def output(process):
    printed = process.communicate()[0]
    assert process.returncode == 0, printed
    return printed


def damage(folder, change):
    files = [file for file in (folder / "cache").rglob("*") if file.is_file()]
    assert files
    for file in files:
        file.write_bytes(change(file.read_bytes()))


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 4]) + content[middle + 1 :]


def test_kernels_are_stored_by_type_and_damaged_code_is_never_run(tmp_path):
    script = tmp_path / "scaling.py"
    script.write_text(KERNEL)
    together = [start(tmp_path, script, kind) for kind in ("int64", "float64")]
    assert [output(each).split() for each in together] == [["2469134", "compiled"], ["2469134.0", "compiled"]]
    assert output(start(tmp_path, script, "float64", "int64")).split() == ["2469134.0", "2469134", "stored"]
    damage(tmp_path, lambda code: code.replace((1234567).to_bytes(4, "little"), (7654321).to_bytes(4, "little")))
    assert output(start(tmp_path, script, "int64")).split() == ["2469134", "compiled"]


def test_bytecode_that_is_cut_off_or_damaged_is_made_again(tmp_path):
    (tmp_path / "answer.py").write_text(f"print('right'); padding = '{'x' * 5000}'")
    code = f"import sys, rewrite.bytecode as b; b.keep_in_cache(); sys.path.append({str(tmp_path)!r}); import answer"
    assert output(start(tmp_path, "-c", code, room=1000)) == "right\n"
    assert output(start(tmp_path, "-c", code)) == "right\n"
    assert list(tmp_path.rglob("answer.*.pyc"))
    damage(tmp_path, lambda content: content.replace(b"right", b"wrong"))
    assert output(start(tmp_path, "-c", code)) == "right\n"


def test_the_command_runs_with_a_full_or_damaged_cache(tmp_path):
    command = ("-c", "from rewrite.app.cli import main; main(['eval', 'zeta_basis(zeta(3, 1))'])")
    assert output(start(tmp_path, *command, room=50)) == "zeta(4)/4\n"
    assert not list(tmp_path.rglob("*.part"))
    assert output(start(tmp_path, *command)) == "zeta(4)/4\n"
    damage(tmp_path, flip_a_bit)
    assert output(start(tmp_path, *command)) == "zeta(4)/4\n"


@pytest.mark.slow
def test_every_kind_of_entry_when_shared_damaged_or_unwritable(tmp_path):
    command = ("-m", "rewrite", "eval", EVERYTHING)
    first, second = map(output, [start(tmp_path, *command), start(tmp_path, *command)])
    assert first == second
    assert "7.21234141" in first  # 6*zeta(3)
    kinds = {folder.name.partition("-")[0] for folder in (tmp_path / "cache" / "results").iterdir()}
    assert kinds >= {"reduction", "zeta", "fans", "lattices", "kernels"}
    damage(tmp_path, flip_a_bit)
    assert output(start(tmp_path, *command, room=50)) == first


def test_without_a_home_nothing_is_kept_in_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os.path, "expanduser", str)
    monkeypatch.delenv("REWRITE_CACHE", raising=False)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("XDG_STATE_HOME", "relative")
    for folder in (storage.cache_folder(), storage.state_folder()):
        storage.write_if_possible(folder / "file", b"content")
        assert not folder.exists()
    assert not list(tmp_path.iterdir())


def test_a_write_keeps_links_permissions_and_pipes(tmp_path):
    real, link, pipe = tmp_path / ("n" * 250), tmp_path / "link", tmp_path / "pipe"
    real.touch(0o600)
    link.symlink_to(real)
    storage.write_file(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (True, b"new", 0o600)
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        storage.write_file(pipe, b"through")
        assert reader.read() == b"through"


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (file := tmp_path / "table.rules").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    for path, words in ((file, "No space left"), (tmp_path, "is a folder"), (Path(file, "x"), "no folder")):
        with pytest.raises(RewriteError, match=words):
            storage.write_file(path, b"new")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
