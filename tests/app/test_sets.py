"""`ttcrp generate` and `ttcrp sets`."""

import csv
import json
import re
import shlex
from dataclasses import replace

import pytest
from msgspec import structs
from typer.testing import CliRunner

from tests.generator.regions import made_region
from ttcrp.cli import app
from ttcrp.datasets import catalog
from ttcrp.datasets.manifest import MAX_SET_INSTANCES
from ttcrp.datasets.stored import stored_bytes
from ttcrp.formats import read_solution
from ttcrp.geodata import write_region
from ttcrp.loading import read_instance
from ttcrp.problem import Claims, InputError, Solution
from ttcrp.sets.finding import open_set
from ttcrp.sets.submitting import Candidate, submit, submit_all

REGION = shlex.quote(str(catalog.regions()[catalog.DEFAULT_REGION]))


def ttcrp(line, status=0):
    result = CliRunner().invoke(app, line, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stdout


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def quick_bounds(monkeypatch):
    """The proofs take seconds each, and have their own tests."""
    monkeypatch.setattr("ttcrp.solver.bounds.lower_bounds", lambda *_, **__: (0, 1, 0))
    monkeypatch.setattr("ttcrp.sets.proving._searched", lambda *_: ((0, 0, None), []))


@pytest.fixture
def planted(tmp_path):
    ttcrp("generate --requests 20 --witness -o set")
    return tmp_path / "set"


def witness_routes(folder, count):
    """A valid solution that serves more requests the more routes it has."""
    witness = read_solution(folder / "witnesses/N-20-0.json")
    return replace(witness, routes=witness.routes[:count], claims=Claims())


def test_an_instance_is_the_same_alone_and_in_any_set(tmp_path):
    (tmp_path / "r.yaml").write_text("sizes: [5, 8]\nreplicas: 2\nseed: 3")
    assert len(ttcrp("generate --recipe r.yaml -o whole").splitlines()) == 4
    for requests, index in [(8, 1), (5, 0), (8, 0), (5, 1), (8, 1)]:
        ttcrp(f"generate --requests {requests} --index {index} --seed 3 -o parts")
    whole, parts = (
        {path.name: data for path, data in contents(tmp_path / name).items()}
        for name in ("whole", "parts")
    )
    assert whole == parts


def test_a_folder_of_several_recipes_checks_and_regenerates(planted):
    ttcrp("generate --requests 7 --seed 5 --recipe published --compress -o set")
    assert "Instances checked: 2" in ttcrp("sets check set --regenerate")
    ttcrp("generate --requests 20 --seed 1 -o set")
    assert not (planted / "witnesses/N-20-0.json").exists()
    assert "Instances checked: 2" in ttcrp("sets check set --regenerate")


def test_regenerating_needs_the_same_region():
    write_region(made_region(), "roads")
    ttcrp("generate --requests 5 --region roads -o set")
    ttcrp("sets check set --regenerate --region roads")
    with pytest.raises(InputError, match="another region"):
        ttcrp("sets check set --regenerate")


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (lambda at: edit(at / "N-20-0.json", "900", "901"), "N-20-0.json: its checksum"),
        (lambda at: (at / "N-20-0.json").unlink(), "no such file"),
        (lambda at: (at / "N-9-0.json").touch(), "N-9-0.json: is not in the manifest"),
        (lambda at: edit(at / "witnesses/N-20-0.json", "R1", "R0"), "its checksum"),
        (lambda at: edit(at / "manifest.yaml", "IF: 5", "IF: 6"), "IF is 5, but the manifest"),
        (lambda at: edit(at / "manifest.yaml", "seed: 0", "seed: 1"), "gives another instance"),
        (lambda at: edit(at / "manifest.yaml", " file: ", " file: ../"), "outside the set"),
        (lambda at: edit(at / "best-known.yaml", "travel: ", "travel: 1"), "solution scores"),
        (lambda at: edit(at / "best-known.yaml", "d_bound: 0", "d_bound: 9"), "below the bounds"),
        (lambda at: edit(at / "best-known/N-20-0.json", '"R1"', '"R2"'), "solution is invalid"),
    ],
)
def test_check_names_what_differs(planted, harm, words):
    ttcrp("sets submit set N-20-0 set/witnesses/N-20-0.json")
    harm(planted)
    assert words in ttcrp("sets check set --regenerate", status=1)


