"""The Recruitment, Reference points and Learn pages on stocks unlike the examples."""

import html

import numpy as np
import panel as pn
import pytest
from bokeh.document import Document

from fishsim import InputError, Scenario, load_stock
from fishsim.analysis.outlook.risk import limit_of
from fishsim_app.dashboard.connection.visit import Visit, explained
from fishsim_app.dashboard.navigation import PAGES
from tests.recruit_series import stock_with

random = np.random.default_rng(5)
SSB, WARMTH = random.uniform(50, 500, 30), random.normal(8, 1, 30)
RECRUITS = SSB * np.exp(-SSB / 300 + 0.4 * (WARMTH - 8) + random.normal(0, 0.1, 30))


def visit_to(stock):
    visit = Visit(Document())
    visit.adopt(Scenario(stock, runs=100))
    return visit


def opened(visit, page, key):
    """A tab with its blocks painted. A fault is raised."""
    tab = PAGES[page].sections[key].build(visit)
    for block in tab.blocks:
        block.paint(block.run(block.inputs()))
    return tab.view


def text_of(view):
    return " ".join(pane.object for pane in view.select(pn.pane.HTML))


@pytest.mark.parametrize(
    ("key", "said"),
    [("past", "30 past year classes"), ("kernel", "of 30 past"), ("curves", "fitted to 30")],
)
def test_recruitment_needs_only_ssb_and_recruits(key, said):
    assert said in text_of(
        opened(visit_to(stock_with(SSB, RECRUITS, ages=False)), "recruitment", key)
    )


@pytest.mark.parametrize("key", PAGES["reference-points"].sections)
def test_reference_points_say_what_such_a_stock_lacks(key):
    with pytest.raises(InputError, match="weights, maturity and mortality by age"):
        opened(visit_to(stock_with(SSB, RECRUITS, ages=False)), "reference-points", key)


def test_a_covariate_is_fitted_at_a_click_and_its_name_stays_text():
    name = "<b>warmth</b> {x}"
    visit = visit_to(stock_with(SSB, RECRUITS, **{name: WARMTH}))
    buttons = opened(visit, "recruitment", "covariates").select(pn.widgets.Button)
    next(button for button in buttons if button.label == name).clicks += 1
    text = text_of(opened(visit, "recruitment", "covariates"))
    assert f"in {html.escape(name)} changes recruits by +" in text
    assert "(a clear effect)" in text
    assert name not in text


def test_a_computed_or_a_published_point_becomes_the_limit_at_a_click():
    visit = visit_to(load_stock("north-sea-herring"))
    visit.change({"recruitment.model": "ricker"})
    buttons = {
        one.label: one
        for one in opened(visit, "reference-points", "points").select(pn.widgets.Button)
    }
    buttons["Bpa 1,000 kt"].clicks += 1
    assert limit_of(visit.scenario).value == 1000
    computed = next(label for label in buttons if label.startswith("Computed Bmsy"))
    buttons[computed].clicks += 1
    assert f"{limit_of(visit.scenario).value:,.0f} kt" in computed


@pytest.mark.parametrize("key", ["two-settings", "compare"])
def test_a_stock_that_starts_below_its_limit_is_offered_a_later_year(key):
    visit = visit_to(load_stock("north-sea-sandeel"))
    visit.pin()
    visit.change({"rule.multiplier": 0.2})
    view = opened(visit, "options", key)
    assert "so no option passes" in text_of(view)
    (offer,) = (one for one in view.select(pn.widgets.Button) if one.label.startswith("Judge"))
    offer.clicks += 1
    assert offer.label == f"Judge risk from {visit.scenario.risk.first_year}"
    assert "so no option passes" not in text_of(opened(visit, "options", key))


@pytest.mark.parametrize("key", PAGES["options"].sections)
def test_a_fault_names_its_setting_by_the_label(key):
    visit = visit_to(load_stock("north-sea-sole"))
    visit.change({"recruitment.model": "ricker"})
    with pytest.raises(InputError) as raised:
        opened(visit, "options", key)
    assert "Recruitment model: fitting a Ricker curve needs" in explained(raised.value)


def test_a_bootstrap_with_no_percentiles_says_why_and_draws_no_empty_chart():
    visit = visit_to(load_stock("north-sea-sandeel"))
    visit.change({"recruitment.model": "cushing"})
    view = opened(visit, "reference-points", "bootstrap")
    assert "replicates have no Fmsy" in text_of(view)
    assert not view.select(pn.pane.Bokeh)
