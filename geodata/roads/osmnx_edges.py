"""Edges as osmnx saves them, in a graph or a layer: several ways in one, with fewer tags."""

import re
from collections.abc import Iterable

from ttcrp.geodata.roads.access import LIMITS
from ttcrp.geodata.roads.conditions import Tags
from ttcrp.geodata.roads.profile import Profile
from ttcrp.geodata.roads.tags import RoadKind, road_kind

ALL_TAGS_ATTRIBUTE = "has_truck_tags"
"""Marks a graph of ours, which lacks truck tags only where the map has none."""


def strictest_kind(attributes: Tags, profile: Profile) -> RoadKind:
    """An edge that was merged from several ways holds lists of values: the strictest counts."""
    values = {key: items for key, text in attributes.items() if (items := listed(text))}
    kinds = [
        road_kind({key: one[turn % len(one)] for key, one in values.items()}, profile)
        for turn in range(max(map(len, values.values()), default=1))
    ]
    if closed := [kind for kind in kinds if not kind.is_open]:
        return closed[0]
    return max(kinds, key=lambda kind: (kind.snap, kind))._replace(
        forward=all(kind.forward for kind in kinds),
        backward=all(kind.backward for kind in kinds),
        site_only=any(kind.site_only for kind in kinds),
        is_timed_forward=any(kind.is_timed_forward for kind in kinds),
        is_timed_backward=any(kind.is_timed_backward for kind in kinds),
        unread=tuple(sorted({tag for kind in kinds for tag in kind.unread})),
    )


def listed(text: str) -> list[str]:
    """The values of an attribute, which may be missing, or a Python list written as text."""
    if not text.startswith("["):
        return [] if text in ("", "nan", "None") else [text]
    items = re.findall(r"""(['"])((?:\\.|(?!\1).)*)\1|([^\s,\[\]'"]+)""", text)
    return sorted(quoted.replace("\\", "") or bare for _, quoted, bare in items if bare != "nan")


def missing_tag_warnings(keys: Iterable[str]) -> list[str]:
    """For osmnx's edges with these attributes. Unless told otherwise, it drops the truck's tags."""
    if {key.partition(":")[0] for key in keys} & {"hgv", "motor_vehicle", "motorcar", *LIMITS}:
        return []
    return [
        "the roads have no truck tags, such as hgv or maxweight, which osmnx omits by default: "
        "so bans and limits are not applied. To keep them, use `ttcrp region download` or an "
        ".osm.pbf extract, or add them to osmnx.settings.useful_tags_way before you fetch the roads"
    ]
