"""Landings, fleets and coming years in a stock's files. The figures are worked out by hand."""

import io
import tomllib
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fishsim import InputError, load_stock, make_stock
from fishsim.common.table import cells
from fishsim.io.stocks import description
from fishsim.io.stocks.contents import edited, revised, settings_of, stock_from, tables_of
from fishsim.io.stocks.folder import folder_bytes, read_stock_folder
from fishsim.model.plausibility import stock_cautions
from tests.io.stocks.test_own_format import assert_round_trips

SAMPLES = Path(__file__).parent / "format-2"  # which are never edited
FILES = {path.name: path.read_text("utf-8") for path in (SAMPLES / "three-fleets").iterdir()}
PLAIN = {name: FILES[name] for name in ("stock.toml", "ages.csv", "history.csv")}
PARTS = ("landed_fraction", "landings_weight", "discards_weight")
DISCARDING = PLAIN | {
    "ages.csv": f"age,numbers,stock_weight,maturity,m,f,{','.join(PARTS)}\n"
    "1,100,0.2,0,0.2,0.2,0,NA,0.2\n2,60,0.6,0.5,0.2,0.4,0.5,0.8,0.6\n3,20,1.2,1,0.2,0.5,1,1.4,\n"
}


def read(files=FILES, **tables):
    texts = files | {f"{name}.csv": text for name, text in tables.items()}
    return read_stock_folder({name: text.encode() for name, text in texts.items()})


def close(values, expected):
    np.testing.assert_allclose(np.squeeze(values), expected, rtol=1e-12)


@pytest.mark.parametrize("name", ["three-fleets", "three-fleets.xlsx"])
def test_format_2_keeps_opening_whole(name):
    stock = load_stock(SAMPLES / name)
    by_age = stock.by_age
    trawl, lines, anglers = by_age.biology.fleets
    assert by_age.fleet_names == ["trawl", "Línubátar við Ísland", "anglers"]
    assert by_age.status_quo_f == pytest.approx((60 * 0.4 + 20 * 0.5) / 80)
    close(lines.f, [0, 0.1, 0.3])
    close(lines.landings.landings_weight, [0.25, 0.8, 1.5])
    close(trawl.landings.landed_fraction, [0.25, 0.5, 1])
    assert (anglers.landings, stock_cautions(stock)) == (None, [])
    assert [period.label for period in by_age.forecast] == ["2025", "2027"]
    assert stock.fingerprint == "7dd6b28b37cac6c3"
    assert_round_trips(stock)


def test_dataframes_make_the_same_stock():
    frames = {path.stem: pd.read_csv(path) for path in (SAMPLES / "three-fleets").glob("*.csv")}
    assert make_stock(**frames, **tomllib.loads(FILES["stock.toml"])) == read()


def test_a_coming_year_is_whole_and_holds_until_the_next():
    first, second = (period.biology for period in read().by_age.forecast)
    close(first.stock_weight, [0.2, 0.5, 1.1])
    close([fleet.f[0, 2] for fleet in first.fleets], [0.2, 0.6, 0.2])
    close(second.m, [0.2, 0.2, 0.25])
    close(second.f, [0.1, 0.4, 1.0])
    close(second.fleets[0].catch_weight, [0.75 * 0.4 + 0.25 * 0.2, 0.6, 1.2])
    close(second.catch_weight, [0.3, 0.7, 1.4])


def test_a_row_for_all_fleets_yields_to_a_fleets_own():
    forecast = "year,fleet,age,f,catch_weight,m\n2025,NA,2,9,1.4,\n2025,Trawl,2,0.2,,0.3\n"
    (period,) = read(forecast=forecast).by_age.forecast
    close(period.biology.f, [0.2, 0.4, 0.5])
    close(period.biology.m, [0.2, 0.3, 0.2])
    close([fleet.catch_weight[0, 1] for fleet in period.biology.fleets], [1.2, 1.6, 1.6])
    close(period.biology.fleets[0].landings.discards_weight[0, 1], 1.0)


@pytest.mark.parametrize(("share", "expected"), [(1 / 3, [0.25, 0.5]), (5 / 6, [0.75, 1])])
def test_a_share_landed_for_all_fleets_is_met_within_0_and_1(share, expected):
    (period,) = read(forecast=f"year,age,landed_fraction\n2025,2,{share}\n").by_age.forecast
    close([fleet.landings.landed_fraction[0, 1] for fleet in period.biology.fleets[:2]], expected)


def test_the_catch_weight_and_its_parts_follow_each_other():
    forecast = "year,age,catch_weight,landed_fraction\n2025,2,,1\n2025,3,2.8,\n2026,3,0,\n"
    by_age = read(DISCARDING, forecast=forecast).by_age
    close(by_age.biology.catch_weight, [0.2, 0.7, 1.4])
    for period in by_age.forecast:
        close(period.biology.catch_weight, [0.2, 0.8, 2.8])
        close(period.biology.landings.landings_weight[0, 1:], [0.8, 2.8])


