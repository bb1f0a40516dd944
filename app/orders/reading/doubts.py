"""What is allowed in orders, but is often a slip. One that would make the plan wrong stops it."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise

from ttcrp.formats.orders import REQUESTS, OrderContext
from ttcrp.formats.orders.boxes import check_digit, container_numbers, plain_number, read_boxes
from ttcrp.formats.orders.findings import Slip
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.grid import cell_text
from ttcrp.itinerary import is_empty
from ttcrp.orders.findings import moments_of
from ttcrp.problem import InputError, Instance, Period, Request, RequestKind, SiteKind, Size, Visit

_BACKWARD_ENDS = {
    RequestKind.INBOUND_FULL: (SiteKind.WAREHOUSE, SiteKind.PORT),
    RequestKind.OUTBOUND_FULL: (SiteKind.PORT, SiteKind.WAREHOUSE),
}
_HEAVIEST_EMPTY_KG = 6000
_LONG_GAP_DAYS = 21
_WRONG_YEAR_DAYS = 180
_QUANTITIES = ("quantity", "quantity_20", "quantity_40")


def doubt_requests(requests: Sequence[Request], context: OrderContext) -> None:
    """Needs no instance, so that these come with the bad cells, in one message."""
    findings, sites = context.findings, context.places.sites
    timed = {request.id for request in requests if any(True for _ in moments_of([request]))}
    timed |= {r.follows.request for r in requests if r.follows and r.id in timed}
    has_weights = any(request.weight_kg for request in requests)
    for request in requests:
        row, visits = context.origins[REQUESTS.name, request.id], (request.pickup, request.delivery)
        ends = tuple(sites[visit.site].kind if visit.site else None for visit in visits)
        if ends == _BACKWARD_ENDS.get(request.kind):
            text = f"{request.kind}, but from a {ends[0]} to a {ends[1]}"
            findings.suspect(Slip.DIRECTION, text, row, name=request.id)
        oddities = {
            "leaves its trailer at a port": request.drop_trailer and ends[1] is SiteKind.PORT,
            "picked up and delivered at the same site": visits[0].site == visits[1].site,
            f"an empty that weighs over {_HEAVIEST_EMPTY_KG // 1000} t": is_empty(request)
            and request.weight_kg > _HEAVIEST_EMPTY_KG,
            "no weight, so it counts as 0 t": has_weights
            and not (request.weight_kg or is_empty(request)),
            "no date, unlike most, so it may go on any day": request.id not in timed
            and not request.follows
            and 2 * len(timed) > len(requests),
        }
        for oddity in filter(oddities.get, oddities):
            findings.assume(f"Meant as written, though odd: {oddity}", row, name=request.id)
    sharing = [r for r in requests if r.size is Size.FT20 and not (r.alone or r.follows)]
    if len(sharing) > 1 and not any(request.alone for request in requests):
        findings.assume(
            "Two 20ft boxes may share a trailer, also to another customer's site (a column alone "
            "forbids that for an order, and --set alone=yes for all)"
        )
    _doubt_numbers(requests, context)
    _doubt_dates(requests, context)


def doubt_instance(instance: Instance, context: OrderContext) -> None:
    """Names the requests that the plan will leave unserved, before the search does."""
    first_start_s = min(truck.available_from_s for truck in instance.trucks)
    payloads_kg = set(map(instance.payload_kg_of, instance.trailers))
    most_kg = math.inf if None in payloads_kg else max(filter(None, payloads_kg), default=0)
    for request in (each for each in instance.requests if each.outsource_cost is None):
        for obstacle in _obstacles(request, instance, first_start_s, most_kg):
            row = context.origins[REQUESTS.name, request.id]
            context.findings.leave_out(f"Cannot be served: {obstacle}", row, name=request.id)
    stock = Counter(container.size for container in instance.containers)
    wanted = Counter(r.size for r in instance.requests if r.kind is RequestKind.OUTBOUND_EMPTY)
    for size in wanted - stock:
        context.findings.leave_out(
            f"Cannot all be served: OE requests need {wanted[size]} empties of {size}ft, "
            f"and {stock[size]} are in stock"
        )


def doubt_totals(
    requests: Sequence[Request], totals: Sequence[Row], dead: Sequence[Row], context: OrderContext
) -> None:
    """The planner's own total checks what was read. It may count the rows that are left out."""
    figures = ((row, [cell_text(row.cells.get(n, ""))[:18] for n in _QUANTITIES]) for row in totals)
    stated = [(row, [int(text) for text in texts if text.isdecimal()]) for row, texts in figures]
    if not (stated := [(row, numbers) for row, numbers in stated if numbers]):
        return
    counts = [sum(numbers) for _, numbers in stated]
    rows = {request.id: context.origins[REQUESTS.name, request.id] for request in requests}
    boxes = most = sum(
        not r.follows or rows.get(r.follows.request) is not rows[r.id] for r in requests
    )
    for row in dead:
        with suppress(InputError):
            most += len(read_boxes(row, OrderContext(places=context.places)))
    # The last total, or the sum of several, with or without one of them all.
    if not any(boxes <= count <= most for count in (counts[-1], sum(counts), sum(counts) / 2)):
        text = f"The total is {counts[-1]:,}, but {boxes:,} boxes were read"
        context.findings.suspect(Slip.TOTAL, text, stated[-1][0])


