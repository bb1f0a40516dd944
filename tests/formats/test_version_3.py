"""Limits on duty and by the calendar, pairs with no road, and time zones, in every format."""

import json
from dataclasses import replace

import jsonschema
import pytest

from tests.builders import instance, plan, request
from tests.formats.samples import OPERATIONS, PLAIN
from ttcrp.formats import (
    instance_bytes,
    read_driving_limits,
    read_instance,
    read_solution,
    solution_bytes,
    write_instance,
    write_solution,
)
from ttcrp.formats.native import schemas
from ttcrp.problem import NO_ROAD, CalendarSpan, Clock, DrivingLimit, Feature, InputError
from ttcrp.problem.features import WORKING_DAY_FEATURES

BERLIN = Clock("Europe/Berlin")
SECOND_0230_S = BERLIN.from_text("2027-10-31T02:30+01:00")
LIMITS = (
    DrivingLimit(drive_s=32_400, pause_s=39_600, duty_s=46_800),
    DrivingLimit(drive_s=324_000, per=CalendarSpan.FORTNIGHT),
)


def with_entry(world, entry):
    first, *rest = world.distance_m
    return replace(world, distance_m=((*first[:-1], entry), *rest))


EVERYTHING = replace(
    with_entry(OPERATIONS, None),
    time_zone=BERLIN.zone,
    driving_limits=LIMITS,
    requests=(*OPERATIONS.requests, request("late", known_from_s=SECOND_0230_S)),
)
ZONED = instance(request("A"), time_zone=BERLIN.zone)


def saved(folder, text):
    (folder / "plan").write_text(text)
    return folder / "plan"


def as_json(*times):
    stops = [{"action": "pickup", "request": "A", "start": time} for time in times]
    return json.dumps({"routes": [{"truck": "T1", "stops": stops}]})


def as_csv(*times):
    return "truck,action,request,start\n" + "".join(f"T1,pickup,A,{time}\n" for time in times)


def starts(solution):
    return [stop.start_s for stop in solution.routes[0].stops]


@pytest.mark.parametrize("format", ["json", "csv"])
def test_every_feature_comes_back(tmp_path, format):
    assert EVERYTHING.features == set(Feature) - WORKING_DAY_FEATURES
    write_instance(EVERYTHING, tmp_path / "world", format=format)
    assert read_instance(tmp_path / "world") == EVERYTHING


def test_the_file_says_it_in_its_own_words_and_obeys_the_schema():
    document = json.loads(instance_bytes(EVERYTHING))
    jsonschema.validate(document, json.loads(schemas.instance_schema()))
    assert document["version"] == 3
    assert document["driving_limits"][1] == {"drive_s": 324_000, "per": "fortnight"}
    assert document["distance_m"]["D1"][-1] is document["duration_s"]["D1"][-1] is None
    assert document["requests"][-1]["known_from"] == "2027-10-31T02:30:00+01:00"


@pytest.mark.parametrize("format", ["json", "csv"])
def test_a_stored_entry_of_a_billion_is_a_road(tmp_path, format):
    write_instance(with_entry(PLAIN, 10**9), tmp_path / "world", format=format)
    assert read_instance(tmp_path / "world").distance_m[0][-1] == 10**9 != NO_ROAD


@pytest.mark.parametrize(
    ("world", "key"),
    [
        (replace(PLAIN, time_zone="UTC"), "time_zone"),
        (with_entry(PLAIN, None), "no road"),
        (replace(PLAIN, driving_limits=LIMITS), "duty_s"),
    ],
)
def test_the_published_format_refuses_by_name(tmp_path, world, key):
    with pytest.raises(InputError, match=key):
        write_instance(world, tmp_path / "world", format="published", omit_labels=True)


def test_a_file_of_limits_takes_the_new_keys(tmp_path):
    text = "- {drive_s: 32400, pause_s: 39600, duty_s: 46800}\n- {drive_s: 324000, per: Fortnight}"
    assert read_driving_limits(saved(tmp_path, text)) == LIMITS


@pytest.mark.parametrize("format", ["json", "csv"])
@pytest.mark.parametrize("at_hand", [ZONED, None])
def test_a_plan_keeps_the_hour_that_comes_twice(tmp_path, format, at_hand):
    first_s = SECOND_0230_S - 3600
    stated = plan(f"T1: pickup A start_s={SECOND_0230_S} pauses_s={first_s}-{first_s + 2700}")
    write_solution(stated, tmp_path / "plan", instance=ZONED, format=format)
    assert read_solution(tmp_path / "plan", at_hand).on_clock(BERLIN).routes == stated.routes


@pytest.mark.parametrize("spelt", [as_json, as_csv])
@pytest.mark.parametrize("at_hand", [ZONED, None])
@pytest.mark.parametrize(
    "times",
    [
        ("2027-03-28T01:15:00", "2027-03-28 04:15"),
        ("2027-03-28T01:15:00+01:00", "2027-03-28 04:15+02:00"),
        ("2027-03-28T00:15:00Z", "2027-03-28T02:15:00Z"),
    ],
)
def test_an_outsiders_times_are_read_on_the_instances_clock(tmp_path, spelt, at_hand, times):
    solution = read_solution(saved(tmp_path, spelt(*times)), at_hand)
    left_s = BERLIN.from_text("2027-03-28T01:15")
    assert starts(solution.on_clock(BERLIN)) == [left_s, left_s + 7200]
    written = json.loads(solution_bytes(solution, instance=ZONED))
    assert (written["version"], written["time_zone"]) == (3, BERLIN.zone)
    assert written["routes"][0]["stops"][1]["start"] == "2027-03-28T04:15:00+02:00"


@pytest.mark.parametrize(("spelt", "place"), [(as_json, r"stops\[0\]"), (as_csv, "row 2")])
@pytest.mark.parametrize(
    ("time", "fault"), [("2027-03-28 02:30", "does not exist"), ("2027-10-31 02:30", "comes twice")]
)
def test_a_time_that_the_clocks_do_not_show_once_is_refused(tmp_path, spelt, place, time, fault):
    with pytest.raises(InputError, match=f"{place}.*{fault} in Europe/Berlin"):
        read_solution(saved(tmp_path, spelt(time)), ZONED)


def test_times_with_and_without_offsets_need_the_instance(tmp_path):
    path = saved(tmp_path, as_csv("2027-10-31 01:30", "2027-10-31 02:30+01:00"))
    assert starts(read_solution(path, ZONED)) == [SECOND_0230_S - 7200, SECOND_0230_S]
    with pytest.raises(InputError, match="has an offset, and '2027-10-31 01:30' has none"):
        read_solution(path)
