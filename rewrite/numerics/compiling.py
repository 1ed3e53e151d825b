"""How the kernels are compiled, and where their machine code is kept."""

from __future__ import annotations

import hashlib
import inspect
import json
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import numpy
from numba.core import caching, compiler
from numba.core.environment import Environment
from numba.core.funcdesc import FunctionDescriptor

from rewrite.cache import Cache, fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# No fast-math: the kernels rely on nan, on signs and on the order of operations. They allocate nothing, so they
# need no reference counts.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_TOOLS = (sys.version, numba.__version__, llvmlite.__version__, numpy.__version__)
_STORE = Cache("kernels", 2, enabled=True)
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

    That one is a pickle, and has no checksum, so it runs damaged machine code. It numbers its files, so two runs that
    compile for different types or processors can swap them. And it watches only the kernel's own source file.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        helpers = [each.py_func for each in function.__globals__.values() if hasattr(each, "py_func")]
        folders = sorted({Path(inspect.getfile(each)).parent for each in (function, *helpers)})
        self._name = function.__module__, function.__qualname__, [*map(_source_digest, folders)]

    def _key(self, types: Any, codegen: Any) -> str:
        return fingerprint(self._name, _TOOLS, _OPTIONS, repr(types), repr(codegen.magic_tuple()))

    def load_overload(self, types: Any, target: Any) -> Any:
        target.refresh()
        if (content := _STORE.read(self._key(types, target.codegen()))) is None:
            return None
        header, _, code = content.partition(b"\n")
        library, symbol, environment, size = json.loads(header)
        parts = (library, "object", (code[:size], code[size:]))
        with suppress(AttributeError, TypeError):  # a numba that is built otherwise compiles anew
            described = self._described(types, symbol, environment)
            setting, signature = Environment.from_fndesc(described), _numba.none(*types)
            return compiler.CompileResult._rebuild(target, parts, described, setting, signature, False, (), "", [], ())
        return None

    def _described(self, types: Any, symbol: str, environment: str) -> Any:
        """Numba's record of the kernel, under the names that its machine code has."""
        module, name = self._name[:2]
        blank: dict[str, Any] = dict.fromkeys(("doc", "typemap", "calltypes", "args", "kws"))
        return FunctionDescriptor(
            native=True,
            modname=module,
            qualname=name,
            unique_name=symbol,
            restype=_numba.none,
            argtypes=tuple(types),
            mangler=lambda *_, **__: symbol,
            env_name=environment,
            **blank,
        )

    def save_overload(self, types: Any, result: Any) -> None:
        """Code that holds addresses or objects of this process is not stored, nor is code that returns a value."""
        if result.library.has_dynamic_globals or result.environment.consts or result.reload_init:
            return
        if result.signature.return_type == _numba.none:
            library, _, (machine, portable) = result.library.serialize_using_object_code()
            header = json.dumps([library, result.fndesc.mangled_name, result.fndesc.env_name, len(machine)])
            _STORE.write(self._key(types, result.codegen), header.encode() + b"\n" + machine + portable)


@cache
def _source_digest(folder: Path) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(folder.glob("*.py")))).hexdigest()
