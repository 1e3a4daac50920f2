import io
from pathlib import Path

import openpyxl
import pytest

from fishsim import InputError
from fishsim.io.exports import csv_text, file_name, workbook_bytes, write_tables
from fishsim.model.table import Column, table

HOSTILE = "=1+1 <b>"
COLUMNS = {
    "name": Column("Name", "text"),
    "catch": Column("Catch (kt)"),
    "risk": Column("Risk", "share"),
}
TABLE = table(
    "A/B: [options]", [(HOSTILE, -1234.5678, 0.05), ("\x07", None, 1.0)], COLUMNS, [HOSTILE]
)


def test_text_is_no_formula_in_csv_and_numbers_stay_numbers():
    assert csv_text([TABLE]).splitlines()[:2] == ["name,catch,risk", "'=1+1 <b>,-1234.5678,0.05"]


def test_a_workbook_has_units_formats_and_no_formula():
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_bytes([TABLE]))).worksheets[0]
    assert [cell.value for cell in sheet[1]] == ["Name", "Catch (kt)", "Risk"]
    assert [cell.value for cell in sheet[2]] == [HOSTILE, -1234.5678, 0.05]
    assert sheet["C2"].number_format == "0.0%"
    assert not any(cell.data_type == "f" for row in sheet for cell in row)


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
