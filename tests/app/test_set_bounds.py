"""A table's bounds are proved, and are never taken on trust."""

import shutil

import pytest
from msgspec.structs import replace

from tests import builders
from tests.app.test_sets import contents, in_scratch_folder, ttcrp  # noqa: F401
from ttcrp import write_instance
from ttcrp.bench import judge
from ttcrp.cli.sets import say_best_known
from ttcrp.datasets.best_known import BEST_KNOWN_FILE, best_known_bytes
from ttcrp.problem import Costs
from ttcrp.sets.finding import open_set
from ttcrp.sets.proving import read_multipliers
from ttcrp.sets.submitting import submit
from ttcrp.solver import Score
from ttcrp.solver.milp import confirm_bounds


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """A set whose table holds a weak plan of N-8-0, and beside it the optimal one."""
    folder = tmp_path_factory.mktemp("solved")
    ttcrp(f"generate --requests 4 --requests 8 --witness --seed 3 -o {folder}/set")
    ttcrp(f"solve {folder}/set/N-8-0.json --algorithm milp -o {folder}/optimal.json")
    ttcrp(f"sets submit {folder}/set N-8-0 {folder}/set/witnesses/N-8-0.json --credit weak")
    return folder


@pytest.fixture
def found(solved, tmp_path):
    shutil.copytree(solved, tmp_path, dirs_exist_ok=True)
    return open_set(tmp_path / "set")


def edit_row(found, change):
    row = change(found.table()["N-8-0"])
    (found.folder / BEST_KNOWN_FILE).write_bytes(best_known_bytes([row]))


def met(row):
    return replace(row, trucks_bound=row.trucks, travel_bound=row.travel)


def test_a_proof_reaches_the_table_and_is_made_again_by_the_check(found):
    assert "optimal" not in ttcrp("sets list set")
    assert "proved optimal" in ttcrp("sets submit set N-8-0 optimal.json")
    assert "optimal" in ttcrp("sets list set")
    ttcrp("sets check set")
    edit_row(found, lambda row: replace(row, multipliers=None))
    assert "may not be optimal" in ttcrp("sets check set --proof-time 0", status=1)


def test_stored_multipliers_confirm_a_bound_with_no_linear_program(found, monkeypatch):
    row = found.table()["N-8-0"]
    instance = found.read_instance(found.manifest.entry("N-8-0"))
    confirmed = confirm_bounds(instance, Score(*row.score), (0, 0, 0), read_multipliers(found, row))
    assert 0.9 * row.travel_bound < confirmed.travel <= row.travel_bound
    edit_row(found, lambda row: replace(row, travel_bound=confirmed.travel, checked=None))
    monkeypatch.setattr("highspy.Highs", None)
    ttcrp("sets export set -o copy")
    ttcrp("sets check copy --proof-time 0")
    edit_row(found, lambda row: replace(row, travel_bound=confirmed.travel + 1))
    assert "could be proved" in ttcrp("sets check set --proof-time 0", status=1)
    (found.folder / row.multipliers).write_text("[]", encoding="utf-8")
    assert "not a file of multipliers" in ttcrp("sets check set", status=1)


def test_a_cost_is_bounded_with_no_search_and_confirmed_with_none_after_one(tmp_path):
    priced = builders.instance(builders.request("A"), costs=Costs(per_km=100, per_truck=70))
    write_instance(priced, tmp_path / "set" / "priced.json")
    only = builders.plan("T1: take M1, pickup A, delivery A, return")
    row = submit(open_set("set"), "priced", only, credit="", proof_s=0).row
    assert 0 < row.cost_bound < 0.5 * row.cost
    ttcrp("sets bounds set --jobs 1")
    row = open_set("set").table()["priced"]
    assert row.cost_bound > 0.99 * row.cost
    (tmp_path / "set" / BEST_KNOWN_FILE).write_bytes(best_known_bytes([replace(row, checked=None)]))
    ttcrp("sets check set --proof-time 0")


def test_edited_bounds_make_no_optimum_and_keep_no_better_plan_out(found):
    honest = found.table()["N-8-0"]
    edit_row(found, met)
    assert "optimal" not in ttcrp("sets list set") + ttcrp("sets list set --csv")
    assert "could be proved" in ttcrp("sets check set", status=1)
    ttcrp("sets bounds set --jobs 1")
    assert found.table()["N-8-0"] == honest


def test_bounds_with_a_forged_checksum_fail_the_check_and_go_when_disproved(found):
    edit_row(found, lambda row: met(row).as_checked())
    assert "may not be optimal" in ttcrp("sets check set", status=1)
    assert "Accepted" in ttcrp("sets submit set N-8-0 optimal.json --proof-time 0")
    row = found.table()["N-8-0"]
    assert row.travel_bound <= row.travel


def test_an_edited_score_keeps_no_better_plan_out(found):
    edit_row(found, lambda row: replace(row, trucks=1, travel=1))
    assert "Accepted" in ttcrp("sets submit set N-8-0 optimal.json --proof-time 0")


def test_an_edited_score_keeps_no_record_from_the_judge(found, tmp_path):
    edit_row(found, lambda row: replace(row, trucks=1, travel=1))
    (tmp_path / "team").mkdir()
    shutil.copy("optimal.json", "team")
    judge("set", ["team"], submit=True)
    assert found.table()["N-8-0"].credit == "team"


def test_a_second_row_for_an_instance_fails_the_check(found):
    row = found.table()["N-8-0"]
    (found.folder / BEST_KNOWN_FILE).write_bytes(best_known_bytes([replace(row, travel=1), row]))
    assert "has 2 rows" in ttcrp("sets check set --bounds none", status=1)


@pytest.mark.parametrize(
    ("change", "words"),
    [((0, 0, -1), "beats it"), ((0, 0, 0), "0.00% above"), ((0, 1, -9), "more trucks")],
)
def test_a_plan_is_compared_with_the_table_beside_its_instance(found, capsys, change, words):
    instance = found.read_instance(found.manifest.entry("N-8-0"))
    score = tuple(map(sum, zip(found.table()["N-8-0"].score, change, strict=True)))
    say_best_known(instance, score, "elsewhere/N-8-0.json")
    assert capsys.readouterr().out == ""
    say_best_known(instance, score, "set/N-8-0.json")
    assert words in capsys.readouterr().out


def test_filling_resumes_where_it_failed_and_then_starts_afresh(found, tmp_path):
    def fill(status=0):
        lines = ttcrp("sets fill set --warm --iterations 300 --jobs 1", status).splitlines()
        return [line.split(": ")[:2] for line in lines]

    (found.folder / "N-8-0.json").rename("away")
    assert fill(status=1) == [["N-4-0", "new"]]
    (tmp_path / "away").rename(found.folder / "N-8-0.json")
    assert fill() == [["N-8-0", "new"]]
    before = contents(found.folder)
    assert fill() == [["N-4-0", "kept"], ["N-8-0", "kept"]]
    assert contents(found.folder) == before
    assert [row.is_optimal for row in found.table().values()] == [True, True]
    assert found.history()[0].credit == "weak"
