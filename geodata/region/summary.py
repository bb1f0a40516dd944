"""A region in a few lines for people."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from ttcrp.geodata.region.model import Region
from ttcrp.geodata.settings import BY_ROAD
from ttcrp.geodata.traffic.model import HourlySpeed, TrafficZone
from ttcrp.problem import NO_ROAD, Site
from ttcrp.problem.spelling import counted, listed

_MOST_EXAMPLES = 3
_MOST_SITES = 20
_ALWAYS_SHOWN = ("crossings_joined", "gaps_bridged")


def summary(region: Region) -> Iterator[str]:
    yield heading(region)
    yield from (f"  {title}: {text}" for title, text in facts(region).items())
    yield from (f"Warning: {warning}" for warning in warnings(region))


def heading(region: Region) -> str:
    return f"Region {region.name}: {counted_kinds(region.sites)}"


def counted_kinds(sites: Iterable[Site]) -> str:
    kinds = Counter(site.kind for site in sites)
    return ", ".join(counted(count, kind) for kind, count in kinds.items())


def warnings(region: Region) -> list[Any]:
    return _items(region.quality.get("warnings"))


def facts(region: Region) -> dict[str, object]:
    """Whatever its provenance and quality hold: a hand-made region has neither."""
    quality = region.quality
    estimated = [site.id for site in region.sites if site.estimated]
    lines = {
        "Times": _times(region),
        "Speeds by the hour": "; ".join(map(_hourly, region.traffic.speeds)) or None,
        "Zones": "; ".join(map(zone_text, region.traffic.zones)) or None,
        "Pairs with no road": _without_road(region),
        "Roads": _counts(region.provenance.get("counts")),
        "Roads closed, by tag": _figures(quality.get("roads_closed_by")) or None,
        "Tags that could not be read": _unread(quality),
        "Paths that turn round for want of another way": _turning(quality),
        "Rules that depend on the time": _decided(region),
        "Paths that need a road with a timed or unread rule": _doubtful(quality),
        "Snap distance, m": _figures(quality.get("snap_m")),
        "Road over geodesic distance": _figures(quality.get("road_over_geodesic")),
        "Outliers": _outliers(region),
        "Pairs shorter through a third site": quality.get("pairs_shorter_through_a_third_site"),
        "Distances estimated, not measured": listed(estimated, _MOST_SITES) or None,
        "Licence": region.licence,
    }
    return {title: text for title, text in lines.items() if text is not None}


def _times(region: Region) -> str | None:
    settings, inputs = (region.provenance.get(key) for key in ("settings", "inputs"))
    if isinstance(inputs, dict) and "durations" in inputs:
        return "your own"
    speed = settings.get("speed_kmh") if isinstance(settings, dict) else None
    if speed == BY_ROAD:
        return "on the fastest paths, at the speeds that the profile assumes for each road"
    return f"at {speed:g} km/h" if isinstance(speed, int | float) else None


def _hourly(speed: HourlySpeed) -> str:
    return f"{speed.percent}% in {speed.hours}{' on ' * bool(speed.roads)}{', '.join(speed.roads)}"


def zone_text(zone: TrafficZone) -> str:
    hours = [f"open {zone.open}"] if zone.open else []
    return ", ".join([zone.name, *hours, *map(_hourly, zone.speeds)])


def _without_road(region: Region) -> str | None:
    """Sites that are cut off altogether are named, and else the first pairs."""
    rows = [
        (site, row)
        for site, row in zip(region.sites, region.distance_m, strict=True)
        if NO_ROAD in row
    ]
    if not rows:
        return None
    count = sum(row.count(NO_ROAD) for _, row in rows)
    if alone := [site.id for site, row in rows if row.count(NO_ROAD) == len(row) - 1 > 1]:
        return f"{count:,}; no road leads away from {listed(alone, _MOST_SITES)}"
    pairs = (f"{site.id} to {region.sites[row.index(NO_ROAD)].id}" for site, row in rows)
    return f"{count:,}, such as {', '.join(islice(pairs, _MOST_EXAMPLES))}"


def _counts(counts: Any) -> str | None:
    if not isinstance(counts, dict):
        return None
    shown = {name: count for name, count in counts.items() if count or name in _ALWAYS_SHOWN}
    return ", ".join(f"{count} {name}".replace("_", " ") for name, count in shown.items())


def _figures(figures: Any) -> str | None:
    if not isinstance(figures, dict):
        return None
    return ", ".join(f"{name} {value}" for name, value in figures.items())


def _unread(quality: Mapping[str, Any]) -> str | None:
    tags = quality.get("unread_tags")
    if not tags or not isinstance(tags, dict):
        return None
    shown = ", ".join(f"{tag!r} ({count})" for tag, count in list(tags.items())[:_MOST_EXAMPLES])
    return f"{quality.get('unread_tag_count')}, such as {shown}"


def _turning(quality: Mapping[str, Any]) -> Any:
    count = quality.get("paths_turning_round")
    pairs = _items(quality.get("first_paths_turning_round"))
    return f"{count}, such as {', '.join(map(str, pairs[:_MOST_EXAMPLES]))}" if pairs else count


def _decided(region: Region) -> str | None:
    profile = region.provenance.get("profile")
    at = profile.get("at") if isinstance(profile, dict) else None
    return f"decided for {at}" if at else None


def _doubtful(quality: Mapping[str, Any]) -> str | None:
    count = quality.get("paths_under_timed_rules")
    return f'{count}; a time, like --at "Mo 10:00", decides the timed ones' if count else None


def outliers(region: Region) -> list[tuple[str, str, Any]]:
    """The worst pairs: origin, destination, and road over straight-line distance."""
    return [
        (str(pair.get("from")), str(pair.get("to")), pair.get("road_over_geodesic"))
        for pair in _items(region.quality.get("outliers"))
        if isinstance(pair, dict)
    ]


def _outliers(region: Region) -> Any:
    count = region.quality.get("outlier_count")
    worst = ["{} to {} ({})".format(*pair) for pair in outliers(region)[:_MOST_EXAMPLES]]
    return f"{count} pairs, the worst {', '.join(worst)}" if worst else count


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
