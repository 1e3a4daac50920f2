import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image

from fishsim import Scenario, load_stock, project

HERRING = Scenario(load_stock("north-sea-herring"))


def median_ssb(settings):
    return pytest.approx(np.median(project(HERRING.replace(settings)).ssb, axis=1))


@pytest.mark.smoke
def test_the_five_sliders_move_the_charts(visitor, tmp_path):
    visitor.open()
    assert visitor.data("ssb.fan")["p50"] == median_ssb({})
    for label in ("F multiplier", "Fixed TAC", "Target SSB", "Smoothing q", "Kernel sigma"):
        box = visitor.handle(label).bounding_box()
        assert box["y"] + box["height"] < 768
        before = [visitor.data(f"{name}.fan") for name in ("ssb", "catch", "f")]
        visitor.drag(label, 0.62, release=False)  # the charts follow while the handle is held
        after = [visitor.data(f"{name}.fan") for name in ("ssb", "catch", "f")]
        visitor.page.mouse.up()
        assert all(one != other for one, other in zip(before, after, strict=True)), label

    visitor.click("Reset").drag("Fixed TAC", *np.linspace(0.2, 0.9, 15), 0.6)
    tac = float(visitor.field("Fixed TAC").input_value())
    assert tac == pytest.approx(600, abs=10)
    assert visitor.data("ssb.fan")["p50"] == median_ssb({"rule": {"type": "fixed_tac", "tac": tac}})
    assert visitor.data("risk_by_setting.marker")["x"] == [tac]
    assert "cannot be taken in full" in visitor.text(".caution")
    assert visitor.page.evaluate("history.length") == 2  # the blank tab and this page

    visitor.page.locator(".chart").first.hover()
    picture = visitor.download(re.compile("Save as a picture: Spawning stock"), tmp_path)
    image = Image.open(picture)
    assert image.width >= 2400
    assert len(image.getcolors(2**24)) > 50


def test_bad_input_keeps_the_last_good_result(visitor):
    visitor.open("runs=500")
    before = visitor.data("ssb.fan"), visitor.text()
    assert "Fixed TAC: must be a number, not '<b>'" in visitor.type("Fixed TAC", "<b>").notice()
    assert visitor.field("Fixed TAC").input_value() == "500"
    visitor.click("More on recruitment").type("Use recruits from", 2015)
    assert "4 or more pairs" in visitor.text(".caution")
    assert (visitor.data("ssb.fan"), visitor.text()) == before

    visitor.choose("Stock", "North Sea sandeel")
    assert "starts below 110 kt (Blim)" in visitor.text()
    assert "not current advice" in visitor.text(".note")
    visitor.click(re.compile("Judge risk from"))
    assert "starts below" not in visitor.text()

    visitor.choose("Harvest rule", "ICES advice rule")
    assert "today's values stand in" in visitor.notice()
    visitor.tick("Show five single futures").click(re.compile("More charts"))
    assert len(visitor.data("catch.runs")["y"]) == 5
    assert max(visitor.data("rule.curve")["f"]) == pytest.approx(0.63)


def test_keyboard_and_contrast(visitor):
    visitor.open("runs=500")
    visitor.handle("F multiplier").focus()
    visitor.page.keyboard.press("ArrowRight")
    assert visitor.settle().text().startswith("Fishing at 1.01 × today's")
    visitor.page.get_by_role("button", name="Help: Smoothing q").press("Enter")
    assert "How hard the target rule reacts" in visitor.text(".help-text")
    visitor.page.keyboard.press("Escape")
    visitor.click("Report, save and load").click("Limit and risk")
    for page in ("Outlook", "Options"):
        found = Axe().run(visitor.click(page).page)
        assert not found.violations_count, found.generate_report()
