"""Quota moved among fleets, rows of catch options typed, and a plan's points dragged."""

import re
from urllib.parse import parse_qs, urlsplit

import openpyxl
import pytest

BASS, SAITHE = "stock=sea-bass-2022&runs=500", "stock=north-sea-saithe-2025&runs=500"
HERRING = "stock=norwegian-spring-herring-2024&runs=500"


def setting(visitor, path):
    return parse_qs(urlsplit(visitor.page.url).query).get(path, [None])[0]


def number(text):
    return float(text.replace(",", ""))


def test_a_share_slider_moves_quota_and_shows_each_fleet(visitor):
    visitor.open(f"{BASS}&rule.type=fixed_tac&rule.tac=2000").click("Fleets and their shares")
    visitor.drag("Share of recreational", 0.3, 0.6)
    share = float(setting(visitor, "fleets.share").removeprefix("recreational: "))
    assert share == pytest.approx(0.6, abs=0.02)
    first = {row[0]: number(row[1]) for row in visitor.table("The parts of the catch")}
    assert first["recreational"] == pytest.approx(2000 * share, abs=1)
    assert first["commercial"] == pytest.approx(2000 * (1 - share), abs=1)
    assert visitor.data("catch.ghost_labels")["text"] == ["commercial", "recreational"]
    assert re.search(r"‘commercial’ takes \S+ t \(−.*spawning stock in 2041", visitor.text())

    visitor.type("Share of commercial", "90")  # the other gives way, and nothing is refused
    assert (setting(visitor, "fleets.share"), visitor.notice()) == ("commercial: 0.9", "")

    visitor.click("A catch, an effort or an F of its own")
    visitor.choose("commercial", "Follows the rule").choose(
        "recreational", "Has a catch of its own"
    )
    visitor.type("Its catch", "0.3 kt")
    first = {row[0]: number(row[1]) for row in visitor.table("The parts of the catch")}
    assert (first["commercial"], first["recreational"]) == (1700, 300)


def test_a_stock_without_parts_is_offered_none(visitor):
    visitor.open("stock=north-sea-herring&runs=500").click("Decided years and the forecast")
    shown = visitor.text(".bk-btn, label")
    assert not re.search("Fleets|fleets|Landings|TAC counts", shown)


def test_rows_are_typed_refused_removed_and_copied(visitor, tmp_path):
    def rows():
        return {
            row[0].split("\N{NO-BREAK SPACE}")[0]: row for row in visitor.table("Catch options")
        }

    visitor.open("stock=north-sea-herring&runs=500&page=options/limit")
    usual = rows()
    visitor.type("Another catch option", "catch = 333")
    assert list(rows()) == [*usual, "catch = 333"]
    assert [row[1] for row in rows().values()] == [*(row[1] for row in usual.values()), "333"]

    for typed, said in (("half of it", '"TAC -15%"'), ("catch nets = 5", "no fleet 'nets'")):
        visitor.type("Another catch option", typed)
        assert said in visitor.notice()
        assert visitor.field("Another catch option").input_value() == typed
    visitor.choose("Remove a row", "2. F = 0")
    assert list(rows()) == [name for name in (*usual, "catch = 333") if name != "F = 0"]

    visitor.context.grant_permissions(["clipboard-read"])
    visitor.click("Copy for a document")
    copied = visitor.page.evaluate("navigator.clipboard.readText()")
    assert "\ncatch = 333\t333\t" in copied and "The basis of the catch options" in copied
    book = openpyxl.load_workbook(visitor.download("Workbook, as rounded here", tmp_path))
    assert ("catch = 333", "333") in [row[:2] for row in book.worksheets[0].values]
    assert (
        list(rows()) != list(usual) and visitor.click("Back to the first rows") and rows() == usual
    )


@pytest.mark.parametrize("stock", [BASS, SAITHE])
def test_the_advice_sheet_fits_the_screen(visitor, stock):
    visitor.open(f"{stock}&page=options/limit")
    hidden = visitor.page.locator(".advice .scroll").evaluate_all(
        "all => all.map(one => one.scrollWidth - one.clientWidth)"
    )
    assert hidden == [0, 0, 0]


def drag_point(visitor, start, *path):
    """Each place is an SSB and an F."""
    places = visitor.page.evaluate(
        """(places) => {
          const view = Bokeh.index.find_one(fishsim.doc.get_model_by_name("plan"))
          view.el.scrollIntoView({block: "center"})
          const {left, top} = view.el.getBoundingClientRect(), {x_scale, y_scale} = view.frame
          return places.map(([x, y]) => [left + x_scale.compute(x), top + y_scale.compute(y)])
        }""",
        [start, *path],
    )
    visitor.page.mouse.move(*places[0])
    visitor.page.mouse.down()
    for place in places[1:]:
        visitor.page.mouse.move(*place, steps=5)
    visitor.page.mouse.up()
    return visitor.settle()


def test_a_point_is_dragged_typed_and_undone(visitor):
    visitor.open(HERRING)
    assert "F is 0.14 while the spawning stock is at least" in visitor.text(".plan")
    before = visitor.data("plan_ssb.fan")["p50"][-1]

    drag_point(visitor, (3_184_000, 0.14), (3_190_000, 0.17), (3_190_000, 0.2))
    points = visitor.data("plan.points")
    assert points["ssb"] == [2_500_000, 3_184_000]  # it clings to the trigger
    assert points["f"] == pytest.approx([0.05, 0.2], abs=0.003)
    assert setting(visitor, "rule.points").startswith("blim: 0.05; btrigger: 0.")
    assert visitor.data("plan_ssb.fan")["p50"][-1] < before

    drag_point(visitor, (1_000_000, 0.12), (1_500_000, 0.02))  # where there is no point
    assert visitor.data("plan.points") == points
    visitor.click("Undo")
    assert visitor.data("plan.points")["f"] == [0.05, 0.14]

    visitor.click("Add a point").type("1. SSB", "2000 kt").type("3. F", "Fmsy")
    assert visitor.data("plan.points") == {
        "ssb": [2_000_000, 2_842_000, 3_184_000],
        "f": [0.05, 0.095, 0.157],
    }


def test_every_shape_starts_on_a_stock_with_no_published_points(visitor):
    visitor.open("stock=southern-gulf-cod&runs=500").click("The management plan")
    visitor.type("Average the TAC over", 2)
    for shape in ("The ICES rule", "Two steps", "A floor at a low stock", "40-10, with P-star"):
        visitor.click(shape)
        assert visitor.page.locator(".outdated").count() == 0, shape
    assert visitor.data("plan_tac.ghost_labels")["text"] == ["OFL", "ABC"]
    visitor.drag("Target F", 0.1)  # which the ICES rule has too
    assert setting(visitor, "rule.type") == "pstar"
    assert visitor.field("Close the fishery below").is_visible()
