""".vrp and .sol, the files of pickup and delivery, and solutions as outsiders write them."""

import gzip
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tests.builders import instance, request
from tests.formats.samples import (
    LI_AND_LIM,
    OPERATIONS,
    OPERATIONS_PLAN,
    PLAIN,
    PLAN,
    RICH,
    WORKING_DAY,
)
from tests.formats.test_version_3 import EVERYTHING
from ttcrp import read_instance, read_solution, validate, write_instance, write_solution
from ttcrp.formats import instance_bytes, solution_bytes
from ttcrp.formats.plain import reading as plain, solutions
from ttcrp.problem import NO_ROAD, InputError

ENTRIES = Path(__file__).with_name("entries")
ENTERED = read_instance(ENTRIES / "instance.json.gz")
AWKWARD = instance(request("GEOFF: 100% a_SECTION"), request("#2"), name=" EOF\n")
SARTORI_AND_BURIOL = """NAME: two
SIZE: 3
CAPACITY: 9
NODES
0 41.5 2.25 0 0 480 0 0 0
1 41.25 2.5 9 10 20 5 0 2
2 41.0 2.0 -9 0 60 5 1 0
EDGES
0 1 2
3 0 4
5 6 0
EOF
"""


@pytest.fixture
def saved(tmp_path):
    def save(content, name="file"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


def without_labels(world):
    parts = {name: getattr(world, name) for name in ("requests", "trucks")}
    return replace(world, **{n: [replace(x, labels={}) for x in its] for n, its in parts.items()})


@pytest.mark.parametrize(
    "world", [PLAIN, RICH, OPERATIONS, EVERYTHING, WORKING_DAY, AWKWARD, ENTERED]
)
def test_a_vrp_file_holds_all_but_labels_and_the_package_parses_it(tmp_path, world):
    left_out = write_instance(world, path := tmp_path / "x.vrp")
    assert read_instance(path) == plain.read_instance(path) == without_labels(world)
    assert read_instance(path).fingerprint == world.fingerprint
    assert left_out == (() if world == without_labels(world) else ("labels",))
    parsed = pytest.importorskip("vrplib").read_instance(path)
    assert parsed["edge_weight"].tolist() == list(map(list, world.travel))
    assert parsed["duration"].tolist() == list(map(list, world.duration_s))
    assert (parsed["request"].shape, parsed["infinity"]) >= ((len(world.requests), 18), NO_ROAD)


def test_the_days_of_a_vrp_file_follow_the_clocks():
    rows = instance_bytes(EVERYTHING, format="vrp").decode().split("DAY_SECTION\n")[1].split("\n")
    starts = [int(row.split()[1]) for row in rows[:140]]
    assert rows[0] == "1 -28800 5"  # the truck is available from 08:00 on a Friday
    assert starts[136] - starts[135] == 25 * 3600


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("EOF\n", "", "may be cut short"),
        ("TYPE : TTCRP", "TYPE : CVRP", "of TYPE 'CVRP'"),
        ("VERSION : 1", "VERSION : 3", "Upgrade ttcrp"),
        ("CAPACITY : 3", "CAPACITY : 2", "does not match the line FINGERPRINT"),
        ("PAYLOAD", "PAYLAOD", "Did you mean 'PAYLOAD'"),
        (
            "TRAILER_SECTION\n1 1",
            "TRAILER_SECTION\n1 0",
            "TRAILER_SECTION, row 1: there is no site 0",
        ),
        ("TRAILER_SECTION\n1 ", "TRAILER_SECTION\n0 ", r"line \d+: row 1 has the number 0"),
    ],
)
def test_a_fault_in_a_vrp_file_is_named(saved, old, new, message):
    with pytest.raises(InputError, match=message):
        read_instance(saved(instance_bytes(OPERATIONS, format="vrp").decode().replace(old, new)))


@pytest.mark.parametrize(("world", "plan"), [(PLAIN, PLAN), (OPERATIONS, OPERATIONS_PLAN)])
def test_a_sol_file_gives_the_same_plan_back(tmp_path, world, plan):
    verdict = validate(world, plan)
    write_solution(verdict.solution, path := tmp_path / "x.sol", instance=world)
    for read in (read_solution, plain.read_solution):
        again = validate(world, read(path, world))
        assert again.solution.routes == verdict.solution.routes
        assert again.violations == verdict.violations


def test_the_tokens_of_a_sol_file(saved):
    text = "Route #1: s@0 t1 p5/9 1c2@60/90 1 3 3d2 r2@/99 e2\ncost: 7"
    solution = read_solution(saved(text), PLAIN)
    _, take, pickup, _, _, delivery, leave, end = solution.routes[0].stops
    origin = PLAIN.trucks[0].available_from_s
    assert (take.trailer, pickup.request, pickup.container) == ("M1", "OE-0", "C2")
    assert (pickup.start_s, pickup.pauses_s) == (origin + 60, ((origin + 5, origin + 9),))
    assert (delivery.site, leave.site, leave.departure_s, end.site) == (
        "D2",
        "D2",
        origin + 99,
        "D2",
    )
    assert solution.claims.travel_s == 7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Route #1: 0 0 1 1", "line 1: there is a number 0, but things are numbered from 1"),
        ("Route #0: 1 1", "numbered from 1"),
        ("Route #1: 1 R2", "line 1: 'R2' is not a stop"),
        ("Route #1: 1 1\n2 2", "line 2: '2 2' is not a route"),
        ("Route #1: 1 1\nRoute two: 2 2", "line 2: .* is not a route"),
        ('{"rutes": [], "routes": [[1, 1], {}]}', "some routes are lists"),
        ('{"claim": {"trucks": 1}, "routes": []}', "Did you mean 'claims'"),
    ],
)
def test_a_fault_in_a_list_is_named(saved, text, message):
    for read in (read_solution, plain.read_solution):
        with pytest.raises(InputError, match=message):
            read(saved(text), PLAIN)


