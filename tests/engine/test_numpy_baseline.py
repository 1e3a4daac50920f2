"""The baseline that the engine is timed against does the same work."""

import pandas as pd
import pytest

from benchmarks import numpy_baseline
from benchmarks.engine import cod
from fishsim import project


@pytest.mark.parametrize("rule", ["fixed_f", "fixed_tac"])
def test_it_gives_the_engines_summary(rule):
    scenario = cod(rule).replace({"runs": 1500})
    expected = numpy_baseline.summary(scenario)
    pd.testing.assert_frame_equal(project(scenario).summary(), expected, rtol=1e-6)
