import csv
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from typer.testing import CliRunner

from tests.builders import instance, plan, request, truck
from tests.damage import damaged
from ttcrp.cli import app
from ttcrp.formats import read_solution, write_instance, write_solution
from ttcrp.formats.orders import EMPTIES, REQUESTS, RETURN_DEPOTS, TRAILERS, TRUCKS
from ttcrp.formats.tables import csv_bytes
from ttcrp.geodata import Region
from ttcrp.loading import read_instance
from ttcrp.orders import read_orders, write_orders_template, write_plan
from ttcrp.problem import InputError, Instance, ReturnDepot, Size
from ttcrp.validators import validate

pytestmark = pytest.mark.filterwarnings("ignore::ttcrp.formats.notes.InputWarning")

SMALL = instance()
NAMES = {"P1": "Đình Vũ", "W1": "Kho, số 1", "D1": "Yard", "D2": "Yard"}
REGION = Region(
    name="small",
    sites=tuple(replace(site, name=NAMES.get(site.id)) for site in SMALL.sites),
    distance_m=SMALL.distance_m,
    duration_s=SMALL.duration_s,
)
HEADER = "id,kind,size,pickup_site,pickup_earliest,pickup_latest,delivery_site\n"
FILES = {
    "requests": HEADER + "R1,IF,20,P1,2025-06-16 08:00,2025-06-16 17:00,W1\n",
    "trucks": "id,start_site,available_from\nT1,D1,2025-06-16\n",
    "trailers": "id,depot\nM1,D1\n",
}


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ttcrp(line):
    return CliRunner().invoke(app, line.split(), catch_exceptions=False)


def build(**files):
    for name, content in (FILES | files).items():
        data = content if isinstance(content, bytes) else content.encode()
        Path(f"{name}.csv").write_bytes(data)
    return read_orders(".", region=REGION, name="small")


@pytest.mark.parametrize("language", ["en", "vi"])
def test_the_template_builds_alike_as_workbook_and_folder_and_can_be_served(language):
    for name in ("orders.xlsx", "folder"):
        ttcrp(f"orders template -o {name} --language {language}")
        result = ttcrp(f"orders build {name} -o {name}.json --name week")
        assert "requests 5, trucks 2" in result.stdout
        assert "warning" not in result.output
        assert "Left out" not in result.output
    week = read_instance("orders.xlsx.json")
    assert week == read_instance("folder.json")
    stops = (
        "T1: take M1, pickup R2 container=E1, pickup R1, delivery R1, delivery R2, pickup R3, "
        "delivery R3, return",
        "T2: take M2, pickup R4, delivery R4 @D1, pickup R5, delivery R5",
    )
    verdict = validate(week, plan(*stops))
    assert (verdict.violations, verdict.unserved) == ((), 0)


def test_the_template_never_replaces_orders_unasked():
    Path("orders.xlsx").write_bytes(b"a week's work")
    with pytest.raises(InputError, match="--force"):
        write_orders_template("orders.xlsx", region=REGION)
    assert Path("orders.xlsx").read_bytes() == b"a week's work"
    write_orders_template("orders.xlsx", region=REGION, overwrite=True)
    assert len(read_orders("orders.xlsx", region=REGION).requests) == 5


def test_blank_cells_and_absent_tables_have_their_defaults():
    built = build()
    assert built.trucks[0].end_sites == built.trailers[0].return_sites == ("D1",)
    assert built.return_depots == (ReturnDepot(site="D1"), ReturnDepot(site="D2"))
    assert (built.requests[0].delivery.service_s, built.requests[0].drop_trailer) == (900, False)


def test_orders_as_a_planner_types_them():
    typed = (
        "Week 25\n\nOrder;Type;Size;Pickup;Pickup Earliest;Pickup latest;Delivery;Note\n"
        "R1;import full;20'DC;dinh vu;16/06/2025 8h00;16/06/2025 5 pm;KHO, SO 1;urgent\n"
    )
    (order,) = build(requests=typed.encode("utf-16")).requests
    assert order == replace(build().requests[0], labels={"Note": "urgent", "Size": "20'DC"})


