"""A stock and every setting of its projection, as one immutable value."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from ..common import notebook
from ..common.cautions import UnusedSetting, called_by_user, warn
from ..common.errors import InputError, check_projected, in_file, suggestion
from ..common.limits import MAX_RUN_YEARS, MAX_YEARS
from ..common.rounding import significant
from ..common.settings import Integer, Section, Setting, alike
from .biology.choice import BiologyChoice, biologies
from .biology.predation import Predation
from .biology.year import catch_per_fish, ssb_per_fish
from .management.fleets import CONTROLS, Fleets
from .management.forecast import Forecast
from .management.risk import Risk
from .management.rule import Rule
from .management.rule_type import RuleType
from .management.uncertainty import Uncertainty
from .recruitment.curves import CURVES
from .recruitment.pairs import MIN_PAIRS, typical_recruits, year_classes
from .recruitment.resolved import Parametric, resolve
from .recruitment.settings import Recruitment
from .recruitment.unfished import unfished_ssb_per_recruit
from .stock.assessed import Stock


class Futures(Section):
    years = Integer(
        20, "Years", "How many years to project, the start year included.", bounds=(1, MAX_YEARS)
    )
    runs = Integer(
        10_000,
        "Futures",
        "How many futures (runs) to simulate. More make the risks steadier.",
        bounds=(1, MAX_RUN_YEARS),
    )
    seed = Integer(
        1,
        "Seed",
        "Fixes the random futures. Scenarios with one seed meet the same good and poor years.",
        bounds=(0, 2**63 - 1),
    )


class _LongFutures(Futures):
    years = Integer(20, "Years", "", bounds=(1, MAX_RUN_YEARS))


SECTIONS: dict[str, type[Section]] = {
    section.prefix: section
    for section in (
        Futures,
        Recruitment,
        Rule,
        Fleets,
        Forecast,
        Risk,
        Uncertainty,
        BiologyChoice,
        Predation,
    )
}
SETTINGS: dict[str, Setting] = {
    section.path(name): setting
    for section in SECTIONS.values()
    for name, setting in section.settings().items()
}

SCHEDULE = ("rule.f_by_year", "rule.catch_by_year", "rule.landings_by_year")
_SELECTORS = ("rule.type", "recruitment.model", "biology.source")


class Scenario:
    """A stock with every setting of its projection. It is immutable and hashable.

    Parameters
    ----------
    stock : Stock
        The stock to project.
    **settings
        The keys of a scenario file, with its defaults: ``years`` (20, with the start year),
        ``runs`` (10,000) and ``seed`` (1), and a dict each for ``rule``, ``fleets``,
        ``forecast``, ``recruitment``, ``risk``, ``uncertainty``, ``biology`` and ``predation``.
        Amounts are in the stock's units, and shares are fractions. ``docs/settings.md`` has all.

    Raises
    ------
    InputError
        For an unknown key or a value out of range. A setting that would have no effect warns.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
    >>> scenario["rule.tac"], scenario.calendar
    (500.0, range(2017, 2037))
    """

    __slots__ = ("_sections", "_stock", "_values")

    def __init__(self, stock: Stock, **settings: Any) -> None:
        if not isinstance(stock, Stock):
            raise InputError("must be a Stock, such as load_stock gives", "stock")
        stock = stock.copy() if stock.was_altered else stock
        self._adopt(stock, _sections({**defaults(stock), **flatten(settings)}))
        if called_by_user():
            _warn_of_unused(self, settings)

    def _adopt(self, stock: Stock, sections: dict[str, Any]) -> None:
        self._stock, self._sections, self._values = stock, sections, _values(sections)
        if self.years * self.runs > MAX_RUN_YEARS:
            raise InputError(
                f"{self.runs:,} runs of {self.years} years are {self.years * self.runs:,} "
                f"run-years, and the limit is {MAX_RUN_YEARS:,}",
                "runs",
            )
        if stock.age_structure is not None:
            rule, fleets = self._without_the_stocks_spare_years()
            rule.check(stock, self.calendar, self.interim_years)
            self.risk.period(self.calendar)
            if any(value for _, value in self.fleets.key):
                fleets.check(stock, self.calendar[self.interim_years :], self.rule.tac_counts)
            # A stock's own assumptions must not stand in the way of a shorter projection.
            if (recruits := self.forecast.recruits) and recruits != defaults(stock)[
                "forecast.recruits"
            ]:
                for year, _ in recruits:
                    check_projected(year, self.calendar, "forecast.recruits")

    def _without_the_stocks_spare_years(self) -> tuple[Rule, Fleets]:
        """A stock's own schedule gives way to interim years, and to a shorter projection."""
        if not self.stock.defaults:
            return self.rule, self.fleets
        usual, ruled = defaults(self.stock), self.calendar[self.interim_years :]

        def kept(entries: Any, own: Any) -> Any:
            if type(entries) is not tuple or type(own) is not tuple:
                return entries
            return (
                tuple(entry for entry in entries if entry[0] in ruled or entry not in own) or None
            )

        changes = {path: kept(self[path], usual[path]) for path in SCHEDULE if usual[path]}
        for path in (Fleets.path(name) for name in CONTROLS):
            if (own := dict(usual[path] or ())) and self[path]:
                changes[path] = tuple((name, kept(one, own.get(name))) for name, one in self[path])
                changes[path] = tuple(pair for pair in changes[path] if pair[1] is not None)
        tables = _tables({path: value for path, value in changes.items() if value != self[path]})
        return (
            Rule(**self.rule.values() | tables["rule"]) if tables["rule"] else self.rule,
            Fleets(**self.fleets.values() | tables["fleets"]) if tables["fleets"] else self.fleets,
        )

    @property
    def stock(self) -> Stock:
        return self._stock

    @property
    def years(self) -> int:
        return self._values["years"]

    @property
    def runs(self) -> int:
        return self._values["runs"]

    @property
    def seed(self) -> int:
        return self._values["seed"]

    @property
    def recruitment(self) -> Recruitment:
        return self._sections["recruitment"]

    @property
    def rule(self) -> Rule:
        return self._sections["rule"]

    @property
    def fleets(self) -> Fleets:
        """The fleets that do not simply follow the rule."""
        return self._sections["fleets"]

    @property
    def forecast(self) -> Forecast:
        """The advice sheet's assumptions and rows."""
        return self._sections["forecast"]

    @property
    def harvest_rule(self) -> RuleType:
        """The chosen rule, with its words and its arithmetic."""
        return self.rule.on(self.stock, scenario=self)

    @property
    def interim_years(self) -> int:
        """How many years are already decided, from the start year on."""
        decided = {
            year for year, _ in (*(self.rule.interim_f or ()), *(self.rule.interim_catch or ()))
        }
        return len(decided | ({self.stock.start_year} if self.fleets.interim_catch else set()))

    @property
    def b0(self) -> float:
        """The published unfished SSB, or else that of the curve or of geometric mean recruits."""
        stock, settings = self.stock, self.recruitment
        if "b0" in stock.reference:
            return stock.reference["b0"]
        per_recruit, model = unfished_ssb_per_recruit(stock), resolve(stock, settings, self.seed)
        fit = model.fit if isinstance(model, Parametric) and settings.model in CURVES else None
        on_curve = (
            fit and fit.bound <= 0 and fit.curve.equilibrium(fit.alpha * per_recruit, fit.parameter)
        )
        return float(on_curve or per_recruit * typical_recruits(stock, settings))

    @property
    def risk(self) -> Risk:
        return self._sections["risk"]

    @property
    def uncertainty(self) -> Uncertainty:
        return self._sections["uncertainty"]

    @property
    def biology(self) -> BiologyChoice:
        return self._sections["biology"]

    @property
    def predation(self) -> Predation:
        return self._sections["predation"]

    @property
    def calendar(self) -> range:
        """The projected years."""
        return range(self.stock.start_year, self.stock.start_year + self.years)

    def __getitem__(self, path: str) -> Any:
        """A setting by its path, such as "rule.tac"."""
        return self._values[path]

    def replace(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with some settings changed.

        Parameters
        ----------
        changes : mapping
            New values by path, such as ``{"rule.tac": 600}``, or in a dict for each section.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> import fishsim
        >>> herring = fishsim.load_stock("north-sea-herring")
        >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
        >>> scenario.replace({"rule.tac": 600, "risk": {"accepted": 0.1}})["rule.tac"]
        600.0
        """
        sections = dict(self._sections)
        for prefix, table in _tables(flatten(changes)).items():
            if table:
                sections[prefix] = sections[prefix].changed(table)
        copy = object.__new__(Scenario)
        copy._adopt(self.stock, sections)
        if called_by_user():
            _warn_of_unused(copy, changes)
        return copy

    def _prolonged(self, years: int) -> "Scenario":
        """Past the years that users may ask for, to let a slow stock settle."""
        copy = object.__new__(Scenario)
        futures = _LongFutures(**self._sections[""].values() | {"years": years})
        copy._adopt(self.stock, self._sections | {"": futures})
        return copy

    def __hash__(self) -> int:
        return hash((self.stock, *self._sections.values()))

    def __eq__(self, other: object) -> bool:
        """Settings that are not in use do not count."""
        if not isinstance(other, Scenario):
            return False
        return self.stock == other.stock and self._sections == other._sections

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.stock, self._values)

    def __repr__(self) -> str:
        return f"<Scenario {self.stock.name!r} {changed_settings(self)}>"

    def _repr_html_(self) -> str:
        from .naming import unit_of  # which imports this module

        main = ("years", "runs", "rule.type", f"rule.{self.rule.main_setting}", "recruitment.model")
        chosen = [path for path in changed_settings(self) if not why_unused(self, path)]
        facts = {
            path: f"{SETTINGS[path].text(self[path])[:60]} {unit_of(self.stock, path)}"
            for path in (*main, *chosen)
        }
        title = f"Scenario for {self.stock.name}"
        return notebook.facts(title, facts, ["All other settings are at their defaults."])


def _restore(stock: Stock, values: Mapping[str, Any]) -> Scenario:
    return Scenario(stock, **values)


def setting_at(path: str) -> Setting:
    if path not in SETTINGS:
        prefix, _, name = path.rpartition(".")
        if prefix in SECTIONS:
            here = [*SECTIONS[prefix].settings(), *(() if prefix else filter(None, SECTIONS))]
            elsewhere = [other for other in SETTINGS if other.endswith(f".{name}")]
            hint = f"Did you mean '{elsewhere[0]}'?" if elsewhere else suggestion(name, here)
            raise InputError(f"unknown key. {hint}", path)
        raise InputError(f"unknown key. {suggestion(prefix, filter(None, SECTIONS))}", prefix)
    return SETTINGS[path]


def flatten(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Settings by path, from tables as in a file, from paths, or from a mix of both."""
    flat = {}
    for key, value in settings.items():
        if key in SETTINGS:
            flat[key] = value
        elif isinstance(value, Section):
            flat |= {value.path(name): item for name, item in value.values().items()}
        elif isinstance(value, Mapping) and (value or key in SECTIONS):
            flat |= flatten({f"{key}.{name}": item for name, item in value.items()})
        elif key in SECTIONS:
            raise InputError(f"must be a table of settings, as in [{key}]", key)
        else:
            setting_at(key)
    return flat


def why_unused(scenario: Scenario, path: str) -> str:
    """The reason why a setting does nothing in this scenario, or "" where it is used."""
    prefix, _, name = path.rpartition(".")
    return scenario._sections[prefix].why_unused(name)


def without_effect(scenario: Scenario, paths: Iterable[str]) -> dict[str, str]:
    """Those of `paths` that were given a value of their own and are out of use, each with why."""
    usual = defaults(scenario.stock)
    return {
        path: reason
        for path in paths
        if (reason := why_unused(scenario, path))
        and scenario[path] not in (SETTINGS[path].default, usual[path])
    }


def _warn_of_unused(scenario: Scenario, given: Mapping[str, Any]) -> None:
    # A whole section that is handed on holds the settings of every rule, used or not.
    paths = flatten({key: value for key, value in given.items() if not isinstance(value, Section)})
    unused = without_effect(scenario, paths) | {
        path: reason
        for path in paths
        if (reason := why_unused(scenario, path))
        and selector_left_out(scenario, path, paths)
        and scenario[path] != SETTINGS[path].default
    }
    warn([f"{path}: has no effect. {reason}" for path, reason in unused.items()], UnusedSetting)


def selector_left_out(scenario: Scenario, path: str, given: Iterable[str]) -> str:
    """The choice of rule or model that an unused setting needed beside it, if none was made."""
    section, _, name = path.partition(".")
    selector = f"{section}.{scenario._sections[section].unmet(name)[0]}"
    return selector if selector in _SELECTORS and selector not in given else ""


def settings_in_use(scenario: Scenario) -> dict[str, Any]:
    """Every setting that counts and has a value, by path."""
    sections = scenario._sections.values()
    return {s.path(name): value for s in sections for name, value in s.key if value is not None}


def changed_settings(scenario: Scenario) -> dict[str, Any]:
    """The settings, used or not, that differ from the stock's defaults."""
    usual = defaults(scenario.stock)
    return {
        path: value for path, value in scenario._values.items() if not alike(value, usual[path])
    }


def simulation_key(scenario: Scenario) -> tuple[Any, ...]:
    """All that decides the simulated futures."""
    return scenario.stock, *(s.simulation_key for s in scenario._sections.values())


@lru_cache(maxsize=64)
def defaults(stock: Stock) -> Mapping[str, Any]:
    """Every setting's value for this stock when nothing is said. Do not change the result."""
    values: dict[str, Any] = {}
    if len(year_classes(stock, Recruitment())) < MIN_PAIRS:
        values["recruitment.model"] = "lognormal"
    if stock.age_structure is not None:
        catch, ssb = status_quo(stock)
        values |= {"rule.tac": significant(catch, 2), "rule.target": significant(ssb, 2) or 1.0}
    with in_file(f"{stock.id or stock.name}/stock.toml, [defaults]"):
        return _values(_sections(values | flatten(stock.defaults)))


def status_quo(stock: Stock, multiplier: float = 1.0) -> tuple[float, float]:
    """The start year's catch and SSB at today's F, or a multiple, without undrawn recruits."""
    by_age = stock.by_age
    fish = np.nan_to_num(by_age.numbers) * stock.units.to_biomass
    biology = by_age.biology
    if by_age.forecast and by_age.forecast[0].first_year == stock.start_year:
        biology = biologies(stock, BiologyChoice()).phases[0].mean
    catch = fish @ catch_per_fish(biology, multiplier)
    ssb = fish @ ssb_per_fish(biology, multiplier, by_age.spawning_season)
    return float(catch), float(ssb)


def _tables(values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    tables: dict[str, dict[str, Any]] = {prefix: {} for prefix in SECTIONS}
    for path, value in values.items():
        prefix, _, name = path.rpartition(".")
        tables[prefix][name] = value
    return tables


def _sections(values: Mapping[str, Any]) -> dict[str, Any]:
    return {prefix: SECTIONS[prefix](**table) for prefix, table in _tables(values).items()}


def _values(sections: Mapping[str, Section]) -> dict[str, Any]:
    """In the order of SETTINGS, which is theirs too."""
    values = chain.from_iterable(section.values().values() for section in sections.values())
    return dict(zip(SETTINGS, values, strict=True))
