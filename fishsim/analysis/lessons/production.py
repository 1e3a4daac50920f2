"""What fishing at Fmsy yields when the environment varies (Sissenwine 1976)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ...common import notebook
from ...common.arrays import Floats, Ints
from ...common.progress import stepwise
from ...common.table import Column, table
from ...common.wording import amount, exact, percent, span
from ...engine.cache import remembered
from ...engine.production import simulate_production
from ...model.production import Production
from ..outlook.projection import PERCENTILES, by_run, by_year, fan
from ..outlook.risk import Risks, risks

COLLAPSED = 0.05  # of Bmsy; at Fmsy that is a catch under 0.05 MSY, the paper's zero
COLLAPSE_MEANS = "Collapsed is a year's mean stock under 5% of Bmsy."
LABELS = {
    "relative_stock": "Stock (× K)",
    "relative_catch": "Catch (× MSY)",
    "stock": "Stock (t)",
    "catch": "Catch (t)",
}
CATCH_CLASSES = np.arange(21) / 10  # as in the paper; the last takes all above
F_RATIOS = np.arange(21) / 10
TABLE_RATIOS, TABLE_VARIANCES = (0.25, 1.0), (0.09, 0.25, 0.64)
TABLE_RHOS, TABLE_STARTS = (0.0, 0.5, 0.8), (0.5, 0.25)


@dataclass(frozen=True, eq=False, repr=False)
class ProductionRuns:
    """Arrays by year and run."""

    settings: Production
    relative_stock: Floats  # at the end of the year, as a share of K
    mean_stock: Floats  # over the year, likewise
    relative_catch: Floats  # as a share of MSY

    @property
    def years(self) -> Ints:
        return np.arange(1, self.settings.years + 1)

    @property
    def settled(self) -> range:
        """The years over which the catch is averaged."""
        return range(self.settings.settling_years + 1, self.settings.years + 1)

    @property
    def mean_relative_catch(self) -> float:
        return float(self.relative_catch[self.settings.settling_years :].mean())

    def collapse(self) -> Risks:
        """The risks that a year's mean stock is under 5% of Bmsy."""
        return risks(self.mean_stock, COLLAPSED / 2)

    def fans(self, percentiles: Sequence[float] = PERCENTILES) -> dict[str, dict[str, Floats]]:
        """Of `relative_stock` and `relative_catch`, and given K or MSY, of both in tonnes."""
        stock, catch = (fan(v, percentiles) for v in (self.relative_stock, self.relative_catch))
        fans = {"relative_stock": stock, "relative_catch": catch}
        if k := self.settings.tonnes:
            fans["stock"] = {name: values * k for name, values in stock.items()}
            fans["catch"] = {n: v * k * self.settings.msy_ratio for n, v in catch.items()}
        return fans

    def summary(self, percentiles: Sequence[float] = PERCENTILES) -> pd.DataFrame:
        """A row a year, with columns such as `relative_catch_mean` and `collapse_risk`."""
        collapse = {"collapse": {"risk": self.collapse().by_year}}
        return by_year(self.years, self.fans(percentiles) | collapse)

    def to_frame(self) -> pd.DataFrame:
        """A row for each year and run, with `relative_stock` and `relative_catch`."""
        names = ("relative_stock", "relative_catch")
        return pd.DataFrame(by_run(self.years, {name: getattr(self, name) for name in names}))

    def __repr__(self) -> str:
        return f"<ProductionRuns: {self.finding()}>"

    def _repr_html_(self) -> str:
        return notebook.html(self.table(), [self.finding()])

    def table(self) -> pd.DataFrame:
        shown = ("stock", "catch") if self.settings.tonnes else ("relative_stock", "relative_catch")
        statistics = {"mean": "Mean", "p05": "5%", "p50": "Median", "p95": "95%"}
        columns = {"year": Column("Year", "text")} | {
            f"{quantity}_{name}": Column(label, group=LABELS[quantity])
            for quantity in shown
            for name, label in statistics.items()
        }
        columns["collapse_risk"] = Column("Risk of collapse", "share")
        note = f"The stock is that at the end of the year. {COLLAPSE_MEANS}"
        return table("Surplus production by year", self.summary().reset_index(), columns, [note])

    def catch_frequencies(self) -> pd.DataFrame:
        """The share of runs in each class of relative catch (columns), by year."""
        classes = np.minimum(self.relative_catch * 10 + 0.5, len(CATCH_CLASSES) - 1).astype(int)
        counts = [np.bincount(row, minlength=len(CATCH_CLASSES)) for row in classes]
        return pd.DataFrame(counts, self.years, CATCH_CLASSES) / self.settings.runs

    def finding(self) -> str:
        settings, mean = self.settings, self.mean_relative_catch
        pressure = "Fmsy" if settings.f_ratio == 1 else f"{exact(settings.f_ratio)} × Fmsy"
        k = settings.tonnes
        tonnes = f" ({amount(mean * k * settings.msy_ratio)} t)" if k else ""
        return (
            f"Fishing at {pressure} yields on average {percent(mean)} of MSY{tonnes} in years "
            f"{span(self.settled)}, and in {percent(self.collapse().last_year)} of futures the "
            f"stock is collapsed in year {settings.years}."
        )


