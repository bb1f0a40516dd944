from ttcrp.datasets import catalog
from ttcrp.generating import generate
from ttcrp.generator import load_recipe
from ttcrp.loading import read_instance
from ttcrp.sets.checking import check_regeneration, check_set
from ttcrp.sets.finding import open_set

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
