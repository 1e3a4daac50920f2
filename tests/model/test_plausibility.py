from dataclasses import replace

import pytest

from fishsim import load_scenario, load_stock
from fishsim.analysis.outlook.answer import outlook
from fishsim.io.stocks.library import example_names
from fishsim.io.stocks.saving import save_stock
from fishsim.model.plausibility import stock_cautions
from fishsim.model.stock.assessed import Units
from tests.engine.small_stock import small_scenario, small_stock

SMALL = small_stock()


@pytest.mark.parametrize("name", example_names())
def test_real_stocks_raise_no_doubt(name):
    assert stock_cautions(load_stock(name)) == []


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (
            {"units": Units(numbers="billions")},
            "800,000 kt, but the history's SSB of 1999 is 1,000",
        ),
        ({"units": Units(weight="g")}, "0.800 kt, but the history's SSB of 1999 is 1,000"),
        ({"history": SMALL.history.assign(recruits=4e5)}, "400 millions, but the history's"),
        ({"reference": {"blim": 0.6}}, "Blim is 0.600 kt, but the nearest known SSB is 500"),
        ({"reference": {"blim": 6e5}}, "Blim is 600,000 kt, but the nearest known SSB is 1,000"),
    ],
)
def test_a_factor_of_1000_is_the_first_caution(changes, said):
    assert said in outlook(small_scenario(replace(SMALL, **changes))).cautions[0]


def test_whatever_reads_a_scenario_file_is_warned(tmp_path):
    save_stock(replace(SMALL, reference={"blim": 0.6}), tmp_path / "small")
    (tmp_path / "s.toml").write_text('stock = "small"')
    with pytest.warns(UserWarning, match="Check the units: Blim"):
        load_scenario(tmp_path / "s.toml")


def test_points_out_of_order_are_doubted():
    (said,) = stock_cautions(replace(SMALL, reference={"blim": 700, "bpa": 600, "fmsy": 0.2}))
    assert "Blim (700) is above Bpa (600)" in said


@pytest.mark.parametrize(
    ("column", "header", "doubted"),
    [
        ("ssb", "sbb", True),
        ("ssb", "bss", True),
        ("recruits", "recriuts", True),
        ("ssb", "sst", False),
        ("ssb", "salinity", False),
    ],
)
def test_a_misspelt_column_is_doubted(column, header, doubted):
    history = SMALL.history.assign(**{header: SMALL.history[column], column: float("nan")})
    said = stock_cautions(replace(SMALL, history=history))
    assert any(f"no '{column}', and its '{header}'" in one for one in said) == doubted
