"""Streaming an OpenStreetMap file: PBF, or XML that may be compressed."""

import lzma
import shutil
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import osmium
from osmium.filter import EntityFilter, KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from ttcrp.geodata.earth import Box
from ttcrp.geodata.profile import Profile
from ttcrp.geodata.progress import Progress
from ttcrp.geodata.roads.model import Lines, RoadCollector, Roads, TurnRestriction
from ttcrp.geodata.roads.opl import OPL_FORMAT, WayParser
from ttcrp.geodata.roads.tags import FERRY, Access, barrier_access, road_keys, road_kind, turn_rule
from ttcrp.problem.errors import InputError

_BATCH_WAYS = 50_000
_READ_ERRORS = (RuntimeError, ValueError, EOFError, lzma.LZMAError, osmium.InvalidLocationError)


def read_osm(path: Path, format: str, box: Box, profile: Profile, progress: Progress) -> Roads:
    """The roads that meet `box`. `format` is "pbf", "osm", or "osm." and "gz", "bz2" or "xz"."""
    with TemporaryDirectory(prefix="ttcrp-") as scratch:
        try:
            source = _source(path, format, Path(scratch))
            return _Extract(source, profile, Path(scratch, "ways.opl")).roads(box, progress)
        except _READ_ERRORS as error:
            raise InputError(
                f"not a readable OpenStreetMap file: {error}",
                file=path,
                mend="If its download was cut short, fetch it again.",
            ) from None


def _source(path: Path, format: str, scratch: Path) -> osmium.io.File:
    if format == "osm.xz":  # the one compression that osmium does not undo itself
        with lzma.open(path) as packed, (scratch / "roads.osm").open("wb") as unpacked:
            shutil.copyfileobj(packed, unpacked)
        return osmium.io.File(scratch / "roads.osm")
    # An absolute path, because osmium would take a name that starts "http:" for an address.
    return osmium.io.File(path.absolute(), format)


class _Extract:
    """Nodes are read first and ways after, so that their order in the file does not matter."""

    def __init__(self, source: osmium.io.File, profile: Profile, batch_file: Path) -> None:
        self._source = source
        self._profile = profile
        self._batch_file = batch_file
        self._table = osmium.index.create_map("flex_mem")
        self._locations = osmium.NodeLocationsForWays(self._table)
        self._locations.ignore_errors()
        self._restrictions: list[TurnRestriction] = []
        self._draft_nodes: dict[int, tuple[float, float]] | None = None

    def roads(self, box: Box, progress: Progress) -> Roads:
        progress("Reading nodes")
        barriers = self._read_nodes()
        collector = RoadCollector(box)
        parser = WayParser(
            road_keys(self._profile),
            lambda tags: collector.index_of(road_kind(tags, self._profile)),
        )
        for text in self._batches():
            collector.add(self._with_draft_nodes(parser.parse(text)))
            progress(f"Reading roads: {collector.counts['ways_used']:,} near the sites")
        self._table.clear()
        return collector.roads(
            barriers=barriers, restrictions=self._restrictions, is_openstreetmap=True
        )

    def _objects(self, entities: Any, *handlers: Any) -> Iterator[Any]:
        with osmium.io.Reader(self._source, entities) as reader:
            yield from osmium.OsmFileIterator(reader, *handlers)

    def _read_nodes(self) -> dict[int, Access]:
        """Stores every node's location, and returns the barriers that hinder a truck."""
        barriers = {}
        for node in self._objects(NODE, self._locations, KeyFilter("barrier")):
            access = barrier_access(dict(node.tags), self._profile)
            if access is not Access.THROUGH:
                barriers[node.id] = access
        return barriers

    def _ways(self) -> Iterator[Any]:
        """The ways of the profile's classes. Turn restrictions are noted in passing."""
        classes = [("highway", value) for value in self._profile.road_classes]
        types = ["restriction", *(f"restriction:{mode}" for mode in self._profile.access.keys)]
        roads = TagFilter(*classes, ("route", FERRY))
        roads.enable_for(WAY)
        restrictions = TagFilter(*(("type", value) for value in types))
        restrictions.enable_for(RELATION)
        entities = WAY | RELATION if self._profile.turn_restrictions else WAY
        filters = (EntityFilter(entities), roads, restrictions)
        for item in self._objects(entities, *filters, self._locations):
            if item.is_way():
                yield item
            elif rule := turn_rule(dict(item.tags), self._profile):
                self._restrictions.append(_restriction(rule, item))

    def _batches(self) -> Iterator[bytes]:
        ways = self._ways()
        for first in ways:
            target = osmium.io.File(self._batch_file, OPL_FORMAT)
            with osmium.SimpleWriter(target, overwrite=True) as writer:
                for way in chain([first], islice(ways, _BATCH_WAYS - 1)):
                    writer.add_way(way)
            yield self._batch_file.read_bytes()

    def _with_draft_nodes(self, lines: Lines) -> Lines:
        """Editors give negative ids to nodes not yet uploaded, and osmium stores none of those."""
        for vertex in np.flatnonzero(lines.node < 0):
            if self._draft_nodes is None:
                self._draft_nodes = {
                    node.id: (node.lon, node.lat)
                    for node in self._objects(NODE)
                    if node.id < 0 and node.location.valid()
                }
            position = self._draft_nodes.get(lines.node[vertex], (np.nan, np.nan))
            lines.lon[vertex], lines.lat[vertex] = position
        return lines


def _restriction(rule: str, relation: Any) -> TurnRestriction:
    members = [(member.role, member.type, member.ref) for member in relation.members]
    from_ways, via_nodes, to_ways = (
        tuple(ref for role, kind, ref in members if (role, kind) == wanted)
        for wanted in (("from", "w"), ("via", "n"), ("to", "w"))
    )
    return TurnRestriction(rule, from_ways, via_nodes[0] if len(via_nodes) == 1 else None, to_ways)
