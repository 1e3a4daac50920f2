"""Three whole meetings, from the first screen to the minutes."""

import re

import pytest

from fishsim import (
    catch_options,
    import_stock,
    load_scenario,
    load_stock,
    project,
    robustness,
    solve,
)
from fishsim.analysis.outlook.answer import outlook
from fishsim.common.wording import amount, chance
from fishsim.model.presets import opening
from tests.browser.test_stock_page import saved
from tests.io import samples

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HOSTILE = "=1+1 <b>"


def minutes(visitor, visitors, folder):
    """The report, opened with no network."""
    file = visitor.download("Save the report", folder)
    reader = visitors(visitor.url)
    reader.context.set_offline(True)
    reader.page.goto(file.as_uri())
    reader.page.wait_for_function("Bokeh.documents.filter((doc) => doc.is_idle).length == 9")
    assert reader.page.locator(".chart svg path").count() > 100
    assert reader.faults == []
    return reader


def pages_before_the_annex(reader):
    reader.page.evaluate(
        """() => {
          const annex = document.querySelector("h1.new-page")
          while (annex.nextSibling) annex.nextSibling.remove()
          annex.remove()
        }"""
    )
    return len(re.findall(rb"/Type /Page\b", reader.page.pdf(prefer_css_page_size=True)))


@pytest.mark.smoke
def test_next_years_herring_tac_among_three_proposals(visitor, visitors, tmp_path):
    visitor.open().click("Futures and seed").type("Futures", "2,000")
    visitor.click("Decided years and the forecast").type("Interim catch", "480 000 t")
    visitor.type("Fixed TAC", "450 kt").click("Pin this proposal")
    visitor.drag("Next year's TAC", 0.3).choose("Harvest rule", "ICES advice rule")
    assert visitor.field("Next year's TAC").input_value() == "−20%"
    assert visitor.figures()["TAC for 2018"] == "384 kt"
    visitor.click("Pin this proposal").type("Next year's TAC", "600 kt").click("Pin this proposal")
    visitor.click("Options").type("Name of proposal 1", HOSTILE)

    scenario = opening(load_stock("north-sea-herring"))
    scenario = scenario.replace({"runs": 2000, "rule.interim_catch": {2017: 480}})
    proposals = {
        HOSTILE: {"rule.type": "fixed_tac", "rule.tac": 450},
        "−20%, then ICES rule, F 0.33": {"rule.type": "ices", "rule.next_tac_change": -0.2},
        "600 kt, then ICES rule, F 0.33": {"rule.type": "ices", "rule.next_tac": 600},
    }
    expected, rows = robustness(scenario, proposals), visitor.table("Proposals by assumptions")
    assert [row[:2] for row in rows] == [
        *map(list, zip(proposals, ["450 kt", "384 kt", "600 kt"], strict=True))
    ]
    assert [cell.split()[1:3] for row in rows for cell in row[2:-1]] == [
        [chance(one.risk, 2000, 0.05), amount(one.catch)] for one in expected.itertuples()
    ]
    assert visitor.data("trade_off.options")["risk"] == [*expected["risk"][::6]]

    visitor.click("Change the columns").tick("Stock overrated")
    visitor.type("Its value", "0,8").click("Add the column")
    visitor.page.get_by_role("button", name="Mark as agreed").nth(1).click()
    rows = visitor.settle().table("Proposals by assumptions")
    assert "Productivity: 0.8" in visitor.text(".proposals thead")
    assert [row[-1] for row in rows[1:]] == ["holds in all 6"] * 2
    colleague = visitors(visitor.url).open(visitor.page.url.partition("?")[2])
    assert colleague.table("Proposals by assumptions") == rows
    colleague.click("Remove")
    assert visitor.settle().table("Proposals by assumptions") == rows

    options = visitor.click("Limit and catch options").table("Catch options")
    assert options[0][:2] == ["This proposal: −20%, then ICES rule, F 0.33", "384"]
    visitor.click("Report, save and load").type("Title of the report", HOSTILE)
    file = visitor.download("Save the scenario file", tmp_path)
    agreed = load_scenario(file)
    assert agreed == scenario.replace([*proposals.values()][1])
    reader = minutes(visitor, visitors, tmp_path)
    assert reader.text("h1") == f"{HOSTILE}\nAnnex"
    assert reader.text("h2").split("\n")[:4] == [
        "Agreed: −20%, then ICES rule, F 0.33",
        "The assumptions",
        "The proposals",
        "Catch options for 2018",
    ]
    assert (reader.table("Proposals by"), reader.table("Catch options")) == (rows, options)
    assert pages_before_the_annex(reader) == 2

    visitor.click("Proposals").tick("Ghost on the Outlook").click("Reset").click("Outlook")
    assert visitor.data("ssb.ghost_labels")["text"] == [HOSTILE]
    visitor.upload("Load a scenario file", file)
    assert visitor.text() == f"North Sea herring. {outlook(agreed).sentence}"


