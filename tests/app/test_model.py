from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import ttcrp
from ttcrp.geodata import HourlySpeed, Traffic
from ttcrp.problem import DRIVING_PRESETS, NO_ROAD, Costs, Link, RequestKind, SiteKind, Size, Zone
from ttcrp.problem.clock import from_text

METRES = [[0, 20_000, 30_000], [20_000, 0, 40_000], [30_000, 40_000, 0]]
MONDAY = datetime(2025, 6, 16, 6)


def yard(**settings):
    model = ttcrp.Model("yard", **settings)
    for id, kind in {"D": "depot", "P": "Port", "W": SiteKind.WAREHOUSE}.items():
        model.add_site(id, kind)
    model.set_matrices(np.array(METRES))
    model.add_truck("T", "D", available_from=MONDAY)
    model.add_trailer("M", "D")
    return model


def test_ten_lines_give_an_instance_that_is_solved():
    model = yard()
    model.add_request("R", "IF", 20, pickup="P", delivery="W", service_s=timedelta(minutes=15))
    assert model.instance().duration_s[0] == (0, 1800, 2700)
    assert model.solve(iterations=10).score == (0, 1, 90_000)


@pytest.mark.parametrize(
    "noon",
    [
        datetime(2025, 6, 16, 12),
        "2025-06-16 12:00",
        np.datetime64("2025-06-16T12:00:00.000000000"),
        pd.Timestamp("2025-06-16 12:00"),
        np.int64(from_text("2025-06-16 12:00")),
    ],
)
def test_a_moment_is_read_as_people_hold_it(noon):
    model = yard()
    model.add_request("R", "IF", pickup="P", delivery="W", pickup_window=[noon, pd.NaT])
    visit = model.instance().requests[0].pickup
    assert (visit.earliest_s, visit.latest_s) == (from_text("2025-06-16 12:00"), None)


def test_a_date_alone_is_all_of_that_day_in_its_zone():
    model = yard(time_zone="Europe/Berlin")
    model.add_request("R", "IF", pickup="P", delivery="W", pickup_window=[date(2027, 3, 28)] * 2)
    visit = model.instance().requests[0].pickup
    assert visit.latest_s - visit.earliest_s == 23 * 3600 - 1


def test_the_rows_of_a_frame_go_in_as_they_are():
    orders = pd.DataFrame(
        {
            "id": [1, 2],
            "kind": ["inbound full", "ie"],
            "size": ["40ft", 40.0],
            "pickup": ["P", "W"],
            "delivery": ["W", np.nan],
            "weight_kg": [21_000, np.nan],
            "follows": [np.nan, 1],
            "service_s": pd.to_timedelta(["10 min", "1 h"]),
        }
    )
    model = yard(driving_limits="eu", payload_kg=np.int32(30_000))
    model.add_return_depot("D", sizes=np.array([40]))
    for order in orders.to_dict("records"):
        model.add_request(**order)
    instance = model.instance()
    first, second = instance.requests
    assert (first.id, first.kind, first.size) == ("1", RequestKind.INBOUND_FULL, Size.FT40)
    assert (second.follows, second.weight_kg) == (Link(request="1"), 0)
    assert (second.delivery.site, second.delivery.service_s) == (None, 3600)
    assert instance.driving_limits == DRIVING_PRESETS["eu"]


def test_a_labelled_matrix_is_read_by_its_labels_and_may_lack_a_road():
    model = yard()
    metres = pd.DataFrame(METRES, index=list("DPW"), columns=list("DPW"), dtype=float) + 0.4
    metres.loc["P", "W"] = np.nan
    model.set_matrices(metres.loc[list("WDP"), list("PWD")])
    instance = model.instance()
    assert instance.distance_m[1] == (20_000, 0, NO_ROAD)
    assert instance.duration_s[1] == (1800, 0, NO_ROAD)


def test_a_region_brings_its_sites_and_matrices():
    model = ttcrp.Model(region="north-vietnam")
    assert model.instance().distance_m == ttcrp.read_region("north-vietnam").distance_m


