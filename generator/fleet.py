"""How many trucks an instance gets: a ratio to its requests, or a share of what its work needs."""

import math
from fractions import Fraction

from ttcrp.generator.recipe import Recipe, exact, from_hours


def truck_range(requests: int, recipe: Recipe) -> tuple[int, int]:
    """The fewest and the most trucks that the recipe's ratio allows: one at least."""
    if requests in recipe.trucks_by_size:
        return recipe.trucks_by_size[requests], recipe.trucks_by_size[requests]
    fewest, most = (exact(ratio) * requests for ratio in recipe.trucks_per_request)
    at_least = max(1, math.ceil(fewest))
    return at_least, max(at_least, math.floor(most))


def share_of_fleet(needed: int, share: float, recipe: Recipe) -> int:
    """The trucks that make up this share of `needed`. One on a short shift counts by its hours.

    A share under 1 is rounded down and any other up, so that a small fleet too is short or ample.
    """
    shift_s = from_hours(recipe.shift_h + recipe.shift_spread_h / 2)
    part_time = min(
        Fraction(1), Fraction(shift_s, max(1, recipe.last_closing_s - recipe.trucks_from_s))
    )
    count = exact(share) * needed / (1 - exact(recipe.share_short_shifts) * (1 - part_time))
    return max(1, math.floor(count) if share < 1 else math.ceil(count))
