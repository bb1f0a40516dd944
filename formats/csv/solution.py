"""A solution as a table with one row for each stop."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise

from ttcrp.formats.csv import exported_plan
from ttcrp.formats.fields import solution_clock, whole
from ttcrp.formats.native.solution import stop_fields
from ttcrp.formats.orders.fields import Value, label_values, split_list
from ttcrp.formats.plain.solutions import figure_named, from_seconds, with_figures
from ttcrp.formats.published.solution import ACTIONS as PUBLISHED_ACTIONS
from ttcrp.formats.tables import Column, Faults, Row, TableFile, csv_bytes
from ttcrp.formats.tables.cells import number_readings
from ttcrp.formats.tables.grid import cell_text
from ttcrp.problem import Action, Claims, Instance, Period, RequestKind, Route, Solution, Stop
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.solution import most_stops
from ttcrp.problem.spelling import folded, quoted


def _optional(name: str, *aliases: str) -> Column:
    return Column(name, required=False, aliases=aliases)


_COLUMNS = (
    Column("truck", aliases=("truck_id", "vehicle", "vehicle_id")),
    _optional("stop", "stop_number", "stop_no", "sequence", "seq", "position", "step"),
    Column("action", aliases=("activity", "operation")),
    _optional("site", "site_id", "location", "location_id", "location_code"),
    _optional("request", "request_id", "order_id"),
    _optional("request_kind"),
    _optional("trailer", "trailer_id"),
    _optional("container", "container_id"),
    _optional("drop_trailer", "drop"),
    _optional("arrival", "arrival_time", "arrive"),
    _optional("start", "start_time", "service_start", "start_of_service", "time"),
    _optional("departure", "departure_time", "depart"),
    _optional("pauses"),
)
_KINDS = {kind.value: kind for kind in RequestKind}
_SYNONYMS = {
    Action.TAKE_TRAILER: ("pickup_trailer", "trailer_pickup", "hitch", "hitch_trailer"),
    Action.PICKUP: ("load",),
    Action.DELIVERY: ("deliver", "unload"),
    Action.RETURN_TRAILER: ("trailer_return",),
    Action.PARK: ("parking",),
}
_ACTIONS = {action.value: action for action in Action}
_OTHER_SPELLINGS: dict[str, tuple[Action, RequestKind | None]] = {
    **{folded(name): (action, None) for action, names in _SYNONYMS.items() for name in names},
    **{folded(name): meaning for name, meaning in PUBLISHED_ACTIONS.items()},
}


def parse(file: TableFile, instance: Instance | None = None) -> Solution:
    """`instance` lets an export that lost its seconds be read all the same."""
    is_export = exported_plan.is_export(file)
    sheet = exported_plan.stops_sheet(file) if is_export else None
    table = file.read(_COLUMNS, sheet=sheet, most_rows=most_stops(instance))
    times = (row.cells.get(name) for row in table for name in ("arrival", "start", "departure"))
    clock = solution_clock(None, instance, times)
    moment_s = partial(_moment_s, clock, instance)
    faults = Faults()
    rows_by_truck: dict[str, list[Row]] = defaultdict(list)
    stops = {}
    for row in table:
        truck, stop = faults.attempt(row.text, "truck"), faults.attempt(_stop, row, moment_s)
        if truck and stop:
            rows_by_truck[truck].append(row)
            stops[row.row_number] = stop
    faults.check()
    routes = [
        Route(truck=truck, stops=tuple(stops[row.row_number] for row in route))
        for truck, rows in rows_by_truck.items()
        for route in _routes(rows)
    ]
    if is_export:
        exported_plan.check_truck_sheets(file, table, _COLUMNS)
        routes = exported_plan.restored(routes, table, instance, file.path)
    claims = with_figures(Claims(), {} if is_export else _totals(rows_by_truck, instance), instance)
    return Solution(routes=tuple(routes), claims=claims, clock=clock)


def _totals(
    rows_by_truck: Mapping[str, Sequence[Row]], instance: Instance | None
) -> dict[str, float]:
    """The figures of columns that repeat one for the plan, or one for each truck.

    A column that changes along a route is about legs, and one of fractions about money or
    kilometres: both are remarks. The trucks' bills do not add up to the plan's, so they are too.
    """
    cells: dict[str, dict[str, dict[object, Row]]] = defaultdict(lambda: defaultdict(dict))
    for truck, rows in rows_by_truck.items():
        for row in rows:
            for title in filter(_is_summed, row.others):
                cells[title][truck][row.others[title]] = row
    totals = {}
    for title, by_truck in cells.items():
        is_whole = all(type(whole(cell)) is int for its in by_truck.values() for cell in its)
        if all(len(its) == 1 for its in by_truck.values()) and (
            is_whole or "total" in title.lower()
        ):
            rows = [row for its in by_truck.values() for row in its.values()]
            figures = [row.with_cell(title, row.others[title]).number(title) for row in rows]
            if len(set(figures)) == 1:
                totals[title] = figures[0]
            elif not (figure_named(title) == "cost" and instance and instance.costs):
                totals[title] = sum(figures)
    return totals


def _is_summed(title: str) -> bool:
    return figure_named(title) in ("cost", "travel", "distance_m", "travel_s")


def _moment_s(clock: Clock, instance: Instance | None, row: Row, column: str) -> int:
    if not number_readings(cell_text(row.cells[column])):
        return row.moment_s(column, clock)
    seconds = row.number(column)
    try:
        return from_seconds(seconds, instance)
    except InputError as error:
        raise row.error(error.problem, column=column, mend=error.mend) from None


def _routes(rows: list[Row]) -> Iterator[list[Row]]:
    """One truck's rows in order. A start after other rows, or a row after an end, begins anew."""
    numbered = any(row.has("stop") for row in rows)
    if numbered and len({row.integer("stop") for row in rows}) == len(rows):
        rows = sorted(rows, key=lambda row: row.integer("stop"))
    route = rows[:1]
    for before, row in pairwise(rows):
        if _meaning(before)[0] is Action.END or _meaning(row)[0] is Action.START:
            yield route
            route = []
        elif numbered and row.integer("stop") < before.integer("stop"):
            raise row.error(
                f"the stop numbers of truck {quoted(row.text('truck'))} repeat and go back",
                column="stop",
                mend="Number each truck's stops once each, or delete the column.",
            )
        route.append(row)
    yield route


