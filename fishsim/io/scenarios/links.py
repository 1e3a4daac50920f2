"""Scenarios in the query of an address.

    ?v=1&page=options&stock=north-sea-herring&rule.type=fixed_tac&rule.tac=600&pin1.name=A&pin1...

A link holds the settings that differ from the stock's defaults, so defaults are part of the format.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

from ...common.errors import InputError
from ...model.naming import short_name
from ...model.scenario import SETTINGS, Scenario, changed_settings, setting_at
from ...model.stock.assessed import Stock
from ..stocks.formats import in_format_1
from .scenario_file import FORMAT, format_of

MAX_PINS = 8
MAX_NAME_LENGTH = 60
_MAX_FIELDS = (MAX_PINS + 1) * (len(SETTINGS) + 10)
_TOO_LONG = "(too long for a link)"
_MAX_VALUE_LENGTH = 6_000


class Pin(NamedTuple):
    name: str
    scenario: Scenario
    ghost: bool = False  # drawn behind the Outlook's fans


@dataclass
class Link:
    scenario: Scenario | None = None  # None where its stock is not at hand
    pins: list[Pin] = field(default_factory=list)
    page: str = ""
    faults: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # fingerprints of uploads to ask for again


def on_the_table(scenario: Scenario, pins: Sequence[Pin]) -> dict[str, Scenario]:
    """The pinned scenarios by name, and last the one on screen unless it is among them."""
    named = {pin.name: pin.scenario for pin in pins}
    if scenario not in named.values():
        named[
            unique_name(
                f"{short_name(scenario)} (not pinned)" if pins else short_name(scenario),
                list(named),
            )
        ] = scenario
    return named


def write_link(scenario: Scenario, pins: list[Pin], page: str, uploads: Mapping[Stock, str]) -> str:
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
        own = {"name": pin.name, **({"ghost": "1"} if pin.ghost else {}), **fields(pin.scenario)}
        query |= {f"pin{number}.{key}": text for key, text in own.items()}
    return urlencode(query, safe=":,")


def read_link(query: str, library: Mapping[str, Stock], uploads: Mapping[Stock, str]) -> Link:
    """Whatever is valid in a query, with a list of what is not. It never names a path."""
    link = Link()
    fields = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    if len(fields) > _MAX_FIELDS:
        link.faults.append(f"It has more than {_MAX_FIELDS:,} entries. The rest is left out.")
    groups: dict[str, dict[str, str]] = {"": {}} | {f"pin{n + 1}": {} for n in range(MAX_PINS)}
    for key, text in fields[:_MAX_FIELDS]:
        head, _, rest = key.partition(".")
        group, name = (head, rest) if head in groups and rest else ("", key)
        # Logins, mail programs and the server add entries of their own.
        if not name.startswith(("utm_", "bokeh-", "fbclid", "theme")):
            groups[group][name] = text
    own = groups.pop("")
    link.page = own.pop("page", "")
    if (version := own.pop("v", "1")) not in map(str, range(1, FORMAT + 1)):
        link.faults.append(
            f"It has format '{version[:20]}', and this fishsim reads up to {FORMAT}."
        )
    link.scenario = _scenario(own, library, uploads, link, "")
    for group, texts in groups.items():
        if texts:
            name = texts.pop("name", "").strip()[:MAX_NAME_LENGTH] or group
            name = unique_name(name, [pin.name for pin in link.pins])
            ghost = texts.pop("ghost", "") == "1"
            if scenario := _scenario(texts, library, uploads, link, f"Pinned '{name}': "):
                link.pins.append(Pin(name, scenario, ghost))
    return link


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
