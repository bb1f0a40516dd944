"""The published text layout of the two MIP instances: numbers under lines that begin with "#".

Each logical point becomes a site. Its times count as seconds from the clock's zero, and its one
matrix serves as both distance and duration.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ttcrp.formats.matrices import check_complete
from ttcrp.formats.published.requests import positional_id
from ttcrp.formats.text import check_size
from ttcrp.problem import (
    EmptyContainer,
    Instance,
    Matrix,
    Request,
    RequestKind,
    ReturnDepot,
    Site,
    SiteKind,
    Size,
    Trailer,
    TravelMeasure,
    Truck,
    Visit,
)
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_SITES, MIB, check_count
from ttcrp.problem.spelling import folded, quoted

_Line = tuple[int, list[int]]

_MAX_BYTES = 16 * MIB
_NEVER_CLOSES = 1_000_000
_PORT, _WAREHOUSE = SiteKind.PORT, SiteKind.WAREHOUSE
# The title of each kind's section, the kinds of its points, and whether a drop flag follows them.
_REQUEST_SECTIONS = {
    RequestKind.OUTBOUND_EMPTY: ("export empty", (_WAREHOUSE,), True),
    RequestKind.OUTBOUND_FULL: ("export laden", (_WAREHOUSE, _PORT), True),
    RequestKind.INBOUND_EMPTY: ("import empty", (_WAREHOUSE,), False),
    RequestKind.INBOUND_FULL: ("import laden", (_PORT, _WAREHOUSE), True),
}


def recognises(text: bytes) -> bool:
    return text[:2000].lstrip().startswith(b"#") and b"nb trucks" in text[:2000].lower()


def parse(text: bytes, name: str) -> Instance:
    check_size(len(text), _MAX_BYTES)
    sections = _Sections(text.decode())
    points = _Points(sections.rows("time window", 4, counted_by="nb Logical points"))
    trucks = sections.rows("truck (depot", 2, counted_by="nb trucks")
    trailers = sections.rows("trailer (depot", 2, counted_by="nb trailers")
    stock = sections.rows("Container (depot", 1, 2, counted_by="nb containers")
    returns = sections.rows("return-depot", 1, 2, counted_by="nb returned container")
    containers = tuple(
        EmptyContainer(id=f"C-{number}", depot=str(row[0]), size=_size(row[1:]))
        for number, row in enumerate(stock)
    )
    return_depots = tuple(
        ReturnDepot(site=str(row[0]), sizes=(_size(row[1:]),) if row[1:] else tuple(Size))
        for row in returns
    )
    depots: dict[RequestKind, list[tuple[str, tuple[Size, ...]]]] = {
        RequestKind.OUTBOUND_EMPTY: [(box.depot, (box.size,)) for box in containers],
        RequestKind.INBOUND_EMPTY: [(depot.site, depot.sizes) for depot in return_depots],
    }
    requests = tuple(_requests(sections, points, depots))
    matrix = _matrix(sections.rows("travel distance", 3), list(points.visits))
    return Instance(
        name=name,
        sites=tuple(Site(id=s, kind=points.kinds.get(s, SiteKind.DEPOT)) for s in points.visits),
        distance_m=matrix,
        duration_s=matrix,
        trucks=tuple(_truck(f"T-{number}", row, points) for number, row in enumerate(trucks)),
        trailers=tuple(
            Trailer(id=f"M-{number}", depot=str(depot), return_sites=(str(terminus),))
            for number, (depot, terminus) in enumerate(trailers)
        ),
        containers=containers,
        return_depots=return_depots,
        requests=requests,
        trailer_pickup_s=_trailer_service_s([row[0] for row in trailers], points),
        trailer_return_s=_trailer_service_s([row[1] for row in trailers], points),
        travel_measure=TravelMeasure.TIME,
    )


class _Sections:
    """Each has a title line that begins with "#", and then rows of whole numbers."""

    def __init__(self, text: str) -> None:
        self._sections: list[tuple[str, list[_Line]]] = [("", [])]
        for number, line in enumerate(text.split("\n"), start=1):
            if line.lstrip().startswith("#"):
                self._sections.append((folded(line[:200]), []))
            elif words := line.split():
                self._sections[-1][1].append((number, [_whole(word, number) for word in words]))

    def rows(self, title: str, *widths: int, counted_by: str | None = None) -> list[list[int]]:
        """The rows under the title that begins so. Their count comes first, or in `counted_by`."""
        lines = self._lines(title)
        counts, lines = (self._lines(counted_by), lines) if counted_by else (lines[:1], lines[1:])
        if [numbers for _, numbers in counts] != [[len(lines)]]:
            problem = f"it has {len(lines)} rows, which is not the number stated"
            raise InputError(problem, place=f"section {quoted(title)}", mend="Correct one of them.")
        for number, numbers in lines:
            if len(numbers) not in widths:
                raise InputError(
                    f"the row has {len(numbers)} numbers",
                    place=f"line {number}",
                    mend=f"Give {' or '.join(map(str, widths))}.",
                )
        return [numbers for _, numbers in lines]

    def _lines(self, title: str) -> list[_Line]:
        found = [lines for name, lines in self._sections if name.startswith(folded(title))]
        if len(found) != 1:
            problem = f"{len(found)} sections begin with {quoted('#' + title)}"
            raise InputError(problem, mend="There must be one. The file may be cut short.")
        return found[0]


def _whole(word: str, line: int) -> int:
    if not re.fullmatch(r"-?\d{1,18}", word):
        raise InputError(f"{quoted(word)} is not a whole number", place=f"line {line}")
    return int(word)


class _Points:
    def __init__(self, rows: Sequence[Sequence[int]]) -> None:
        check_count(len(rows), MAX_SITES, "points")
        self.kinds: dict[str, SiteKind] = {}
        self.visits: dict[str, Visit] = {}
        for point, earliest, latest, service in rows:
            if str(point) in self.visits:
                raise InputError(f"point {point} has two time windows", mend="Keep one.")
            self.visits[str(point)] = Visit(
                site=str(point),
                earliest_s=earliest if earliest > 0 else None,  # no truck is anywhere before 0
                latest_s=None if latest == _NEVER_CLOSES else latest,
                service_s=service,
            )

    def visit(self, point: int | str) -> Visit:
        if str(point) not in self.visits:
            raise InputError(f"point {point} has no time window", mend="Add one, or correct it.")
        return self.visits[str(point)]

    def shared_visit(self, points: Iterable[int | str], what: str) -> Visit:
        """The model keeps one window and service time for a choice of points."""
        visits = {replace(self.visit(point), site=None) for point in points}
        if len(visits) > 1:
            problem = f"{what} differ in their windows or service times, which is not supported"
            raise InputError(problem, mend="Give them all the same.")
        return visits.pop() if visits else Visit()


def _size(column: Sequence[int]) -> Size:
    if column and column[0] not in (1, 2):
        raise InputError(f"{column[0]} is not a size", mend="Write 1 for 20ft or 2 for 40ft.")
    return Size.FT40 if column and column[0] == 2 else Size.FT20


def _truck(name: str, row: Sequence[int], points: _Points) -> Truck:
    start, end = points.visit(row[0]), points.visit(row[1])
    if start.service_s or end.service_s:
        raise InputError(f"the points of truck {name} have a service time", mend="Make it 0.")
    return Truck(
        id=name,
        start_site=str(row[0]),
        end_sites=(str(row[1]),),
        available_from_s=start.earliest_s or 0,
        available_until_s=end.latest_s,
    )


def _trailer_service_s(trailer_points: Sequence[int], points: _Points) -> int:
    visit = points.shared_visit(trailer_points, "the points of trailers")
    if (visit.earliest_s, visit.latest_s) != (None, None):
        raise InputError("the points of trailers have a time window", mend="Make it 0 to 1000000.")
    return visit.service_s


def _requests(
    sections: _Sections,
    points: _Points,
    depots: Mapping[RequestKind, Sequence[tuple[str, tuple[Size, ...]]]],
) -> Iterator[Request]:
    for kind, (title, site_kinds, has_flag) in _REQUEST_SECTIONS.items():
        width = len(site_kinds) + has_flag
        for position, row in enumerate(sections.rows(title, width, width + 1)):
            size = _size(row[width:])
            points.kinds.update(zip(map(str, row), site_kinds, strict=False))
            ends = [points.visit(point) for point in row[: len(site_kinds)]]
            if kind in depots:
                choice = [site for site, sizes in depots[kind] if size in sizes]
                at_depot = points.shared_visit(choice, f"the depots for {size}ft {kind} requests")
                ends.insert(0 if kind is RequestKind.OUTBOUND_EMPTY else 1, at_depot)
            yield Request(
                id=positional_id(kind, position),
                kind=kind,
                size=size,
                pickup=ends[0],
                delivery=ends[1],
                drop_trailer=has_flag and row[width - 1] != 0,
            )


def _matrix(rows: Iterable[Sequence[int]], sites: Sequence[str]) -> Matrix:
    entries: dict[tuple[str, str], Any] = {}
    for origin, destination, travel in rows:
        if entries.setdefault((str(origin), str(destination)), travel) != travel:
            problem = f"two entries from {origin} to {destination} disagree"
            raise InputError(problem, mend="Keep one of them.")
    zeros = {(site, site): 0 for site in sites}
    lookup: Any = (zeros | entries).get
    matrix = tuple(tuple(lookup((origin, site)) for site in sites) for origin in sites)
    check_complete(matrix, "distance_m", sites)
    return matrix
