"""What OpenStreetMap tags mean for a truck: on ways, on nodes and on turn restrictions."""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from ttcrp.geodata.rules.access import (
    Access,
    Ruling,
    access_keys,
    admission,
    limit_keys,
    ruling,
    strictest,
)
from ttcrp.geodata.rules.conditions import ConditionalTags, Tags
from ttcrp.geodata.rules.hours import Truth, within
from ttcrp.geodata.rules.profile import Profile
from ttcrp.geodata.rules.speeds import SpeedTags, speed_keys, speed_tags


class Snap(IntEnum):
    """Whether a site's entrance may lie on a road."""

    FREELY = 0
    RELUCTANTLY = 1
    NEVER = 2


class RoadKind(NamedTuple):
    """All that routing needs to know of a road's tags. `level` is above 0 on a bridge.

    `is_doubtful` is as in `Ruling`. `closed_by` is the tag that shuts both directions of a road;
    it is empty for what is no road at all, such as a footpath. `speed_tags` are those forward and
    backward. `name` is read only for an export.
    """

    highway: str
    forward: bool = True
    backward: bool = True
    site_only_forward: bool = False
    site_only_backward: bool = False
    snap: Snap = Snap.FREELY
    level: int = 0
    is_rough: bool = False
    is_doubtful: bool = False
    closed_by: str = ""
    unread: tuple[str, ...] = ()
    speed_tags: tuple[SpeedTags, SpeedTags] = (SpeedTags(), SpeedTags())
    name: str = ""

    @property
    def is_open(self) -> bool:
        return self.forward or self.backward

    @property
    def site_only(self) -> bool:
        """Whether through traffic may use neither direction."""
        return self.forward <= self.site_only_forward and self.backward <= self.site_only_backward


class NodeKind(NamedTuple):
    """The same for a node. The default is one that makes no difference."""

    access: Access = Access.THROUGH
    is_doubtful: bool = False
    is_turning_place: bool = False
    closed_by: str = ""
    unread: tuple[str, ...] = ()
    is_signal: bool = False


FERRY = "ferry"
GAP_LINK = "gap_link"
NOT_A_ROAD = RoadKind("", forward=False, backward=False)

# Forward and backward. A reversible road runs one way for hours, so no plan can count on it.
ONEWAY_VALUES = {
    **dict.fromkeys(("yes", "true", "1"), (True, False)),
    **dict.fromkeys(("-1", "reverse"), (False, True)),
    **dict.fromkeys(("no", "false", "0", "alternating"), (True, True)),
    "reversible": (False, False),
}

_DOUBTFUL = Ruling(Access.SITE_ONLY, is_doubtful=True)
_SIDES = (":forward", ":backward")
# Filtering tries every key on every tagged node, so only the usual forms of a limit are among them.
_ON_NODES = (":hgv", ":physical", ":legal")
_TURNING_PLACES = ("turning_circle", "turning_loop", "mini_roundabout")


def road_keys(profile: Profile, *, with_names: bool = False) -> list[str]:
    """Every key that `road_kind` looks at."""
    conditional = [*_oneway_keys(profile), *access_keys(profile), *speed_keys(profile)]
    plain = ["highway", "route", "area", "junction", "bridge", "tunnel", "layer", "opening_hours"]
    return [
        *plain,
        "surface",
        *["name"] * with_names,
        *profile.closed_by,
        *profile.rough.unless,
        *conditional,
        *_with_conditions(conditional),
    ]


def node_keys(profile: Profile) -> list[str]:
    """A node matters only if it has one of these keys."""
    access = profile.access
    limits = [key for key in limit_keys(profile) if ":" not in key or key.endswith(_ON_NODES)]
    keys = [*dict.fromkeys((*access.deciding, *access.lighter, *access.towed)), *limits]
    return ["barrier", "highway", "locked", "impassable", *keys, *_with_conditions(keys)]


def road_kind(stated: Tags, profile: Profile) -> RoadKind:
    """How a truck may use a way with these tags."""
    highway = FERRY if stated.get("route") == FERRY else stated.get("highway", "")
    is_usable = profile.ferries if highway == FERRY else highway in profile.road_classes
    if not is_usable or stated.get("area") == "yes":
        return NOT_A_ROAD
    tags = ConditionalTags(stated, profile)
    is_site_only = highway in profile.roads.site_only
    admitted = [Ruling(Access.THROUGH)] * len(_SIDES)
    if highway not in (FERRY, *profile.roads.through, *profile.roads.site_only):
        admitted, is_site_only = [admission(tags, side) for side in _SIDES], True
        if min(admitted).access is Access.CLOSED:
            return NOT_A_ROAD
    closed = NOT_A_ROAD._replace(highway=highway, level=_level(stated))
    if closed_by := _listed_tag(stated, profile.closed_by):
        return closed._replace(closed_by=closed_by)
    hours = [] if highway == FERRY else _opening_hours(tags)
    forward, backward = sides = [
        strictest([*rulings, *hours]) for rulings in zip(_sides(tags), admitted, strict=True)
    ]
    if min(sides).access is Access.CLOSED:
        closed_by = max(side.tag for side in sides) or "oneway=reversible"
        return closed._replace(closed_by=closed_by, unread=_unread(tags))
    is_rough = highway in profile.rough.classes and not _listed_tag(stated, profile.rough.unless)
    return RoadKind(
        highway,
        forward=forward.access is not Access.CLOSED,
        backward=backward.access is not Access.CLOSED,
        site_only_forward=is_site_only or forward.access is Access.SITE_ONLY,
        site_only_backward=is_site_only or backward.access is Access.SITE_ONLY,
        snap=_snap(highway, stated, profile),
        level=closed.level,
        is_rough=is_rough and is_site_only,
        is_doubtful=forward.is_doubtful or backward.is_doubtful,
        unread=_unread(tags),
        speed_tags=(speed_tags(stated, profile, _SIDES[0]), speed_tags(stated, profile, _SIDES[1])),
        name=stated.get("name", ""),
    )


