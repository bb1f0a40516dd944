"""The table of settings: the rules that hold for all orders, kept with them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ttcrp.formats.orders import OrderContext, Sheet
from ttcrp.formats.orders.fields import read_word
from ttcrp.formats.orders.units import read_duration_s, read_weight_kg
from ttcrp.formats.tables import Row
from ttcrp.problem import DRIVING_PRESETS, DrivingLimit
from ttcrp.problem.limits import MAX_TRAILER_UNITS

SETTINGS = Sheet(name="settings", required=("setting",), optional=("value",))


@dataclass(frozen=True, kw_only=True)
class Settings:
    """None is not stated."""

    driving_limits: tuple[DrivingLimit, ...] | None = None
    payload_kg: int | None = None
    trailer_units: int | None = None
    appointment_s: int | None = None
    loading_s: int | None = None

    def over(self, other: "Settings") -> "Settings":
        """These settings, and the other's where these state none."""
        return replace(other, **{k: value for k, value in vars(self).items() if value is not None})


def read_settings(rows: Sequence[Row], context: OrderContext) -> Settings:
    settings = Settings()
    for row in rows:
        context.note_unused(SETTINGS.name, row)
        if row.has("value") and (found := context.faults.attempt(_setting, row, context)):
            if found.over(settings) != settings.over(found):
                mend = "Keep one of the two."
                context.faults.add(row.error("an earlier row sets this otherwise", mend=mend))
            settings = found.over(settings)
    return settings


def _setting(row: Row, context: OrderContext) -> Settings:
    name = read_word(row, "setting", "settings")
    # The setting's name stands where a column's title would, and so names the unit.
    row = replace(row, titles={"value": re.sub(r"\s+", " ", row.text("setting"))})
    match name:
        case "driving_limits":
            return Settings(driving_limits=row.choice("value", DRIVING_PRESETS))
        case "payload_t":
            return Settings(payload_kg=read_weight_kg(row, "value", context))
        case "trailer_units":
            units = row.integer("value", minimum=1, maximum=MAX_TRAILER_UNITS)
            return Settings(trailer_units=units)
        case "appointment_min":
            return Settings(appointment_s=read_duration_s(row, "value"))
    return Settings(loading_s=read_duration_s(row, "value"))
