"""Where SSB is not a weight, no heading calls it one, and no catch is in eggs."""

import re

import pytest
from click.testing import CliRunner

from fishsim import load_stock
from fishsim.io.stocks.contents import revised, settings_of
from fishsim.io.stocks.saving import save_stock
from fishsim_app.cli import main

COD = load_stock("southern-gulf-cod")
IN_EGGS = revised(
    COD, {"units": vars(COD.units) | {"ssb": "billion eggs"}, "cautions": {"m": "M is a guess."}}
)
_SSB, _CATCH = r"\b(SSB|Bmsy|B0|Limit|[sS]pawning stock)", r"\b([cC]atch|MSY)"
_UP_TO_ITS_UNIT = r"( in)?[ \d(,.]*(of|is|below)?[ \d,.]*"


@pytest.mark.parametrize("name", ["eggs", "eggs.xlsx"])
def test_the_unit_and_the_cautions_are_saved_as_format_2(tmp_path, name):
    save_stock(IN_EGGS, tmp_path / name)
    assert load_stock(tmp_path / name) == IN_EGGS != COD
    assert (settings_of(IN_EGGS)["format"], settings_of(COD)["format"]) == (2, 1)


@pytest.mark.parametrize(
    "command",
    [
        "run",
        "refpoints",
        "table catch-options",
        "table skagen",
        "table nielsen",
        "table by-model",
        "table compare",
    ],
)
def test_each_figure_has_its_own_unit(tmp_path, command):
    save_stock(IN_EGGS, tmp_path / "eggs")
    settings = 'stock = "eggs"\nyears = 6\nruns = 50\n[recruitment]\nmodel = "ricker"'
    (tmp_path / "s.toml").write_text(settings)
    result = CliRunner().invoke(main, [*command.split(), str(tmp_path / "s.toml")])
    said = " ".join(result.output.split())
    assert result.exit_code == 0, said
    assert "eggs" in said
    assert not re.search(f"{_SSB}{_UP_TO_ITS_UNIT}kt", said)
    assert not re.search(f"{_CATCH}{_UP_TO_ITS_UNIT}billion", said)
    assert command == "refpoints" or "M is a guess." in said
