"""What is allowed in orders, but is more often a slip."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import pairwise

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import REQUESTS, OrderContext
from ttcrp.formats.orders.numbering import container_numbers
from ttcrp.formats.orders.windows import DAY_S
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.columns import is_label
from ttcrp.formats.tables.dates import date_readings, time_of_day_s
from ttcrp.formats.tables.grid import Cell, cell_text
from ttcrp.itinerary import is_empty
from ttcrp.problem import Instance, Request, RequestKind, SiteKind, Visit
from ttcrp.problem.clock import to_datetime
from ttcrp.problem.spelling import folded, quoted

_BACKWARD_ENDS = {
    RequestKind.INBOUND_FULL: (SiteKind.WAREHOUSE, SiteKind.PORT),
    RequestKind.OUTBOUND_FULL: (SiteKind.PORT, SiteKind.WAREHOUSE),
}
_HEAVIEST_EMPTY_KG = 6000
_LIGHTEST_BOX_KG = 100
_LONGEST_GAP_DAYS = 21
_MOST_NAMED = 10
_ANY_DAY = datetime(2000, 1, 1)


def doubts(instance: Instance) -> Iterator[str]:
    requests = instance.requests
    ids_by_doubt = defaultdict(list)
    first_start_s = min(truck.available_from_s for truck in instance.trucks)
    numbers = Counter(number for request in requests for number in _numbers(request))
    timed = {request.id for request in requests if _has_window(request)}
    timed |= {r.follows.request for r in requests if r.follows and r.id in timed}
    for truck in instance.trucks:
        if remark := _remark(truck.labels, "out_of_service"):
            ids_by_doubt[f"Planned, though a label says {remark}"].append(truck.id)
    for request in requests:
        if remark := _remark(request.labels, "cancelled"):
            ids_by_doubt[f"Planned, though a label says {remark}"].append(request.id)
        if request.id not in timed and not request.follows and 2 * len(timed) > len(requests):
            ids_by_doubt["No date, unlike most, so it may go on any day"].append(request.id)
        for doubt in _doubts_of(request, instance, first_start_s):
            ids_by_doubt[doubt].append(request.id)
        if any(numbers[number] > 1 for number in _numbers(request)):
            ids_by_doubt["The same container number is on several boxes"].append(request.id)
    for doubt, ids in ids_by_doubt.items():
        more = f" and {len(ids) - _MOST_NAMED:,} more" if len(ids) > _MOST_NAMED else ""
        yield f"{doubt}: {', '.join(ids[:_MOST_NAMED])}{more}."
    yield from _gaps(requests)
    stock = Counter(container.size for container in instance.containers)
    wanted = Counter(r.size for r in requests if r.kind is RequestKind.OUTBOUND_EMPTY)
    for size in wanted - stock:
        yield f"OE requests need {wanted[size]} empties of {size}ft; {stock[size]} are in stock."


def doubts_of_totals(
    instance: Instance, totals: Sequence[Row], context: OrderContext
) -> Iterator[str]:
    """The planner's own total of the quantities is a check on what was read."""
    columns = ("quantity", "quantity_20", "quantity_40")
    figures = [
        (row, [cell_text(row.cells.get(name, ""))[:18] for name in columns]) for row in totals
    ]
    stated = [row for row, texts in figures if any(map(str.isdecimal, texts))]
    counts = [
        sum(int(t) for t in texts if t.isdecimal()) for row, texts in figures if row in stated
    ]
    if not stated:
        return
    rows = {r.id: context.origins[REQUESTS.name, r.id] for r in instance.requests}
    boxes = sum(
        not r.follows or rows[r.follows.request] is not rows[r.id] for r in instance.requests
    )
    if boxes not in (counts[-1], sum(counts), sum(counts) / 2):  # the last, with subtotals or not
        yield f"The total in {stated[-1].place} is {counts[-1]:,}, but {boxes:,} boxes were read."


