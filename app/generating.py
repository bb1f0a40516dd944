"""Generating one instance."""

from dataclasses import replace

from ttcrp import generator
from ttcrp.formats.text import StrPath
from ttcrp.generator import Generated, Recipe, RecipeSource, load_recipe
from ttcrp.geodata import Region
from ttcrp.loading import load_region
from ttcrp.problem import Instance


def generate(
    requests: int,
    *,
    index: int = 0,
    seed: int | None = None,
    region: Region | StrPath | None = None,
    recipe: RecipeSource = None,
    group: str | None = None,
) -> Instance:
    """Instance N-`requests`-`index`: the same for the same arguments, on any machine.

    `recipe` is a YAML file, a preset's name ("paper", the default, "published", "operations",
    "haulier" or "fitted") or a mapping of recipe keys. `seed` and `region` replace the recipe's,
    which are 0 and North Vietnam by default. `group` chooses one of the recipe's groups.
    """
    rules = load_recipe(recipe, group=group, seed=seed)
    roads = load_region(region or rules.region)
    return generate_checked(roads, rules, requests=requests, index=index).instance


def generate_checked(region: Region, recipe: Recipe, *, requests: int, index: int) -> Generated:
    """An instance and its witness, if any, which the validator has passed and timed."""
    instance, witness = generator.generate(region, recipe, requests=requests, index=index)
    if witness is None:
        return Generated(instance, None)
    from ttcrp.validators import validate

    verdict = validate(instance, replace(witness, instance_name=instance.name))
    if not verdict.valid or verdict.unserved:
        fault = verdict.violations[0].message if verdict.violations else "it leaves requests out"
        raise RuntimeError(f"a bug in ttcrp: the witness of {instance.name} fails: {fault}")
    return Generated(instance, verdict.solution)
