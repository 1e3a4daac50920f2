import pytest
from bokeh.document import Document

from fishsim import load_stock
from fishsim.model.presets import opening
from fishsim_app.dashboard.connection.visit import Visit
from fishsim_app.dashboard.navigation import PAGES, Navigation
from tests.shared import ROOT

# Each address of release 0.1, with a block of what it showed.
RELEASED = {
    "outlook": "Answer",
    **dict.fromkeys(["options", "options/limit"], "CatchOptions"),
    "options/compare": "SideBySide",
    "options/two-settings": "Grid",
    "options/kobe": "Matrix",
    "options/skagen": "Tables",
    "options/chances": "Chances",
    **dict.fromkeys(["recruitment", "recruitment/past"], "Past"),
    "recruitment/kernel": "Kernel",
    "recruitment/curves": "Curves",
    "recruitment/models": "ByModel",
    "recruitment/covariates": "Regression",
    **dict.fromkeys(["reference-points", "reference-points/points"], "Points"),
    "reference-points/replacement": "Lines",
    "reference-points/compare": "Comparison",
    "reference-points/bootstrap": "Bootstrap",
    "reference-points/stochastic": "Stochastic",
    **dict.fromkeys(["stock", "stock/inputs"], "Source"),
    "learn/predators": "Eaten",
}


def test_there_are_at_most_twelve_tabs_outside_learn():
    pages = (page for name, page in PAGES.items() if name != "learn")
    assert sum(len({one.tab for one in page.sections.values()}) for page in pages) <= 12


def test_every_old_address_opens_on_what_it_showed():
    visit = Visit(Document(), "v=1")
    navigation = Navigation(visit)
    for address, block in RELEASED.items():
        visit.page = address
        assert block in [type(one).__name__ for one in navigation], address
        assert visit.notice is None


def test_an_address_with_nothing_to_show_for_the_stock_leads_to_the_nearest_that_has():
    visit = Visit(Document(), "stock=north-sea-sole&page=recruitment/kernel")
    navigation = Navigation(visit)
    assert visit.page == "recruitment/past"
    assert "‘Kernel’ is not offered: North Sea sole has too few" in visit.notice.lines[0]
    visit.add_upload(load_stock(ROOT / "tests/released/stocks/history-only"), "own.zip")
    assert [*navigation.pages.options] == ["Recruitment", "Stock", "Learn"]


@pytest.mark.parametrize("name", ["north-sea-sole", "north-sea-sandeel", "sea-bass-2022"])
def test_no_section_that_is_offered_is_an_error(name):
    visit = Visit(Document())
    visit.adopt(opening(load_stock(name)).replace({"runs": 20, "years": 6}))
    for page in ("options", "recruitment", "reference-points"):
        for key, section in PAGES[page].offered(visit.stock).items():
            # These two take seconds, and tests/analysis runs their method on the examples.
            if key not in ("fmsy", "stochastic"):
                for block in section.build(visit).blocks:
                    block.compute(block.inputs())
