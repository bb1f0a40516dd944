"""check.pyz, run with the standard library alone, says what `ttcrp validate` says."""

import io
import json
import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.validators import random_days, random_operations, random_plans
from tests.validators.test_against_naive import CASES
from ttcrp import cli, read_instance
from ttcrp.checker.building import checker_bytes
from ttcrp.formats import instance_bytes, solution_bytes, write_instance, write_solution
from ttcrp.problem import InputError, Solution

ROOT = Path(__file__).parents[2]
SETS = ROOT / "datasets" / "sets"
# One process for many command lines, which it reads from its input.
BATCH = """
import contextlib, io, json, sys
sys.path.insert(0, "check.pyz")
from ttcrp.checker.main import main
for arguments in json.load(sys.stdin):
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "utf-8")) as out:
        status = main(arguments)
    out.seek(0)
    print(json.dumps([status, out.read()]))
"""


@pytest.fixture
def validate(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("check.pyz").write_bytes(checker_bytes())

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ttcrp", "validate", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        return stopped.value.code, *capsys.readouterr()

    return run


def python(*arguments, **options):
    command = [sys.executable, "-I", "-S", "-X", "utf8", *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    return done.returncode, done.stdout, done.stderr


def checked(commands):
    status, out, err = python("-c", BATCH, input=json.dumps(commands))
    assert status == 0, err
    return [tuple(json.loads(line)) for line in out.splitlines()]


def test_its_bytes_hold_no_date_and_none_of_the_solver():
    assert checker_bytes() == checker_bytes()
    entries = ZipFile(io.BytesIO(checker_bytes())).infolist()
    assert {entry.date_time for entry in entries} == {(1980, 1, 1, 0, 0, 0)}
    assert not [entry for entry in entries if "solver" in entry.filename]


def test_it_has_the_output_and_the_exit_statuses_of_validate(validate):
    world = read_instance("N-20-0")
    write_instance(world, "n.vrp")
    Path("bare.sol").write_text("Route #1: 1 1\n")
    Path("late.sol").write_text("Route #1: t1 r\nCost 5\n")
    best, statuses = SETS / "north-vietnam" / "best-known" / "N-20-0.json.gz", []
    for arguments in (
        ["n.vrp", best],
        ["n.vrp", "late.sol", "--json"],
        ["n.vrp", best, "late.sol", "absent.sol", "bare.sol"],
        ["absent.vrp", "late.sol"],
    ):
        answer = python("check.pyz", *arguments)
        assert answer[:2] == validate(*arguments)[:2]
        assert ("error: absent" in answer[2]) == (answer[0] == 2)
        statuses.append(answer[0])
    assert statuses == [0, 1, 2, 2]


def test_it_agrees_on_the_bundled_plans(validate):
    plans = sorted(SETS.glob("*/best-known/*.json.gz"))
    if CASES <= 300:
        plans = [plan for plan in plans if plan.name.endswith(("-20-0.json.gz", "-100-1.json.gz"))]
    commands = [[str(plan.parents[1] / plan.name), str(plan), "--json"] for plan in plans]
    answers = checked(commands)
    assert answers == [validate(*command)[:2] for command in commands]
    assert {status for status, _ in answers} == {0}


@pytest.mark.parametrize("cases", [random_plans, random_operations, random_days])
def test_it_agrees_on_random_and_spoilt_plans(validate, cases):
    commands = []
    for seed in range(CASES // 15):
        world, routes, stock = cases.random_case(seed)
        if seed % 3 == 0:
            routes = [random_operations.without_times(r, random.Random(seed), 1) for r in routes]
        names = (f"{seed}.vrp", f"{seed}.sol") if seed % 2 else (f"{seed}.json", f"{seed}.json.gz")
        write_instance(world, names[0])
        try:
            write_solution(Solution(routes=tuple(routes)), names[1], instance=world)
        except InputError:  # a spoilt plan may be one that the text format cannot say
            continue
        commands.append([*names, "--json", "--container-stock", stock])
    answers = checked(commands)
    assert answers == [validate(*command)[:2] for command in commands]
    assert {status for status, _ in answers} >= {0, 1}


@pytest.mark.parametrize("format", ["json", "sol"])
def test_it_agrees_on_damaged_files(validate, format):
    world, routes, _ = random_operations.random_case(1, spoil=False)
    Path("i.json").write_bytes(instance_bytes(world))
    good = solution_bytes(Solution(routes=tuple(routes)), instance=world, format=format)
    rng, names = random.Random(0), [f"{number}.{format}" for number in range(CASES // 3)]
    splinters = [b"", b"", b"0", b"1", b"7", b"-", b".5", b" ", b'"', b",", b"null", b"[", b"\xff"]
    for name in names:
        start = rng.randrange(len(good))
        end = start + rng.choice((0, 1, 1, 2, 7, 40))
        Path(name).write_bytes(good[:start] + rng.choice(splinters) + good[end:])
    ((_, ours),), (_, theirs, _) = (
        checked([["i.json", *names, "--json"]]),
        validate("i.json", *names, "--json"),
    )
    verdicts = [
        [json.loads(line) | {"error": None} for line in out.splitlines()] for out in (ours, theirs)
    ]
    assert verdicts[0] == verdicts[1]
    assert {each["status"] for each in verdicts[0]} >= {"valid", "invalid", "unusable"}


def test_stops_that_only_highs_could_name_are_undecided(validate):
    world, routes, _ = random_plans.random_case(0)
    write_instance(replace(world, requests=()), "i.json")
    nameless = tuple(
        random_plans.erased(route, random.Random(), {"request": 1}) for route in routes
    )
    Path("s.json").write_bytes(
        solution_bytes(Solution(routes=nameless), instance=world, format="json")
    )
    status, _, err = python("check.pyz", "i.json", "s.json")
    assert (status, "Name the request" in err) == (2, True)
