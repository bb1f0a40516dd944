"""A set's instances beside their best-known solutions and lower bounds."""

from ttcrp.datasets.best_known import BestKnown
from ttcrp.formats.tables import csv_bytes
from ttcrp.sets.finding import InstanceSet

_SHOWN = {"40ft": "40ft", "drops": "drops", "trucks": "fleet"}
_BEST = ("best_unserved", "best_trucks", "best_travel")
_BOUNDS = ("unserved_bound", "trucks_bound", "travel_bound")


def listing_rows(found: InstanceSet) -> list[list[str]]:
    """A header and a short row for each instance."""
    best = found.best_known()
    rows = [["instance", *_SHOWN.values(), "best: unserved", "trucks", "travel", "lower bounds"]]
    for entry in found.manifest.entries:
        counts = (str(entry.statistics.get(key, "")) for key in _SHOWN)
        rows.append([entry.name, *counts, *_best_cells(best.get(entry.name))])
    return rows


def listing_csv(found: InstanceSet) -> bytes:
    entries, best = found.manifest.entries, found.best_known()
    keys = list(dict.fromkeys(key for entry in entries for key in entry.statistics))
    rows = []
    for entry in entries:
        row = best.get(entry.name)
        known = [*row.score, *row.bounds, row.credit] if row else [None] * 7
        rows.append([entry.name, entry.requests, *map(entry.statistics.get, keys), *known])
    return csv_bytes(["instance", "requests", *keys, *_BEST, *_BOUNDS, "credit"], rows)


def _best_cells(row: BestKnown | None) -> list[str]:
    if row is None:
        return ["-"] * 4
    known = " / ".join(f"{bound:,}" for bound in row.bounds if bound is not None)
    return [*(f"{value:,}" for value in row.score), "optimal" if row.score == row.bounds else known]
