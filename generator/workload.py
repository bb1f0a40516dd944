"""An estimate of the trucks that an instance's work needs.

A recipe must give the same fleet for ever, so this is a fixed rule of thumb, and shares nothing
with the solver, which keeps improving.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ttcrp.generator.draft import RequestDraft
from ttcrp.generator.driver import Driver
from ttcrp.generator.equipment import Equipment
from ttcrp.generator.geography import Geography
from ttcrp.generator.hauls import Hauls
from ttcrp.generator.recipe import Recipe, exact
from ttcrp.generator.stream import nearest_whole
from ttcrp.generator.windows import DELIVERY, PICKUP, Window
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
    if box.trailer:
        return Fraction(0)
    by_weight = Fraction(box.weight_kg, recipe.payload_kg) if recipe.payload_kg else Fraction(0)
    return 1 - max(Fraction(box.size.units, recipe.trailer_units), by_weight)


class _Dispatcher:
    """Hands out the boxes by deadline, one to a trailer, and calls in a truck when none is free.

    Trailers and empties never run out, and no truck's shift ends.
    """

    def __init__(self, equipment: Equipment, geography: Geography, recipe: Recipe) -> None:
        self._geography = geography
        self._hauls = Hauls(equipment, geography, recipe)
        self._rested = {
            truck.start_site: _Vehicle(Driver(truck, geography, recipe), None)
            for truck in equipment.trucks
            if truck.available_until_s is None
        }

    def trucks_for(self, boxes: Sequence[RequestDraft]) -> int:
        in_use: list[_Vehicle] = []
        for box in sorted(boxes, key=lambda box: self._pickup_span_s(box)[1]):
            for number in self._by_lost_time(in_use, box):
                after, is_in_time = self._after(in_use[number], box)
                if is_in_time:
                    in_use[number] = after
                    break
                in_use[number] = in_use[number].having_missed(self._pickup_span_s(box)[1])
            else:
                yard = self._geography.nearest(box.first_site, tuple(self._rested))
                in_use.append(self._after(self._rested[yard], box)[0])
        return len(in_use)

    def _pickup_span_s(self, box: RequestDraft) -> tuple[int, int]:
        """From when a pickup needs no waiting with the box aboard, until it comes too late."""
        pickup, delivery = box.windows
        destination = box.ends[DELIVERY] or box.customer
        leg_s = box.services_s[PICKUP] + self._geography.drive_s(box.first_site, destination)
        earliest_s, latest_s = zip(pickup, delivery.shifted(-leg_s), strict=True)
        return max(at_s or 0 for at_s in earliest_s), min(at_s or _NEVER_S for at_s in latest_s)

    def _by_lost_time(self, in_use: Sequence[_Vehicle], box: RequestDraft) -> list[int]:
        """The trucks that are near enough to come in time, the least wasteful first."""
        earliest_s, latest_s = self._pickup_span_s(box)
        site, lost_s = box.first_site, {}
        for number, (driver, _, _, passed_over_until_s) in enumerate(in_use):
            if latest_s < passed_over_until_s:
                continue
            drive_s = self._geography.drive_s(driver.site, site)
            if drive_s != NO_ROAD and (arrival_s := driver.now_s + drive_s) <= latest_s:
                lost_s[number] = _DRIVING_WEIGHT * drive_s + max(0, earliest_s - arrival_s)
        return sorted(lost_s, key=lost_s.__getitem__)

    def _after(self, vehicle: _Vehicle, box: RequestDraft) -> tuple[_Vehicle, bool]:
        """The truck when it has moved the box, and whether it met every window."""
        haul = self._hauls.plan(box, vehicle.driver.site, vehicle.trailer)
        windows = [window for leg in box.legs for window in leg.windows]
        driver, times = vehicle.driver.trying(haul.stops_from(w.earliest_s for w in windows))
        starts_s = (each.start_s for each in times[haul.first_pickup :])
        is_late = any(map(Window.is_closed_at, windows, starts_s))
        return _Vehicle(driver, haul.trailer_after), not is_late