def test_every_table_reads_back_what_it_wrote():
    original = instance(
        request("=1+1", "OE", size=40, delivery=(86_400, 90_001), service_s=100, drop=True),
        request("R2", "IE", pickup=(None, 90_000)),
        trucks=[truck("T1", ends=["D2", "D1"], until=200_000)],
        return_depots=[ReturnDepot(site="D2", sizes=(Size.FT40,))],
    )
    tables = REQUESTS, TRUCKS, TRAILERS, EMPTIES, RETURN_DEPOTS
    built = build(**{table.name: csv_bytes(*table.written(original)) for table in tables})
    for table in tables:
        assert table.of_instance(built) == table.of_instance(original)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("R1,IF,20,P1,,,W1\nR1,OF,20,W1,,,P1", "row 3, column id: 'R1' is in row 2 too"),
        ("R1,IF,20,P1,2025-06-17,2025-06-16,W1", "column pickup_latest: the window closes at"),
        ("R1,IF,20,Dinh Vuu,,,W1", "no site 'Dinh Vuu'. .* a slip for 'Đình Vũ'"),
        ("R1,IF,20,Yard,,,W1", "'Yard' could be site D1 or D2"),
        ("R1,IF,45,P1,,,W1", "'45' is not a container size"),
        ("R1,IF,20,,,,W1", "column pickup_site: the cell names no site"),
        ("R1,IF,20,P1,06/07/2025,,W1", "--date-order"),
    ],
)
def test_a_faulty_order_is_named(rows, message):
    with pytest.raises(InputError, match=f"requests.csv: .*{message}"):
        build(requests=HEADER + rows)


@pytest.mark.parametrize(
    ("name", "message"),
    [("emptis", "Rename 'emptis' to empties"), ("trucks-2", "both seem to hold the trucks")],
)
def test_no_table_is_passed_over_silently(name, message):
    with pytest.raises(InputError, match=message):
        build(**{name: "id,depot,size\nE1,D1,20"})


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(damaged(FILES["requests"].encode()))
def test_damaged_orders_are_read_or_refused(data):
    try:
        outcome = build(requests=data)
    except InputError as error:
        outcome = str(error)
    assert isinstance(outcome, Instance) or "requests" in outcome


AWKWARD = instance(
    request("=1+1"),
    request("R2", "OF", drop=True),
    request("late", delivery=(0, 1)),
    trucks=[truck("a/b"), truck("A?b")],
)


def awkward_plan():
    first, second = plan(
        "a/b: take M1, pickup X, delivery X, return", "A?b: take M2, pickup R2, delivery R2"
    ).routes
    stops = tuple(replace(stop, request=stop.request and "=1+1") for stop in first.stops)
    return replace(plan(), routes=(replace(first, stops=stops), second))


def test_the_workbook_has_a_stop_list_for_each_truck_and_text_stays_text():
    write_plan(AWKWARD, awkward_plan(), "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames == ["Summary", "All stops", "Unserved", "a_b", "A_b~2", "checksums"]
    header, *rows = book["All stops"].values
    stops = [dict(zip(header, row, strict=True)) for row in rows if row[0] == "a/b"]
    assert [(stop["site"], stop["leg_km"], stop["load_after"]) for stop in stops] == [
        *[("D1", 0, None)] * 2,
        *[("P1", 1, "=1+1"), ("W1", 1, None), ("D1", 1, None), ("D1", 0, None)],
    ]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert "windows cannot be met" in book["Unserved"]["D2"].value


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv"])
def test_an_exported_plan_validates_as_the_same_plan(name):
    verdict = write_plan(AWKWARD, awkward_plan(), name)
    read_back = validate(AWKWARD, read_solution(name, AWKWARD))
    assert (read_back.valid, read_back.solution) == (True, verdict.solution)


def test_exported_csv_holds_no_formula():
    write_plan(AWKWARD, awkward_plan(), "plan.csv")
    rows = csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines())
    assert {row["request"] for row in rows} == {"", "'=1+1", "R2"}


def test_an_invalid_plan_is_not_exported():
    write_instance(AWKWARD, "instance.json")
    write_solution(plan("a/b: pickup R2, delivery R2"), "bad.json", instance=AWKWARD)
    result = ttcrp("orders export instance.json bad.json -o plan.xlsx")
    assert (result.exit_code, Path("plan.xlsx").exists()) == (1, False)
    assert "bad.json: the plan is invalid" in result.stderr


def test_an_export_does_not_replace_its_input():
    Path("plan.csv").write_text("truck,action\n")
    with pytest.raises(InputError, match="also an input"):
        ttcrp("orders export N-4-0 plan.csv -o plan.csv")
