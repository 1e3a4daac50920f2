"""Every comparison that the validation page shows for projections."""

import pytest

from validation import nielsen, projection_peers, skagen


@pytest.mark.parametrize("source", [skagen, nielsen, projection_peers])
def test_every_figure_agrees(source):
    rows = source.compare()
    assert len(rows) > 20
    assert [row for row in rows if not row.agrees] == []