def test_all_faults_are_named_at_once():
    model = yard(payload_kg="much")
    model.add_site("X", "depott")
    model.add_truck("T", "Y", available_from="Monday")
    model.add_request("A", "XE", 45, delivery="W", pickup_window=(MONDAY, MONDAY - timedelta(1)))
    model.add_request("B", "IF", pickup="PP", delivery="WW", weight_kg=1.5)
    with pytest.raises(ttcrp.InputError) as caught:
        model.instance()
    assert [line.split(". ")[0] for line in str(caught.value).splitlines()] == [
        "the model has 12 faults:",
        "- payload_kg 'much' is not a number",
        "- site 'X': kind 'depott' is not known",
        "- truck 'T': availability 'Monday' is not a date and time",
        "- request 'A': kind 'XE' is not known",
        "- request 'A': size '45' is not known",
        "- request 'B': weight_kg '1.5' is not a whole number",
        "- trucks number 1 and 2: duplicate id 'T'",
        "- truck 'T': start site 'Y' is not a site",
        "- request 'A': the pickup window closes at 2025-06-15 06:00:00, before it opens at "
        "2025-06-16 06:00:00",
        "- request 'B': pickup site 'PP' is not a site",
        "- request 'B': delivery site 'WW' is not a site",
        "- distance_m: it has the shape (3, 3) for 4 sites",
    ]


MINUTES = np.array(METRES) // 1000


@pytest.mark.parametrize(
    "durations",
    [
        MINUTES.astype("timedelta64[m]"),
        pd.DataFrame(MINUTES).apply(pd.to_timedelta, unit="min"),
        np.where(MINUTES, 60 * MINUTES, np.nan),
    ],
)
def test_durations_may_be_timedeltas_and_the_diagonal_blank(durations):
    model = yard()
    model.set_matrices(METRES, durations)
    assert model.instance().duration_s[0] == (0, 1200, 1800)


def test_a_masked_entry_is_no_road():
    model = yard()
    model.set_matrices(np.ma.masked_equal(METRES, 40_000))
    assert model.instance().distance_m[1] == (20_000, 0, NO_ROAD)


def test_sites_that_are_numbers_are_found_by_a_frames_labels():
    model = ttcrp.Model()
    for site in (2, 0, 1):
        model.add_site(site, "depot")
    model.set_matrices(pd.DataFrame(METRES))
    assert model.instance().distance_m[0] == (0, 30_000, 40_000)


def test_series_intervals_and_zones_go_in_as_they_are():
    eight, noon = pd.date_range("2025-06-16 08:00", periods=2, freq="4h", tz="Europe/Berlin")
    model = yard(time_zone=eight.tz, driving_limits=DRIVING_PRESETS["eu"][0])
    model.add_site("X", "port", open=pd.DataFrame({"from": [eight], "to": [noon]}))
    model.set_matrices(np.zeros((4, 4)))
    model.add_request(
        "Ha\u0300 ",
        "IF",
        pickup="X",
        delivery="W",
        pickup_window=pd.Interval(eight, noon),
        service_s=pd.Series([60, 120]),
        weight_kg=16.1 * 1000,
        line="",
        labels=pd.Series({"booking": 4711.0, "seal": np.nan}),
    )
    instance = model.instance()
    assert instance.sites[3].open_s == ((eight.timestamp(), noon.timestamp()),)
    row = instance.requests_frame().loc["H\u00e0"]
    assert (row.pickup_earliest, row.pickup_latest, row.delivery_service_s) == (eight, noon, 120)
    assert (row.weight_kg, row.line, row.labels) == (16_100, None, {"booking": "4711"})


