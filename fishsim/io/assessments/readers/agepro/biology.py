"""The blocks by age: each year's biology and fleets, and their CVs."""

import math
from typing import Any

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError
from fishsim.common.limits import MAX_FLEETS
from fishsim.model.biology.scatter import GREATEST_CV
from fishsim.model.stock.assessed import Biology, Fleet, Landings
from fishsim.model.stock.revision import LANDINGS, pooled

from ...fishery import all_fleets
from ...record import Assessment
from .blocks import ByAge, Input

_USUAL_BOUNDS = 10.0, 1.0  # of weights and of M
_NEGLIGIBLE_CV = 0.005  # inputs give 0.001 for none
_HOPELESS = 4  # standard deviations above its bound, where AGEPRO would go on drawing for ever


class Tables:
    """Arrays are by fleet, year and age."""

    def __init__(self, given: Input) -> None:
        self.given, fleets = given, given.fleets
        self.stock_weight, self.m = given.by_age("SSB_WEIGHT"), given.by_age("NATMORT")
        self.maturity = given.by_age("MATURITY", most=1.05)
        self.fishery = given.by_age("FISHERY", fleets)
        self.landed = self.thrown = given.by_age("CATCH_WEIGHT", fleets)
        self.discarded = ByAge(np.zeros(self.landed.means.shape), np.zeros((1, 1)), False, "")
        if given.discards:
            self.discarded = given.by_age("DISCARD", fleets, most=1)
            self.thrown = given.by_age("DISC_WEIGHT", fleets)
        peak = self.fishery.means.max(axis=2, keepdims=True)
        self.selection = self.fishery.means / np.where(peak > 0, peak, 1)
        self.landings = (1 - self.discarded.means) * self.landed.means  # of one fish caught
        self.catch = self.landings + self.discarded.means * self.thrown.means
        self.has_discards = bool(self.discarded.means.any())
        self.names = [f"fleet {at + 1}" for at in range(fleets)] if 1 < fleets <= MAX_FLEETS else []
        timing = given.block("BIOLOGICAL")
        count = given.years if timing.numbers(1)[0] else 1
        self.before = [np.broadcast_to(timing.numbers(count, 0, 1), given.years) for _ in range(2)]

    def biology(self, year: int, levels: Floats) -> Biology:
        """With each fleet's greatest F at age as in `levels`."""
        arrays = {
            "f": levels[:, None] * self.selection[:, year],
            "catch_weight": self.catch[:, year],
        }
        if self.has_discards:
            parts = 1 - self.discarded.means, self.landed.means, self.thrown.means
            arrays |= {name: one[:, year] for name, one in zip(LANDINGS, parts, strict=True)}
        each = [{name: one[[at]] for name, one in arrays.items()} for at in range(len(levels))]

        def fleet(name: str, own: dict[str, Floats]) -> Fleet:
            landings = Landings(*(own[part] for part in LANDINGS)) if self.has_discards else None
            return Fleet(name, own["f"], own["catch_weight"], landings)

        whole, ages = fleet("", all_fleets(each)), len(self.given.ages)
        biology = Biology(
            stock_weight=self.stock_weight.means[0, year],
            maturity=np.minimum(self.maturity.means[0, year], 1),
            catch_weight=whole.catch_weight,
            m=self.m.means[:, year],
            f=whole.f,
            f_before_spawning=np.full(ages, self.before[0][year]),
            m_before_spawning=np.full(ages, self.before[1][year]),
            landings=whole.landings,
        )
        return pooled(biology, [*map(fleet, self.names, each)]) if self.names else biology

    def cvs(self) -> dict[str, Any]:
        """As `biology.cv` takes them."""
        weight, m = _USUAL_BOUNDS
        if "BOUNDS" in self.given.blocks:
            weight, m = self.given.block("BOUNDS").numbers(2, 0).tolist()
        peak = float(self.fishery.means.max()) or 1.0
        cvs: dict[str, Any] = {
            "stock_weight": self._spread(self.stock_weight, weight),
            "maturity": self._spread(self.maturity, 1.0),
            "m": self._spread(self.m, m),
            "selection": self._spread(self.fishery, 1.0, peak),
            "catch_weight": self._spread(self.landed, weight),
        }
        if cvs["stock_weight"] and self.landed.source == self.stock_weight.source:
            cvs["catch_weight"] = "stock_weight"
        return {name: own for name, own in cvs.items() if own}

    def _spread(self, table: ByAge, bound: float, unit: float = 1.0) -> dict[str, Any]:
        if not table.cv.any():
            return {}
        if table.cv.max() > GREATEST_CV:
            cause = f"has a CV of {table.cv.max():g}, and the limit is {GREATEST_CV}."
            raise InputError(cause, f"[{table.source}]", self.given.file)
        rows = table.cv if self.names else table.cv.mean(axis=0, keepdims=True)
        lists = [row.tolist() if np.ptp(row) else float(row[0]) for row in rows]
        cv = dict(zip(self.names, lists, strict=True)) if lists[1:] else lists[0]
        sd = np.sqrt(np.log1p(table.cv**2))[:, None]
        hopeless = (sd > 0) & (table.means * np.exp(-_HOPELESS * sd) > bound)
        most = math.inf if hopeless.any() else bound / unit
        is_usual = most == (1 if table.source in ("MATURITY", "FISHERY") else math.inf)
        bounded = {} if is_usual or not 0 < most < math.inf else {"most": most}
        return {"cv": cv, "yearly": table.yearly, **bounded}

    def add_cautions(self, part: Assessment) -> None:
        fleets = self.given.fleets

        def varies(*tables: ByAge) -> bool:
            return any(table.cv.max() > _NEGLIGIBLE_CV for table in tables)

        if fleets > MAX_FLEETS:
            part.caution(
                "fleets",
                f"The {fleets} fleets are pooled, since a stock has at most {MAX_FLEETS}. They "
                "take the sum of their quotas, but not each its own.",
            )
        if fleets > 1 and (
            varies(self.fishery) or (varies(self.landed) and len(self.landed.cv) > 1)
        ):
            part.caution(
                "fleet_cvs",
                "The fleets' CVs of selection and weight move the whole catch at each age, but not "
                "the fleets' shares of it. A single fleet's catch varies less than in AGEPRO.",
            )
        own_weights = self.thrown.source != self.landed.source and varies(self.thrown, self.landed)
        if self.has_discards and (varies(self.discarded) or own_weights):
            part.caution(
                "discard_cvs",
                "The share that is discarded has no CV here, and discarded fish vary in weight as "
                "landed ones do. Landings and discards may differ a little from AGEPRO's.",
            )
        fished = np.where(self.selection > 0, self.discarded.means, np.nan)
        if (np.fmax.reduce(fished) - np.fmin.reduce(fished) > 1e-9).any():
            part.caution(
                "discards",
                "Each fleet discards its own share, as AGEPRO's manual says. AGEPRO itself gives "
                "every fleet their mean share, so its landings by fleet differ, and in years of "
                "quotas so do its F and catch.",
            )
