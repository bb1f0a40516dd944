"""What OpenStreetMap tags mean for a truck."""

import re
from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import NamedTuple

from ttcrp.geodata.profile import Profile

Tags = Mapping[str, str]


class Access(IntEnum):
    """From the most open to the least."""

    THROUGH = 0
    SITE_ONLY = 1
    CLOSED = 2


class Snap(IntEnum):
    """Whether a site's entrance may lie on a road."""

    FREELY = 0
    RELUCTANTLY = 1
    NEVER = 2


class RoadKind(NamedTuple):
    """All that routing needs to know of a road's tags. `level` is above 0 on a bridge."""

    highway: str
    forward: bool = True
    backward: bool = True
    site_only: bool = False
    snap: Snap = Snap.FREELY
    level: int = 0


FERRY = "ferry"
GAP_LINK = "gap_link"

_TONNES = {"": 1, "t": 1, "kg": 1e-3, "st": 0.90718474, "lt": 1.0160469, "lbs": 0.00045359237}
_TONNES |= {"lb": _TONNES["lbs"], "ton": 1, "tons": 1, "tonne": 1, "tonnes": 1}
_METRES = {"": 1, "m": 1, "cm": 0.01, "ft": 0.3048, "feet": 0.3048, "'": 0.3048}
_METRES |= {"in": 0.0254, '"': 0.0254, "''": 0.0254, "meters": 1, "metres": 1}
_LIMITS = {
    "maxweight": ("weight_t", _TONNES),
    "maxweightrating": ("weight_t", _TONNES),
    "maxaxleload": ("axle_load_t", _TONNES),
    "maxheight": ("height_m", _METRES),
    "maxheight:physical": ("height_m", _METRES),
    "maxwidth": ("width_m", _METRES),
    "maxwidth:physical": ("width_m", _METRES),
    "maxlength": ("length_m", _METRES),
}
_AMOUNT = re.compile(r"""(\d+(?:\.\d+)?)\s*([a-z]*|''|'|")\s*(?=\d|$)""")
_LONGEST_LIMIT = 40

# Forward and backward. A reversible road runs one way for hours, so no plan can count on it.
ONEWAY_VALUES = {
    **dict.fromkeys(("yes", "true", "1"), (True, False)),
    **dict.fromkeys(("-1", "reverse"), (False, True)),
    **dict.fromkeys(("no", "false", "0", "alternating"), (True, True)),
    "reversible": (False, False),
}


def road_keys(profile: Profile) -> list[str]:
    """Every key that `road_kind` looks at."""
    modes = profile.access.keys
    limits = [key + mode for key in _LIMITS for mode in ("", *(f":{mode}" for mode in modes))]
    sided = [key + side for key in (*modes, *limits) for side in ("", ":forward", ":backward")]
    plain = ["highway", "route", "area", "junction", "bridge", "tunnel", "layer", "oneway"]
    return plain + [f"oneway:{mode}" for mode in modes] + sided


def road_kind(tags: Tags, profile: Profile) -> RoadKind | None:
    """How a truck may use a way with these tags; None if it may not."""
    highway = FERRY if tags.get("route") == FERRY else tags.get("highway", "")
    is_usable = profile.ferries if highway == FERRY else highway in profile.road_classes
    if not is_usable or tags.get("area") == "yes":
        return None
    sides = [
        _access(tags, profile, side) or Access.THROUGH if is_open else Access.CLOSED
        for side, is_open in zip((":forward", ":backward"), directions(tags, profile), strict=True)
    ]
    if min(sides) is Access.CLOSED:
        return None
    forward, backward = (side is not Access.CLOSED for side in sides)
    site_only = Access.SITE_ONLY in sides or highway in profile.roads.site_only
    snap = _snap(highway, tags, profile)
    return RoadKind(highway, forward, backward, site_only, snap, _level(tags))


def plain_class(profile: Profile) -> str:
    """The class of a line or edge that states none: an ordinary road that is open."""
    ordinary = [name for name in profile.roads.through if name not in profile.snapping.avoid]
    return "road" if "road" in ordinary or not ordinary else ordinary[-1]


