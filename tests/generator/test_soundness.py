"""Every request can be served alone, and all together if a witness is planted."""

from itertools import product

import pytest

from tests.generator.regions import even_region, made_region
from ttcrp.generating import generate
from ttcrp.generator import generate as generate_unchecked, load_recipe
from ttcrp.loading import load_region
from ttcrp.problem import Action, InputError, Route, Solution, Stop
from ttcrp.validators import validate

REGIONS = {
    "bundled": load_region(),
    "non-metric": made_region(),
    "far-flung": made_region(longest_h=40),
    "three sites": even_region(drive_h=9),
}
RECIPES = {
    "paper": {},
    "published": {"preset": "published"},
    "narrow": {"window_h": 0, "truck_lead_h": 0, "port_slack_h": 20, "share_drops": 1},
    "scarce": {"trailers_per_truck": 0.01, "trailers_per_drop": 0, "empties_per_oe": 0.01},
}


def lone_routes(instance, request):
    """Every direct route for one request, but for look-alike equipment."""
    trucks = {truck.start_site: truck for truck in instance.trucks}.values()
    trailers = {trailer.depot: trailer for trailer in instance.trailers}.values()
    empties = {empty.depot: empty.id for empty in instance.containers if empty.size == request.size}
    origins = [(request.pickup.site, None)] if request.pickup.site else empties.items()
    ends = [request.delivery.site] if request.delivery.site else instance.container_depots
    for truck, trailer, (origin, empty), end in product(trucks, trailers, origins, ends):
        back = Stop(action=Action.RETURN_TRAILER, site=trailer.depot, trailer=trailer.id)
        stops = (
            Stop(action=Action.START, site=truck.start_site),
            Stop(action=Action.TAKE_TRAILER, site=trailer.depot, trailer=trailer.id),
            Stop(action=Action.PICKUP, site=origin, request=request.id, container=empty),
            Stop(action=Action.DELIVERY, site=end, request=request.id),
            *([] if request.drop_trailer else [back]),
            Stop(action=Action.END, site=truck.start_site),
        )
        yield Route(truck=truck.id, stops=stops)


@pytest.mark.parametrize("recipe", RECIPES)
@pytest.mark.parametrize("region", REGIONS)
def test_every_request_can_be_served_alone(region, recipe):
    for seed in range(5):
        instance = generate(24, seed=seed, region=REGIONS[region], recipe=RECIPES[recipe])
        for request in instance.requests:
            plans = (Solution(routes=(route,)) for route in lone_routes(instance, request))
            assert any(validate(instance, plan).valid for plan in plans), (seed, request)


@pytest.mark.parametrize("recipe", ["paper", "published", "narrow"])
@pytest.mark.parametrize("region", ["bundled", "non-metric"])
def test_a_witness_serves_every_request_with_the_fleet(region, recipe):
    for seed, requests in product(range(8), (1, 6, 20, 60)):
        rules = load_recipe(RECIPES[recipe], seed=seed, plant_witness=True)
        instance, witness = generate_unchecked(REGIONS[region], rules, requests=requests, index=0)
        verdict = validate(instance, witness)
        assert (verdict.valid, verdict.unserved) == (True, 0), (seed, requests)


def test_a_witness_leaves_trucks_idle_that_have_no_trailer():
    rules = load_recipe(plant_witness=True, trucks_per_request=1, trailers_per_truck=0.2)
    instance, witness = generate_unchecked(REGIONS["bundled"], rules, requests=50, index=0)
    verdict = validate(instance, witness)
    assert (verdict.valid, verdict.unserved, verdict.trucks) == (True, 0, 10)


@pytest.mark.parametrize(
    ("region", "recipe", "words"),
    [
        (even_region(drive_h=100), {}, "horizon_h: the region is too wide .* h after"),
        (even_region(drive_h=20), {"plant_witness": True}, "no witness fits.*trucks_per_request"),
        (made_region(), {"plant_witness": True, "share_drops": 1, "trailers_per_drop": 0}, "drops"),
        (made_region(ports=0), {}, "region made-up: it has no port"),
        (made_region(warehouses=0), {}, "no warehouse"),
        (made_region(depots=0), {}, "no depot"),
    ],
)
def test_what_cannot_be_generated_is_refused_with_its_cause(region, recipe, words):
    with pytest.raises(InputError, match=words):
        generate(40, region=region, recipe=recipe)
