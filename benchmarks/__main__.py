"""`make bench`, or `python -m benchmarks NAME...` for some: one table, with the hardware."""

import platform
import sys
import warnings
from importlib import import_module
from pathlib import Path

import psutil
from llvmlite.binding import get_host_cpu_features

from fishsim.engine.threads import thread_count

BENCHMARKS = (
    "engine",
    "released",
    "advice",
    "vectorisation",
    "reference_points",
    "production",
    "importing",
    "commands",
    "meeting",
    "page",
    "visitors",
)
_VECTORS = {"avx512f": "AVX-512", "avx2": "AVX2", "neon": "NEON"}


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    features = get_host_cpu_features()
    vectors = next((f" with {name}" for key, name in _VECTORS.items() if features.get(key)), "")
    return (
        f"{names[0] if names else platform.processor()}{vectors}, {thread_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GB, {platform.system()}, "
        f"Python {platform.python_version()}."
    )


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}.")
    print(f"{hardware()}\n\n| Work | Measured | Goal | Met |\n| --- | --- | --- | --- |")
    psutil.cpu_times_percent()
    warnings.simplefilter("ignore", UserWarning)  # the scenarios' cautions would break the table
    for name in sys.argv[1:] or BENCHMARKS:
        for row in import_module(f".{name}", __package__).measure():
            met = {True: "yes", False: "**no**", None: ""}[
                None if row.met is None else bool(row.met)
            ]
            print(f"| {row.work} | {row.measured} | {row.goal} | {met} |", flush=True)
    if stolen := getattr(psutil.cpu_times_percent(), "steal", 0):
        print(f"\nThis is a virtual machine, whose host took {stolen:.0f}% of the cores' time.")
