"""Every import checks itself, and asks for what a meeting needs."""

import pytest
from numpy.testing import assert_allclose

from fishsim import Scenario, project
from fishsim.analysis.outlook.cautions import of_assumptions
from fishsim.io.assessments.importing import import_files
from fishsim.io.stocks.contents import edited
from fishsim.io.stocks.saving import zip_bytes
from tests.io import samples
from tests.io.samples import Truth, imported, origins, refusal, text

TRUTH = Truth()
SUMMARY = "cod/output/summary.csv"


def with_totals(ssb=1, catch=1, catch_header="Catch"):
    _, *rows = samples.summary_rows(TRUTH)
    scaled = [[year, r, s * ssb, c * catch, f] for year, r, s, c, f in rows]
    return samples.taf(TRUTH) | {SUMMARY: text([["Year", "R", "SSB", catch_header, "F"], *scaled])}


def test_the_last_year_stands_beside_the_files_and_the_first_projected():
    found = imported(with_totals())
    last = [TRUTH.ssb[-1], TRUTH.catch[-1], TRUTH.fbar[-1], TRUTH.recruits[-1]]
    assert_allclose(found.check[["in_file", "recomputed"]].T, [last, last], rtol=1e-5)
    assert found.check["projected"][2] == pytest.approx(TRUTH.fbar[-3:].mean())
    assert found.stock.cautions == ()


@pytest.mark.parametrize(
    ("totals", "cause"),
    [
        ({"ssb": 0.5}, "both sexes"),
        ({"ssb": 2.2046}, "pounds"),
        ({"ssb": 10}, "another unit"),
        ({"catch": 0.1}, "another unit"),
        ({"catch": 4}, "catch weights or F"),
    ],
)
def test_a_misreading_stops_the_import_unless_it_is_accepted(totals, cause):
    stopped = import_files(with_totals(**totals))
    assert (stopped.stock, len(stopped.check)) == (None, 4)
    assert cause in str(stopped.fault)
    assert cause in imported(with_totals(**totals), accept_gaps=True).stock.cautions[0][1]


def test_a_smaller_gap_is_a_caution_on_every_result():
    stock = imported({"a.zip": zip_bytes(imported(with_totals(ssb=1.1)).stock)}).stock
    assert "SSB is 9% below the file's own" in of_assumptions(Scenario(stock))[0]


def test_landings_may_be_far_below_the_catch():
    stock = imported(with_totals(catch=0.3, catch_header="Landings")).stock
    assert "leaves out discards" in dict(stock.cautions)["catch"]


def test_a_start_that_is_far_from_the_history_stops_the_import():
    header, *rows = samples.forecast_rows(TRUTH)
    files = {"input.csv": text([header, *([age, n * 25, *rest] for age, n, *rest in rows)])}
    files["summary.csv"] = text(samples.summary_rows(TRUTH))
    assert "Check the units of the numbers" in refusal(files)


def test_a_history_alone_says_what_was_missing():
    files = {name: data for name, data in samples.taf(TRUTH).items() if "matur" not in name}
    assert "no maturity, so only the history is kept" in imported(files).warnings[0]
    assert "no stock numbers" in imported({"a.csv": samples.taf(TRUTH)[SUMMARY]}).notes[0]


def test_reference_points_and_the_tac_are_asked_for():
    assert {origins(imported(with_totals()))[key] for key in ("blim", "fmsy", "tac")} == {"missing"}
    stock = imported(with_totals(), blim="12,500", fmsy="0,3", tac=9000).stock
    assert stock.reference == {"blim": 12_500, "fmsy": 0.3}
    assert project(Scenario(stock, years=2, runs=3)).catch[0] == pytest.approx(9000)
    again = imported({"a.zip": zip_bytes(stock)}, bpa=20_000)
    assert (origins(again)["tac"], again.stock.reference["bpa"]) == ("file", 20_000)


def test_a_stand_in_is_taken_back_when_the_real_value_is_given():
    files = {"a.csv": b"Age,N,F,Mat,W\n1,900,.1,0,1\n2,500,.3,1,2\n"}
    found = imported(files)
    assert ["stands in" in one or "no Blim" in one for one in found.warnings] == [True, True]
    assert not imported(files, m=0.3, blim=400).warnings
    mended = edited(found.stock, {"blim": 400}, {(0, "m"): "0.3", (1, "m"): "0.3"})
    assert (mended.cautions, "no Blim" in mended.notes) == ((), False)
