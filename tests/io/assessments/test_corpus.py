"""Real assessment files, against the figures in their manifest."""

import csv

import pytest

from fishsim import Scenario, project
from fishsim.io.assessments.importing import import_files
from fishsim.io.files import files_at
from fishsim.model.stock.assessed import KG_PER_BIOMASS_UNIT
from tests.shared import shared_path

PROJECTED = """
lowestoft/celtic-sea-herring-2017 lowestoft/north-sea-herring-2018 taf/icelandic-haddock-2015
taf/north-sea-cod-2016 taf/sandeel-1r-2019 flstock/north-sea-plaice flstock/ten-ices-stocks
flstock/north-sea-plaice-by-sex flstock/sandeel-4-seasons sam/north-sea-cod-2021 agepro/example1
agepro/example2 agepro/example3 ss3/simple-small ss3/simple-3.24
""".split()  # noqa: SIM905
PARTIAL = """
lowestoft/gulf-of-maine-cod sam/north-sea-turbot-flsam sag/icelandic-cod sag/rds-named-csv
sag/north-sea-herring-2017 stock-recruit/course-2024 stock-recruit/course-2019-cod
stock-recruit/western-bluefin stock-recruit/icelandic-cod-two-files
""".split()  # noqa: SIM905
INPUTS_ONLY = [
    "lowestoft/north-sea-cod-2016",
    "lowestoft/north-sea-turbot-2018",
    "flstock/western-channel-plaice-inputs-only",
]
COD = "taf/north-sea-cod-2016"


def manifest():
    with shared_path("corpus/MANIFEST.csv").open() as file:
        return {row["path"]: row for row in csv.DictReader(file)}


def understood(*paths, **answers):
    return import_files(files_at(shared_path(f"corpus/{path}") for path in paths), answers)


def checked_stock(path):
    """The sample's stock, once its SSB and mean F are found to be the manifest's."""
    row = manifest()[path]
    stock = understood(path, stock="codNS" if "ten-ices" in path else None).usable()
    year = int(row["check_year"] or 1)
    if row["ssb"]:
        unit = "kt" if row["ssb_unit"].startswith(("kt", "1000 t")) else "t"
        unit = stock.units.biomass if row["ssb_unit"].startswith("not stated") else unit
        ssb = stock.observed("ssb")[year] * KG_PER_BIOMASS_UNIT[stock.units.biomass]
        assert ssb / KG_PER_BIOMASS_UNIT[unit] == pytest.approx(float(row["ssb"]), rel=0.005)
    if row["mean_f"] and row["f_ages"][0].isdigit() and year < stock.start_year:
        assert stock.observed("fbar")[year] == pytest.approx(float(row["mean_f"]), rel=0.005)
    return stock


def test_every_sample_is_tried():
    assert sorted(manifest()) == sorted(PROJECTED + PARTIAL + INPUTS_ONLY)


@pytest.mark.parametrize("path", PROJECTED)
def test_a_fitted_assessment_projects_from_near_its_last_ssb(path):
    stock = checked_stock(path)
    first = project(Scenario(stock, years=3, runs=200)).ssb[0].mean()
    assert 0.5 < first / stock.history["ssb"].dropna().iloc[-1] < 2


@pytest.mark.parametrize("path", PARTIAL)
def test_a_history_gives_a_partial_stock(path):
    stock = checked_stock(path)
    assert stock.age_structure is None
    assert len(stock.observed("recruits")) >= 14


@pytest.mark.parametrize("path", INPUTS_ONLY)
def test_inputs_alone_say_what_to_add(path):
    assert "no fitted stock numbers and F at age" in str(understood(path).fault)


@pytest.mark.parametrize(
    "paths",
    [
        ["lowestoft/north-sea-turbot-2018", "sam/north-sea-turbot-flsam"],
        ["lowestoft/north-sea-cod-2016", f"{COD}/output", f"{COD}/data/maturity.csv"],
    ],
)
def test_inputs_with_their_results_reproduce_the_ssb(paths):
    assert understood(*paths).comparison["ssb_difference"].abs().median() < 0.005


@pytest.mark.parametrize("path", ["agepro/example1", "agepro/example2", "ss3/simple-3.24"])
def test_the_recomputed_ssb_is_the_models_own(path):
    assert understood(path).comparison["ssb_difference"].abs().max() < 0.005
