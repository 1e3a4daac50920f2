"""The Stock page: its inputs, bringing a stock, and editing one."""

import re

import pytest

from fishsim import Scenario, import_stock, load_stock, reference_points
from fishsim.common.wording import f_text
from fishsim.io.files import MAX_UPLOAD_BYTES
from tests.io import fits, samples
from tests.io.stocks.test_format_2 import SAMPLES
from tests.shared import ROOT

TRUTH = samples.Truth()


def saved(folder, files):
    paths = [folder / name.split("/")[-1] for name in files]
    for path, data in zip(paths, files.values(), strict=True):
        path.write_bytes(data)
    return paths


@pytest.mark.smoke
def test_upload_answer_and_move_a_slider(visitor, tmp_path):
    visitor.open("page=stock/upload")
    visitor.upload("Assessment files", *saved(tmp_path, samples.lowestoft(TRUTH)))
    assert "read as Lowestoft files. It starts in 2013" in visitor.text()
    assert visitor.table("Check against")[0][:4] == ["SSB (t)", "2012", "", f"{TRUTH.ssb[-1]:,.0f}"]
    proposals = visitor.page.locator("mark").count()

    visitor.type("Fbar ages", "2-9")
    assert "not within the ages 1-5" in visitor.text(".caution")
    visitor.type("Fbar ages", "2-4").type("Name", "<i>Cod</i> & co")
    assert visitor.page.locator("mark").count() == proposals - 2
    assert visitor.text().startswith("<i>Cod</i> & co, read as")
    assert visitor.field("Status quo Fbar").input_value() == f"{TRUTH.fbar[-3:].mean():.4g}"

    visitor.click("Use this stock")
    assert visitor.field("Stock").input_value() == "<i>Cod</i> & co (yours)"
    before = visitor.data("ssb.fan")
    assert visitor.drag("F multiplier", 0.9).data("ssb.fan") != before


def test_a_gap_stops_the_import_and_the_limit_and_tac_are_asked_for(visitor, tmp_path):
    fit = fits.asap(TRUTH)
    files = {"cod.rdat": fits.rdat(fit | {"SSB": fit["SSB"] / 2})}
    visitor.open("page=stock/upload").upload("Assessment files", *saved(tmp_path, files))
    assert "both sexes" in visitor.text(".caution")
    assert visitor.table("Check against")[0][4] == "+100%"
    visitor.choose("Use it despite the gap", "yes")
    visitor.type("Blim", "12,500").type("This year's TAC", "9000").click("Use this stock")
    page = visitor.page.get_by_text
    assert page("12,500 t").count()
    assert page("recomputed SSB is").count()
    assert visitor.data("catch.fan")["p50"][0] == pytest.approx(9000)


def test_a_pasted_history_takes_its_ages_from_a_second_upload(visitor, tmp_path):
    visitor.open("page=stock/upload")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_UPLOAD_BYTES + 1)
    picker = visitor.upload("Assessment files", tmp_path / "huge.csv").field("Assessment files")
    assert "at most 100 MB" in picker.evaluate("box => box.validationMessage")
    visitor.upload(
        "Assessment files", *saved(tmp_path, {"bad.csv": b"Year,SSB,R\n1990,x,1\n1991,2,3"})
    )
    assert "bad.csv: line 2, column 'SSB'" in visitor.text(".caution")
    assert visitor.field("Stock").input_value() == "North Sea herring"

    visitor.click(re.compile("Or paste a table"))
    visitor.field("A table").fill(samples.text(samples.summary_rows(TRUTH), "\t").decode())
    assert "no ages to project yet" in visitor.click("Read this table").text()
    ages = saved(tmp_path, {"ages.csv": samples.text(samples.forecast_rows(TRUTH))})
    assert "It starts in 2013" in visitor.upload("Add more files", *ages).text()


def test_an_edit_shows_in_the_inputs_and_in_the_download(visitor, tmp_path):
    visitor.open("page=stock/edit&stock=north-sea-sole")
    visitor.type("Blim", "30000").type("Maturity, age 2", "2").click("Apply the changes")
    assert "2 is above 1" in visitor.notice()
    visitor.type("Maturity, age 2", "0,5").click("Apply the changes").click("Inputs")
    assert visitor.text() == "North Sea sole (edited)"
    assert "Nielsen (1980)" in visitor.text("p")
    assert visitor.table("Reference points")[0] == ["Blim", "30,000", "t"]
    maturity = visitor.charts()["Maturity"][0]
    assert maturity["y"][:3] == [0, 0.5, 1]

    stock = load_stock(visitor.download("Stock as workbook", tmp_path))
    assert (stock.reference["blim"], stock.by_age.biology.maturity[1]) == (30_000, 0.5)
    assert stock.by_age.biology.f == pytest.approx(load_stock("north-sea-sole").by_age.biology.f)
    assert load_stock(visitor.download("Stock as zip", tmp_path)) == stock


def test_a_scientist_goes_from_an_flstock_to_fmsy(visitor, tmp_path):
    files = saved(tmp_path, {"cod.rds": samples.rds(samples.flstock(samples.Truth(years=30)))})
    visitor.open("page=stock/upload").upload("Assessment files", *files)
    assert "Made-up cod, read as FLR FLStock" in visitor.text()
    visitor.click("Use this stock").click("Recruitment").click("Kernel and curves")
    assert len(visitor.table("Curves fitted to 29 year classes")) == 5
    visitor.click("Ricker").click("Reference points")
    with pytest.warns(UserWarning):
        stock = import_stock(*files)
    fmsy = reference_points(Scenario(stock, recruitment={"model": "ricker"})).values["fmsy"]
    assert visitor.table("Computed reference points")[0][:2] == [
        "Fmsy (deterministic)",
        f_text(fmsy),
    ]


def test_an_uploaded_stock_shows_its_fleets_and_passes_an_edit_on_to_them(visitor, tmp_path):
    visitor.open("page=stock/upload").upload("Assessment files", SAMPLES / "three-fleets.xlsx")
    visitor.click("Use this stock").click("Stock").click("Edit")
    visitor.type("Fishing mortality (F), age 2", "0.8").click("Apply the changes").click("Inputs")
    assert visitor.table("By fleet")[1][:4] == ["trawl", "2", "0.600", "0.400"]
    assert visitor.table("Coming years")[-1][:3] == ["2027", "trawl", "1"]
    stock = load_stock(visitor.download("Stock as zip", tmp_path))
    assert stock.by_age.fleet_names[1] == "Línubátar við Ísland"


def test_an_agepro_input_opens_on_the_f_that_rebuilds(visitor):
    files = sorted((ROOT / "validation" / "agepro" / "rebuild").glob("case.*"))
    visitor.open("page=stock/upload").upload("Assessment files", *files)
    assert "Rebuilding: an F of 0.18" in visitor.page.get_by_text("Rebuilding: an F").inner_text()
    visitor.click("Use this stock").click("Outlook")
    assert "schedule" in visitor.text()
    assert "uncertainty" not in visitor.page.url
