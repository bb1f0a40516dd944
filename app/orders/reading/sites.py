"""The table of sites: customers by position, other names for known places, and opening hours."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from ttcrp.formats.opening_hours import open_periods, standard_hours
from ttcrp.formats.orders import OrderContext, Sheet
from ttcrp.formats.orders.fields import read_hours, read_word, split_list
from ttcrp.formats.orders.places import SITE_COLUMNS, Places
from ttcrp.formats.orders.rules import Hours
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.grid import cell_text
from ttcrp.problem import InputError, Period, Site, SiteKind
from ttcrp.problem.limits import check_count
from ttcrp.problem.spelling import quoted

if TYPE_CHECKING:
    from ttcrp.geodata import Region

_RULES = ("open", "trucks", "lorry_ban")

SITES = Sheet(
    name="sites",
    required=(),
    optional=("id", "name", "kind", "lat", "lon", "position", "at", *_RULES, "zone", "inside_min"),
)
_REMEDY = (
    "Add it to a sheet named sites, with its name and either its lat and lon or the known site "
    "that it is at. `ttcrp orders template` lists the known sites."
)
MOST_SITES_KEPT = 500
"""Past this many, an instance holds only the sites that its orders may use."""
MAX_NEW_SITES = 2_000
MAX_OPENING_DAYS = 1_000_000
"""The sites with weekly hours, times the days for which those are laid out."""

_SITE_CELLS = (*SITE_COLUMNS, "start_site", "end_sites", "depot", "return_sites", "site")
_SAME_PLACE_M = 1000
_DEGREES = r"(-?\d{1,3}[.,]\d+)"
_POSITION = re.compile(rf"\(?{_DEGREES}(?: ?[,;] ?| ){_DEGREES}\)?")
_SEXAGESIMAL = re.compile(r"(\d{1,3})° ?(\d\d?)['\u2032] ?(\d\d?(?:\.\d+)?)[\"\u2033] ?([NESW])")
_SIGNS = {"N": 1, "E": 1, "S": -1, "W": -1}


class SiteTable:
    """Reads its rows, and teaches the context the names in them.

    `admitting` has the row of each site that admits only some trucks, and `zoned` that of each in
    a zone.
    """

    def __init__(self, rows: Sequence[Row], region: "Region", context: OrderContext) -> None:
        self._region, self._context = region, context
        self._new: dict[str, tuple[Site, Row]] = {}
        self._aliases: dict[str, str] = {}
        self._hours: dict[str, Row] = {}
        self.admitting: dict[str, Row] = {}
        self.zoned: dict[str, Row] = {}
        for row in rows:
            context.faults.attempt(self._read, row)
        sites = [*region.sites, *(site for site, _ in self._new.values())]
        context.places = places = Places(sites, remedy=_REMEDY)
        for name, site_id in self._aliases.items():
            places.add_alias(name, site_id)
        for row in rows:
            for name in (cell_text(row.cells[c]) for c in ("id", "name") if row.has(c)):
                places.advise(name, f"It is in {row.place}, which needs a sound position.")

    def region_with(self, used: Collection[str]) -> "Region":
        """The region with the new sites, or with those in use if they are many."""
        from ttcrp.geodata import add_sites

        has_room = len(self._context.places.sites) <= MOST_SITES_KEPT
        new = [s for s, _ in self._new.values() if has_room or s.id in used or _is_depot(s)]
        try:
            check_count(len(new), MAX_NEW_SITES, "new sites in use")
            grown = add_sites(self._region, new) if new else self._region
        except InputError as error:
            rows = [row for key, (_, row) in self._new.items() if quoted(key) in error.problem]
            error = rows[0].error(error.problem, mend=error.mend) if rows else error
            self._context.faults.add(error)
            return self._region
        old = self._region.quality.get("warnings", [])
        for warning in grown.quality.get("warnings", [])[len(old) :]:
            self._context.findings.assume(f"The {warning}")
        for site in (site for site in grown.sites if site.estimated and site.id in used):
            text = "Distances and times are estimated from nearby sites for"
            self._context.findings.assume(text, name=site.name or site.id)
        return grown

    @staticmethod
    def kept(region: "Region", used: Collection[str]) -> dict[str, Any]:
        """The instance's sites and matrices."""
        fields = {name: getattr(region, name) for name in ("sites", "distance_m", "duration_s")}
        if len(region.sites) <= MOST_SITES_KEPT:
            return fields
        places = [at for at, site in enumerate(region.sites) if site.id in used]
        return {"sites": [region.sites[at] for at in places]} | {
            name: [[fields[name][one][other] for other in places] for one in places]
            for name in ("distance_m", "duration_s")
        }

    def openings(
        self, sites: Sequence[Site], dated: Sequence[Hours], first_s: int, last_s: int
    ) -> list[Hours]:
        """The weekly hours of these sites, laid out from one moment's day to another's."""
        clock, faults = self._context.clock, self._context.faults
        first_day, last_day = (clock.to_datetime(s).date() for s in (first_s, last_s))
        rows = {site.id: self._hours[site.id] for site in sites if site.id in self._hours}
        if len(rows) * (last_day - first_day).days > MAX_OPENING_DAYS:
            raise InputError(
                f"opening hours for {len(rows):,} sites from {first_day} to {last_day} are more "
                f"than the limit of {MAX_OPENING_DAYS:,} days in all",
                mend="Check the years, or plan a shorter time.",
            )

        @cache
        def periods(text: str) -> tuple[Period, ...]:
            return open_periods(text, first_day, last_day, clock)

        has_dates = {site for site, _ in dated}
        for site, row in rows.items():
            if site in has_dates:
                problem = f"site {quoted(site)} has both weekly hours and opening periods"
                faults.add(row.error(problem, column="open", mend="Keep one of the two."))
            elif not periods(row.text("open")):
                problem = f"{quoted(row.text('open'))} is never open from {first_day} to {last_day}"
                faults.add(row.error(problem, column="open", mend="Give the hours when it is."))
        faults.check()
        return [(site, each) for site, row in rows.items() for each in periods(row.text("open"))]

    def _read(self, row: Row) -> None:
        context = self._context
        week = context.faults.attempt(_week, row)
        code, name = (
            " ".join((row.optional_text(c) or "").split()) or None for c in ("id", "name")
        )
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
            self._aliases |= {
                text: site.id for text in (code, name) if text and text not in (site.id, site.name)
            }
        elif position is None:
            if any(map(row.has, _RULES)):  # more likely a slip in a known site's name
                what = "opening hours" if week else "rules"
                problem = f"{quoted(key)} has {what}, but is no known site and has no position"
                raise row.error(problem, mend="Correct its name, or give its position.")
            context.findings.leave_out("The sites with no position", row, name=key)
            return
        elif key in self._new:
            problem = f"{quoted(key)} is in row {self._new[key][1].row_number} too"
            raise row.error(problem, mend="Change or delete one of them.")
        else:
            lat, lon = position
            site = Site(id=key, kind=kind or SiteKind.WAREHOUSE, name=name, lat=lat, lon=lon)
            self._new[key] = site, row
        if week and _week(self._hours.setdefault(site.id, row)) != week:
            problem = f"site {quoted(site.id)} has other opening hours in an earlier row"
            raise row.error(problem, column="open", mend="Keep one of the two.")
        for rows, columns in ((self.admitting, ["trucks"]), (self.zoned, ["zone", "lorry_ban"])):
            first = rows.setdefault(site.id, row) if any(map(row.has, columns)) else row
            for column in (c for c in columns if first.cells.get(c) != row.cells.get(c)):
                problem = f"row {first.row_number} says otherwise of site {quoted(site.id)}"
                raise row.error(problem, column=column, mend="Keep one of the two.")


def named_sites(tables: Mapping[str, Sequence[Row]], places: Places) -> set[str]:
    """The sites that any row names. Cells that name none are left to the tables' own readers."""
    cells = {row.cells.get(c, "") for rows in tables.values() for row in rows for c in _SITE_CELLS}
    texts = map(cell_text, cells - {""})
    names = (
        name for text in texts for name in ([text] if places.matches(text) else split_list(text))
    )
    return {site for name in names for site in places.matches(name)}


def _is_depot(site: Site) -> bool:
    return site.kind is SiteKind.DEPOT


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


def _week(row: Row) -> str | None:
    """The row's hours in their standard spelling, if they can be read."""
    return standard_hours(read_hours(row, "open")) if row.has("open") else None
