"""Random draws that are the same on every machine and with every library version."""

import hashlib
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from math import lcm
from random import Random
from typing import Generic, TypeVar

T = TypeVar("T")

_BITS = 53


class Stream:
    """The draws that belong to one key, such as (seed, size, index, "trucks").

    Python promises only that `Random.random` keeps its sequence for a whole-number seed; `randint`,
    `shuffle` and numpy's distributions may change. So all else is whole-number arithmetic on it.
    """

    def __init__(self, *key: int | str) -> None:
        digest = hashlib.sha256("/".join(map(str, key)).encode("utf-8")).digest()
        self._random = Random(int.from_bytes(digest, "big")).random

    def between(self, low: int, high: int) -> int:
        """A uniform whole number, both bounds included."""
        bits = int(self._random() * (1 << _BITS))
        return low + (bits * (high - low + 1) >> _BITS)

    def choice(self, items: Sequence[T]) -> T:
        return items[self.between(0, len(items) - 1)]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        order = list(items)
        for last in range(len(order) - 1, 0, -1):
            other = self.between(0, last)
            order[last], order[other] = order[other], order[last]
        return order

    def share_of(self, items: Sequence[T], share: Fraction) -> list[T]:
        """A random sample of that share of the items, to the nearest item."""
        return self.shuffled(items)[: nearest_whole(share * len(items))]

    def apportioned(self, count: int, weights: Mapping[T, Fraction]) -> list[T]:
        """`count` items in the proportions of the weights, by largest remainders, shuffled."""
        total = sum(weights.values())
        quotas = {item: count * weight / total for item, weight in weights.items()}
        items = [item for item, quota in quotas.items() for _ in range(int(quota))]
        by_remainder = sorted(self.shuffled(quotas), key=lambda item: -(quotas[item] % 1))
        return self.shuffled(items + by_remainder[: count - len(items)])

    def moment_in(self, periods: Sequence[tuple[int, int]]) -> int:
        """A uniformly random second of the periods."""
        offset_s = self.between(0, sum(to_s - from_s + 1 for from_s, to_s in periods) - 1)
        for from_s, to_s in periods[:-1]:
            if from_s + offset_s <= to_s:
                return from_s + offset_s
            offset_s -= to_s - from_s + 1
        return periods[-1][0] + offset_s

    def from_quantiles(self, quantiles: Sequence[tuple[int, int]]) -> int:
        """A draw from (percent, value) points that run from 0 to 100, uniform between them."""
        percent = self.between(0, 99)
        upper = next(place for place, point in enumerate(quantiles) if point[0] > percent)
        return self.between(quantiles[upper - 1][1], quantiles[upper][1])


Streams = Callable[[str], Stream]
"""An instance's stream for each topic, so that one key of a recipe leaves the others' draws be."""


class Distribution(Generic[T]):
    """Items to draw in proportion to their weights. With equal weights, it is `Stream.choice`."""

    def __init__(self, weights: Mapping[T, Fraction | int]) -> None:
        scale = lcm(*(weight.denominator for weight in weights.values()))
        self._items = list(weights)
        self._totals = list(accumulate(int(weight * scale) for weight in weights.values()))

    def draw(self, stream: Stream) -> T:
        return self._items[bisect_right(self._totals, stream.between(0, self._totals[-1] - 1))]


def favouring(
    weights: Mapping[T, int], favourites: Sequence[T], share: Fraction
) -> Distribution[T]:
    """The favourites split `share` of the draws equally, and the others the rest by weight."""
    favoured = set(favourites)
    others = {item: weight for item, weight in weights.items() if item not in favoured}
    if not others:
        return Distribution(dict.fromkeys(favourites, 1))
    rest = (1 - share) / sum(others.values())
    return Distribution(
        {
            item: rest * others[item] if item in others else share / len(favourites)
            for item in weights
        }
    )


def nearest_whole(number: Fraction) -> int:
    return int(number + Fraction(1, 2))
