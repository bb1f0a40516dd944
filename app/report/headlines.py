"""The figures and the remarks at the top of a report."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ttcrp.loading import roads_remark
from ttcrp.problem import TRAILER_UNITS, Instance, RequestKind, Size
from ttcrp.problem.spelling import counted, listed
from ttcrp.report.wording import MOST_LISTED, driving_limit, hours, tonnes
from ttcrp.validators import Verdict


class Headline(NamedTuple):
    label: str
    value: str
    detail: str


def plan_headlines(instance: Instance, verdict: Verdict) -> list[Headline]:
    requests = len(instance.requests)
    waits = "with pauses and rests" if instance.driving_limits else "neither driving nor serving"
    return [
        Headline("Unserved", f"{verdict.unserved:,}", f"of {counted(requests, 'request')}"),
        Headline("Trucks", f"{verdict.trucks:,}", f"of {len(instance.trucks):,} available"),
        Headline("Distance", f"{verdict.distance_m / 1000:,.0f} km", f"{verdict.distance_m:,} m"),
        Headline("Driving", f"{hours(verdict.travel_s)} h", f"{verdict.travel_s:,} s"),
        Headline("On duty", f"{hours(verdict.duty_s)} h", "from each start to its end"),
        Headline("Waiting", f"{hours(verdict.waiting_s)} h", waits),
    ]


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
    if instance.payload_kg is not None:
        yield f"A trailer carries at most {tonnes(instance.payload_kg)}."
    if instance.trailer_units != TRAILER_UNITS:
        yield f"A trailer has room for {instance.trailer_units} \N{MULTIPLICATION SIGN} 20ft."
    if estimated := [site.id for site in instance.sites if site.estimated]:
        sites = listed(estimated, MOST_LISTED)
        yield f"Distances to and from the sites marked ≈ are estimates: {sites}."
