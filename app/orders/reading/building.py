"""An instance from a planner's tables and a region."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Any, TypeVar

from ttcrp.formats.notes import note
from ttcrp.formats.orders import (
    EMPTIES,
    OPENING_HOURS,
    REQUESTS,
    RETURN_DEPOTS,
    SHIFTS,
    TRAILERS,
    TRUCKS,
    OrderContext,
    OrderTable,
)
from ttcrp.formats.orders.findings import Findings, Level
from ttcrp.formats.orders.places import Places
from ttcrp.formats.orders.rules import Hours, with_openings, with_shifts
from ttcrp.formats.orders.windows import DAY_S, with_time
from ttcrp.formats.tables import Row
from ttcrp.formats.text import StrPath
from ttcrp.formats.vocabulary import Language
from ttcrp.loading import load_region, roads_remark
from ttcrp.orders.findings import MustDecideError, facts, moments_of, traffic_facts
from ttcrp.orders.options import OrderOptions
from ttcrp.orders.reading.doubts import doubt_instance, doubt_requests, doubt_totals
from ttcrp.orders.reading.local_rules import Locality, clocks_change, on_wall_clock
from ttcrp.orders.reading.settings import read_settings
from ttcrp.orders.reading.sites import SITES, SiteTable, named_sites
from ttcrp.orders.reading.sources import OrderSource, find_sources, name_of
from ttcrp.orders.reading.stock import depots_for, line_speller, stock_for
from ttcrp.orders.reading.tables import Tables
from ttcrp.orders.reading.terms import (
    Fleet,
    costs_for,
    with_early_drops,
    with_offers,
    with_priced_lateness,
    with_trucks,
)
from ttcrp.orders.reading.traffic import TRAFFIC, traffic_for
from ttcrp.problem import (
    NO_ROAD,
    TRAILER_UNITS,
    DrivingLimit,
    InputError,
    Instance,
    Period,
    Request,
    Trailer,
    Truck,
)
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.problem.limits import check_count
from ttcrp.problem.spelling import quoted
from ttcrp.problem.tables import DETECT, TableOptions

if TYPE_CHECKING:
    from ttcrp.geodata import Region, Traffic

T = TypeVar("T")

PAYLOAD_KG = 30_480
"""The gross weight that most boxes are rated for."""

MAX_LABEL_CHARACTERS = 50_000_000
"""Of all requests together. Each box of a row has a copy of the row's labels."""

_HOURS_AHEAD_S = 28 * DAY_S
_HOURS_BEHIND_S = 14 * DAY_S
_SHIFTS_AHEAD_S = 7 * DAY_S
_LONGEST_REST_S = 2 * DAY_S
_TIME_PER_WORK = 4  # with all its rests, a week holds over 42 hours of driving


@dataclass(frozen=True, kw_only=True)
class Orders:
    """An instance, the region with the sites that the orders added, and how they were read."""

    instance: Instance
    region: "Region"
    language: Language
    facts: list[str]
    findings: Findings


def read_orders(
    source: OrderSource,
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
    statuses: Mapping[str, str] | None = None,
    hidden_rows: str | None = None,
    accept: Sequence[str] = (),
    time_zone: str | None = None,
    settings: Mapping[str, object] | None = None,
    traffic: "StrPath | Traffic | Sequence[StrPath | Traffic] | None" = None,
) -> Instance:
    """Builds an instance from a planner's tables.

    What was assumed or left out is told in warnings. One InputError names all the bad cells, and
    all that must be decided, each with the keyword that decides it.

    Args:
        source: A workbook, a folder of CSV files, a list of files and pandas frames, or frames by
            the names of their tables, as in `{"requests": orders, "trucks": ..., "trailers": ...}`.
        region: Where the sites are. The default is the bundled North Vietnam.
        name: The instance's name. The default is that of the first file.
        service_s: Stands for each blank service time.
        trailer_pickup_s: The time to take a trailer.
        trailer_return_s: The time to return one.
        options: Settles an encoding, an order of day and month, or a decimal mark.
        driving_limits: A preset's name, "none", a file or the limits themselves. The default is
            "vietnam" for sites in Vietnam, and else "eu". This and the next four win over the
            table of settings.
        payload_kg: The most weight on a trailer that states none: by default the lowest that is
            stated, or else 30,480 kg or the heaviest order.
        trailer_units: How many 20ft boxes a trailer holds: by default 2.
        appointment_s: The width of an appointment's window: by default an hour.
        loading_s: The time between the legs of a two-leg order: by default two hours.
        columns: What columns hold, by title: one of ours, "label" or "skip".
        sheets: What sheets or files hold, by name: a table or "skip".
        statuses: Whether to "plan" or "skip" the rows with a status, by its text.
        hidden_rows: Whether to "plan" or "skip" those.
        accept: The likely slips that are meant, such as "date-gap".
        time_zone: The zone of the orders' times. The default is that of their sites.
        settings: Rows of the table of settings, which win over its own, as in
            `{"per_km": 12_000, "shifts": "Mo-Sa 06:00-20:00", "alone": True}`.
        traffic: Speeds by the hour and zones: "rush-hours", "hanoi-ban", a YAML file or a
            `Traffic`, or a list of these. "none" lifts the region's.
    """
    keywords = {key: value for key, value in locals().items() if key != "source"}
    orders = build_orders(source, OrderOptions(**keywords))
    note_findings(orders)
    return orders.instance


