"""Edges as osmnx saves them, in a graph or a layer: several ways in one, with fewer tags."""

import re
from collections.abc import Iterable

from ttcrp.geodata.rules.access import LIMITS
from ttcrp.geodata.rules.conditions import Tags
from ttcrp.geodata.rules.profile import Profile
from ttcrp.geodata.rules.tags import RoadKind, road_kind
from ttcrp.problem.errors import InputError

ALL_TAGS_ATTRIBUTE = "has_truck_tags"
"""Marks a graph of ours, which lacks truck tags only where the map has none."""

_KEEPING_LINE = (
    'tags = [key + end for key in "access hgv goods motorcar motor_vehicle vehicle maxweight '
    'maxaxleload maxheight maxwidth maxlength maxspeed:hgv oneway".split() '
    'for end in ("", ":conditional")]; '
    'osmnx.settings.useful_tags_way += [*tags, "surface", "tracktype"]; '
    'osmnx.settings.useful_tags_node += [*tags, "barrier"]'
)


def strictest_kind(attributes: Tags, profile: Profile) -> RoadKind:
    """An edge that was merged from several ways holds lists of values: the strictest counts."""
    values = {key: items for key, text in attributes.items() if (items := attribute_values(text))}
    kinds = [
        road_kind({key: one[turn % len(one)] for key, one in values.items()}, profile)
        for turn in range(max(map(len, values.values()), default=1))
    ]
    if closed := [kind for kind in kinds if not kind.is_open]:
        return closed[0]
    forward, backward = (
        min((kind.speed_tags[side] for kind in kinds), key=lambda tags: tags.limit_kmh)
        for side in (0, 1)
    )
    return max(kinds, key=lambda kind: (kind.snap, kind))._replace(
        forward=all(kind.forward for kind in kinds),
        backward=all(kind.backward for kind in kinds),
        site_only_forward=any(kind.site_only_forward for kind in kinds),
        site_only_backward=any(kind.site_only_backward for kind in kinds),
        is_rough=any(kind.is_rough for kind in kinds),
        is_doubtful=any(kind.is_doubtful for kind in kinds),
        unread=tuple(sorted({tag for kind in kinds for tag in kind.unread})),
        speed_tags=(forward, backward),
    )


def attribute_values(text: str) -> list[str]:
    """The values of an attribute, which may be missing, or a Python list written as text."""
    if not text.startswith("["):
        return [] if text in ("", "nan", "None") else [text]
    items = re.findall(r"""(['"])((?:\\.|(?!\1).)*)\1|([^\s,\[\]'"]+)""", text)
    return sorted(quoted.replace("\\", "") or bare for _, quoted, bare in items if bare != "nan")


def check_truck_tags(keys: Iterable[str]) -> None:
    """Refuses osmnx's edges with these attributes if it dropped the truck's, as it does unasked."""
    if not {key.partition(":")[0] for key in keys} & {"hgv", "motor_vehicle", "motorcar", *LIMITS}:
        raise InputError(
            "the roads have no truck tags, such as hgv or maxweight, which osmnx omits by "
            "default, so no ban or limit would be obeyed",
            mend="Use an .osm.pbf extract or `ttcrp region download`, or fetch them again with "
            "simplify=False, after "
            f"this line: {_KEEPING_LINE}. To take them as they are, give --allow-untagged "
            "(allow_untagged=True).",
        )