def _meaning(row: Row) -> tuple[Action, RequestKind | None]:
    spelt = _OTHER_SPELLINGS.get(folded(row.text("action")[:200]))
    return spelt or (row.choice("action", _ACTIONS), None)


def _stop(row: Row, moment_s: Callable[[Row, str], int]) -> Stop:
    action, kind = _meaning(row)
    return Stop(
        action=action,
        site=row.optional_text("site"),
        request=row.optional_text("request"),
        request_kind=row.optional_choice("request_kind", _KINDS) or kind,
        trailer=row.optional_text("trailer"),
        container=row.optional_text("container"),
        drop_trailer=row.optional_boolean("drop_trailer"),
        arrival_s=moment_s(row, "arrival") if row.has("arrival") else None,
        start_s=moment_s(row, "start") if row.has("start") else None,
        departure_s=moment_s(row, "departure") if row.has("departure") else None,
        pauses_s=tuple(_pauses(row, moment_s)),
    )


def _pauses(row: Row, moment_s: Callable[[Row, str], int]) -> Iterator[Period]:
    for pause in split_list(row.optional_text("pauses") or ""):
        ends = re.split(r" to | - |\u2013", pause)
        if len(ends) != 2:
            mend = "Write it like 2019-06-12 08:00 to 2019-06-12 08:15, and put | between two."
            raise row.error(f"{quoted(pause)} is not a pause", column="pauses", mend=mend)
        from_s, to_s = (moment_s(row.with_cell("pauses", end.strip()), "pauses") for end in ends)
        yield from_s, to_s


def pauses_text(stop: Stop, clock: Clock = WALL_CLOCK) -> str | None:
    text = partial(clock.to_iso, separator=" ")
    return " | ".join(" to ".join(map(text, pause)) for pause in stop.pauses_s) or None


def stop_labels(instance: Instance) -> Callable[[str, Stop], dict[str, Value]]:
    """Gives a stop's cells of labels: its request's, or at the start of a route its truck's."""
    requests = {request.id: request.labels for request in instance.requests}
    trucks = {truck.id: truck.labels for truck in instance.trucks}

    def cells(truck: str, stop: Stop) -> dict[str, Value]:
        if stop.action is Action.START:
            return label_values(trucks.get(truck, {}))
        return label_values(requests.get(stop.request or "", {}))

    return cells


def encode(solution: Solution, instance: Instance) -> bytes:
    routes = [route for route in solution.routes if route.stops]
    labels = stop_labels(instance)
    records = [
        record | labels(route.truck, stop)
        for route in routes
        for stop, record in zip(route.stops, _records(route, instance.clock), strict=True)
    ]
    header = list(dict.fromkeys((*(c.name for c in _COLUMNS), *(n for r in records for n in r))))
    for name in ("request_kind", "pauses"):
        if all(record[name] is None for record in records):
            header.remove(name)
    data = csv_bytes(header, ([record.get(name) for name in header] for record in records))
    _check_reads_back(data, routes, instance)
    return data


def _records(route: Route, clock: Clock) -> Iterator[dict[str, object]]:
    first = 0 if route.stops[0].action is Action.START else 1
    for number, stop in enumerate(route.stops, start=first):
        drop = None if stop.drop_trailer is None else "yes" if stop.drop_trailer else "no"
        fields = stop_fields(stop, clock, separator=" ")
        yield fields | {
            "truck": route.truck,
            "stop": number,
            "drop_trailer": drop,
            "pauses": pauses_text(stop, clock),
        }


def _check_reads_back(data: bytes, routes: Sequence[Route], instance: Instance) -> None:
    mend = "Write the solution as JSON."
    try:
        read_back = set(parse(TableFile("", data=data), instance).routes)
    except InputError as error:
        raise InputError(f"CSV cannot hold this solution: {error.problem}", mend=mend) from None
    for route in routes:
        if Route(truck=route.truck, stops=tuple(route.stops)) not in read_back:
            raise InputError(f"CSV cannot hold the route of {quoted(route.truck)}", mend=mend)