def plain_class(profile: Profile) -> str:
    """The class of a line or edge that states none: an ordinary road that is open."""
    ordinary = [name for name in profile.roads.through if name not in profile.snapping.avoid]
    return "road" if "road" in ordinary or not ordinary else ordinary[-1]


def directions(tags: ConditionalTags) -> list[tuple[bool, bool]]:
    """Whether one-way rules let a truck drive along a way, and against it, at each time."""
    implied, stated = tags.profile.implied_oneway, tags.tags
    is_oneway = (
        stated.get("highway") in implied.highway or stated.get("junction") in implied.junction
    )
    statements = tags.in_force(_oneway_keys(tags.profile))
    possible = []
    for one in statements:
        possible.append(ONEWAY_VALUES.get(one.value if one else "", (True, not is_oneway)))
        if one and one.value not in ONEWAY_VALUES:
            tags.unread.add(one.tag)
            possible.append((is_oneway, False))
    return possible


def node_kind(stated: Tags, profile: Profile) -> NodeKind:
    """How a truck may pass a node with these tags."""
    if closed_by := _listed_tag(stated, {"impassable": profile.closed_by.get("impassable", ())}):
        return NodeKind(Access.CLOSED, closed_by=closed_by)
    barrier = stated.get("barrier")
    if not barrier and stated.get("highway") == "crossing":
        # Its access tags speak of those who cross the road.
        stated = {key: value for key, value in stated.items() if key.startswith("max")}
    tags = ConditionalTags(stated, profile)
    is_shut = barrier and not _values(barrier).issubset(profile.open_barriers)
    untagged = Access.CLOSED if is_shut else Access.THROUGH
    rulings = [ruling(tags, untagged=untagged, width=bool(barrier))]
    if barrier and barrier != "toll_booth":  # whose hours are those of its staff
        rulings += _opening_hours(tags)
    if barrier == "height_restrictor" and not tags.mention(["maxheight"]):
        tags.unread.add("barrier=height_restrictor")
        rulings.append(_DOUBTFUL)
    passage = strictest(rulings)
    locked = [bool(one and one.value == "yes") for one in tags.in_force(["locked"])]
    access = max(passage.access, Access.SITE_ONLY if any(locked) else Access.THROUGH)
    return NodeKind(
        access,
        is_doubtful=passage.is_doubtful or any(locked) != all(locked),
        is_turning_place=stated.get("highway") in _TURNING_PLACES,
        closed_by=(passage.tag or f"barrier={barrier}") if access is Access.CLOSED else "",
        unread=_unread(tags),
        is_signal=stated.get("highway") == "traffic_signals",
    )


def _opening_hours(tags: ConditionalTags) -> list[Ruling]:
    """A road or a gate is closed outside its hours."""
    if not (hours := tags.tags.get("opening_hours")):
        return []
    tag, is_open = f"opening_hours={hours}", within(hours, tags.profile.at)
    if is_open is None:
        tags.unread.add(tag)
    if is_open is Truth.NO:
        return [Ruling(Access.CLOSED, tag)]
    return [] if is_open is Truth.YES else [_DOUBTFUL]


def _listed_tag(tags: Tags, listed: Mapping[str, Sequence[str]]) -> str:
    """The first of `tags` that has one of the values listed for its key."""
    for key, values in listed.items():
        if key in tags and _values(tags[key]).intersection(values):
            return f"{key}={tags[key]}"
    return ""


def _values(text: str) -> set[str]:
    """Those of a list such as "gate; Lift gate", spelled as a profile spells them."""
    return {"_".join(value.split()) for value in text.lower().split(";")}


def _sides(tags: ConditionalTags) -> Iterator[Ruling]:
    for side, is_open in zip(_SIDES, zip(*directions(tags), strict=True), strict=True):
        at_times = [] if all(is_open) else [_DOUBTFUL]
        yield strictest([ruling(tags, side), *at_times]) if any(is_open) else Ruling(Access.CLOSED)


def _oneway_keys(profile: Profile) -> list[str]:
    return [*(f"oneway:{mode}" for mode in profile.access.keys), "oneway"]


def _with_conditions(keys: list[str]) -> list[str]:
    return [f"{key}:conditional" for key in keys]


def _unread(tags: ConditionalTags) -> tuple[str, ...]:
    return tuple(sorted(tags.unread))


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


def turn_rules(tags: ConditionalTags) -> list[str]:
    """What a restriction relation may ever ask of the truck, such as "no_left_turn"."""
    access, stated = tags.profile.access, tags.tags
    kind, _, mode = stated.get("type", "").removesuffix(":conditional").partition(":")
    exempt = re.split(r"\s*[;,]\s*", stated.get("except", "").lower())
    if kind != "restriction" or mode not in ("", *access.modes) or set(exempt) & set(access.keys):
        return []
    if (hours := _old_style_hours(stated)) and (rule := stated.get("restriction")):
        tags.tags = {"restriction:conditional": f"{rule} @ ({hours})", **stated, "restriction": ""}
    possible = tags.in_force([*(f"restriction:{mode}" for mode in access.modes), "restriction"])
    values = dict.fromkeys("_".join(one.value.split()) for one in possible if one)
    return [
        one for one in values if one.startswith(("no_", "only_")) and not one.endswith("_on_red")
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