def test_a_share_landed_may_stand_alone():
    stock = read(PLAIN)
    ages = tables_of(stock)["ages"].assign(landed_fraction=0.5)
    close(revised(stock, ages=ages).by_age.biology.landings.discards_weight, [0.25, 0.7, 1.4])


def test_a_catch_weight_at_odds_with_its_parts_is_kept_with_a_caution():
    stock = read(DISCARDING)
    rounded, odd = (
        revised(stock, ages=tables_of(stock)["ages"].assign(catch_weight=[0.2, weight, 1.4]))
        for weight in (0.705, 0.8)
    )
    assert (stock_cautions(rounded), odd.by_age.biology.catch_weight[0, 1]) == ([], 0.8)
    assert "at age 2, 'catch_weight' is 0.8 kg, but the landed" in stock_cautions(odd)[0]


def test_a_fleets_weight_of_0_takes_that_of_the_table_of_ages():
    stock = read(fleets=FILES["fleets.csv"].replace("anglers,3,0.1,1.3", "anglers,3,0.1,0"))
    assert stock.by_age.biology.fleets[2].catch_weight[0, 2] == 1.4


def test_fleets_are_read_as_people_save_them():
    saved = unicodedata.normalize("NFD", FILES["fleets.csv"]) + "Total,17,1.1,7,3.75,4.6,3\n"
    assert read(fleets="Fleets\r\n" + saved.replace(",", ";").replace(".", ",")) == read()


def test_rounded_fs_add_up():
    fleets = "fleet,age,f,catch_weight\n" + "".join(
        f"{name},{age},{f / 3:.3f},1\n"
        for name in "abc"
        for age, f in enumerate([0.2, 0.4, 0.5], 1)
    )
    close(read(PLAIN, fleets=fleets).by_age.biology.f, [0.201, 0.399, 0.501])


@pytest.mark.parametrize(
    "name",
    ["=1+1", "#1", "007", "1,5", "a;b|c", 'the "big" boats', "<b>", "底拖网", "t", "Total", "-x"],
)
def test_a_fleets_name_stays_text(name):
    tables = tables_of(stock := read())
    renamed = {key: tables[key].replace({"trawl": name}) for key in ("fleets", "forecast")}
    stock = revised(stock, **renamed)
    assert stock.by_age.fleet_names[0] == name
    assert_round_trips(stock)
    saved = pd.read_csv(io.BytesIO(folder_bytes(stock)["fleets.csv"]), dtype=str)
    assert saved["fleet"][0][0] not in "=+-@"


@pytest.mark.parametrize("seed", range(12))
def test_a_random_seasonal_stock_reads_back_the_same(seed):
    chance, sandeel = np.random.default_rng(seed), load_stock("north-sea-sandeel")
    tables = tables_of(sandeel)
    ages = tables["ages"]

    def drawn(rows, columns, gaps=0.0):
        values = chance.uniform(0.1, 0.9, (len(columns), len(rows)))
        values[chance.random(values.shape) < gaps] = np.nan
        return rows.assign(**dict(zip(columns, values, strict=True)))

    keys, parts = ages[["age", "season"]], PARTS * (seed % 3 > 0)
    coming = [
        drawn(keys.assign(year=sandeel.start_year + n), ["f", "m", "catch_weight", *parts], 0.6)
        for n in (0, 2, 3)
    ]
    if seed % 3 == 1:
        tables["ages"] = drawn(ages, PARTS)
    if seed % 2 or seed % 3 == 2:
        own = [PARTS * (seed % 3 == 2), (), PARTS * (seed % 3 == 2)]
        tables["fleets"] = pd.concat(
            drawn(keys.assign(fleet=name, f=ages["f"] * share), ["catch_weight", *columns])
            for name, share, columns in zip("abc", (0.2, 0.3, 0.5), own, strict=True)
        )
        coming += [
            drawn(coming[1][["year", "age", "season"]].assign(fleet="c"), ["f", *own[2]], 0.5)
        ]
    stock = stock_from(settings_of(sandeel), tables | {"forecast": pd.concat(coming)})
    assert_round_trips(stock)
    for biology in (period.biology for period in stock.by_age.forecast):
        assert not biology.f[0, 0]  # the recruits enter in season 2
        if biology.fleets:
            close(sum(fleet.f for fleet in biology.fleets), biology.f)


@pytest.mark.parametrize(
    ("change", "format"),
    [
        ({}, 1),
        ({"fbar_weighting": "none"}, 1),
        ({"defaults": {"years": 5, "rule": {"type": "ices"}, "rule.interim_f": {"2017": 0.2}}}, 1),
        ({"fbar_weighting": "numbers"}, 2),
        ({"reference": {"b0": 5000}}, 2),
        ({"defaults": {"forecast": {"retro": 0.1}}}, 2),
        ({"defaults": {"rule.ssb_seen": "advised"}}, 2),
    ],
)
def test_format_2_is_written_only_where_it_is_needed(change, format):
    stock = revised(load_stock("north-sea-herring"), {"format": 2} | change)
    assert settings_of(stock)["format"] == format


