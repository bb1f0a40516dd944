import csv
import json
import signal
import sys
from contextlib import nullcontext

import openpyxl
import pytest

import ttcrp
from tests import builders
from tests.app.test_next_day import broken
from tests.app.test_replanning import ONE_TRIP, timed
from tests.builders import instance, request
from ttcrp import cli
from ttcrp.cli import searching
from ttcrp.problem import DRIVING_PRESETS, Feature


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line in a scratch folder. Gives its exit status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["ttcrp", *line.split()])
        with pytest.raises(SystemExit) as ending:
            cli.main()
        return ending.value.code, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize("output", ["plan.json", "plan.csv", "plan.txt --format csv"])
def test_what_solve_writes_validates(run, output):
    status, printed = run(f"solve N-20-0 --iterations 500 -o {output}")
    assert status == 0
    assert "unserved  0 of 20 (lower bound 0)" in printed
    assert run(f"validate N-20-0 {output.split()[0]}")[0] == 0


def test_the_best_known_is_shown_under_the_usual_rules_alone(run):
    run("convert N-20-0 -o renamed.vrp")
    solve = "solve renamed.vrp --iterations 0 -o plan.json"
    assert "plan has unserved 0, trucks " in run(solve)[1]
    assert "plan has" not in run(f"{solve} --container-stock unlimited")[1]


def test_solving_a_published_instance_to_the_published_format(run, outside_data):
    path = outside_data / "published" / "instances" / "random-20reqs-RealLoc-0.txt"
    assert run(f"solve {path} --iterations 500 --format published -o plan.json")[0] == 0
    assert run(f"validate {path} plan.json")[0] == 0


def test_the_trace_starts_no_worse_than_the_initial_solution(run, tmp_path):
    run("solve N-20-0 --iterations 3000 -o plan.json --trace first.csv")
    run("solve N-20-0 --iterations 0 -o plan.json --initial plan.json --trace second.csv")
    first, second = (
        list(csv.DictReader((tmp_path / name).read_text(encoding="utf-8-sig").splitlines()))
        for name in ("first.csv", "second.csv")
    )
    assert second[0]["travel"] == first[-1]["travel"] != first[0]["travel"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_writes_the_best_solution_so_far(run, monkeypatch, number):
    def progress(_):
        return nullcontext(lambda _: signal.raise_signal(number))

    monkeypatch.setattr(searching, "progress", progress)
    handler = signal.getsignal(number)
    status, printed = run("solve N-20-0 --time-limit 3600 -o plan.json")
    assert (status, signal.getsignal(number)) == (0, handler)
    assert "interrupted" in printed
    assert "unserved  20" not in printed
    assert run("validate N-20-0 plan.json")[0] == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("N-20-0 -o .", "folder"),
        ("N-20-0 -o plan.pdf", "ends in .pdf"),
        ("N-20-0 -o plan.xlsx --format json", "ends in .xlsx"),
        ("N-20-0 -o plan.json --trace trace.json", "ends in .json"),
        ("missing.json -o plan.json", "missing.json"),
        ("N-20-0 -o plan.json --initial missing.json", "missing.json"),
        ("N-20-0 -o plan.csv --trace plan.csv", "two outputs"),
        ("N-20-0 -o plan.json --amend new.json", "needs --initial and --now"),
        ("N-20-0 -o plan.json --amend plan.json", "two outputs"),
        ("N-20-0 -o plan.json --amend new.csv", "new.csv"),
        ("N-20-0 -o plan.json --now 2019-06-12T14:30 --algorithm ls", "cannot keep"),
        ("N-20-0 -o plan.json --objective cheap", "not an objective"),
    ],
)
def test_unusable_input_is_refused_before_any_search(run, tmp_path, monkeypatch, options, message):
    monkeypatch.setattr("ttcrp.solving.running.prepare", None)
    status, printed = run(f"solve {options}")
    assert status == 2
    assert message in printed
    assert not list(tmp_path.iterdir())


def test_the_demo_leaves_an_instance_a_valid_solution_and_a_report(run, tmp_path):
    status, printed = run("demo --time-limit 0.3 -o here")
    assert status == 0
    assert "0 violations" in printed
    assert run("validate here/N-100-0.json here/N-100-0.solution.json")[0] == 0
    assert "N-100-0" in (tmp_path / "here" / "N-100-0.html").read_text(encoding="utf-8")


def test_a_name_in_xlsx_gets_a_workbook(run, tmp_path):
    assert run("solve N-20-0 --iterations 100 -o plan.xlsx")[0] == 0
    assert "All stops" in openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames
    assert run("solve N-20-0 --iterations 0 -o again.json --initial plan.xlsx")[0] == 0


