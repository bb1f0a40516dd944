"""Li and Lim's and Sartori and Buriol's instances and record solutions, which we do not ship."""

import csv
from pathlib import Path
from typing import NamedTuple

from benchmarks.published import outside_folder
from ttcrp import read_solution
from ttcrp.formats.plain.pdptw import Problem, Tours, parse_problem, to_instance, to_tours


class Record(NamedTuple):
    """The best known result on an instance. `group` is its set and size, as in "li-lim-100"."""

    name: str
    group: str
    vehicles: int
    travel: float
    path: Path

    def problem(self) -> Problem:
        return parse_problem(self.path.read_bytes(), self.name)

    def tours(self) -> Tours:
        """The best solution at hand, which a newer record may beat."""
        return to_tours(read_solution(self.path.with_suffix(".sol"), to_instance(self.problem())))


def read_records() -> dict[str, Record]:
    """The figures of the solutions at hand, or those of `records-2026.csv` where it has some."""
    folder = outside_folder("pdptw")
    latest = folder / "records-2026.csv"
    newer = _rows(latest) if latest.exists() else {}
    return {
        name: Record(
            name=name,
            group=f"{row['set']}-{row['size']}",
            vehicles=int(newer.get(name, row)["vehicles"]),
            travel=float(newer.get(name, row)["travel"]),
            path=folder / row["set"] / f"{name}.txt",
        )
        for name, row in _rows(folder / "records.csv").items()
    }


def _rows(path: Path) -> dict[str, dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}
