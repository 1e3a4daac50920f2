"""A fish stock as its assessment left it. `fishsim.io` builds and validates these."""

import copy
import hashlib
from collections.abc import Mapping
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...common import notebook
from ...common.arrays import Bools, Floats, Ints
from ...common.errors import InputError
from ...common.wording import exact, f_text, span

# "index" is a survey index, which only a stock with no table by age can have.
FISH_PER_UNIT = {"individuals": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9}
KG_PER_WEIGHT_UNIT = {"g": 1e-3, "kg": 1.0}
KG_PER_BIOMASS_UNIT = {"t": 1e3, "kt": 1e6}
INDEX_UNIT = "index"

HISTORY_COLUMNS = ("ssb", "recruits", "fbar", "catch")

REFERENCE_POINTS = {
    "blim": "Blim",
    "bpa": "Bpa",
    "btrigger": "MSY Btrigger",
    "bmsy": "Bmsy",
    "bloss": "Lowest observed SSB",
    "fmsy": "Fmsy",
    "fpa": "Fpa",
    "flim": "Flim",
    "fmsy_lower": "Fmsy lower",
    "fmsy_upper": "Fmsy upper",
    "b0": "Unfished SSB",
}


# The fields that each class had in format 1. Any later one enters a fingerprint only where a stock
# has it, so that saved links go on knowing their stocks.
_FORMAT_1 = {
    "Units": "numbers weight biomass",
    "Biology": "stock_weight maturity catch_weight m f f_before_spawning m_before_spawning",
    "Period": "first_year last_year biology",
    "AgeStructure": "ages numbers biology fbar_ages plus_group recruitment_season spawning_season "
    "periods replicates",
    "Stock": "name start_year recruitment_lag units history age_structure source notes reference "
    "assumed_recruitment_years defaults",
}
_TABLES = ("history", "reference", "defaults")  # which cannot be made read-only


class _ReadOnly:
    """Keeps arrays that nobody can write to, since results are cached by a stock's content."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray) and (value.flags.writeable or value.base is not None):
                object.__setattr__(self, name, own := value.copy())
                own.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        _ReadOnly.__post_init__(self)


@dataclass(frozen=True)
class Units:
    numbers: str = "millions"
    weight: str = "kg"
    biomass: str = "kt"

    @property
    def to_biomass(self) -> float:
        """The factor that turns numbers x weight into the biomass unit."""
        kilograms = FISH_PER_UNIT[self.numbers] * KG_PER_WEIGHT_UNIT[self.weight]
        return kilograms / KG_PER_BIOMASS_UNIT[self.biomass]

    @property
    def ssb(self) -> str:
        return self.biomass

    def of(self, quantity: str) -> str:
        """The unit of a catch or of a level of the spawning stock, by its name."""
        return self.ssb if quantity.startswith(("ssb", "b")) else self.biomass


@dataclass(frozen=True)
class EggUnits(Units):
    """Where SSB is not a weight. Maturity is then the output of a unit of weight, at most 1."""

    ssb: str = "eggs"


@dataclass(frozen=True, eq=False)
class Landings(_ReadOnly):
    """How a catch parts into landings and discards, by season and age."""

    landed_fraction: Floats  # of the numbers
    landings_weight: Floats
    discards_weight: Floats


@dataclass(frozen=True, eq=False)
class Fleet(_ReadOnly):
    """By season and age. Beside fleets with `landings`, one without counts in the catch only."""

    name: str
    f: Floats
    catch_weight: Floats
    landings: Landings | None = None


@dataclass(frozen=True, eq=False)
class Biology(_ReadOnly):
    """Weights, maturity and mortality. Rates are per season, so they add up to the year's."""

    stock_weight: Floats  # by age, at spawning
    maturity: Floats  # by age
    catch_weight: Floats  # by season and age
    m: Floats  # by season and age
    f: Floats  # by season and age
    f_before_spawning: Floats  # by age: the share of the spawning season's F
    m_before_spawning: Floats  # by age: the share of the spawning season's M
    landings: Landings | None = None  # which all fleets take, unless some have their own
    fleets: tuple[Fleet, ...] = ()  # their `f` add up to this one's

    @property
    def parts(self) -> tuple["Biology | Fleet", ...]:
        """The whole fishery, and then each fleet."""
        return (self, *self.fleets)


