"""The designed sets are what their recipes give and their descriptions promise."""

import pytest

from ttcrp.datasets import catalog
from ttcrp.generating import generate
from ttcrp.generator import chosen_values, load_groups
from ttcrp.loading import read_instance
from ttcrp.problem.features import WORKING_DAY_FEATURES, Feature
from ttcrp.sets.checking import check_set
from ttcrp.sets.finding import open_set


def groups_of(name):
    return load_groups(catalog.sets()[name] / "recipe.yaml")


def names(recipe):
    return [recipe.instance_name(*member) for member in recipe.members()]


def features(recipe):
    return [read_instance(name).features for name in names(recipe)]


@pytest.mark.parametrize("name", ["varied", "online", "working-days"])
def test_a_set_holds_what_its_recipe_gives(name):
    groups = groups_of(name)
    assert {each for group in groups for each in names(group)} == set(catalog.instance_files(name))
    for group in groups:
        for size, index in (member for member in group.members() if member[0] <= 100):
            bundled = read_instance(group.instance_name(size, index))
            assert generate(size, index=index, recipe=group) == bundled


def test_varied_has_two_halves_and_some_short_fleets():
    paper, operations = groups_of("varied")
    for half in (paper, operations):
        assert len(half.members()) == 30
        assert sum(chosen_values(half, *each)["fleet_share"] < 1 for each in half.members()) >= 9
    assert not any(features(paper))
    used = features(operations)
    assert all(used)
    assert len(set().union(*used) - {Feature.LABELS, Feature.RELEASES}) == 9


def test_online_adds_late_orders_to_the_papers_rules():
    assert features(*groups_of("online")) == [{Feature.RELEASES}] * 10


def test_working_days_uses_every_rule_of_equipment_shifts_money_and_speeds():
    found = open_set("working-days")
    used = [read_instance(e.name).features for e in found.manifest.entries if e.requests == 60]
    assert set().union(*used) >= WORKING_DAY_FEATURES
    assert all(0 < row.cost_bound <= row.cost for row in found.table().values())


def test_varied_has_a_best_known_plan_and_bounds_for_each_instance():
    found = open_set("varied")
    rows = found.best_known()
    assert set(rows) == {entry.name for entry in found.manifest.entries}
    assert check_set(found) == []
    assert sum(row.unserved > 0 for row in rows.values()) >= 10
    for row in rows.values():
        assert 0 < row.trucks_bound <= row.trucks
        assert 0 < row.travel_bound <= row.travel