def _doubt_numbers(requests: Sequence[Request], context: OrderContext) -> None:
    """One box may well come in, go back empty and go out again, but does none of these twice."""
    moves: defaultdict[tuple[str, RequestKind], list[Row]] = defaultdict(list)
    for request in requests:
        row = context.origins[REQUESTS.name, request.id]
        for number in map(plain_number, container_numbers(request.labels)[1]):
            rows = moves[number, request.kind]
            # A row of several boxes may give only some of their numbers.
            rows += [] if rows and rows[-1] is row else [row]
            if number[-1] != (digit := check_digit(number)):
                text = "A container number is kept, though its ISO 6346 check digit is wrong"
                context.findings.assume(text, row, name=f"{number} should end in {digit}")
    for (number, _), rows in moves.items():
        if len(rows) > 1:
            text = "The same container number is on several orders, which may be one box twice"
            context.findings.suspect(Slip.SAME_CONTAINER, text, *rows, name=number)


def _doubt_dates(requests: Sequence[Request], context: OrderContext) -> None:
    """A wrong year, or day and month swapped in every date cell, leaves weeks with no order."""
    days = sorted({context.clock.to_datetime(s).date() for s in set(moments_of(requests))})
    before, after = max(pairwise(days), key=lambda p: p[1] - p[0], default=(date.min, date.min))
    if (gap_days := (after - before).days) <= _LONG_GAP_DAYS:
        return
    text = f"No order has a date between {before:%d %b %Y} and {after:%d %b %Y}"
    swapped = [day.replace(month=day.day, day=day.month) for day in days if day.day <= 12]
    if len(swapped) == len(days) and (max(swapped) - min(swapped)).days <= _LONG_GAP_DAYS:
        context.findings.suspect(Slip.DATE_GAP, f"{text}: days and months may be swapped")
    elif gap_days > _WRONG_YEAR_DAYS:
        context.findings.suspect(Slip.DATE_GAP, f"{text}: one of the years may be wrong")
    else:
        context.findings.assume(text)


def _obstacles(
    request: Request, instance: Instance, first_start_s: int, most_kg: float
) -> Iterator[str]:
    visits = pickup, delivery = request.pickup, request.delivery
    hours = (instance.sites[instance.site_index[v.site]].open_s if v.site else None for v in visits)
    opens_s, due_s = pickup.earliest_s, delivery.latest_s
    if opens_s is not None and due_s is not None and due_s < opens_s:
        yield "due before it can be picked up"
    if any(visit.latest_s is not None and visit.latest_s < first_start_s for visit in visits):
        yield "due before any truck is available"
    elif any(map(_is_closed, hours, visits)):
        yield "the site is closed during the whole window"
    if request.weight_kg > most_kg:
        yield "heavier than a trailer's payload"


def _is_closed(periods: Sequence[Period] | None, visit: Visit) -> bool:
    if periods is None:
        return False
    at = bisect_left(periods, visit.earliest_s or 0, key=lambda period: period[1])
    return at == len(periods) or (visit.latest_s is not None and visit.latest_s < periods[at][0])
