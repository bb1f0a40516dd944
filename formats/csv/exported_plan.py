"""Reading back a plan that was exported, and then edited or saved again in a spreadsheet."""

import re
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ttcrp.formats.notes import note
from ttcrp.formats.tables import Column, Row, Table, TableFile
from ttcrp.formats.tables.grid import Grid, cell_text
from ttcrp.formats.text import StrPath
from ttcrp.problem import Action, InputError, Instance, Route, Stop
from ttcrp.problem.spelling import folded, quoted

STOPS_SHEET = "All stops"
CHECKSUM_SHEET = "checksums"
"""Hidden. It has a row for each row of the stops and of the drivers' sheets: sheet, checksum."""

_MARKS = (Column("load_after"), Column("leg_km"))
_SECONDS = re.compile(r":\d\d:\d")
_AT_REST = (Action.START, Action.PARK)
_TIMES = ("arrival", "start", "departure")


def checksum(cells: Iterable[object]) -> str:
    """The same for a row as it was written and as any spreadsheet saves it again."""
    texts = (
        folded(cell_text(float(c)) if isinstance(c, float) else str(c))
        for c in cells
        if c is not None
    )
    return f"c{zlib.crc32('|'.join(filter(None, texts)).encode()):08x}"


def is_export(file: TableFile) -> bool:
    try:
        return len(file.header(_MARKS, sheet=stops_sheet(file)).positions) == len(_MARKS)
    except InputError:  # reading it as any other table says what is wrong
        return False


def stops_sheet(file: TableFile) -> str | None:
    return STOPS_SHEET if STOPS_SHEET in file.sheets else None


def check_truck_sheets(file: TableFile, stops: Table, columns: Sequence[Column]) -> None:
    """Only the table of all stops is read, so an edit on a truck's own sheet must not pass."""
    if stops_sheet(file) is None:
        return
    stored = next((grid for grid in file.hidden_grids if grid.sheet == CHECKSUM_SHEET), None)
    edits = dict(_edits(file, stored) if stored else _differences(file, stops, columns))
    is_stale = edits.pop(STOPS_SHEET, None) is not None
    for sheet, row in edits.items():
        cells = dict(file.grids[file.sheets.index(sheet)].lines()).get(row, [])
        content = quoted(" ".join(cell_text(cell) for cell in cells if cell != ""))
        raise InputError(
            f"{content} differs from the sheet {STOPS_SHEET!r}, which alone is read",
            file=file.path,
            place=f"sheet {quoted(sheet)}, row {row}",
            mend=f"Make the change in {STOPS_SHEET!r}, delete this sheet, and export again.",
        )
    if is_stale:
        note(f"{file.path}: the drivers' sheets are out of date: `ttcrp orders export` renews them")


def restored(
    routes: list[Route], stops: Table, instance: Instance | None, file: StrPath
) -> list[Route]:
    """The routes without what moving rows and saving as CSV do to them."""
    moved = [replace(route, stops=tuple(_with_pulled_trailers(route))) for route in routes]
    if moved != routes:
        note(f"{file}: moved rows name their old trailer: read with the one that the truck pulls")
    times = [row.cells[name] for row in stops for name in _TIMES if row.has(name)]
    if instance is None or not all(isinstance(t, str) and not _SECONDS.search(t) for t in times):
        return moved
    delivered_s: dict[str, int] = {}
    timed, before = moved, None
    while delivered_s != before:  # a second leg may wait for a truck whose rows come later
        before = dict(delivered_s)
        timed = [replace(r, stops=tuple(_with_seconds(r, instance, delivered_s))) for r in moved]
    if instance.speed_profiles:
        timed = [replace(route, stops=tuple(map(_departure_alone, route.stops))) for route in timed]
    if timed != moved:
        note(f"{file}: the times have lost their seconds, which were worked out again")
    return timed


def _edits(file: TableFile, stored: Grid) -> Iterator[tuple[str, int]]:
    """Each sheet that is not as it was exported, and its first row that differs."""
    exported = defaultdict(list)
    for _, cells in stored.lines():
        exported[cell_text(cells[0])].append(cells[-1])
    for grid in file.grids:
        if grid.sheet and grid.sheet in exported:
            rows = [(number, checksum(cells)) for number, cells in grid.lines()]
            if (row := _first_difference(rows, exported[grid.sheet])) is not None:
                yield grid.sheet, row