def test_each_fault_is_named_once_and_hides_no_other():
    model = yard(payload_kg=-1, trailer_units=0, driving_limits="mars")
    model.add_site("X\n1", "port", open="Mo-Fr 08:00-17:00")
    model.set_matrices(np.zeros((4, 4)))
    for truck in ("T2", "T3"):
        model.add_truck(truck, "D", available_from=pd.Timestamp(MONDAY, tz="Asia/Bangkok"))
    model.add_trailer("M2", None)
    with pytest.raises(ttcrp.InputError, match="time_zone='Asia/Bangkok'") as caught:
        model.instance()
    assert [line.split(". ")[0] for line in str(caught.value).splitlines()][1:] == [
        "- the driving limits 'mars' are neither a preset nor a file",
        "- site 'X\\n1': open 'Mo-Fr 08:00-17:00' is not a list of pairs",
        "- times have a time zone, but the model has none",
        "- trailer_units is '0'",
        "- payload_kg is '-1'",
        "- site number 4: 'X\\n1' cannot be an id",
        "- trailer 'M2': it has no depot",
    ]


def test_equipment_shifts_money_and_speeds_go_in_as_people_hold_them():
    hour, dawn_s = timedelta(hours=1), from_text("2025-06-16 06:00")
    model = yard(costs=pd.Series({"currency": "VND", "per_km": np.float64(12_000)}))
    model.add_site("town", "warehouse", zone="ban", inside_s=hour / 4)
    model.set_matrices(1 - np.eye(4))
    model.add_speed_profile("road", pd.Series([100, 50], pd.to_datetime([MONDAY + hour, MONDAY])))
    model.add_speed_profile("ban", [("2025-06-16 06:00", 0), (date(2025, 6, 17), 100.0)])
    model.set_profile_index(np.ones((4, 4)))
    model.add_truck(7, "town", shifts=[(MONDAY, date(2025, 6, 16))], payload_kg=np.int64(9000))
    model.add_trailer("short", "town", units=1, payload_kg=np.nan, available_from=MONDAY)
    terms = {"trucks": 7, "alone": np.True_, "outsource_cost": 5e6, "per_late_hour": 3e5}
    model.add_request("A", "IF", pickup="town", delivery="town", delivery_due=MONDAY, **terms)
    world = model.instance()
    truck, trailer, request = world.trucks[-1], world.trailers[-1], world.requests[-1]
    assert world.costs == Costs(currency="VND", per_km=12_000)
    assert world.sites[-1].zone == Zone(profile="ban", inside_s=900)
    assert world.speed_profiles[0].steps == ((dawn_s, 50), (dawn_s + 3600, 100))
    assert world.profile_index[0] == (0, 1, 1, 1)
    assert (truck.available_from_s, truck.payload_kg) == (dawn_s, 9000)
    assert truck.shifts_s == ((dawn_s, dawn_s + 18 * 3600 - 1),)
    assert (trailer.units, trailer.payload_kg, trailer.available_from_s) == (1, None, dawn_s)
    assert (request.trucks, request.alone, request.outsource_cost) == (("7",), True, 5_000_000)
    assert (request.delivery.due_s, request.delivery.per_late_hour) == (dawn_s, 300_000)
    assert request.pickup.per_late_hour is None


def test_the_faults_of_a_priced_day_are_named_at_once():
    model = yard(costs={"per_kms": 1, "per_hour": 0.5})
    model.add_speed_profile("road", [(MONDAY, 0)])
    model.set_profile_index(np.full((3, 3), 2))
    with pytest.raises(ttcrp.InputError, match="4 faults") as raised:
        model.instance()
    for words in ("Did you mean 'per_km'", "per_hour '0.5'", "stand for ever", "from 0 to 0"):
        assert words in str(raised.value)


def test_a_region_brings_its_traffic():
    traffic = Traffic(speeds=(HourlySpeed(hours="07:00-09:00", percent=50),))
    model = ttcrp.Model(region=replace(ttcrp.read_region("north-vietnam"), traffic=traffic))
    model.add_truck("T1", "D1", available_from=MONDAY)
    (profile,) = model.instance().speed_profiles
    assert (from_text("2025-06-29 07:00"), 50) in profile.steps
