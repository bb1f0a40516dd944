"""How many trucks an instance gets."""

import math

from ttcrp.generator.recipe import Recipe, exact


def truck_range(requests: int, recipe: Recipe) -> tuple[int, int]:
    """The fewest and the most trucks that the recipe's ratio allows: one at least."""
    if requests in recipe.trucks_by_size:
        return recipe.trucks_by_size[requests], recipe.trucks_by_size[requests]
    fewest, most = (exact(ratio) * requests for ratio in recipe.trucks_per_request)
    at_least = max(1, math.ceil(fewest))
    return at_least, max(at_least, math.floor(most))
