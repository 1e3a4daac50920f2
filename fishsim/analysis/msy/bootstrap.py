"""How uncertain Fmsy and Bmsy are, given the scatter around the curve (Sinclair 1997)."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.numbers import number, whole
from ...common.progress import stepwise
from ...common.table import Column, table
from ...common.wording import amount, chosen_percent, f_text, listed
from ...engine.cache import remembered
from ...model.recruitment.bootstrap import resample_residuals
from ...model.recruitment.fit import Fit
from ...model.scenario import Scenario
from ..equilibrium.long_run import long_run
from ..recruitment.year_classes import RUNS_OF_YEARS
from .reference_points import long_run_key, maximum_yield, reference_points

REPLICATES = 1_000
MAX_REPLICATES = 20_000
SINCLAIRS_RISK = 0.2
_PIECE = 500
_FEW_PAIRS = 15
# Failures are no random sample: most have an Fmsy too high to find.
_FAILED_SHARE_OF_TAIL = 1 / 3
_FAILED = "The fit failed."


@dataclass(frozen=True, eq=False)
class MsyBootstrap:
    points: pd.DataFrame  # fmsy, bmsy and msy of each replicate that has them
    failures: dict[str, int]  # the other replicates, by reason
    unit: str  # of Bmsy
    cautions: tuple[str, ...] = ()  # why the real uncertainty is greater
    catch_unit: str = ""

    @property
    def failed(self) -> int:
        return sum(self.failures.values())

    @property
    def replicates(self) -> int:
        return len(self.points) + self.failed

    def percentile(self, name: str, share: float) -> float | None:
        """None where so many replicates failed that it would stand for another share."""
        if self.failed > _FAILED_SHARE_OF_TAIL * min(share, 1 - share) * self.replicates:
            return None
        return float(self.points[name].quantile(share))

    def intervals(self) -> dict[str, dict[str, float | None]]:
        """The median of each point, and the range that holds 95% of the replicates."""
        shares = {"p2.5": 0.025, "p50": 0.5, "p97.5": 0.975}.items()
        return {name: {key: self.percentile(name, p) for key, p in shares} for name in self.points}

    def limits(self, risk: float) -> dict[str, float | None]:
        """The true Bmsy is above its limit, and the true Fmsy below its own, with this risk."""
        number(risk, "risk", (0, 1), open_low=True, open_high=True)
        return {"bmsy": self.percentile("bmsy", 1 - risk), "fmsy": self.percentile("fmsy", risk)}

    def risk_curves(self) -> pd.DataFrame:
        """The limits at each risk from 1% to 99%; NaN where failed replicates hide them."""
        rows = [{"risk": risk, **self.limits(risk)} for risk in np.arange(1, 100) / 100]
        return pd.DataFrame(rows, dtype=float)

    def finding(self, risk: float) -> str:
        limits, said = self.limits(risk), f"a {chosen_percent(risk)} risk"
        if limits["fmsy"] is None or limits["bmsy"] is None:
            return (
                f"No limits can be given at {said}: {self.failed:,} of {self.replicates:,} "
                "refitted curves have no Fmsy."
            )
        return (
            f"By the bootstrap, there is {said} that the true Fmsy is below "
            f"{f_text(limits['fmsy'])}, and {said} "
            f"that the true Bmsy is above {amount(limits['bmsy'])} {self.unit}."
        )

    def notes(self) -> list[str]:
        notes = [
            f"{count:,} of {self.replicates:,} replicates have no Fmsy and are left out. {why}"
            for why, count in self.failures.items()
        ]
        if notes:
            notes.append("A percentile that they could move much is not given.")
        fmsy = self.points["fmsy"]
        if len(fmsy) and np.isclose(fmsy, fmsy.median(), rtol=1e-4).mean() > 0.5:
            notes.append(
                "Most replicates have the same Fmsy, since recruits are constant around it and it "
                "is then Fmax. Its narrow range is no sign of certainty."
            )
        return [*notes, *self.cautions, "Only this form of curve is tried."]

    def table(self, risk: float = SINCLAIRS_RISK, cautions: bool = True) -> pd.DataFrame:
        labels = {"fmsy": "Fmsy", "bmsy": f"Bmsy ({self.unit})", "msy": f"MSY ({self.catch_unit})"}
        rows = [
            {"point": label, "limit": self.limits(risk).get(name), **self.intervals()[name]}
            for name, label in labels.items()
        ]
        columns = {
            "point": Column("", "text"),
            "p2.5": Column("Low (2.5%)"),
            "p50": Column("Median"),
            "p97.5": Column("High (97.5%)"),
            "limit": Column(f"Limit at {chosen_percent(risk)} risk"),
        }
        notes = [note for note in self.notes() if cautions or note not in self.cautions]
        title = f"Bootstrap of the curve, {self.replicates:,} replicates"
        return table(title, rows, columns, notes, {0: "f"})


def msy_bootstrap(scenario: Scenario, replicates: int = REPLICATES) -> MsyBootstrap:
    """Refit the curve to itself plus resampled log residuals, and find MSY on each refit."""
    replicates = whole(replicates, "replicates", (10, MAX_REPLICATES))
    key = ("msy bootstrap", *long_run_key(scenario), scenario.seed, replicates)
    return remembered(key, lambda: _bootstrap(scenario, replicates))


def _bootstrap(scenario: Scenario, replicates: int) -> MsyBootstrap:
    model, reasons = long_run(scenario), reference_points(scenario).reasons
    if model.fit is None or "fmsy" in reasons:
        raise InputError(f"There is no Fmsy to bootstrap. {reasons['fmsy']}")
    if model.fit.regression is not None:
        raise InputError("The bootstrap does not cover curves with covariates or cannibalism.")
    if model.fit.estimated < 2:
        raise InputError("The bootstrap needs a fitted curve, and this one is set by hand.")
    refits = resample_residuals(
        model.fit, scenario.recruitment.fit_scale, replicates, scenario.seed
    )
    fitted = np.flatnonzero(np.isfinite(refits.squares) & np.isfinite(refits.alpha))
    failures, pieces = Counter({_FAILED: replicates - len(fitted)}), []
    for first in stepwise(range(0, len(fitted), _PIECE)):
        some = fitted[first : first + _PIECE]
        maxima = maximum_yield(
            model, refits.alpha[some], refits.parameter[some], refits.bound[some]
        )
        failures.update(filter(None, maxima.why))
        pieces.append(np.column_stack(maxima[:3]))
    points = pd.DataFrame(np.vstack([np.empty((0, 3)), *pieces]), columns=["fmsy", "bmsy", "msy"])
    units = scenario.stock.units
    return MsyBootstrap(
        points.dropna(), dict(+failures), units.ssb, _cautions(model.fit), units.biomass
    )


def _cautions(fit: Fit) -> tuple[str, ...]:
    reasons = []
    if len(fit.pairs) < _FEW_PAIRS:
        reasons.append(f"there are only {len(fit.pairs)} year classes")
    if fit.rho > RUNS_OF_YEARS:
        reasons.append(
            f"good and poor years come in runs (autocorrelation {fit.rho:.2f}), while the "
            "bootstrap shuffles them"
        )
    return (f"The real uncertainty is greater, since {listed(reasons)}.",) if reasons else ()
