"""A region, a recipe and a seed to instances."""

from ttcrp.generator.build import GENERATOR_VERSION, Generated, generate
from ttcrp.generator.recipes.conversion import recipe_data
from ttcrp.generator.recipes.design import chosen_values
from ttcrp.generator.recipes.files import RecipeSource, load_groups, load_recipe
from ttcrp.generator.recipes.presets import PRESETS
from ttcrp.generator.recipes.printing import design_values, recipe_schema, recipe_text
from ttcrp.generator.recipes.recipe import Recipe

__all__ = [
    "GENERATOR_VERSION",
    "PRESETS",
    "Generated",
    "Recipe",
    "RecipeSource",
    "chosen_values",
    "design_values",
    "generate",
    "load_groups",
    "load_recipe",
    "recipe_data",
    "recipe_schema",
    "recipe_text",
]
