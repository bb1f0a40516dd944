"""The presets follow the paper, and each key of a recipe does what it says."""

import statistics
from collections import Counter
from datetime import datetime

import pytest

from tests.generator.regions import HOUR_S
from ttcrp.generating import generate
from ttcrp.loading import load_region
from ttcrp.problem import SiteKind, Size, TravelMeasure
from ttcrp.problem.clock import WALL_CLOCK

START_S = WALL_CLOCK.to_seconds(datetime(2019, 6, 12))
REGION = load_region()


def made(requests, seed=0, **recipe):
    return generate(requests, seed=seed, region=REGION, recipe=recipe)


def visits_at(instance, kind):
    sites = {site.id for site in instance.sites if site.kind is kind}
    ends = (end for request in instance.requests for end in (request.pickup, request.delivery))
    return [visit for visit in ends if visit.site in sites]


def of_kind(instance, *kinds):
    return [request for request in instance.requests if request.kind in kinds]


@pytest.mark.parametrize("planted", [False, True])
@pytest.mark.parametrize("requests", [1, 4, 6, 9, 20, 70, 101])
def test_the_default_follows_section_4_1_on_many_seeds(requests, planted):
    for seed in range(10):
        instance = made(requests, seed, plant_witness=planted)
        trucks = len(instance.trucks)
        assert len(instance.requests) == requests
        assert Counter(site.kind for site in instance.sites) == {
            "port": 8,
            "warehouse": 40,
            "depot": 7,
        }
        assert requests <= 10 * trucks <= max(10, 2 * requests)
        assert {truck.available_from_s for truck in instance.trucks} == {START_S - 6 * HOUR_S}
        for visit in visits_at(instance, SiteKind.WAREHOUSE):
            assert START_S <= visit.earliest_s < START_S + 72 * HOUR_S
        for visit in visits_at(instance, SiteKind.WAREHOUSE) + visits_at(instance, SiteKind.PORT):
            assert visit.latest_s - visit.earliest_s == 7 * HOUR_S
        services = {end.service_s for r in instance.requests for end in (r.pickup, r.delivery)}
        assert services == {instance.trailer_pickup_s, instance.trailer_return_s} == {900}


def test_the_fleet_takes_every_size_in_its_range():
    assert {len(made(70, seed).trucks) for seed in range(60)} == set(range(7, 15))


@pytest.mark.parametrize(("planted", "tolerance"), [(False, 0.04), (True, 0.06)])
def test_warehouse_windows_open_uniformly(planted, tolerance):
    visits = visits_at(made(2000, plant_witness=planted), SiteKind.WAREHOUSE)
    shares = sorted((visit.earliest_s - START_S) / (72 * HOUR_S) for visit in visits)
    assert max(abs(share - rank / len(shares)) for rank, share in enumerate(shares)) < tolerance


@pytest.mark.parametrize("seed", range(10))
def test_the_default_has_both_sizes_and_drops_with_equipment_for_them(seed):
    instance = made(20, seed)
    drops = [request for request in instance.requests if request.drop_trailer]
    assert {request.size for request in instance.requests} == set(Size)
    assert drops
    assert all(request.delivery in visits_at(instance, SiteKind.WAREHOUSE) for request in drops)
    assert len(instance.trailers) == len(instance.trucks) + len(drops)
    wanted = Counter(request.size for request in of_kind(instance, "OE"))
    assert Counter(empty.size for empty in instance.containers) >= wanted


def test_shares_and_ratios_are_met_exactly():
    instance = made(
        200,
        mix={"IF": 2, "IE": 1, "OE": 1},
        share_40ft=0.25,
        share_drops=1,
        share_empties_at_ports=1,
        trucks_per_request=0.07,
        trailers_per_truck=1.5,
        trailers_per_drop=0.1,
        empties_per_oe=2,
    )
    assert Counter(request.kind for request in instance.requests) == {"IF": 100, "IE": 50, "OE": 50}
    assert sum(request.size is Size.FT40 for request in instance.requests) == 50
    assert [r for r in instance.requests if r.drop_trailer] == of_kind(instance, "IF")
    assert len(visits_at(instance, SiteKind.PORT)) == 200
    equipment = (instance.trucks, instance.trailers, instance.containers)
    assert [*map(len, equipment)] == [14, 21 + 10, 100]


def test_times_and_choices_follow_the_recipe():
    instance = made(
        100,
        start="2024-02-28",
        horizon_h=24,
        window_h=1.5,
        truck_lead_h=12,
        service_min=40,
        trailer_pickup_min=5,
        trailer_return_min=2,
        truck_ends="any",
        trailer_returns="any",
    )
    start_s = WALL_CLOCK.to_seconds(datetime(2024, 2, 28))
    visits = visits_at(instance, SiteKind.WAREHOUSE)
    assert all(0 <= visit.earliest_s - start_s < 24 * HOUR_S for visit in visits)
    assert {(v.latest_s - v.earliest_s, v.service_s) for v in visits} == {(5400, 2400)}
    assert (instance.trailer_pickup_s, instance.trailer_return_s) == (300, 120)
    assert instance.trucks[0].available_from_s == start_s - 12 * HOUR_S
    assert len(instance.trucks[0].end_sites) == len(instance.trailers[0].return_sites) == 7


def test_the_published_preset_has_the_authors_equipment():
    for requests, trucks in {8: 2, 20: 3, 70: 7, 100: 10, 150: 20, 200: 30}.items():
        instance = made(requests, preset="published")
        assert len(instance.trucks) == len(instance.trailers) == trucks
        assert {(r.size, r.drop_trailer) for r in instance.requests} == {(Size.FT20, False)}
    assert len(instance.containers) == 60
    assert (instance.trailer_pickup_s, instance.trailer_return_s) == (900, 0)
    assert instance.travel_measure is TravelMeasure.TIME
    assert len(made(100, preset="published", trucks_per_request=0.5).trucks) == 50


def test_the_published_preset_has_the_authors_windows():
    instance = made(4000, preset="published")

    def assert_deciles_h(spans_s, expected):
        deciles = statistics.quantiles(spans_s, n=10)
        assert [deciles[at] / HOUR_S for at in (0, 4, 8)] == pytest.approx(expected, abs=4)

    def lags_s(kind, bound):
        return [getattr(r.delivery, bound) - r.pickup.earliest_s for r in of_kind(instance, kind)]

    opening = of_kind(instance, "IF", "OF", "OE")
    assert_deciles_h([r.pickup.earliest_s - START_S for r in opening], (21, 54, 94))
    assert_deciles_h(lags_s("OE", "earliest_s"), (4, 28, 47))
    assert_deciles_h(lags_s("IF", "earliest_s"), (7, 35, 61))
    assert_deciles_h(lags_s("OF", "latest_s"), (15, 42, 68))
    deadlines_s = [r.delivery.latest_s - START_S for r in of_kind(instance, "IE")]
    assert_deciles_h(deadlines_s, (45, 83, 123))
    assert {r.pickup.latest_s for r in of_kind(instance, "OF", "IE")} == {None}
    assert {
        tuple(end.latest_s - end.earliest_s for end in (r.pickup, r.delivery))
        for r in of_kind(instance, "IF", "OE")
    } == {(7 * HOUR_S, 7 * HOUR_S + 900)}
