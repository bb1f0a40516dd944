"""One instance, stage by stage: cargo, equipment, sites, windows."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import ceil
from operator import itemgetter
from typing import NamedTuple

from msgspec import structs

from ttcrp.formats.driving_limits import to_model
from ttcrp.generator.drawing.cargo import (
    draw_cargo,
    draw_terms,
    draw_weights,
    group_orders,
    label_orders,
    lengthen_services,
    link_legs,
    share_sites,
)
from ttcrp.generator.drawing.draft import Order, RequestDraft, Trip, boxes_of
from ttcrp.generator.drawing.equipment import (
    Equipment,
    draw_equipment,
    draw_lines,
    name_depots,
    restrict_customers,
    stand_on_trailers,
)
from ttcrp.generator.drawing.sites import Demand, EarliestTrips, draw_sites
from ttcrp.generator.drawing.windows import (
    draw_appointment_hours,
    draw_releases,
    draw_windows,
    draw_windows_around,
    move_into_hours,
    set_second_leg_deadlines,
    widen,
)
from ttcrp.generator.geography import Geography, traffic_of
from ttcrp.generator.hours import DAY_S
from ttcrp.generator.recipes.checks import check_recipe
from ttcrp.generator.recipes.conversion import recipe_for
from ttcrp.generator.recipes.recipe import (
    HOURS_IN_A_YEAR,
    Recipe,
    check_size,
    exact,
    from_hours,
    from_minutes,
)
from ttcrp.generator.scheduling.feasibility import LoneTrips
from ttcrp.generator.scheduling.fleet import share_of_fleet, truck_range, trucks_needed
from ttcrp.generator.scheduling.witness import NoWitnessError, plant
from ttcrp.generator.stream import Stream, Streams
from ttcrp.geodata import Region
from ttcrp.problem import InputError, Instance, Period, Site, Solution, Truck
from ttcrp.problem.limits import MAX_REQUESTS
from ttcrp.problem.spelling import listed

GENERATOR_VERSION = 1
"""Goes up with any change that makes a recipe and a seed give another instance."""

MOST_SITES_KEPT = 500
"""On a larger region, an instance holds only the sites that it uses: matrices grow fast."""

_MAX_INDEX = 999_999
# In one instance, each of opening periods, shifts, end sites and admitted trucks.
_MAX_LISTED = 5_000_000

# The work is measured on a trial of the instance, with enough trucks to put one in most yards.
_TRIAL_TRUCKS = 50

# Opening hours and shifts end with their last period, so they run on this long after the work.
_SPARE_DAYS = 2


class Generated(NamedTuple):
    """An instance and, if the recipe plants one, a solution that serves all of it."""

    instance: Instance
    witness: Solution | None


class _Parts(NamedTuple):
    """`home_s` is when the routes that prove the requests servable are over, if any were timed."""

    drafts: list[RequestDraft]
    equipment: Equipment
    witness: Solution | None
    home_s: int


def generate(region: Region, recipe: Recipe, *, requests: int, index: int) -> Generated:
    """Instance N-`requests`-`index`. Its draws hang on the seed and those two numbers alone."""
    for name, value, least, most in (
        ("requests", requests, 1, MAX_REQUESTS),
        ("index", index, 0, _MAX_INDEX),
    ):
        if not least <= value <= most:
            raise InputError(f"{value} is not between {least} and {most:,}", place=name)
    recipe = recipe_for(recipe, requests, index)
    geography = Geography(region, recipe)
    recipe = _fitted(recipe, geography)
    if recipe.traffic is None:
        recipe = structs.replace(recipe, traffic=region.traffic)
    if recipe.traffic:
        geography.add_traffic(region, recipe)
    parts = _draw_with_fleet(
        requests, geography, recipe, partial(Stream, recipe.draws, requests, index)
    )
    standing = (draft.trailer for draft in parts.drafts if draft.trailer)
    equipment = parts.equipment._replace(trailers=(*parts.equipment.trailers, *standing))
    whole_region = region
    if len(region.sites) > MOST_SITES_KEPT and recipe.version > 1:
        in_use = _sites_in_use(parts.drafts, equipment, geography)
        region, equipment = _cut_down(region, in_use), equipment.within(in_use)
    ends = sum(len(truck.end_sites) for truck in equipment.trucks)
    ends += sum(len(trailer.return_sites) for trailer in equipment.trailers)
    check_size(ends, _MAX_LISTED, "end sites", place="truck_ends and trailer_returns")
    admitted = sum(len(draft.trucks or ()) for draft in parts.drafts)
    check_size(admitted, _MAX_LISTED, "admitted trucks", place="share_restricted_customers")
    days = _days_of_work(parts, recipe)
    traffic = traffic_of(whole_region, region.sites, recipe) if recipe.traffic else None
    instance = Instance(
        name=recipe.instance_name(requests, index),
        comment=_comment(region, geography, recipe, traffic.notes if traffic else ()),
        sites=_with_opening_hours((traffic or region).sites, geography, days),
        distance_m=region.distance_m,
        duration_s=region.duration_s,
        trucks=_with_shifts(equipment, days),
        trailers=equipment.trailers,
        containers=equipment.containers,
        return_depots=equipment.return_depots,
        requests=tuple(draft.request(from_hours(recipe.late_h)) for draft in parts.drafts),
        trailer_pickup_s=from_minutes(recipe.trailer_pickup_min),
        trailer_return_s=from_minutes(recipe.trailer_return_min),
        travel_measure=recipe.travel_measure,
        trailer_units=recipe.trailer_units,
        payload_kg=recipe.payload_kg,
        driving_limits=to_model(recipe.driving_limits),
        costs=recipe.costs,
        speed_profiles=traffic.speed_profiles if traffic else (),
        profile_index=traffic.profile_index if traffic else None,
    )
    return Generated(instance, parts.witness)


def _fitted(recipe: Recipe, geography: Geography) -> Recipe:
    """With the lengths that it gives in hauls turned into whole minutes of this region.

    A mean haul is an empty drive, a pickup, a loaded drive and a delivery.
    """
    counts = {"horizon_h": recipe.horizon_hauls, "window_h": recipe.window_hauls}
    if not any(counts.values()):
        return recipe
    service_s = recipe.service_s + from_minutes(recipe.service_spread_min / 2)
    haul_min = 2 * (geography.mean_drive_s() + service_s) / 60
    lengths_h = {
        key: min(max(ceil(exact(count) * haul_min), 1) / 60, HOURS_IN_A_YEAR)
        for key, count in counts.items()
        if count
    }
    recipe = structs.replace(recipe, **lengths_h)
    check_recipe(recipe)
    return recipe


def _draw_with_fleet(
    requests: int, geography: Geography, recipe: Recipe, streams: Streams
) -> _Parts:
    draw = partial(_draw, requests, geography, streams)
    if recipe.fleet_share is not None:
        trial = draw(structs.replace(recipe, plant_witness=False), _TRIAL_TRUCKS)
        needed = trucks_needed(boxes_of(trial.drafts), trial.equipment, geography, recipe)
        return draw(recipe, share_of_fleet(needed, recipe.fleet_share, recipe))
    fewest, most = truck_range(requests, recipe)
    try:
        return draw(recipe, streams("trucks").between(fewest, most))
    except NoWitnessError:
        return draw(recipe, most)


def _draw(
    requests: int, geography: Geography, streams: Streams, recipe: Recipe, truck_count: int
) -> _Parts:
    drafts = draw_cargo(requests, recipe, streams("cargo"))
    link_legs(drafts, recipe, streams("links"))
    draw_weights(drafts, recipe, streams("weights"))
    lengthen_services(drafts, recipe, streams("services"))
    orders = group_orders(drafts, recipe, streams("orders"))
    draw_appointment_hours(orders, recipe, streams("appointment hours"))
    if recipe.labels:
        label_orders(orders)

    equipment = draw_equipment(truck_count, drafts, geography.depots, recipe, streams)
    trips = EarliestTrips(geography, equipment, recipe)
    draw_sites(drafts, Demand(geography, recipe, streams), trips, recipe, streams("sites"))
    earliest = [trips.between(draft.ends, draft.size) for draft in drafts]
    share_sites(orders, geography)
    equipment = draw_lines(orders, equipment, recipe, streams)
    name_depots(drafts, equipment, recipe, streams("named depots"))
    stand_on_trailers(drafts, equipment, recipe, streams("standing trailers"))
    restrict_customers(drafts, equipment, recipe, streams("admitted trucks"))
    draw_terms(orders, geography, recipe, streams)

    boxes = boxes_of(drafts)
    if recipe.plant_witness:
        witness = plant(boxes, equipment, geography, recipe, streams("witness"))
        _draw_windows_around(boxes, orders, witness.trips, recipe, streams)
        draw_releases(orders, witness.in_good_time, recipe, streams("releases"))
        return _Parts(drafts, equipment, Solution(routes=witness.routes), witness.home_s)
    _draw_windows(drafts, orders, earliest, geography, recipe, streams)
    home_s = 0
    if recipe.needs_scheduling:
        alone = LoneTrips(equipment, geography, recipe)
        home_s = max(map(alone.make_servable, boxes))
        draw_releases(orders, alone.in_good_time, recipe, streams("releases"))
    return _Parts(drafts, equipment, None, home_s)


def _draw_windows(
    drafts: Sequence[RequestDraft],
    orders: Sequence[Order],
    earliest: Sequence[Trip],
    geography: Geography,
    recipe: Recipe,
    streams: Streams,
) -> None:
    stream = streams("windows")
    # Every request draws, even one that then takes another's windows, so that the rest keep theirs.
    for draft, trip in zip(drafts, earliest, strict=True):
        draft.windows = draw_windows(draft.kind, trip, recipe, stream)
    if recipe.needs_scheduling:
        stream = streams("appointments")
        for first, *others in orders:
            move_into_hours(first, geography, recipe, stream)
            for box in others:
                box.windows = first.windows
    widen(orders, recipe, streams("widths"))


def _draw_windows_around(
    boxes: Sequence[RequestDraft],
    orders: Sequence[Order],
    trips: dict[str, Trip],
    recipe: Recipe,
    streams: Streams,
) -> None:
    stream = streams("windows")
    for box in boxes:
        box.windows = draw_windows_around(
            box.kind, trips[box.id], recipe, stream, box.appointment_hours
        )
    widen(orders, recipe, streams("widths"))
    for box in boxes:
        if box.second_leg:
            set_second_leg_deadlines(box, trips[box.second_leg.id], recipe)


def _sites_in_use(
    drafts: Sequence[RequestDraft], equipment: Equipment, geography: Geography
) -> set[str]:
    """Among them are the depots by which the generator has shown that each box can be served."""
    sites = {site for draft in drafts for site in draft.ends if site}
    sites |= {truck.start_site for truck in equipment.trucks}
    sites |= {at for each in equipment.trailers for at in (each.depot, each.return_sites[0])}
    sites |= {empty.depot for empty in equipment.containers}
    returns = {(draft.first_site, draft.line) for draft in drafts if not draft.ends.delivery}
    taking = {line: equipment.depots_taking(line) for line in {line for _, line in returns}}
    return sites | {geography.nearest(site, taking[line]) for site, line in returns}


def _cut_down(region: Region, sites: set[str]) -> Region:
    kept = itemgetter(*(number for number, site in enumerate(region.sites) if site.id in sites))
    return replace(
        region,
        sites=kept(region.sites),
        distance_m=tuple(map(kept, kept(region.distance_m))),
        duration_s=tuple(map(kept, kept(region.duration_s))),
    )


def _days_of_work(parts: _Parts, recipe: Recipe) -> Period:
    """From the trucks' first until after the work."""
    bounds_s = (at_s or 0 for draft in parts.drafts for window in draft.windows for at_s in window)
    done_s = max(parts.home_s, *bounds_s) + from_hours(recipe.late_h)
    return recipe.trucks_from_s // DAY_S * DAY_S, (done_s // DAY_S + 1 + _SPARE_DAYS) * DAY_S


