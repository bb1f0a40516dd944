"""Under any mixture of the further rules, each box can be served alone and a witness is valid."""

from dataclasses import replace
from itertools import product

import pytest

from tests.generator.regions import made_region, with_roads_missing
from ttcrp.generator import generate, load_recipe
from ttcrp.loading import load_region
from ttcrp.problem import Action, Route, Solution, Stop
from ttcrp.validators import UndecidedError, validate

REGIONS = {
    "bundled": load_region(),
    "non-metric": made_region(longest_h=5),
    "roads missing": with_roads_missing(made_region(ports=3, warehouses=12, depots=4), 0.1),
}
SHORT_LIMITS = [
    {"drive_s": 3_000, "pause_s": 1_200, "service_counts": True},
    {"drive_s": 20_000, "pause_s": 30_000},
]
CALENDAR_LIMITS = [
    {"drive_s": 20_000, "pause_s": 30_000, "duty_s": 26_000},
    {"drive_s": 9_000, "pause_s": 1_200, "duty_s": 10_000, "service_counts": True},
    {"drive_s": 21_000, "per": "day"},
    {"drive_s": 80_000, "per": "week"},
    {"drive_s": 120_000, "per": "fortnight"},
]
MIXTURES = {
    "windows": ["paper", "paper", "published"],
    "window_h": [0, 1, 7],
    "window_spread_h": [0, 5],
    "truck_lead_h": [0, 6],
    "service_min": [0, 15, 60],
    "service_spread_min": [0, 45],
    "trailer_pickup_min": [0, 15],
    "share_drops": [0, 0.3, 1],
    "boxes_per_order": [1, {1: 2, 3: 1}],
    "share_short_shifts": [0, 0.5],
    "truck_ends": ["home", "any"],
    "trailer_returns": ["home", "any"],
    "yards": [None, 1],
    "trailer_units": [2, 3],
    "payload_kg": [None, 12_000],
    "driving_limits": [None, "vietnam", "eu", SHORT_LIMITS, CALENDAR_LIMITS],
    "port_hours": [None, "22:00-06:00"],
    "warehouse_hours": [None, "07:00-11:30, 13:00-17:00"],
    "depot_hours": [None, "05:00-23:00"],
    "lines": [None, 5],
    "share_named_depots": [0, 0.5],
    "share_on_trailers": [0, 0.5],
    "share_two_leg": [0, 0.3, 0.8],
    "share_late_orders": [0, 0.7],
    "notice_h": [0, 4],
}
APPOINTMENTS = {"windows": "paper", "appointments": {"03:00-09:00": 5, "12:00-14:00": 1}}
WORKING_DAYS = {
    "shifts": [None, "05:00-21:00", {"Mo-Sa 06:00-20:00": 2, "18:00-10:00": 1}],
    "truck_payloads_kg": [None, {9_000: 1, 26_000: 1}],
    "trailer_payloads_kg": [None, {8_000: 1, 23_000: 1, 30_000: 2}],
    "trailers_per_truck": 3,
    "share_short_trailers": [0, 0.3],
    "share_booked_trailers": [0, 0.6],
    "share_restricted_customers": [0, 0.7],
    "share_alone": [0, 0.5],
    "per_late_hour": 1,
    "late_h": [0, 3],
}
VARIANTS = {"any hour": {}, "appointments": APPOINTMENTS, "working days": WORKING_DAYS}


def mixtures(region, more):
    if more is not WORKING_DAYS:
        return MIXTURES | more
    inside_s = {site.id: 1_500 for site in REGIONS[region].sites[::3]}
    night_zone = {
        "speeds": [{"hours": "07:00-10:00", "percent": 35}, {"hours": "23-04", "percent": 130}],
        "zones": [{"name": "town", "open": "19:00-07:00", "inside_s": inside_s}],
    }
    return MIXTURES | more | {"traffic": [None, "rush-hours", night_zone]}


