from dataclasses import replace

import pytest

from tests.formats.samples import OPERATIONS
from ttcrp.datasets.statistics import FEATURES, features, statistics
from ttcrp.problem import (
    EmptyContainer,
    Instance,
    Link,
    Request,
    RequestKind,
    ReturnDepot,
    Site,
    SiteKind,
    Size,
    Trailer,
    Truck,
    Visit,
)

HOUR = 3600
# One straight road, driven at 50 km/h.
KM = {"P": 0, "Near": 50, "W": 100, "Far": 300, "V": -100}
KINDS = {"P": "port", "Near": "depot", "Far": "depot", "W": "warehouse", "V": "warehouse"}


def box(id, origin="P", destination="W", *, opens_h=None, width_h=0, kind="IF", **more):
    window = (None, None) if opens_h is None else (opens_h * HOUR, (opens_h + width_h) * HOUR)
    delivery = Visit(site=destination, earliest_s=window[0], latest_s=window[1])
    pickup = more.pop("pickup", Visit(site=origin))
    size = more.pop("size", Size.FT20)
    return Request(
        id=id, kind=RequestKind(kind), size=size, pickup=pickup, delivery=delivery, **more
    )


def on_the_road(*requests, **more):
    km = [[abs(a - b) for b in KM.values()] for a in KM.values()]
    return Instance(
        name="road",
        sites=[Site(id=id, kind=SiteKind(KINDS[id])) for id in KM],
        distance_m=[[1000 * each for each in row] for row in km],
        duration_s=[[72 * each for each in row] for row in km],
        trucks=[Truck(id="T", start_site="Near", end_sites=("Near",), available_from_s=0)],
        trailers=[Trailer(id="R", depot="Near", return_sites=("Near",))],
        containers=[EmptyContainer(id="C", depot="Far", size=Size.FT40)],
        return_depots=[ReturnDepot(site="Near")],
        requests=requests,
        **more,
    )


def test_every_feature_of_an_instance_worked_out_by_hand():
    instance = on_the_road(
        box("a", opens_h=2, width_h=2),
        box("b", opens_h=2, width_h=6, drop_trailer=True),
        box("c", "V", "P", kind="OF", opens_h=20),
        box("d", None, "W", kind="OE", size=Size.FT40),  # from Near, in one hour
    )
    assert features(instance) == {
        "window_min": 120,
        "tightness_pct": round((50 + 25 + 100 + 0) / 4),
        "haul_km": round(350 / 4),
        "work_per_truck_min": 7 * 60,
        "fleet_load_pct": round(100 * 7 / 20),
        "pairable_pct": 67,
        "imbalance_pct": 75,
        "top_port_pct": 100,
        "top_customers_pct": 100,
        "trailer_supply_pct": 50,
        "empty_supply_pct": 100,
    }
    assert list(features(instance)) == [feature.key for feature in FEATURES]


@pytest.mark.parametrize(
    ("other", "rules", "percent"),
    [
        (box("b"), {}, 100),
        (box("b"), {"trailer_units": 1}, 0),
        (box("b", size=Size.FT40), {}, 0),
        (box("b", destination="V"), {}, 0),
        (box("b", pickup=Visit(site="P", earliest_s=2 * HOUR)), {}, 100),
        (box("b", pickup=Visit(site="P", earliest_s=2 * HOUR + 1)), {}, 0),
        (box("b", drop_trailer=True), {}, 0),
        (box("b", weight_kg=10), {"payload_kg": 20}, 100),
        (box("b", weight_kg=11), {"payload_kg": 20}, 0),
    ],
)
def test_what_keeps_two_boxes_apart(other, rules, percent):
    first = box("a", opens_h=4, weight_kg=10, drop_trailer=True)
    assert features(on_the_road(first, other, **rules))["pairable_pct"] == percent


def test_a_trailer_that_a_second_leg_collects_is_not_used_up():
    back = box("b", "W", None, kind="IE", follows=Link(request="a"))
    assert features(on_the_road(box("a", drop_trailer=True), back))["trailer_supply_pct"] == 100


def test_shifts_after_the_last_window_do_not_lighten_the_fleets_load():
    instance = on_the_road(box("a", opens_h=2, width_h=4))
    truck = replace(instance.trucks[0], shifts_s=((2 * HOUR, 10 * HOUR), (20 * HOUR, 30 * HOUR)))
    assert features(replace(instance, trucks=[truck]))["fleet_load_pct"] == 50


def test_what_cannot_be_defined_is_left_out():
    assert features(replace(on_the_road(), trucks=())) == {}
    assert "fleet_load_pct" not in features(on_the_road(box("a")))
    assert features(OPERATIONS)["haul_km"] > 0


def test_a_pair_with_no_road_is_in_no_sum():
    whole = on_the_road(box("A"), box("B", destination="V"))
    distance_m = [list(row) for row in whole.distance_m]
    distance_m[0][-1] = None
    figures = statistics(replace(whole, distance_m=distance_m))
    assert (figures["haul_km"], figures["full_km"], figures["pairable_pct"]) == (100, 100, 0)
