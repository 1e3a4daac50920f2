"""A small made-up assessment, worked out by hand, and the files that programs would leave of it."""

import gzip
import io
import math
import struct
import zipfile

import numpy as np
import xlwt
from openpyxl import Workbook

from fishsim.io.assessments.importing import import_files


class Truth:
    """A VPA in thousands, kg and tonnes, with a plus group. Arrays are by year and age."""

    def __init__(self, years=12, ages=5, seed=1, plus_group=True):
        chance = np.random.default_rng(seed)
        self.years, self.ages = list(range(2001, 2001 + years)), list(range(1, ages + 1))
        shape, age = (years, ages), np.arange(1, ages + 1)
        self.f = (np.minimum(age, 3) / 3 * chance.uniform(0.2, 0.6, shape)).round(4)
        self.m = np.broadcast_to((0.15 + 0.2 / age).round(4), shape)
        self.stock_weight = (2.5 * age / ages * chance.uniform(0.9, 1.1, shape)).round(4)
        self.catch_weight = (self.stock_weight * 1.1).round(4)
        self.maturity = np.broadcast_to(np.minimum((age - 1) / 4 * 1.6, 1).round(2), shape)
        self.f_before_spawning, self.m_before_spawning = np.full(shape, 0.2), np.full(shape, 0.3)
        numbers = np.zeros((years + 1, ages))
        numbers[0] = 40_000 * 0.6**age
        numbers[:, 0] = chance.uniform(10_000, 50_000, years + 1)
        for y in range(years):
            for a in range(ages):
                alive = numbers[y, a] * math.exp(-self.f[y, a] - self.m[y, a])
                if a + 1 < ages or plus_group:
                    numbers[y + 1, min(a + 1, ages - 1)] += alive
        self.numbers, self.survivors = numbers[:-1].round(2), numbers[-1]
        z = self.f + self.m
        self.catch_numbers = self.numbers * self.f / z * (1 - np.exp(-z))
        self.catch = (self.catch_numbers * self.catch_weight).sum(axis=1)
        spawners = self.numbers * self.maturity * np.exp(-0.2 * self.f - 0.3 * self.m)
        self.ssb = (spawners * self.stock_weight).sum(axis=1)
        self.recruits, self.fbar = self.numbers[:, 0], self.f[:, 1:4].mean(axis=1)


TAF = {
    "numbers": "output/natage.csv",
    "f": "output/fatage.csv",
    "m": "data/natmort.csv",
    "maturity": "data/maturity.csv",
    "stock_weight": "data/wstock.csv",
    "catch_weight": "data/wcatch.csv",
    "f_before_spawning": "data/propf.csv",
    "m_before_spawning": "data/propm.csv",
}
LOWESTOFT = dict(zip(TAF, ["n", "f", "nm", "mo", "sw", "cw", "pf", "pm"], strict=True))
CODES = dict(zip(TAF, [13, 12, 5, 6, 4, 3, 7, 8], strict=True))
SLOTS = ["stock.n", "harvest", "m", "mat", "stock.wt", "catch.wt", "harvest.spwn", "m.spwn"]


def imported(files, **answers):
    found = import_files(files, answers)
    assert found.fault is None, found.fault
    return found


def refusal(files, **answers):
    found = import_files(files, answers)
    assert found.stock is None
    return str(found.fault)


def origins(found):
    return {question.key: question.origin for question in found.questions}


def text(rows, separator=","):
    cells = [[c if isinstance(c, str) else f"{c:.10g}" for c in row] for row in rows]
    return "".join(separator.join(row) + "\n" for row in cells).encode()


def wide_rows(truth, values):
    return [["Year", *truth.ages], *([y, *row] for y, row in zip(truth.years, values, strict=True))]


def summary_rows(truth, headers=("Year", "Rec", "SSB", "Catch", "Fbar")):
    columns = truth.years, truth.recruits, truth.ssb.round(2), truth.catch.round(2), truth.fbar
    return [list(headers), *map(list, zip(*columns, strict=True))]


def taf(truth):
    files = {f"cod/{file}": text(wide_rows(truth, getattr(truth, n))) for n, file in TAF.items()}
    return files | {"cod/output/summary.csv": text(summary_rows(truth))}


def long_rows(truth):
    rows = [["Year", "Age", "N", "F", "M", "Mat", "West", "Weca", "PF", "PM"]]
    for y, year in enumerate(truth.years):
        for a, age in enumerate(truth.ages):
            rows.append([year, age, *(getattr(truth, name)[y, a] for name in TAF)])
    return rows


