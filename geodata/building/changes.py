"""Why two builds of a region differ."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ttcrp.formats.tables import matrix_csv_bytes
from ttcrp.formats.text import StrPath, read_bytes
from ttcrp.geodata.region.folder import DISTANCES, read_region
from ttcrp.geodata.region.matrices import as_array
from ttcrp.geodata.region.model import Region
from ttcrp.problem import NO_ROAD
from ttcrp.problem.errors import InputError


def changes_from(folder: StrPath, region: Region) -> list[str]:
    """A line for people, if `region` is about to replace one with other distances."""
    try:
        stored = read_bytes(Path(folder, DISTANCES))
        if stored == matrix_csv_bytes([site.id for site in region.sites], region.distance_m):
            return []
        text = difference(read_region(folder), region)
    except InputError:  # There is no region to compare with.
        return []
    return [f"Against the region that was there, {text}"] if text else []


def difference(old: Region, new: Region) -> str | None:
    """How many distances between the measured sites of both differ, and why; None if none does."""
    index = {(site.id, site.lat, site.lon): number for number, site in enumerate(new.sites)}
    places = [None if site.estimated else (site.id, site.lat, site.lon) for site in old.sites]
    shared = {number: index[place] for number, place in enumerate(places) if place in index}
    before, after = (
        as_array(region.distance_m)[np.ix_(numbers, numbers)]
        for region, numbers in ((old, list(shared)), (new, list(shared.values())))
    )
    if (before == after).all():
        return None
    has_road = (before != NO_ROAD) & (after != NO_ROAD)
    sizes = [f"by up to {most:,} m"] if (most := abs(after - before)[has_road].max()) else []
    if flipped := ((before == NO_ROAD) != (after == NO_ROAD)).sum():
        sizes.append(f"{flipped:,} in whether there is a road")
    return (
        f"{(before != after).sum():,} distances differ, {' and '.join(sizes)}, "
        f"because {' and '.join(_causes(old.provenance, new.provenance))}"
    )


def _causes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    causes = []
    if "profile" in old and "profile" in new and old.get("road_rules") != new.get("road_rules"):
        causes.append("this release corrects the rules of the road (see road_rules in region.yaml)")
    inputs = [_section(one, "inputs") for one in (old, new)]
    for key, words in {"roads": "roads", "avoid": "zones", "distances": "given distances"}.items():
        if inputs[0].get(key) != inputs[1].get(key):
            causes.append(f"the {words} have changed")
    for section in ("settings", "profile"):
        before, after = _section(old, section), _section(new, section)
        # Other rules come with other keys in the profile.
        is_comparable = section == "settings" or old.get("road_rules") == new.get("road_rules")
        keys = [key for key in after | before if _differs(before.get(key), after.get(key))]
        if keys := [key for key in keys if is_comparable or key in ("vehicle", "at")]:
            causes.append(f"{', '.join(map(repr, keys))} changed in the {section}")
    return causes or ["other sites bring other roads within the margin"]


def _differs(before: Any, after: Any) -> bool:
    """A measure that an earlier release did not record of the vehicle is no change."""
    if isinstance(before, dict) and isinstance(after, dict):
        after = {key: value for key, value in after.items() if key in before}
    return bool(before != after)


def _section(provenance: Mapping[str, Any], name: str) -> dict[str, Any]:
    section = provenance.get(name)
    return section if isinstance(section, dict) else {}