@pytest.mark.parametrize(
    ("manifest", "words"),
    [
        ("mine: 1", "not a ttcrp-set file"),
        ("format: ttcrp-set\nversion: 3", "Upgrade ttcrp"),
    ],
)
def test_a_manifest_that_is_not_ours_is_left_alone(tmp_path, manifest, words):
    (tmp_path / "manifest.yaml").write_text(manifest)
    with pytest.raises(InputError, match=words):
        ttcrp("generate --requests 5 -o .")
    assert contents(tmp_path) == {tmp_path / "manifest.yaml": manifest.encode()}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "no size is given"),
        ("--requests 0", "--requests: 0 is not between"),
        ("--requests 5 --index -1", "index: -1"),
        ("--requests 5 --index 1 --replicas 2", "exclude each other"),
        ("--requests 5 --region nowhere", "nowhere"),
    ],
)
def test_unusable_options_write_nothing(tmp_path, options, words):
    with pytest.raises(InputError, match=words):
        ttcrp(f"generate {options} -o set")
    assert not list(tmp_path.iterdir())


def test_only_a_valid_and_better_solution_enters_the_table(planted, tmp_path):
    assert submit(open_set(planted), "N-20-0", witness_routes(planted, 1), credit="first").accepted
    before = contents(planted)
    (tmp_path / "bad.json").write_bytes((planted / "witnesses/N-20-0.json").read_bytes())
    edit(tmp_path / "bad.json", '"R1"', '"R2"')
    assert "invalid" in ttcrp("sets submit set N-20-0 bad.json", status=1)
    assert "no better" in ttcrp("sets submit set N-20-0 set/best-known/N-20-0.json")
    assert not submit(open_set(planted), "N-20-0", Solution(routes=()), credit="worse").accepted
    assert contents(planted) == before

    assert "Accepted" in ttcrp("sets submit set N-20-0 set/witnesses/N-20-0.json --credit =Hà")
    (row,) = csv.DictReader(ttcrp("sets list set --csv").lstrip("\ufeff").splitlines())
    assert (row["best_unserved"], row["credit"]) == ("0", "'=Hà")
    assert 1 <= int(row["trucks_bound"]) <= int(row["best_trucks"])
    ttcrp("sets check set")


def test_the_strongest_bounds_that_still_hold_are_kept(planted):
    found = open_set(planted)

    def bounds_after(routes, bounds):
        submit_all(found, [Candidate("N-20-0", witness_routes(planted, routes), "", bounds)])
        return found.best_known()["N-20-0"].bounds

    assert bounds_after(1, (0, 1, 500)) == (0, 1, 500)
    assert bounds_after(1, (0, 0, 400)) == (0, 1, 500)
    assert bounds_after(9, (0, 0, None)) == (0, 1, 0)
    assert bounds_after(9, (0, 2, 700)) == (0, 2, 700)
    assert bounds_after(1, (0, 1, 900)) == (0, 2, 700)
    assert bounds_after(9, (1, 0, None)) == (0, 2, 700)


def test_an_instance_with_a_best_known_plan_is_replaced_only_by_force(planted):
    ttcrp("sets submit set N-20-0 set/witnesses/N-20-0.json")
    before = contents(planted)
    ttcrp("generate --requests 20 --witness -o set")
    with pytest.raises(InputError, match=r"best-known plans: N-20-0.*--force"):
        ttcrp("generate --requests 5 --requests 20 --seed 7 -o set")
    assert contents(planted) == before
    ttcrp("generate --requests 20 --seed 7 -o set --force")
    left = {path.name for path in planted.rglob("*")}
    assert (left, open_set(planted).table()) == (
        {"N-20-0.json", "manifest.yaml", "best-known.yaml"},
        {},
    )
    ttcrp("sets check set")


@pytest.mark.parametrize("file", ["N-20-0.json", "N-5-0.json", "witnesses/N-20-0.json"])
def test_generating_keeps_a_file_that_is_edited_or_is_not_the_sets(planted, file):
    (planted / file).write_text("mine")
    before = contents(planted)
    with pytest.raises(InputError, match=f"{file} is not known as ttcrp's own"):
        ttcrp("generate --requests 5 --requests 20 --seed 1 -o set")
    assert contents(planted) == before
    ttcrp("generate --requests 5 --requests 20 --seed 1 -o set --force")
    ttcrp("sets check set")


def test_a_set_that_could_not_be_opened_again_is_not_written(planted, monkeypatch):
    monkeypatch.setattr("ttcrp.datasets.stored.MAX_YAML_VALUES", 300)
    with pytest.raises(InputError, match="more than the limit of 300"):
        ttcrp("generate --requests 5 --replicas 4 -o set")
    ttcrp("sets check set")


