"""Finds the published instances and the reference results on them, which we do not ship."""

import csv
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from ttcrp.formats import read_instance
from ttcrp.problem import Instance
from ttcrp.solver.objective import Score

TABLE_3 = ("N-4-0", "N-6-0")
EIGHT_REQUESTS = tuple(f"N-8-{index}" for index in range(5))
TABLE_4 = tuple(f"N-{size}-{index}" for size in (20, 70, 100, 150, 200) for index in range(5))

_TABLE_3_FILES = {"N-4-0": "random_4reqs-MIP.txt", "N-6-0": "random-6reqs-MIP.txt"}


def published_folder() -> Path:
    return outside_folder("published")


def outside_folder(name: str) -> Path:
    """A part of the outside data. Ends the script if it is absent."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("TTCRP_DATA", default)) / name
    if not folder.is_dir():
        sys.exit(f"{folder} is absent: set TTCRP_DATA (see CONTRIBUTING.md)")
    return folder


def published_path(name: str) -> Path:
    """The file of the authors' instance N-x-y."""
    if name in TABLE_3:
        return published_folder() / "mip" / _TABLE_3_FILES[name]
    if name not in EIGHT_REQUESTS + TABLE_4:
        sys.exit(f"{name} is not a published instance: give a name such as {TABLE_4[0]}")
    _, size, index = name.split("-")
    return published_folder() / "instances" / f"random-{size}reqs-RealLoc-{index}.txt"


def read_published(name: str) -> Instance:
    return read_instance(published_path(name))


def reference_scores(source: str) -> dict[str, Score]:
    """By instance name, the results of one source, such as "authors" or "prototype_best"."""
    with (published_folder() / "reference-results.csv").open(encoding="utf-8") as file:
        return {
            row["instance"]: Score(int(row["unserved"]), int(row["trucks"]), int(row["travel_s"]))
            for row in csv.DictReader(file)
            if row["source"] == source
        }


def print_row(cells: Iterable[object]) -> None:
    """Prints a row of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(titles: Sequence[str]) -> None:
    print_row(titles)
    print_row("---" for _ in titles)


def score_cell(unserved: float, trucks: float, travel: float) -> str:
    """A score, or a mean of scores, as a cell of a table."""
    return f"{round(unserved, 1):g} / {round(trucks, 1):g} / {travel:,.0f}"
