"""After an import, a scenario that names only the stock gives every figure of AGEPRO's."""

import json
import re

import numpy as np
import pytest
from click.testing import CliRunner

from fishsim import Scenario, load_stock, project
from fishsim_app.cli import main
from tests.shared import shared_path
from validation.agepro_inputs import CASES, POOLED, all_figures, imported

MADE_UP = sorted(folder.name for folder in CASES.iterdir() if folder.name != POOLED)


def case(name):
    if name.startswith("example"):
        path = shared_path(f"corpus/agepro/{name}/{name.capitalize()}.INP")
        return path, json.loads(shared_path(f"reference/agepro/{name}/expected.json").read_text())
    return CASES / name / "case.INP", json.loads((CASES / name / "expected.json").read_text())


def missed(name, stock, expected):
    return [row for row in all_figures(name, stock, expected) if not row.agrees]


@pytest.mark.parametrize("name", [*MADE_UP, "example1", "example2", "example3"])
def test_every_figure(name, tmp_path):
    path, expected = case(name)
    result = CliRunner().invoke(main, ["import", str(path), "--out", str(tmp_path / "stock")])
    assert result.exit_code == 0, result.output
    stock = load_stock(tmp_path / "stock")
    assert missed(name, stock, expected) == []
    assert stock.cautions == ()
    if search := expected.get("rebuild"):
        f = float(re.search(r"an F of ([\d.]+)", result.output)[1])
        assert f == pytest.approx(search["f_multiplier"], abs=search["tolerance"])
    if search := expected.get("pstar"):
        found = [float(n.replace(",", "")) for n in re.findall(r"% at ([\d,.]+) t", result.output)]
        assert (np.abs(np.subtract(found, search["catch"])) <= search["tolerance"]).all()
    if below := expected.get("ssb_below"):
        scenario = Scenario(stock)
        ours = (project(scenario).ssb <= scenario.risk.limit).mean(axis=1)
        assert (np.abs(ours - below["probability"]) <= below["tolerance"]).all()


def rows_of(text, keyword):
    lines = text.split(f"[{keyword}]\n")[1].split("[")[0].splitlines()
    return np.array([line.split() for line in lines[1:3]], dtype=float)


def test_each_fleet_discards_its_own_share_and_the_stock_says_so():
    path, _ = case(POOLED)
    stock, text = imported(path), path.read_text()
    f = np.array([[0.15], [0.2]]) * rows_of(text, "FISHERY")
    z = f.sum(axis=0) + rows_of(text, "NATMORT")[0]
    caught = np.loadtxt(path.with_suffix(".BSN")).mean(axis=0) * f / z * (1 - np.exp(-z))
    by_hand = (caught * (1 - rows_of(text, "DISCARD")) * rows_of(text, "CATCH_WEIGHT")).sum(axis=1)
    landings = np.array([own["landings"] for own in project(Scenario(stock)).fleets.values()])
    np.testing.assert_allclose(landings[:, 0].mean(axis=1), by_hand)
    np.testing.assert_allclose(landings[0, 3:5], 2500, rtol=1e-6)
    np.testing.assert_allclose(landings[1, 3:5], 900, rtol=1e-6)
    assert "mean share" in dict(stock.cautions)["discards"]


def test_pooled_discards_are_all_that_parts_that_case_from_agepro(tmp_path):
    path, expected = case(POOLED)
    text = path.read_text()
    f = rows_of(text, "HARVEST").T[:, :, None].clip(max=1) * rows_of(text, "FISHERY")
    mean = (f * rows_of(text, "DISCARD")).sum(axis=1) / f.sum(axis=1)
    rows = "\n".join(" ".join(map(str, row)) for row in [*mean, *mean, *np.zeros((2, 10))])
    (tmp_path / "case.INP").write_text(re.sub(r"(?<=\[DISCARD\]\n)[^[]*", f"0 1\n{rows}\n", text))
    (tmp_path / "case.BSN").write_bytes(path.with_suffix(".BSN").read_bytes())
    rows = missed(POOLED, imported(tmp_path / "case.INP"), expected)
    assert [row for row in rows if re.search("203[123]", row.figure)] == []
