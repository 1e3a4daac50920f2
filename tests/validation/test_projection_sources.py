"""Every comparison that the validation page shows for projections."""

import pytest

from validation import nielsen, projection_peers, skagen
from validation.comparison import surprises


@pytest.mark.parametrize("source", [skagen, nielsen, projection_peers])
def test_every_figure_agrees_but_the_known_misses(source):
    rows = source.compare()
    assert len(rows) > 20
    assert surprises(rows) == []
