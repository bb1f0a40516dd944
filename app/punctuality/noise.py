"""Random factors on the length of drives and services."""

import math

import numpy as np
from numpy.typing import NDArray

_DAY_S = 86_400


class Noise:
    """Each factor is log-normal with a mean of 1, and has one value for each replay."""

    def __init__(self, replays: int, seed: int, day_spread: float) -> None:
        self.replays, self._day_spread = replays, day_spread
        self._rng = np.random.default_rng(seed % 2**64)
        self._days: dict[int, NDArray[np.float64]] = {}

    def factor(self, spread: float, planned_s: int) -> NDArray[np.float64]:
        """A factor of its own, times the one that all trucks share on that calendar day."""
        if (day := planned_s // _DAY_S) not in self._days:
            self._days[day] = self._draw(self._day_spread)
        return self._days[day] * self._draw(spread)

    def _draw(self, spread: float) -> NDArray[np.float64]:
        variance = math.log1p(spread**2)
        return self._rng.lognormal(-variance / 2, math.sqrt(variance), self.replays)
