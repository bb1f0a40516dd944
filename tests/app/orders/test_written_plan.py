"""The bill, subcontractors, late stops, parks and bans in the workbook of a plan."""

from dataclasses import replace

import openpyxl
import pytest

from tests.app.orders.workbooks import orders
from tests.builders import instance, plan, request
from ttcrp import read_solution, validate, write_plan
from ttcrp.problem import Costs, SpeedProfile, Zone

HOUR_S = 3600
LATE = request("R1")
PRICED = instance(
    replace(LATE, delivery=replace(LATE.delivery, due_s=100)),
    request("R2"),
    replace(request("R3", labels={"booking": "BK3"}), outsource_cost=987_654),
    request("R4", delivery=(0, 1)),
    costs=Costs(currency="VND", per_km=13_579, per_outing=24_680, per_late_hour=3_600_000),
)
TWO_OUTINGS = plan(
    "T1: start @D1 start_s=0 departure_s=0, take M1 start_s=0, pickup R1, delivery R1 start_s=700,"
    f"park @D1 departure_s={20 * HOUR_S}, pickup R2, delivery R2, return"
)


def written(tmp_path, problem, solution, **options):
    verdict = write_plan(problem, solution, tmp_path / "plan.xlsx", **options)
    again = validate(problem, read_solution(tmp_path / "plan.xlsx", problem))
    assert (again.valid, again.cost, again.outings) == (True, verdict.cost, verdict.outings)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    return verdict, {sheet.title: list(sheet.values) for sheet in book}


def test_the_bill_is_shown_for_the_plan_and_for_each_truck(tmp_path):
    verdict, sheets = written(tmp_path, PRICED, TWO_OUTINGS)
    lines = {row[:2]: row[2:] for row in sheets["Bill"]}
    km = verdict.distance_m / 1000
    assert lines["truck", "line"] == ("quantity", "unit", "price (VND)", "amount (VND)")
    assert lines["Whole plan", "distance"] == (km, "km", 13_579, 13_579 * km)
    assert lines["T1", "outings"] == (2, None, 24_680, 49_360)
    assert lines["Whole plan", "Total"][-1] == verdict.cost == lines["T1", "Total"][-1] + 987_654
    costs = {row[0]: row[-1] for row in sheets["Summary"][1:4]}
    assert costs == {"T1": verdict.cost - 987_654, "Subcontracted": 987_654, "Total": verdict.cost}


def test_subcontracted_orders_are_apart_from_the_unserved_and_late_stops_are_listed(tmp_path):
    sheets = written(tmp_path, PRICED, TWO_OUTINGS)[1]
    assert [row[0] for row in sheets["Unserved"][1:]] == ["R4"]
    assert [(row[0], *row[-2:]) for row in sheets["Subcontracted"][1:]] == [("R3", 987_654, "BK3")]
    assert [(*row[:2], *row[-2:]) for row in sheets["Late"][1:]] == [("R1", "T1", 10, 600_000)]
    assert [(row[1], row[-1]) for row in sheets["Outings"][1:]] == [(1, "R1"), (2, "R2")]


@pytest.mark.parametrize(
    ("language", "words"),
    [
        (
            "en",
            ("Park: D1. Off duty for 19 h 46 min, with trailer M1", "outing 2", "10 min late"),
        ),
        ("vi", ("Đỗ tại D1, nghỉ 19 giờ 46 phút, giữ moóc M1", "chuyến 2", "trễ 10 phút")),
    ],
)
def test_a_driver_sees_parks_and_lateness_and_no_price(tmp_path, language, words):
    sheets = written(tmp_path, PRICED, TWO_OUTINGS, language=language)[1]
    assert [word for word in words if word not in str(sheets["T1"])] == []
    free = replace(PRICED, costs=None, requests=PRICED.requests[:2])
    unpriced = written(tmp_path, free, TWO_OUTINGS, language=language)[1]
    assert (sheets["T1"], sheets["All stops"]) == (unpriced["T1"], unpriced["All stops"])


def test_a_drive_takes_as_long_as_the_hour_says_and_a_ban_is_named(tmp_path):
    plain = instance(request("R1"), drives_s={("P1", "W1"): HOUR_S})
    zone = Zone(profile="ban", inside_s=900)
    problem = replace(
        plain,
        sites=[replace(site, zone=zone) if site.id == "W1" else site for site in plain.sites],
        speed_profiles=[
            SpeedProfile(id="slow", steps=((0, 50),)),
            SpeedProfile(id="ban", steps=((0, 0), (9 * HOUR_S, 100))),
        ],
    )
    solution = plan(
        "T1: start @D1 departure_s=0, take M1, pickup R1 start_s=590 departure_s=600,"
        "delivery R1, return"
    )
    tasks = " | ".join(str(row[2]) for row in written(tmp_path, problem, solution)[1]["T1"])
    assert "Drive 1 h 30 min" in tasks
    assert "7 h 20 min, on the way, until the lorry ban ends | Drive 15 min" in tasks


def test_no_id_of_our_making_names_an_empty_or_an_order(build, tmp_path):
    export = {"kind": "OF", "pickup_site": "W01", "delivery_site": "P1"}
    for depot, stock in (("D2", {}), ("any", {"empties": "depot,size\nD2,40"})):
        problem = build(orders(id="X", **export, empty_from=depot) | stock)
        legs = "pickup X-empty @D2, delivery X-empty, pickup X, delivery X"
        sheets = written(tmp_path, problem, plan(f"T1: take M1, {legs}, return"))[1]
        assert problem.containers[0].id not in str(sheets)
        assert ("X-empty" in str(sheets["T1"]), str(sheets["T1"]).count("Order X,")) == (False, 4)