def test_any_folder_of_instances_is_a_set(planted, tmp_path):
    folder = tmp_path / "theirs"
    ttcrp("convert N-4-0 -o theirs/small10.json.gz")
    ttcrp("convert set/N-20-0.json -o theirs/small9 --format csv")
    (folder / "small9.txt").write_bytes((planted / "witnesses/N-20-0.json").read_bytes())
    (folder / "README.md").write_text("Ours")
    before = contents(folder)
    small9, small10 = csv.DictReader(ttcrp("sets list theirs --csv").lstrip("\ufeff").splitlines())
    assert (small9["instance"], small9["group"], small9["proof"]) == ("small9", "small", "")
    assert (small10["best_travel"], small10["proof"]) == ("930407", "optimal")  # by fingerprint
    assert contents(folder) == before

    assert "Accepted" in ttcrp("sets submit theirs small9 theirs/small9.txt")
    ttcrp("convert N-6-0 -o theirs/later.json")
    assert "3 instances, 3 of them" in ttcrp("sets init theirs")
    assert "Instances checked: 3" in ttcrp("sets check theirs")
    assert before.items() <= contents(folder).items()


def test_a_damaged_instance_is_not_left_out_of_a_folder_in_silence(planted):
    (planted / "manifest.yaml").unlink()
    edit(planted / "N-20-0.json", '"trucks"', '"lorries"')
    with pytest.raises(InputError, match="lorries"):
        ttcrp("sets init set")


def test_the_installed_set_is_not_changed_by_its_name():
    with pytest.raises(InputError, match="Submit to a copy"):
        ttcrp("sets submit north-vietnam N-4-0 plan.json")


def test_a_file_wins_over_a_bundled_name(planted, tmp_path):
    assert len(read_instance("n-4-0").requests) == 4
    (planted / "N-20-0.json").rename(tmp_path / "N-4-0")
    assert len(read_instance("N-4-0").requests) == 20


def test_a_script_can_tell_each_outcome_of_a_submission(planted, tmp_path):
    def answer(file, status=0):
        return json.loads(ttcrp(f"sets submit set n-20-0 {file} --credit us --json", status))

    first, again = answer("set/witnesses/N-20-0.json"), answer("set/witnesses/N-20-0.json")
    assert (first["outcome"], first["accepted"], first["previous"]) == ("accepted", True, None)
    assert (first["instance"], first["travel_unit"], first["score"]["unserved"]) == (
        "N-20-0",
        "m",
        0,
    )
    assert (again["outcome"], again["accepted"]) == ("not-better", False)
    assert again["previous"] == first["score"] | {"credit": "us"}
    edit(planted / "witnesses/N-20-0.json", '"R1"', '"R2"')
    refused = answer("set/witnesses/N-20-0.json", status=1)
    assert (refused["outcome"], refused["score"]) == ("invalid", None)
    assert {"rule", "message"} <= set(refused["violations"][0])


def test_features_are_listed_also_where_the_manifest_has_none(planted):
    stored = ttcrp("sets list set --features"), ttcrp("sets list set --csv")
    assert "window_min,tightness_pct" in stored[1]
    manifest = planted / "manifest.yaml"
    text, count = re.subn(r", window_min.*}", "}", manifest.read_text(encoding="utf-8"))
    manifest.write_text(text, encoding="utf-8")
    assert (count, ttcrp("sets list set --features"), ttcrp("sets list set --csv")) == (1, *stored)
    ttcrp("sets check set --regenerate")


def test_the_manifest_of_the_largest_set_opens(planted):
    manifest = open_set(planted).manifest
    (batch,) = manifest.batches
    full = structs.replace(batch, instances=batch.instances * MAX_SET_INSTANCES)
    (planted / "manifest.yaml").write_bytes(
        stored_bytes(structs.replace(manifest, batches=(full,)))
    )
    assert len(open_set(planted).manifest.entries) == MAX_SET_INSTANCES


def test_any_bundled_set_lends_its_instances_by_name(tmp_path, monkeypatch):
    monkeypatch.setattr(catalog, "_HERE", tmp_path)
    for name, prefix in (("one", "A"), ("two", "Be")):
        (tmp_path / "r.yaml").write_text(f"prefix: {prefix}\nsizes: [10, 9]")
        ttcrp(f"generate --recipe r.yaml --region {REGION} --compress -o sets/{name}")
    assert list(catalog.instance_files("two")) == ["Be-9-0", "Be-10-0"]
    assert (read_instance("bE-9-0").name, read_instance("A-10-0").name) == ("Be-9-0", "A-10-0")
    assert "Be-10-0" in ttcrp("sets list two")
    with pytest.raises(InputError, match="those of one, two"):
        read_instance("A-11-0")
