"""One option's row of a sweep. This is all that a cluster's worker runs."""

import hashlib
from typing import Any

from ... import __version__
from ...common.errors import InputError
from ...common.table import Column
from ...model.scenario import Scenario, settings_in_use
from ..outlook.indicators import indicators
from ..outlook.plans import PLAN_COLUMNS
from ..outlook.projection import project_once
from ..outlook.risk import limit_of

Row = dict[str, Any]


def row_of(scenario: Scenario, version: str = __version__) -> Row:
    if version != __version__:
        raise InputError(f"a worker has fishsim {__version__}, and this machine has {version}.")
    try:
        return indicators(project_once(scenario)) | {"limit": limit_of(scenario).value, "note": ""}
    except InputError as error:
        return failed_row(error)


def failed_row(error: InputError) -> Row:
    return {"note": str(error), "fault": list(error.args)}


def digest(scenario: Scenario) -> str:
    """Equal for options that are sure to give the same row."""
    content = __version__, scenario.stock.fingerprint, sorted(settings_in_use(scenario).items())
    return hashlib.sha256(repr(content).encode()).hexdigest()[:24]


def columns(unit: str, ssb_unit: str) -> dict[str, Column]:
    return {
        "risk": Column("Risk", "share"),
        "risk_error": Column("Its Monte Carlo error", "margin"),
        "prob1": Column("Prob1", "share"),
        "prob2": Column("Prob2", "share"),
        "prob3": Column("Prob3", "share"),
        "catch_mean": Column(f"Mean catch ({unit})"),
        "catch_cv": Column("Catch variation", "percent"),
        "ssb_mean": Column(f"Mean SSB ({ssb_unit})"),
        "ssb_final": Column(f"Final SSB ({ssb_unit})"),
        "f_mean": Column("Mean F", "f"),
        "shortfall_risk": Column("TAC not taken", "share"),
        "limit": Column(f"Limit ({ssb_unit})"),
        "note": Column("Note", "text"),
        **PLAN_COLUMNS,
    }