def note_findings(orders: Orders) -> None:
    for finding in orders.findings:
        note(f"{finding.level.capitalize()}: {finding}")


def build_orders(source: OrderSource, options: OrderOptions, *, now: str | None = None) -> Orders:
    """Raises MustDecideError if any finding has that level. `now` is when a plan is made again."""
    findings = Findings(options.accept)
    try:
        orders = _built(source, options, findings, now)
    except InputError as error:
        if findings.at(Level.MUST_DECIDE):
            raise MustDecideError(findings, error) from None
        raise
    if findings.at(Level.MUST_DECIDE):
        raise MustDecideError(findings)
    return orders


def _built(
    source: OrderSource, options: OrderOptions, findings: Findings, now: str | None
) -> Orders:
    from ttcrp.geodata import lay_out_traffic

    sources = find_sources(source, options, findings)
    region = load_region(options.region)
    context = OrderContext(places=Places(region.sites), findings=findings)
    tables = Tables(sources, options, context)
    settings = read_settings(tables.rows, options, context)
    options = options.over(settings)
    for name in ("service_s", "appointment_s", "loading_s", "alone", "per_late_hour", "shifts"):
        if (for_blanks := getattr(options, name, settings.get(name))) is not None:
            setattr(context, name, for_blanks)

    sites = SiteTable(tables.rows[SITES.name], region, context)
    used = named_sites(tables.rows, context.places)
    placed = [site for site in map(context.places.sites.__getitem__, used) if site.lat is not None]
    locality = Locality(placed or region.sites)
    context.clock = clock = Clock(options.time_zone or locality.zone)
    with suppress(ValueError):  # which is told where the time is used
        context.available_from_s = clock.from_text(now or "")
    region = sites.region_with(used)
    parts = _parts(tables, sites, region, context)

    used |= {depot.site for depot in parts["return_depots"]}
    parts |= sites.kept(region, used)
    # A plan that is under way has stops on the days of the orders that are done.
    behind_s = _HOURS_BEHIND_S * bool(now or tables.dead_orders)
    span_s = _add_openings(parts, sites, used, behind_s)
    if options.time_zone is None:
        locality.check_one_clock(span_s, findings)
    if has_zone := clocks_change(clock, *span_s):
        findings.assume(f"Times are those of {clock.zone}, whose clocks may change within the plan")
    elif clock.zone:
        parts = on_wall_clock(parts, clock)

    traffic = traffic_for(region, options.traffic, tables.rows[TRAFFIC.name], sites.zoned, context)
    own_clock = clock if has_zone else WALL_CLOCK
    from_s, until_s = (own_clock.moved_from(clock, moment_s) for moment_s in span_s)
    from_s = max(from_s - behind_s, 0)
    layout = lay_out_traffic(region, parts["sites"], from_s, until_s, own_clock, traffic=traffic)
    parts |= {name: getattr(layout, name) for name in ("sites", "speed_profiles", "profile_index")}
    for text in layout.notes:
        findings.assume(f"Traffic: {text}")

    limits = options.limits()
    parts |= _trailers(options, parts["trailers"], parts["requests"], findings)
    try:
        instance = Instance(
            name=options.name or name_of(source),
            trailer_pickup_s=options.trailer_pickup_s,
            trailer_return_s=options.trailer_return_s,
            costs=costs_for(settings, parts["requests"], context),
            driving_limits=locality.limits(tables.language, findings) if limits is None else limits,
            time_zone=clock.zone if has_zone else None,
            comment=f"Orders in the region {region.name}. {region.licence or ''}".strip(),
            **parts,
        )
    except InputError as error:
        raise _at_its_row(error, context) from None
    doubt_instance(instance, context)
    rows = {id(context.origins[REQUESTS.name, request.id]) for request in instance.requests}
    said = [
        *facts(instance, len(rows), sources[REQUESTS.name]),
        *traffic_facts(traffic, instance),
        roads_remark(instance),
    ]
    return Orders(
        instance=instance,
        region=region,
        language=tables.language,
        facts=list(filter(None, said)),
        findings=findings,
    )