def forecast_rows(truth):
    """One table by age, as goes into a short-term forecast."""
    columns = [truth.ages, truth.survivors.round(2), *(getattr(truth, n)[-1] for n in [*TAF][1:])]
    return [long_rows(truth)[0][1:], *map(list, zip(*columns, strict=True))]


def lowestoft_file(truth, code, layout, rows, title="Cod"):
    spans = [[truth.years[0], truth.years[-1]], [truth.ages[0], truth.ages[-1]]]
    return text([[title], [1, code], *spans, [layout], *rows], " ")


def lowestoft(truth):
    files = {
        f"cod/{file}.dat": lowestoft_file(truth, CODES[name], 1, getattr(truth, name))
        for name, file in LOWESTOFT.items()
    }
    files["cod/mo.dat"] = lowestoft_file(truth, 6, 2, truth.maturity[:1])
    files["cod/pm.dat"] = lowestoft_file(truth, 8, 3, [[0.3]])
    return files | {"cod/caton.dat": lowestoft_file(truth, 1, 5, truth.catch[:, None])}


def sag_rows(truth, stock="cod.27.99"):
    details = {"FishStock": stock, "RecruitmentAge": 1, "FAge": "2-4", "StockSizeUnits": "tonnes"}
    details |= {"Blim": 9000, "MSYBtrigger": 14000, "FMSY": 0.3}
    headers, *rows = summary_rows(truth, ("Year", "Recruitment", "StockSize", "Catches", "F"))
    rows.append([truth.years[-1] + 1, 30_000, 20_000, "NA", "NA"])
    return [headers + list(details), *(row + list(details.values()) for row in rows)]


