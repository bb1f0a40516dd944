"""An instance from a planner's tables and a region."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ttcrp.formats import read_driving_limits
from ttcrp.formats.notes import note
from ttcrp.formats.orders import (
    DRIVING_LIMITS,
    EMPTIES,
    OPENING_HOURS,
    REQUESTS,
    RETURN_DEPOTS,
    TRAILERS,
    TRUCKS,
    OrderContext,
    OrderTable,
)
from ttcrp.formats.orders.context import APPOINTMENT_S, LOADING_S
from ttcrp.formats.orders.places import Places
from ttcrp.formats.orders.rules import Opening, with_openings
from ttcrp.formats.orders.units import read_weight_kg
from ttcrp.formats.orders.windows import DAY_S
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.options import DETECT, TableOptions
from ttcrp.formats.text import StrPath
from ttcrp.loading import load_region
from ttcrp.orders.settings import SETTINGS, Settings, read_settings
from ttcrp.orders.sites import REMEDY, SITES, read_site_table
from ttcrp.orders.sources import find_sources
from ttcrp.orders.stock import depots_for, line_speller, stock_for
from ttcrp.orders.summary import Summary, moments_of, summarise
from ttcrp.orders.tables import Tables, label_names, read_tables
from ttcrp.orders.weekly_hours import Week, periods_between
from ttcrp.problem import TRAILER_UNITS, DrivingLimit, InputError, Instance, Request, Truck
from ttcrp.problem.limits import MAX_MOMENT_S
from ttcrp.problem.spelling import quoted

if TYPE_CHECKING:
    from ttcrp.geodata import Region

T = TypeVar("T")

HOURS_AHEAD_S = 28 * DAY_S
"""How long after the orders' last date weekly opening hours are still laid out."""


@dataclass(frozen=True)
class Orders:
    """An instance, the region with the sites that the orders added, and how they were read."""

    instance: Instance
    region: "Region"
    summary: Summary


def read_orders(
    source: StrPath | Sequence[StrPath],
    *,
    region: "Region | StrPath | None" = None,
    name: str | None = None,
    service_s: int = 900,
    trailer_pickup_s: int = 900,
    trailer_return_s: int = 0,
    options: TableOptions = DETECT,
    driving_limits: StrPath | Sequence[DrivingLimit] | None = None,
    payload_kg: int | None = None,
    trailer_units: int | None = None,
    appointment_s: int | None = None,
    loading_s: int | None = None,
    columns: Mapping[str, str] | None = None,
    sheets: Mapping[str, str] | None = None,
) -> Instance:
    """Builds an instance from a workbook, a folder of CSV files, or several such files.

    `service_s` stands for each blank service time. `driving_limits` is a preset's name, a file or
    the limits themselves. It and the next four replace what the table of settings says:
    `appointment_s` is the width of an appointment's window (an hour), and `loading_s` the time
    between the legs of a two-leg order (two hours). `columns` and `sheets` map the planner's own
    names to ours.

    One InputError names all the bad cells. What was not used, what was assumed and what looks like
    a slip are told as warnings.
    """
    orders = build_orders(
        source,
        region=region,
        name=name,
        service_s=service_s,
        trailer_pickup_s=trailer_pickup_s,
        trailer_return_s=trailer_return_s,
        options=options,
        settings=Settings(
            driving_limits=limits_of(driving_limits),
            payload_kg=payload_kg,
            trailer_units=trailer_units,
            appointment_s=appointment_s,
            loading_s=loading_s,
        ),
        columns=columns or {},
        sheets=sheets or {},
    )
    for line in (*orders.summary.unused, *orders.summary.readings, *orders.summary.doubts):
        note(line)
    return orders.instance


def limits_of(source: StrPath | Sequence[DrivingLimit] | None) -> tuple[DrivingLimit, ...] | None:
    if isinstance(source, str | PathLike):
        return read_driving_limits(source)
    return None if source is None else tuple(source)


