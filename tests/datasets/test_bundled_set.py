from dataclasses import replace

import pytest

from ttcrp.datasets import catalog
from ttcrp.datasets.best_known import read_rows
from ttcrp.generating import generate
from ttcrp.generator import load_recipe
from ttcrp.loading import read_instance
from ttcrp.problem import TravelMeasure
from ttcrp.sets.checking import check_regeneration, check_set
from ttcrp.sets.finding import open_set, shipped_best_known

BUNDLED = open_set(catalog.DEFAULT_SET)


def test_it_holds_its_recipes_instances_each_with_a_best_known_solution_and_bounds():
    members = load_recipe(BUNDLED.folder / "recipe.yaml").members()
    names = [f"N-{requests}-{index}" for requests, index in members]
    assert {(x, y) for x in (20, 70, 100, 150, 200) for y in range(5)} < set(members)
    assert list(catalog.instance_files()) == list(BUNDLED.best_known()) == names
    assert all(row.trucks_bound >= 1 for row in BUNDLED.best_known().values())


def test_its_files_match_the_manifest_and_its_solutions_are_valid():
    assert check_set(BUNDLED) == []


def test_the_generator_still_gives_its_very_bytes():
    assert check_regeneration(BUNDLED) == []


def test_the_defaults_give_the_bundled_instance():
    assert generate(100) == read_instance("N-100-0")


@pytest.mark.parametrize("name", catalog.sets())
def test_every_bundled_instance_has_a_plan_and_checked_bounds(name):
    found = open_set(name)
    rows = found.table()
    assert [n for n, row in rows.items() if row.file and row.is_checked] == [
        entry.name for entry in found.manifest.entries
    ]


def test_a_score_is_found_by_fingerprint_whatever_the_name():
    instance = replace(read_instance("N-20-0"), name="another")
    assert shipped_best_known(instance).is_optimal
    assert shipped_best_known(replace(instance, travel_measure=TravelMeasure.TIME)) is None


def test_the_papers_instances_get_our_scores(outside_data):
    assert sum(row.is_checked for row in read_rows(catalog.PUBLISHED_TABLE)) == 25
    file = outside_data / "published/instances/random-70reqs-RealLoc-4.txt"
    assert shipped_best_known(read_instance(file)).bounds[:2] == (9, 7)
