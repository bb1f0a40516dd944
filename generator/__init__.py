"""A region, a recipe and a seed to instances."""

from ttcrp.generator.build import GENERATOR_VERSION, Generated, generate
from ttcrp.generator.recipe import Recipe
from ttcrp.generator.recipe_files import PRESETS, load_recipe, recipe_data

__all__ = [
    "GENERATOR_VERSION",
    "PRESETS",
    "Generated",
    "Recipe",
    "generate",
    "load_recipe",
    "recipe_data",
]
