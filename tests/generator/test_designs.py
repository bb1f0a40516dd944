"""Lists, ranges and groups: one recipe for a whole designed set."""

from collections import Counter
from itertools import combinations, product

import pytest
from typer.testing import CliRunner

from tests.generator.test_recipes import read
from ttcrp import formats
from ttcrp.cli import app
from ttcrp.generating import generate
from ttcrp.generator import chosen_values, design_values, load_groups, load_recipe
from ttcrp.generator.recipes.printing import recipe_text
from ttcrp.problem import DRIVING_PRESETS, InputError
from ttcrp.sets.checking import check_regeneration, check_set
from ttcrp.sets.finding import open_set

GROUPS = """
sizes: [12]
window_h: [2, 7]
share_40ft: {from: 0.1, to: 0.9}
replicas: 2
groups:
  Plain:
  Real: {preset: operations, driving_limits: [eu, limits.yaml], plant_witness: true, window_h: 5}
"""


@pytest.fixture
def recipe_file(tmp_path):
    (tmp_path / "limits.yaml").write_text("- {drive_s: 18000, pause_s: 600}")
    (tmp_path / "recipe.yaml").write_text(GROUPS)
    return tmp_path / "recipe.yaml"


def run(*words):
    result = CliRunner().invoke(app, [*map(str, words)], catch_exceptions=False)
    assert result.exit_code == 0, result.output


def test_each_size_gets_every_value_equally_often():
    recipe = load_recipe(
        {"window_h": [1, 4, 12], "yards": [None, 1], "lines": {"from": 1, "to": 97}}
    )
    for size in (20, 50):
        chosen = [chosen_values(recipe, size, index) for index in range(24)]
        assert Counter(values["window_h"] for values in chosen) == {1: 8, 4: 8, 12: 8}
        assert Counter(values["yards"] for values in chosen) == {None: 12, 1: 12}
        assert len({(values["window_h"], values["yards"]) for values in chosen}) == 6
        lines = sorted(values["lines"] for values in chosen)
        assert all(
            1 + 24 * (at // 6) <= each <= 25 + 24 * (at // 6) for at, each in enumerate(lines)
        )


def test_an_instance_is_that_of_its_own_values():
    design = {"window_h": [1, 4, 12], "fleet_share": {"from": 0.5, "to": 1.5}}
    for index in range(3):
        values = chosen_values(load_recipe(design), 30, index)
        assert generate(30, index=index, recipe=design) == generate(30, index=index, recipe=values)


def test_replicas_default_to_one_for_each_value_and_sizes_take_a_range(tmp_path):
    recipe = read(tmp_path, "sizes: {from: 10, to: 30, step: 20}\nwindow_h: [1, 2, 3]")
    assert recipe.members() == [(size, index) for size in (10, 30) for index in range(3)]


def test_groups_make_one_set_that_regenerates_without_its_recipe(recipe_file, tmp_path):
    run("generate", "--recipe", recipe_file, "-o", tmp_path / "set")
    one = generate(12, index=1, recipe=recipe_file, group="real")
    (tmp_path / "limits.yaml").unlink()
    found = open_set(tmp_path / "set")
    assert {entry.name: bool(entry.witness) for entry in found.manifest.entries} == {
        **dict.fromkeys(["Plain-12-0", "Plain-12-1"], False),
        **dict.fromkeys(["Real-12-0", "Real-12-1"], True),
    }
    assert check_set(found) == check_regeneration(found) == []
    assert formats.read_instance(tmp_path / "set" / "Real-12-1.json") == one


def test_printed_groups_read_back(recipe_file, tmp_path):
    groups = load_groups(recipe_file)
    (tmp_path / "printed.yaml").write_text(recipe_text(*groups))
    assert load_groups(tmp_path / "printed.yaml") == groups


def test_the_option_replaces_the_limits_of_every_group(recipe_file, tmp_path):
    run("generate", "--recipe", recipe_file, "--driving-limits", "vietnam", "-o", tmp_path / "set")
    found = open_set(tmp_path / "set")
    limits = {found.read_instance(entry).driving_limits for entry in found.manifest.entries}
    assert limits == {DRIVING_PRESETS["vietnam"]}


def test_one_instance_needs_one_group(recipe_file):
    with pytest.raises(InputError, match="the recipe has the groups Plain, Real"):
        generate(12, recipe=recipe_file)
    with pytest.raises(InputError, match=r"no group 'Rael'\. Did you mean 'Real'"):
        generate(12, recipe=recipe_file, group="Rael")


def test_a_recipe_can_ask_for_every_combination(tmp_path):
    lists = {"window_h": [1, 4, 12], "driving_limits": ["eu", None], "boxes_per_order": [1, 2]}
    recipe = load_recipe(lists, combinations="all", sizes=[8], share_40ft={"from": 0, "to": 1})
    assert len(recipe.members()) == 12
    twice = read(tmp_path, recipe_text(load_recipe(recipe, replicas=2)))
    values = [design_values(twice, *member) for member in twice.members()]
    assert Counter(tuple(each[key] for key in lists) for each in values) == dict.fromkeys(
        product([1, 4, 12], ["eu", "none"], [1, 2]), 2
    )
    assert len({each["share_40ft"] for each in values}) > 12
    instance = generate(8, index=22, recipe=twice)
    assert bool(instance.driving_limits) == (values[22]["driving_limits"] == "eu")


def test_too_many_combinations_are_refused():
    lists = dict.fromkeys(("window_h", "horizon_h", "service_min", "loading_h"), range(1, 21))
    with pytest.raises(InputError, match="160,000 instances"):
        load_recipe({key: list(each) for key, each in lists.items()}, combinations="all", sizes=8)


def test_a_hidden_set_states_no_seed_and_shares_no_draws():
    def moments(instance):
        return {visit.earliest_s for r in instance.requests for visit in (r.pickup, r.delivery)}

    public = {"seed": 987654, "window_h": {"from": 1, "to": 9}}
    recipes = [public, public | {"secret": "a" * 32}, public | {"secret": "b" * 32}]
    instances = [generate(30, recipe=recipe) for recipe in recipes]
    assert [b"987654" in formats.instance_bytes(each) for each in instances] == [True, False, False]
    assert b"a" * 32 not in formats.instance_bytes(instances[1])
    assert all(moments(a) & moments(b) == {None} for a, b in combinations(instances, 2))
    deals = [[chosen_values(load_recipe(r), 30, index) for index in range(4)] for r in recipes]
    assert deals[0] != deals[1] != deals[2]
    assert generate(30, recipe=recipes[1]) == instances[1]
    with pytest.raises(InputError, match="secret"):
        load_recipe(secret="guess me")
