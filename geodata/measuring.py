"""A region's matrices, paths and records, measured on roads."""

from collections.abc import Sequence
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

import msgspec

from ttcrp.formats.atomic import check_output, write_output
from ttcrp.formats.file_kinds import FileKind
from ttcrp.formats.text import StrPath
from ttcrp.geodata.earth import MM_PER_M
from ttcrp.geodata.findings import findings
from ttcrp.geodata.matrices import as_matrix, durations_s
from ttcrp.geodata.profile import Profile
from ttcrp.geodata.progress import Progress
from ttcrp.geodata.provenance import OPENSTREETMAP_LICENCE, ROAD_RULES, checksum
from ttcrp.geodata.quality import assess
from ttcrp.geodata.region import with_warnings
from ttcrp.geodata.roads.source import companions
from ttcrp.geodata.settings import Settings
from ttcrp.geodata.survey import survey
from ttcrp.problem import Site


def measured(
    sites: Sequence[Site],
    roads: Any,
    profile: Profile,
    settings: Settings,
    *,
    avoid: StrPath | None,
    licence: str | None,
    with_paths: bool,
    graphml: StrPath | None = None,
    progress: Progress,
) -> dict[str, Any]:
    """The fields of a `Region` but its name and sites. The arguments are `build_region`'s."""
    if graphml:
        check_output(graphml, FileKind.GRAPHML)
    source = Path(roads) if isinstance(roads, str | PathLike) else roads
    network, routes = survey(
        source,
        sites,
        profile,
        settings,
        avoid=_zones(avoid),
        with_paths=with_paths,
        progress=progress,
    )
    progress("Checking the matrices")
    # Rounding up keeps the triangle inequality, which rounding to the nearest would break.
    distance_m = -(-routes.length_mm // MM_PER_M)
    licence = licence or (OPENSTREETMAP_LICENCE if network.roads.is_openstreetmap else None)
    files = [source, *companions(source)] if isinstance(source, Path) else []
    inputs = {"roads": [checksum(file) for file in files] or "a networkx graph"}
    counts = {"crossings_joined": 0, "gaps_bridged": 0} | dict(network.roads.counts)
    found, quality = findings(network, sites, routes), assess(sites, distance_m, routes.entrances)
    fields = {
        "distance_m": as_matrix(distance_m),
        "duration_s": as_matrix(durations_s(distance_m, settings.speed_kmh)),
        "licence": licence,
        "provenance": {
            "inputs": inputs | ({"avoid": checksum(avoid)} if avoid else {}),
            "settings": {key: one for key, one in asdict(settings).items() if one is not None},
            "counts": counts | routes.counts,
            "road_rules": _plain(ROAD_RULES),
            "profile": _plain(profile),
        },
        "quality": found | with_warnings(quality, found["warnings"]),
        "paths": routes.paths,
        "coastline": network.roads.coastline,
    }
    if graphml:
        from ttcrp.geodata.roads.export import graphml_bytes, to_graph

        progress("Exporting GraphML")
        write_output(graphml, graphml_bytes(to_graph(network, licence)), FileKind.GRAPHML)
    return fields


def _zones(path: StrPath | None) -> list[Any]:
    if not path:
        return []
    from ttcrp.geodata.zones import read_zones

    return read_zones(path)


def _plain(value: Any) -> Any:
    return msgspec.json.decode(msgspec.json.encode(value))
