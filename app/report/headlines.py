"""The figures and the remarks at the top of a report."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ttcrp.loading import roads_remark
from ttcrp.problem import TRAILER_UNITS, Action, Feature, Instance, RequestKind, Size
from ttcrp.problem.spelling import counted, listed
from ttcrp.report.wording import MOST_LISTED, driving_limit, duration, hours, prices, tonnes
from ttcrp.validators import Verdict


class Headline(NamedTuple):
    label: str
    value: str
    detail: str


def plan_headlines(instance: Instance, verdict: Verdict, drive_s: int) -> list[Headline]:
    """`drive_s` is at the speeds of the hour."""
    requests = f"of {counted(len(instance.requests), 'request')}"
    if subcontracted := verdict.unserved - verdict.stranded:
        requests += f"; {subcontracted:,} subcontracted"
    travel = f"{verdict.travel_s:,} s"
    if drive_s != verdict.travel_s:
        travel = f"{hours(verdict.travel_s)} h at the usual speed"
    duty = "from each start to its end"
    if has_outings(instance, verdict):
        duty = f"in {counted(len(verdict.outings), 'outing')}"
    waits = "with pauses and rests" if instance.driving_limits else "neither driving nor serving"
    headlines = [
        Headline("Unserved", f"{verdict.unserved:,}", requests),
        Headline("Trucks", f"{verdict.trucks:,}", f"of {len(instance.trucks):,} available"),
        Headline("Distance", f"{verdict.distance_m / 1000:,.0f} km", f"{verdict.distance_m:,} m"),
        Headline("Driving", f"{hours(drive_s)} h", travel),
        Headline("On duty", f"{hours(verdict.duty_s)} h", duty),
        Headline("Waiting", f"{hours(verdict.waiting_s)} h", waits),
    ]
    if bill := verdict.bill:
        headlines.insert(0, Headline("Cost", f"{bill.cost:,}", bill.currency))
    if Feature.DUE_TIMES in instance.features:
        late_s = sum(stop.late_s for stop in verdict.late_stops)
        detail = f"by {duration(late_s)} in all" if late_s else "past a due time"
        headlines.append(Headline("Late stops", f"{len(verdict.late_stops):,}", detail))
    return headlines


def has_outings(instance: Instance, verdict: Verdict) -> bool:
    """Whether outings are worth showing: without parks or shifts, each is just a truck's route."""
    stops = (stop for route in verdict.solution.routes for stop in route.stops)
    return Feature.SHIFTS in instance.features or any(s.action is Action.PARK for s in stops)


def instance_headlines(instance: Instance) -> list[Headline]:
    requests = instance.requests
    kinds = Counter(request.kind for request in requests)
    long = sum(request.size is Size.FT40 for request in requests)
    drops = sum(request.drop_trailer for request in requests)
    mix = ", ".join(f"{kinds[kind]:,} {kind}" for kind in RequestKind)
    depots = counted(len(instance.return_depots), "return depot")
    return [
        Headline("Requests", f"{len(requests):,}", mix),
        Headline("40ft containers", f"{long:,}", f"and {len(requests) - long:,} of 20ft"),
        Headline("Trucks", f"{len(instance.trucks):,}", f"among {len(instance.sites):,} sites"),
        Headline("Trailers", f"{len(instance.trailers):,}", f"{counted(drops, 'drop')} asked"),
        Headline("Empties in stock", f"{len(instance.containers):,}", depots),
    ]


def remarks(instance: Instance, verdict: Verdict | None) -> Iterator[str]:
    """Sentences on what a reader must know to judge the figures."""
    if roads := roads_remark(instance):
        yield roads
    if verdict is not None:
        yield from (f"Note: {note}." for note in verdict.notes)
    if limits := instance.driving_limits:
        yield f"Driving limits: {'; '.join(map(driving_limit, limits))}."
    if instance.time_zone:
        yield f"Times are local, in {instance.time_zone}."
    unless = ", unless it has its own figure" * (Feature.UNLIKE_TRAILERS in instance.features)
    if instance.payload_kg is not None:
        yield f"A trailer carries at most {tonnes(instance.payload_kg)}{unless}."
    if instance.trailer_units != TRAILER_UNITS:
        room = f"{instance.trailer_units} \N{MULTIPLICATION SIGN} 20ft"
        yield f"A trailer has room for {room}{unless}."
    if rules := list(_rules_in_use(instance)):
        yield f"The instance has {'; '.join(rules)}."
    if instance.costs and (rates := prices(instance.costs)):
        currency = instance.costs.currency and f" in {instance.costs.currency}"
        yield f"Prices{currency}: {'; '.join(rates.values())}."
    if estimated := [site.id for site in instance.sites if site.estimated]:
        sites = listed(estimated, MOST_LISTED)
        yield f"Distances to and from the sites marked ≈ are estimates: {sites}."


def _rules_in_use(instance: Instance) -> Iterator[str]:
    """Those on equipment, shifts, money and the time of day, each with how many it binds."""
    trucks, trailers, requests = instance.trucks, instance.trailers, instance.requests
    visits = [visit for request in requests for visit in (request.pickup, request.delivery)]
    rules = (
        ("truck", "with shifts", [t.shifts_s for t in trucks]),
        ("truck", "with a limit on weight", [t.payload_kg for t in trucks]),
        ("trailer", "with a stated payload", [t.payload_kg for t in trailers]),
        ("trailer", "with a stated size", [t.units for t in trailers]),
        ("trailer", "booked at first", [t.available_from_s for t in trailers]),
        ("request", "for named trucks only", [r.trucks for r in requests]),
        ("request", "to be carried alone", [r.alone or None for r in requests]),
        ("request", "that a subcontractor would take", [r.outsource_cost for r in requests]),
        ("stop", "with a due time", [visit.due_s for visit in visits]),
        ("profile", "of speeds by the hour", instance.speed_profiles),
        ("site", "in a zone", [site.zone for site in instance.sites]),
    )
    for thing, rule, values in rules:
        if count := sum(value is not None for value in values):
            yield f"{counted(count, thing)} {rule}"
