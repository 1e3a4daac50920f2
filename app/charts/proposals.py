"""The table of proposals by assumptions, as the page and the report both show it."""

from typing import Any

import pandas as pd
from markupsafe import Markup

from fishsim.analysis.options.advice_sheet import advice_sheet
from fishsim.analysis.options.robustness import standing
from fishsim.common.table import is_empty, layout
from fishsim.common.wording import amount, chance, listed, margin
from fishsim.model.naming import short_name
from fishsim.model.scenario import Scenario
from fishsim.model.variants import first_rule_year

from ..markup import joined, note, table_html

_SIGNS = {"good": "✓", "wary": "!", "bad": "✗"}  # so that colour is not all that tells


def proposals_table(rows: pd.DataFrame, scenario: Scenario, agreed: str = "") -> Markup:
    """`rows` are those of `robustness`."""
    shown, unit = layout(rows), scenario.stock.units.biomass
    heads = [
        "Proposal",
        f"TAC {first_rule_year(scenario)}",
        *rows["assumptions"].unique(),
        "Verdict",
    ]
    body, doubts = [], []
    for name, own in rows.groupby("proposal", sort=False):
        cells = [*own.itertuples()]
        tones = [_tone(cell) for cell in cells]
        first = own["first_tac"].iloc[0]
        body.append(
            Markup('<tr><th class="text">{}{}</th><td>{}</td>{}<td class="{}">{}</td></tr>').format(
                name,
                Markup(' <span class="agreed">agreed</span>') * (name == agreed),
                "" if is_empty(first) else f"{amount(first)} {unit}",
                joined(_cell(cell, shown.futures, scenario) for cell in cells),
                "verdict " + next(tone for tone in ("bad", "wary", "good") if tone in tones),
                standing(own),
            )
        )
        for said, where in own[own["note"] != ""].groupby("note", sort=False)["assumptions"]:
            under = f", under {listed([*where])}" * (len(where) < len(own))
            doubts.append(f"{name}{under}: {said}")
    measure = "the risk" if shown.futures > 1 else "whether the stock falls below the limit"
    key = f"Each cell has {measure}, and the mean catch a year."
    return Markup(
        '<div class="scroll" tabindex="0" role="group" aria-label="{}"><table class="proposals">'
        "<thead><tr>{}</tr></thead><tbody>{}</tbody></table></div>{}{}"
    ).format(
        shown.title,
        joined(Markup("<th>{}</th>").format(head) for head in heads),
        joined(body),
        note(" ".join([key, *shown.notes])),
        joined(Markup('<p class="note doubt">! {}</p>').format(one) for one in doubts),
    )


def _tone(cell: Any) -> str:
    return "bad" if not cell.holds else "wary" if cell.note else "good"


def _cell(cell: Any, futures: int, scenario: Scenario) -> Markup:
    if is_empty(cell.risk):
        return Markup("<td>no figures</td>")
    return Markup('<td class="{}" title="{}"><b>{} {}</b> <span>{}</span></td>').format(
        _tone(cell),
        f"{margin(cell.risk_error)} {cell.note}".strip(),
        _SIGNS[_tone(cell)],
        chance(cell.risk, futures, scenario.risk.accepted),
        f"{amount(cell.catch)} {scenario.stock.units.biomass}",
    )


def under_its_name(options: pd.DataFrame, scenario: Scenario, name: str) -> pd.DataFrame:
    """Catch options in which the scenario's own row is called as the room calls the proposal."""
    own, named = f"This scenario: {short_name(scenario)}", options.copy()
    named["basis"] = [f"This proposal: {name}" if row == own else row for row in options["basis"]]
    return named


def options_tables(options: pd.DataFrame, basis: pd.DataFrame) -> tuple[Markup, Markup]:
    """The catch options with their basis beside their notes; and any tables of their parts."""
    first, *parts = advice_sheet(options)
    whole = Markup('{}<div class="abreast"><div>{}</div><div>{}</div></div>').format(
        table_html(first, with_notes=False),
        joined(map(note, layout(first).notes)),
        table_html(basis),
    )
    return whole, joined(map(table_html, parts))
