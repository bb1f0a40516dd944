"""The recipes of the sets `varied` and `online` give what their descriptions promise."""

from pathlib import Path

from ttcrp import datasets
from ttcrp.generating import generate
from ttcrp.generator import chosen_values, load_groups, load_recipe
from ttcrp.problem.features import Feature
from ttcrp.sets.checking import check_set
from ttcrp.sets.finding import open_set

SETS = Path(datasets.__file__).with_name("sets")


def small_instances(recipe):
    members = [(size, index) for size, index in recipe.members() if size <= 100]
    return [generate(size, index=index, recipe=recipe) for size, index in members]


def test_varied_has_two_halves_and_some_short_fleets():
    paper, operations = load_groups(SETS / "varied" / "recipe.yaml")
    for half in (paper, operations):
        assert len(half.members()) == 30
        assert sum(chosen_values(half, *each)["fleet_share"] < 1 for each in half.members()) >= 9
    assert not any(instance.features for instance in small_instances(paper))
    used = [instance.features for instance in small_instances(operations)]
    assert all(used)
    assert set().union(*used) == set(Feature) - {Feature.LABELS, Feature.RELEASES}


def test_online_adds_late_orders_to_the_papers_rules():
    recipe = load_recipe(SETS / "online" / "recipe.yaml")
    assert len(recipe.members()) == 10
    assert all(instance.features == {Feature.RELEASES} for instance in small_instances(recipe))


def test_online_is_bundled_as_its_recipe_gives_it():
    found, recipe = open_set("online"), load_recipe(SETS / "online" / "recipe.yaml")
    assert check_set(found) == []
    for entry, (size, index) in zip(found.manifest.entries, recipe.members(), strict=True):
        assert found.read_instance(entry) == generate(size, index=index, recipe=recipe)