def test_rebuilding_a_depleted_stock(visitor, visitors, tmp_path):
    visitor.open().choose("Stock", "Southern Gulf of St. Lawrence cod")
    assert float(visitor.figures()["TAC for 1996"].split()[0]) < 2  # it opens as closed as it was
    visitor.click("Futures and seed").type("Futures", 1000)
    visitor.click(re.compile("Question")).type("Limit", "150 kt").type("Accepted risk", 10)
    assert "The spawning stock starts below 150 kt" in visitor.text()
    visitor.click("Pin this proposal").click(re.compile("Judge risk from"))
    year = int(visitor.field("Judge from").input_value())
    assert f"Judge from is now ‘{year}’" in visitor.notice()

    visitor.click("Options").click("Limit and catch options")
    visitor.click(re.compile("Rebuild the stock")).type("By the year", 2005)
    before = visitor.type("With a chance of", "80%").page.url
    visitor.click("Find the rebuilding F")
    assert "a chance of 80% that the spawning stock is at least 150 kt in 2005" in visitor.text()
    assert visitor.page.url == before
    multiplier = float(visitor.click("Pin it").field("F multiplier").input_value())
    plan = opening(load_stock("southern-gulf-cod")).replace(
        {"runs": 1000, "rule.multiplier": multiplier}
    )
    assert (project(plan).ssb[2005 - 1996] >= 150).mean() == pytest.approx(0.8, abs=0.002)

    visitor.click("Proposals").page.get_by_role("button", name="Mark as agreed").last.click()
    visitor.settle().click("Reset")
    assert (visitor.field("Limit").input_value(), visitor.field("Accepted risk").input_value()) == (
        "150",
        "10%",
    )
    reader = minutes(visitor, visitors, tmp_path)
    assert reader.text("h2").startswith(f"Agreed: F × {multiplier}")
    assert f"below 150 kt in {year}–2015" in reader.text()


def test_an_uploaded_assessment_through_to_the_report(visitor, visitors, tmp_path):
    files = saved(tmp_path, {"cod.rds": samples.rds(samples.flstock(samples.Truth(years=30)))})
    visitor.open("page=stock/upload").upload("Assessment files", *files).click("Use this stock")
    assert visitor.text().startswith("Made-up cod. ")
    assert "customary errors" in visitor.text(".assuming")
    visitor.click("Futures and seed").type("Futures", 500).click(re.compile("Judge risk from"))
    year = int(re.search(r"\d{4}", visitor.notice())[0])
    visitor.type("F multiplier", 0.5)
    visitor.click("Pin this proposal").click("Options").click("Limit and catch options")
    visitor.click("Find the limit").click("Pin it")
    scenario = opening(import_stock(*files)).replace({"runs": 500, "risk.first_year": year})
    limit = solve(scenario)
    assert float(visitor.field("F multiplier").input_value()) == limit.value

    rows = visitor.click("Proposals").click("Mark as agreed").table("Proposals by")
    visitor.page.reload()
    visitor.page.get_by_role("button", name="✓ Agreed").wait_for()
    reader = minutes(visitor.settle(), visitors, tmp_path)
    assert reader.text("h2").startswith("Agreed: F × 0.5")
    assert reader.table("Proposals by") == rows
    halved = catch_options(scenario.replace({"rule.multiplier": 0.5}))
    assert reader.table("Catch options")[0][1] == amount(halved["catch"][0])


def test_a_pin_follows_the_assumptions(visitor):
    visitor.open("v=1&page=options/compare").type("Fixed TAC", 450).click("Pin this proposal")
    assert visitor.table("Options over")[0][:2] == ["TAC 450 kt", "0.2%"]
    visitor.click("More on recruitment").type("Productivity", 0.7)
    assert [row[:2] for row in visitor.table("Options over")] == [["TAC 450 kt", "56%"]]
    assert "‘TAC 450 kt’ holds under none" in visitor.text()
    assert "other assumptions" not in visitor.text(".caution")


def test_a_pin_of_an_old_link_is_marked_where_its_assumptions_differ(visitor):
    visitor.open(
        "v=1&page=options/compare&runs=200&pin1.runs=200&pin1.recruitment.productivity=0.7"
    )
    assert "It came with other assumptions (Productivity: 0.7)" in visitor.text(".caution")
    assert "Productivity: 0.7" in visitor.click("Show with its own assumptions").text(".assuming")


def test_the_limit_comes_with_the_one_that_holds_under_all_assumptions(visitor):
    visitor.open("v=1&page=options&runs=1000").click("Find the limit")
    assert "But F goes above Flim" in visitor.text()
    assert visitor.click(re.compile("Show F")).tone() == "wary"
    visitor.type("Fixed TAC", 520).click("Find the limit")
    as_set, in_all = map(float, re.findall(r"([\d.]+) kt every year is the most", visitor.text()))
    assert in_all < 0.8 * as_set
    visitor.page.get_by_role("button", name="Pin it").last.click()
    assert (
        visitor.settle()
        .click("Proposals")
        .table("Proposals by")[0][-1]
        .startswith("holds in all 6")
    )


def test_a_click_on_the_heat_map_sets_two_sliders(visitor):
    visitor.open("runs=300&rule.type=target_ssb&page=options/two-settings&rule.tac=none")
    assert "rule.tac: must be a number" in visitor.notice()
    x, y = visitor.page.evaluate(
        """() => {
          const view = Bokeh.index.get_one(fishsim.doc.get_model_by_name("heat_map"))
          const {left, top} = view.el.getBoundingClientRect()
          return [left + view.frame.x_scale.compute(3), top + view.frame.y_scale.compute(5)]
        }"""
    )
    visitor.page.mouse.click(x, y)
    visitor.page.wait_for_url(re.compile("rule.q=1.5"))
    assert visitor.settle().field("Target SSB").input_value() == "1200"
    assert visitor.data("heat_map.marker") == {"x": [3], "y": [5]}

    assert "Smoothing q is now ‘1.5’" in visitor.notice()
    assert len(visitor.table("Kobe II matrix")) == 10
