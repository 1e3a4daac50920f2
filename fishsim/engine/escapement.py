"""Next year's spawning stock, and the F that leaves a given one."""

from ..common.arrays import Floats
from .compiling import inlined, step
from .lanes import LaneBiology
from .simd.packs import Pack, any_lane, load, spread, where
from .simd.vector_math import exp, log


@step
def next_ssb(
    numbers: Floats,
    survival: Floats,
    weight: Floats,
    f_before: Floats,
    recruits: float,
    plus_group: bool,
) -> Pack:
    ssb, oldest = recruits * load(weight, 0) * exp(-load(f_before, 0)), len(numbers) - 1
    for age in range(oldest + plus_group):
        older = min(age + 1, oldest)
        ssb += (
            load(numbers, age)
            * load(survival, age)
            * load(weight, older)
            * exp(-load(f_before, older))
        )
    return ssb


@inlined
def leaving(
    ssb_to_leave: Pack,
    cap: Pack,
    numbers: Floats,
    biology: LaneBiology,
    coming: LaneBiology,
    recruits: float,
    plus_group: bool,
) -> Pack:
    """The multiplier that leaves this SSB at next year's spawning, if it holds until then."""
    weight, f_before, oldest = coming.spawner_weight, coming.f_before, len(numbers) - 1
    x, aim = spread(0.0), log(ssb_to_leave)
    moving = x < cap
    # Halley's steps on ln SSB, whose slope and bend are the mean and variance of F over the ages.
    for attempt in range(100):
        f = load(f_before, 0)
        ssb = recruits * load(weight, 0) * exp(-x * f)
        falling, bending = ssb * f, ssb * f * f
        for age in range(oldest + plus_group):
            older = min(age + 1, oldest)
            f = load(biology.yearly_f, age) + load(f_before, older)
            left = load(numbers, age) * load(biology.unfished_survival, age) * load(weight, older)
            if attempt:
                left *= exp(-x * f)
            ssb += left
            falling += left * f
            bending += left * f * f
        excess, per_falling = log(ssb) - aim, 1.0 / max(falling, 1e-300)
        newton = excess * ssb * per_falling
        bend = excess * (bending * per_falling * ssb * per_falling - 1.0) / 2
        moved = min(max(x + newton / min(max(1.0 - bend, 0.5), 2.0), 0.0), cap)
        moved = where((excess > 0) | (x > 0), moved, 0.0)
        # A step leaves about the cube of its own length.
        x, moving = where(moving, moved, x), moving & (abs(moved - x) * bending > 5e-4 * falling)
        if not any_lane(moving):
            break
    return x
