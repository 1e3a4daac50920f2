"""A chair finds the safe TAC, compares it with two proposals, and takes it all away."""

import re

import pytest

from fishsim import compare, load_scenario, solve
from fishsim.analysis.outlook.answer import outlook
from fishsim.common.wording import amount, percent

HOSTILE = "=1+1 <b>"


@pytest.mark.smoke
def test_a_meeting(visitor, visitors, tmp_path):
    visitor.open("runs=2000")
    visitor.type("Fixed TAC", 600).click("Pin to compare").click("Options").click("Find the limit")
    limit = float(visitor.field("Fixed TAC").input_value())
    assert f"A TAC of {limit:g} kt is the most that keeps the risk within 5%" in visitor.text()
    assert visitor.table("Catch options")[0][1] == amount(limit)
    visitor.click("Pin to compare").click("Compare").type("Fixed TAC", 450)
    visitor.type("Name of pinned scenario 1", HOSTILE)

    visitor.click("Report, save and load")
    file = visitor.download("Save the scenario file", tmp_path)
    saved = load_scenario(file)
    assert solve(saved).value == limit
    expected = compare({str(tac): saved.replace({"rule.tac": tac}) for tac in (600, limit, 450)})
    rows, points = visitor.table("Options over"), visitor.data("trade_off.options")
    assert (
        [row[0] for row in rows]
        == points["name"]
        == [HOSTILE, f"TAC {limit:g} kt", "TAC 450 kt (not pinned)"]
    )
    assert points["risk"] == expected.overall["risk"].tolist()
    assert [row[1] for row in rows] == [percent(risk) for risk in points["risk"]]
    assert [row[2] for row in rows] == [amount(catch) for catch in points["catch"]]
    medians = visitor.data("compared_ssb.medians")["y"]
    assert [row[4] for row in rows] == [amount(median[-1]) for median in medians]
    assert f"'TAC {limit:g} kt' yields most" in visitor.text()

    colleague = visitors(visitor.url).open(visitor.page.url.partition("?")[2])
    assert colleague.table("Options over") == rows
    colleague.click("Remove").type("Fixed TAC", 300)
    assert visitor.settle().table("Options over") == rows != colleague.table("Options over")

    visitor.type("Title of the report", HOSTILE)
    report = visitor.download("Save the report", tmp_path)
    assert report.name == "fishsim-1-1-b.html"
    colleague.context.set_offline(True)
    colleague.page.goto(report.as_uri())
    colleague.page.wait_for_function("Bokeh.documents.filter((doc) => doc.is_idle).length == 9")
    assert colleague.page.locator(".chart svg path").count() > 100
    assert colleague.text("h1") == HOSTILE
    assert sorted(colleague.table("Options over")) == sorted(rows)
    assert colleague.faults == []

    visitor.tick("Ghost on the Outlook").click("Restore").click("Outlook")
    assert visitor.data("ssb.ghost_labels")["text"] == [HOSTILE]
    assert visitor.text().startswith("A TAC of 600 kt")
    visitor.upload("Load a scenario file", file)
    assert visitor.text() == outlook(saved).sentence


def test_the_other_tabs_of_options(visitor, tmp_path):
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

    assert len(visitor.click("Kobe").table("Kobe II matrix")) == 10
    visitor.click("Skagen's tables").type("Settings across", "0, 2")
    first_year = visitor.table("Means by year")[0]
    assert len(first_year) == 1 + 3 * 2
    lines = visitor.download("CSV", tmp_path).read_text().splitlines()
    assert float(lines[1].split(",")[1]) == pytest.approx(float(first_year[1]), abs=0.5)
    visitor.click("Chances").type("In the years", 2020)
    assert "Chance of that SSB or more in 2020" in visitor.charts()
