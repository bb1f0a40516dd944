"""The referee on a folder that holds an instance with costs, and one without."""

import csv
import json
from dataclasses import replace

import pytest
from msgspec.structs import replace as replace_row

from tests.builders import instance, plan, request
from ttcrp import validate, write_instance, write_solution
from ttcrp.bench import (
    Run,
    RunStatus,
    campaign_standings,
    compare,
    judge,
    run_campaign,
    summarise,
    tables,
    tabulate_campaign,
)
from ttcrp.datasets.best_known import best_known_bytes
from ttcrp.datasets.statistics import features
from ttcrp.formats import Format
from ttcrp.problem import Costs, InputError
from ttcrp.sets.checking import check_set
from ttcrp.sets.exporting import export_set
from ttcrp.sets.finding import open_set
from ttcrp.sets.listing import listed_instances, listing_csv, listing_rows
from ttcrp.sets.submitting import submit

FREE = instance(request("A"), request("B"), name="free")
PRICED = instance(request("A"), request("B", outsource_cost=50), costs=Costs(per_km=100))
PLANS = {
    "all": plan("T1: take M1, pickup A, pickup B, delivery A, delivery B, return"),  # 3 km
    "detour": plan("T1: take M1, pickup A, delivery A, pickup B, delivery B, return"),  # 5 km
    "outsources": plan("T1: take M1, pickup A, delivery A, return"),  # 3 km, and 50
    "idle": plan(),  # 50, but A is stranded
}


@pytest.fixture
def folder(tmp_path):
    for name, world in (("free", FREE), ("priced", PRICED)):
        write_instance(world, tmp_path / "set" / f"{name}.json")
        for entrant, solution in PLANS.items():
            full = validate(world, solution).solution
            write_solution(full, tmp_path / entrant / f"{name}.sol", instance=world)
    return tmp_path / "set"


def test_each_instance_ranks_by_its_own_objective_and_stranding_saves_nothing(folder):
    board, runs = judge(folder, [folder.parent / name for name in PLANS], folder.parent / "board")
    ranks = {(row.instance, row.algorithm): row.rank for row in summarise(runs)}
    assert [ranks["free", name] for name in PLANS] == [1, 2, 3, 4]
    assert [ranks["priced", name] for name in PLANS] == [1, 3, 2, 4]
    priced = {each.entrant: each for each in board if each.group == "priced"}
    gaps = [priced[name].gap_to_best_percent for name in PLANS]
    assert gaps == [0, pytest.approx(200 / 3), pytest.approx(50 / 3), None]
    assert [priced[name].extra_unserved for name in PLANS] == [0, 0, 0, 1]
    page = (folder.parent / "board" / "leaderboard.html").read_text(encoding="utf-8")
    assert "or stranded / cost" in page
    assert ">0 / 350<" in page


def test_a_table_takes_the_cheaper_plan_though_it_serves_less(folder):
    offered = ("idle", "detour", "outsources", "detour")
    answers = [submit(open_set(folder), "priced", PLANS[n], credit=n, proof_s=0) for n in offered]
    assert [answer.accepted for answer in answers] == [True, True, True, False]
    assert answers[2].data()["score"] == {
        "unserved": 1,
        "trucks": 1,
        "travel": 3000,
        "stranded": 0,
        "cost": 350,
    }
    found = open_set(folder)
    assert [record.score for record in found.history()] == [(1, 50), (0, 500), (0, 350)]
    assert check_set(found, proof_s=0) == []
    board, _ = judge(folder, [folder.parent / "all"])
    record = next(each for each in board if each.group == "priced")
    assert (record.records, record.gap_to_best_percent) == (1, pytest.approx(-100 / 7))
    row = replace_row(found.table()["priced"], cost=1)
    (folder / "best-known.yaml").write_bytes(best_known_bytes([row]))
    assert "scores (1, 1, 3000, 0, 350), not (1, 1, 3000, 0, 1)" in check_set(found)[0]


