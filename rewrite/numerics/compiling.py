"""How the kernels are compiled, and where their machine code is kept."""

from __future__ import annotations

import hashlib
import inspect
import pickle
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import numpy
from numba.core import caching, compiler, serialize

from rewrite.cache import Cache, fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# No fast-math: the kernels rely on nan, on signs and on the order of operations. They allocate nothing, so they
# need no reference counts.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_TOOLS = (sys.version, numba.__version__, llvmlite.__version__, numpy.__version__)
_STORE = Cache("kernels", 1, enabled=True)
_numba: Any = numba


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    return cast(Function, _numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """Compile a loop over points on its first call. It releases the GIL, and is stored if the cache is writable."""
    compiled = _numba.njit(nogil=True, **_OPTIONS)(function)
    if not function.__closure__:
        compiled._cache = _StoredCode(function)
    return cast(Function, compiled)


class _StoredCode(caching.NullCache):
    """Takes the place of numba's own cache, which is not safe for us.

    That one has no checksum, so it runs damaged machine code. It numbers its files, so two runs that compile for
    different types or processors can swap them. And it watches only the kernel's own source file.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        helpers = [each.py_func for each in function.__globals__.values() if hasattr(each, "py_func")]
        folders = sorted({Path(inspect.getfile(each)).parent for each in (function, *helpers)})
        self._name = function.__module__, function.__qualname__, [*map(_source_digest, folders)]

    def _key(self, types: Any, codegen: Any) -> str:
        return fingerprint(self._name, _TOOLS, _OPTIONS, repr(types), repr(codegen.magic_tuple()))

    def load_overload(self, types: Any, target: Any) -> Any:
        target.refresh()
        content = _STORE.read(self._key(types, target.codegen()))
        return None if content is None else compiler.CompileResult._rebuild(target, *pickle.loads(content))

    def save_overload(self, types: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # such code holds addresses of this process
            _STORE.write(self._key(types, result.codegen), serialize.dumps(result._reduce()))


@cache
def _source_digest(folder: Path) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(folder.glob("*.py")))).hexdigest()