def production(**settings: Any) -> ProductionRuns:
    """Simulate Schaefer's surplus production model in a varying environment.

    Parameters
    ----------
    **settings
        ``msy_ratio`` (0.25) is MSY as a share of the unfished stock K, and ``start`` (0.5) the
        first stock likewise. ``f_ratio`` (1) is F / Fmsy. ``variance`` (0.25) and ``rho`` (0.5) are
        the variance and autocorrelation of the log of the factor on growth. ``first_conditions`` is
        "paper", which makes them poor before a start below K / 2, or "random". ``k`` or ``msy``, in
        tonnes, gives results in tonnes too. Also ``years`` (25), ``runs`` (10,000) and ``seed``
        (1).

    Returns
    -------
    ProductionRuns
        Arrays by year and run: ``relative_stock`` as a share of K, and ``relative_catch`` as a
        share of MSY. Also ``mean_relative_catch``, ``collapse()``, ``summary()`` and
        ``to_frame()``.

    References
    ----------
    Sissenwine, M. P. (1976). The effect of random fluctuations on a hypothetical fishery. ICNAF
    Res. Doc. 76/VI/34.

    Examples
    --------
    His Table 3 has 0.87 for this case:

    >>> import fishsim
    >>> round(fishsim.production(msy_ratio=1, variance=0.25, rho=0).mean_relative_catch, 2)
    0.87
    """
    return run_production(Production.given(**settings))


def run_production(settings: Production) -> ProductionRuns:
    stocks = simulate_production(settings)
    # F x stock / MSY, where F = f_ratio x a / 2 and MSY = a / 4.
    return ProductionRuns(settings, *stocks, stocks.mean * (2 * settings.f_ratio))


def against_f(settings: Production) -> pd.DataFrame:
    """Mean relative catch and the last year's risk of collapse by F / Fmsy, beside A = 1."""
    shared = settings.replace(f_ratio=1, k=None, msy=None)

    def row(f_ratio: float) -> dict[str, float]:
        runs = run_production(shared.replace(f_ratio=f_ratio))
        steady = run_production(shared.replace(f_ratio=f_ratio, variance=0, runs=1))
        return {
            "f_ratio": f_ratio,
            "relative_catch": runs.mean_relative_catch,
            "steady_catch": steady.mean_relative_catch,
            "collapse_risk": runs.collapse().last_year,
        }

    return remembered(
        ("production by F", shared), lambda: pd.DataFrame(map(row, stepwise(F_RATIOS.tolist())))
    )


def sissenwine_table(runs: int = 10_000, seed: int = 1) -> pd.DataFrame:
    """His Table 3: the mean relative catch at Fmsy."""
    across = {
        f"variance_{variance:g}_ratio_{ratio:g}": {"variance": variance, "msy_ratio": ratio}
        for variance, ratio in product(TABLE_VARIANCES, TABLE_RATIOS)
    }
    rows = []
    for rho, start in stepwise(list(product(TABLE_RHOS, TABLE_STARTS))):
        row = {"rho": rho, "start": start}
        cells = (production(**row, **cell, runs=runs, seed=seed) for cell in across.values())
        rows.append(row | {n: c.mean_relative_catch for n, c in zip(across, cells, strict=True)})
    columns = {"rho": Column("Autocorrelation", "exact"), "start": Column("Start / K", "exact")}
    for name, cell in across.items():
        group = f"Variance {cell['variance']:g}"
        columns[name] = Column(f"MSY / K {cell['msy_ratio']:g}", "share", group)
    note = f"{runs:,} runs of 25 years, less the first 7 (MSY / K 0.25) or 3 (MSY / K 1)."
    return table("Mean catch at Fmsy, as a share of MSY", rows, columns, [note])
