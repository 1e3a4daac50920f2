"""Our own folder, zip and workbook: round trips, validation, saving and the library."""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

from fishsim import InputError, Scenario, load_stock, project
from fishsim.io.stocks.contents import revised, tables_of
from fishsim.io.stocks.folder import folder_bytes, read_stock_folder
from fishsim.io.stocks.library import example_names, stock_library
from fishsim.io.stocks.saving import save_stock, zip_bytes
from fishsim.io.stocks.workbook import workbook_bytes
from tests.io import samples
from tests.io.samples import Truth, imported

HERRING = load_stock("north-sea-herring")


def assert_round_trips(stock):
    for files in (folder_bytes(stock), {"a": zip_bytes(stock)}, {"a": workbook_bytes(stock)}):
        assert imported(files).stock == stock


@pytest.mark.parametrize("name", ["two-seasons", "two-seasons.xlsx"])
def test_format_1_keeps_opening_whole(name):
    stock = load_stock(Path(__file__).parents[2] / "released" / "stocks" / name)
    by_age, (period,) = stock.by_age, stock.by_age.periods
    assert (stock.name, stock.notes, len(stock.reference)) == (
        "Þorskur, made up",
        "Two seasons.",
        8,
    )
    assert (by_age.recruitment_season, by_age.status_quo_f) == (2, pytest.approx(0.45))
    assert (period.last_year, period.biology.m[1].tolist()) == (2004, [0.55, 0.35, 0.25])
    assert by_age.replicates[1, 1:].tolist() == [210, 90]
    assert stock.observed("temperature")[2001] == 8.9
    # 200 million of 5 g, half of them mature, and 100 million of 12 g; six years by default.
    ssb = project(Scenario(stock, runs=2)).ssb
    assert (ssb[0, 0], len(ssb)) == (pytest.approx(1700), 6)
    # Saved scenarios and links know their stock by this.
    assert stock.fingerprint == "3a7d1578820a4068"


@pytest.mark.parametrize("name", example_names())
def test_an_example_reads_back_the_same(name):
    assert_round_trips(load_stock(name))


@pytest.mark.parametrize("seed", range(8))
def test_a_random_import_reads_back_the_same(seed):
    chance = np.random.default_rng(seed)
    truth = Truth(int(chance.integers(4, 9)), int(chance.integers(4, 9)), seed, seed % 3 > 0)
    files = [samples.taf, samples.agepro, samples.ss3, samples.lowestoft][seed % 4](truth)
    name = "".join(chance.choice(list("=aÞ<'\"\\,;1#"), 8))
    assert_round_trips(imported(files, name=name).stock)


def test_a_history_alone_reads_back_the_same():
    assert_round_trips(imported({"a.csv": samples.text(samples.sag_rows(Truth()))}).stock)


def test_the_settings_sheet_may_have_a_column_of_remarks():
    book = load_workbook(io.BytesIO(workbook_bytes(HERRING)))
    for row in range(1, book["stock"].max_row + 1):
        book["stock"].cell(row, 5, "checked")
    book.save(buffer := io.BytesIO())
    assert imported({"a.xlsx": buffer.getvalue()}).stock == HERRING


def test_a_name_is_never_a_formula():
    book = load_workbook(io.BytesIO(workbook_bytes(replace(HERRING, name="=1+1"))))
    assert [cell.data_type for cell in book["stock"]["B"] if cell.value == "=1+1"] == ["s"]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("ages.csv", "maturity", "ripe", "ages.csv: column 'ripe': is not known"),
        (
            "ages.csv",
            "0.5,0.25",
            "-0.5,0.25",
            "ages.csv: line 2, column 'catch_weight': -0.5 is neg",
        ),
        ("ages.csv", "0.25", "1.25", "column 'maturity': 1.25 is above 1"),
        ("ages.csv", "\n2,", "\n3,", "age 2 is missing"),
        ("ages.csv", "\n2,50,1,1,1,0.2,0.3", "", "a stock has from 2 to 200"),
        ("ages.csv", "2,50", "2,NaN", "age 2, column 'numbers': needs a number"),
        ("ages.csv", "0.3", "0", "column 'f': is 0 at all the Fbar ages"),
        ("stock.toml", "format = 1", "format = 3", "format 3 is newer"),
        ("stock.toml", "plus_group", "plusgroup", "Did you mean 'plus_group'"),
        ("stock.toml", '"kg"', '"lb"', "stock.toml: key 'units.weight'"),
        ("history.csv", "recruits", "Rec", "must be headed 'recruits'"),
    ],
)
def test_a_broken_stock_names_file_place_and_cause(file, old, new, message):
    files = {
        "stock.toml": 'format = 1\nname = "A"\nstart_year = 2000\nfbar_ages = [2, 2]\n'
        'plus_group = true\nunits = {numbers = "thousands", weight = "kg", biomass = "t"}',
        "ages.csv": "age,numbers,stock_weight,catch_weight,maturity,m,f\n"
        "1,100,0.4,0.5,0.25,0.2,0.1\n2,50,1,1,1,0.2,0.3\n",
        "history.csv": "year,ssb,recruits\n1999,50,100\n",
    }
    files[file] = files[file].replace(old, new)
    with pytest.raises(InputError, match=message):
        read_stock_folder({name: text.encode() for name, text in files.items()})


def test_an_edit_is_validated_like_a_file():
    ages = tables_of(HERRING)["ages"]
    assert revised(HERRING, ages=ages.assign(m=0.3)).by_age.biology.m.tolist() == [[0.3] * 9]
    with pytest.raises(InputError, match="above 1"):
        revised(HERRING, ages=ages.assign(maturity=2.0))


def test_wrong_units_in_our_own_format_are_pointed_out():
    files = folder_bytes(HERRING)
    files["stock.toml"] = files["stock.toml"].replace(b'"millions"', b'"thousands"')
    assert "Check the units" in imported(files).warnings[0]


@pytest.mark.parametrize("name", ["out", "out.zip", "out.xlsx"])
def test_saving_overwrites_only_when_asked(tmp_path, name):
    sole = load_stock("north-sea-sole")
    save_stock(HERRING, tmp_path / name)
    with pytest.raises(InputError, match="exists already"):
        save_stock(sole, tmp_path / name)
    assert load_stock(tmp_path / name) == HERRING
    save_stock(sole, tmp_path / name, overwrite=True)
    assert load_stock(tmp_path / name) == sole
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_folder_of_other_things_is_never_overwritten(tmp_path):
    (tmp_path / "thesis.txt").write_text("years of work")
    with pytest.raises(InputError, match="holds more than a stock"):
        save_stock(HERRING, tmp_path, overwrite=True)


def test_a_failed_write_leaves_nothing(tmp_path, monkeypatch):
    files = {"stock.toml": b"", "no/such/folder": b""}
    monkeypatch.setattr("fishsim.io.stocks.saving.folder_bytes", lambda _: files)
    with pytest.raises(InputError, match="cannot be written"):
        save_stock(HERRING, tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_one_broken_stock_does_not_stop_the_library(tmp_path):
    for name in ("good", "packed.zip", "broken"):
        save_stock(replace(HERRING, name=name), tmp_path / name)
    (tmp_path / "broken" / "ages.csv").write_text("age\n1\n")
    stocks, (fault,) = stock_library(tmp_path)
    assert list(stocks) == [*example_names(), "good", "packed"]
    assert "broken/ages.csv" in str(fault)