def build_orders(
    source: StrPath | Sequence[StrPath],
    *,
    region: "Region | StrPath | None",
    name: str | None,
    service_s: int,
    trailer_pickup_s: int,
    trailer_return_s: int,
    options: TableOptions,
    settings: Settings,
    columns: Mapping[str, str],
    sheets: Mapping[str, str],
) -> Orders:
    paths = [Path(source)] if isinstance(source, str | PathLike) else list(map(Path, source))
    names = label_names(columns)
    found = find_sources(paths, options, sheets, columns)
    known = load_region(region)
    places = Places(known.sites, remedy=REMEDY)
    context = OrderContext(places=places, service_s=service_s, label_names=names)
    tables = read_tables(found.sources, columns, context)
    region, weeks = read_site_table(tables.rows[SITES.name], known, context)
    settings = settings.over(_stated_settings(tables, context))
    context.appointment_s = _or(settings.appointment_s, APPOINTMENT_S)
    context.loading_s = _or(settings.loading_s, LOADING_S)
    parts = _parts(tables, region, weeks, context)
    try:
        instance = Instance(
            name=name or paths[0].resolve().stem,
            distance_m=region.distance_m,
            duration_s=region.duration_s,
            trailer_pickup_s=trailer_pickup_s,
            trailer_return_s=trailer_return_s,
            trailer_units=_or(settings.trailer_units, TRAILER_UNITS),
            payload_kg=settings.payload_kg,
            driving_limits=settings.driving_limits or (),
            comment=f"Orders in the region {region.name}. {region.licence or ''}".strip(),
            **parts,
        )
    except InputError as error:
        raise _at_its_row(error, context) from None
    new_warnings = region.quality.get("warnings", [])[len(known.quality.get("warnings", [])) :]
    return Orders(instance, region, summarise(instance, found, tables, context, new_warnings))


def _or(value: int | None, default: int) -> int:
    return default if value is None else value


def _stated_settings(tables: Tables, context: OrderContext) -> Settings:
    """The table of settings, over the trailers' payloads and under the table of limits."""
    rated = [row for row in tables.rows[TRAILERS.name] if row.has("payload")]
    payloads = {context.faults.attempt(read_weight_kg, row, "payload", context) for row in rated}
    stated = read_settings(tables.rows[SETTINGS.name], context)
    if len(payloads) > 1 and stated.payload_kg is None:
        context.readings["All trailers are planned with the lowest of their payloads"] += rated
    limits = DRIVING_LIMITS.read(tables.rows[DRIVING_LIMITS.name], context)
    lowest = Settings(payload_kg=min(filter(None, payloads), default=None))
    return Settings(driving_limits=limits or None).over(stated).over(lowest)


def _parts(
    tables: Tables, region: "Region", weeks: Mapping[str, Week], context: OrderContext
) -> dict[str, Any]:
    """The instance's lists. Raises the faults of all the tables at once."""

    def read(table: OrderTable[T]) -> tuple[T, ...]:
        return table.read(tables.rows[table.name], context)

    spelt = line_speller()
    requests = [replace(r, line=spelt(r.line)) if r.line else r for r in read(REQUESTS)]
    if first_s := min(moments_of(requests), default=None):
        context.available_from_s = first_s - first_s % DAY_S
    elif context.faults.attempts_failed:  # the dates may be in the rows that failed
        context.available_from_s = 0
    trucks, trailers, openings = read(TRUCKS), read(TRAILERS), read(OPENING_HOURS)
    empties = [replace(e, line=spelt(e.line)) if e.line else e for e in read(EMPTIES)]
    depots = [replace(d, lines=d.lines and tuple(map(spelt, d.lines))) for d in read(RETURN_DEPOTS)]
    if len(region.sites) < len(context.places.sites):  # a new site could not be added
        context.faults.check()
    parts = {
        "requests": requests,
        "trucks": trucks,
        "trailers": trailers,
        "containers": stock_for(requests, empties, region, context),
        "return_depots": depots_for(requests, depots, region, context),
    }
    for site in weeks.keys() & {site for site, _ in openings}:
        problem = f"site {quoted(site)} has both weekly hours and opening periods"
        context.faults.add(InputError(problem, mend="Keep one of the two."))
    context.faults.check()
    weekly = _weekly_openings(weeks, requests, trucks)
    return parts | {"sites": with_openings(region.sites, (*openings, *weekly))}


def _weekly_openings(
    weeks: Mapping[str, Week], requests: Sequence[Request], trucks: Sequence[Truck]
) -> Iterator[Opening]:
    starts_s = [truck.available_from_s for truck in trucks]
    last_s = min(max((*starts_s, *moments_of(requests))) + HOURS_AHEAD_S, MAX_MOMENT_S - 2 * DAY_S)
    for site, week in weeks.items():
        yield from ((site, period) for period in periods_between(week, min(starts_s), last_s))


def _at_its_row(error: InputError, context: OrderContext) -> InputError:
    """An error of the instance's own checks, pointing at the row that the thing came from."""
    rows: dict[str, Row] = {
        f"{table.removesuffix('s')} {quoted(key)}": row
        for (table, key), row in context.origins.items()
    }
    row = rows.get(error.place or "")
    return row.error(f"{error.place}: {error.problem}", mend=error.mend) if row else error
