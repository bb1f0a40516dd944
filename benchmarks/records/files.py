"""Li and Lim's and Sartori and Buriol's instances and record solutions, which we do not ship."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from benchmarks.published import outside_folder

Tours = list[list[int]]
"""For each vehicle that is used, the numbers of the nodes that it visits, without the depot."""


class Node(NamedTuple):
    """Node 0 is the depot. A pickup names its `delivery`, and a delivery its `pickup`."""

    x: float
    y: float
    demand: int
    earliest: int
    latest: int
    service: int
    pickup: int
    delivery: int


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Without a matrix of `minutes`, time and distance are both Euclidean."""

    name: str
    vehicles: int
    capacity: int
    nodes: list[Node]
    minutes: list[list[int]] | None = None

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The pickup and the delivery of each request."""
        return [(number, node.delivery) for number, node in enumerate(self.nodes) if node.delivery]


class Record(NamedTuple):
    """The best known result on an instance. `group` is its set and size, as in "li-lim-100"."""

    name: str
    group: str
    vehicles: int
    travel: float
    path: Path

    def problem(self) -> Problem:
        return parse_problem(self.name, self.path.read_text(encoding="utf-8"))

    def tours(self) -> Tours:
        return parse_tours(self.path.with_suffix(".sol").read_text(encoding="utf-8"))


def read_records() -> dict[str, Record]:
    folder = outside_folder("pdptw")
    with (folder / "records.csv").open(encoding="utf-8") as file:
        return {
            row["instance"]: Record(
                name=row["instance"],
                group=f"{row['set']}-{row['size']}",
                vehicles=int(row["vehicles"]),
                travel=float(row["travel"]),
                path=folder / row["set"] / f"{row['instance']}.txt",
            )
            for row in csv.DictReader(file)
        }


def parse_problem(name: str, text: str) -> Problem:
    rows = [line.split() for line in text.splitlines() if line.strip()]
    if ["NODES"] not in rows:
        (vehicles, capacity, _), *nodes = rows
        return Problem(
            name=name, vehicles=int(vehicles), capacity=int(capacity), nodes=_nodes(nodes)
        )
    first, edges = rows.index(["NODES"]) + 1, rows.index(["EDGES"])
    nodes = _nodes(rows[first:edges])
    return Problem(
        name=name,
        vehicles=len(nodes) // 2,  # the fleet has no limit, and one for each request is enough
        capacity=next(int(row[1]) for row in rows if row[0] == "CAPACITY:"),
        nodes=nodes,
        minutes=[list(map(int, row)) for row in rows[edges + 1 :][: len(nodes)]],
    )


def _nodes(rows: list[list[str]]) -> list[Node]:
    return [Node(float(x), float(y), *map(int, rest)) for _, x, y, *rest in rows]


def parse_tours(text: str) -> Tours:
    tours = re.findall(r"^Route\s*\d+\s*:(.*)$", text, re.MULTILINE)
    return [list(map(int, tour.split())) for tour in tours if tour.strip()]


def solution_text(name: str, tours: Tours) -> str:
    """In the layout of the record solutions."""
    routes = (f"Route {n} : {' '.join(map(str, tour))}" for n, tour in enumerate(tours, start=1))
    return "\n".join([f"Instance name : {name}", "Solution", *routes, ""])
