"""A plan as a spreadsheet: a summary, all stops, what is left out, and a sheet for each driver."""

from collections.abc import Mapping, Sequence
from typing import Any

from ttcrp.formats.csv.exported_plan import CHECKSUM_SHEET, STOPS_SHEET, checksum
from ttcrp.formats.csv.solution import pauses_text, stop_labels
from ttcrp.formats.orders.fields import Value, joined, moment_value
from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
from ttcrp.formats.tables import csv_bytes
from ttcrp.formats.text import StrPath
from ttcrp.formats.vocabulary import Language
from ttcrp.itinerary import Itinerary, Step, cargo_label, itineraries, reasons_for
from ttcrp.loading import roads_remark
from ttcrp.orders.sheets.driver import add_driver_sheet
from ttcrp.orders.sheets.workbook import EXACT_DATE_FORMAT, Phrases, Workbook
from ttcrp.problem import ContainerStock, InputError, Instance, Solution
from ttcrp.problem.clock import Clock
from ttcrp.validators import Verdict, validate

Records = Sequence[Mapping[str, Value]]

# `ttcrp validate` reads this table back, so a planner can check a change made by hand.
_STOP_HEADER = (
    *("truck", "stop", "action", "site", "site_name", "request", "cargo", "container", "trailer"),
    *("drop_trailer", "arrival", "start", "departure", "window_opens", "window_closes"),
    *("leg_km", "load_after"),
)
_TRUCK_HEADER = (
    "truck",
    "requests",
    "stops",
    "starts",
    "ends",
    "km",
    "driving_h",
    "duty_h",
    "waiting_h",
)
_UNSERVED_HEADER = ("request", "kind", "cargo", "reason")


class InvalidPlanError(InputError):
    """A plan that breaks a rule, and so is not handed to drivers."""


def write_plan(
    instance: Instance,
    solution: Solution,
    path: StrPath,
    *,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    language: Language | str = Language.ENGLISH,
    force: bool = False,
) -> Verdict:
    """Writes a valid plan as a workbook (.xlsx), or its stops as one table (.csv).

    `language` is "en" or "vi". The table of all stops is always in English. A workbook that was
    edited, or a file that holds something else, is replaced only with `force`.
    """
    kind = check_output(path, FileKind.XLSX, FileKind.CSV, holds=Holds.SOLUTION, force=force)
    phrases = Phrases(language, instance.clock)
    verdict = validate(instance, solution, container_stock=container_stock)
    if not verdict.valid:
        first = verdict.violations[0]
        raise InvalidPlanError(
            f"the plan is invalid, so it was not exported: {first.rule}: {first.message}",
            mend="`ttcrp validate` and `ttcrp report` show every violation.",
        )
    trips = itineraries(instance, verdict.solution)
    if kind is FileKind.CSV:
        data = csv_bytes(*_stops(instance, trips), byte_order_mark=True)
    else:
        reasons = reasons_for(instance, verdict, ContainerStock(container_stock))
        data = _workbook(instance, verdict, trips, reasons, phrases)
    write_output(path, data, kind, holds=Holds.SOLUTION, force=force)
    return verdict


def _workbook(
    instance: Instance,
    verdict: Verdict,
    trips: list[Itinerary],
    reasons: Mapping[str, str],
    phrases: Phrases,
) -> bytes:
    book = Workbook(hidden_title=CHECKSUM_SHEET)

    def add(title: str, names: Sequence[str], records: Records) -> Any:
        header, rows = _table(names, records)
        return book.add_sheet(phrases(title), [*map(phrases, names), *header[len(names) :]], rows)

    summary = add("summary", _TRUCK_HEADER, _summary(instance, trips, verdict, phrases))
    if roads_remark(instance):
        summary.cell(summary.max_row + 2, 1, phrases("approximate"))
    stops = book.add_sheet(STOPS_SHEET, *_stops(instance, trips), date_format=EXACT_DATE_FORMAT)
    stops.auto_filter.ref = stops.dimensions
    add("unserved", _UNSERVED_HEADER, _unserved(instance, reasons, phrases))
    drivers = [add_driver_sheet(book, instance, trip, phrases) for trip in trips]
    _add_checksums(book, [stops, *drivers])
    return book.to_bytes()


