import csv
from collections import Counter
from functools import cache

from ttcrp.formats import read_instance, read_solution
from ttcrp.validators import validate


def test_all_300_verdicts_agree_with_a_separate_checker(outside_data):
    folder, read = outside_data / "published", cache(read_instance)
    valid, messages = Counter(), []
    with (folder / "verdicts.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        instance = read(folder / "instances" / row["instance"])
        solution = read_solution(folder / "solutions" / row["solution"], instance)
        verdict = validate(instance, solution)
        checks = {"time-window": row["windows_hold"], "container-stock": row["stock_holds"]}
        broken = {rule for rule, holds in checks.items() if holds == "false"}
        assert {violation.rule for violation in verdict.violations} == broken, row
        figures = [verdict.unserved, verdict.trucks, verdict.travel_s]
        assert figures == [int(row[name]) for name in ("unserved", "trucks", "travel_s")], row
        valid[verdict.valid] += 1
        # The benchmark judges all 300 under unlimited stock too; here, a sample and the hard ones.
        if "time-window" in broken or row["solution"].startswith("It-0-ALNS"):
            lifted = validate(instance, solution, container_stock="unlimited")
            assert {v.rule for v in lifted.violations} == broken - {"container-stock"}, row
            messages += [violation.message for violation in lifted.violations]
    assert valid == {True: 27, False: 273}
    assert any(message.startswith("T-8, stop 12, port 5: 4,782 s late") for message in messages)


def test_solution_of_a_sibling_instance_is_noticed(outside_data):
    folder = outside_data / "published"
    instance = read_instance(folder / "instances" / "random-20reqs-RealLoc-0.txt")
    solution = read_solution(folder / "solutions" / "It-0-ALNS-random-20reqs-RealLoc-1.json")
    assert "another instance" in validate(instance, solution).notes[0]
