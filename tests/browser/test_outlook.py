import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image

from fishsim import load_stock, project
from fishsim.model.presets import opening

HERRING = opening(load_stock("north-sea-herring"))


def median_ssb(settings):
    return pytest.approx(np.median(project(HERRING.replace(settings)).ssb, axis=1))


@pytest.mark.smoke
def test_the_five_sliders_move_the_charts(visitor, tmp_path):
    visitor.open()
    assert visitor.data("ssb.fan")["p50"] == median_ssb({})
    assert visitor.figures()["TAC for 2017"] == "484 kt"
    assert "customary errors" in visitor.text(".assuming")
    assert "uncertainty.advice_sd=0.212" in visitor.page.url
    for chart in visitor.page.locator(".chart").all():
        assert chart.bounding_box()["y"] + chart.bounding_box()["height"] < 768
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
    assert visitor.settle().text().startswith("North Sea herring. Fishing at 1.01 × today's")
    visitor.page.get_by_role("button", name="Help: Smoothing q").press("Enter")
    assert "How hard the target rule reacts" in visitor.text(".help-text")
    visitor.page.keyboard.press("Escape")
    visitor.click("Report, save and load").click(re.compile("Question"))
    for page in ("Outlook", "Options"):
        found = Axe().run(visitor.click(page).page)
        assert not found.violations_count, found.generate_report()


def test_six_charts_and_five_sliders_fit_whatever_the_stock_opens_on(visitor):
    visitor.open("runs=100")
    for stock in ("North Sea sole", "Icelandic cod", "Sea bass, 2022"):
        shown = visitor.choose("Stock", stock).page.locator(".chart").locator("visible=true")
        boxes = [chart.bounding_box() for chart in shown.all()]
        boxes = boxes[:6] if stock.startswith("Sea bass") else boxes  # its fleets come beneath
        assert [box["y"] + box["height"] < 768 for box in boxes] == [True] * 6
        sigma = visitor.handle("Kernel sigma").bounding_box()
        assert sigma["y"] + sigma["height"] < 768
    assert not visitor.field("Trigger SSB").count()
    visitor.choose("Harvest rule", "Fixed catch (TAC)").choose("Harvest rule", "ICES advice rule")
    assert visitor.field("Trigger SSB").is_visible()


def test_recruitment_alone_is_said_to_understate_the_risk(visitor):
    visitor.open().choose("Errors", "Recruitment only")
    assert "uncertainty." not in visitor.page.url
    assert "understates the risk" in visitor.text(".assuming mark")
    assert visitor.figures()["Risk"] == "<0.1%"
    visitor.choose("Errors", "Own").type("Overshoot", "10%")
    assert "own errors" in visitor.text(".assuming")


def test_undo_takes_back_a_whole_drag_and_so_does_the_browser(visitor):
    def state():
        return visitor.settle().field("F multiplier").input_value(), visitor.text()

    visitor.open("runs=200")
    assert visitor.page.get_by_role("button", name="Undo").is_disabled()
    first = state()
    visitor.drag("F multiplier", 0.4, 0.5, release=False)
    track = visitor.handle("F multiplier").bounding_box()
    visitor.page.mouse.move(track["x"] + 30, track["y"] + 5)
    visitor.page.mouse.up()
    dragged = state()
    visitor.click("Recruitment").click("Outlook").type("F multiplier", "0,5")
    typed = state()
    assert typed[0] == "0.5"

    visitor.click("Undo")
    assert state() == dragged
    visitor.page.go_back()
    assert state() == first
    visitor.page.go_forward()
    visitor.page.reload()
    assert state() == dragged
    visitor.click("Redo")
    assert state() == typed
    visitor.page.keyboard.press("Control+z")
    assert state() == dragged
    visitor.type("F multiplier", 0.1)
    assert visitor.page.get_by_role("button", name="Redo").is_disabled()


def test_nothing_changes_the_scenario_unannounced(visitor):
    before = visitor.open("runs=200&rule.tac=501").page.url
    handle = visitor.handle("Fixed TAC").bounding_box()
    for aside in (70, 10):  # the grey track, and the handle itself
        visitor.page.mouse.click(handle["x"] + aside, handle["y"] + 10)
    assert visitor.settle().page.url == before
    visitor.drag("Fixed TAC", 0.6, 0.7)
    assert "Harvest rule is now ‘Fixed catch (TAC)’" in visitor.notice()
    assert visitor.click("Undo that").page.url == before

    visitor.click("Recruitment").click("Kernel and curves").click("Ricker")
    assert "Recruitment model is now ‘Ricker curve’" in visitor.notice()
    assert visitor.click("Undo that").field("Recruitment model").input_value() == "Kernel (Skagen)"


def test_the_projector_has_the_answer_and_the_charts_alone(visitors, server):
    visitor = visitors(server.url, size=(1920, 1080)).open("runs=200").click("Projector")
    visitor.page.reload()
    assert not visitor.settle().page.locator("aside").is_visible()
    boxes = [chart.bounding_box() for chart in visitor.page.locator(".chart").all()]
    assert len(boxes) == 6
    assert all(box["width"] > 580 and box["y"] + box["height"] < 1080 for box in boxes)
    visitor.page.wait_for_function(
        "parseFloat(fishsim.doc.get_model_by_name('ssb').title.text_font_size) > 20"
    )
    assert visitor.click("Projector").page.locator("aside").is_visible()
    assert visitor.faults == []


@pytest.mark.parametrize("size", [(390, 844), (1366, 768)])
def test_no_button_is_clipped_and_a_phone_has_the_answer_first(visitors, server, size):
    visitor = visitors(server.url, size=size).open("runs=100&years=5&pin1.rule.multiplier=2")
    answer, controls = (visitor.page.locator(part).bounding_box() for part in ("main", "aside"))
    assert (answer["y"] < controls["y"]) == (size[0] == 390)
    for press in ("Reset", "Options", "Reference points", "Learn"):  # the first brings a notice
        buttons = visitor.click(press).page.locator("button:not(.help)").locator("visible=true")
        clipped = buttons.evaluate_all(
            """all => all.filter((one) => one.getBoundingClientRect().right > innerWidth - 4
                 || one.scrollWidth > one.clientWidth + 1
                 || one.scrollHeight > one.clientHeight + 1)
               .map((one) => one.innerText)"""
        )
        assert clipped == []
        assert visitor.page.evaluate("document.documentElement.scrollWidth") == size[0]
