"""The places on a map that could be ports, warehouses or depots."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
import shapely

from ttcrp.geodata.earth import degree_m
from ttcrp.geodata.osm import opl
from ttcrp.geodata.osm.elements import Wanted
from ttcrp.geodata.osm.filtering import Filtered
from ttcrp.geodata.region.model import Coastline
from ttcrp.geodata.rules.conditions import Tags
from ttcrp.geodata.settings import Progress


class Use(Enum):
    """What a place is. The value names one that has no name."""

    PORT = "Port"
    COASTAL_LAND = "Waterfront"
    DEPOT = "Depot"
    LAND = "Industrial land"
    WAREHOUSE = "Warehouse"
    WORKS = "Works"


class Place(NamedTuple):
    """`shape` is a shapely geometry in degrees, and `source` is like "way 123"."""

    use: Use
    name: str | None
    source: str
    shape: Any
    area_m2: float


# The first use that has one of a place's tags is the place's.
_TAGS = {
    Use.PORT: "landuse=port landuse=harbour industrial=port industrial=container_terminal "
    "harbour=yes seamark:type=harbour man_made=container_terminal cargo=container port=cargo "
    "port=container port=seaport port:type=seaport port:type=inland_port",
    Use.DEPOT: "landuse=depot industrial=depot industrial=container_yard industrial=trucking",
    Use.LAND: "landuse=industrial landuse=logistics industrial=industrial_park",
    Use.WAREHOUSE: "building=warehouse industrial=warehouse industrial=logistics "
    "industrial=distributor",
    Use.WORKS: "building=industrial building=factory building=manufacture man_made=works "
    "industrial=factory",
}
_USES = {
    (tag.partition("=")[0], tag.partition("=")[2]): use
    for use, tags in _TAGS.items()
    for tag in tags.split()
}
_NO_CONTAINERS = {
    "leisure": "marina",
    "harbour:category": "marina|yacht|fishing|ferry|passenger|military|naval",
    "seamark:harbour:category": "marina|yacht|fishing|ferry|passenger|naval",
    "port": "fishing|marina",
    "depot": "bus|tram|rail|train|subway",
    "amenity": "bus_|ferry_terminal|waste_|recycling",
    "public_transport": ".",
    "bus": "yes|designated",
    "military": ".",
    "power": ".",
    "man_made": "wastewater_plant|water_works|pumping_station|storage_tank",
    "industrial": "mine|wellsite|well_cluster|electrical|heating_station|scrap_yard|auto_wrecker",
    "disused": "yes",
    "abandoned": "yes",
}
# Many places are tagged only as industrial land or a depot, and their names say the rest.
_NAMED_FOR_NO_CONTAINERS = re.compile(
    r"\b(transit (administration|authority|agency|system)|(public|city|rapid|area) transi?t\w*"
    r"|(auto|omni|trolley)?bus(es)?|tram(way)?s?|streetcar|subway|metro depot|light rail"
    r"|(train|railway|locomotive) depot|xe buýt|bến xe|cảng (cá|hàng không)|public works"
    r"|(cruise|ferry|passenger) terminal|(power|treatment) (plant|station)|substation)\b"
    r"|verkehrsbetrieb|\bbus(depot|garage|betriebshof)|straßenbahn|公交"
)
_NAMED_AS_PORT = re.compile(
    r"\b((marine|maritime|ocean|port) terminals?|container ?(terminal|port|hafen)|seaport)\b"
    r"|^(the )?(port of|port de|puerto de|porto d[ie]|(bến |tân )?cảng) |码头$"
)
_ROW = re.compile(f"[T,](?:{'|'.join(f'{key}={value}' for key, value in _USES)})[, ]".encode())
_WORDS = {ord("n"): "node", ord("w"): "way", ord("r"): "relation"}
_POINT_M2 = 5000  # for a place that is mapped with no outline
_COAST_DEGREES = 0.001  # about 100 m


def with_places(wanted: Wanted) -> Wanted:
    """What is `wanted`, and the places too."""
    return Wanted(
        node_keys=[*wanted.node_keys, *dict.fromkeys(key for key, _ in _USES)],
        way_tags=[*wanted.way_tags, *_USES],
        relation_tags=[*wanted.relation_tags, *_USES],
        with_outlines=True,
    )


def read_places(extract: Filtered, coastline: Coastline, progress: Progress) -> list[Place]:
    outlines = extract.outlines.read_bytes().splitlines(True) if extract.outlines.exists() else []
    rings, places, barred = _way_points(outlines), [], []
    for batch in extract.batches(progress, "Reading places"):
        rows = list(filter(_ROW.search, batch))
        ways = _way_points(rows)
        for row in rows:
            number, tags = opl.id_and_tags(row)
            use, shape = _use(tags), _shape(row, ways.get(number), rings)
            if use and _has_no_containers(tags):
                barred.append(shape)
            elif use and not shape.is_empty:
                name = tags.get("name") or tags.get("name:en") or tags.get("operator")
                area_m2 = shape.area * np.prod(degree_m(shape.bounds[1])) or _POINT_M2
                places.append(Place(use, name, f"{_WORDS[row[0]]} {number}", shape, area_m2))
    return list(_with_coast(_of_their_own(places, barred), coastline))


def _use(tags: Tags) -> Use | None:
    if "highway" in tags or "route" in tags:
        return None
    use = next((use for (key, value), use in _USES.items() if tags.get(key) == value), None)
    is_port = use in (Use.LAND, Use.WORKS) and _is_named(tags, _NAMED_AS_PORT, "name", "name:en")
    return Use.PORT if is_port else use


def _has_no_containers(tags: Tags) -> bool:
    is_tagged = any(re.search(values, tags.get(key, "")) for key, values in _NO_CONTAINERS.items())
    return is_tagged or _is_named(tags, _NAMED_FOR_NO_CONTAINERS, "name", "name:en", "operator")


def _is_named(tags: Tags, words: re.Pattern[str], *keys: str) -> bool:
    return any(
        words.search(unicodedata.normalize("NFC", tags.get(key, "")).lower()) for key in keys
    )


def _of_their_own(places: Sequence[Place], barred: Sequence[Any]) -> list[Place]:
    """Less those that are part of another: a bus garage's workshop, or a port's land and works."""
    ports = [place.shape for place in places if place.use is Use.PORT]
    in_barred, in_port = (shapely.STRtree(shapes) for shapes in (barred, ports))

    def is_within(place: Place, others: Any) -> bool:
        around = others.geometries[others.query(place.shape.point_on_surface(), "within")]
        return bool((shapely.area(around) >= place.shape.area).any())

    return [
        place
        for place in places
        if not is_within(place, in_barred)
        and not (place.use in (Use.LAND, Use.WORKS) and is_within(place, in_port))
    ]


def _way_points(rows: Sequence[bytes]) -> dict[int, Any]:
    """The positions of each way among `rows`, less those that the extract lacks."""
    if not (ways := [row for row in rows if row[:1] == b"w" and row[-3:] != b" N\n"]):
        return {}
    lines = opl.parse_ways(ways)
    pieces = np.split(np.c_[lines.lon, lines.lat], lines.first[1:])
    return {
        way: points[~np.isnan(points[:, 0])]
        for way, points in zip(lines.way.tolist(), pieces, strict=True)
    }


def _shape(row: bytes, points: Any, rings: Mapping[int, Any]) -> Any:
    if row[:1] == b"n":
        lon, lat = (float(field[1:] or "nan") for field in row.split()[2:])
        return shapely.Point() if np.isnan(lon) else shapely.Point(lon, lat)
    if row[:1] == b"w":
        pieces = [] if points is None else [points]
    else:
        outer = (way for role in ("outer", "") for way in opl.members(row, "way", role))
        pieces = [rings[way] for way in outer if way in rings]
    lines = [shapely.linestrings(piece) for piece in pieces if len(piece) > 1]
    area = shapely.union_all(shapely.get_parts(shapely.polygonize(lines)))
    # An outline that the extract cuts short, or that crosses itself, still shows where it lies.
    return shapely.MultiLineString(lines).convex_hull if area.is_empty else area


def _with_coast(places: Sequence[Place], coastline: Coastline) -> Iterator[Place]:
    points = [np.array(line) for line in coastline]
    segments = [shapely.linestrings(np.stack([line[:-1], line[1:]], axis=1)) for line in points]
    coast = shapely.STRtree(np.concatenate(segments) if segments else [])
    for place in places:
        is_coastal = place.use is Use.LAND and len(
            coast.query(place.shape, "dwithin", _COAST_DEGREES)
        )
        yield place._replace(use=Use.COASTAL_LAND) if is_coastal else place
