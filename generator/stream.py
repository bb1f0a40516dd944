"""Random draws that are the same on every machine and with every library version."""

import hashlib
from collections.abc import Iterable, Sequence
from random import Random
from typing import TypeVar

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

    def from_quantiles(self, quantiles: Sequence[tuple[int, int]]) -> int:
        """A draw from (percent, value) points that run from 0 to 100, uniform between them."""
        percent = self.between(0, 99)
        upper = next(place for place, point in enumerate(quantiles) if point[0] > percent)
        return self.between(quantiles[upper - 1][1], quantiles[upper][1])
