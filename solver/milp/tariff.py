"""The part of a bill that legs and stops bring with them, whenever they are made.

That leaves out waiting, rests, every outing of a truck but its first, and lateness that could be
avoided. Amounts are whole numbers of a small `grain` of money, rounded down.
"""

from fractions import Fraction
from math import ceil, floor

import numpy as np

from ttcrp.problem import Costs, Instance
from ttcrp.solver.bounds.drives import (
    NO_ROAD_S,
    Flags,
    Floats,
    Ints,
    direct_drives_s,
    direct_lengths,
    or_open,
)

_KM_M, _HOUR_S = 1000, 3600
_GRAINS_OF_DEAREST = 2**28
_MOST_GRAINS = 2**34
_SHORT_OF_ONE = 1 - 1e-12  # No error of floating point may round an amount up.


class Tariff:
    """`of_leg` is by pair of sites, and `unserved` by request: 0 with no `outsource_cost`."""

    def __init__(self, instance: Instance) -> None:
        self._costs = costs = instance.costs or Costs()
        drives_s, lengths_m = (
            direct_drives_s(instance),
            direct_lengths(instance, instance.distance_m),
        )
        legs = costs.per_km / _KM_M * lengths_m + costs.per_hour / _HOUR_S * drives_s
        legs[drives_s >= NO_ROAD_S] = 0
        outsourced = np.array([r.outsource_cost or 0 for r in instance.requests], dtype=np.float64)
        visits = [visit for r in instance.requests for visit in (r.pickup, r.delivery)]
        self._due_s = np.array([or_open(visit.due_s, NO_ROAD_S) for visit in visits], np.int64)
        self._per_late_hour = np.array([*map(instance.per_late_hour, visits)], dtype=np.float64)
        self._per_truck = costs.per_truck + costs.per_outing
        dearest = max(legs.max(initial=1), outsourced.max(initial=1), self._per_truck)
        self._grain = float(dearest) / _GRAINS_OF_DEAREST
        self.of_leg, self.unserved = self._grains(legs), self._grains(outsourced)

    def of_events(self, step: Ints, earliest_s: Ints, service_s: Ints, starts: Flags) -> Ints:
        amounts = self._costs.per_hour / _HOUR_S * service_s + self._per_truck * starts
        is_visit = step < len(self._due_s)
        visit = step[is_visit]
        late_s = (earliest_s[is_visit] - self._due_s[visit]).clip(min=0)
        amounts[is_visit] += self._per_late_hour[visit] / _HOUR_S * late_s
        return self._grains(amounts)

    def least_bill(self, grains: int) -> int:
        """Each line of a bill is rounded down by itself."""
        costs, amount = self._costs, grains * Fraction(self._grain)
        odd = costs.per_km % _KM_M, costs.per_hour % _HOUR_S, (self._per_late_hour % _HOUR_S).any()
        return max(floor(amount) + 1 - sum(map(bool, odd)), 0) if any(odd) else ceil(amount)

    def _grains(self, amounts: Floats) -> Ints:
        return (amounts / self._grain * _SHORT_OF_ONE).clip(max=_MOST_GRAINS).astype(np.int64)
