"""A set's instances with their features, best-known solutions and lower bounds."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ttcrp.datasets.best_known import BestKnown
from ttcrp.datasets.manifest import Entry
from ttcrp.datasets.statistics import FEATURES, Statistic, features
from ttcrp.formats.tables import csv_bytes
from ttcrp.problem import InputError, TravelMeasure
from ttcrp.sets.finding import InstanceSet

_SHOWN_COUNTS = {"40ft": "40ft", "drops": "drops", "trucks": "fleet"}
_SHOWN_FEATURES = [each for each in FEATURES if each.key in ("tightness_pct", "fleet_load_pct")]
_FEATURE_KEYS = [feature.key for feature in FEATURES]
_BEST = ("best_unserved", "best_trucks", "best_travel")
_BOUNDS = ("unserved_bound", "trucks_bound", "travel_bound")


class Listed(NamedTuple):
    """What is known of one instance. `travel_unit` is "m" or "s"."""

    entry: Entry
    statistics: dict[str, int]
    travel_unit: str
    best: BestKnown | None


def listed_instances(found: InstanceSet) -> list[Listed]:
    """An instance's file is read only for what its manifest does not say."""
    best, listed = found.best_known(), {}
    for batch in found.manifest.batches:
        measure = batch.origin.recipe.get("travel_measure")  # a design may list several
        stated_unit = next((each.unit for each in TravelMeasure if each == measure), "")
        for entry in batch.instances:
            statistics, unit = entry.statistics, stated_unit
            if not unit or statistics.keys().isdisjoint(_FEATURE_KEYS):
                with suppress(InputError):  # a damaged file is for `sets check` to report
                    instance = found.read_instance(entry)
                    statistics, unit = features(instance) | statistics, instance.travel_measure.unit
            listed[entry.name] = Listed(entry, statistics, unit, best.get(entry.name))
    return [listed[entry.name] for entry in found.manifest.entries]


def listing_rows(listed: Sequence[Listed]) -> list[list[str]]:
    """A header and a short row for each instance."""
    units = dict.fromkeys(each.travel_unit for each in listed)
    header = ["instance", *_SHOWN_COUNTS.values(), *(each.heading for each in _SHOWN_FEATURES)]
    rows = [[*header, "best: unserved", "trucks", f"travel ({' or '.join(units)})", "lower bounds"]]
    for each in listed:
        counts = (str(each.statistics.get(key, "")) for key in _SHOWN_COUNTS)
        best = _best_cells(each.best, f" {each.travel_unit}" if len(units) > 1 else "")
        rows.append([each.entry.name, *counts, *_feature_cells(each, _SHOWN_FEATURES), *best])
    return rows


def feature_rows(listed: Sequence[Listed]) -> list[list[str]]:
    """Two rows of header, the titles and the units, and a row for each instance."""
    return [
        ["instance", *(feature.title for feature in FEATURES)],
        ["", *(f"({feature.unit})" for feature in FEATURES)],
        *([each.entry.name, *_feature_cells(each, FEATURES)] for each in listed),
    ]


def listing_csv(listed: Sequence[Listed]) -> bytes:
    """The features come last, so that the columns before them keep their places."""
    keys = dict.fromkeys(key for each in listed for key in each.statistics)
    counts = [key for key in keys if key not in _FEATURE_KEYS]
    header = ["instance", "requests", *counts, *_BEST, *_BOUNDS, "credit", "travel_unit"]
    rows = []
    for entry, statistics, unit, best in listed:
        known = [*best.score, *best.bounds, best.credit] if best else [None] * 7
        first = [entry.name, entry.requests, *map(statistics.get, counts), *known, unit]
        rows.append([*first, *map(statistics.get, _FEATURE_KEYS)])
    return csv_bytes([*header, *_FEATURE_KEYS], rows)


def _feature_cells(each: Listed, shown: Sequence[Statistic]) -> list[str]:
    values = (each.statistics.get(feature.key) for feature in shown)
    return ["-" if value is None else f"{value:,}" for value in values]


def _best_cells(row: BestKnown | None, unit: str) -> list[str]:
    if row is None:
        return ["-"] * 4
    bounds = " / ".join(f"{bound:,}" for bound in row.bounds if bound is not None)
    score = [f"{row.unserved:,}", f"{row.trucks:,}", f"{row.travel:,}{unit}"]
    return [*score, "optimal" if row.is_optimal else bounds]
