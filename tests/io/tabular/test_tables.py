"""Tables as people save them give the clean file's numbers, or a message."""

import pytest
from numpy.testing import assert_allclose

from fishsim.io.tabular.tables import parse_table
from fishsim.io.tabular.text import decode, read_toml
from tests.io.samples import imported, refusal

CLEAN = "year,ssb,recruits\n1990,1234.5,0.25\n1991,987,\n1992,2000.75,3\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "code page": f"Torsk på Færøerne\n{CLEAN}".encode("cp1252"),
    "windows": CLEAN.replace("\n", "\r\n").encode(),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "spaces": CLEAN.replace(",\n", ",NA\n").replace(",", "   ").encode(),
    "decimal commas": SEMICOLONS.encode(),
    "excel's hint": f"sep=;\n{SEMICOLONS}".encode(),
    "thousands": CLEAN.replace("1234.5", '"1,234.5"').encode(),
    "continental thousands": SEMICOLONS.replace("1234", "1.234").encode(),
    "spaced thousands": SEMICOLONS.replace("1234", "1\u00a0234").encode(),
    "case and spaces": CLEAN.upper().replace(",", " , ").encode(),
    "title and notes": f"Table 3\n\n{CLEAN}\nSource: the report\n".encode(),
    "empty rows and columns": "".join(f",{line},,\n,,,,,\n" for line in CLEAN.split()).encode(),
    "dashes for units": CLEAN.replace("\n", "\n-,-,-\n", 1).encode(),
    "a row of means": f"{CLEAN}Mean,1407,1.6\n".encode(),
    **{word: CLEAN.replace(",\n", f",{word}\n").encode() for word in ("NA", "n/a", "#N/A", "-")},
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_the_numbers_are_those_of_the_clean_file(data):
    expected = [[1990, 1234.5, 0.25], [1991, 987, float("nan")], [1992, 2000.75, 3]]
    table = parse_table(decode(data, "t.csv"), "t.csv")
    columns = [table.numbers(table.names.index(name)) for name in ("year", "ssb", "recruits")]
    assert_allclose(list(zip(*columns, strict=True)), expected)
    stock = imported({"t.csv": data}).stock
    assert stock.observed("ssb") == {1990: 1234.5, 1991: 987, 1992: 2000.75}


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("year\tssb\n1990\t1,234\n1991\t2,345\n", "'1,234' could be 1.234 or 1234"),
        ("year,ssb\n1990,1,5\n", "line 2: has 3 cells under 2 headers"),
        ("year,ssb\n1990,12 t\n1991,3\n", "line 2, column 'ssb': '12 t' is not a number"),
    ],
)
def test_what_is_ambiguous_is_refused(table, cause):
    assert cause in refusal({"t.csv": table.encode()})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_toml_in_any_encoding(encoding):
    assert read_toml('name = "Síld"\r\n'.encode(encoding), "stock.toml") == {"name": "Síld"}


def test_a_stray_byte_does_not_spoil_the_rest():
    assert decode("Síld við Færeyjar ".encode() + b"\xa0", "t.csv").startswith("Síld við Færeyjar")


def test_another_alphabet_in_its_code_page():
    name = "Треска северо-восточной Арктики, нерестовый запас"
    assert decode(name.encode("cp1251"), "t.csv") == name


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Треска", "cp1251"),
        ("ТРЕСКА", "cp1251"),
        ("Γαύρος Αιγαίου", "cp1253"),
        ("マサバ太平洋系群", "cp932"),
        ("東シナ海", "cp932"),
        ("东海带鱼", "gbk"),
        ("黄海小黄鱼种群", "gbk"),
        ("고등어 자원", "cp949"),
        ("“Þorskur” – á Íslandsmiðum", "cp1252"),
    ],
)
def test_a_short_name_is_enough_to_tell_its_code_page(name, encoding):
    text = f'name = "{name}"\nstart_year = 2000\n'
    assert decode(text.encode(encoding), "stock.toml") == text
