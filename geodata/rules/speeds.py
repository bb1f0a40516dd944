"""How fast a truck goes on a road, by its class, its speed limits and its surface."""

import math
import re
from typing import NamedTuple

from ttcrp.geodata.rules.conditions import ConditionalTags, Tags
from ttcrp.geodata.rules.profile import Profile, Speeds

_KMH_PER_UNIT = {"mph": 1.609344, "knots": 1.852}
_NUMBER = re.compile(r"(\d+(?:[.,]\d+)?) *(mph|knots)?")
# As in "VN:urban". A country's limit on other roads lies above a truck's usual speeds.
_IMPLIED_KMH = {"walk": 7, "living_street": 20, "urban": 50}


class SpeedTags(NamedTuple):
    """What decides the speed in one direction of a road. A graph may state the speed outright."""

    maxspeed: str = ""
    maxspeed_hgv: str = ""
    surface: str = ""
    stated_kmh: float = 0

    @property
    def limit_kmh(self) -> float:
        return min(map(limit_kmh, (self.maxspeed, self.maxspeed_hgv)))


def speed_keys(profile: Profile) -> list[str]:
    limits = ["maxspeed", *(f"maxspeed:{mode}" for mode in profile.access.truck_keys)]
    return [key + side for key in limits for side in ("", ":forward", ":backward")]


def speed_tags(stated: Tags, profile: Profile, side: str) -> SpeedTags:
    """`side` is ":forward" or ":backward". A limit for some hours counts only at a given time."""
    tags = ConditionalTags(stated, profile)

    def value(*keys: str) -> str:
        found = tags.in_force([key + end for key in keys for end in (side, "")])[-1]
        return found.value if found else ""

    surface = stated.get("surface", "")
    if not tags.mention(["maxspeed"]):
        return SpeedTags(surface=surface)
    for_trucks = (f"maxspeed:{mode}" for mode in profile.access.truck_keys)
    return SpeedTags(value("maxspeed"), value(*for_trucks), surface)


def limit_kmh(text: str) -> float:
    """The lowest of the limits in a text such as "50", "30 mph" or "60;40"; infinite if none."""
    limits = [
        float(number.replace(",", ".")) * _KMH_PER_UNIT.get(unit, 1)
        for number, unit in _NUMBER.findall(text)
    ]
    limits += [kmh for word, kmh in _IMPLIED_KMH.items() if text.endswith(word)]
    return min((kmh for kmh in limits if kmh >= 1), default=math.inf)


def speed_kmh(highway: str, tags: SpeedTags, speeds: Speeds) -> float:
    return tags.stated_kmh or min(
        speeds.class_kmh.get(highway, speeds.other_kmh),
        speeds.share_of_limit * tags.limit_kmh,
        speeds.surface_kmh.get(tags.surface, math.inf),
        speeds.most_kmh,
    )