@dataclass(frozen=True, eq=False)
class Period:
    """The biology of one year, or the mean of several."""

    first_year: int
    last_year: int
    biology: Biology

    @property
    def label(self) -> str:
        if self.first_year == self.last_year:
            return str(self.first_year)
        return f"{self.first_year}-{self.last_year}"


@dataclass(frozen=True, eq=False)
class AgeStructure(_ReadOnly):
    """All that a projection needs beyond the history."""

    ages: Ints  # consecutive
    numbers: Floats  # on 1 January of the start year; NaN at the first age means "drawn"
    biology: Biology  # its `f` is status quo
    fbar_ages: tuple[int, int]
    plus_group: bool
    recruitment_season: int = 1  # recruits enter at its start; seasons count from 1
    spawning_season: int = 1
    periods: tuple[Period, ...] = ()  # oldest first
    replicates: Floats | None = None  # other starting numbers, by replicate and age
    forecast: tuple[Period, ...] = ()  # coming years, each whole and holding until the next
    fbar_weighting: str = "none"  # or "numbers", those of 1 January

    @property
    def seasons(self) -> int:
        return self.biology.f.shape[0]

    @property
    def recruits_are_assessed(self) -> bool:
        """Those of the start year, which are otherwise drawn."""
        return not np.isnan(self.numbers[0])

    @property
    def in_fbar(self) -> Bools:
        return (self.ages >= self.fbar_ages[0]) & (self.ages <= self.fbar_ages[1])

    def fbar(self, f: Floats) -> float:
        """The year's mean F over the Fbar ages, from F by season and age, at the start."""
        if self.fbar_weighting == "numbers":
            weights = np.nan_to_num(self.numbers) * self.in_fbar
            return float(f.sum(axis=0) @ weights / max(weights.sum(), 1e-300))
        return float(f.sum(axis=0)[self.in_fbar].mean())

    @property
    def fleet_names(self) -> list[str]:
        return [fleet.name for fleet in self.biology.fleets]

    @property
    def has_landings(self) -> bool:
        return any(part.landings for part in self.biology.parts)

    @cached_property
    def status_quo_f(self) -> float:
        return self.fbar(self.biology.f)


