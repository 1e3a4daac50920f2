"""Small files that stand for vast ones are refused by name, before the work is done."""

import bz2
import gzip
import io
import lzma
import struct
import zipfile

import pytest

from fishsim import InputError, load_stock
from fishsim.io.files import unpacked
from fishsim.io.stocks.folder import folder_bytes
from fishsim.io.stocks.saving import zip_bytes
from tests.io import samples
from tests.io.samples import imported, refusal, text, zipped

TRUTH = samples.Truth(years=6, ages=4)
TABLE = b"Year,SSB,R\n1990,3,4\n1991,4,5\n"
NULL = struct.pack(">i", 254)


def workbook_with(part, content):
    book = zipfile.ZipFile(io.BytesIO(samples.workbook({"a": samples.summary_rows(TRUTH)})))
    return zipped({name: book.read(name) for name in book.namelist()} | {part: content})


def shared_strings():
    return workbook_with(
        "xl/sharedStrings.xml", b"<sst>" + b"<si><t>a</t></si>" * 10**6 + b"</sst>"
    )


def own_stock(ages, years):
    files = folder_bytes(load_stock("north-sea-sole"))
    rows = [[age, season, 9, 1, 1, 1, 0.1, 0.1] for age in range(ages) for season in range(1, 13)]
    header = ["age", "season", "numbers", "stock_weight", "catch_weight", "maturity", "m", "f"]
    past = [["years", "age", "maturity"], *([year, 3, 1] for year in range(1, years + 1))]
    return files | {"ages.csv": text([header, *rows]), "biology.csv": text(past)}


def constants(count, last_year=1999):
    return {f"{i}/nm.dat": f"M\n1 5\n1000 {last_year}\n1 200\n3\n0.2\n" for i in range(count)}


def r_list(count):
    return struct.pack(">2i", 19, count)


def shared_bootstrap():
    files = samples.agepro(TRUTH, replicates=100_000)
    return {f"{i}.inp": files["cod.inp"] for i in range(50)} | {"cod.bsn": files["cod.bsn"]}


VAST = {
    "shared strings": (lambda: {"a.xlsx": shared_strings()}, "300,000 texts and styles"),
    "styles": (
        lambda: {"a.xlsx": workbook_with("xl/styles.xml", b"<a>" + b"<xf/>" * 10**6 + b"</a>")},
        "300,000 texts and styles",
    ),
    "empty cells": (
        lambda: {"a.xlsx": workbook_with("xl/worksheets/sheet1.xml", b"<c />" * 3 * 10**6)},
        "2,000,000 cells",
    ),
    "constants": (lambda: constants(500), "10,000,000 values by year and age"),
    "many tables": (lambda: {f"{i}.csv": TABLE for i in range(2500)}, "2,000 tables"),
    "large tables": (
        lambda: {f"{i}.csv": TABLE + b"1992,1,2\n" * 150_000 for i in range(10)},
        "2,000,000 cells",
    ),
    "spaces between cells": (lambda: {"a.txt": b"1 2 3 4 " * 10**6}, "2,000,000 cells"),
    "one long row": (lambda: {"a.csv": b"a," * 10**6 + b"\n1,2\n"}, "too large"),
    "spans of years": (
        lambda: {"m.csv": b"Year,1,2,3\n" + b"1001-2000,1,1,1\n" * 5000},
        "2,000,000 cells",
    ),
    "stocks in one export": (
        lambda: {
            "a.csv": text(
                [
                    ["Year", "R", "FishStock"],
                    *([y, 1, f"s{i}"] for i in range(9000) for y in (1, 2)),
                ]
            )
        },
        "2,000 tables",
    ),
    "stock folders": (lambda: {f"{i}/stock.toml": b"" for i in range(101)}, "100 stock folders"),
    "past biology": (lambda: own_stock(200, 1000), "years x seasons x ages"),
    "a long key": (lambda: {"stock.toml": b"a." * 10**5 + b"a = 1"}, "nested too deeply"),
    "nulls": (lambda: {"a.rds": samples.rds(r_list(10**6) + NULL * 10**6)}, "1,000,000 R objects"),
    "nested lists": (lambda: {"a.rds": samples.rds(r_list(1) * 5000 + NULL)}, "more than 400 deep"),
    "lines of a report": (lambda: {"Report.sso": b"#V3.30" + b"\n" * 2 * 10**6}, "1,000,000 lines"),
    "empty streams": (lambda: {"a.gz": gzip.compress(b"") * 10**5}, "5,000 files"),
    "one bootstrap for many": (shared_bootstrap, "2,000,000 cells"),
}


@pytest.mark.parametrize("name", VAST)
def test_the_refusal_names_the_limit(name):
    files, limit = VAST[name]
    assert limit in refusal({"all.zip": zipped(files())})


def test_a_stock_that_is_loaded_has_the_same_limits(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(shared_strings())
    with pytest.raises(InputError, match="300,000 texts and styles"):
        load_stock(tmp_path / "a.xlsx")


def test_one_huge_table_does_not_refuse_the_folder():
    found = imported(samples.taf(TRUTH) | {"cod/boot/hauls.csv": b"1,2\n" * 300_000})
    assert "hauls.csv: too large" in " ".join(found.warnings + found.notes)


def test_each_upload_starts_with_the_whole_allowance():
    files = {"a.zip": zip_bytes(load_stock("north-sea-sole"))}
    refusal({"all.zip": zipped(constants(500))})
    assert imported(files).stock.start_year == 1979


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_streams_that_follow_one_another_are_one_file(pack):
    first, second = bytes(range(256)) * 400 + bytes(5 * 10**6), b"and more"
    assert unpacked({"a": pack(first) + pack(second)}) == {"a": first + second}
    with pytest.raises(InputError, match="cut short"):
        unpacked({"a": pack(second)[:-5]})
