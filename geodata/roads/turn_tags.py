"""What the tags of a turn restriction mean for a truck."""

import re
from typing import NamedTuple

from ttcrp.geodata.roads.conditions import ConditionalTags, Tags


class TurnRule(NamedTuple):
    """A value such as "no_left_turn". One that `is_timed` binds at some times only."""

    value: str
    is_timed: bool


def turn_rules(tags: ConditionalTags) -> list[TurnRule]:
    """What a restriction relation may ask of the truck."""
    access, stated = tags.profile.access, tags.tags
    kind, _, mode = stated.get("type", "").partition(":")
    exempt = re.split(r"\s*[;,]\s*", stated.get("except", "").lower())
    if kind != "restriction" or mode not in ("", *access.modes) or set(exempt) & set(access.keys):
        return []
    if (hours := _old_style_hours(stated)) and (rule := stated.get("restriction")):
        tags.tags = {"restriction:conditional": f"{rule} @ ({hours})", **stated, "restriction": ""}
    possible = tags.in_force([*(f"restriction:{mode}" for mode in access.modes), "restriction"])
    values = dict.fromkeys(one.value if one else "" for one in possible)
    return [
        TurnRule(value, is_timed=len(values) > 1)
        for value in values
        if value.startswith(("no_", "only_")) and not value.endswith("_on_red")
    ]


def _old_style_hours(tags: Tags) -> str:
    """Before conditions had a syntax, restrictions had keys for their days and hours."""
    days = "-".join(tags[key][:2].title() for key in ("day_on", "day_off") if key in tags)
    starts, ends = (
        [f"{hour.strip()}:00" if ":" not in hour else hour for hour in tags[key].split(";")]
        if key in tags
        else []
        for key in ("hour_on", "hour_off")
    )
    hours = ",".join(map("-".join, zip(starts, ends, strict=False)))
    return f"{days} {hours or tags.get('time', '').replace(';', ',')}".strip()