def workbook(sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(line, column, value)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def ods(sheets, repeats=1):
    """As LibreOffice saves it, with a million empty rows at the end of each sheet."""

    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        shown = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{shown}</table:table-cell>"

    def row(cells, count=repeats):
        return f'<table:table-row table:number-rows-repeated="{count}">{cells}</table:table-row>'

    end = row('<table:table-cell table:number-columns-repeated="1024"/>', 1_048_000)
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(row("".join(map(cell, cells))) for cells in rows)
        + f"{end}</table:table>"
        for name, rows in sheets.items()
    )
    content = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def agepro(truth, harvest=("0", 0.5), replicates=2, recruitment=None, factors=(1000, 1)):
    """The last year, with bootstrap rows 10% either side of its numbers."""
    model, *parameters = recruitment or (3, [len(truth.years)], truth.recruits)
    year, ages = truth.years[-1], len(truth.ages)

    def by_age(keyword, values):
        return [[f"[{keyword}]"], [0, 0], values, [0.1] * ages]

    rows = [["AGEPRO VERSION 4.0"], ["[CASEID]"], ["Made-up cod"], ["[GENERAL]"]]
    rows += [[year, year + 1, 1, ages, 10, 1, 1, 0, 123], ["[BOOTSTRAP]"], [replicates, 1000]]
    rows += [["C:\\runs\\cod.bsn"], *by_age("STOCK_WEIGHT", truth.stock_weight[-1])]
    rows += [["[SSB_WEIGHT]"], [-1, 0], ["[MEAN_WEIGHT]"], [-1, 0]]
    rows += by_age("CATCH_WEIGHT", truth.catch_weight[-1]) + by_age("NATMORT", truth.m[-1])
    rows += [["[BIOLOGICAL]"], [0], [0.2], [0.3], *by_age("MATURITY", truth.maturity[-1])]
    rows += by_age("FISHERY", truth.f[-1] / truth.f[-1].max())
    rows += [["[RECRUIT]"], [*factors, 500], [model], [1], [1], *parameters]
    rows += [["[HARVEST]"], [harvest[0]] * 2, [harvest[1]] * 2]
    bootstrap = [truth.numbers[-1] * 0.9, truth.numbers[-1] * 1.1] * (replicates // 2)
    return {"cod.inp": text(rows, " "), "cod.bsn": text(bootstrap, "\t")}


def ss3(truth, eggs_in_a_kg=1):
    """A report of one sex and one fleet, whose ages count from 0 and who spawn on 1 January."""
    ages, z = list(range(len(truth.ages))), truth.f + truth.m
    eggs = truth.maturity * truth.stock_weight * eggs_in_a_kg
    years = list(enumerate(truth.years))
    rows = [["#V3.30.22"], ["DEFINITIONS report:1"], ["Spawn_month: 1"], ["TIME_SERIES report:16"]]
    rows += [["Area Yr Era Seas Recruit_0 SpawnBio dead(B):_1"]]
    for y, year in years:
        ssb = truth.numbers[y] @ eggs[y]
        rows += [[1, year, "TIME", 1, truth.recruits[y], ssb, truth.catch[y]]]
    rows += [[1, truth.years[-1] + 1, "FORE", 1, 5, 5, 5], [""], ["SPAWN_RECRUIT report:19"]]
    rows += [[year, "Main" if y else "Early"] for y, year in years]
    rows += [["NUMBERS_AT_AGE report:35"], ["Area Sex Morph Yr Seas Beg/Mid Era", *ages]]
    for y, year in years:
        rows += [[1, 1, 1, year, 1, "B", "TIME", *truth.numbers[y]]]
        rows += [[1, 1, 1, year, 1, "M", "TIME", *truth.numbers[y] * np.exp(-z[y] / 2)]]
    rows += [[""], ["AGE_SELEX report:32"], ["Factor Fleet Yr Seas Sex Morph Label", *ages]]
    for y, year in years:
        rows += [["Fecund", "NA", year, 1, 1, 1, "x", *eggs[y]]]
        rows += [["bodywt", 1, year, 1, 1, 1, "x", *truth.catch_weight[y]]]
    rows += [[""], ["MEAN_BODY_WT(Begin) report:43"], ["Morph Yr Seas", *ages]]
    rows += [[1, year, 1, *truth.stock_weight[y]] for y, year in years]
    rows += [[""], ["CATCH_AT_AGE report:37"], ["Area Fleet Type Morph Yr Seas Era", *ages]]
    rows += [[1, 1, "dead", 1, year, 1, "TIME", *truth.catch_numbers[y]] for y, year in years]
    return {"cod/Report.sso": text([*rows, [""], ["END"]], " ")}


def r_value(value, **attributes):
    """A value as R serialises it: None is an S4 object, and bytes in a list are its members."""

    def ints(*numbers):
        return struct.pack(f">{len(numbers)}i", *numbers)

    def word(string):
        return ints(0x40009, len(string.encode())) + string.encode()

    if value is None:
        kind, body = 25, b""
    elif isinstance(value, np.ndarray):
        kind, body = 14, ints(value.size) + value.astype(">f8").tobytes(order="F")
    elif isinstance(value[0], str):
        kind, body = 16, ints(len(value)) + b"".join(map(word, value))
    else:
        kind, body = 19, ints(len(value)) + b"".join(value)
    pairs = b"".join(ints(0x402, 1) + word(name) + item for name, item in attributes.items())
    return ints(kind | 0x200 * bool(pairs)) + body + pairs + (ints(254) if pairs else b"")


def flstock(*sexes, name="Made-up cod", fitted=True, units="FM", harvest="f", more=None):
    """`more` names further slots, and the arrays of a `Truth` that fill them."""
    truth = sexes[0]
    names = [truth.ages, truth.years, units[: len(sexes)], ["all"], ["unique"], [1]]

    def quant(quantity, unit):
        values = np.stack([getattr(sex, quantity).T for sex in sexes], axis=2)
        if not fitted and quantity in ("numbers", "f"):
            values = values * np.nan
        return r_value(
            values,
            dim=r_value(np.array([*values.shape, 1, 1, 1])),
            dimnames=r_value([r_value([str(one) for one in axis]) for axis in names]),
            units=r_value([unit]),
        )

    labels = ["1000", harvest, "m", "", "kg", "kg", "", ""]
    slots = {slot: quant(n, unit) for slot, n, unit in zip(SLOTS, TAF, labels, strict=True)}
    slots |= {slot: quant(quantity, "") for slot, quantity in (more or {}).items()}
    bounds = r_value(["plusgroup", "minfbar", "maxfbar"])
    slots["range"] = r_value(np.array([truth.ages[-1], 2, 4]), names=bounds)
    return r_value(None, **slots, name=r_value([name]), **{"class": r_value(["FLStock"])})


def rds(value):
    return gzip.compress(b"X\n" + struct.pack(">3i", 2, 0x40000, 0x20300) + value)


def formats(truth):
    """The same assessment in each format that has all of it."""
    sheets = {
        file[:-4].split("/")[1]: wide_rows(truth, getattr(truth, n)) for n, file in TAF.items()
    }
    return {
        "taf": taf(truth),
        "lowestoft": lowestoft(truth),
        "long table": {"cod.csv": text(long_rows(truth))},
        "workbook": {"cod.xlsx": workbook(sheets | {"summary": summary_rows(truth)})},
        "zip": {"cod.zip": zipped(taf(truth))},
        "flstock": {"cod.rds": rds(flstock(truth))},
    }
