"""A dispatcher's days, planned with no option but a short search."""

from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

import ttcrp
from tests.app.orders.workbooks import at
from ttcrp.cli import app
from ttcrp.itinerary import Activity, itineraries
from ttcrp.problem import Action

pytestmark = pytest.mark.filterwarnings("ignore::ttcrp.formats.notes.InputWarning")

HEADER = "id,kind,size,port,warehouse,date,time,empty_to"
THURSDAY, FRIDAY = "T,IF,40,P2,W08,2027-01-14,10h,D1", "F,IF,40,P3,W11,2027-01-15,9h,D1"
ONE_TRUCK, TWO_TRUCKS = ["id,start_site", "K1,D1"], ["id,start_site", "K1,D1", "K2,D1"]


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("orders").mkdir()


def write(requests, **tables):
    usual = {"trucks": ONE_TRUCK, "trailers": ["id,depot", "M1,D1", "M2,D1", "M3,D1"]}
    for name, lines in (usual | tables | {"requests": requests}).items():
        Path("orders", f"{name}.csv").write_text("\n".join(lines), "utf-8")


def planned(**options):
    instance, result = ttcrp.plan("orders", "out", iterations=30, **options)
    verdict = ttcrp.validate(instance, ttcrp.read_solution("out/plan.xlsx", instance))
    assert verdict.valid
    return instance, verdict, result


def deliveries(verdict):
    return {
        stop.request: (route.truck, stop)
        for route in verdict.solution.routes
        for stop in route.stops
        if stop.action is Action.DELIVERY
    }


def test_a_box_gets_its_named_truck_and_a_trailer_that_is_free_and_strong_enough():
    trailers = ["id,depot,payload,free from", "M1,D1,20,", "M2,D1,34,2027-01-20", "M3,D2,33,"]
    trucks = [*ONE_TRUCK, "K2,D3"]
    write([f"{HEADER},weight,truck", f"{THURSDAY},31 t,K2"], trucks=trucks, trailers=trailers)
    for options in ({}, {"initial": "out", "now": datetime(2027, 1, 14, 0, 5)}):
        truck, stop = deliveries(planned(**options)[1])["T"]
        assert (truck, stop.trailer) == ("K2", "M3")


def test_boxes_share_a_trailer_unless_one_is_to_ride_alone():
    for word, most in (("no", 2), ("yes", 1)):
        rows = (f"{name},IF,20,P1,W16,2027-01-14,,,{alone}" for name, alone in (("A", word), "B-"))
        write([f"{HEADER},alone", *rows])
        instance, verdict, _ = planned()
        steps = itineraries(instance, verdict.solution)[0].steps
        assert (verdict.unserved, max(len(step.load) for step in steps)) == (0, most)


def test_an_order_is_late_at_a_price_and_else_the_reason_says_by_how_much():
    write([HEADER, "A,IF,40,P1,W03,2027-01-14,9h,D1", "B,IF,40,P1,W03,2027-01-14,11h45,D1"])
    verdict = planned(settings={"per_late_hour": "200,000"})[1]
    (late,) = verdict.late_stops
    assert (verdict.unserved, verdict.cost) == (0, 200_000 * late.late_s // 3600)
    assert planned()[1].unserved == 2
    assert (
        f"{-(-late.late_s // 60)} min"
        in openpyxl.load_workbook("out/plan.xlsx")["Unserved"]["D2"].value
    )


def test_trailers_are_dropped_ahead_of_their_appointment_while_the_site_is_open():
    rows = (f"{name},IF,40,P1,W09,2027-01-15,7h,,yes" for name in "ABC")
    trucks = ["id,start_site,available_from", "K1,D1,2027-01-13 12:00"]
    write([f"{HEADER},drop", *rows], trucks=trucks, sites=["id,open", "W09,07:00-16:00"])
    starts_s = [stop.start_s for _, stop in deliveries(planned()[1]).values()]
    assert len(starts_s) == 3
    assert all(7 * 3600 <= start_s % 86_400 <= 16 * 3600 for start_s in starts_s)


def test_the_reason_for_a_named_depot_gives_its_figures():
    trucks = ["id,start_site,available_from", "K1,D1,2027-01-14 06:00"]
    write([HEADER.replace("_to", "_from"), "X,OF,40,P1,W01,2027-01-14,9h,D5"], trucks=trucks)
    reason = planned()[2].unserved_details["X-empty"]
    assert [word for word in ("D5", " km", "10:00") if word not in reason] == []


def test_appointments_are_met_at_their_start_and_nights_are_spent_in_the_yard():
    write([HEADER, THURSDAY, FRIDAY, "M,IF,40,P1,W02,2027-01-18,14h,D1"])
    instance, verdict, _ = planned()
    starts_s = [deliveries(verdict)[name][1].start_s for name in "TFM"]
    assert starts_s == [at(10), at(9, day=15), at(14, day=18)]
    spells = [s for step in itineraries(instance, verdict.solution)[0].steps for s in step.spells]
    nights = [s for s in spells if s.start_s // 86_400 < s.end_s // 86_400]
    assert [spell.activity for spell in nights] == [Activity.PARKED] * 2


def test_a_truck_that_has_gone_home_goes_out_again_within_its_shifts():
    trucks = ["id,start_site,shifts", "K1,D1,Mo-Sa 05:00-19:00"]
    write([HEADER, THURSDAY], trucks=trucks)
    driven = deliveries(planned()[1])["T"][1]
    write([f"{HEADER},status", f"{THURSDAY},delivered", f"{FRIDAY},new"], trucks=trucks)
    words = "plan orders -o out --initial out/plan.json --now 2027-01-14T18:00 --iterations 30"
    assert "K1: gains F" in CliRunner().invoke(app, words.split(), catch_exceptions=False).output
    instance = ttcrp.read_instance("out/instance.json")
    verdict = ttcrp.validate(instance, ttcrp.read_solution("out/plan.json", instance))
    assert (verdict.valid, verdict.unserved, len(verdict.outings)) == (True, 0, 2)
    assert deliveries(verdict)["T"][1].start_s == driven.start_s


def test_a_truck_that_breaks_down_stops_and_another_brings_its_box():
    write([f"{HEADER},truck", f"{THURSDAY},K1"], trucks=TWO_TRUCKS)
    trailer = deliveries(planned()[1])["T"][1].trailer
    trucks = ["id,start_site,available_until", "K1,D1,2027-01-14 09:00", "K2,D1,"]
    write([HEADER, THURSDAY], trucks=trucks)
    for now in ("2027-01-14 09:00", "2027-01-14 09:30"):
        verdict = planned(initial="out", now=now)[1]
        ends_s = {route.truck: route.stops[-1].start_s for route in verdict.solution.routes}
        truck, stop = deliveries(verdict)["T"]
        assert (verdict.unserved, truck, stop.site, ends_s["K1"]) == (0, "K2", "W08", at(9))
        assert stop.trailer.startswith(trailer)


def test_planning_again_into_the_same_folder_never_loses_an_edit():
    write([HEADER, THURSDAY])
    planned()
    book = openpyxl.load_workbook("out/plan.xlsx")
    book["Summary"]["A9"] = "agreed with the drivers"
    book.save("out/plan.xlsx")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    with pytest.raises(ttcrp.InputError, match=r"plan\.xlsx has changed.*--force"):
        planned(initial="out", now="2027-01-14 09:00")
    with pytest.raises(ttcrp.InputError, match="not a date"):
        planned(initial="out", now="noon", force=True)
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before