def _add_checksums(book: Workbook, sheets: Sequence[Any]) -> None:
    rows = [
        (sheet.title, checksum(cells))
        for sheet in sheets
        for cells in sheet.values
        if any(cell not in (None, "") for cell in cells)
    ]
    book.add_hidden_sheet(rows)


def _table(names: Sequence[str], records: Records) -> tuple[list[str], list[list[Value]]]:
    """The named columns, and after them whichever others the records fill."""
    filled = (name for record in records for name, value in record.items() if value is not None)
    header = list(dict.fromkeys((*names, *filled)))
    return header, [[record.get(name) for name in header] for record in records]


def _summary(
    instance: Instance, trips: list[Itinerary], verdict: Verdict, phrases: Phrases
) -> Records:
    duties = {duty.truck: duty for duty in verdict.duties}

    def figures(of: list[Itinerary]) -> dict[str, Value]:
        its_duties = [duties[trip.truck] for trip in of if trip.truck in duties]
        return {
            "requests": sum(trip.requests for trip in of),
            "stops": sum(len(trip.steps) for trip in of),
            "km": round(sum(trip.distance_m for trip in of) / 1000, 1),
            "driving_h": round(sum(trip.drive_s for trip in of) / 3600, 1),
            "duty_h": round(sum(duty.duty_s for duty in its_duties) / 3600, 1),
            "waiting_h": round(sum(duty.waiting_s for duty in its_duties) / 3600, 1),
        }

    records: list[dict[str, Value]] = [
        {
            **_labels(trip.labels, _TRUCK_HEADER),
            "truck": trip.truck,
            "starts": moment_value(trip.steps[0].stop.departure_s, instance.clock),
            "ends": moment_value(trip.steps[-1].stop.start_s, instance.clock),
            **figures([trip]),
        }
        for trip in trips
    ]
    records.append({"truck": phrases("total"), **figures(trips)})
    if verdict.unserved:
        records.append({"truck": phrases("unserved"), "requests": verdict.unserved})
    return records


def _unserved(instance: Instance, reasons: Mapping[str, str], phrases: Phrases) -> Records:
    return [
        {
            **_labels(request.labels, _UNSERVED_HEADER),
            "request": request.id,
            "kind": phrases.kind(request),
            "cargo": phrases.cargo(request),
            "reason": reasons[request.id],
        }
        for request in instance.requests
        if request.id in reasons
    ]


def _labels(labels: Mapping[str, str], taken: Sequence[str]) -> dict[str, Value]:
    return {f"label: {name}" if name in taken else name: text for name, text in labels.items()}


def _stops(instance: Instance, trips: list[Itinerary]) -> tuple[list[str], list[list[Value]]]:
    labels = stop_labels(instance)
    records = [
        {
            "truck": trip.truck,
            "stop": number,
            **_stop(step, instance.clock),
            **labels(trip.truck, step.stop),
        }
        for trip in trips
        for number, step in enumerate(trip.steps)
    ]
    rules = ("pauses", "weight_after_kg", "line", "site_estimated")
    used = [name for name in rules if any(record[name] for record in records)]
    return _table((*_STOP_HEADER, *used), records)


def _stop(step: Step, clock: Clock) -> dict[str, Value]:
    stop, visit, request = step.stop, step.visit, step.request
    return {
        "action": stop.action.value.replace("_", " "),
        "site": stop.site,
        "site_name": step.site.name if step.site else None,
        "request": stop.request,
        "cargo": cargo_label(request) if request else None,
        "container": stop.container,
        "trailer": stop.trailer,
        "drop_trailer": "yes" if step.drops_trailer else None,
        "arrival": moment_value(stop.arrival_s, clock),
        "start": moment_value(stop.start_s, clock),
        "departure": moment_value(stop.departure_s, clock),
        "window_opens": moment_value(visit.earliest_s, clock),
        "window_closes": moment_value(visit.latest_s, clock),
        "leg_km": round(step.distance_m / 1000, 1),
        "load_after": joined(aboard.id for aboard in step.load) or None,
        "pauses": pauses_text(stop, clock),
        "weight_after_kg": step.weight_kg or None,
        "line": request.line if request else None,
        "site_estimated": "yes" if step.site and step.site.estimated else None,
    }
