"""The table of sites: customers by position, other names for known places, and opening hours."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ttcrp.formats.orders import OrderContext, Sheet
from ttcrp.formats.orders.fields import read_word
from ttcrp.formats.orders.places import Places
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.grid import cell_text
from ttcrp.orders.weekly_hours import Week, parse_week
from ttcrp.problem import InputError, Site, SiteKind
from ttcrp.problem.spelling import quoted

if TYPE_CHECKING:
    from ttcrp.geodata import Region

SITES = Sheet(
    name="sites",
    required=(),
    optional=("id", "name", "kind", "lat", "lon", "position", "at", "open"),
)
REMEDY = (
    "Add it to a sheet named sites, with its name and either its lat and lon or the known site "
    "that it is at. `ttcrp orders template` lists the known sites."
)
_SAME_PLACE_M = 1000
_DEGREES = r"(-?\d{1,3}[.,]\d+)"
_POSITION = re.compile(rf"\(?{_DEGREES}(?: ?[,;] ?| ){_DEGREES}\)?")
_SEXAGESIMAL = re.compile(r"(\d{1,3})° ?(\d\d?)['\u2032] ?(\d\d?(?:\.\d+)?)[\"\u2033] ?([NESW])")
_SIGNS = {"N": 1, "E": 1, "S": -1, "W": -1}


@dataclass
class _Listed:
    new: dict[str, tuple[Site, Row]] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    weeks: dict[str, Week] = field(default_factory=dict)


def read_site_table(
    rows: Sequence[Row], region: "Region", context: OrderContext
) -> tuple["Region", dict[str, Week]]:
    """The region with the new sites, and the weekly hours by site. The context learns the names."""
    listed = _Listed()
    for row in rows:
        context.note_unused(SITES.name, row)
        context.faults.attempt(_read_row, row, listed, context)
    if listed.new:
        region = _extended(region, listed, context)
    sites = {site.id: site for site, _ in listed.new.values()} | {s.id: s for s in region.sites}
    context.places = Places(list(sites.values()), remedy=REMEDY)
    for name, site_id in listed.aliases.items():
        context.places.add_alias(name, site_id)
    for row in rows:
        for name in (cell_text(row.cells[column]) for column in ("id", "name") if row.has(column)):
            context.places.advise(name, f"It is in {row.place}, which needs a sound position.")
    return region, listed.weeks


def _read_row(row: Row, listed: _Listed, context: OrderContext) -> None:
    week = context.faults.attempt(_week, row)
    code, name = (" ".join((row.optional_text(c) or "").split()) or None for c in ("id", "name"))
    if not (key := code or name):
        raise row.error("the site has no name", column="name", mend="Fill it in.")
    position = _position(row)
    host = context.places.sites[context.places.site(row, "at")] if row.has("at") else None
    kind = SiteKind(read_word(row, "kind", "site_kinds")) if row.has("kind") else None
    site = _known(row, [key, name or key], position, host, context.places)
    if site is None and host and position is None:
        # A customer in an industrial park is a place of its own; a port's other name is not.
        if host.kind is SiteKind.WAREHOUSE and host.lat is not None and host.lon is not None:
            position = host.lat, host.lon
        else:
            site = host
    if site is not None:
        listed.aliases |= {
            text: site.id for text in (code, name) if text and text not in (site.id, site.name)
        }
    elif position is None:
        if week:  # more likely a slip in a known site's name, whose hours must not be lost
            problem = f"{quoted(key)} has opening hours, but is no known site and has no position"
            raise row.error(problem, mend="Correct its name, or give its position.")
        context.tell("A site with no position is not added", row)
        return
    elif key in listed.new:
        problem = f"{quoted(key)} is in row {listed.new[key][1].row_number} too"
        raise row.error(problem, mend="Change or delete one of them.")
    else:
        lat, lon = position
        site = Site(id=key, kind=kind or SiteKind.WAREHOUSE, name=name, lat=lat, lon=lon)
        listed.new[key] = site, row
    if week and listed.weeks.setdefault(site.id, week) != week:
        problem = f"site {quoted(site.id)} has other opening hours in an earlier row"
        raise row.error(problem, column="open", mend="Keep one of the two.")


def _known(
    row: Row,
    names: list[str],
    position: tuple[float, float] | None,
    host: Site | None,
    places: Places,
) -> Site | None:
    """The region's site that the row is about, if any. It must lie where the row says."""
    from ttcrp.geodata.earth import distance_m

    is_placed = position is not None or host is not None
    find = places.exact_matches if is_placed else places.matches
    found = [places.sites[ids[0]] for ids in map(find, names) if len(ids) == 1]
    if not found:
        return None
    if not is_placed and found[0] != found[-1]:
        problem = f"the id is that of site {quoted(found[0].name)}, and the name of another"
        raise row.error(problem, mend="Correct one of the two.")
    site = found[0]
    lat, lon = position or ((host.lat, host.lon) if host else (None, None))
    if lat is not None and lon is not None and site.lat is not None and site.lon is not None:
        apart_m = float(distance_m(lon, lat, site.lon, site.lat))
        if apart_m > _SAME_PLACE_M:
            raise row.error(
                f"the region has a site {site.id} {quoted(site.name or site.id)} already, "
                f"{apart_m / 1000:,.0f} km from this one",
                mend="Give this one an id and a name of its own, or leave its position out.",
            )
    return site


def _position(row: Row) -> tuple[float, float] | None:
    if row.has("lat") or row.has("lon"):
        lat, lon = (row.number(name, minimum=-180, maximum=180) for name in ("lat", "lon"))
    elif not row.has("position"):
        return None
    elif pair := _POSITION.fullmatch(row.text("position")):
        lat, lon = (float(degrees.replace(",", ".")) for degrees in pair.groups())
    elif len(angles := _SEXAGESIMAL.findall(row.text("position"))) == 2:
        lat, lon = (
            round((int(whole) + int(minutes) / 60 + float(seconds) / 3600) * _SIGNS[side], 7)
            for whole, minutes, seconds, side in angles
        )
    else:
        problem = f"{quoted(row.text('position'))} is not a position"
        raise row.error(problem, column="position", mend="Write it like 20.9312, 106.6901.")
    if abs(lat) > 90 or abs(lon) > 180:
        mend = "Give the latitude first, and then the longitude."
        raise row.error(f"there is no place at latitude {lat:g}, longitude {lon:g}", mend=mend)
    return lat, lon


def _week(row: Row) -> Week | None:
    try:
        return parse_week(row.text("open")) if row.has("open") else None
    except InputError as error:
        raise row.error(error.problem, column="open", mend=error.mend) from None


def _extended(region: "Region", listed: _Listed, context: OrderContext) -> "Region":
    from ttcrp.geodata import add_sites

    try:
        return add_sites(region, [site for site, _ in listed.new.values()])
    except InputError as error:
        rows = [row for key, (_, row) in listed.new.items() if quoted(key) in error.problem]
        context.faults.add(rows[0].error(error.problem, mend=error.mend) if rows else error)
        return region
