"""Squaring the orders' empties with the depots.

A haulier seldom lists a shipping line's stock: the booking says where the empty is to be had, and
where it goes back. What is assumed for that is told.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import REQUESTS, OrderContext
from ttcrp.formats.orders.equipment import ASSUMED_EMPTY
from ttcrp.formats.tables import Row
from ttcrp.problem import EmptyContainer, Request, RequestKind, ReturnDepot, SiteKind, Size
from ttcrp.problem.spelling import folded, quoted

if TYPE_CHECKING:
    from ttcrp.geodata import Region


def line_speller() -> Callable[[str], str]:
    """Gives all names of one shipping line, such as MAERSK, Maersk and MSK, as the first one."""
    spellings: dict[str, str] = {}

    def spelt(line: str) -> str:
        return spellings.setdefault(vocabulary.meaning("lines", line) or folded(line) or line, line)

    return spelt


def stock_for(
    requests: Sequence[Request],
    listed: Sequence[EmptyContainer],
    region: "Region",
    context: OrderContext,
) -> tuple[EmptyContainer, ...]:
    """The listed empties, with lines where they need one, and those at depots that list none."""
    stock = {empty.id: empty for empty in listed}
    listed_depots = {empty.depot for empty in listed}
    free: defaultdict[tuple[Size, str | None], dict[str, list[str]]] = defaultdict(dict)
    for empty in reversed(listed):
        free[empty.size, empty.line].setdefault(empty.depot, []).append(empty.id)
    index = {site.id: number for number, site in enumerate(region.sites)}

    def take(request: Request, line: str | None) -> str | None:
        by_depot = free[request.size, line]
        depots = [depot for depot, ids in by_depot.items() if ids]
        if request.named_depot:
            depots = [depot for depot in depots if depot == request.named_depot]
        to = index[request.delivery.site or ""]
        nearest = min(depots, key=lambda depot: region.distance_m[index[depot]][to], default=None)
        return None if nearest is None else by_depot[nearest].pop()

    wanting = [request for request in requests if request.kind is RequestKind.OUTBOUND_EMPTY]
    for request in sorted(wanting, key=lambda request: not request.named_depot):
        row, depot = _row(request, context), request.named_depot
        if depot and depot not in listed_depots:
            name = ASSUMED_EMPTY + request.id
            stock[name] = EmptyContainer(id=name, depot=depot, size=request.size, line=request.line)
            context.findings.assume(
                "A named depot with no listed stock is taken to have the empty", row
            )
        elif not take(request, request.line) and request.line and (found := take(request, None)):
            stock[found] = replace(stock[found], line=request.line)
            context.findings.assume(
                "An empty in stock with no line is taken to be of the order's line", row
            )
    held = {(e.depot, e.size, line) for e in stock.values() for line in (e.line, None)}
    for request in wanting:
        if request.named_depot and (request.named_depot, request.size, request.line) not in held:
            problem = f"the stock at {quoted(request.named_depot)} has no {_empty(request)}"
            mend = "Add it to the empties, or name another depot."
            context.faults.add(_row(request, context).error(problem, mend=mend))
    return tuple(stock.values())


def depots_for(
    requests: Sequence[Request],
    listed: Sequence[ReturnDepot],
    region: "Region",
    context: OrderContext,
) -> tuple[ReturnDepot, ...]:
    """The listed return depots or else all the region's, and other sites that orders name."""
    yards = [ReturnDepot(site=site.id) for site in region.sites if site.kind is SiteKind.DEPOT]
    depots = {depot.site: depot for depot in listed or yards}
    unlisted = defaultdict(list)
    for request in requests:
        if request.kind is not RequestKind.INBOUND_EMPTY or not (site := request.named_depot):
            continue
        row, depot = _row(request, context), depots.get(site)
        if depot is None:
            unlisted[site].append(request)
            context.findings.assume(
                "A site that an order returns its empty to takes that size and line", row
            )
        elif request.size not in depot.sizes or not _takes_line(depot, request.line):
            problem = f"{quoted(site)} takes back no {_empty(request)}"
            mend = "Correct its row of the return depots, or name another."
            context.faults.add(row.error(problem, mend=mend))
    for site, returns in unlisted.items():
        lines = tuple(dict.fromkeys(request.line for request in returns if request.line))
        sizes = tuple(sorted({request.size for request in returns}))
        depots[site] = ReturnDepot(site=site, sizes=sizes, lines=lines or None)
    return tuple(depots.values())


def _takes_line(depot: ReturnDepot, line: str | None) -> bool:
    return line is None or depot.lines is None or line in depot.lines


def _row(request: Request, context: OrderContext) -> Row:
    return context.origins[REQUESTS.name, request.id]


def _empty(request: Request) -> str:
    return f"{request.size}ft empty" + (f" of line {quoted(request.line)}" if request.line else "")