@dataclass(frozen=True, eq=False)
class Stock:
    """An assessed stock: its history, and its numbers and biology by age.

    Get one from `load_stock`, `make_stock` or `import_stock`, which check it. Two stocks are equal
    when their contents are. The arrays are read-only: ``dataclasses.replace`` gives a changed copy.

    Attributes
    ----------
    name, source, notes : str
        What it is, and where its figures are from.
    start_year : int
        The first projected year.
    recruitment_lag : int
        The years from spawning to recruiting.
    units : Units
        Its ``numbers``, ``weight`` and ``biomass``, in which all settings and results are.
    history : pandas.DataFrame
        By year: ``ssb``, ``recruits``, ``fbar``, ``catch`` and any covariates. NaN is unknown.
    by_age : AgeStructure
        The ``ages``, the ``numbers`` on 1 January of the start year, and the ``biology``, whose
        mortalities are per year, or per season where there are seasons.
    reference : mapping of str to float
        Published reference points, such as ``"blim"`` and ``"fmsy"``.
    fingerprint : str
        A digest of the content, by which saved scenarios and links know their stock.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> herring.start_year, herring.units.biomass, herring.reference["blim"]
    (2017, 'kt', 800.0)
    >>> round(herring.by_age.status_quo_f, 2)
    0.24
    """

    name: str
    start_year: int
    recruitment_lag: int
    units: Units
    # Indexed by rising year. Floats: HISTORY_COLUMNS (NaN where unknown), then any covariates.
    history: pd.DataFrame
    age_structure: AgeStructure | None  # None for a table of only SSB and recruits
    source: str = ""
    notes: str = ""
    reference: Mapping[str, float] = field(default_factory=dict)  # keys of REFERENCE_POINTS
    assumed_recruitment_years: tuple[int, ...] = ()  # not estimates, so never fitted or drawn
    defaults: Mapping[str, Any] = field(default_factory=dict)  # laid out like a scenario file
    id: str = field(default="", metadata={"content": False})  # its folder's name
    cautions: tuple[tuple[str, str], ...] = ()  # what each is about, and words for every result

    def __post_init__(self) -> None:
        self._own_tables()

    def _own_tables(self) -> None:
        tables = {name: copy.deepcopy(getattr(self, name)) for name in _TABLES}
        vars(self).update(tables)
        # What is worked out from the tables comes from this copy, which nobody else holds.
        vars(self).update(_as_built=copy.deepcopy(tables), _digest=self._tables_digest())

    def _tables_digest(self) -> tuple[Any, ...]:
        history = self.history
        cells = history.to_numpy(dtype=float).tobytes(), np.asarray(history.index).tobytes()
        return *cells, history.columns.tolist(), repr(self.reference), repr(self.defaults)

    @property
    def was_altered(self) -> bool:
        """Whether its history, reference points or defaults have been written to."""
        return self._tables_digest() != vars(self)["_digest"]

    def copy(self) -> "Stock":
        """The stock as it now stands, sharing nothing that can be written to."""
        if self.was_altered:
            return Stock(**{item.name: getattr(self, item.name) for item in fields(self)})
        own = copy.copy(self)
        own._own_tables()
        return own

    @property
    def by_age(self) -> AgeStructure:
        """The age structure, or an error that says what is lacking."""
        if self.age_structure is None:
            raise InputError(
                f"{self.name} has only a history of spawning stock and recruits. Projections and "
                "reference points need numbers, weights, maturity and mortality by age too."
            )
        return self.age_structure

    @property
    def covariates(self) -> list[str]:
        return [name for name in self.history.columns if name not in HISTORY_COLUMNS]

    def observed(self, column: str) -> Mapping[int, float]:
        """A column of the history by year, without its empty cells."""
        return self._observed.get(column, {})

    @cached_property
    def _observed(self) -> dict[str, dict[int, float]]:
        # Plain dicts, since pandas costs more than the simulation under a dragged slider.
        history = vars(self)["_as_built"]["history"]
        return {name: column.dropna().to_dict() for name, column in history.items()}

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the content, which is the same on every machine."""
        built = copy.copy(self)
        vars(built).update(vars(self)["_as_built"])
        return hashlib.sha256(repr(_plain(built)).encode()).hexdigest()[:16]

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stock) and self.fingerprint == other.fingerprint

    def __repr__(self) -> str:
        return f"<Stock {self.name!r} from {self.start_year}>"

    def _repr_html_(self) -> str:
        years, points = self.history.index, self.reference
        facts = {"History": span(range(years[0], years[-1] + 1)) if len(years) else "none"}
        if by_age := self.age_structure:
            (first, last), (low, high) = by_age.ages[[0, -1]], by_age.fbar_ages
            facts["Start year"] = str(self.start_year)
            facts["Ages"] = f"{first}–{last}{'+' * by_age.plus_group}"
            facts["Status quo F"] = f"{f_text(by_age.status_quo_f)} at ages {low}–{high}"
        facts["Units"] = f"{self.units.numbers}, {self.units.weight}, {self.units.biomass}"
        named = [
            f"{label} {exact(points[n])}" for n, label in REFERENCE_POINTS.items() if n in points
        ]
        facts["Reference points"] = ", ".join(named) or "none"
        return notebook.facts(self.name, facts, [self.source])


def _has(owner: Any, part: Field) -> bool:
    usual = part.default if part.default_factory is MISSING else part.default_factory()
    return part.metadata.get("content", True) and _plain(getattr(owner, part.name)) != _plain(usual)


def _plain(value: Any) -> Any:
    """`value` as nested lists of text, so that equal contents print alike."""
    if is_dataclass(value):
        first = _FORMAT_1.get(type(value).__name__, "").split()
        later = [one.name for one in fields(value) if one.name not in first and _has(value, one)]
        named = [[name, _plain(getattr(value, name))] for name in later]
        return [*(_plain(getattr(value, name)) for name in first), *named]
    if isinstance(value, pd.DataFrame):
        return _plain({"year": value.index.to_numpy(), **{n: value[n].to_numpy() for n in value}})
    if isinstance(value, Mapping):
        return [[key, _plain(value[key])] for key in sorted(value)]
    if isinstance(value, np.ndarray):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, int | float | np.number):
        # Workbooks keep 15 digits, so the last few must not count.
        return f"{float(value) + 0.0:.12g}"
    return str(value)
