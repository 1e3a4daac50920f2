"""Files that cannot be used get a message that says why, and never anything worse."""

import gzip

import numpy as np
import pytest

from fishsim.io import files as archives
from fishsim.io.assessments.importing import import_files
from fishsim.io.stocks.folder import folder_bytes
from fishsim.io.stocks.library import load_stock
from fishsim.io.stocks.saving import zip_bytes
from tests.io import fits, samples
from tests.io.samples import Truth, imported, refusal, text

TRUTH = Truth(years=6, ages=4)
INPUTS = {n: d for n, d in samples.lowestoft(TRUTH).items() if n not in ("cod/n.dat", "cod/f.dat")}


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (INPUTS, "no fitted stock numbers and F at age. Add the results"),
        ({"s.rds": samples.rds(samples.flstock(TRUTH, fitted=False))}, "inputs of an assessment"),
        ({"s.rds": samples.rds(samples.flstock(TRUTH))[:300]}, "s.rds: the compressed file"),
        ({"s.rds": samples.rds(samples.flstock(TRUTH)[:900])}, "cut short"),
        ({"Report.sso": samples.ss3(TRUTH)["cod/Report.sso"][:1500]}, "cut short"),
        ({"a.xls": b"\xd0\xcf\x11\xe0\0"}, "Save it as .xlsx or CSV"),
        ({"a.csv": b""}, "a.csv: the table is empty"),
        ({"a.csv": b"Colour,Size\nred,3\n"}, "A table needs columns such as Year, SSB"),
        ({"a.csv": b"Year,SSB\n1990,3\n"}, "no recruits"),
        ({"a.csv": b"Year,SSB,R\n1990,3,4\n1991,x,5\n"}, "line 3, column 'SSB': 'x' is not a"),
        ({"a.csv": b"Year,SSB,R\n1990,3,4\n1990,4,5\n"}, "year 1990 is there twice"),
        ({"a.csv": b"Year,SSB,R\n1990,-3,4\n"}, "SSB, year 1990: -3 is negative"),
        ({"a.csv": b"Age,N,F,M,Mat,W\n1,9,.1,.2,1,2\n"}, "a stock needs two"),
        ({"a.csv": b"Age,N,F,M,Mat,W\n1,9,0,.2,1,2\n2,5,0,.2,1,3\n"}, "F is 0"),
        ({"a.csv": b"Age,N,F,M,Mat,W\n1,9,.1,.2,1,2\n3,5,.1,.2,1,3\n"}, "age 2 is missing"),
        ({"a.zip": samples.zipped({"../a.csv": b"Year,R\n1990,3\n"})}, "outside the archive"),
        ({"natage.csv": b"Year,one,2,3\n1990,9,8,7\n1991,6,5,4"}, "'one', is neither an age"),
        ({"natage.csv": b"Year,1,2,>2\n1990,9,8,7\n1991,6,5,4"}, "'>2', is neither an age"),
        ({}, "no files"),
    ],
)
def test_the_message_says_what_is_wrong(files, cause):
    assert cause in refusal(files)


def test_a_damaged_file_does_not_give_way_to_a_proposal():
    files = samples.lowestoft(TRUTH)
    files["cod/nm.dat"] = files["cod/nm.dat"][:-40]
    assert refusal(files).startswith("cod/nm.dat: line")


def test_a_damaged_result_does_not_give_way_to_its_rounded_copy():
    files = samples.taf(TRUTH)
    files["cod/report/natage.csv"] = files["cod/output/natage.csv"]
    files["cod/output/natage.csv"] = files["cod/output/natage.csv"][:-20]
    assert refusal(files).startswith("cod/output/natage.csv: line 7")


def test_an_unreadable_file_of_no_use_is_only_reported():
    found = imported(samples.taf(TRUTH) | {"cod/model/fit.bin": b"\0\0\1\2"})
    assert found.warnings == ("Not read: fit.bin: this is not a text file.",)


