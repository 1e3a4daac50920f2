"""What assessment programs really wrote, against figures that were read from it by other means."""

import csv
import math
import re

import pytest

from fishsim import Scenario, project
from fishsim.io.assessments.importing import import_paths
from fishsim.io.stocks.description import first_ssb
from fishsim.model.scenario import status_quo
from fishsim.model.stock.assessed import FISH_PER_UNIT, KG_PER_BIOMASS_UNIT
from tests.shared import shared_path

COUNT = 23
# The manifest counts a BAM fleet's discards as a fleet of their own, and an idle fleet too.
FLEETS = {"bam/red-porgy-2020": 3}
CAUTIONED = {
    "ss3/chilean-hake-2020": "maturity",
    "wham/atlantic-mackerel-old-layout": "fit",
    "tables/st-pierre-bank-cod-2022": "m",
}


@pytest.mark.parametrize("number", range(COUNT))
def test_the_stock_meets_the_manifest(number):
    with shared_path("assessments/MANIFEST.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == COUNT
    row = rows[number]
    flags = re.findall(r"--(\S+) (\S+)", row["import_args"])
    answers = {flag.replace("-", "_"): value for flag, value in flags}
    stock = import_paths([shared_path(f"assessments/{row['path']}")], answers).usable()
    by_age, units, past = stock.by_age, stock.units, stock.history.loc[int(row["check_year"])]
    tonnes = ssb_unit = KG_PER_BIOMASS_UNIT[units.biomass] / 1000
    if "eggs" in row["ssb_unit"]:
        power = re.fullmatch(r"×10(\S+) eggs", units.ssb)[1]
        ssb_unit = 10 ** int(power.translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")))
        ssb_unit /= FISH_PER_UNIT[row["ssb_unit"].split()[0]]
    thousands = FISH_PER_UNIT[units.numbers] / 1000
    ours = past["ssb"] * ssb_unit, past["fbar"], past["recruits"] * thousands
    theirs = [float(row[name]) for name in ("ssb", "fbar", "recruits_thousands")]
    assert ours == pytest.approx(theirs, rel=0.01), row["path"]
    assert stock.start_year == int(row["start_year"])
    assert "-".join(map(str, by_age.fbar_ages)) == row["fbar_ages"]
    assert by_age.ages[[0, -1]].tolist() == [int(row["first_age"]), int(row["last_age"])]
    assert (len(by_age.fleet_names) or 1) == FLEETS.get(row["path"], int(row["fleets"]))
    assert by_age.has_landings == (row["has_discards"] == "yes")
    assert [*dict(stock.cautions)] == [*filter(None, [CAUTIONED.get(row["path"])])]
    if row["ssb_start"]:
        assert first_ssb(stock) * ssb_unit == pytest.approx(float(row["ssb_start"]), rel=0.1)
    assert abs(math.log(status_quo(stock)[0] * tonnes / float(row["catch_t"]))) < math.log(2.5)
    first = project(Scenario(stock, years=2, runs=50)).ssb[0].mean()
    assert first == pytest.approx(first_ssb(stock), rel=0.15)
