"""Packs: one number for each of LANES futures, which the engine treats as a single number.

A processor can add four or eight numbers with one instruction, if they lie side by side. Compilers
seldom find that by themselves in a loop with decisions and searches in it. So the engine follows 32
futures at a time, and each of its variables holds all 32 values. That is a pack, and a future's
place in it is its lane. `catch = f * biomass` is then 32 products, and no lane ever reads another.
Without AVX-512 a pack holds 16, which changes results only by rounding.

Write with packs as with floats. Arithmetic, comparisons, `min`, `max`, `abs` and `math.sqrt` work
lane by lane, with a plain number on either side. Only decisions differ, since lanes may disagree:

    where(ssb < limit, 0.0, f)     each lane takes its own branch; both are worked out
    if any_lane(unsolved): ...     skips work that no lane needs; join masks with &, | and ~
    spread(1.0)                    a pack with the same number in every lane
    load(numbers, age)             a row of a table whose last axis is the lane; `store` writes one

numba turns Python into the language of LLVM, a compiler that then writes the machine code. LLVM has
a type for "32 floats side by side", and knows each processor's instructions for it, but numba does
not offer that type. `llvm.py` adds it, and says which LLVM instruction each operator stands for.
Nothing about fish needs a change there.

With NUMBA_DISABLE_JIT=1 nothing is compiled, and a pack is one plain float from `one_lane.py`, so
a debugger or `print` can follow a future through its year.
"""

from typing import Any, TypeAlias

import numba
import numpy as np

if numba.config.DISABLE_JIT:
    from . import one_lane as _lanes
else:
    from . import llvm as _lanes  # type: ignore[no-redef]

Pack: TypeAlias = Any
LANES = _lanes.LANES

where: Any = np.where
any_lane = _lanes.any_lane
spread = _lanes.spread
bits_of = _lanes.bits_of
float_of = _lanes.float_of
load = _lanes.load
store = _lanes.store
prefetch = _lanes.prefetch
stream = _lanes.stream
finish_streams = _lanes.finish_streams
