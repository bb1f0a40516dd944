"""A plan as a spreadsheet: a summary, all stops, what is left out, the bill, a sheet a driver."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ttcrp.formats.csv.exported_plan import CHECKSUM_SHEET, STOPS_SHEET, checksum
from ttcrp.formats.csv.solution import pauses_text, stop_labels
from ttcrp.formats.orders.fields import Value, joined, moment_value
from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
from ttcrp.formats.tables import csv_bytes
from ttcrp.formats.text import StrPath
from ttcrp.formats.vocabulary import Language
from ttcrp.itinerary import Itinerary, Step, cargo_label, itineraries, orders_of, reasons_for
from ttcrp.loading import roads_remark
from ttcrp.orders.sheets.driver import add_driver_sheet
from ttcrp.orders.sheets.workbook import EXACT_DATE_FORMAT, Phrases, Workbook
from ttcrp.problem import ContainerStock, InputError, Instance, Request, Solution, Visit
from ttcrp.problem.clock import Clock
from ttcrp.validators import Verdict, validate
from ttcrp.validators.bill import Bill, Outing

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
_SUBCONTRACTED_HEADER = ("request", "kind", "cargo", "pickup_site", "delivery_site", "amount")
_LATE_HEADER = ("request", "truck", "task", "place", "due", "starts", "late_min", "amount")
_OUTING_HEADER = ("truck", "outing_no", "place", "starts", "ends", "duty_h", "km", "orders")
_BILL_HEADER = ("truck", "bill_line", "quantity", "unit", "price", "amount")
_MONEY_COLUMNS = ("price", "amount", "cost")
_PRICES = {
    "distance": "per_km",
    "time": "per_hour",
    "trucks": "per_truck",
    "outings": "per_outing",
}
_UNITS = {"m": ("km", 1000), "s": ("hour_unit", 3600)}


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
        reasons = reasons_for(instance, verdict, ContainerStock(container_stock), phrases.language)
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
        unit = verdict.bill.currency and f" ({verdict.bill.currency})"
        titles = [phrases(name) + unit * (name in _MONEY_COLUMNS) for name in names]
        sheet = book.add_sheet(phrases(title), [*titles, *header[len(names) :]], rows)
        for name, cells in zip(names, sheet.columns, strict=False):
            for cell in cells if name in _MONEY_COLUMNS else ():
                cell.number_format = "#,##0"
        return sheet

    outings = defaultdict(list)
    for outing in verdict.outings:
        outings[outing.truck].append(outing)
    has_parks, orders = len(verdict.outings) > len(outings), orders_of(instance)
    names = (*_TRUCK_HEADER, *["outings"] * has_parks, *["cost"] * bool(verdict.bill))
    summary = add("summary", names, _summary(instance, trips, verdict, outings, names, phrases))
    if roads_remark(instance):
        summary.cell(summary.max_row + 2, 1, phrases("approximate"))
    stops = book.add_sheet(STOPS_SHEET, *_stops(instance, trips), date_format=EXACT_DATE_FORMAT)
    stops.auto_filter.ref = stops.dimensions
    left = [request for request in instance.requests if request.id in reasons]
    stranded = [request for request in left if request.outsource_cost is None]
    add("unserved", _UNSERVED_HEADER, _unserved(stranded, reasons, phrases))
    for title, header, records in (
        ("subcontracted", _SUBCONTRACTED_HEADER, _subcontracted(instance, left, phrases)),
        ("late", _LATE_HEADER, _late(instance, trips, verdict, phrases)),
        ("outings_sheet", _OUTING_HEADER, _outings(instance, trips, outings, orders) * has_parks),
        ("bill", _BILL_HEADER, list(_bill(instance, verdict, phrases))),
    ):
        if records:
            add(title, header, records)
    drivers = [
        add_driver_sheet(book, instance.name, trip, outings[trip.truck], orders, phrases)
        for trip in trips
    ]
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
    instance: Instance,
    trips: list[Itinerary],
    verdict: Verdict,
    outings: Mapping[str, Sequence[Outing]],
    header: Sequence[str],
    phrases: Phrases,
) -> Records:
    duties = {duty.truck: duty for duty in verdict.duties}

    def figures(of: list[Itinerary], bill: Bill) -> dict[str, Value]:
        its_duties = [duties[trip.truck] for trip in of if trip.truck in duties]
        found: dict[str, Value] = {
            "requests": sum(trip.requests for trip in of),
            "stops": sum(len(trip.steps) for trip in of),
            "km": round(sum(trip.distance_m for trip in of) / 1000, 1),
            "driving_h": round(sum(trip.drive_s for trip in of) / 3600, 1),
            "duty_h": round(sum(duty.duty_s for duty in its_duties) / 3600, 1),
            "waiting_h": round(sum(duty.waiting_s for duty in its_duties) / 3600, 1),
            "outings": sum(len(outings[trip.truck]) for trip in of),
            "cost": bill.cost,
        }
        return {name: value for name, value in found.items() if name in header}

    records: list[dict[str, Value]] = [
        {
            **_labels(trip.labels, header),
            "truck": trip.truck,
            "starts": moment_value(trip.steps[0].stop.departure_s, instance.clock),
            "ends": moment_value(trip.steps[-1].stop.start_s, instance.clock),
            **figures([trip], verdict.bill.by_truck.get(trip.truck, Bill())),
        }
        for trip in trips
    ]
    if verdict.unserved > verdict.stranded:
        line = verdict.bill["subcontracting"]
        counts = {"requests": line.quantity, "cost": line.amount}
        records.append({"truck": phrases("subcontracted"), **counts})
    records.append({"truck": phrases("total"), **figures(trips, verdict.bill)})
    if verdict.stranded:
        records.append({"truck": phrases("unserved"), "requests": verdict.stranded})
    if verdict.late_stops:
        records.append({"truck": phrases("late"), "stops": len(verdict.late_stops)})
    return records


def _request(request: Request, header: Sequence[str], phrases: Phrases) -> dict[str, Value]:
    words = {"request": request.id, "kind": phrases.kind(request), "cargo": phrases.cargo(request)}
    return _labels(request.labels, header) | words


def _unserved(requests: Sequence[Request], reasons: Mapping[str, str], phrases: Phrases) -> Records:
    return [_request(r, _UNSERVED_HEADER, phrases) | {"reason": reasons[r.id]} for r in requests]


def _subcontracted(instance: Instance, unserved: Sequence[Request], phrases: Phrases) -> Records:
    """With all that the subcontractor has to be told."""
    places: dict[str | None, str] = {site.id: site.name or site.id for site in instance.sites}

    def end(visit: Visit) -> str:
        window = phrases.window(visit)
        return ", ".join(filter(None, (places.get(visit.site, phrases("any_depot")), window)))

    return [
        _request(request, _SUBCONTRACTED_HEADER, phrases)
        | {"pickup_site": end(request.pickup), "delivery_site": end(request.delivery)}
        | {"amount": request.outsource_cost}
        for request in unserved
        if request.outsource_cost is not None
    ]


def _late(
    instance: Instance, trips: list[Itinerary], verdict: Verdict, phrases: Phrases
) -> Records:
    steps = {trip.truck: trip.steps for trip in trips}
    return [
        {
            **_labels(step.request.labels if step.request else {}, _LATE_HEADER),
            "request": late.request,
            "truck": late.truck,
            "task": phrases.task(step),
            "place": step.place,
            "due": moment_value(step.visit.due_s, instance.clock),
            "starts": moment_value(step.stop.start_s, instance.clock),
            "late_min": _late_min(step),
            "amount": late.amount,
        }
        for late in verdict.late_stops
        for step in [steps[late.truck][late.stop]]
    ]


def _late_min(step: Step) -> int | None:
    return -(-step.late_s // 60) or None


def _outings(
    instance: Instance,
    trips: list[Itinerary],
    outings: Mapping[str, Sequence[Outing]],
    orders: Mapping[str, str],
) -> list[dict[str, Value]]:
    records: list[dict[str, Value]] = []
    for trip in trips:
        for number, outing in enumerate(outings[trip.truck], start=1):
            first, *steps = trip.steps[outing.first_stop : outing.last_stop + 1]
            served = dict.fromkeys(orders[step.request.id] for step in steps if step.request)
            records.append(
                {
                    "truck": trip.truck,
                    "outing_no": number,
                    "place": first.place,
                    "starts": moment_value(outing.departure_s, instance.clock),
                    "ends": moment_value(outing.arrival_s, instance.clock),
                    "duty_h": round(outing.duty_s / 3600, 1),
                    "km": round(sum(step.distance_m for step in steps) / 1000, 1),
                    "orders": joined(served),
                }
            )
    return records


def _bill(instance: Instance, verdict: Verdict, phrases: Phrases) -> Iterator[dict[str, Value]]:
    """The plan's lines and total, and then each truck's."""
    bills = [(phrases("whole_plan"), verdict.bill), *verdict.bill.by_truck.items()]
    for whose, bill in bills if verdict.bill else ():
        for line in bill.lines:
            if bill is not verdict.bill and line.name == "subcontracting":
                continue
            unit, size = _UNITS.get(line.unit, (None, 1))
            yield {
                "truck": whose,
                "bill_line": phrases(f"bill_{line.name}"),
                "quantity": round(line.quantity / size, 3),
                "unit": unit and phrases(unit),
                "price": getattr(instance.costs, _PRICES.get(line.name, ""), None),
                "amount": line.amount,
            }
        yield {"truck": whose, "bill_line": phrases("total"), "amount": bill.cost}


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
    rules = ("due", "late_min", "pauses", "weight_after_kg", "line", "site_estimated")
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
        "container": step.container,
        "trailer": stop.trailer,
        "drop_trailer": "yes" if step.drops_trailer else None,
        "arrival": moment_value(stop.arrival_s, clock),
        "start": moment_value(stop.start_s, clock),
        "departure": moment_value(stop.departure_s, clock),
        "window_opens": moment_value(visit.earliest_s, clock),
        "window_closes": moment_value(visit.latest_s, clock),
        "due": moment_value(visit.due_s, clock),
        "late_min": _late_min(step),
        "leg_km": round(step.distance_m / 1000, 1),
        "load_after": joined(aboard.id for aboard in step.load) or None,
        "pauses": pauses_text(stop, clock),
        "weight_after_kg": step.weight_kg or None,
        "line": request.line if request else None,
        "site_estimated": "yes" if step.site and step.site.estimated else None,
    }
