"""Where an order's box goes, from whichever columns of sites its row fills."""

from typing import NamedTuple

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.context import OrderContext
from ttcrp.formats.tables import Row
from ttcrp.problem import RequestKind

SITE_COLUMNS = (
    *("pickup_site", "delivery_site", "port", "warehouse"),
    *("empty_from", "empty_to", "empty_depot"),
)
_ANY_DEPOT = ""
# The columns that may name the pickup, the delivery, and the depot of a full box's empty leg.
_ROLES = {
    RequestKind.INBOUND_FULL: (
        ("pickup_site", "port"),
        ("delivery_site", "warehouse"),
        ("empty_to", "empty_depot"),
    ),
    RequestKind.OUTBOUND_FULL: (
        ("pickup_site", "warehouse"),
        ("delivery_site", "port"),
        ("empty_from", "empty_depot"),
    ),
    RequestKind.INBOUND_EMPTY: (
        ("pickup_site", "warehouse"),
        ("delivery_site", "port", "empty_to", "empty_depot"),
        (),
    ),
    RequestKind.OUTBOUND_EMPTY: (
        ("pickup_site", "port", "empty_from", "empty_depot"),
        ("delivery_site", "warehouse"),
        (),
    ),
}
# In a row of three stops (from, warehouse, to), this is the end where the box is empty.
_EMPTY_END = {RequestKind.INBOUND_FULL: "delivery_site", RequestKind.OUTBOUND_FULL: "pickup_site"}


class Ends(NamedTuple):
    """A site of None is any depot."""

    pickup: str | None
    delivery: str | None
    has_empty_leg: bool
    empty_depot: str | None


def read_sites(row: Row, context: OrderContext) -> dict[str, str]:
    """The site in each filled column of sites. Those that name none are left to the faults."""
    sites = {}
    for column in filter(row.has, SITE_COLUMNS):
        text = row.text(column)
        if not context.places.matches(text) and vocabulary.meaning("places", text) == "any":
            sites[column] = _ANY_DEPOT
        elif site := context.faults.attempt(context.places.site, row, column):
            sites[column] = site
    return sites


def read_ends(row: Row, kind: RequestKind, sites: dict[str, str]) -> Ends:
    pickups, deliveries, empties = roles = [list(role) for role in _ROLES[kind]]
    outer = _EMPTY_END.get(kind, "")
    if "warehouse" in sites and sites.get(outer, sites["warehouse"]) != sites["warehouse"]:
        (pickups if outer in pickups else deliveries).remove(outer)
        empties.append(outer)
    for column in sites.keys() - {*pickups, *deliveries, *empties}:
        problem = f"this column has no meaning in an order of kind {row.text('kind')}"
        raise row.error(problem, column=column, mend="Clear the cell, or correct the kind.")
    pickup, delivery, empty = (_agreed(row, role, sites) for role in roles)
    for site, role, needs_none in (
        (pickup, pickups, kind is RequestKind.OUTBOUND_EMPTY),
        (delivery, deliveries, kind is RequestKind.INBOUND_EMPTY),
    ):
        if not site and not needs_none:
            column = next((name for name in role if name in row.cells), role[0])
            raise row.error("the cell names no site", column=column, mend="Fill it in.")
    return Ends(pickup or None, delivery or None, empty is not None, empty or None)


def _agreed(row: Row, columns: list[str], sites: dict[str, str]) -> str | None:
    filled = [column for column in columns if column in sites]
    for column in filled[1:]:
        if sites[column] != sites[filled[0]]:
            problem = f"this names another site than column {row.titles[filled[0]]!r} does"
            raise row.error(problem, column=column, mend="Keep one of the two.")
    return sites[filled[0]] if filled else None