def test_format_1_may_have_new_parts_or_files_of_its_owners():
    old = {"stock.toml": FILES["stock.toml"].replace("format = 2", "format = 1")}
    assert read(FILES | old) == read()
    assert read(PLAIN | old, forecast="year,ssb,catch,f\n2025,50,20,0.3\n") == read(PLAIN)


def test_an_edit_reaches_the_fleets_and_the_coming_years():
    by_age = edited(read(), {}, {(1, "f"): "0.8", (0, "stock_weight"): "0.3"}).by_age
    close([fleet.f[0, 1] for fleet in by_age.biology.fleets], [0.4, 0.2, 0.2])
    close(by_age.forecast[1].biology.stock_weight, [0.3, 0.5, 1.1])
    stock = edited(read(DISCARDING), {}, {(1, "landed_fraction"): "1"})
    close(stock.by_age.biology.catch_weight, [0.2, 0.8, 1.4])


def test_the_new_parts_are_described():
    stock = read()
    assert description.outline(stock)["Fleets"] == "trawl, Línubátar við Ísland and anglers"
    assert description.conventions(stock)["Status quo F"].endswith("2-3, weighted by numbers")
    assert cells(description.fleets_table(stock))[-1][:2] == ["anglers", "3+"]
    assert cells(description.forecast_table(stock))[0][:3] == ["2025", "", "2"]
    assert description.catch_parts(stock) == "landings, discards and 3 fleets"
    assert description.fleets_table(read(PLAIN)).empty
    assert description.catch_parts(read(PLAIN)) == ""


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("fleets", "trawl,2,0.2,", "trawl,2,0.21,", "line 3, column 'f': .* 0.41, but .* has 0.4"),
        ("fleets", "trawl,2,0.2,", "trawl,2,,", "line 3, column 'f': needs a number"),
        ("fleets", "0.6,0.5,", "0.6,50,", "line 3, column 'landed_fraction': 50 is above 1"),
        ("fleets", "0.6,0.5,", "0.6,,", "line 3, column 'landed_fraction': needs a number"),
        ("fleets", "0.7,0.5", "0.7,", "line 3, column 'discards_weight': needs a number"),
        ("fleets", "0.1,1.3", "0.1,", "line 9, column 'catch_weight': needs a number"),
        ("fleets", "0.1,1.3", "0.1,1300", "column 'catch_weight': .* Check their unit"),
        ("fleets", "anglers,1", "trawl,1", "line 7, column 'age': age 1 is there twice"),
        ("fleets", "anglers,1", "anglers,4", "line 7, column 'age': the table of ages has no such"),
        ("fleets", "anglers,1", ",1", "line 7, column 'fleet': is empty"),
        ("fleets", "anglers,1", "Anglers,1", "line 8, column 'fleet': .* only in their capitals"),
        ("fleets", "trawl,3", "trwal,3", "line 4, column 'fleet': 'trwal' looks like a slip"),
        ("fleets", "anglers", "a" * 41, "line 7, column 'fleet': .* is too long"),
        (
            "fleets",
            "anglers,1",
            "".join(f"{n},1,0,1,,,\n" for n in range(11)) + "x,1",
            "line 17, .* too many",
        ),
        ("fleets", "discards_weight", "discard_weight", "column .* Did you mean 'discards_weight'"),
        ("forecast", "trawl", "seine", "line 4, column 'fleet': the stock has no fleet 'seine'"),
        ("forecast", "trawl", "anglers", "line 4, column 'landed_fraction': .* has none in fleets"),
        ("forecast", "2027", "2023", "line 4, column 'year': 2023 is outside"),
        ("forecast", "2027", "20270", "line 4, column 'year': 20270 is outside"),
        ("forecast", "0.75", "-0.1", "line 4, column 'landed_fraction': -0.1 is negative"),
        (
            "forecast",
            "2027,trawl,1,",
            "2025,trawl,2,0.4",
            "line 4, column 'stock_weight': is the same",
        ),
        ("forecast", "stock_weight", "numbers", "column 'numbers': cannot be given by year"),
        ("forecast", "0.25,1.0", "0,1.0", "year 2025, age 3, column 'm': is 0"),
        (
            "forecast",
            ",,,\n2025,,3,1.1,0.25,1.0",
            ",,0,\n2025,,3,1,1,0",
            "year 2025, column 'f': is 0",
        ),
    ],
)
def test_a_fault_gets_one_message_with_its_file_and_cell(file, old, new, message):
    assert old in FILES[f"{file}.csv"]
    with pytest.raises(InputError, match=f"^{file}.csv: {message}"):
        read(**{file: FILES[f"{file}.csv"].replace(old, new)})
