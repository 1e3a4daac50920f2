"""The time and the memory of a whole Python process."""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil


def run_python(*arguments: str, folder: str | None = None) -> tuple[float, float]:
    """The seconds that it took, and the most bytes that it held."""
    start, quiet, peak = time.perf_counter(), subprocess.DEVNULL, 0.0
    process = subprocess.Popen([sys.executable, *arguments], cwd=folder, stdout=quiet, stderr=quiet)
    while process.poll() is None:
        with suppress(psutil.Error, OSError):
            peak = max(peak, _held(process.pid))
        time.sleep(0.005)
    if process.returncode:
        raise RuntimeError(f"python {' '.join(arguments)} failed")
    return time.perf_counter() - start, peak


def _held(pid: int) -> float:
    # Not getrusage, whose peak a child inherits from its parent.
    if sys.platform != "linux":
        return psutil.Process(pid).memory_info().rss
    _, found, rest = Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")
    return 1024 * int(rest.split()[0]) if found else 0
