"""How kernels are compiled and where the results are kept."""

import hashlib
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core import caching, serialize

from ..common.scratch import check_writable

Function = TypeVar("Function", bound=Callable[..., Any])

# Every folder and file whose code is compiled into kernels.
_MANAGEMENT = Path(__file__).parents[1] / "model" / "management"
SOURCES = [Path(__file__).parent, _MANAGEMENT / "rules", _MANAGEMENT / "rule_type.py"]

_OPTIONS = {
    "nogil": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    # Fused multiply-add only: NaN and infinity keep their meaning, and sums keep their order.
    "fastmath": {"contract"},
    # Kernels allocate nothing. Without this, threads contend on the counts of shared arrays.
    "_nrt": False,
}


def step(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return numba.njit(forceinline=False, no_cpython_wrapper=True, **_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """Compile a small function into its callers."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk where that is possible."""
    compiled = numba.njit(**_OPTIONS)(function)
    if folder := cache_folder():
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            with suppress(RuntimeError):  # numba found nowhere to write after all
                compiled._cache = _DispensableCache(function)
        finally:
            numba.config.CACHE_DIR = usual
    return compiled


@cache
def cache_folder() -> Path | None:
    """A writable folder named for the engine's source, or None.

    numba alone would miss an edit to a function that a kernel calls in another file.
    """
    files = [path for source in SOURCES for path in sorted(source.rglob("*.py")) or [source]]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("fishsim")
    folder = Path(base) / f"kernels-{digest}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        check_writable(folder)
    except OSError:
        return None
    return folder


class _Checksummed(caching.CompileResultCacheImpl):
    """Damaged machine code must never run: it could crash, or give wrong numbers."""

    def reduce(self, result: Any) -> tuple[bytes, bytes]:
        code = serialize.dumps(super().reduce(result))
        return hashlib.sha256(code).digest(), code

    def rebuild(self, context: Any, kept: tuple[bytes, bytes]) -> Any:
        checksum, code = kept
        if hashlib.sha256(code).digest() != checksum:
            raise ValueError("the kernel on disk is damaged")
        if b"NRT_" in code:  # it calls numba's allocator, which must then be set up
            context.refresh()
        return super().rebuild(context, pickle.loads(code))


class _DispensableCache(caching.FunctionCache):
    """numba's cache, but a damaged file or a full disk costs only a compilation."""

    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba would first import all that it can compile, SciPy too: a third of a command.
            return self._load_overload(signature, context)
        except Exception:  # a damaged pickle can raise nearly anything
            self._forget()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)
        except Exception:
            self._forget()  # the index is written first, and may now name another kernel's file

    def _forget(self) -> None:
        with suppress(OSError):
            Path(self._cache_file._index_path).unlink()
