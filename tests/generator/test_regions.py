"""Regions with missing roads, large ones, and small ones."""

import pytest

from tests.generator.regions import even_region, made_region, with_roads_missing
from ttcrp.generating import generate, generate_checked
from ttcrp.generator import load_recipe
from ttcrp.problem import InputError

REGION = made_region(ports=2, warehouses=9, depots=3)
LARGE = made_region(ports=5, warehouses=400, depots=100)


def visited(instance):
    return {visit.site for each in instance.requests for visit in (each.pickup, each.delivery)}


def apart(*ids):
    return with_roads_missing(REGION, between=lambda a, b: (a.id in ids) != (b.id in ids))


def test_an_island_is_left_out_and_named():
    island = ("warehouse-3", "depot-1")
    instance = generate(200, region=apart(*island), recipe={"plant_witness": True})
    assert visited(instance) == {site.id for site in REGION.sites[:11]} - {*island} | {None}
    assert {truck.start_site for truck in instance.trucks} == {"depot-0", "depot-2"}
    assert "makes no use of warehouse-3, depot-1." in instance.comment


def test_the_larger_part_is_left_out_if_it_has_no_port():
    near = {"port-0", "port-1", "warehouse-0", "depot-0"}
    assert visited(generate(50, region=apart(*near))) == near - {"depot-0"} | {None}


@pytest.mark.parametrize("recipe", [{}, {"fleet_share": 2, "share_two_leg": 0.5}])
def test_no_road_need_join_two_customers_or_each_customer_to_each_port(recipe):
    def between(a, b):
        return a.kind == b.kind != "depot" or {a.id, b.id} == {"port-0", "warehouse-0"}

    rules = load_recipe(recipe, plant_witness=True, trucks_per_request=0.4)
    region = with_roads_missing(REGION, between=between)
    instance, witness = generate_checked(region, rules, requests=200, index=0)
    assert witness.claims.unserved == 0
    assert len(visited(instance) - {None}) == 11


def test_a_missing_road_does_not_make_a_customer_far():
    def far(region):
        return visited(generate(99, region=region, recipe={"customer_distance": "far"}))

    nearest = min(range(2, 11), key=lambda site: REGION.duration_s[1][site])
    pair = ("port-0", REGION.sites[nearest].id)
    assert pair[1] not in far(with_roads_missing(REGION, between=lambda a, b: (a.id, b.id) == pair))


@pytest.mark.parametrize(
    ("region", "words"),
    [
        (apart("port-0", "port-1"), "no depot has roads to and from both a port and a warehouse"),
        (
            with_roads_missing(
                REGION, between=lambda a, b: (a.kind, b.kind) == ("port", "warehouse")
            ),
            "IF requests find no road",
        ),
    ],
)
def test_a_region_with_too_few_roads_is_refused(region, words):
    with pytest.raises(InputError, match=words):
        generate(20, region=region)


@pytest.mark.parametrize("preset", ["paper", "operations"])
@pytest.mark.parametrize("ends", ["home", "any"])
def test_past_500_sites_an_instance_holds_those_in_use(preset, ends):
    recipe = {"preset": preset, "truck_ends": ends, "trailer_returns": ends, "plant_witness": True}
    small = generate(20, region=LARGE, recipe=recipe)
    whole = generate(20, region=LARGE, recipe=recipe | {"version": 1})
    assert (len(small.sites) < 60, len(whole.sites)) == (True, 505)
    assert small.requests == whole.requests
    rows = [whole.site_index[site.id] for site in small.sites]
    assert small.duration_s == tuple(tuple(whole.duration_s[a][b] for b in rows) for a in rows)


@pytest.mark.parametrize("drive_h", [0, 1, 30])
def test_the_fitted_preset_follows_the_regions_drives(drive_h):
    def width_s(**keys):
        instance = generate(60, region=even_region(drive_h), recipe={"preset": "fitted"} | keys)
        assert len(instance.trucks) >= 4
        visit = next(each.delivery for each in instance.requests if each.kind == "IF")
        return visit.latest_s - visit.earliest_s

    assert width_s() == 2 * 2 * (drive_h * 3600 + 900)
    assert width_s(window_h=0.5) == 1800
