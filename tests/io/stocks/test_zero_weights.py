"""A weight of 0 stands for "none were weighed"."""

import math

import pytest

from fishsim import Scenario, project
from fishsim.io.stocks.folder import read_stock_folder
from fishsim.model.plausibility import stock_cautions

SETTINGS = """name = "Made up"
start_year = 2021
fbar_ages = [2, 3]
plus_group = true
units = {numbers = "millions", weight = "kg", biomass = "kt"}
reference = {blim = 100}
"""
AGES = """age,numbers,stock_weight,catch_weight,maturity,m,f
1,100,0.5,0.5,0,0.2,0.1
2,80,1,1,1,0.2,0.3
3,100,2,2,1,0.2,0.3
"""
CATCH = 50 / 3 * -math.expm1(-0.3) + 280 * 0.6 * -math.expm1(-0.5)  # Baranov's: 70.4


def stock(ages=AGES, **tables):
    files = {"stock.toml": SETTINGS, "ages.csv": ages} | {f"{n}.csv": t for n, t in tables.items()}
    return read_stock_folder({name: text.encode() for name, text in files.items()})


@pytest.mark.parametrize("source", ["mean", "random"])
@pytest.mark.parametrize("column", ["catch_weight", "stock_weight"])
def test_a_past_weight_of_0_is_a_gap(source, column):
    past = stock(biology=f"years,age,{column}\n2018,3,2\n2019,3,0\n2020,3,2\n")
    recruits = {"model": "lognormal", "median": 100, "noise": "none"}
    runs = project(
        Scenario(past, years=2, runs=30, recruitment=recruits, biology={"source": source})
    )
    assert runs.catch[0] == pytest.approx(CATCH)
    assert runs.ssb[1] == pytest.approx(100 * math.exp(-0.3) + 360 * math.exp(-0.5))


@pytest.mark.parametrize(
    ("row", "said"),
    [("3,100,2,0", "'catch_weight' is 0 at age 3"), ("3,100,0,2", "'stock_weight' is 0 at age 3")],
)
def test_a_status_quo_weight_of_0_is_a_caution(row, said):
    (caution,) = stock_cautions(stock(AGES.replace("3,100,2,2", row)))
    assert said in caution


def test_fish_that_are_neither_caught_nor_mature_need_no_weight():
    ages = AGES.replace("0.5,0.5,0,0.2,0.1", "0,0,0,0.2,0")
    assert stock_cautions(stock(ages)) == []
    assert "age 1" in stock_cautions(stock(ages, biology="years,age,f\n2018,1,0.1\n"))[0]
