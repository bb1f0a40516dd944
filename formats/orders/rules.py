"""The tables of driving limits and of opening periods."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ttcrp.formats.orders.context import OrderContext
from ttcrp.formats.orders.fields import moment_value
from ttcrp.formats.orders.table import OrderTable
from ttcrp.formats.orders.units import read_duration_s
from ttcrp.formats.orders.windows import common_window, read_bounds
from ttcrp.formats.tables import Row
from ttcrp.problem import DrivingLimit, Period, Site
from ttcrp.problem.limits import MAX_DRIVING_LIMITS, MAX_TABLE_ROWS

Opening = tuple[str, Period]
"""A site's id, and one period in which it is open."""


def with_openings(sites: Sequence[Site], openings: Iterable[Opening]) -> tuple[Site, ...]:
    periods = defaultdict(list)
    for site_id, period in openings:
        periods[site_id].append(period)
    return tuple(
        replace(site, open_s=tuple(sorted(periods[site.id]))) if site.id in periods else site
        for site in sites
    )


def _opening(row: Row, context: OrderContext) -> Iterator[Opening]:
    site = context.places.site(row, "site")
    common_window(row, read_bounds(row, "from", "to"))
    yield site, (row.moment_s("from"), row.moment_s("to"))


def _limit(row: Row, _: OrderContext) -> Iterator[DrivingLimit]:
    yield DrivingLimit(
        drive_s=read_duration_s(row, "drive_s", unit=None),
        pause_s=read_duration_s(row, "pause_s", unit=None),
        service_counts=bool(row.optional_boolean("service_counts")),
    )


OPENING_HOURS = OrderTable[Opening](
    name="opening_hours",
    required=("site", "from", "to"),
    always=("site", "from", "to"),
    limit=MAX_TABLE_ROWS,
    of_instance=lambda instance: [
        (site.id, period) for site in instance.sites for period in site.open_s or ()
    ],
    from_row=_opening,
    to_row=lambda opening: {
        "site": opening[0],
        "from": moment_value(opening[1][0]),
        "to": moment_value(opening[1][1]),
    },
)
DRIVING_LIMITS = OrderTable[DrivingLimit](
    name="driving_limits",
    required=("drive_s", "pause_s"),
    optional=("service_counts",),
    always=("drive_s", "pause_s", "service_counts"),
    limit=MAX_DRIVING_LIMITS,
    of_instance=lambda instance: instance.driving_limits,
    from_row=_limit,
    to_row=lambda limit: {
        "drive_s": limit.drive_s,
        "pause_s": limit.pause_s,
        "service_counts": "yes" if limit.service_counts else "no",
    },
)