def _differences(
    file: TableFile, stops: Table, columns: Sequence[Column]
) -> Iterator[tuple[str, int]]:
    """The same for a workbook with no checksums, whose trucks' sheets repeat the stops."""
    by_truck: defaultdict[str, list[Row]] = defaultdict(list)
    for row in stops:
        by_truck[row.text("truck")].append(row)
    for sheet in file.sheets:
        if sheet == STOPS_SHEET or not file.grids[file.sheets.index(sheet)].has_cells():
            continue
        if not file.header(_MARKS, sheet=sheet).positions:
            continue
        own = file.read(columns, sheet=sheet).rows
        listed = by_truck[own[0].optional_text("truck") or ""] if own else []
        rows = [(row.row_number, row.cells) for row in own]
        if (number := _first_difference(rows, [row.cells for row in listed])) is not None:
            # Moving an order in the table of all stops clears its stop numbers.
            was_moved = not listed or not all(row.has("stop") for row in listed)
            yield STOPS_SHEET if was_moved else sheet, number


def _first_difference(rows: Sequence[tuple[int, object]], expected: Sequence[object]) -> int | None:
    for (number, content), wanted in zip(rows, expected, strict=False):
        if content != wanted:
            return number
    if len(rows) > len(expected):
        return rows[len(expected)][0]
    return None if len(rows) == len(expected) else rows[-1][0] + 1 if rows else 1


def _with_pulled_trailers(route: Route) -> Iterator[Stop]:
    """The export repeats the trailer on every row. A row that was given no time has been moved."""
    pulled = None
    for stop in route.stops:
        if stop.action is Action.TAKE_TRAILER or (stop.action is Action.PICKUP and not pulled):
            pulled = stop.trailer
        elif pulled and stop.trailer not in (None, pulled) and stop.start_s is None:
            stop = replace(stop, trailer=None)
        if stop.action is Action.RETURN_TRAILER or stop.drop_trailer:
            pulled = None
        yield stop


def _with_seconds(route: Route, instance: Instance, delivered_s: dict[str, int]) -> Iterator[Stop]:
    """Each time moves to the earliest second of its minute that the drive and service allow.

    `delivered_s` has the end of each delivery so far, and gains this route's.
    """
    requests = {request.id: request for request in instance.requests}
    service_s = {
        Action.TAKE_TRAILER: instance.trailer_pickup_s,
        Action.RETURN_TRAILER: instance.trailer_return_s,
    }
    free_s = {trailer.id: trailer.available_from_s for trailer in instance.trailers}
    truck = next((truck for truck in instance.trucks if truck.id == route.truck), None)
    on_duty_s = [truck.available_from_s, *(s for s, _ in truck.shifts_s or ())] if truck else []
    origin = left_s = None
    for stop in route.stops:
        here = instance.site_index.get(stop.site or "")
        ready_s, duration_s, opens_s = 0, service_s.get(stop.action, 0), None
        if origin is not None and here is not None and left_s is not None:
            paused_s = sum(to_s - from_s for from_s, to_s in stop.pauses_s)
            ready_s = left_s + instance.duration_s[origin][here] + paused_s
        if request := requests.get(stop.request or ""):
            visit = request.pickup if stop.action is Action.PICKUP else request.delivery
            duration_s, opens_s = visit.service_s, visit.earliest_s
            if stop.action is Action.PICKUP and (link := request.follows):
                opens_s = max(opens_s or 0, delivered_s.get(link.request, 0) + link.wait_s)
        arrival_s = _within_minute(stop.arrival_s, ready_s)
        start_s = _within_minute(stop.start_s, ready_s, opens_s, free_s.get(stop.trailer or ""))
        if stop.action is Action.START:
            arrival_s, start_s = (_within_minute(s, *on_duty_s) for s in (arrival_s, start_s))
        done_s = None if start_s is None else start_s + duration_s
        if request and done_s and stop.action is Action.DELIVERY:
            delivered_s[request.id] = max(done_s, delivered_s.get(request.id, 0))
        departure_s = _within_minute(
            stop.departure_s, done_s, *on_duty_s * (stop.action in _AT_REST)
        )
        origin, left_s = here, departure_s or done_s
        yield replace(stop, arrival_s=arrival_s, start_s=start_s, departure_s=departure_s)


def _within_minute(stated_s: int | None, *earliest_s: int | None) -> int | None:
    if stated_s is None:
        return None
    return max((s for s in earliest_s if s and 0 < s - stated_s < 60), default=stated_s)


def _departure_alone(stop: Stop) -> Stop:
    """Under speeds by the hour the validator times the drives, from when each outing begins."""
    departure_s = stop.departure_s if stop.action in _AT_REST else None
    return replace(stop, arrival_s=None, start_s=None, departure_s=departure_s, pauses_s=())
