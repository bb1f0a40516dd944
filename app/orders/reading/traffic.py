"""Speeds by the hour and zones: the region's, with what the workbook and the options say."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import OrderContext, Sheet
from ttcrp.formats.orders.fields import read_duration_s, read_hours, read_name, split_list
from ttcrp.formats.tables import Row
from ttcrp.formats.text import StrPath
from ttcrp.problem.limits import MAX_SPEED_PERCENT
from ttcrp.problem.spelling import folded, quoted, suggestion

if TYPE_CHECKING:
    from ttcrp.geodata import HourlySpeed, Region, Traffic, TrafficZone

TRAFFIC = Sheet(name="traffic", required=("hours", "speed"), optional=("zone",))
NO_TRAFFIC = "none"

_INSIDE_S = 900
_LARGEST_SHARE = MAX_SPEED_PERCENT / 100


def read_traffic_names(row: Row) -> list[str]:
    """The setting takes no file, so that a workbook holds all that it is planned by."""
    from ttcrp.geodata.traffic.model import NAMED_TRAFFIC

    names = {name: name for name in NAMED_TRAFFIC}
    for name, words in (*vocabulary.words("traffic").items(), *vocabulary.words("limits").items()):
        names |= dict.fromkeys((name, *words), name)
    return [row.with_cell("value", n).choice("value", names) for n in split_list(row.text("value"))]


def traffic_for(
    region: "Region",
    sources: "StrPath | Traffic | Sequence[StrPath | Traffic] | None",
    rows: Sequence[Row],
    zoned: Mapping[str, Row],
    context: OrderContext,
) -> "Traffic":
    """Stated speeds replace the region's. Its zones stay, since a ban that is lost is broken.

    `sources` are the option's, `rows` the table's, and `zoned` the row of each site in a zone.
    """
    from ttcrp.geodata import Traffic, read_traffic

    given = [sources] if isinstance(sources, str | PathLike | Traffic) else list(sources or ())
    own = Traffic() if NO_TRAFFIC in given else region.traffic
    speeds: defaultdict[str, list[HourlySpeed]] = defaultdict(list)
    for row in rows:
        if found := context.faults.attempt(_speed, row):
            speeds[found[0]].append(found[1])
    stated = Traffic(tuple(speeds.pop("", ())))
    stated = read_traffic(*(each for each in given if each != NO_TRAFFIC)) + stated
    zoned = {site: row for site, row in zoned.items() if site in region.site_index}
    zones = {zone.name: zone for zone in (*own.zones, *stated.zones)}
    zones |= {zone.name: zone for zone in _zones(speeds, zones, zoned, context)}
    context.faults.check()
    return Traffic(stated.speeds or own.speeds, tuple(zones.values()))


def _speed(row: Row) -> tuple[str, "HourlySpeed"]:
    """A spreadsheet holds 60% as 0.6."""
    from ttcrp.geodata import HourlySpeed

    text = row.text("speed")
    if vocabulary.meaning("speeds", text) == "ban":
        percent = 0.0
    else:
        bare = row.with_cell("speed", text[:-1].strip()) if text.endswith("%") else row
        percent = bare.number("speed", minimum=0, maximum=MAX_SPEED_PERCENT)
        percent *= 100 if bare is row and percent <= _LARGEST_SHARE else 1
    zone = read_name(row, "zone") if row.has("zone") else ""
    return zone, HourlySpeed(read_hours(row, "hours"), round(percent))


def _zones(
    speeds: Mapping[str, Sequence["HourlySpeed"]],
    known: Mapping[str, "TrafficZone"],
    zoned: Mapping[str, Row],
    context: OrderContext,
) -> Iterator["TrafficZone"]:
    """Those that the tables give hours or sites. A site's own lorry ban is a zone too."""
    from msgspec.structs import replace

    from ttcrp.geodata import HourlySpeed, TrafficZone

    attempt, speeds = context.faults.attempt, dict(speeds)
    names = {folded(name): name for name in (*speeds, *known)}
    inside_s: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for site, row in zoned.items():
        its = []
        if row.has("lorry_ban") and (hours := attempt(read_hours, row, "lorry_ban")):
            its.append(f"closed {hours}")
            speeds[its[0]] = [HourlySpeed(hours, 0)]
        if row.has("zone") and (name := attempt(_zone_named, row, names, context)):
            its.append(name)
        if its and not row.has("inside_min"):
            text = f"A site lies {_INSIDE_S // 60} min inside its zone (inside_min)"
            context.findings.assume(text, row)
        for name in its:
            drive_s = attempt(read_duration_s, row, "inside_min") if row.has("inside_min") else None
            inside_s[name][site] = _INSIDE_S if drive_s is None else drive_s
    for name in dict.fromkeys((*speeds, *inside_s)):
        own, sites = tuple(speeds.get(name, ())), inside_s[name]
        if zone := known.get(names.get(folded(name), name)):
            yield replace(zone, speeds=own or zone.speeds, inside_s=zone.inside_s | sites)
        elif sites:
            yield TrafficZone(name, speeds=own, inside_s=sites)
        else:
            text = "Zones in which no site is said to lie"
            context.findings.leave_out(text, name=quoted(name))


def _zone_named(row: Row, names: Mapping[str, str], context: OrderContext) -> str | None:
    """Where no zone has hours, the column is one of sales or tariff areas."""
    text = read_name(row, "zone")
    if names and folded(text) not in names:
        mend = f"{suggestion(text, names.values())} Or give it hours in the table of traffic."
        raise row.error(f"there is no zone {quoted(text)}", column="zone", mend=mend)
    if not names and not row.has("lorry_ban"):
        context.findings.leave_out("Zones with no hours in a table of traffic", name=quoted(text))
    return names.get(folded(text))
