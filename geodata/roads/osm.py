"""Streaming an OpenStreetMap file: PBF, or XML that may be compressed."""

import lzma
import shutil
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import osmium
from osmium.filter import KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from ttcrp.geodata.earth import Box
from ttcrp.geodata.profile import Profile
from ttcrp.geodata.progress import Progress
from ttcrp.geodata.roads import opl
from ttcrp.geodata.roads.model import Lines, RoadCollector, Roads, TurnRestriction
from ttcrp.geodata.roads.tags import FERRY, Access, barrier_access, road_keys, road_kind, turn_rule
from ttcrp.problem.errors import InputError

_BATCH_BYTES = 2**20
_READ_ERRORS = (
    RuntimeError,
    ValueError,
    IndexError,
    OSError,
    EOFError,
    lzma.LZMAError,
    osmium.InvalidLocationError,
)


def read_osm(path: Path, format: str, box: Box, profile: Profile, progress: Progress) -> Roads:
    """The roads that meet `box`. `format` is "pbf", "osm", or "osm." and "gz", "bz2" or "xz"."""
    with TemporaryDirectory(prefix="ttcrp-") as scratch:
        try:
            source = _source(path, format, Path(scratch))
            return _Extract(source, profile, Path(scratch, "roads.opl")).roads(box, progress)
        except _READ_ERRORS as error:
            if isinstance(error, OSError) or str(error).startswith("Write failed"):
                raise InputError(
                    f"a scratch file cannot be written: {error}",
                    mend="Set TMPDIR to a folder with more free space.",
                ) from None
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
    """Osmium sifts the file into a scratch file of roads, barriers and turn restrictions."""

    def __init__(self, source: osmium.io.File, profile: Profile, scratch_file: Path) -> None:
        self._source = source
        self._profile = profile
        self._scratch_file = scratch_file
        self._table = osmium.index.create_map("flex_mem")
        self._locations = osmium.NodeLocationsForWays(self._table)
        self._locations.ignore_errors()
        self._barriers: dict[int, Access] = {}
        self._restrictions: list[TurnRestriction] = []
        self._lacks_nodes = False

    def roads(self, box: Box, progress: Progress) -> Roads:
        progress("Sifting the file for roads")
        is_sorted = self._sift(NODE | WAY | RELATION, progress)
        collector = self._collect(box, progress)
        if self._lacks_nodes and not is_sorted:  # they may have come after their ways
            self._sift(WAY, progress)
            collector = self._collect(box, progress)
        self._table.clear()
        return collector.roads(
            barriers=self._barriers, restrictions=self._restrictions, is_openstreetmap=True
        )

    def _sift(self, entities: Any, progress: Progress) -> bool:
        """Returns whether the file declares that its nodes come first."""
        classes = [("highway", value) for value in self._profile.road_classes]
        types = ["restriction", *(f"restriction:{mode}" for mode in self._profile.access.keys)]
        roads, barriers = TagFilter(*classes, ("route", FERRY)), KeyFilter("barrier")
        restrictions = TagFilter(*(("type", value) for value in types))
        for sieve, entity in ((roads, WAY), (barriers, NODE), (restrictions, RELATION)):
            sieve.enable_for(entity)
        target = osmium.io.File(self._scratch_file, opl.OPL_FORMAT)
        with (
            osmium.io.Reader(self._source, entities) as reader,
            osmium.SimpleWriter(target, overwrite=True) as writer,
        ):
            is_sorted = reader.header().get("sorting") == "Type_then_ID"
            # The few objects that come through let Python show progress and notice Ctrl-C.
            few = KeyFilter("barrier", "bridge")
            # Osmium does not keep its steps alive, so each needs a name that outlasts the loop.
            steps = (roads, self._locations, barriers, restrictions, writer, few)
            for _ in osmium.OsmFileIterator(reader, *steps):
                progress(
                    f"Sifting the file: {self._scratch_file.stat().st_size >> 20} MiB of roads"
                )
        return bool(is_sorted)

    def _collect(self, box: Box, progress: Progress) -> RoadCollector:
        collector = RoadCollector(box)
        parser = opl.WayParser(
            road_keys(self._profile),
            lambda tags: collector.index_of(road_kind(tags, self._profile)),
        )
        size = self._scratch_file.stat().st_size
        with self._scratch_file.open("rb") as stream:
            while rows := stream.readlines(_BATCH_BYTES):
                ways = [row for row in rows if row[:1] == b"w" and row[-3:] != b" N\n"]
                if len(ways) < len(rows):
                    for row in rows:
                        self._note(row)
                if ways:
                    lines = self._with_draft_nodes(parser.parse(ways))
                    self._lacks_nodes |= bool(np.isnan(lines.lon).any())
                    collector.add(lines)
                progress(f"Reading roads: {stream.tell() / size:.0%}")
        return collector

    def _note(self, row: bytes) -> None:
        if row.startswith(b"w"):
            return
        number, tags = opl.id_and_tags(row)
        if row.startswith(b"n"):
            if (access := barrier_access(tags, self._profile)) is not Access.THROUGH:
                self._barriers[number] = access
        elif self._profile.turn_restrictions and (rule := turn_rule(tags, self._profile)):
            from_ways, to_ways = (opl.members(row, b"w", role) for role in (b"from", b"to"))
            vias = opl.members(row, b"n", b"via")
            via = vias[0] if len(vias) == 1 else None
            self._restrictions.append(TurnRestriction(rule, from_ways, via, to_ways))

    def _with_draft_nodes(self, lines: Lines) -> Lines:
        for vertex in np.flatnonzero(lines.node < 0):
            position = self._draft_nodes.get(lines.node[vertex], (np.nan, np.nan))
            lines.lon[vertex], lines.lat[vertex] = position
        return lines

    @cached_property
    def _draft_nodes(self) -> dict[int, tuple[float, float]]:
        """Editors give negative ids to nodes not yet uploaded, and osmium stores none of those."""
        nodes: Iterable[Any] = osmium.FileProcessor(self._source, NODE)
        return {n.id: (n.lon, n.lat) for n in nodes if n.id < 0 and n.location.valid()}
