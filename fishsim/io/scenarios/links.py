"""Scenarios in the query of an address.

    ?v=1&page=options&stock=north-sea-herring&rule.type=fixed_tac&rule.tac=600&pin1.name=A&pin1...

A link holds the settings that differ from the stock's defaults, so defaults are part of the format.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, quote_plus, urlencode

from ...common.errors import InputError
from ...model.parts import ASSUMPTIONS
from ...model.scenario import SETTINGS, Scenario, changed_settings, setting_at
from ...model.stock.assessed import Stock
from ..stocks.formats import in_format_1
from .scenario_file import FORMAT, format_of

MAX_PINS = 8
MAX_CASES = 4
MAX_NAME_LENGTH = 60
_MAX_FIELDS = (MAX_PINS + MAX_CASES + 1) * (len(SETTINGS) + 10)
_TOO_LONG = "(too long for a link)"
_MAX_VALUE_LENGTH = 6_000


class Pin(NamedTuple):
    name: str
    scenario: Scenario
    ghost: bool = False  # drawn behind the Outlook's fans
    agreed: bool = False


class Cases(NamedTuple):
    """The other assumptions under which proposals are tried."""

    usual: tuple[str, ...] | None = None  # by key; None leaves the choice to the stock
    own: tuple[tuple[str, Mapping[str, Any]], ...] = ()  # each name, with its changes by path


@dataclass
class Link:
    scenario: Scenario | None = None  # None where its stock is not at hand
    pins: list[Pin] = field(default_factory=list)
    page: str = ""
    cases: Cases = field(default_factory=Cases)
    is_bare: bool = False  # it names no more than a page
    faults: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # fingerprints of uploads to ask for again


def write_link(
    scenario: Scenario,
    pins: list[Pin],
    page: str,
    uploads: Mapping[Stock, str],
    cases: Cases | None = None,
) -> str:
    """The query. `uploads` names the file of each stock that the server does not keep."""

    def fields(one: Scenario) -> dict[str, str]:
        stock = one.stock
        texts = {path: SETTINGS[path].text(v) for path, v in changed_settings(one).items()}
        return {
            **({"upload": uploads[stock]} if stock in uploads else {"stock": stock.id}),
            "fingerprint": stock.fingerprint,
            **{
                p: text if len(text) <= _MAX_VALUE_LENGTH else _TOO_LONG
                for p, text in texts.items()
            },
        }

    version = max(
        format_of(one) if in_format_1(changed_settings(one)) else FORMAT
        for one in (scenario, *(pin.scenario for pin in pins))
    )
    query = {"v": str(version), "page": page, **fields(scenario)}
    for number, pin in enumerate(pins, 1):
        marks = {mark: "1" for mark in ("ghost", "agreed") if getattr(pin, mark)}
        own = {"name": pin.name, **marks, **fields(pin.scenario)}
        query |= {f"pin{number}.{key}": text for key, text in own.items()}
    usual, own_cases = cases or Cases()
    query |= {} if usual is None else {"cases": ",".join(usual)}
    for number, (name, changes) in enumerate(own_cases, 1):
        own = {"name": name} | {path: SETTINGS[path].text(v) for path, v in changes.items()}
        query |= {f"case{number}.{key}": text for key, text in own.items()}
    return urlencode(query, safe=":,")


def holds_all(query: str) -> bool:
    return quote_plus(_TOO_LONG) not in query


def read_link(query: str, library: Mapping[str, Stock], uploads: Mapping[Stock, str]) -> Link:
    """Whatever is valid in a query, with a list of what is not. It never names a path."""
    link = Link()
    fields = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    if len(fields) > _MAX_FIELDS:
        link.faults.append(f"It has more than {_MAX_FIELDS:,} entries. The rest is left out.")
    groups: dict[str, dict[str, str]] = {"": {}} | {f"pin{n + 1}": {} for n in range(MAX_PINS)}
    groups |= {f"case{n + 1}": {} for n in range(MAX_CASES)}
    for key, text in fields[:_MAX_FIELDS]:
        head, _, rest = key.partition(".")
        group, name = (head, rest) if head in groups and rest else ("", key)
        # Logins, mail programs and the server add entries of their own.
        if not name.startswith(("utm_", "bokeh-", "fbclid", "theme")):
            groups[group][name] = text
    own = groups.pop("")
    link.page = own.pop("page", "")
    link.is_bare = not own and not any(groups.values())
    cases = {group: groups.pop(group) for group in list(groups) if group.startswith("case")}
    link.cases = _cases(own.pop("cases", None), cases, link)
    if (version := own.pop("v", "1")) not in map(str, range(1, FORMAT + 1)):
        link.faults.append(
            f"It has format '{version[:20]}', and this fishsim reads up to {FORMAT}."
        )
    link.scenario = _scenario(own, library, uploads, link, "")
    for group, texts in groups.items():
        if texts:
            name = texts.pop("name", "").strip()[:MAX_NAME_LENGTH] or group
            name = unique_name(name, [pin.name for pin in link.pins])
            ghost, agreed = (texts.pop(mark, "") == "1" for mark in ("ghost", "agreed"))
            agreed = agreed and not any(pin.agreed for pin in link.pins)
            if scenario := _scenario(texts, library, uploads, link, f"Pinned '{name}': "):
                link.pins.append(Pin(name, scenario, ghost, agreed))
    return link


def _cases(usual: str | None, groups: Mapping[str, dict[str, str]], link: Link) -> Cases:
    own: dict[str, Mapping[str, Any]] = {}
    for group, texts in groups.items():
        name, changes = texts.pop("name", "").strip()[:MAX_NAME_LENGTH] or group, {}
        for path, text in texts.items():
            try:
                value = setting_at(path[:60]).parse(text)
                if path not in ASSUMPTIONS:
                    raise InputError("is not an assumption")
                changes[path] = value
            except InputError as error:
                link.faults.append(f"Column '{name}': {error.place or path}: {error.cause}")
        if changes:
            own[unique_name(name, list(own))] = changes
    keys = None if usual is None else tuple(filter(None, usual[:_MAX_VALUE_LENGTH].split(",")))
    return Cases(keys, tuple(own.items()))


def unique_name(name: str, taken: list[str]) -> str:
    numbered = (f"{name[: MAX_NAME_LENGTH - 5]} ({n})" for n in range(2, len(taken) + 3))
    return name if name not in taken else next(one for one in numbered if one not in taken)


def _scenario(
    texts: dict[str, str],
    library: Mapping[str, Stock],
    uploads: Mapping[Stock, str],
    link: Link,
    whose: str,
) -> Scenario | None:
    name, upload = texts.pop("stock", next(iter(library))), texts.pop("upload", None)
    fingerprint = texts.pop("fingerprint", None)
    if upload is not None:
        named = [one for one, file in uploads.items() if file == upload]
        stock = next(
            iter([one for one in uploads if one.fingerprint == fingerprint] or named), None
        )
        if stock is None:
            link.missing.append(fingerprint or "")
            link.faults.append(
                f"{whose}Its stock was an upload, which the server does not keep. Upload "
                f"'{upload[:200]}' again on the Stock page, and the settings will return."
            )
            return None
    elif (stock := library.get(name)) is None:
        link.faults.append(f"{whose}There is no stock '{name[:60]}' here.")
        return None
    if fingerprint not in (None, stock.fingerprint):
        link.faults.append(f"{whose}{stock.name} has changed since, so the figures may differ.")
    scenario, errors = lenient(stock, texts)
    link.faults += [f"{whose}{error}" for error in errors]
    return scenario


def lenient(stock: Stock, texts: Mapping[str, str]) -> tuple[Scenario, list[InputError]]:
    """The scenario of all the settings that can stand, and the faults of the others."""
    values, errors = {}, []
    for path, text in texts.items():
        try:
            if text == _TOO_LONG:
                raise InputError("is too long for a link. Load the scenario file.")
            values[path] = setting_at(path[:60]).parse(text)
        except InputError as error:
            errors.append(InputError(error.cause, error.place or path))
    while True:
        try:
            return Scenario(stock, **values), errors
        except InputError as error:
            if not values:
                raise
            errors.append(error)
            # The setting at fault can be a default that another one brought into use.
            section = error.place.partition(".")[0]
            suspects = [
                error.place,
                f"{section}.type",
                *(p for p in values if p.startswith(section)),
            ]
            dropped = next((path for path in suspects if path in values), next(iter(values)))
            if dropped != error.place:
                errors.append(InputError("is left out for that reason", dropped))
            del values[dropped]
