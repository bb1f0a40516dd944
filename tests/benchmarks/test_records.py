import json
import random
from collections import Counter
from pathlib import Path

import pytest

from benchmarks.records import __main__ as command, runs, scoring
from benchmarks.records.files import read_records
from benchmarks.resuming import read_results
from ttcrp import Solution, read_instance, read_solution, validate
from ttcrp.formats.plain.pdptw import parse_problem, to_routes, to_tours

# Two requests on the sides of a 3 by 4 rectangle, and one whose legs are irrational.
SMALL = """3 10 1
0 0 0 0 0 100 0 0 0
1 3 0 6 0 100 1 0 2
2 3 4 -6 0 100 1 1 0
3 3 4 5 0 100 1 0 4
4 0 4 -5 0 13 1 3 0
5 1 1 1 0 100 0 0 6
6 1 1 -1 0 100 0 5 0
"""
FOUND = Path(command.__file__).with_name("found")
BEST, WORSE = [[1, 2, 3, 4, 5, 6]], [[1, 2], [3, 4], [5, 6]]


@pytest.fixture
def small_data(tmp_path, monkeypatch):
    folder = tmp_path / "pdptw" / "li-lim"
    folder.mkdir(parents=True)
    (folder / "small.txt").write_text(SMALL)
    (folder / "small.sol").write_text("Solution\nRoute  1 : 1 2\nRoute 2: 3 4\nRoute 3 : 5 6\n")
    table = "set,size,instance,vehicles,travel\nli-lim,100,small,3,26.83\n"
    (folder.parent / "records.csv").write_text(table)
    monkeypatch.setenv("TTCRP_DATA", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_every_record_is_valid_with_its_figures_and_a_damaged_copy_is_not(outside_data):
    records, broken = read_records(), Counter()
    assert len(records) == 151
    for seed, record in enumerate(records.values()):
        if "_10_" in record.name and not record.name.startswith("lc1"):
            continue  # one of 1,000 locations will do, at seconds each
        problem, instance = record.problem(), read_instance(record.path)
        verdict = validate(instance, read_solution(record.path.with_suffix(".sol"), instance))
        tours = to_tours(verdict.solution)
        assert (verdict.violations, verdict.unserved, verdict.trucks) == ((), 0, len(tours))
        assert scoring.fault(problem, tours) is None
        travel, rounding = (
            scoring.travel(problem, tours),
            0.0005 * (len(problem.nodes) + len(tours)),
        )
        assert verdict.travel / problem.scale == pytest.approx(travel, abs=rounding)
        if problem.minutes is None:
            assert (len(tours), travel) == pytest.approx(record[2:4], abs=0.005)
        else:
            assert (len(tours), travel) >= record[2:4]
        if len(problem.nodes) < 500:
            routes = to_routes(instance, damaged(problem, tours, seed))
            verdict = validate(instance, Solution(routes=routes))
            assert not verdict.valid, record.name
            broken.update({violation.rule for violation in verdict.violations})
    assert {"time-window", "pairing", "weight", "truck"} <= set(broken)


@pytest.mark.parametrize("path", sorted(FOUND.glob("*.txt")), ids=lambda path: path.stem)
def test_what_we_have_found_stands_as_its_table_says(outside_data, path):
    record = read_records()[path.name.split(".")[0]]
    problem, instance = record.problem(), read_instance(record.path)
    verdict = validate(instance, read_solution(path, instance))
    tours = to_tours(verdict.solution)
    assert verdict.valid
    assert scoring.beats(problem, tours, record.tours())
    assert path.read_text().splitlines()[4] == "Solution"
    ours, best = (len(tours), scoring.travel(problem, tours)), record[2:4]
    assert path.stem == "{}.{}_{}".format(record.name, *ours)
    standing = "leads" if ours < best else "ties" if ours == best else "beaten"
    row = "| {} | {} / {:,} | {} / {:,.0f} | {} |".format(record.name, *ours, *best, standing)
    assert row in (FOUND / "README.md").read_text()


def damaged(problem, tours, seed):
    """Moves one node until the check in doubles, which shares nothing with ours, objects."""
    rng = random.Random(seed)
    while True:
        copy = [list(tour) for tour in tours]
        source = rng.choice(copy)
        target = rng.choice([source, source, rng.choice(copy)])
        node = source.pop(rng.randrange(len(source)))
        target.insert(rng.randint(0, len(target)), node)
        if scoring.fault(problem, copy):
            return copy


def test_halves_split_every_set_evenly(outside_data):
    records = read_records()
    for group in command.TIME_LIMITS_S:
        whole, *halves = (command.chosen(records, [group], h) for h in (None, "tuning", "held-out"))
        assert sorted(halves[0] + halves[1]) == sorted(whole)
        assert abs(len(halves[0]) - len(halves[1])) <= 1
    assert len(command.chosen(records, command.DOZEN, None)) == 12


@pytest.mark.parametrize(
    ("tours", "fault"),
    [
        (BEST, None),
        ([[1, 2, 3, 4]], "not every node is visited exactly once"),
        ([[1, 2], [3, 4], [5], [6]], "there are only 3 vehicles"),
        ([[2, 1], [3, 4, 5, 6]], "node 2 does not follow its pickup"),
        ([[1, 3, 2, 4, 5, 6]], "node 3 overloads the vehicle"),
        ([[5, 6, 1, 2, 3, 4]], "node 4 is reached 0.650282 late"),
    ],
)
def test_check_in_doubles(tours, fault):
    assert scoring.fault(parse_problem(SMALL.encode(), "small"), tours) == fault


def test_only_a_proof_beats_a_record():
    problem = parse_problem(SMALL.encode(), "small")
    assert scoring.beats(problem, BEST, WORSE)
    assert not scoring.beats(problem, BEST, BEST)
    # This leg is 5e-9 longer than the window allows, which doubles cannot see.
    far = "1 9 1\n0 0 0 0 0 999999999 0 0 0\n1 100000000 1 1 0 100000000 0 0 2"
    problem = parse_problem(f"{far}\n2 0 0 -1 0 999999999 0 1 0".encode(), "far")
    assert scoring.fault(problem, [[1, 2]]) is None
    assert not scoring.beats(problem, [[1, 2]], [[1], [2]])


def test_a_benchmark_keeps_what_beats_a_record_and_resumes(small_data, capsys):
    results = small_data / "results.jsonl"
    arguments = ["li-lim-100", "--iterations", "200", "--results", str(results)]
    command.main(arguments)
    assert "| small | 0 | 3 / 26.83 | 1 / 14.58 | fleet -2 |" in capsys.readouterr().out
    (kept,) = (small_data / "new-records").iterdir()
    assert kept.name == "small.1_14.58.txt"
    assert kept.read_text().splitlines()[4:] == ["Solution", "Route 1 : 1 2 3 4 5 6"]

    edited = json.loads(results.read_text()) | {"vehicles": 3, "travel": 2 * 26.83}
    results.write_text(json.dumps(edited) + '\n{"instance": "sm')
    command.main([*arguments, "--seeds", "2"])
    assert "| 3 / 27 | 2 / 34 | +100.00% | 1 | 0 | 0 |" in capsys.readouterr().out
    assert [run.seed for run in read_results(results, runs.Run, runs.Outcome)] == [0, 1]


@pytest.mark.parametrize("peer", command.PEERS)
def test_peers_solve_the_problem_as_published(small_data, peer):
    pytest.importorskip(peer)
    outcome = runs.measure(read_records(), runs.Run("small", peer, 0, 0.2, None, 1))
    assert (outcome.fault, outcome.tours) == (None, BEST)
