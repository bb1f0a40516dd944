"""Roads from an OpenStreetMap file: PBF, XML that may be compressed, or Overpass JSON."""

import re
from functools import cache, partial
from pathlib import Path

import numpy as np

from ttcrp.geodata.earth import Box
from ttcrp.geodata.osm import opl
from ttcrp.geodata.osm.elements import Wanted, unreadable
from ttcrp.geodata.osm.filtering import Filtered, filtered
from ttcrp.geodata.region.model import Coastline
from ttcrp.geodata.roads.model import RoadCollector, Roads, TurnRestriction, turn_restriction
from ttcrp.geodata.rules.conditions import ConditionalTags
from ttcrp.geodata.rules.profile import Profile
from ttcrp.geodata.rules.tags import (
    FERRY,
    NodeKind,
    node_keys,
    node_kind,
    road_keys,
    road_kind,
    turn_rules,
)
from ttcrp.geodata.settings import Progress
from ttcrp.problem.errors import InputError

_COASTLINE = b"natural=coastline"
_COASTLINE_TOLERANCE_DEGREES = 1e-4


def read_osm(
    path: Path, format: str, box: Box, profile: Profile, progress: Progress, with_names: bool
) -> Roads:
    """The roads that meet `box`. `format` is as for `filtered`."""
    with filtered(path, format, wanted_for_roads(profile), progress) as extract:
        return roads_of(extract, box, profile, progress, with_names)


def wanted_for_roads(profile: Profile) -> Wanted:
    types = [
        "restriction",
        *(f"restriction:{one}" for one in (*profile.access.modes, "conditional")),
    ]
    classes = [("highway", value) for value in profile.road_classes]
    return Wanted(
        node_keys=node_keys(profile),
        way_tags=[*classes, ("route", FERRY), ("natural", "coastline")],
        relation_tags=[("type", value) for value in types],
    )


def roads_of(
    extract: Filtered, box: Box, profile: Profile, progress: Progress, with_names: bool = False
) -> Roads:
    reader = _RowReader(box, profile, with_names)
    for rows in extract.batches(progress, "Reading roads"):
        try:
            reader.read(rows)
        except InputError:
            raise
        except (ValueError, IndexError, OverflowError) as error:
            raise unreadable(error) from None
    if not extract.is_tidied and not reader.has_plain_ids():
        extract.tidy(progress)
        return roads_of(extract, box, profile, progress, with_names)
    return reader.roads()


class _RowReader:
    def __init__(self, box: Box, profile: Profile, with_names: bool) -> None:
        self._box, self._profile = box, profile
        self._collector = collector = RoadCollector(box)
        keys = [*road_keys(profile, with_names=with_names), *node_keys(profile)]
        self._ways = opl.TagCache(keys, lambda tags: collector.index_of(road_kind(tags, profile)))
        self._nodes = opl.TagCache(keys, lambda tags: node_kind(tags, profile))
        self._node_kinds: dict[int, NodeKind] = {}
        self._restrictions: list[TurnRestriction] = []
        self._coast: list[bytes] = []
        self._way_ids, self._lacks_draft_nodes = [np.empty(0, np.int64)], False
        self._rules_of = cache(self._turn_rules)

    def read(self, rows: list[bytes]) -> None:
        ways = [row for row in rows if row[:1] == b"w" and row[-3:] != b" N\n"]
        if len(ways) < len(rows):
            self._read_nodes([row for row in rows if row[:1] == b"n"])
            for row in rows if self._profile.turn_restrictions else ():
                if row[:1] == b"r":
                    self._read_relation(row)
        text = b"".join(ways)
        if _COASTLINE in text:
            self._coast += [row for row in ways if _COASTLINE in row]
            ways = [row for row in ways if _COASTLINE not in row or b"highway=" in row]
        if ways:
            lines = opl.parse_ways(ways, self._ways)
            self._way_ids.append(lines.way)
            self._lacks_draft_nodes |= bool(np.isnan(lines.lon[lines.node < 0]).any())
            for closed in self._collector.add(lines):
                if name := re.search(rb"[T,]name=([^, ]+)", ways[closed]):
                    self._collector.names[int(lines.way[closed])] = opl.unescaped(name[1])

    def has_plain_ids(self) -> bool:
        """Merged extracts may hold a way twice, and osmium cannot place an editor's new nodes."""
        is_each_once = np.diff(np.sort(np.concatenate(self._way_ids))).all()
        return bool(is_each_once) and not self._lacks_draft_nodes

    def roads(self) -> Roads:
        return self._collector.roads(
            node_kinds=self._node_kinds,
            restrictions=self._restrictions,
            coastline=_coastline(self._coast, self._box) if self._coast else (),
            is_openstreetmap=True,
        )

    def _read_nodes(self, rows: list[bytes]) -> None:
        fields, plain = b"".join(rows).split(), NodeKind()
        for number, kind in zip(fields[::4], self._nodes.of(fields[1::4]), strict=True):
            if kind != plain:
                self._node_kinds[int(number[1:])] = kind

    def _read_relation(self, row: bytes) -> None:
        rules, unread = self._rules_of(row.split()[1])
        self._restrictions += [turn_restriction(rule, partial(opl.members, row)) for rule in rules]
        self._collector.unread.update(unread)

    def _turn_rules(self, field: bytes) -> tuple[list[str], list[str]]:
        tags = ConditionalTags(opl.tags_in(field), self._profile)
        return turn_rules(tags), sorted(tags.unread)


def _coastline(rows: list[bytes], box: Box) -> Coastline:
    import shapely

    lines = opl.parse_ways(rows)
    lines = lines.runs(~np.isnan(lines.lon))
    pieces = shapely.linestrings(lines.lon, lines.lat, indices=lines.line_of_vertex)
    near = pieces[box.meets(*shapely.bounds(pieces).T)] if len(lines.size) else []
    joined = shapely.line_merge(shapely.MultiLineString(list(near)), directed=True)
    parts = shapely.simplify(shapely.get_parts(joined), _COASTLINE_TOLERANCE_DEGREES)
    return tuple(tuple(part.coords) for part in parts)