def lone_plans(instance, legs):
    """Every direct route for one box, with no times, but for look-alike equipment."""
    first, last = legs[0], legs[-1]
    free = (t for t in instance.trucks if t.available_until_s is None and not t.shifts_s)
    trucks = {
        (t.start_site, t.payload_kg): t for t in free if t.id in (first.trucks or [t.id])
    }.values()
    standing = {request.trailer for request in instance.requests}
    trailers = {replace(t, id=""): t for t in instance.trailers if t.id not in standing}.values()
    if first.trailer:
        trailers = [trailer for trailer in instance.trailers if trailer.id == first.trailer]
    origins = [(first.pickup.site, None)]
    if first.kind == "OE":
        fitting = (e for e in instance.containers if (e.size, e.line) == (first.size, first.line))
        origins = {e.depot: e.id for e in fitting if first.named_depot in (None, e.depot)}.items()
    depots = [d.site for d in instance.return_depots if not d.lines or last.line in d.lines]
    ends = [last.delivery.site] if last.delivery.site else depots
    for truck, trailer, (origin, empty), end in product(trucks, trailers, origins, ends):
        stops = [Stop(action=Action.START, site=truck.start_site)]
        if not first.trailer:
            stops.append(Stop(action=Action.TAKE_TRAILER, site=trailer.depot, trailer=trailer.id))
        for leg in legs:
            site, container = (origin, empty) if leg is first else (leg.pickup.site, None)
            stops.append(Stop(action=Action.PICKUP, site=site, request=leg.id, container=container))
            stops.append(
                Stop(action=Action.DELIVERY, site=leg.delivery.site or end, request=leg.id)
            )
        if not last.drop_trailer:
            home = trailer.return_sites[0]
            stops.append(Stop(action=Action.RETURN_TRAILER, site=home, trailer=trailer.id))
        stops.append(Stop(action=Action.END, site=truck.start_site))
        yield Solution(routes=(Route(truck=truck.id, stops=tuple(stops)),))


def is_valid(instance, plan):
    try:
        return validate(instance, plan).valid
    except UndecidedError:
        return False


def boxes_not_servable_alone(instance):
    second_legs = {leg.follows.request: leg for leg in instance.requests if leg.follows}
    for first in (request for request in instance.requests if not request.follows):
        legs = [first, second_legs[first.id]] if first.id in second_legs else [first]
        if not any(is_valid(instance, plan) for plan in lone_plans(instance, legs)):
            yield first.id


@pytest.mark.parametrize("more", VARIANTS.values(), ids=VARIANTS)
@pytest.mark.parametrize("region", REGIONS)
def test_every_box_can_be_served_alone(region, more):
    recipe = load_recipe(mixtures(region, more), empties_per_oe=[0.3, 1.2], fleet_share=[0.5, 1.5])
    for index in range(12):
        instance, _ = generate(REGIONS[region], recipe, requests=14, index=index)
        assert not list(boxes_not_servable_alone(instance)), index


@pytest.mark.parametrize("more", [{}, APPOINTMENTS], ids=["any hour", "appointments"])
@pytest.mark.parametrize("region", REGIONS)
def test_a_witness_serves_every_request(region, more):
    recipe = load_recipe(MIXTURES | more, plant_witness=True, trucks_per_request=1, horizon_h=96)
    for requests, index in product((1, 7, 40), range(12)):
        instance, witness = generate(REGIONS[region], recipe, requests=requests, index=index)
        verdict = validate(instance, witness)
        assert (verdict.violations, verdict.unserved) == ((), 0), (requests, index)


@pytest.mark.parametrize("region", REGIONS)
def test_a_witness_keeps_shifts_payloads_and_speeds(region):
    keys = mixtures(region, WORKING_DAYS)
    recipe = load_recipe(keys, plant_witness=True, trucks_per_request=1, horizon_h=240)
    parks = 0
    for index in range(12):
        instance, witness = generate(REGIONS[region], recipe, requests=7, index=index)
        verdict = validate(instance, witness)
        assert (verdict.violations, verdict.unserved) == ((), 0), index
        parks += sum(stop.action is Action.PARK for r in witness.routes for stop in r.stops)
    assert parks


@pytest.mark.parametrize("limits", [None, "vietnam", "eu"])
@pytest.mark.parametrize("preset", ["operations", "haulier"])
def test_a_preset_has_trucks_enough_for_a_witness(preset, limits):
    recipe = load_recipe(preset, plant_witness=True, driving_limits=limits)
    for requests, index in product((20, 100), range(3)):
        instance, witness = generate(REGIONS["bundled"], recipe, requests=requests, index=index)
        verdict = validate(instance, witness)
        assert (verdict.violations, verdict.unserved) == ((), 0), (requests, index)
