"""Designed sets: recipes in which some keys take another value in each instance.

The values of a key are dealt out over the indices of each size like cards: shuffled, and all used
before any comes again. Each key has a shuffle of its own. So a set is balanced within each size,
and yet an instance does not depend on which others are in its set.

With `combinations: all`, the lists are crossed instead: the indices count through every
combination, and then through all of them again for the next replica.
"""

from math import prod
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

    @property
    def crossed(self) -> dict[str, Levels]:
        lists = {key: each for key, each in self.variations.items() if isinstance(each, Levels)}
        return lists if self.combinations == "all" else {}

    def counts(self) -> dict[int, int]:
        combinations = prod(levels.round_length for levels in self.crossed.values())
        return {size: count * combinations for size, count in super().counts().items()}


def chosen_values(recipe: Recipe, requests: int, index: int) -> dict[str, Any]:
    """The value that each varied key takes in one instance, as plain data."""
    if not isinstance(recipe, Design):
        return {}
    cards, rest = {}, index
    for key, levels in reversed(recipe.crossed.items()):
        rest, cards[key] = divmod(rest, levels.round_length)
    chosen = {}
    for key, variation in recipe.variations.items():
        if key not in cards:
            round_number, place = divmod(index, variation.round_length)
            deal = Stream(recipe.draws, requests, "deal", key, round_number)
            cards[key] = deal.shuffled(range(variation.round_length))[place]
        stream = Stream(recipe.draws, requests, index, "value", key)
        chosen[key] = variation.value(cards[key], stream)
    return chosen
