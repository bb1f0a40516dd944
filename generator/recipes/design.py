"""Designed sets: recipes in which some keys take another value in each instance.

The values of a key are dealt out over the indices of each size like cards: shuffled, and all used
before any comes again. Each key has a shuffle of its own. So a set is balanced within each size,
and yet an instance does not depend on which others are in its set.
"""

from typing import Any, NamedTuple

from ttcrp.generator.recipes.recipe import Recipe, exact
from ttcrp.generator.stream import Stream, nearest_whole

# A range is dealt out as four quarters, each of 25 steps.
_QUARTERS, _STEPS = 4, 25


class Levels(NamedTuple):
    """A list of values, as plain data."""

    values: tuple[Any, ...]

    @property
    def round_length(self) -> int:
        return len(self.values)

    def value(self, card: int, stream: Stream) -> Any:
        return self.values[card]

    def data(self) -> Any:
        return list(self.values)


class Range(NamedTuple):
    """The numbers between two bounds, both included."""

    least: float
    most: float
    is_whole: bool

    @property
    def round_length(self) -> int:
        return _QUARTERS

    def value(self, card: int, stream: Stream) -> float:
        step = stream.between(card * _STEPS, (card + 1) * _STEPS)
        least, most = exact(self.least), exact(self.most)
        number = least + (most - least) * step / (_QUARTERS * _STEPS)
        return nearest_whole(number) if self.is_whole else float(number)

    def data(self) -> Any:
        return {"from": self.least, "to": self.most}


class Design(Recipe, frozen=True, kw_only=True):
    """A recipe with variations. The fields of the varied keys hold their first values."""

    variations: dict[str, Levels | Range]


def chosen_values(recipe: Recipe, requests: int, index: int) -> dict[str, Any]:
    """The value that each varied key takes in one instance, as plain data."""
    chosen = {}
    for key, variation in recipe.variations.items() if isinstance(recipe, Design) else ():
        round_number, place = divmod(index, variation.round_length)
        deal = Stream(recipe.seed, requests, "deal", key, round_number)
        card = deal.shuffled(range(variation.round_length))[place]
        chosen[key] = variation.value(card, Stream(recipe.seed, requests, index, "value", key))
    return chosen
