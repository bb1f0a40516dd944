"""Equipment, shifts, money, speeds and parks, in every format."""

import hashlib
import json
import re
from dataclasses import replace

import jsonschema
import pytest

from tests.builders import instance, plan, request
from tests.formats.samples import (
    DAWN_S,
    OPERATIONS,
    PARKED_PLAN,
    PLAIN,
    WORKING_DAY,
    with_part,
)
from ttcrp import validate
from ttcrp.formats import (
    instance_bytes,
    read_instance,
    read_solution,
    solution_bytes,
    write_instance,
)
from ttcrp.formats.csv import instance as csv_instance
from ttcrp.formats.native import schemas
from ttcrp.formats.plain import reading as plain
from ttcrp.formats.plain.solutions import is_bare
from ttcrp.problem import Action, Claims, Costs, InputError, Link, SpeedProfile, Visit

PROFILED = replace(PLAIN, speed_profiles=[SpeedProfile(id="flat")])
ONE_KEY = {
    "units": with_part(PLAIN, "trailers", units=2),
    "payload_kg": with_part(PLAIN, "trailers", payload_kg=0),
    "available_from": with_part(PLAIN, "trailers", available_from_s=0),
    "trucks with a limit": with_part(PLAIN, "trucks", payload_kg=0),
    "shifts": with_part(PLAIN, "trucks", shifts_s=((DAWN_S, DAWN_S),)),
    "only some trucks": with_part(PLAIN, "requests", trucks=("T1",)),
    "alone": with_part(PLAIN, "requests", alone=True),
    "outsource_cost": with_part(PLAIN, "requests", outsource_cost=0),
    "due": with_part(PLAIN, "requests", pickup=Visit(due_s=7 * 10**9)),
    "costs": replace(PLAIN, costs=Costs()),
    "speed_profiles": PROFILED,
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "file"

    return save


@pytest.mark.parametrize("format", ["json", "vrp", "csv"])
@pytest.mark.parametrize("world", [WORKING_DAY, *ONE_KEY.values()], ids=["all", *ONE_KEY])
def test_an_instance_comes_back(tmp_path, world, format):
    write_instance(world, path := tmp_path / "world", format=format)
    assert read_instance(path) == world
    assert format == "csv" or plain.read_instance(path) == world


@pytest.mark.parametrize(("key", "world"), ONE_KEY.items(), ids=list(ONE_KEY))
def test_each_key_needs_the_new_version_and_the_published_format_refuses_it(key, world):
    assert json.loads(instance_bytes(world))["version"] == 3
    assert b"\nVERSION : 2\n" in instance_bytes(world, format="vrp")
    with pytest.raises(InputError, match=f"published format does not support.*{key}"):
        instance_bytes(world, format="published")


def test_an_instance_with_none_of_the_keys_keeps_its_bytes():
    files = [instance_bytes(OPERATIONS, format=format) for format in ("json", "vrp")]
    files += csv_instance.encode(OPERATIONS).values()
    assert hashlib.sha256(b"".join(files)).hexdigest()[:16] == "fba1c90f484650a5"


def test_a_folder_that_is_written_again_keeps_none_of_the_old_tables(tmp_path):
    for world in (WORKING_DAY, PROFILED, PLAIN):
        write_instance(world, tmp_path / "world", format="csv")
        assert read_instance(tmp_path / "world") == world


def test_the_table_of_speeds_may_be_sorted_but_not_misspelt(tmp_path):
    write_instance(WORKING_DAY, tmp_path / "world", format="csv")
    table = tmp_path / "world" / "speed_profiles.csv"
    header, *rows = table.read_text().replace(",50", ",50%").splitlines(keepends=True)
    table.write_text("".join([header, *rows[::-1]]))
    assert read_instance(tmp_path / "world") == WORKING_DAY
    for old, new, message in (("road", "Road", "row 3.*that of 'Road'"), ("2,f", "3,f", "place 2")):
        table.write_text("".join([header, *rows]).replace(old, new, 1))
        with pytest.raises(InputError, match=message):
            read_instance(tmp_path / "world")


def test_a_price_under_another_title_is_not_passed_over(tmp_path):
    write_instance(WORKING_DAY, tmp_path / "world", format="csv")
    table = tmp_path / "world" / "instance.csv"
    table.write_bytes(table.read_bytes().replace(b"per_km", b"diesel"))
    with pytest.raises(InputError, match="column 'diesel' is unknown"):
        read_instance(tmp_path / "world")


@pytest.mark.filterwarnings("ignore:.*lost their seconds")
@pytest.mark.parametrize("has_traffic", [False, True])
def test_an_export_that_lost_its_seconds_keeps_its_shifts_and_booked_trailers(saved, has_traffic):
    world = with_part(WORKING_DAY, "trailers", 1, available_from_s=DAWN_S + 29)
    if not has_traffic:
        world = replace(world, speed_profiles=(), profile_index=None, sites=PLAIN.sites)
    stops = f"take M2, pickup B, park departure_s={DAWN_S + 50_000}, delivery B, return"
    verdict = validate(world, plan(f"T1: start departure_s={DAWN_S + 7}, {stops}"))
    again = validate(world, read_solution(saved(in_minutes(verdict.solution, world)), world))
    assert (verdict.violations, again.violations, again.cost) == ((), (), verdict.cost)


@pytest.mark.filterwarnings("ignore:.*lost their seconds")
def test_an_export_that_lost_its_seconds_keeps_the_wait_between_two_legs(saved):
    second = request("B", "IE", follows=Link(request="A", wait_s=607))
    world = instance(request("A"), second)
    routes = (f"T{n}: take M{n}, pickup {r}, delivery {r}, return" for n, r in ("1B", "2A"))
    full = validate(world, plan(*routes)).solution
    assert validate(world, read_solution(saved(in_minutes(full, world)), world)).violations == ()


def in_minutes(solution, world):
    header, rows = solution_bytes(solution, instance=world, format="csv").split(b"\n", 1)
    return re.sub(rb"(:\d\d):\d\d", rb"\1", header + b",load_after,leg_km\n" + rows)


def test_the_native_files_obey_the_schemas():
    document = json.loads(instance_bytes(WORKING_DAY))
    jsonschema.validate(document, json.loads(schemas.instance_schema()))
    assert document["speed_profiles"][0]["steps"][0] == ["2019-06-14T07:00:00", 50]
    assert document["sites"][4]["zone"] == {"profile": "city", "inside_s": 30}
    document = json.loads(solution_bytes(PARKED_PLAN, instance=WORKING_DAY))
    jsonschema.validate(document, json.loads(schemas.solution_schema()))
    assert document["version"] == 3


@pytest.mark.parametrize(
    ("format", "old", "new", "message"),
    [
        ("json", '"per_km"', '"per_kilometre"', "unknown key 'per_kilometre'"),
        ("json", '"due": "2019', '"due": "x2019', "request 'A', pickup: .* not a date"),
        ("json", '"D2": [1,0,', '"D2": [7,0,', "profile_index from 'D2' to 'D1'"),
        ("vrp", "PROFILES : 3", "PROFILES : 2", "do not count the same"),
        ("vrp", "\n2 -1\nTRAILER_TERMS", "\nTRAILER_TERMS", "TRUCK_TERMS_SECTION has 1 rows"),
        ("vrp", "SHIFT_SECTION\n1 1", "SHIFT_SECTION\n1 3", "row 1: there is no truck 3"),
        ("vrp", "INDEX_SECTION\n1 1 2", "INDEX_SECTION\n1 1 4", "row 1: there is no profile 4"),
        ("vrp", "\n1 5 2 30\n", "\n1 5 2 30\n2 5 1 9\n", "several rows in ZONE_SECTION"),
        ("vrp", "COST_PER_KM : 12000", "COST_PER_KM : 1", "does not match the line FINGERPRINT"),
    ],
)
def test_a_fault_is_named(saved, format, old, new, message):
    with pytest.raises(InputError, match=message):
        read_instance(saved(instance_bytes(WORKING_DAY, format=format).decode().replace(old, new)))


@pytest.mark.parametrize("format", ["json", "sol", "csv"])
def test_a_park_comes_back(saved, format):
    path = saved(solution_bytes(PARKED_PLAN, instance=WORKING_DAY, format=format))
    stop = read_solution(path, WORKING_DAY).routes[0].stops[2]
    assert stop == PARKED_PLAN.routes[0].stops[2]
    assert (stop.action, stop.site, stop.departure_s) == (Action.PARK, "D1", DAWN_S + 50_000)


@pytest.mark.parametrize("format", ["json", "sol", "csv"])
@pytest.mark.parametrize("time", ["arrival_s", "start_s"])
def test_a_plan_that_comes_home_later_than_it_could_keeps_its_bill(saved, format, time):
    stops = f"take M1, pickup B, delivery B, return, end {time}={DAWN_S + 9000}"
    world = replace(WORKING_DAY, trailers=PLAIN.trailers)
    verdict = validate(world, plan(f"T2: start departure_s={DAWN_S}, {stops}"))
    path = saved(solution_bytes(verdict.solution, instance=world, format=format))
    again = validate(world, read_solution(path, world))
    assert (again.violations, again.cost) == ((), verdict.cost)


def test_the_published_format_refuses_a_park():
    with pytest.raises(InputError, match="does not support parks"):
        solution_bytes(plan("T1: take M1, park @D1, return"), instance=PLAIN, format="published")


@pytest.mark.parametrize(
    "text", ["Route #1: y 1 1 y1 2 2", '{"routes": [["y", 1, 1, "y1", 2, 2]]}']
)
def test_a_bare_list_may_park(saved, text):
    listed = read_solution(saved(text), WORKING_DAY)
    parks = [stop.site for stop in listed.routes[0].stops if stop.action is Action.PARK]
    assert parks == [None, "D1"]
    assert is_bare(listed, WORKING_DAY)


@pytest.mark.parametrize(
    "text",
    ["Route #1:\nCost 77", '{"routes": [], "cost": 77}', "truck,action,cost\nT1,end,77\nT2,end,77"],
)
def test_a_plain_cost_is_the_bill_where_there_are_costs(saved, text):
    assert read_solution(saved(text), WORKING_DAY).claims == Claims(cost=77)
    assert read_solution(saved(text), ONE_KEY["due"]).claims == Claims(travel_s=77)


def test_a_sol_file_states_the_bill_and_may_state_the_travel(saved):
    priced = replace(PARKED_PLAN, claims=Claims(cost=77, distance_m=5))
    data = solution_bytes(priced, instance=WORKING_DAY, format="sol")
    assert plain.read_solution(saved(data + b"Travel 5"), WORKING_DAY).claims == priced.claims


def test_the_trucks_bills_are_not_summed(saved):
    text = "truck,action,cost\nT1,end,70\nT2,end,7"
    assert read_solution(saved(text), WORKING_DAY).claims == Claims()
