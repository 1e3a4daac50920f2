"""How kernels are compiled and where the results are kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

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
    usual = numba.config.CACHE_DIR
    folder = cache_folder()
    try:
        numba.config.CACHE_DIR = str(folder or usual)
        return numba.njit(cache=folder is not None, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual


@cache
def cache_folder() -> Path | None:
    """A writable folder named for the engine's source, or None.

    numba alone would miss an edit to a function that a kernel calls in another file.
    """
    sources = sorted(Path(__file__).parent.glob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("fishsim")
    folder = Path(base) / f"kernels-{digest}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
