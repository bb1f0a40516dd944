import sys

import pytest

from benchmarks import best_known
from tests.generator.regions import made_region
from ttcrp.formats import read_solution
from ttcrp.generator import load_recipe
from ttcrp.sets.checking import check_set
from ttcrp.sets.finding import open_set
from ttcrp.sets.submitting import submit
from ttcrp.sets.writing import BatchToWrite, write_set


@pytest.fixture
def renew(tmp_path, monkeypatch, capsys):
    """Runs the script on a set of two, and gives its status and the instances that it took up."""
    recipe = load_recipe(prefix="X", plant_witness=True)
    write_set(tmp_path, [BatchToWrite(made_region(), recipe, [(4, 0), (5, 0)])])

    def run(*options):
        words = ["--set", tmp_path, "--progress", tmp_path / "progress", "--jobs", 2, *options]
        monkeypatch.setattr(sys, "argv", ["best_known", *map(str, words)])
        status = best_known.main()
        return status, sorted(line.split()[1] for line in capsys.readouterr().out.splitlines()[2:])

    return run


def test_it_resumes_where_it_failed_and_then_starts_afresh(renew, tmp_path):
    (tmp_path / "X-5-0.json").rename(tmp_path / "away")
    assert renew("--warm", "--time-limit", 0.05) == (1, ["X-4-0", "X-5-0"])
    (tmp_path / "away").rename(tmp_path / "X-5-0.json")
    assert renew("--warm", "--time-limit", 0.05) == (0, ["X-5-0"])
    assert renew("--warm", "--time-limit", 0.05) == (0, ["X-4-0", "X-5-0"])
    assert [row.trucks for row in open_set(tmp_path).best_known().values()] == [1, 1]
    assert check_set(open_set(tmp_path)) == []


def test_bounds_are_renewed_without_a_search(renew, tmp_path):
    found = open_set(tmp_path)
    witness = read_solution(tmp_path / "witnesses/X-4-0.json")
    submit(found, "X-4-0", witness, credit="planted", bounds=(0, 0, None))
    before = found.best_known()["X-4-0"]
    assert renew("--bounds-only")[0] == 0
    (after,) = found.best_known().values()
    assert (after.score, after.credit, after.trucks_bound) == (before.score, "planted", 1)
