"""The working groups' tables of catch options, and the recent examples against their advice."""

import json

import pandas as pd
import pytest

import fishsim
from tests.shared import shared_path
from validation import advice


@pytest.mark.parametrize("name", advice.CASES)
def test_every_published_cell_is_printed(name):
    assert [row for row in advice.compare_table(name) if not row.agrees] == []


@pytest.mark.parametrize("name", advice.CASES)
def test_no_cell_is_left_out_and_no_tolerance_widened(name):
    source = json.loads(shared_path(f"reference/advice/{name}.json").read_text("utf-8"))
    rows = [{"label": advice.INTERIM, **source["interim"]}] if source["interim"] else []
    expected = {}
    for row in rows + source["rows"]:
        for key, value in row["published"].items():
            cells = value if isinstance(value, dict) else {"": value}
            for fleet, cell in cells.items():
                column = f"{key.removeprefix('fleet_')}_{fleet}" if fleet else key
                expected[row["label"], column] = cell
    kept = pd.read_csv(advice.FOLDER / name / "published.csv", index_col="row").stack().dropna()
    assert kept.to_dict() == pytest.approx(expected, rel=1e-10)
    case = advice.CASES[name]
    assert source["tolerance"] == {"tonnes": advice.TONNES, "f": advice.F, "percent": case.percent}
    loose = {
        row["label"]: row["tolerance"]["tonnes"] for row in source["rows"] if "tolerance" in row
    }
    assert case.tonnes == loose


# `separate` is a calculation from the same inputs that was made without fishsim, with its rounding.
@pytest.mark.parametrize(
    ("name", "published", "separate", "rounding"),
    [
        ("north-sea-saithe-2025", 60_167, 57_800, 50),
        ("sea-bass-2022", 2_542, 2_542 * 1.005, 2_542 * 0.0005),
        ("norwegian-spring-herring-2024", 401_794, 401_794 - 53, 1),
    ],
)
def test_an_example_says_how_far_it_is_from_the_advice(name, published, separate, rounding):
    stock = fishsim.load_stock(name)
    options = fishsim.catch_options(fishsim.Scenario(stock, runs=100))
    catch = options["catch"].iloc[0]
    assert catch == pytest.approx(separate, abs=rounding)
    gap = abs(catch - published)
    distance = f"{gap / published:.1%}" if gap > published / 1000 else f"{gap:.0f} t"
    side = "above" if catch > published else "below"
    said = f"gives {catch:,.0f} t for {stock.start_year + 1} here, {distance} {side} the published "
    assert f"{said}advice of {published:,} t" in stock.notes
    assert len(options) == len(stock.defaults["forecast"]["options"])
