"""The only code that runs osmium. It is a program of its own: see `filtering.py`.

It takes one argument, a JSON object with the parameters of `run`. It imports nothing of ours, so
that it starts at once.
"""

import json
import os
import re
import sys
from pathlib import Path
from typing import Any

import osmium
from osmium.filter import EmptyTagFilter, IdFilter, KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

_OPL = "opl,add_metadata=false,locations_on_ways=true"
_BLOCK_BYTES = 2**22

_writers: list[Any] = []  # One that has failed aborts the process when it is freed.


def run(source: str, format: str, target: str, wanted: dict[str, Any] | None) -> str:
    """Writes what is `wanted` as OPL, or with None everything as XML. Returns a status."""
    file = osmium.io.File(source, format)
    if wanted is None:
        _write(file, NODE | WAY | RELATION, osmium.io.File(target, "osh"), [])
        return "done"
    with osmium.io.Reader(file, osmium.osm.NOTHING) as reader:
        header = reader.header()
    if header.has_multiple_object_versions:
        return "history"
    table = osmium.index.create_map("flex_mem")
    locations = osmium.NodeLocationsForWays(table)
    locations.ignore_errors()
    features = [header.get(f"pbf_optional_feature_{number}") for number in range(8)]
    placing = [] if "LocationsOnWays" in features else [locations]
    ways, nodes = TagFilter(*map(tuple, wanted["way_tags"])), KeyFilter(*wanted["node_keys"])
    relations = TagFilter(*map(tuple, wanted["relation_tags"]))
    for step, entity in ((ways, WAY), (nodes, NODE), (relations, RELATION)):
        step.enable_for(entity)
    steps, output = (
        [ways, *placing, EmptyTagFilter(), nodes, relations],
        osmium.io.File(target, _OPL),
    )
    _write(file, NODE | WAY | RELATION, output, steps)
    if header.get("sorting") != "Type_then_ID" and _lacks_nodes(target):
        _write(file, NODE | WAY | RELATION, output, steps)  # They may have come after their ways.
    if wanted["with_outlines"] and (outlines := _outlines(target)):
        more = osmium.io.File(f"{target}.outlines", _OPL)
        _write(file, WAY, more, [IdFilter(outlines), *placing])
    return "done"


def _write(source: Any, entities: Any, target: Any, steps: list[Any]) -> None:
    _writers.append(writer := osmium.SimpleWriter(target, overwrite=True))
    with osmium.io.Reader(source, entities) as reader:
        osmium.apply(reader, *steps, writer)
    writer.close()


def _lacks_nodes(target: str) -> bool:
    with Path(target).open("rb") as stream:
        blocks = iter(lambda: stream.read(_BLOCK_BYTES) + stream.readline(), b"")
        return any(b"xy" in block and re.search(rb"\dxy[,\n]", block) for block in blocks)


def _outlines(target: str) -> set[int]:
    """The ways that the filtered relations have as the outer rings of areas."""
    with Path(target).open("rb") as stream:
        members = [
            member.partition(b"@")
            for row in stream
            if row.startswith(b"r")
            for member in row.split()[2][1:].split(b",")
        ]
    ways = {int(way[1:]) for way, _, role in members if way[:1] == b"w" and role in (b"outer", b"")}
    return {way for way in ways if way > 0}


def _explained(error: Exception, source: str, format: str) -> str:
    """Osmium says "invalid location" and no more."""
    if "location" in str(error).lower():
        nodes: Any = osmium.FileProcessor(osmium.io.File(source, format), NODE)
        for node in nodes:
            if not node.location.valid():
                lat, lon = node.location.lat_without_check(), node.location.lon_without_check()
                return f"node {node.id} has latitude {lat:g} and longitude {lon:g}"
    return str(error)


if __name__ == "__main__":
    task = json.loads(sys.argv[1])
    try:
        answer = {"status": run(**task)}
    except Exception as error:
        answer = {"error": _explained(error, task["source"], task["format"])}
    print(json.dumps(answer), flush=True)
    os._exit(0)  # without freeing the writers
