"""A set's instances with their features, best-known solutions and lower bounds."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from ttcrp.datasets.best_known import FIGURES, PRICE_FIGURES, BestKnown
from ttcrp.datasets.manifest import Entry
from ttcrp.datasets.statistics import FEATURES, Statistic, features
from ttcrp.formats.tables import csv_bytes
from ttcrp.generator import design_values, load_recipe
from ttcrp.problem import InputError, TravelMeasure
from ttcrp.sets.finding import InstanceSet

_SHOWN_COUNTS = {"40ft": "40ft", "drops": "drops", "trucks": "fleet"}
_SHOWN_FEATURES = [each for each in FEATURES if each.key in ("tightness_pct", "fleet_load_pct")]
_FEATURE_KEYS = [feature.key for feature in FEATURES]
_BEST = ("best_unserved", "best_trucks", "best_travel")
_BOUNDS = ("unserved_bound", "trucks_bound", "travel_bound")
_PRICED = ("stranded", "cost", "stranded_bound", "cost_bound")


class Listed(NamedTuple):
    """What is known of one instance. `travel_unit` is "m" or "s".

    `values` are those that it got for the keys that its recipe varies.
    """

    entry: Entry
    statistics: dict[str, int]
    travel_unit: str
    best: BestKnown | None
    values: Mapping[str, object]


def listed_instances(found: InstanceSet) -> list[Listed]:
    """An instance's file is read only for what its manifest does not say."""
    best, design, listed = found.best_known(), design_of(found), {}
    for batch in found.manifest.batches:
        measure = batch.origin and batch.origin.recipe.get("travel_measure")  # maybe a list
        stated_unit = next((each.unit for each in TravelMeasure if each == measure), "")
        for entry in batch.instances:
            statistics, unit = entry.statistics, stated_unit
            unit = entry.facts.travel_unit if entry.facts else unit
            if not unit or statistics.keys().isdisjoint(_FEATURE_KEYS):
                with suppress(InputError):  # a damaged file is for `sets check` to report
                    instance = found.read_instance(entry)
                    statistics, unit = features(instance) | statistics, instance.travel_measure.unit
            values = design[entry.name]
            listed[entry.name] = Listed(entry, statistics, unit, best.get(entry.name), values)
    return [listed[entry.name] for entry in found.manifest.entries]


def design_of(found: InstanceSet) -> dict[str, Mapping[str, object]]:
    """Each instance's values of the keys that its recipe varies, which old manifests lack."""
    design: dict[str, Mapping[str, object]] = {e.name: e.values for e in found.manifest.entries}
    for batch in found.manifest.batches:
        if batch.origin and not batch.is_hidden and not any(e.values for e in batch.instances):
            with suppress(InputError):
                recipe = load_recipe(batch.origin.recipe)
                for entry in batch.instances:
                    design[entry.name] = design_values(recipe, entry.requests, entry.index or 0)
    return design


def listing_rows(listed: Sequence[Listed]) -> list[list[str]]:
    """A header and a short row for each instance."""
    units = dict.fromkeys(each.travel_unit for each in listed)
    header = ["instance", *_SHOWN_COUNTS.values(), *(each.heading for each in _SHOWN_FEATURES)]
    names = FIGURES + PRICE_FIGURES * has_costs(listed)
    scores = ["best: unserved", "trucks", f"travel ({' or '.join(units)})", *names[len(FIGURES) :]]
    rows = [[*header, *scores, "lower bounds", "gap"]]
    for each in listed:
        counts = (str(each.statistics.get(key, "")) for key in _SHOWN_COUNTS)
        best = _best_cells(each.best, names, f" {each.travel_unit}" if len(units) > 1 else "")
        rows.append([each.entry.name, *counts, *_feature_cells(each, _SHOWN_FEATURES), *best])
    return rows


def has_costs(listed: Sequence[Listed]) -> bool:
    return any(each.best and each.best.is_priced for each in listed)


def feature_rows(listed: Sequence[Listed]) -> list[list[str]]:
    """Two rows of header, the titles and the units, and a row for each instance."""
    return [
        ["instance", *(feature.title for feature in FEATURES)],
        ["", *(f"({feature.unit})" for feature in FEATURES)],
        *([each.entry.name, *_feature_cells(each, FEATURES)] for each in listed),
    ]


def listing_csv(listed: Sequence[Listed]) -> bytes:
    """Programs rely on the places of the columns, so a new one goes at the end."""
    keys = dict.fromkeys(key for each in listed for key in each.statistics)
    counts = [key for key in keys if key not in _FEATURE_KEYS]
    header = ["instance", "requests", *counts, *_BEST, *_BOUNDS, "credit", "travel_unit"]
    header += [*_FEATURE_KEYS, "group", "proof", "gap_pct"]
    varied = dict.fromkeys(key for each in listed for key in each.values)
    priced, rows = _PRICED * has_costs(listed), []
    for entry, statistics, unit, best, values in listed:
        is_priced = best and best.is_priced
        known = [
            *(best and getattr(best, name) for name in FIGURES),
            *(getattr(best, name) if best and not is_priced else None for name in _BOUNDS),
            best and best.credit,
        ]
        gap = None if not best or best.gap_pct is None else round(best.gap_pct, 2)
        rows.append(
            [
                *(entry.name, entry.requests, *map(statistics.get, counts), *known, unit),
                *(*map(statistics.get, _FEATURE_KEYS), entry.group, best and _proof(best), gap),
                *map(values.get, varied),
                *(getattr(best, name) if is_priced else None for name in priced),
            ]
        )
    last = [f"best_{name}" if name in PRICE_FIGURES else name for name in priced]
    return csv_bytes([*header, *(f"recipe_{k}" if k in header else k for k in varied), *last], rows)


def bounds_text(row: BestKnown) -> str:
    if _proof(row) != "bounds":
        return _proof(row)
    return " / ".join(f"{bound:,}" for bound in row.bounds if bound is not None)


def _best_cells(row: BestKnown | None, names: Sequence[str], unit: str) -> list[str]:
    """Those of its figures, the bounds and the gap."""
    if row is None:
        return ["-"] * (len(names) + 2)
    cells = {name: f"{n:,}" + unit * (name == "travel") for name, n in row.figures.items()}
    gap = "-" if row.gap_pct is None else f"{row.gap_pct:.1f}%"
    return [*(cells.get(name, "-") for name in names), bounds_text(row), gap]


def _proof(row: BestKnown) -> str:
    return "optimal" if row.is_optimal else "bounds" if row.is_checked else "unchecked"


def _feature_cells(each: Listed, shown: Sequence[Statistic]) -> list[str]:
    values = (each.statistics.get(feature.key) for feature in shown)
    return ["-" if value is None else f"{value:,}" for value in values]