def test_an_instance_is_not_taken_for_a_solution(saved):
    for text in (instance_bytes(PLAIN, format="vrp"), LI_AND_LIM):
        with pytest.raises(InputError, match="an instance, not a solution"):
            read_solution(saved(text), PLAIN)


def test_a_number_that_the_instance_lacks_is_a_violation(saved):
    verdict = validate(PLAIN, read_solution(saved("Route #1: t1 9 9 r"), PLAIN))
    assert "unknown-id" in {violation.rule for violation in verdict.violations}


def entry(number):
    return read_solution(next(ENTRIES.glob(f"{number:02}_*")), ENTERED)


def orders(solution):
    return [
        (r.truck, [(s.action, s.request) for s in r.stops if s.request]) for r in solution.routes
    ]


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_bare_lists_are_read(number):
    assert orders(entry(number)) == orders(entry(15))
    assert solutions.is_bare(entry(number), ENTERED)
    assert not solutions.is_bare(entry(15), ENTERED)


@pytest.mark.parametrize("number", [8, 12, 15])
def test_seconds_and_remarks_are_read(number):
    verdict = validate(ENTERED, entry(number))
    assert (verdict.violations, verdict.distance_m) == ((), 2_193_270)


def test_seconds_count_from_the_first_trucks_availability():
    assert entry(8).routes[0].stops[1].start_s == entry(12).routes[0].stops[2].start_s


@pytest.mark.parametrize(
    ("number", "message"), [(6, "counted from 0"), (7, "'R14' stands for 'R15'")]
)
def test_an_offset_is_named_in_one_line(number, message):
    with pytest.raises(InputError, match=f"^[^\n]*{message}[^\n]*$"):
        entry(number)


@pytest.mark.parametrize("number", [11, 13])
def test_a_stated_cost_is_checked(saved, number):
    assert [each.rule for each in validate(ENTERED, entry(number)).violations] == ["claim"]
    true = next(ENTRIES.glob(f"{number}_*")).read_text().replace("2188270", "2193270")
    assert validate(ENTERED, read_solution(saved(true), ENTERED)).valid


@pytest.mark.parametrize(
    ("start", "stop", "end"),
    [
        ('{"routes": [{"truck": "T1", "stops": [', '{"action": "end"},', "{}]}]}"),
        ('{"truckRoutes": [{"nodes": [', '{"action": "END_TRUCK"},', "{}]}]}"),
        ('{"routes": [[', "1,", "1]]}"),
        ("truck,action\n", "T1,end\n", ""),
        ("Route #1:", " 1", ""),
        ("", "Route #1:\n", ""),
    ],
)
def test_too_many_stops_are_refused_in_every_format(saved, monkeypatch, start, stop, end):
    monkeypatch.setattr("ttcrp.problem.solution.MAX_SPARE_STOPS", 100)
    with pytest.raises(InputError, match="limit of 116"):
        read_solution(saved(gzip.compress((start + stop * 200 + end).encode())), PLAIN)


def test_li_and_lim(saved, tmp_path):
    world = read_instance(saved(LI_AND_LIM, "small.txt"))
    assert (world.name, world.payload_kg, world.distance_m[0][3]) == ("small", 10, 1414)
    verdict = validate(world, read_solution(saved("Route  7 : 1 2 3 4\nCost 17.77"), world))
    assert (verdict.violations, verdict.unserved, verdict.travel) == ((), 0, 17_768)
    assert not validate(world, read_solution(saved("Route 1 : 1 2 3 4\nCost 17.7"), world)).valid
    assert validate(world, read_solution(saved("Route #1: t1 1 1 2 2 r"), world)).travel == 17_768
    write_solution(verdict.solution, tmp_path / "small.1_17.77.txt", instance=world)
    lines = (tmp_path / "small.1_17.77.txt").read_text().splitlines()
    assert (lines[0], *lines[4:]) == ("Instance name : small", "Solution", "Route 1 : 1 2 3 4")


def test_sartori_and_buriol(saved):
    world = plain.read_instance(saved(SARTORI_AND_BURIOL))
    assert (world.sites[1].lat, world.requests[0].pickup.latest_s) == (41.25, 1200)
    verdict = validate(world, plain.read_solution(saved("Solution\nRoute 1 : 1 2"), world))
    assert (verdict.violations, verdict.travel) == ((), 600)


@pytest.mark.parametrize("text", [LI_AND_LIM[:-20], LI_AND_LIM[:-4], SARTORI_AND_BURIOL[:-10]])
def test_a_file_of_pickup_and_delivery_that_is_cut_short_is_refused(saved, text):
    with pytest.raises(InputError, match=r"cut short|is not node 4"):
        read_instance(saved(text))


def test_the_plain_readers_read_native_json_with_the_standard_library_alone(saved):
    world = saved(instance_bytes(EVERYTHING), "world")
    plan = saved(solution_bytes(OPERATIONS_PLAN, instance=EVERYTHING), "plan")
    assert plain.read_instance(world) == EVERYTHING
    assert plain.read_solution(plan, EVERYTHING) == read_solution(plan, EVERYTHING)
    code = (
        "import sys; from ttcrp.formats.plain.reading import *;"
        "read_solution(sys.argv[2], read_instance(sys.argv[1]));"
        "print({'msgspec', 'chardet', 'numpy', 'yaml'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, world, plan]).strip() == b"set()"