def directions(tags: Tags, profile: Profile) -> tuple[bool, bool]:
    """Whether one-way rules let a truck drive along a way, and against it."""
    for key in (*(f"oneway:{mode}" for mode in profile.access.keys), "oneway"):
        if (value := tags.get(key, "").lower()) in ONEWAY_VALUES:
            return ONEWAY_VALUES[value]
    implied = profile.implied_oneway
    is_oneway = tags.get("highway") in implied.highway or tags.get("junction") in implied.junction
    return True, not is_oneway


def barrier_access(tags: Tags, profile: Profile) -> Access:
    """How a truck may pass a node that has a barrier tag."""
    if (stated := _access(tags, profile)) is not None:
        return stated
    if tags["barrier"] not in profile.open_barriers:
        return Access.CLOSED
    return Access.SITE_ONLY if tags.get("locked") == "yes" else Access.THROUGH


def turn_rule(tags: Tags, profile: Profile) -> str | None:
    """The value, such as "no_left_turn", of a restriction relation that binds a truck."""
    modes = profile.access.keys
    kind, _, mode = tags.get("type", "").partition(":")
    is_exempt = any(value in modes for value in _values(tags.get("except", "")))
    if kind != "restriction" or (mode and mode not in modes) or is_exempt:
        return None
    rule = _first(tags, (*(f"restriction:{mode}" for mode in modes), "restriction"))
    return rule if rule and rule.startswith(("no_", "only_")) else None


def parse_limit(text: str, units: Mapping[str, float]) -> float | None:
    """A limit such as "7,5 t" or "13'6" in tonnes or metres; None for "none" and the like."""
    text = re.sub(r",(?=\d{3}\b)", "", text.strip().lower()).replace(",", ".")
    if len(text) > _LONGEST_LIMIT or not text or _AMOUNT.sub("", text):
        return None
    (number, unit), *rest = _AMOUNT.findall(text)
    # A bare number after feet is inches, and after metres ("3m50") centimetres.
    minor_unit = "cm" if unit == "m" else "in"
    amounts = [(number, unit), *((number, unit or minor_unit) for number, unit in rest)]
    if any(unit not in units for _, unit in amounts):
        return None
    return sum(float(number) * units[unit] for number, unit in amounts)


def _access(tags: Tags, profile: Profile, side: str = "") -> Access | None:
    """What limits and access tags say of driving in one direction, if they say anything."""
    if _is_too_big(tags, profile, side):
        return Access.CLOSED
    stated = _first(tags, (key + end for key in profile.access.keys for end in (side, "")))
    if stated is None:
        return None
    if any(value in profile.access.through for value in _values(stated)):
        return Access.THROUGH
    if any(value in profile.access.site_only for value in _values(stated)):
        return Access.SITE_ONLY
    return Access.CLOSED


def _is_too_big(tags: Tags, profile: Profile, side: str) -> bool:
    modes = [*(f":{mode}" for mode in profile.access.keys), ""]
    for key, (measure, units) in _LIMITS.items():
        stated = _first(tags, (key + mode + end for mode in modes for end in (side, "")))
        for value in _values(stated or ""):
            limit = parse_limit(value, units)
            if limit and limit < getattr(profile.vehicle, measure) - 1e-9:
                return True
    return False


def _snap(highway: str, tags: Tags, profile: Profile) -> Snap:
    if highway == FERRY or _has(tags, "tunnel"):
        return Snap.NEVER
    is_avoided = highway in profile.snapping.avoid or _has(tags, "bridge")
    return Snap.RELUCTANTLY if is_avoided else Snap.FREELY


def _level(tags: Tags) -> int:
    layer = tags.get("layer", "")
    stated = int(layer) if re.fullmatch(r"[-+]?\d{1,2}", layer) else 0
    return stated or _has(tags, "bridge") - _has(tags, "tunnel")


def _has(tags: Tags, key: str) -> bool:
    return tags.get(key, "no").lower() not in ("no", "false", "f", "n", "0", "")


def _first(tags: Tags, keys: Iterable[str]) -> str | None:
    return next((tags[key] for key in keys if tags.get(key)), None)


def _values(text: str) -> list[str]:
    return [value.strip().lower() for value in text.split(";")]