def _with_shifts(equipment: Equipment, days: Period) -> tuple[Truck, ...]:
    trucks, from_s = equipment.trucks, equipment.trucks[0].available_from_s
    laid_out = {
        hours: hours.between(from_s, max(days[1], hours.next_s(from_s) + DAY_S))
        for hours in set(equipment.shifts.values())
    }
    shifts_s = {truck: laid_out[hours] for truck, hours in equipment.shifts.items()}
    check_size(sum(map(len, shifts_s.values())), _MAX_LISTED, "shifts", place="horizon_h")
    return tuple(replace(t, shifts_s=shifts_s[t.id]) if t.id in shifts_s else t for t in trucks)


def _with_opening_hours(
    sites: tuple[Site, ...], geography: Geography, days: Period
) -> tuple[Site, ...]:
    open_s = {hours: hours.between(*days) for hours in set(geography.hours.values())}
    periods = sum(len(open_s[geography.hours[s.id]]) for s in sites if s.id in geography.hours)
    check_size(periods, _MAX_LISTED, "opening periods over all sites", place="horizon_h")
    return tuple(
        replace(site, open_s=open_s[geography.hours[site.id]])
        if site.id in geography.hours
        else site
        for site in sites
    )


def _comment(
    region: Region, geography: Geography, recipe: Recipe, on_traffic: Sequence[str]
) -> str:
    source = "for a hidden set" if recipe.secret else f"with seed {recipe.seed}"
    sentences = [f"Generated by ttcrp on the region {region.name} {source}."]
    if recipe.prefix == "N":
        sentences.append("It is not Nguyen and Pham's instance of the same name.")
    if geography.cut_off:
        sentences.append(f"For want of roads, it makes no use of {listed(geography.cut_off)}.")
    sentences += [f"As for traffic, {note}." for note in on_traffic]
    if region.licence:
        sentences.append(f"Sites and matrices: {region.licence}")
    return " ".join(sentences)
