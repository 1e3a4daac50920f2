from dataclasses import replace

import pytest
from bokeh.document import Document

from fishsim import Scenario, load_stock
from fishsim.analysis.outlook import projection
from fishsim.engine import cache
from fishsim.io.stocks.library import example_names
from fishsim.model.management.rules import RULE_TYPES
from fishsim.model.recruitment.settings import MODELS
from fishsim_app.dashboard import library
from fishsim_app.dashboard.connection.visit import Visit
from fishsim_app.dashboard.navigation import PAGES


def visit_to(query="runs=50"):
    return Visit(Document(), query)


def test_a_change_that_cannot_stand_is_refused_by_its_label():
    visit = visit_to()
    before = visit.scenario
    assert not visit.change({"rule.min_catch": 9, "rule.max_catch": 5})
    assert visit.notice.lines == ["Least catch: 9 is above the greatest catch, 5"]
    assert not visit.change({"runs": 1_000_000})
    assert "at most 100,000 futures" in visit.notice.lines[0]
    assert visit.scenario is before


def test_a_watcher_hears_only_of_what_it_names():
    visit, heard = visit_to(), []
    for name in ("scenario", "pins", "title", "page"):
        visit.on_change(lambda name=name: heard.append(name), name)
    earlier = visit.meeting
    visit.change({"seed": 5})
    visit.pin()
    visit.write_minutes(title="Herring")
    assert heard == ["scenario", "pins", "title"]
    visit.meeting = earlier
    assert heard[3:] == ["scenario", "pins", "title"]


def test_a_link_with_too_many_futures_is_cut_and_says_so():
    visit = visit_to("runs=2000000&pin1.runs=2000000")
    assert visit.scenario.runs == visit.pins[0].scenario.runs == 100_000
    assert len(visit.notice.lines) == 3


def test_pins_are_at_most_eight_and_their_names_differ():
    visit = visit_to()
    for multiplier in (0, *range(9)):
        visit.change({"rule.multiplier": multiplier})
        visit.pin()
    assert [pin.scenario["rule.multiplier"] for pin in visit.pins] == list(range(8))
    assert "At most 8" in visit.notice.lines[0]
    visit.edit_pin(1, name=" F ×  1 ")
    assert len({pin.name for pin in visit.pins}) == 8


def test_a_link_returns_with_its_upload():
    own, first = replace(load_stock("icelandic-cod"), name="Mine"), visit_to()
    first.add_upload(own, "mine.zip")
    first.change({"rule.multiplier": 0.4})
    second = visit_to(first.query)
    assert "Upload 'mine.zip' again" in second.notice.lines[1]
    second.add_upload(own, "renamed.zip")
    assert second.scenario == first.scenario


def test_visitors_are_not_told_the_servers_paths(tmp_path, monkeypatch):
    (tmp_path / "broken").mkdir()
    monkeypatch.setenv(library.FOLDER_VARIABLE, str(tmp_path))
    faults = library.shared_stocks.__wrapped__()[1]
    assert str(faults[0]).startswith("broken")


@pytest.fixture(scope="module")
def outlook_tab():
    visit = visit_to()
    tab = PAGES["outlook"].sections[""].build(visit)
    tab.view[-1][0].clicks += 1  # unfolds the further charts
    return visit, tab


@pytest.mark.parametrize("stock", example_names())
def test_the_outlook_of_every_rule_and_recruitment_model(outlook_tab, stock):
    visit, tab = outlook_tab
    visit.adopt(Scenario(load_stock(stock), runs=20, years=4))
    models = ["resample", "lognormal"] if "sole" in stock else list(MODELS)  # it has no past SSB
    for at, rule in enumerate([*RULE_TYPES, "fixed_tac"]):
        recruitment = {"model": models[at % len(models)], "gamma": -1e-6, "beta": 0.5}
        assert visit.change({"rule.type": rule, "recruitment": recruitment})
        for block in tab.blocks:
            block.paint(block.run(block.inputs()))
    # The usual five, the plan's, and that of the catch's parts where the stock has any.
    assert len(tab.blocks) == 6 + visit.stock.by_age.has_landings


def test_a_move_of_the_slider_is_one_simulation_even_with_no_cache(outlook_tab, monkeypatch):
    visit, tab = outlook_tab
    visit.adopt(Scenario(load_stock("north-sea-herring"), runs=20, rule={"multiplier": 0.31}))
    simulated, simulate = [], projection.simulate
    monkeypatch.setattr(
        projection, "simulate", lambda *one: simulated.append(one) or simulate(*one)
    )
    cache.resize(0)
    try:
        for block in tab.blocks:
            if block.live:
                block.run(block.inputs())
    finally:
        cache.resize()
    assert [given[0] for given in simulated] == [visit.scenario]
