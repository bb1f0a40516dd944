import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tests.formats.samples import OPERATIONS, OPERATIONS_PLAN, PLAIN, PLAN, RICH
from ttcrp import cli
from ttcrp.formats import read_instance, write_instance, write_solution

LATE = "truck,action,site,request\nT1,take_trailer,D1,\nT1,pickup,,IF-1\nT1,delivery,,IF-1\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_instance(RICH, "instance.json")
    write_solution(PLAN, "good.json", instance=RICH)
    (tmp_path / "[red]late.csv").write_text(LATE, "utf-8")
    (tmp_path / "broken.json").write_text('{"routes": [', "utf-8")

    def run(command):
        monkeypatch.setattr(sys, "argv", ["ttcrp", *command.split()])
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        return stopped.value.code, *capsys.readouterr()

    return run


def test_valid_solution(run):
    status, out, _ = run("validate instance.json good.json")
    assert status == 0
    assert out.startswith(
        "good.json: valid\n  unserved 1, trucks 1, distance 6,770 m, travel 677 s"
    )


def test_invalid_solution(run):
    status, out, _ = run("validate instance.json [red]late.csv")
    assert status == 1
    assert "[red]late.csv: invalid, 2 violations" in out
    assert "time-window: T1, stop 2, port P1: 105 s late" in out


def test_a_flood_of_violations_is_counted(run, tmp_path):
    (tmp_path / "long.csv").write_text(LATE + "T1,pickup,,IF-1\n" * 10_000, "utf-8")
    status, out, _ = run("validate instance.json long.csv")
    assert (status, len(out.splitlines())) == (1, 26)
    assert re.search(r"\n  and 39,981 more: time-window [\d,]+, pairing 10,000, duplicate", out)


def test_bad_file_does_not_stop_the_rest(run):
    status, out, err = run("validate instance.json broken.json [red]late.csv absent good.json")
    assert status == 2
    assert "broken.json: line 1" in err
    assert "absent: no such file" in err
    table = [line.split()[1] for line in out.splitlines()[-5:-1]]
    assert table == ["unusable", "invalid", "unusable", "valid"]
    assert out.endswith("1 of 4 valid\n")


@pytest.mark.parametrize(
    ("entry", "status", "words"),
    [
        ("01_cvrplib.sol", 2, "run: ttcrp convert instance.json.gz 01_cvrplib.sol -o "),
        ("02_sintef.txt", 2, "ttcrp convert"),
        ("03_lists.json", 2, "ttcrp convert"),
        ("04_no_trailers.csv", 2, "ttcrp convert"),
        ("06_zero_based.csv", 2, "counted from 0"),
        ("07_zero_based_R.csv", 2, "counted from 0"),
        ("08_seconds.csv", 0, ": valid"),
        ("11_cost_key.json", 1, "distance_m is stated as 2,188,270, but is 2,193,270"),
        ("13_cost_column.csv", 1, "distance_m is stated as 2,188,270, but is 2,193,270"),
        ("15_ok.csv", 0, ": valid"),
    ],
)
def test_entries_as_outsiders_write_them(run, monkeypatch, entry, status, words):
    monkeypatch.chdir(Path(__file__).parents[1] / "formats" / "entries")
    found, out, err = run(f"validate instance.json.gz {entry}")
    assert (found, words in out + err) == (status, True)
    assert status != 2 or len((out + err).splitlines()) == 1


def test_hours_on_duty_and_of_waiting(run):
    write_instance(OPERATIONS, "week.json")
    write_solution(OPERATIONS_PLAN, "plan.json", instance=OPERATIONS)
    assert "on duty 2.6 h, of which waiting 2.2 h" in run("validate week.json plan.json")[1]
    record = json.loads(run("validate week.json plan.json --json")[1])
    assert (record["duty_s"], record["waiting_s"]) == (9200, 7200 + 900)


def test_json_has_a_line_for_each_solution(run):
    _, out, _ = run("validate instance.json good.json broken.json [red]late.csv --json")
    good, broken, late = map(json.loads, out.splitlines())
    expected = {
        "solution": "good.json",
        "valid": True,
        "unserved": 1,
        "trucks": 1,
        "violations": [],
    }
    assert good.items() >= (expected | {"distance_m": 6770, "travel_s": 677}).items()
    assert (broken["valid"], broken["status"], late["valid"]) == (None, "unusable", False)
    where = {"rule": "time-window", "truck": "T1", "stop": 2, "amount": 105}
    assert late["violations"][0].items() >= where.items()


def test_undecided_is_neither_valid_nor_invalid(run, monkeypatch):
    monkeypatch.setattr("ttcrp.validators.naming.requests.RequestSearch.guess", lambda self: None)
    status, out, _ = run("validate instance.json good.json --time-limit 0 --json")
    assert (status, json.loads(out)["status"], json.loads(out)["valid"]) == (2, "undecided", None)


@pytest.mark.parametrize("output", ["a.json", "a.csv", "a.txt --format published"])
def test_converted_solution_is_valid(run, output):
    assert run(f"convert instance.json good.json -o {output}")[0] == 0
    assert run(f"validate instance.json {output.split()[0]}")[0] == 0


def test_invalid_solution_is_not_converted(run, tmp_path):
    status, out, _ = run("convert instance.json [red]late.csv -o out.json")
    assert (status, "105 s late" in out, (tmp_path / "out.json").exists()) == (1, True, False)


def test_convert_does_not_replace_its_input(run):
    status, _, err = run("convert instance.json good.json -o instance.json")
    assert (status, "also an input" in err, read_instance("instance.json")) == (2, True, RICH)


def test_instance_loses_nothing_unless_asked(run, tmp_path):
    write_instance(replace(PLAIN, sites=RICH.sites, travel_measure=RICH.travel_measure), "in.json")
    command = "convert in.json -o out.txt --format published"
    status, _, err = run(command)
    assert (status, (tmp_path / "out.txt").exists()) == (2, False)
    assert "--travel-measure time and --omit-labels" in err
    status, _, err = run(f"{command} --travel-measure time --omit-labels")
    assert (status, "left out: site names, site coordinates" in err) == (0, True)
    assert read_instance("out.txt").fingerprint == PLAIN.fingerprint


def test_schema(run):
    status, out, _ = run("schema solution")
    assert (status, json.loads(out)["$ref"]) == (0, "#/$defs/Solution")


def test_validate_loads_no_heavy_library(run):
    command = [sys.executable, "-X", "importtime", "-m", "ttcrp", "validate", "instance.json"]
    done = subprocess.run([*command, "good.json"], capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "ttcrp.validators.rules" in loaded
    assert not loaded & {"numba", "osmnx", "pandas", "numpy", "openpyxl", "matplotlib"}


def test_examples_in_the_manual_are_valid(run, tmp_path):
    docs = Path(__file__).parents[2] / "docs"
    text = "".join((docs / name).read_text("utf-8") for name in ("formats.md", "validating.md"))
    for name, example in zip(
        "abc", re.findall("```(?:json|csv)\n(.*?)```", text, re.S), strict=True
    ):
        (tmp_path / name).write_text(example, "utf-8")
    status, out, _ = run("validate a b c")
    assert (status, out.splitlines()[-1]) == (0, "2 of 2 valid")
