"""What holds for all orders: the table of settings, and those that are given as options."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import DRIVING_LIMITS, REQUESTS, OrderContext, Sheet
from ttcrp.formats.orders.fields import (
    read_duration_s,
    read_hours,
    read_name,
    read_weight_kg,
    read_word,
)
from ttcrp.formats.orders.requests import PRICE_COLUMNS
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.columns import without_remarks
from ttcrp.orders.options import OrderOptions
from ttcrp.orders.reading.traffic import read_traffic_names
from ttcrp.problem import DRIVING_PRESETS
from ttcrp.problem.limits import MAX_TRAILER_UNITS

SETTINGS = Sheet(name="settings", required=("setting",), optional=("value",))

_PER = {
    "per_km": ("km",),
    "per_hour": ("h",),
    "per_truck": ("truck",),
    "per_outing": ("outing",),
    "per_late_hour": ("h",),
}


def read_settings(
    tables: Mapping[str, Sequence[Row]], options: OrderOptions, context: OrderContext
) -> dict[str, Any]:
    """By the names of the options, and else by their own. Those given as options win."""
    attempt = context.faults.attempt
    given = [
        Row.given("--set", {"setting": name, "value": value}, options.options)
        for name, value in (options.settings or {}).items()
    ]
    listed, given_by_name = (list(_named(rows, context)) for rows in (tables[SETTINGS.name], given))
    named = [each for each in listed if each[0] not in dict(given_by_name)] + given_by_name
    prices = [(row, "value") for name, row in named if name in _PER]
    prices += [(row, c) for row in tables[REQUESTS.name] for c in PRICE_COLUMNS if row.has(c)]
    for row in (row for name, row in named if name == "currency"):
        attempt(context.money.note_currency, attempt(read_name, row, "value") or "", row, "value")
    for row, column in prices:
        attempt(context.money.survey, row, column, context.findings)
    settings: dict[str, Any] = {}
    for name, row in named:
        found = attempt(_setting, name, row, context)
        if found and settings.setdefault(*found) != found[1]:
            mend = "Keep one of the two."
            context.faults.add(row.error("an earlier row sets this otherwise", mend=mend))
    limits = DRIVING_LIMITS.read(tables[DRIVING_LIMITS.name], context)
    if limits and "driving_limits" not in dict(given_by_name):
        settings["driving_limits"] = limits
    return settings


def _named(rows: Sequence[Row], context: OrderContext) -> Iterator[tuple[str, Row]]:
    """The setting's name stands where a column's title would, and so names the unit."""
    for row in (row for row in rows if row.has("value")):
        title = " ".join((context.faults.attempt(row.text, "setting") or "").split())
        name = vocabulary.meaning("settings", without_remarks(title))
        if name := name or context.faults.attempt(read_word, row, "setting", "settings"):
            yield name, replace(row, titles={"value": title})


def _setting(name: str, row: Row, context: OrderContext) -> tuple[str, Any]:
    if name in _PER:
        return name, context.money.read(row, "value", _PER[name])
    match name:
        case "driving_limits":
            lifted = dict.fromkeys(("none", *vocabulary.words("limits")["none"]), ())
            return name, row.choice("value", {**DRIVING_PRESETS, **lifted})
        case "payload_t":
            return "payload_kg", read_weight_kg(row, "value", context.findings)
        case "trailer_units":
            return name, row.integer("value", minimum=1, maximum=MAX_TRAILER_UNITS)
        case "alone":
            return name, row.boolean("value")
        case "shifts":
            return name, read_hours(row, "value")
        case "traffic":
            return name, read_traffic_names(row)
        case "currency":
            return name, context.money.currency
    return name.replace("_min", "_s"), read_duration_s(row, "value")
