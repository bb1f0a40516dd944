"""A plan as a spreadsheet, with a stop list for each truck."""

from collections.abc import Mapping
from pathlib import Path

from ttcrp.formats.atomic import write_bytes
from ttcrp.formats.orders.fields import Value, joined, moment_value
from ttcrp.formats.tables import csv_bytes
from ttcrp.formats.text import StrPath
from ttcrp.itinerary import Itinerary, Step, cargo_label, itineraries
from ttcrp.orders.sheets import Workbook
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.unserved import reasons_for
from ttcrp.validators import Verdict, validate

# `ttcrp validate` reads this table back, so a planner can check a change made by hand.
_STOP_HEADER = (
    *("truck", "stop", "action", "site", "site_name", "request", "cargo", "container", "trailer"),
    *("drop_trailer", "arrival", "start", "departure", "window_opens", "window_closes"),
    *("leg_km", "load_after"),
)
_TRUCK_HEADER = ("truck", "requests", "stops", "starts", "ends", "km", "driving_h")


class InvalidPlanError(InputError):
    """A plan that breaks a rule, and so is not handed to drivers."""


def write_plan(
    instance: Instance,
    solution: Solution,
    path: StrPath,
    *,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
) -> Verdict:
    """Writes a valid plan as a workbook (.xlsx), or its stops as one table (.csv)."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".xlsx", ".csv"):
        raise InputError("unknown kind of spreadsheet", file=path, mend="End it in .xlsx or .csv.")
    verdict = validate(instance, solution, container_stock=container_stock)
    if not verdict.valid:
        first = verdict.violations[0]
        raise InvalidPlanError(
            f"the plan is invalid, so it was not exported: {first.rule}: {first.message}",
            mend="`ttcrp validate` and `ttcrp report` show every violation.",
        )
    trips = itineraries(instance, verdict.solution)
    if suffix == ".csv":
        rows = [row for trip in trips for row in _stop_rows(trip)]
        write_bytes(path, csv_bytes(_STOP_HEADER, rows, byte_order_mark=True))
    else:
        reasons = reasons_for(instance, verdict, ContainerStock(container_stock))
        write_bytes(path, _workbook(instance, trips, reasons))
    return verdict


def _workbook(instance: Instance, trips: list[Itinerary], reasons: Mapping[str, str]) -> bytes:
    book = Workbook()
    book.add_sheet("Summary", _TRUCK_HEADER, [*map(_truck_row, trips), _total_row(trips)])
    stops = book.add_sheet("All stops", _STOP_HEADER, [r for t in trips for r in _stop_rows(t)])
    stops.auto_filter.ref = stops.dimensions
    unserved = [
        (request.id, request.kind.value, cargo_label(request), reasons[request.id])
        for request in instance.requests
        if request.id in reasons
    ]
    book.add_sheet("Unserved", ("request", "kind", "cargo", "reason"), unserved)
    for trip in trips:
        book.add_sheet(trip.truck, _STOP_HEADER, _stop_rows(trip))
    return book.to_bytes()


def _truck_row(trip: Itinerary) -> tuple[Value, ...]:
    first, last = trip.steps[0].stop, trip.steps[-1].stop
    return (
        *(trip.truck, trip.requests, len(trip.steps)),
        *(moment_value(first.start_s), moment_value(last.start_s)),
        *(round(trip.distance_m / 1000, 1), round(trip.drive_s / 3600, 1)),
    )


def _total_row(trips: list[Itinerary]) -> tuple[Value, ...]:
    return (
        *("Total", sum(trip.requests for trip in trips), sum(len(trip.steps) for trip in trips)),
        *(None, None),
        round(sum(trip.distance_m for trip in trips) / 1000, 1),
        round(sum(trip.drive_s for trip in trips) / 3600, 1),
    )


def _stop_rows(trip: Itinerary) -> list[tuple[Value, ...]]:
    return [(trip.truck, number, *_stop_values(step)) for number, step in enumerate(trip.steps)]


def _stop_values(step: Step) -> tuple[Value, ...]:
    stop, visit = step.stop, step.visit
    moments_s = stop.arrival_s, stop.start_s, stop.departure_s, visit.earliest_s, visit.latest_s
    return (
        stop.action.value.replace("_", " "),
        stop.site,
        step.site.name if step.site else None,
        stop.request,
        cargo_label(step.request) if step.request else None,
        stop.container,
        stop.trailer,
        "yes" if step.drops_trailer else None,
        *map(moment_value, moments_s),
        round(step.distance_m / 1000, 1),
        joined(request.id for request in step.load) or None,
    )
