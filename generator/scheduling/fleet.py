"""How many trucks an instance gets: a ratio to its requests, or a share of what its work needs.

A recipe must give the same fleet for ever, so the estimate of that need is a fixed rule of thumb,
and not the solver's, which keeps improving.
"""

import heapq
import math
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import itemgetter
from typing import NamedTuple

from ttcrp.generator.drawing.draft import DELIVERY, PICKUP, RequestDraft, Window
from ttcrp.generator.drawing.equipment import Equipment
from ttcrp.generator.geography import Geography
from ttcrp.generator.recipes.recipe import Recipe, exact, from_hours
from ttcrp.generator.scheduling.hauls import Driver, Hauls
from ttcrp.generator.stream import nearest_whole
from ttcrp.problem import Trailer
from ttcrp.problem.parts import NO_ROAD

# What good plans save on the dispatcher's count: if boxes took no room, and if windows were
# endless. Windows of 6 h save half of the latter. benchmarks/fleet_estimate.py checks the fit.
_SAVED_BY_SHARING = Fraction(3, 5)
_SAVED_BY_WIDE_WINDOWS = Fraction(2, 5)
_HALF_WIDE_H = 6

# In choosing a truck, a second of empty driving weighs as much as this many of waiting.
_DRIVING_WEIGHT = 4

# A truck that keeps coming too late is not tried on the boxes due just after its last miss. In a
# dense instance, drivers who are out of hours would otherwise be tried on hundreds.
_MISSES_ALLOWED, _PASSED_OVER_S = 20, 1800

_NEVER_S = 2**62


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


class _Vehicle(NamedTuple):
    """A truck in use, as it is after its last box."""

    driver: Driver
    trailer: Trailer | None
    misses: int = 0
    passed_over_until_s: int = 0

    def having_missed(self, due_s: int) -> "_Vehicle":
        until_s = due_s + _PASSED_OVER_S if self.misses >= _MISSES_ALLOWED else 0
        return self._replace(misses=self.misses + 1, passed_over_until_s=until_s)


def trucks_needed(
    boxes: Sequence[RequestDraft], equipment: Equipment, geography: Geography, recipe: Recipe
) -> int:
    """The dispatcher's count, less what shared trailers and wide windows save."""
    dispatcher = _Dispatcher(equipment, geography, recipe)
    dispatched = dispatcher.trucks_for(boxes)
    spare = sum(_spare_share(box, recipe) for box in boxes) / Fraction(len(boxes))
    width_h = exact(recipe.window_h) + exact(recipe.window_spread_h) / 2
    wideness = width_h / (width_h + _HALF_WIDE_H)
    kept = (1 - _SAVED_BY_SHARING * spare) * (1 - _SAVED_BY_WIDE_WINDOWS * wideness)
    return max(1, nearest_whole(kept * dispatched))


def _spare_share(box: RequestDraft, recipe: Recipe) -> Fraction:
    """How much of a trailer the box leaves to others, by room or by weight."""
    if box.trailer or box.alone:
        return Fraction(0)
    by_weight = Fraction(box.weight_kg, recipe.heaviest_kg) if recipe.heaviest_kg else Fraction(0)
    return 1 - max(Fraction(box.size.units, recipe.trailer_units), by_weight)


class _Dispatcher:
    """Hands out the boxes by deadline, one to a trailer, and calls in a truck when none is free.

    Trailers and empties never run out, every truck may take any box, and no shift ends.
    """

    def __init__(self, equipment: Equipment, geography: Geography, recipe: Recipe) -> None:
        self._geography = geography
        self._hauls = Hauls(equipment, geography, recipe)
        self._in_use: list[_Vehicle] = []
        # At each site, in order: when a truck is free there, and its number negated.
        self._parked: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self._rested = {
            truck.start_site: _Vehicle(Driver(truck, geography, recipe), None)
            for truck in equipment.trucks
            if truck.available_until_s is None
        }

    def trucks_for(self, boxes: Sequence[RequestDraft]) -> int:
        for box in sorted(boxes, key=lambda box: self._pickup_span_s(box)[1]):
            number, vehicle = self._dispatched(box)
            self._in_use[number : number + 1] = [vehicle]
            insort(self._parked[vehicle.driver.site], (vehicle.driver.now_s, -number))
        return len(self._in_use)

    def _dispatched(self, box: RequestDraft) -> tuple[int, _Vehicle]:
        """The least wasteful truck that comes in time, or a new one, as it is after the box."""
        earliest_s, latest_s = self._pickup_span_s(box)
        queues = (self._queue(site, box.first_site, earliest_s, latest_s) for site in self._parked)
        for _, number in heapq.merge(*queues):
            if number < 0 or latest_s < (vehicle := self._in_use[number]).passed_over_until_s:
                continue
            after, is_in_time = self._after(vehicle, box)
            if is_in_time:
                parked = self._parked[vehicle.driver.site]
                del parked[bisect_left(parked, (vehicle.driver.now_s, -number))]
                return number, after
            self._in_use[number] = vehicle.having_missed(latest_s)
        yard = self._geography.nearest(box.first_site, tuple(self._rested))
        return len(self._in_use), self._after(self._rested[yard], box)[0]

    def _pickup_span_s(self, box: RequestDraft) -> tuple[int, int]:
        """From when a pickup needs no waiting with the box aboard, until it comes too late."""
        pickup, delivery = box.windows
        destination = box.ends[DELIVERY] or box.customer
        leg_s = box.services_s[PICKUP] + self._geography.drive_s(box.first_site, destination)
        earliest_s, latest_s = zip(pickup, delivery.shifted(-leg_s), strict=True)
        return max(at_s or 0 for at_s in earliest_s), min(at_s or _NEVER_S for at_s in latest_s)

    def _queue(
        self, site: str, pickup: str, earliest_s: int, latest_s: int
    ) -> Iterator[tuple[int, int]]:
        """The lost time and number of each truck at a site that can come in time, ascending."""
        drive_s, parked = self._geography.drive_s(site, pickup), self._parked[site]
        if drive_s == NO_ROAD:
            return
        lost_s = _DRIVING_WEIGHT * drive_s
        yield lost_s, -1  # no truck: it puts off the work below until this site's turn has come
        too_late = bisect_left(parked, (latest_s - drive_s + 1,))
        too_soon = bisect_left(parked, (earliest_s - drive_s,), hi=too_late)
        for _, negated in sorted(parked[too_soon:too_late], key=itemgetter(1), reverse=True):
            yield lost_s, -negated
        for place in reversed(range(too_soon)):
            free_s, negated = parked[place]
            yield lost_s + earliest_s - drive_s - free_s, -negated

    def _after(self, vehicle: _Vehicle, box: RequestDraft) -> tuple[_Vehicle, bool]:
        """The truck when it has moved the box, and whether it met every window."""
        haul = self._hauls.plan(box, vehicle.driver.site, vehicle.trailer)
        windows = [window for leg in box.legs for window in leg.windows]
        driver, times = vehicle.driver.trying(haul.stops_from(w.earliest_s for w in windows))
        starts_s = (each.start_s for each in times[haul.first_pickup :])
        is_late = any(map(Window.is_closed_at, windows, starts_s))
        return _Vehicle(driver, haul.trailer_after), not is_late