def _parts(
    tables: Tables, sites: SiteTable, region: "Region", context: OrderContext
) -> dict[str, Any]:
    """The instance's lists, and the dated openings. Raises the faults of all tables at once."""

    def read(table: OrderTable[T]) -> tuple[T, ...]:
        return table.read(tables.rows[table.name], context)

    spelt, clock, failed = line_speller(), context.clock, context.faults.attempts_failed
    requests = [replace(r, line=spelt(r.line)) if r.line else r for r in read(REQUESTS)]
    texts = (text for request in requests for text in request.labels.values())
    check_count(sum(map(len, texts)), MAX_LABEL_CHARACTERS, "characters in labels")
    if context.faults.attempts_failed == failed:
        doubt_totals(requests, tables.totals, tables.dead_orders, context)
    doubt_requests(requests, context)
    first_s = min(moments_of(requests), default=None)
    if (
        start_s := min(filter(None, (first_s, context.available_from_s)), default=None)
    ) is not None:
        context.available_from_s = clock.midnight_s(clock.to_datetime(start_s).date())
    elif context.faults.attempts_failed:  # the dates may be in the rows that failed
        context.available_from_s = DAY_S
    context.shifts_until_s = _shifts_until_s(requests)
    failed = context.faults.attempts_failed
    trucks = read(TRUCKS)
    if context.faults.attempts_failed == failed:  # else those that failed would seem unknown
        trucks = _with_dated_shifts(trucks, read(SHIFTS), context)
        requests = with_trucks(
            requests, Fleet(trucks, tables.idle_trucks), sites.admitting, context
        )
    for with_terms in (with_offers, with_priced_lateness, with_early_drops):
        requests = with_terms(requests, context)
    trailers, openings = read(TRAILERS), read(OPENING_HOURS)
    empties = [replace(e, line=spelt(e.line)) if e.line else e for e in read(EMPTIES)]
    depots = [replace(d, lines=d.lines and tuple(map(spelt, d.lines))) for d in read(RETURN_DEPOTS)]
    starts_s = (*filter(None, [first_s]), *(truck.available_from_s for truck in trucks))
    first_day = clock.to_datetime(min(starts_s)).date() if starts_s else date.min
    tables.columns.judge(first_day, has_dates=first_s is not None or not requests)
    for name, site in context.places.loose_matches.items():
        match = f"{quoted(name)} is {site.id} {site.name or ''}".strip()
        context.findings.assume("Sites by other names", name=match)
    if context.faults.attempts_failed and len(region.sites) < len(context.places.sites):
        context.faults.check()  # a new site may have failed to be added
    parts = {
        "requests": requests,
        "trucks": trucks,
        "trailers": trailers,
        "containers": stock_for(requests, empties, region, context),
        "return_depots": depots_for(requests, depots, region, context),
        "openings": list(openings),
    }
    context.faults.check()
    return parts


def _shifts_until_s(requests: Sequence[Request]) -> int:
    """Each shift costs the search time, so there are many only for orders with no deadline."""
    orders = ((request.pickup, request.delivery) for request in requests if not request.follows)
    is_open = not all(any(visit.latest_s or visit.due_s for visit in ends) for ends in orders)
    moments_s = [*moments_of(requests), *(request.known_from_s or 0 for request in requests)]
    return max(moments_s, default=0) + (_HOURS_AHEAD_S if is_open else _SHIFTS_AHEAD_S)