def test_files_that_disagree_are_pointed_out():
    other = samples.lowestoft_file(TRUTH, 5, 3, [[0.9]])
    found = imported(samples.lowestoft(TRUTH) | {"cod/old_nm.dat": other})
    assert "nm.dat and old_nm.dat differ in natural mortality" in found.warnings[0]


def test_uploads_and_their_unpacked_size_are_limited(monkeypatch):
    monkeypatch.setattr(archives, "MAX_UPLOAD_BYTES", 10**6)
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 2 * 10**6)
    assert "at most 1 MB" in refusal({"a.csv": bytes(10**6 + 1)})
    assert "more than 2 MB" in refusal({"a.gz": gzip.compress(bytes(3 * 10**6))})
    assert "more than 2 MB" in refusal({"a.zip": samples.zipped({"a": bytes(3 * 10**6)})})


def test_a_huge_table_is_refused_unread():
    assert "200,000 lines" in refusal({"a.csv": b"Year,SSB,R\n" + b"1990,1,2\n" * 200_000})


def test_a_name_in_an_upload_is_never_opened(tmp_path):
    files = samples.agepro(TRUTH)
    (path := tmp_path / "cod.bsn").write_bytes(files["cod.bsn"])
    named = files["cod.inp"].replace(b"C:\\runs\\cod.bsn", str(path).encode())
    assert "needs its bootstrap file" in refusal({"cod.inp": named})


def damaged(data, chance):
    at = int(chance.integers(len(data)))
    words = [b"", b"\n", b",", b" ", b"-", b"NA", b"0", b"9999", b"1e308", b"+", b'"', b"\xff\0"]
    lines = data.split(b"\n")
    line = int(chance.integers(len(lines)))
    return [
        data[:at],
        data[:at] + words[chance.integers(len(words))] + data[at + chance.integers(6) :],
        data[:at] + chance.bytes(1) + data[at + 1 :],
        b"\n".join(lines[:line] + lines[line + 1 :]),
        b"\n".join(lines[: line + 1] + lines[line:]),
    ][chance.choice(5, p=[0.15, 0.5, 0.15, 0.1, 0.1])]


def sound_files():
    sandeel = load_stock("north-sea-sandeel")
    return samples.formats(TRUTH) | {
        "flstock": {"cod.rds": gzip.decompress(samples.rds(samples.flstock(TRUTH, TRUTH)))},
        "sam": {"a.rds": gzip.decompress(samples.rds(fits.as_r(fits.sam(TRUTH, (0.5, 0.5), 0.9))))},
        "wham": {"a.rds": gzip.decompress(samples.rds(fits.as_r(fits.wham(TRUTH, 2))))},
        "asap": {"a.rdat": fits.rdat(fits.asap(TRUTH))},
        "bam": {"a.rdat": fits.rdat(fits.bam(TRUTH))},
        "xls": {"a.xls": samples.xls({"a": samples.long_rows(TRUTH)})},
        "ods": {"a.ods": samples.ods({"a": samples.long_rows(TRUTH)})},
        "agepro": samples.agepro(TRUTH, ("1", 5000)),
        "ss3": samples.ss3(TRUTH),
        "sag": {"sag.csv": text(samples.sag_rows(TRUTH))},
        "forecast": {
            "input.csv": text(samples.forecast_rows(TRUTH)),
            "summary.csv": text(samples.summary_rows(TRUTH)),
        },
        "own folder": folder_bytes(sandeel),
        "own zip": {"sandeel.zip": zip_bytes(sandeel)},
    }


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", sound_files())
def test_damaged_files_give_a_sound_stock_or_a_clean_error(name, trials=40, seed=5):
    files, chance = sound_files()[name], np.random.default_rng(seed)
    for _ in range(trials):
        victim = list(files)[chance.integers(len(files))]
        found = import_files(files | {victim: damaged(files[victim], chance)})
        assert (found.stock is None) == bool(found.fault and found.fault.cause)
        if found.stock and (by_age := found.stock.age_structure):
            assert all(np.isfinite(getattr(by_age.biology, n)).all() for n in [*samples.TAF][1:])
            assert by_age.status_quo_f > 0
