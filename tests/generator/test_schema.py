"""The schema takes the recipes that we print and document, and the manual has every key."""

import json
import re
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from ttcrp.datasets import catalog
from ttcrp.generator import PRESETS, Recipe, load_groups, load_recipe
from ttcrp.generator.recipes.printing import recipe_schema, recipe_text

SCHEMA = Draft202012Validator(json.loads(recipe_schema()))
MANUAL = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```yaml\n(.*?)```", MANUAL, re.DOTALL)


def faults(text):
    as_json = json.loads(json.dumps(yaml.safe_load(text), default=str))
    return [error.message for error in SCHEMA.iter_errors(as_json)]


def test_it_takes_our_own_recipes():
    printed = [recipe_text(load_recipe(preset)) for preset in PRESETS]
    bundled = [(each / "recipe.yaml").read_text("utf-8") for each in catalog.sets().values()]
    assert [fault for text in printed + bundled + EXAMPLES for fault in faults(text)] == []


@pytest.mark.parametrize(
    "text",
    ["share_drop: 0", "window_h: [1, -1]", "seed: [1]", "yards: {from: 1}", "groups: {A: {x: 1}}"],
)
def test_it_finds_a_mistake(text):
    assert faults(text)


def test_the_manual_explains_every_key_and_its_example_is_a_recipe():
    assert [key for key in Recipe.__struct_fields__ if f"`{key}`" not in MANUAL] == []
    groups = load_groups(yaml.safe_load(EXAMPLES[0]))
    assert groups[-1].instance_name(*groups[-1].members()[-1]) in MANUAL