def test_the_listing_and_the_copy_of_a_mixed_set_show_both_kinds_of_record(folder):
    for name in ("free", "priced"):
        submit(open_set(folder), name, PLANS["outsources"], credit="us", proof_s=0)
    export_set(open_set(folder), site := folder.parent / "site", format=Format.VRP)
    assert check_set(open_set(site), proves_bounds=False) == []
    assert "Cost 350\n" in (site / "best-known" / "priced.sol").read_text()
    listed = listed_instances(open_set(site))
    costs = [["stranded", "cost"], ["-", "-"], ["0", "350"]]
    assert [row[-4:-2] for row in listing_rows(listed)] == costs
    rows = csv.DictReader(listing_csv(listed).decode().splitlines())
    assert [row["best_cost"] for row in rows] == ["", "350"]
    page = (site / "index.html").read_text(encoding="utf-8")
    assert page.count(">lower bounds<") == 2
    assert "<b>0 / 350</b>" in page


def test_a_table_with_no_cost_keeps_its_version():
    assert b"version: 2" in best_known_bytes([])


def test_a_campaign_keeps_the_cheapest_offer_and_the_objective_of_each_instance(folder):
    offers, output = [PLANS[name] for name in ("idle", "outsources", "detour")], folder.parent / "c"
    options = {"algorithms": (), "solvers": {"mine": lambda instance: iter(offers)}, "jobs": 1}
    free, priced = runs = run_campaign(folder, output, **options)
    assert (free.objective, free.unserved, free.cost) == ("unserved,trucks,travel", 0, None)
    assert (priced.objective, priced.prices) == ("cost", ((1, 50), (0, 350)))
    assert run_campaign(folder, output, **options) == tabulate_campaign(output) == runs
    assert campaign_standings(output)[0].records == 2
    assert (output / "traces.csv").read_text().endswith(",1,1,3000,0,350\n")
    assert json.loads((output / "campaign.json").read_text())["version"] == 2
    with pytest.raises(InputError, match="'priced' was run here with objective cost"):
        run_campaign(folder, output, objective="unserved,trucks,travel", **options)
    with pytest.raises(InputError, match=r"free.* has no prices"):
        run_campaign(folder, folder.parent / "other", objective="cost", **options)


def test_gaps_and_comparisons_are_in_cost_and_only_between_those_that_strand_as_many():
    names = {"instance": "priced", "seed": 0, "objective": "cost"}
    runs = [Run.of(validate(PRICED, PLANS[name]), algorithm=name, **names) for name in PLANS]
    runs.append(Run(algorithm="crash", status=RunStatus.FAILED, **names))
    summaries = summarise(runs, baseline="detour")
    assert [row.gap_percent for row in summaries] == [40, None, 30, None, None]
    first = [each for each in compare(summaries) if each.algorithm == "all"]
    assert [each.wins for each in first] == [1] * 4
    assert [each.differ_in_cost for each in first] == [1, 1, 0, 0]
    assert [each.differ_in_unserved for each in first] == [0, 0, 1, 0]
    assert "**300**" in tables.markdown_table(summaries)


def test_the_features_know_shifts_due_times_and_who_may_share_a_trailer():
    a, b = FREE.requests
    due = replace(a, pickup=replace(a.pickup, earliest_s=0, due_s=600))
    assert features(replace(FREE, requests=[due, b]))["window_min"] == 10
    trucks = [replace(truck, shifts_s=((0, 100), (900, 1200))) for truck in FREE.trucks]
    assert features(replace(FREE, trucks=trucks))["fleet_load_pct"] == 30
    apart = [
        replace(FREE, requests=[replace(a, alone=True), b]),
        replace(FREE, requests=[replace(a, trucks=("T1",)), replace(b, trucks=("T2",))]),
        replace(FREE, trailers=[replace(trailer, units=1) for trailer in FREE.trailers]),
    ]
    assert [features(world)["pairable_pct"] for world in (FREE, *apart)] == [100, 0, 0, 0]