def test_convert_puts_driving_limits_into_an_instance_only(run, tmp_path):
    assert run("convert N-20-0 --driving-limits eu -o eu.json")[0] == 0
    assert ttcrp.read_instance(tmp_path / "eu.json").driving_limits == DRIVING_PRESETS["eu"]
    status, printed = run("convert N-20-0 plan.json --driving-limits eu -o plan.csv")
    assert status == 2
    assert "holds no driving limits" in printed


def test_stress_lists_the_fragile_stops_and_writes_them_all(run, tmp_path):
    assert "on duty" in run("solve N-20-0 --iterations 300 --buffer 2% -o plan.csv")[1]
    status, printed = run("stress N-20-0 plan.csv --drive-noise 30% -o stops.csv --report r.html")
    rows = list(csv.DictReader((tmp_path / "stops.csv").read_text(encoding="utf-8").splitlines()))
    worst = min(rows, key=lambda row: float(row["chance"]))
    assert status == 0
    assert worst["request"] in printed
    assert "fragile" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert run("stress N-20-0 plan.csv --drive-noise 30")[0] == 2


def test_the_demo_of_operations_has_every_rule(run, tmp_path):
    status, printed = run("demo --operations --time-limit 0.3 -o here")
    assert status == 0
    assert "0 violations" in printed
    instance = ttcrp.read_instance(tmp_path / "here" / "OPS-40-0.json")
    assert instance.features >= {Feature.LINKS, Feature.DRIVING_LIMITS, Feature.OPENING_HOURS}
    assert {request.follows.stay for request in instance.requests if request.follows} == {
        True,
        False,
    }


def test_a_replan_says_what_changed_for_each_truck(run):
    run("solve N-100-0 --iterations 0 -o plan.csv")
    again = "solve N-100-0 --iterations 300 --initial plan.csv -o new.json --now"
    status, printed = run(f"{again} 2019-06-13T09:30")
    assert status == 0
    assert "Trucks with changes" in printed
    assert "gains R" in printed
    assert run("validate N-100-0 new.json")[0] == 0
    status, printed = run(f"{again} 09:30")
    assert (status, "Write it as" in printed) == (2, True)


def test_simulate_writes_the_plan_as_driven(run):
    status, printed = run("simulate OL-50-0 --iterations 30 -o driven.json")
    assert status == 0
    assert "with hindsight" in printed
    assert run("validate OL-50-0 driven.json")[0] == 0


def test_a_delay_in_a_table_is_refused_until_the_instance_is_amended(run, tmp_path):
    day = builders.instance(builders.request("R1", delivery=(0, 300)))
    old = ttcrp.validate(day, builders.plan("T1: take M1, pickup R1, delivery R1, return")).solution
    ttcrp.write_instance(day, tmp_path / "day.json")
    ttcrp.write_solution(old, table := tmp_path / "old.csv", instance=day)
    table.write_text(table.read_text().replace("00:01:40", "00:06:40"))
    command = "solve day.json --initial old.csv --now 1970-01-01T00:06:45 --iterations 9 -o new.csv"
    status, printed = run(command)
    assert (status, (tmp_path / "new.csv").exists()) == (2, False)
    assert "--amend" in printed
    status, printed = run(f"{command} --amend actual.json")
    assert status == 0
    assert "the delivery of R1 is late: allowed until 1970-01-01 00:08:30" in printed
    assert "T1: same stops, with new times from stop 3 on" in printed
    assert [run(f"validate {name}.json new.csv")[0] for name in ("actual", "day")] == [0, 1]


def test_a_users_file_is_kept_unless_forced(run, tmp_path):
    (mine := tmp_path / "mine.csv").write_text("customer,price\nA,3\n")
    for line in ("solve N-6-0 -o plan.json --trace", "solve N-6-0 -o", "simulate N-6-0 -o"):
        status, printed = run(f"{line} mine.csv --iterations 1")
        assert (status, "--force" in printed, mine.read_text()[:8]) == (2, True, "customer")
    assert run("solve N-6-0 -o mine.csv --iterations 1 --force")[0] == 0


def test_the_command_amends_a_breakdown_unasked(run, tmp_path):
    problem = instance(request("R1"))
    ttcrp.write_solution(timed(problem, ONE_TRIP), tmp_path / "old.json", instance=problem)
    ttcrp.write_instance(broken(problem, 150), tmp_path / "day.json")
    again = "solve day.json --initial old.json --now 1970-01-01T00:02:30 --iterations 9 -o new.json"
    assert json.loads(run(f"{again} --json")[1].splitlines()[0])["unserved"] == 0
    assert run("validate new-instance.json new.json")[0] == 0
