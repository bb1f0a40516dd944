import json
from pathlib import Path

import jsonschema
import pytest

from tests.builders import plan
from tests.formats.samples import PLAIN, PLAN, RICH
from ttcrp.formats import (
    instance_bytes,
    read_solution,
    solution_bytes,
    write_solution,
)
from ttcrp.formats.native import schemas
from ttcrp.formats.tables import DateOrder, TableOptions
from ttcrp.problem import InputError
from ttcrp.validators import validate

VERDICT = validate(RICH, PLAN)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "plan").write_text(text, "utf-8")
        return read_solution(tmp_path / "plan", RICH, **options)

    return read


@pytest.mark.parametrize("format", ["json", "csv", "published"])
def test_every_format_gives_the_same_verdict_and_plan(tmp_path, format):
    assert VERDICT.valid
    write_solution(VERDICT.solution, tmp_path / "plan", instance=RICH, format=format)
    again = validate(RICH, read_solution(tmp_path / "plan", RICH))
    assert again.valid
    assert (again.weighted_cost, again.unserved_requests) == (VERDICT.weighted_cost, ("IF-1",))
    assert again.solution == VERDICT.solution


@pytest.mark.parametrize("format", ["json", "csv"])
def test_what_is_not_stated_stays_so(read, format):
    assert read(solution_bytes(PLAN, instance=RICH, format=format).decode()).routes == PLAN.routes


@pytest.mark.parametrize("format", ["json", "csv", "published"])
def test_plan_without_routes(read, format):
    verdict = validate(RICH, read(solution_bytes(plan(), instance=RICH, format=format).decode()))
    assert (verdict.valid, verdict.unserved) == (True, 5)


def test_smallest_json_with_numbers_for_ids(read):
    text = '{"routes": [{"truck": 7, "stops": [{"action": "pickup", "site": 5}]}]}'
    assert read(text) == plan("7: pickup @5")


def test_table_as_a_person_exports_it(read):
    text = (
        "My plan\n\nVehicle;Seq;Activity;Location;Request ID;Cost\n"
        "T2;2;Deliver;;B;1,5\nT1;1;PICKUP_MOOC;D1;;\nT2;1;Pick up;P1;;\nT1;2;return trailer;;;\n"
    )
    assert read(text) == plan("T2: pickup @P1, delivery B", "T1: take @D1, return")


def test_second_start_is_a_second_route(read):
    text = "truck,stop,action\nT1,0,start\nT1,1,take_trailer\nT1,0,start\nT1,1,end\nT1,2,pickup\n"
    assert read(text) == plan("T1: start, take", "T1: start, end", "T1: pickup")


def test_ambiguous_date_names_the_option_that_settles_it(read):
    text = "truck,action,start\nT1,start,06/07/2019 08:00\n"
    with pytest.raises(InputError, match="--date-order"):
        read(text)
    july = read(text, options=TableOptions(date_order=DateOrder.DAY_FIRST))
    assert july == read("truck,action,start\nT1,start,2019-07-06 08:00:00\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("truck,action\nT1,fly\n", "row 2, column action: 'fly' is not allowed"),
        ("truck,stop,action\nT,2,pickup\nT,1,pickup\nT,2,pickup\n", "repeat and go back"),
        ('{"routes": [{"truck": "T", "stops": [{"action": "end", "reqest": "A"}]}]}', "'request'"),
        ('{"version": 4, "routes": []}', "Upgrade ttcrp"),
        ('{"truckRoutes": [{"nodes": []}]}', "key 'truck' is missing"),
        (instance_bytes(RICH).decode(), "this is an instance"),
    ],
)
def test_fault_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_published_list_with_a_request_of_another_instance_is_a_wrong_claim(read):
    document = json.loads(solution_bytes(VERDICT.solution, instance=RICH, format="published"))
    del document["unscheduledImLadenRequests"][0]["orderCode"]
    assert validate(RICH, read(json.dumps(document))).valid
    document["unscheduledImLadenRequests"][0]["portCode"] = "P2"
    assert {v.rule for v in validate(RICH, read(json.dumps(document))).violations} == {"claim"}


def test_published_format_refuses_stops_without_times():
    with pytest.raises(InputError, match="cannot hold stop 0 of 'T1'"):
        solution_bytes(PLAN, instance=PLAIN, format="published")


@pytest.mark.parametrize(
    ("name", "schema", "written", "spoilt"),
    [
        ("instance", schemas.instance_schema, instance_bytes(RICH), (b",77,", b",-77,")),
        (
            "solution",
            schemas.solution_schema,
            solution_bytes(VERDICT.solution, instance=RICH),
            (b"T06:00:00", b"T6"),
        ),
    ],
    ids=["instance", "solution"],
)
def test_published_schema_is_current_and_written_files_obey_it(name, schema, written, spoilt):
    path = Path(__file__).parents[2] / "docs" / "schemas" / f"{name}.schema.json"
    assert path.read_text("utf-8") == schema(), f"run: ttcrp schema {name} > {path}"
    jsonschema.validate(json.loads(written), json.loads(schema()))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(json.loads(written.replace(*spoilt)), json.loads(schema()))