def doubts_of_labels(rows: Sequence[Row], context: OrderContext, example: str) -> Iterator[str]:
    """A column of dates that is not understood may well be a deadline."""
    examples: dict[str, Cell] = {}
    for row in rows:
        examples = {**row.others, **examples}
    for title, cell in examples.items():
        text = cell_text(cell)
        is_time = time_of_day_s(text) is not None or date_readings(text, near=_ANY_DAY)
        is_settled = is_label(title) or folded(title) in context.label_names
        if is_time and not text.isdecimal() and not is_settled:
            yield (
                f"Column {quoted(title)} holds dates or times that the plan does not obey. If it "
                f'should, say what they are, as in --column "{title}={example}".'
            )


def _remark(labels: Mapping[str, str], meaning: str) -> str | None:
    texts = (text for text in labels.values() if vocabulary.meaning("remarks", text) == meaning)
    return next(map(quoted, texts), None)


def _has_window(request: Request) -> bool:
    visits = request.pickup, request.delivery
    return any(visit.earliest_s is not None or visit.latest_s is not None for visit in visits)


def _numbers(request: Request) -> list[tuple[RequestKind, str]]:
    """One box may well come in, go back empty and go out again, but does none of these twice."""
    return [(request.kind, number) for number in container_numbers(request.labels)[1]]


def _doubts_of(request: Request, instance: Instance, first_start_s: int) -> Iterator[str]:
    visits = pickup, delivery = request.pickup, request.delivery
    sites = [instance.sites[instance.site_index[v.site]] if v.site else None for v in visits]
    ends = tuple(site and site.kind for site in sites)
    if ends == _BACKWARD_ENDS.get(request.kind):
        yield f"{request.kind}, but from a {ends[0]} to a {ends[1]}"
    if request.drop_trailer and ends[1] is SiteKind.PORT:
        yield "Leaves its trailer at a port"
    if not (request.drop_trailer or request.follows) and (drop := _remark(request.labels, "drop")):
        yield f"Keeps its trailer, though a label says {drop}: use the column drop_trailer"
    if pickup.site == delivery.site:
        yield "Picked up and delivered at the same site"
    opens_s, due_s = pickup.earliest_s, delivery.latest_s
    if opens_s is not None and due_s is not None and due_s < opens_s:
        yield "Due before it can be picked up"
    if any(visit.latest_s is not None and visit.latest_s < first_start_s for visit in visits):
        yield "Due before any truck is available"
    elif any(site and _is_closed(site.open_s, v) for site, v in zip(sites, visits, strict=True)):
        yield "The site is closed during the whole window"
    if any(visit.latest_s and visit.latest_s % DAY_S == 0 for visit in visits):
        yield "A latest time of 00:00, which is the start of that day"
    if instance.payload_kg is not None and request.weight_kg > instance.payload_kg:
        yield "Heavier than a trailer's payload"
    if is_empty(request) and request.weight_kg > _HEAVIEST_EMPTY_KG:
        yield f"An empty that weighs over {_HEAVIEST_EMPTY_KG // 1000} t"
    if 0 < request.weight_kg < _LIGHTEST_BOX_KG:
        yield f"A weight under {_LIGHTEST_BOX_KG} kg, which may be in tonnes"


def _is_closed(periods: Sequence[tuple[int, int]] | None, visit: Visit) -> bool:
    if periods is None or visit.latest_s is None:
        return False
    opens_s, closes_s = visit.earliest_s or 0, visit.latest_s
    return not any(first_s <= closes_s and opens_s <= last_s for first_s, last_s in periods)


def _gaps(requests: Sequence[Request]) -> Iterator[str]:
    """A wrong year, or day and month swapped in every date cell, leaves weeks with no order."""
    visits = (visit for request in requests for visit in (request.pickup, request.delivery))
    days = sorted({s // DAY_S for v in visits for s in (v.earliest_s, v.latest_s) if s is not None})
    for before, after in pairwise(days):
        if after - before > _LONGEST_GAP_DAYS:
            first, last = (f"{to_datetime(day * DAY_S):%d %b %Y}" for day in (before, after))
            yield (
                f"No order has a date between {first} and {last}. Check the years, and that no "
                "day and month were swapped."
            )
            return