def _with_dated_shifts(
    trucks: Sequence[Truck], shifts: Sequence[Hours], context: OrderContext
) -> tuple[Truck, ...]:
    """They replace the setting's, and a truck that states no start has it by its first."""
    firsts_s = {truck: from_s for truck, (from_s, _) in sorted(shifts, reverse=True)}

    def started(truck: Truck) -> Truck:
        row = context.origins[TRUCKS.name, truck.id]
        if row.has("shifts"):
            problem = f"truck {quoted(truck.id)} has both weekly and dated shifts"
            context.faults.add(row.error(problem, column="shifts", mend="Keep one of the two."))
        if any(map(row.has, with_time("available_from"))):
            return truck
        return replace(truck, available_from_s=min(truck.available_from_s, firsts_s[truck.id]))

    return with_shifts([started(t) if t.id in firsts_s else t for t in trucks], shifts)


def _trailers(
    options: OrderOptions,
    trailers: Sequence[Trailer],
    requests: Sequence[Request],
    findings: Findings,
) -> dict[str, Any]:
    """The instance's room and payload, and the trailers with their own only where those differ."""
    units = TRAILER_UNITS if options.trailer_units is None else options.trailer_units
    stated_kg = [trailer.payload_kg for trailer in trailers if trailer.payload_kg is not None]
    payload_kg = options.payload_kg
    if payload_kg is None:
        payload_kg = min(stated_kg) if stated_kg else _usual_payload_kg(requests, findings)
        if len(set(stated_kg)) > 1 and len(stated_kg) < len(trailers):
            findings.assume("A trailer with no payload has the lowest of the others'")
    elif max(stated_kg, default=0) > payload_kg:
        findings.assume("A trailer's own payload holds, even where it is above that of all")
    own = [
        replace(
            trailer,
            payload_kg=None if trailer.payload_kg == payload_kg else trailer.payload_kg,
            units=None if trailer.units == units else trailer.units,
        )
        for trailer in trailers
    ]
    return {"trailer_units": units, "payload_kg": payload_kg, "trailers": own}


def _usual_payload_kg(requests: Sequence[Request], findings: Findings) -> int | None:
    if not (heaviest_kg := max(request.weight_kg for request in requests)):
        return None
    payload_kg = max(PAYLOAD_KG, heaviest_kg)
    why = "as the heaviest order does" if heaviest_kg > PAYLOAD_KG else "as most boxes may weigh"
    findings.assume(
        f"No payload is given, so a trailer takes {payload_kg:,} kg, {why} (--payload-tonnes)"
    )
    return payload_kg


def _add_openings(
    parts: dict[str, Any], sites: SiteTable, used: Collection[str], behind_s: int
) -> Period:
    """Gives the sites their hours. Returns the span of time in which any new plan lies."""
    moments_s = [*moments_of(parts["requests"]), *(t.available_from_s for t in parts["trucks"])]
    moments_s += [r.known_from_s for r in parts["requests"] if r.known_from_s is not None]
    first_s, last_s = min(moments_s), max(moments_s)
    openings = parts.pop("openings")
    from_s = first_s - behind_s
    openings += sites.openings(parts["sites"], openings, from_s, last_s + _HOURS_AHEAD_S)
    parts["sites"] = with_openings(parts["sites"], openings)
    last_s = max([last_s, *(closes_s for site, (_, closes_s) in openings if site in used)])
    return first_s, last_s + _overrun_s(parts, used)


def _overrun_s(parts: Mapping[str, Any], used: Collection[str]) -> int:
    """How long a plan can last beyond its last date, if one truck does all that has no deadline."""
    places = [at for at, site in enumerate(parts["sites"]) if site.id in used]
    drives_s = (parts["duration_s"][one][other] for one in places for other in places)
    trip_s = 3 * max(filter(NO_ROAD.__ne__, drives_s))
    works_s = [
        (
            trip_s
            + r.pickup.service_s
            + r.delivery.service_s
            + (r.follows.wait_s if r.follows else 0)
        )
        for r in parts["requests"]
        if r.delivery.latest_s is None
    ]
    return min(_TIME_PER_WORK * (trip_s + sum(works_s)) + _LONGEST_REST_S, 366 * DAY_S)


def _at_its_row(error: InputError, context: OrderContext) -> InputError:
    """An error of the instance's own checks, pointing at the row that the thing came from."""
    rows: dict[str, Row] = {
        f"{table.removesuffix('s')} {quoted(key)}": row
        for (table, key), row in context.origins.items()
    }
    row = rows.get(error.place or "")
    return row.error(f"{error.place}: {error.problem}", mend=error.mend) if row else error
