import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fishsim import InputError, Scenario, load_scenario, load_stock
from fishsim.io.scenarios.links import Pin, read_link, write_link
from fishsim.io.scenarios.parameter_table import read_parameter_table
from fishsim.io.scenarios.scenario_file import (
    UnusedSetting,
    read_scenario,
    scenario_text,
    stock_reference,
)
from fishsim.io.stocks.library import stock_library
from fishsim.io.stocks.saving import save_stock, zip_bytes
from tests.engine.random_cases import random_scenario

LINKS = json.loads((Path(__file__).parents[2] / "released" / "links.json").read_text())
LIBRARY = stock_library()[0]
HERRING = LIBRARY["north-sea-herring"]


def loaded(folder, text, encoding="utf-8"):
    (folder / "s.toml").write_bytes(text.encode(encoding))
    return load_scenario(folder / "s.toml")


@pytest.mark.parametrize("seed", range(60))
def test_any_scenario_survives_a_file_and_a_link(seed):
    scenario = random_scenario(seed)
    stock, uploads = scenario.stock, {scenario.stock: "my stock.zip"}
    assert read_scenario(scenario_text(scenario).encode(), "", lambda *_: stock) == (scenario, [])
    pins = [Pin("a&b=c #1 <é>", scenario.replace({"seed": 2**62 + 1}), ghost=True)]
    link = read_link(write_link(scenario, pins, "learn", uploads), LIBRARY, uploads)
    assert (link.scenario, link.pins, link.faults) == (scenario, pins, [])


def test_a_scenario_of_an_own_stock_runs_beside_its_zip(tmp_path):
    stock = replace(HERRING, name="../Mine")
    (tmp_path / stock_reference(stock)).write_bytes(zip_bytes(stock))
    assert loaded(tmp_path, scenario_text(Scenario(stock))) == Scenario(stock)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_editors_save_them(tmp_path, encoding):
    text = '# Høst\r\nstock = "north-sea-sole"\r\n[rule]\r\nmultiplier = 2\r\n'
    assert loaded(tmp_path, text, encoding) == Scenario(
        load_stock("north-sea-sole"), rule={"multiplier": 2}
    )


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("format = 3", "format: 3 is newer"),
        ("yeras = 5", "yeras: unknown key. Did you mean 'years'"),
        ("tac = 5", "Did you mean 'rule.tac'"),
        ("years = 501", "years: must be at most 500"),
        ("years = 500\nruns = 200000", "100,000,000 run-years"),
        ("runs = true", "runs: must be a number"),
        ("[rule]\nmultiplier = nan", "rule.multiplier: must be a number"),
        ("[rule]\ntac = 600", "rule.tac: would have no effect"),
        ("[rule]\ntype = 'fixed-tac'", "Did you mean 'fixed_tac'"),
        ("[rule", "line 2"),
    ],
)
def test_a_fault_names_file_place_and_cause(tmp_path, text, said):
    with pytest.raises(InputError, match=rf"s\.toml: .*{said}"):
        loaded(tmp_path, f'stock = "north-sea-herring"\n{text}\n')


def test_a_setting_of_another_rule_and_a_changed_stock_are_noted(tmp_path):
    with pytest.warns(UnusedSetting, match="rule.tac: has no effect"):
        loaded(tmp_path, 'stock = "north-sea-herring"\nrule = {type = "fixed_f", tac = 9}')
    with pytest.warns(UnusedSetting, match="has changed since"):
        loaded(tmp_path, 'stock = "north-sea-herring"\nfingerprint = "0"')


def test_a_table_of_parameters_beside_the_file(tmp_path):
    (tmp_path / "sets.csv").write_text(
        "Model;alpha;K;log_sd\nRicker;50,5;2000;0,5\nHockey stick;40;900;0,6\n"
    )
    text = 'stock = "north-sea-herring"\n[recruitment]\nmodel = "ricker"\nparameters = "table"\n'
    table = loaded(tmp_path, f'{text}table = "sets.csv"')["recruitment.table"]
    assert table == (("ricker", 50.5, 2000, 0.5, 0), ("hockey_stick", 40, 900, 0.6, 0))


def test_a_table_of_parameters_as_r_writes_it_with_remarks():
    rows = read_parameter_table(b",model,alpha,k,log_sd,remark\n1,ricker,2,30,0.5,good\n", "t.csv")
    assert rows == [{"model": "ricker", "alpha": 2, "k": 30, "log_sd": 0.5}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("model,alpha,k,log_sd\nricker,2,3,1\nricker,,3,1", "line 3: this set lacks alpha"),
        ("model,alpha,k,k,log_sd\nricker,2,3,4,1", "column 'k': there are two"),
        ("model,alpha,k,log_sd,roh\nricker,2,3,1,0.5", "column 'roh': is not known"),
        ("model,alpha,k,log_sd", "has no parameter sets"),
    ],
)
def test_a_fault_in_a_table_of_parameters_names_its_file_and_place(text, message):
    with pytest.raises(InputError, match=f"t.csv: {message}"):
        read_parameter_table(text.encode(), "t.csv")


def test_an_edited_copy_of_an_example_is_not_mistaken_for_it(tmp_path):
    save_stock(replace(HERRING, reference={"blim": 900}), tmp_path / "north-sea-herring")
    with pytest.warns(UserWarning, match="not the example"):
        assert loaded(tmp_path, 'stock = "north-sea-herring"').stock.reference == {"blim": 900}
    assert loaded(tmp_path, scenario_text(Scenario(HERRING))).stock == HERRING


def test_a_damaged_link_loads_what_is_valid_and_lists_the_rest():
    query = (
        "rule.type=fixed_tac&rule.tac=-5&years=12&colour=red&risk.last_year=2099&pin1.stock=/etc"
    )
    link = read_link(query, LIBRARY, {})
    assert link.scenario == Scenario(HERRING, years=12, rule={"type": "fixed_tac"})
    places = ["rule.tac", "colour", "risk.last_year", "Pinned 'pin1'"]
    assert [fault.split(":")[0] for fault in link.faults] == places


def test_a_link_to_an_upload_that_is_gone_names_its_file():
    own = replace(HERRING, name="Mine")
    link = read_link(write_link(Scenario(own), [], "", {own: "cod 2024.RData"}), LIBRARY, {})
    assert link.scenario is None
    assert "Upload 'cod 2024.RData' again" in link.faults[0]


def test_no_damage_to_a_link_raises():
    dice, query = np.random.default_rng(1), LINKS[0]["query"]
    faulty = 0
    for _ in range(300):
        signs = list(query[: dice.integers(20, len(query))])
        for at in dice.integers(len(signs), size=3):
            signs[at] = dice.choice([*"&=%.,:-9e ", "inf", "%00", ""])
        faulty += bool(read_link("".join(signs), LIBRARY, {}).faults)
    assert faulty > 250
