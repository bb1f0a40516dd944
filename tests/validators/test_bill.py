"""The cost of a plan, the times that it gets if it states none, and how its bill is shown."""

from dataclasses import replace

import pytest

from tests.builders import instance, plan, request
from tests.validators.test_operations import job
from ttcrp.problem import Claims, Costs, DrivingLimit, Link
from ttcrp.validators import LateStop, validate

HOUR = 3600
COSTS = Costs(
    currency="VND",
    per_km=12_345,
    per_hour=100_000,
    per_truck=1_000_000,
    per_outing=50_000,
    per_late_hour=20_000,
)


def due(box, due_s, end="delivery", **fields):
    return replace(box, **{end: replace(getattr(box, end), due_s=due_s, **fields)})


WORLD = instance(
    due(due(request("A"), 100, "pickup"), 209),
    due(request("B"), 1060, per_late_hour=3599),
    request("C", outsource_cost=2_500_000),
    request("D"),
    costs=COSTS,
    drives_s={("P1", "W1"): 100, ("D1", "W1"): 105},
)
PLAN = plan(
    "T1: start departure_s=0, take M1, pickup A, delivery A, return",
    "T2: start departure_s=0, take M2, pickup B, park departure_s=1000, delivery B, return",
)


def test_each_line_is_worked_out_on_the_total_and_rounded_down():
    verdict = validate(WORLD, PLAN)
    assert [(line.name, line.quantity, line.amount) for line in verdict.bill.lines] == [
        ("distance", 7050, 87_032),
        ("time", 320 + 210 + 215, 20_694),
        ("trucks", 2, 2_000_000),
        ("outings", 3, 150_000),
        ("lateness", 46, 50),  # 5.6 and 44.99
        ("subcontracting", 1, 2_500_000),
    ]
    assert (verdict.valid, verdict.cost, verdict.unserved, verdict.stranded) == (
        True,
        4_757_776,
        2,
        1,
    )
    assert verdict.late_stops == (
        LateStop(truck="T1", stop=3, request="A", late_s=1, per_late_hour=20_000),
        LateStop(truck="T2", stop=4, request="B", late_s=45, per_late_hour=3599),
    )
    assert [stop.amount for stop in verdict.late_stops] == [5, 44]
    assert verdict.solution.claims.cost == verdict.cost


def test_the_bill_is_shown_for_the_plan_and_for_each_truck():
    bill = validate(WORLD, PLAN).bill
    assert bill.to_text() == [
        "cost 4,757,776 VND",
        "  distance            7.0 km     87,032 VND",
        "  time            0 h 12 min     20,694 VND",
        "  trucks                   2  2,000,000 VND",
        "  outings                  3    150,000 VND",
        "  lateness              46 s         50 VND",
        "  subcontracting           1  2,500,000 VND",
        "by truck, in VND",
        "  truck  distance    time     trucks  outings  lateness       cost",
        "  T1       37,035   8,888  1,000,000   50,000         5  1,095,928",
        "  T2       49,997  11,805  1,000,000  100,000        44  1,161,846",
    ]
    table = bill.to_frame()
    assert table[table["truck"].isna()]["amount"].sum() == bill.cost
    assert bill.to_dict()["by_truck"]["T2"]["lines"]["outings"] == {
        "quantity": 2,
        "amount": 100_000,
    }


def test_a_currency_stays_text_in_a_notebook():
    html = validate(replace(WORLD, costs=replace(COSTS, currency="<b>")), PLAN)._repr_html_()
    assert "Cost 4,757,776 &lt;b&gt;" in html
    assert "1,161,846" in html


def test_without_prices_there_is_no_bill():
    verdict = validate(instance(request("A")), plan(job("pickup A, delivery A")))
    assert (verdict.cost, verdict.bill.to_text(), verdict.solution.claims.cost) == (0, [], None)


def test_subcontracting_and_lateness_need_no_costs():
    assert validate(replace(WORLD, costs=None), PLAN).cost == 2_500_044


@pytest.mark.parametrize("off", [-1, 0, 1])
def test_the_claim_of_a_cost(off):
    verdict = validate(WORLD, replace(PLAN, claims=Claims(cost=4_757_776 + off)))
    assert [(v.rule, v.amount) for v in verdict.violations] == [("claim", 1)] * abs(off)


def outing_s(world, stops="pickup A, delivery A"):
    verdict = validate(replace(world, costs=COSTS), plan(job(stops)))
    assert verdict.violations == ()
    (outing,) = verdict.outings
    return outing.departure_s, outing.arrival_s


def test_without_times_a_paid_truck_leaves_as_late_as_does_no_harm():
    box = request("A", delivery=(5000, None))
    assert outing_s(instance(box)) == (4790, 5110)
    assert outing_s(instance(due(box, 700, "pickup"))) == (600, 5110)
    assert outing_s(instance(due(box, 50, "pickup"))) == (0, 5110)
    assert outing_s(instance(box, open_s={"P1": [(0, 900), (4891, 9000)]})) == (800, 5110)
    second = request("B", "IE", delivery=(5000, None), follows=Link(request="A", wait_s=60))
    stops = "pickup A, delivery A, pickup B, delivery B"
    assert outing_s(instance(request("A"), second), stops) == (4610, 5010)


def test_without_times_a_paid_truck_still_leaves_room_for_its_rest():
    limits = [DrivingLimit(drive_s=150, pause_s=1000)]
    departure_s, arrival_s = outing_s(
        instance(request("A", delivery=(5000, None)), driving_limits=limits)
    )
    assert arrival_s == 5110
    assert 2790 - 60 <= departure_s <= 3790


def test_a_claim_on_times_that_are_left_out_says_so():
    stated = plan(job("pickup A, delivery A"), claims=Claims(cost=1))
    assert "at the times that were filled in" in validate(WORLD, stated).violations[0].message
