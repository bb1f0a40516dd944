"""A region, a recipe and a seed to instances."""

from ttcrp.generator.build import GENERATOR_VERSION, Generated, generate
from ttcrp.generator.conversion import recipe_data
from ttcrp.generator.design import chosen_values
from ttcrp.generator.presets import PRESETS
from ttcrp.generator.recipe import Recipe
from ttcrp.generator.recipe_files import load_groups, load_recipe

__all__ = [
    "GENERATOR_VERSION",
    "PRESETS",
    "Generated",
    "Recipe",
    "chosen_values",
    "generate",
    "load_groups",
    "load_recipe",
    "recipe_data",
]
