"""A region in a few lines for people."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from ttcrp.geodata.region.model import Region

_MOST_EXAMPLES = 3
_ALWAYS_SHOWN = ("crossings_joined", "gaps_bridged")


def summary(region: Region) -> Iterator[str]:
    """Its sites, and whatever its provenance and quality hold: a hand-made region has neither."""
    kinds = Counter(site.kind for site in region.sites)
    shares = ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in kinds.items())
    yield f"Region {region.name}: {shares}"
    quality = region.quality
    estimated = [site.id for site in region.sites if site.estimated]
    lines = {
        "Roads": _counts(region.provenance.get("counts")),
        "Roads closed, by tag": _listed(quality.get("roads_closed_by")) or None,
        "Tags that could not be read": _unread(quality),
        "Paths that turn round for want of another way": _turning(quality),
        "Paths that are not allowed at some times": _timed(region),
        "Snap distance, m": _listed(quality.get("snap_m")),
        "Road over geodesic distance": _listed(quality.get("road_over_geodesic")),
        "Outliers": _outliers(quality.get("outlier_count"), quality.get("outliers")),
        "Pairs shorter through a third site": quality.get("pairs_shorter_through_a_third_site"),
        "Distances estimated, not measured": ", ".join(estimated) or None,
        "Licence": region.licence,
    }
    yield from (f"  {title}: {text}" for title, text in lines.items() if text is not None)
    yield from (f"Warning: {warning}" for warning in _items(quality.get("warnings")))


def _counts(counts: Any) -> str | None:
    if not isinstance(counts, dict):
        return None
    shown = {name: count for name, count in counts.items() if count or name in _ALWAYS_SHOWN}
    return ", ".join(f"{count} {name}".replace("_", " ") for name, count in shown.items())


def _listed(figures: Any) -> str | None:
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
    count, pairs = (
        quality.get("paths_turning_round"),
        _items(quality.get("first_paths_turning_round")),
    )
    return f"{count}, such as {', '.join(map(str, pairs[:_MOST_EXAMPLES]))}" if pairs else count


def _timed(region: Region) -> str | None:
    count, profile = region.quality.get("paths_under_timed_rules"), region.provenance.get("profile")
    if at := profile.get("at") if isinstance(profile, dict) else None:
        undecided = f"{count} more depend on the date or the weather" if count else "none is left"
        return f"decided for {at}; {undecided}"
    return f'{count}; to decide them, build with a time, like --at "Mo 10:00"' if count else None


def _outliers(count: Any, outliers: Any) -> str | None:
    worst = [
        f"{pair.get('from')} to {pair.get('to')} ({pair.get('road_over_geodesic')})"
        for pair in _items(outliers)[:_MOST_EXAMPLES]
        if isinstance(pair, dict)
    ]
    return f"{count} pairs, the worst {', '.join(worst)}" if worst else count


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
