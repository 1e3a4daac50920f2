import io

import openpyxl
import pytest

import fishsim
from fishsim.analysis.options.advice_sheet import advice_sheet
from fishsim.analysis.options.catch_options import catch_options, listed_rows, with_row
from fishsim.common.table import KINDS, Column, layout, table
from fishsim.io.exports import workbook_pieces


def scenario_of(name, **changes):
    return fishsim.Scenario(fishsim.load_stock(name), runs=50).replace(changes)


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("north-sea-herring", "kernel"),
        ("southern-gulf-cod", "ricker"),
        ("southern-gulf-cod", "kernel"),
    ],
)
def test_the_usual_rows_keep_their_names_and_figures_once_listed(name, model):
    scenario = scenario_of(name, **{"recruitment.model": model})
    usual = catch_options(scenario)
    listed = catch_options(scenario.replace({"forecast.options": listed_rows(scenario)}))
    assert list(listed["basis"]) == list(usual["basis"])
    reached = usual["catch"].notna()
    assert list(listed["catch"][reached]) == list(usual["catch"][reached])


@pytest.mark.parametrize(
    ("row", "said"), [("f=0", "already, as 'F = 0'"), ("SSB 2060 = Blim", "not 2060")]
)
def test_a_row_that_adds_nothing_or_would_stop_the_table_is_refused(row, said):
    with pytest.raises(fishsim.InputError, match=said):
        with_row(scenario_of("north-sea-herring"), row)


def test_a_wide_table_is_cut_without_losing_a_column_or_a_note():
    rows = ["F = 0", "SSB 2024 = 99000"]
    options = catch_options(scenario_of("sea-bass-2022", **{"forecast.options": rows}))
    whole, parts = advice_sheet(options)
    assert sorted([*whole, *parts.columns[1:], "note"]) == sorted(options)
    assert list(whole["basis"]) == ["F = 0", "SSB 2024 = 99000\N{NO-BREAK SPACE}¹"]
    assert layout(whole).notes[0] == f"¹ {options['note'][1]}"


def test_a_workbook_takes_every_kind_of_figure():
    frame = table("Kinds", [[1.0] * len(KINDS)], {kind: Column(kind, kind) for kind in KINDS})
    data = b"".join(piece for piece, _ in workbook_pieces([frame]))
    heads, cells = openpyxl.load_workbook(io.BytesIO(data)).active.rows
    formats = {head.value: cell.number_format for head, cell in zip(heads, cells, strict=True)}
    assert (formats["tonnes"], formats["chance"]) == ("#,##0", "0.0%")
    assert formats["certain"] == '"yes";;"no"'
