import json
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

import ttcrp
from ttcrp.bench import judge
from ttcrp.bench.instances import about_set
from ttcrp.formats.notes import InputWarning
from ttcrp.sets.finding import open_set


@pytest.fixture
def entries(lab):
    """`full` has both witnesses. `lazy` serves nothing, and `flaky` has one good file of two."""
    folders = {name: lab.folder / name for name in ("flaky", "lazy", "<b>full")}
    shutil.copytree(lab.set / "witnesses", folders["<b>full"])
    (folders["lazy"] / "n_6_0").mkdir(parents=True)
    for name in ("n-4-0.best.json", "n_6_0/plan.json"):
        (folders["lazy"] / name).write_text('{"routes": []}')
    folders["flaky"].mkdir()
    shutil.copy(lab.set / "witnesses" / "N-4-0.json", folders["flaky"] / "first try.json")
    (folders["flaky"] / "N-6-0.json").write_text("{")
    (folders["flaky"] / "N-4-0.log").write_text("done")
    return list(folders.values())


def test_files_are_matched_by_name_or_fingerprint_and_failures_come_last(lab, entries):
    board, runs = judge(lab.set, entries, lab.output)
    overall = [(e.entrant, e.rank, e.mean_rank, e.valid) for e in board if e.by == "all"]
    assert overall == [("<b>full", 1, 1.25, 2), ("flaky", 2, 2.25, 1), ("lazy", 3, 2.5, 2)]
    assert [run.solution for run in runs if run.algorithm == "flaky"] == [
        "first try.json",
        "N-6-0.json",
    ]
    for ending in ("html", "md", "tex"):
        text = (lab.output / f"leaderboard.{ending}").read_text(encoding="utf-8")
        assert "By requests" in text
        assert "<b>full" not in text


def test_a_file_for_no_instance_is_named_and_an_instance_with_no_file_is_missing(lab):
    (lab.folder / "stray").mkdir()
    (lab.folder / "stray" / "N-4-01.json").write_text('{"routes": []}')
    with pytest.warns(InputWarning, match="name no instance of the set: N-4-01.json"):
        _, runs = judge(lab.set, [lab.folder / "stray"])
    assert [run.status for run in runs] == ["missing", "missing"]


def test_the_command_prints_json_and_enters_the_records_with_shared_credit(lab, entries):
    command = [sys.executable, "-m", "ttcrp", "judge", lab.set, *entries, "--json", "--submit"]
    printed = subprocess.check_output(command, cwd=lab.folder, text=True)
    lines = [json.loads(line) for line in printed.splitlines()]
    assert [(each["entrant"], each["records"], each["instances"]) for each in lines] == [
        ("<b>full", 2, 2),
        ("flaky", 1, 2),
        ("lazy", 0, 2),
    ]
    credits = {name: row.credit for name, row in open_set(lab.set).table().items()}
    assert credits == {"N-4-0": "flaky, <b>full", "N-6-0": "<b>full"}
    board, _ = judge(lab.set, entries)
    assert (board[0].records, board[0].at_fleet, board[0].gap_to_best_percent) == (0, 2, 0)


def test_what_cannot_be_judged_is_refused_before_any_work(lab, entries):
    with pytest.raises(ttcrp.InputError, match="not a folder"):
        judge(lab.set, [lab.instance])
    with pytest.raises(ttcrp.InputError, match="Submit to a copy"):
        judge("varied", entries, submit=True)
    twin = shutil.copytree(entries[0], lab.folder / "late" / "flaky")
    with pytest.raises(ttcrp.InputError, match="two entrants of one name"):
        judge(lab.set, [*entries, twin])


def test_a_set_that_is_sent_back_earns_nothing_and_an_archive_is_named(lab):
    sent = shutil.copytree(lab.set, lab.folder / "team" / "work")
    (sent / "N-4-0.zip").touch()
    (lab.folder / "README.md").touch()
    with pytest.warns(InputWarning) as notes:
        board, _ = judge(lab.set, [sent.parent, lab.folder / "README.md"])
    assert (board[0].entrant, board[0].valid) == ("team", 0)
    assert [str(each.message).rpartition(": ")[2] for each in notes] == [
        "witnesses",
        "work/N-4-0.zip",
    ]
    with pytest.raises(ttcrp.InputError, match="Unpack it"):
        judge(lab.set, [sent / "N-4-0.zip"])


def test_a_bare_list_is_called_one(lab):
    (lab.folder / "bare").mkdir()
    (lab.folder / "bare" / "N-4-0.sol").write_text("Route #1: 1 1 2 2")
    _, runs = judge(lab.set, [lab.folder / "bare"])
    assert "bare list" in runs[0].message


def test_unlimited_stock_admits_an_empty_that_is_not_there_but_makes_no_record(lab):
    instance = replace(ttcrp.read_instance(lab.instance), containers=())
    folder = lab.folder / "no empties"
    folder.mkdir()
    ttcrp.write_instance(instance, folder / "N-4-0.json")
    plan = ttcrp.read_solution(lab.set / "witnesses" / "N-4-0.json")
    routes = tuple(
        replace(route, stops=tuple(replace(stop, container=None) for stop in route.stops))
        for route in plan.routes
    )
    (entrant := lab.folder / "authors").mkdir()
    ttcrp.write_solution(ttcrp.Solution(routes=routes), entrant / "N-4-0.json", instance=instance)
    assert judge(folder, [entrant])[0][0].valid == 0
    (standing,), _ = judge(folder, [entrant], container_stock="unlimited")
    assert (standing.valid, standing.records) == (1, 0)
    with pytest.raises(ttcrp.InputError, match="limited stock"):
        judge(folder, [entrant], container_stock="unlimited", submit=True)


def test_a_bundled_set_is_grouped_by_the_keys_of_its_recipe():
    about = about_set(open_set("varied"))
    assert {each.groups["window_h"] for each in about.values()} == {"1", "4", "12"}
