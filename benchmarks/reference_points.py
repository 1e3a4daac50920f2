"""Reference points, their bootstrap, the scan of F, and projections on a curve."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from fishsim import Scenario, load_stock, project, reference_points
from fishsim.analysis.msy.bootstrap import msy_bootstrap
from fishsim.analysis.msy.stochastic_fmsy import scan_f
from fishsim.engine import cache
from fishsim.model.recruitment.curves import CURVES

from .table import Row, median_seconds, time_row

_SLOWEST_CURVE = 1.5  # times the kernel


def _uncached(work: Callable[[], object], repeats: int, cpu: bool = False) -> float:
    def afresh() -> None:
        cache.resize()
        work()

    return median_seconds(afresh, repeats, time.process_time if cpu else time.perf_counter)


def measure() -> list[Row]:
    cod = Scenario(load_stock("southern-gulf-cod"), years=30, recruitment={"sigma": 0.5})
    on_curves = [cod.replace({"recruitment.model": model}) for model in CURVES]
    on_scales = on_curves + [one.replace({"recruitment.fit_scale": "raw"}) for one in on_curves]

    def projection(scenario: Scenario) -> float:
        return _uncached(lambda: project(scenario).summary(), 15, cpu=True)

    ratio = max(map(projection, on_curves)) / projection(cod)
    points = max(_uncached(partial(reference_points, one), 7) for one in on_curves)
    bootstrap = max(_uncached(partial(msy_bootstrap, one), 3) for one in on_scales)
    errors = {"advice_sd": 0.212, "advice_rho": 0.423}
    as_eqsim = on_curves[0].replace({"recruitment.parameters": "bootstrap", "uncertainty": errors})
    scan = _uncached(partial(scan_f, as_eqsim, 112, (np.arange(40) * 0.02).tolist()), 3, cpu=True)
    return [
        Row(
            "Projection on the slowest curve, against the kernel's (CPU)",
            f"{ratio:.2f} times",
            f"at most {_SLOWEST_CURVE} times",
            ratio <= _SLOWEST_CURVE,
        ),
        time_row("All deterministic reference points, slowest curve", points, 0.02),
        time_row("Bootstrap of 1,000 replicates with their points, slowest curve", bootstrap, 1),
        time_row("eqsim's scan of 40 F x 1,000 runs x 200 years, with errors (CPU)", scan, 2),
    ]
