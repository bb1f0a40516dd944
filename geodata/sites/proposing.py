"""A list of sites from an extract alone."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ttcrp.formats.tables import csv_bytes
from ttcrp.formats.text import StrPath
from ttcrp.geodata.earth import Box, distance_m
from ttcrp.geodata.network.edges import contract
from ttcrp.geodata.network.snapping import no_roads_error
from ttcrp.geodata.network.tracks import with_tracks_closed
from ttcrp.geodata.osm import opl
from ttcrp.geodata.osm.filtering import Filtered, filtered
from ttcrp.geodata.osm.reading import roads_of, wanted_for_roads
from ttcrp.geodata.roads.source import GRAPHML, LAYER, road_format
from ttcrp.geodata.rules.profile import read_profile
from ttcrp.geodata.settings import USUAL_SITES, Progress, silent
from ttcrp.geodata.sites.drawing import Drawing, Gates, Pick
from ttcrp.geodata.sites.places import Use, read_places, with_places
from ttcrp.problem import Site, SiteKind
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_SITES, check_count

_WORLD = Box(-180, -90, 180, 90)
_MOVED_M = 100


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """Sites; for each, where on the map it comes from; and notes for people."""

    sites: tuple[Site, ...]
    sources: tuple[str, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Proposal: {len(self.sites)} sites, {len(self.notes)} notes>"

    def csv_bytes(self) -> bytes:
        """A site list for `build_region`."""
        rows = (
            (site.id, site.kind.value, site.name, site.lat, site.lon, source)
            for site, source in zip(self.sites, self.sources, strict=True)
        )
        return csv_bytes(("id", "kind", "name", "lat", "lon", "source"), rows)


def propose_sites(
    roads: StrPath,
    *,
    ports: int | None = None,
    warehouses: int | None = None,
    depots: int | None = None,
    ports_at: Sequence[tuple[float, float]] = (),
    seed: int = 0,
    profile: StrPath | None = None,
    at: str | None = None,
    progress: Progress = silent,
) -> Proposal:
    """Sites drawn from the ports and the industry of an OpenStreetMap file, weighted by area.

    Each lies on a road from which the truck reaches all others. A number that is given is met, or
    else refused; one that is left out is a few, as far as the map has them. `ports_at` holds the
    (latitude, longitude) of ports of your own. The same file and `seed` give the same sites.
    """
    path, truck = Path(roads), read_profile(profile, at=at)
    if ports is None and ports_at:
        ports = len(ports_at)
    asked = {SiteKind.PORT: ports, SiteKind.DEPOT: depots, SiteKind.WAREHOUSE: warehouses}
    _check_numbers(asked, ports_at)
    if (format := road_format(path)) in (GRAPHML, LAYER):
        raise InputError(
            "it holds only roads, and sites are proposed from a whole map",
            file=path,
            mend="Give an OpenStreetMap extract: .osm.pbf or .osm.",
        )
    with filtered(path, format, with_places(wanted_for_roads(truck)), progress) as extract:
        found = roads_of(extract, _WORLD, truck, progress)
        found = with_tracks_closed(found, [], truck)
        if not len(found.lines.size):
            raise no_roads_error([], found)
        places = read_places(extract, found.coastline, progress)
        progress("Finding the roads that reach one another")
        gates = Gates(contract(found))
        drawing, notes = Drawing(places, gates, seed), list[str]()
        drawing.picks[SiteKind.PORT] = [_own_port(gates, *point, notes) for point in ports_at]
        progress("Drawing the sites")
        for kind, count in asked.items():
            wanted = USUAL_SITES[kind] if count is None else count
            drawing.draw(kind, wanted, least=1 if count is None else count)
            _check_drawn(kind, len(drawing.picks[kind]), count)
        ways = {way for picks in drawing.picks.values() for gate, _ in picks for way in gate.ways}
        streets = _street_names(extract, ways, progress)
    return _proposal(drawing.picks, streets, [*notes, *_stand_in_notes(drawing.picks)])


def _check_numbers(
    asked: Mapping[SiteKind, int | None], ports_at: Sequence[tuple[float, float]]
) -> None:
    for kind, count in asked.items():
        least = len(ports_at) if kind is SiteKind.PORT else 0
        if count is not None and count < least:
            raise InputError(f"--{kind}s is {count}", mend=f"Give {least} or more.")
    if set(asked.values()) == {0}:
        raise InputError("no site is asked for", mend="Ask for one at least.")
    check_count(sum(count or 0 for count in asked.values()), MAX_SITES, "sites")
    for lat, lon in ports_at:
        if not (abs(lat) <= 90 and abs(lon) <= 180):
            raise InputError(f"--port {lat},{lon} is no position", mend="Give the latitude first.")


def _own_port(gates: Gates, lat: float, lon: float, notes: list[str]) -> Pick:
    if (gate := gates.nearest((lon, lat))) is None:
        is_swapped = abs(lon) <= 90 and gates.nearest((lat, lon))
        raise InputError(
            f"--port {lat},{lon} is not near a road that the truck can reach",
            mend="Give the latitude first." if is_swapped else "Move it to a connected road.",
        )
    if (moved_m := distance_m(lon, lat, gate.lon, gate.lat)) > _MOVED_M:
        notes.append(f"the port at {lat},{lon} was moved {moved_m:,.0f} m, to a road for the truck")
    return Pick(gate, None)


def _check_drawn(kind: SiteKind, drawn: int, asked: int | None) -> None:
    if drawn >= (1 if asked is None else asked):
        return
    is_port = kind is SiteKind.PORT
    if drawn:
        other = "name more with --port LAT,LON" if is_port else "use a larger extract"
        raise InputError(
            f"the map has room for only {drawn:,} of the {asked:,} {kind}s",
            mend=f"Ask for fewer with --{kind}s, or {other}.",
        )
    if is_port:
        raise InputError(
            "the map has no port, and no industrial land on a coast, that the truck can reach",
            mend="Name one with --port LAT,LON.",
        )
    raise InputError(
        f"the map has no free industrial site for a {kind} that the truck can reach",
        mend="Use a larger extract, and one that holds more than roads.",
    )


def _stand_in_notes(picks: Mapping[SiteKind, Sequence[Pick]]) -> Iterator[str]:
    for kind, use, other in (
        (SiteKind.PORT, Use.PORT, "industrial land on the coast"),
        (SiteKind.DEPOT, Use.DEPOT, "industrial sites"),
    ):
        if count := sum(bool(pick.place and pick.place.use is not use) for pick in picks[kind]):
            yield f"the map marks too few {kind}s, so {count} of them are put on {other}"


def _street_names(extract: Filtered, ways: set[int], progress: Progress) -> dict[int, str]:
    starts = {b"w%d" % way for way in ways}
    rows = (row for rows in extract.batches(progress, "Naming the sites") for row in rows)
    tagged = (opl.id_and_tags(row) for row in rows if row[: row.find(b" ")] in starts)
    return {way: name for way, tags in tagged if (name := tags.get("name") or tags.get("ref"))}


def _proposal(
    picks: Mapping[SiteKind, Sequence[Pick]], streets: Mapping[int, str], notes: Sequence[str]
) -> Proposal:
    sites, sources, seen = [], [], Counter[str]()
    for kind in (SiteKind.PORT, SiteKind.WAREHOUSE, SiteKind.DEPOT):
        for number, (gate, place) in enumerate(picks[kind], 1):
            name = place.name if place else None
            if not name:
                name = (place.use if place else Use.PORT).value
                name += next((f" near {streets[way]}" for way in gate.ways if way in streets), "")
            name = re.sub(r"\s+", " ", name)
            seen[name] += 1
            name += f" ({seen[name]})" if seen[name] > 1 else ""
            site_id = f"{kind.value[0].upper()}{number:0{len(str(len(picks[kind])))}}"
            sites.append(Site(id=site_id, kind=kind, name=name, lat=gate.lat, lon=gate.lon))
            sources.append(
                f"{place.source} © OpenStreetMap contributors (ODbL)" if place else "given"
            )
    return Proposal(sites=tuple(sites), sources=tuple(sources), notes=tuple(notes))
