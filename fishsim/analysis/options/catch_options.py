"""The table of catch options in ICES advice."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.progress import stepwise
from ...common.table import Column, of_futures, table
from ...common.wording import amount, exact, percent
from ...model.management.forecast import Basis, Row, read_basis
from ...model.naming import short_name
from ...model.scenario import Scenario, flatten
from ...model.stock.levels import SSB_LEVELS, published
from ..arguments import check_scenario
from ..msy.reference_points import reference_points
from ..outlook.catch_parts import unparted_note
from ..outlook.cautions import cautioning, not_taken, of_assumptions, of_fleets, with_cautions
from ..outlook.indicators import above, trigger_of
from ..outlook.projection import Projection, project_once
from ..outlook.risk import limit_of
from ..outlook.verdict import uncertainties
from .option_rows import PLACE, AdviceYear, Option, Unreachable

_PARTS = ("landings", "discards", "f_landings", "f_discards")
_OWN, _ICES_RULE = "This scenario", "ICES advice rule"
_ALIKE = 1e-6  # futures that differ by less, relatively, have no uncertainty behind them


class _Line(NamedTuple):
    name: str
    advice: AdviceYear
    option: Callable[[], Option]
    is_listed: bool = False


@cautioning
def catch_options(scenario: Scenario) -> pd.DataFrame:
    """Next year's catch options, laid out as in ICES advice.

    Parameters
    ----------
    scenario : Scenario
        The options are for the first year after its interim years. Its ``forecast.options`` lists
        the rows, and ``forecast.basis`` says whether they show medians or the advice sheet's one
        forecast.

    Returns
    -------
    pandas.DataFrame
        A row for each ``basis``, with medians over the futures: ``catch``, ``ssb`` and ``ssb_next``
        in the stock's unit of biomass, and ``f``. ``ssb_change``, ``catch_change`` and the ``risk``
        that ``ssb_next`` is below the limit are fractions. A basis that cannot be met has NaN and a
        ``note``; a listed one that even no fishing would miss has the figures of no fishing.
        Where they apply there are ``landings``, ``discards``, ``advice_change`` and
        ``catch_<fleet>``. A listed or deterministic table also has the F of each part,
        ``last_catch_change``, and the risks ``risk_btrigger``, ``risk_fmsy``, ``risk_flim`` and
        ``risk_decline``.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
    >>> options = fishsim.catch_options(scenario).set_index("basis")
    >>> print(options.loc["F = Fmsy (published)", "f"].round(2))
    0.33
    """
    check_scenario(scenario)
    advice, listed = AdviceYear(scenario), scenario.forecast.options
    lines = [_listed(advice, row) for row in listed] if listed else list(_usual(advice))
    columns, rows, certain = _columns(advice), list[dict[str, Any]](), dict[tuple[int, str], str]()
    for line in stepwise(lines):
        try:
            figures, alike = _row(line, limit_of(scenario).value)
        except InputError as error:
            raise _of_row(line.name, error) if line.is_listed else error from None
        certain |= {(len(rows), name): "certain" for name in alike}
        rows.append({"basis": line.name, **figures})
    bases = [read_basis(row.basis) for row in listed or ()]
    points = [
        *(basis.of for basis in bases),
        *(("fmsy", "btrigger") if not listed or Basis("msy") in bases else ()),
    ]
    own, before = advice.own, slice(advice.at)
    cautions = [
        *of_assumptions(scenario, map(str, points)),
        *not_taken(scenario, own.counted[before], own.shortfall[before]),
        *of_fleets(scenario, {name: values[before] for name, values in own.parts.items()}),
    ]
    notes = _notes(advice, any(name in columns for _, name in certain))
    frame = table(f"Catch options for {advice.year}", rows, columns, notes, cell_kinds=certain)
    return with_cautions(of_futures(frame, scenario.runs), cautions)


def listed_rows(scenario: Scenario) -> tuple[Row, ...]:
    """The rows of its table as `forecast.options` holds them, even where they are the usual."""
    if scenario.forecast.options:
        return scenario.forecast.options
    _, *others = _usual(AdviceYear(scenario))
    return tuple(Row(name, name) for name in (_OWN, *(line.name for line in others)))


def with_row(scenario: Scenario, text: str) -> tuple[Row, ...]:
    """Its rows and one more, which is refused here if the table could not work it out."""
    tried = scenario.replace({PLACE: [text]})
    catch_options(tried)
    rows, (row,) = listed_rows(scenario), tried.forecast.options
    for other in rows:
        if not other.changes and read_basis(other.basis) == read_basis(row.basis):
            raise InputError(f"the table has that row already, as '{other.name}'", PLACE)
    return (*rows, row)


def _of_row(name: str, error: InputError) -> InputError:
    place = "" if error.place == PLACE else f"{error.place}: "
    return InputError(f"the row '{name}': {place}{error.cause}", PLACE)


def _listed(advice: AdviceYear, row: Row) -> _Line:
    basis, changes = read_basis(row.basis), row.settings
    try:
        own = AdviceYear(advice.whole.replace(changes)) if changes else advice
    except InputError as error:
        raise _of_row(row.name, error) from None
    if own.year != advice.year:
        raise InputError(f"the row '{row.name}' moves the advice to {own.year}", PLACE)

    def option() -> Option:
        if basis.of == "computed_fmsy":
            return _at_computed_fmsy(own, own.at_f)
        if row.basis == _ICES_RULE and published(own.whole.stock, "fmsy") is None:
            return _at_computed_fmsy(own, own.msy_approach)
        found = own.option_for(basis)
        # The row's own changes to the rule outrank those of its basis.
        ruled = {
            path: value for path, value in flatten(changes).items() if path.startswith("rule.")
        }
        return (
            found._replace(scenario=found.scenario.replace(ruled)) if basis.kind == "msy" else found
        )

    name = f"{_OWN}: {short_name(own.whole)}" if row == Row(_OWN, _OWN) else row.name
    return _Line(name, own, option, True)


def _at_computed_fmsy(advice: AdviceYear, option: Callable[[float], Option]) -> Option:
    if (fmsy := reference_points(advice.whole).values["fmsy"]) is None:
        if "fmsy" in advice.whole.stock.reference:
            raise Unreachable("The recruitment model gives no Fmsy.")
        raise Unreachable("No Fmsy is published, and the recruitment model gives none.")
    return option(fmsy)


def _usual(advice: AdviceYear) -> Iterator[_Line]:
    scenario = advice.whole
    fmsy, source = published(scenario.stock, "fmsy"), "published"
    if fmsy is None:
        fmsy, source = reference_points(scenario).values["fmsy"], "computed"

    def with_fmsy(option: Callable[[float], Option]) -> Option:
        return option(fmsy) if fmsy is not None else _at_computed_fmsy(advice, option)

    options: dict[str, Callable[[], Option]] = {
        f"{_OWN}: {short_name(scenario)}": partial(advice.option_for, Basis("rule")),
        "F = 0": advice.unfished,
        "F = status quo": partial(advice.at_multiplier, 1),
        f"F = Fmsy ({source})" if fmsy else "F = Fmsy": partial(with_fmsy, advice.at_f),
        _ICES_RULE: partial(with_fmsy, advice.msy_approach),
    }
    for name in ("TAC −20%", "TAC unchanged", "TAC +20%"):
        options[name] = partial(advice.option_for, read_basis(name))
    for point in ("blim", "bpa", "btrigger"):
        name = f"SSB {advice.year + 1} = {SSB_LEVELS[point]}"
        options[name] = partial(advice.option_for, Basis("ssb", of=point))
    return (_Line(name, advice, option) for name, option in options.items())


def _row(line: _Line, limit: float) -> tuple[dict[str, Any], list[str]]:
    """The figures, and the risks among them that have no uncertainty behind them."""
    advice, notes = line.advice, []
    try:
        option = line.option()
    except Unreachable as why:
        if not (why.unfished_instead and line.is_listed):
            return {"note": str(why)}, []
        option, notes = advice.unfished(), [f"{why} The figures are those of no fishing."]
    at, rule, stock = advice.at, option.scenario.rule, option.scenario.stock
    runs = advice.shown(option)
    if _mostly_short(runs, at) and not rule.sets_cap:
        lifted = option._replace(row=option.row._replace(cap=max(advice.highest, rule.cap(stock))))
        runs, option = advice.shown(lifted), lifted
    if _mostly_short(runs, at):
        taken = f"{amount(float(np.median(runs.counted[at])))} {stock.units.biomass}"
        cap = rule.cap_phrase(stock) if rule.sets_cap else "any F"
        return {
            "note": " ".join(
                [
                    f"Cannot be reached: only {taken} can be taken under {cap}.",
                    *_of_fleets(runs, at),
                ]
            )
        }, []
    figures = _figures(advice, runs)
    if option.row.cap:
        notes.append(f"Needs more than {rule.cap_phrase(stock)}, which the outlook keeps to.")
    futures = project_once(*option) if advice.is_deterministic else runs
    notes += [*_short(futures, at), *_short(futures, at + 1), *_of_fleets(runs, at)]
    risks, alike = _risks(futures, at, limit)
    if "risk" in alike and abs(figures["ssb_next"] - limit) < _ALIKE * limit:
        notes.append("Leaves the stock at the limit, so any error could put it below.")
    return figures | risks | {"note": " ".join(notes)}, alike


def _mostly_short(runs: Projection, at: int) -> bool:
    return bool((runs.shortfall[at] > 0).mean() > 0.5)


def _of_fleets(runs: Projection, at: int) -> list[str]:
    if not runs.scenario.fleets.has_controls:
        return []
    unit = runs.scenario.stock.units.biomass
    said = [
        f"'{fleet}' falls {amount(left)} {unit} short."
        for fleet, own in runs.fleets.items()
        if (left := float(np.median(own["shortfall"][at])))
    ]
    if np.median(runs.parts["excess"][at]) > 0:
        said.append("The fleets with orders of their own alone take more than this.")
    if np.median(runs.parts["unsettled"][at]) > 0:
        said.append("No way was found to meet the fleets' orders: do not rely on their catches.")
    return said


def _short(runs: Projection, at: int) -> list[str]:
    short, unit = runs.shortfall[at] > 0, runs.scenario.stock.units.biomass
    if not short.any():
        return []
    taken, left = (
        amount(float(np.median(one[at][short]))) for one in (runs.counted, runs.shortfall)
    )
    return [
        f"Not taken in full in {runs.years[at]} in {percent(short.mean())} of futures, which take "
        f"{taken} {unit} and fall {left} short."
    ]


def _fleet_key(kind: str, fleet: str) -> str:
    return f"{kind}_{fleet}" + "_fleet" * (fleet in ("change", "landings", "discards"))


def _figures(advice: AdviceYear, runs: Projection) -> dict[str, float]:
    def median(values: np.ndarray, later: int = 0) -> float:
        return float(np.median(values[advice.at + later]))

    def change(now: float, before: float | None) -> float:
        return now / before - 1 if before else np.nan

    figures = {name: median(getattr(runs, name)) for name in ("catch", "f", "ssb")}
    figures |= {name: median(values) for name, values in runs.parts.items() if name in _PARTS}
    for fleet in runs.fleets:
        figures |= {
            _fleet_key(kind, fleet): median(runs.parts[f"fleets.{fleet}.{kind}"])
            for kind in ("catch", "f")
        }
    counted, ssb_next = median(runs.counted), median(runs.ssb, 1)
    return figures | {
        "ssb_next": ssb_next,
        "ssb_change": change(ssb_next, figures["ssb"]),
        "catch_change": change(counted, advice.before("tac")),
        "advice_change": change(counted, advice.before("advice")),
        "last_catch_change": change(figures["catch"], advice.before("catch")),
    }


def _risks(runs: Projection, at: int, limit: float) -> tuple[dict[str, float], list[str]]:
    known, ssb, f = runs.scenario.stock.reference, runs.ssb[at + 1], runs.f[at]
    trend = ssb / np.maximum(runs.ssb[at], 1e-300)
    events = {"risk": (ssb, ssb < limit), "risk_decline": (trend, trend < 1 - _ALIKE)}
    if trigger := known.get("btrigger") or trigger_of(runs.scenario):
        events["risk_btrigger"] = ssb, ssb < trigger
    events |= {
        f"risk_{name}": (f, above(f, known[name])) for name in ("fmsy", "flim") if name in known
    }
    alike = [
        name for name, (values, _) in events.items() if np.ptp(values) <= _ALIKE * values.max()
    ]
    return {name: float(happens.mean()) for name, (_, happens) in events.items()}, alike


def _columns(advice: AdviceYear) -> dict[str, Column]:
    scenario, year = advice.whole, advice.year
    stock, by_age, rule = scenario.stock, scenario.stock.by_age, scenario.rule
    full = bool(scenario.forecast.options) or advice.is_deterministic
    change, unit = "ices_change" if full else "change", stock.units.biomass
    catch, ssb = advice.kind_of(unit), advice.kind_of(stock.units.ssb)
    parts = ("landings", "discards") if by_age.has_landings else ()
    columns = {"basis": Column("Basis", "text"), "catch": Column(f"Catch {year} ({unit})", catch)}
    columns |= {name: Column(f"{name.capitalize()} ({unit})", catch) for name in parts}
    columns |= {
        _fleet_key("catch", name): Column(name, catch, f"Catch by fleet ({unit})")
        for name in by_age.fleet_names
    }
    columns["f"] = Column(f"F {year}", "f")
    if full:
        columns |= {f"f_{name}": Column(name.capitalize(), "f", "F of each part") for name in parts}
        columns |= {
            _fleet_key("f", name): Column(name, "f", "F of each part")
            for name in by_age.fleet_names
        }
    against = "TAC" if full and rule.previous_tac is not None else rule.tac_counts.capitalize()
    columns |= {
        "ssb": Column(f"SSB {year} ({stock.units.ssb})", ssb),
        "ssb_next": Column(f"SSB {year + 1} ({stock.units.ssb})", ssb),
        "ssb_change": Column(f"SSB change {year}–{year + 1}", change),
        "catch_change": Column(f"{against} change {year - 1}–{year}", change),
    }
    if scenario.forecast.previous_advice is not None:
        columns["advice_change"] = Column("Advice change", change)
    if full and against != "Catch" and advice.before("catch"):
        columns["last_catch_change"] = Column(f"Catch change {year - 1}–{year}", change)
    if not full:
        return columns | {
            "risk": Column(f"P(SSB {year + 1} < limit)", "chance"),
            "note": Column("Note", "text"),
        }
    risks = {"risk": f"SSB {year + 1} < limit"}
    if "btrigger" in stock.reference or trigger_of(scenario):
        risks["risk_btrigger"] = f"SSB {year + 1} < trigger"
    risks |= {
        f"risk_{name}": f"F > {name.capitalize()}"
        for name in ("fmsy", "flim")
        if name in stock.reference
    }
    risks["risk_decline"] = "SSB falls"
    columns |= {
        name: Column(label, "chance", "Risk, from all futures") for name, label in risks.items()
    }
    return columns | {"note": Column("Note", "text")}


def _notes(advice: AdviceYear, any_certain: bool) -> list[str]:
    scenario, year, then = advice.whole, advice.year, advice.whole.forecast.then
    unit, later = scenario.stock.units.biomass, f"each basis holds in {year + 1} too"
    if then != "same_basis":
        f = (
            "the same F"
            if then == "same_f"
            else f"F {then if isinstance(then, str) else exact(then)}"
        )
        later = f"{year + 1} is fished at {f}"
    shown = (
        "One forecast, without noise or errors"
        if advice.is_deterministic
        else "Medians over the futures"
    )
    notes = [
        f"{shown}. The limit is {limit_of(scenario)}. SSB is at spawning time, and {later}.",
        uncertainties(advice.scenario, "these risks"),
    ]
    if before := advice.before("tac"):
        counts = scenario.rule.tac_counts
        given = "TAC" if scenario.rule.previous_tac is not None else counts
        notes.append(
            f"Changes in {counts} are from the {given} of {year - 1}, {amount(before)} {unit}."
        )
    if any_certain:
        warning = " That is no sign of safety: it takes the assessment to be exact."
        notes.append(
            "A yes or a no stands where all futures are alike this soon."
            + ("" if scenario.uncertainty.has_start_error else warning)
        )
    return notes + unparted_note(scenario.stock)
