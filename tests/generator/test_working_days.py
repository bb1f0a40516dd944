"""The recipe keys for shifts, unlike equipment, money and traffic."""

from collections import Counter
from dataclasses import replace

import pytest

import ttcrp
from ttcrp.generator import load_recipe, recipe_data, recipe_text
from ttcrp.geodata import read_traffic
from ttcrp.loading import load_region
from ttcrp.problem import Costs, InputError

HOUR_S = 3600


def made(requests=60, **keys):
    return ttcrp.generate(requests, recipe=keys)


def test_all_trucks_but_the_first_work_their_share_of_the_shifts():
    shifts = {"Mo-Fr 06:00-20:00": 3, "22:00-06:00": 1}
    instance = made(shifts=shifts, trucks_by_size={60: 9})
    first, *others = instance.trucks
    assert first.shifts_s is None
    lengths_h = Counter((t.shifts_s[1][1] - t.shifts_s[1][0]) / HOUR_S for t in others)
    assert lengths_h == {14: 6, 8: 2}
    last_s = max(request.delivery.latest_s or 0 for request in instance.requests)
    assert all(truck.shifts_s[-1][1] > last_s for truck in others)


def test_payloads_are_dealt_out_and_no_box_is_too_heavy_for_the_best():
    instance = made(
        trucks_by_size={60: 11},
        trailers_per_drop=0,
        truck_payloads_kg=21_000,
        trailer_payloads_kg={15_000: 4, 36_000: 1},
    )
    assert Counter(t.payload_kg for t in instance.trailers) == {15_000: 8, 36_000: 3}
    assert {truck.payload_kg for truck in instance.trucks} == {21_000}
    assert max(request.weight_kg for request in instance.requests) == 21_000


def test_some_trailers_are_short_or_booked():
    keys = {"share_short_trailers": 0.3, "share_booked_trailers": 0.5, "booked_h": 2}
    trailers = made(trucks_by_size={60: 11}, trailers_per_drop=0, **keys).trailers
    assert Counter(trailer.units for trailer in trailers) == {None: 8, 1: 3}
    start_s = load_recipe().first_opening_s
    waits_s = [t.available_from_s - start_s for t in trailers if t.available_from_s]
    assert len(waits_s) == 5
    assert all(0 <= wait_s <= 2 * HOUR_S for wait_s in waits_s)


def test_a_customer_admits_the_same_trucks_for_all_its_boxes():
    keys = {"customers": 4, "share_restricted_customers": 0.5, "share_admitted_trucks": 0.2}
    instance = made(trucks_by_size={60: 11}, mix={"IF": 1}, **keys)
    admitted = {(request.delivery.site, request.trucks) for request in instance.requests}
    assert sorted(len(trucks or ()) for _, trucks in admitted) == [0, 0, 3, 3]


def test_only_full_boxes_ride_alone():
    assert all(r.alone == (r.kind in ("IF", "OF")) for r in made(share_alone=1).requests)


def test_lateness_turns_the_end_of_each_window_into_a_due_time():
    hard, soft = made(), made(late_h=2, per_late_hour=5)
    for before, after in zip(hard.requests, soft.requests, strict=True):
        latest_s = before.delivery.latest_s
        assert after.delivery.due_s == latest_s
        assert after.delivery.latest_s == (latest_s and latest_s + 2 * HOUR_S)


def test_prices_are_read_as_people_write_them(tmp_path):
    text = "currency: VND\nper_km: 12,000\nper_hour: 60 000\nper_outing: 2.500.000\n"
    (tmp_path / "recipe.yaml").write_text(text)
    expected = Costs(currency="VND", per_km=12_000, per_hour=60_000, per_outing=2_500_000)
    assert load_recipe(tmp_path / "recipe.yaml").costs == expected


def test_thousands_in_a_list_are_not_taken_for_two_prices(tmp_path):
    (tmp_path / "recipe.yaml").write_text("per_km: [12,000, 15,000]\n")
    with pytest.raises(InputError, match=r"line 1.*12,000 is two values"):
        load_recipe(tmp_path / "recipe.yaml")


def test_a_subcontractor_asks_for_each_request_and_each_kilometre():
    keys = {"per_km": 1, "share_outsourceable": 0.5, "outsource_cost": 70, "outsource_per_km": 1000}
    instance = made(mix={"IF": 1}, **keys)
    offered = [request for request in instance.requests if request.outsource_cost]
    assert len(offered) == 30
    for request in offered:
        origin, end = (instance.site_index[v.site] for v in (request.pickup, request.delivery))
        assert request.outsource_cost == 70 + instance.distance_m[origin][end]


def test_a_recipe_records_its_traffic_whole_and_prints_it_by_name():
    recipe = load_recipe({"traffic": ["none", "rush-hours + hanoi-ban"]})
    assert recipe_data(recipe)["traffic"][1]["speeds"][0]["percent"] == 60
    assert "traffic: [{}, rush-hours + hanoi-ban]" in recipe_text(recipe)
    instances = [ttcrp.generate(10, index=index, recipe=recipe) for index in (0, 1)]
    assert sorted(len(instance.speed_profiles) for instance in instances) == [0, 2]


def test_the_regions_traffic_holds_unless_the_recipe_has_its_own():
    region = replace(load_region(), traffic=read_traffic("hanoi-ban"))
    assert any(site.zone for site in ttcrp.generate(5, region=region).sites)
    assert not ttcrp.generate(5, region=region, recipe={"traffic": "none"}).features


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"per_km": 12.000}, "per_km.*12.000 may have thousands"),
        ({"traffic": "heavy"}, "traffic.*rush-hours"),
        ({"late_h": 1}, "late_h.*free"),
        ({"share_outsourceable": 1, "per_km": 1}, "share_outsourceable.*free"),
        ({"share_outsourceable": 1, "outsource_cost": 1}, "no costs"),
        ({"shifts": {"06:00-20:00": 0}}, "shifts.*every weight is 0"),
        ({"shifts": "when it suits"}, "shifts"),
        ({"truck_payloads_kg": 26}, "truck_payloads_kg"),
        ({"trailer_payloads_kg": {"from": 23_000, "to": 30_000}}, "no range"),
    ],
)
def test_keys_that_make_no_sense_are_refused_by_name(keys, message):
    with pytest.raises(InputError, match=message):
        load_recipe(keys)
