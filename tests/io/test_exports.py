import io
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from fishsim import InputError
from fishsim.common.table import Column, table
from fishsim.io.exports import csv_pieces, csv_text, file_name, workbook_pieces, write_tables

HOSTILE = "=1+1 <b>"
COLUMNS = {
    "name": Column("Name", "text"),
    "catch": Column("Catch (kt)"),
    "risk": Column("Risk", "share"),
}
TABLE = table(
    "A/B: [options]", [(HOSTILE, -1234.5678, 0.05), ("\x07", None, 1.0)], COLUMNS, [HOSTILE]
)


def whole(pieces):
    return b"".join(piece for piece, _ in pieces)


def test_text_is_no_formula_in_csv_and_numbers_stay_numbers():
    assert csv_text([TABLE]).splitlines()[:2] == ["name,catch,risk", "'=1+1 <b>,-1234.5678,0.05"]


def test_a_workbook_has_units_formats_and_no_formula():
    sheet = openpyxl.load_workbook(io.BytesIO(whole(workbook_pieces([TABLE])))).worksheets[0]
    assert [cell.value for cell in sheet[1]] == ["Name", "Catch (kt)", "Risk"]
    assert [cell.value for cell in sheet[2]] == [HOSTILE, -1234.5678, 0.05]
    assert sheet["C2"].number_format == "0.0%"
    assert not any(cell.data_type == "f" for row in sheet for cell in row)


def long_table(rows=5_001):
    chance = np.random.default_rng(1)
    names = ["plain"] * (rows - 1) + ["Ýsa & <þorskur>"]
    data = {"name": names, "catch": chance.lognormal(0, 9, rows), "risk": chance.random(rows)}
    return table("A/B: [options]", data, COLUMNS)


def test_a_long_csv_comes_in_small_pieces_that_join_up():
    long = long_table()
    pieces = list(csv_pieces([long, long.head(0), long]))
    one = long.to_csv(index=False, lineterminator="\n")
    assert whole(pieces) == f"{one}\nname,catch,risk\n\n{one}".encode("utf-8-sig")
    assert max(len(piece) for piece, _ in pieces) < len(one) / 5
    assert pieces[-1][1] == 1
    assert whole(csv_pieces([long.head(9)])).startswith(b"name,")


def test_a_long_workbook_comes_in_pieces_and_needs_no_temporary_folder(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    long = long_table()
    pieces = list(workbook_pieces([TABLE, long]))
    assert any(piece and 0.1 < share < 0.9 for piece, share in pieces)
    sheets = pd.read_excel(io.BytesIO(whole(pieces)), sheet_name=None, engine="openpyxl")
    assert list(sheets) == ["A B   options ", "A B   options 1"]
    assert sheets["A B   options 1"].to_numpy().tolist() == long.to_numpy().tolist()


def test_a_wide_workbook_keeps_every_kind_of_value():
    values = [True, np.int64(7), np.float32(0.5), np.inf, pd.NA, " a\r\nb ", *range(30)]
    wide = table("", [values], {str(at): Column(str(at), "text") for at in range(len(values))})
    sheet = openpyxl.load_workbook(io.BytesIO(whole(workbook_pieces([wide])))).worksheets[0]
    assert [cell.value for cell in sheet[2]] == [True, 7, 0.5, None, None, *values[5:]]
    assert sheet["A2"].value is True
    assert (sheet.freeze_panes, sheet["AJ1"].font.bold) == ("B2", True)


def test_a_file_name_is_never_a_path():
    assert file_name("../=1+1 <b>\\Ýsa", ".csv") == "fishsim-1-1-b-ýsa.csv"


def test_a_failed_export_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def fill_the_disk(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(InputError, match="No space left"):
        write_tables([TABLE], tmp_path / "out.csv")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]
