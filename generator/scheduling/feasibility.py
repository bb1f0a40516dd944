"""Making sure that each box can be served alone under every rule, by moving its windows if not."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ttcrp.generator.drawing.draft import DELIVERY, PICKUP, RequestDraft, Trip, Window, customer_end
from ttcrp.generator.drawing.equipment import Equipment, may_pull
from ttcrp.generator.drawing.windows import set_second_leg_deadlines
from ttcrp.generator.geography import Geography
from ttcrp.generator.recipes.recipe import Recipe
from ttcrp.generator.scheduling.hauls import Driver, Hauls
from ttcrp.problem import Truck

# How much sooner a box may be fetched for its appointment: up to a day, hour by hour.
_ADVANCES_S = range(3600, 25 * 3600, 3600)

_NOTICE_STEP_S = 1800


class _Attempt(NamedTuple):
    """When each pickup and delivery of a box starts, and when its truck is home again."""

    starts_s: list[int]
    home_s: int

    def meets(self, windows: Sequence[Window]) -> bool:
        return not any(map(Window.is_closed_at, windows, self.starts_s))


class LoneTrips:
    """Trucks that are always available, each with one box to move and nothing else to do."""

    def __init__(self, equipment: Equipment, geography: Geography, recipe: Recipe) -> None:
        self._geography, self._recipe = geography, recipe
        self._hauls = Hauls(equipment, geography, recipe)
        free = equipment.always_available()
        self._trucks = list({truck.start_site: truck for truck in free}.values())
        self._first_truck = free[0]

    def make_servable(self, box: RequestDraft) -> int:
        """Returns when the truck that proves it is home again.

        The customer's window is the last to give way: first the box is fetched sooner.
        """
        trucks = self._nearest_first(box)
        attempt = (
            self._as_drawn(box, trucks)
            or self._fetching_sooner(box, trucks[0])
            or self._postponing(box, trucks[0])
        )
        if box.second_leg:
            set_second_leg_deadlines(box, Trip(*attempt.starts_s[2:]), self._recipe)
        return attempt.home_s

    def in_good_time(self, box: RequestDraft, known_from_s: int) -> int:
        """That moment or a sooner one, at which a truck can still leave its yard for the box."""
        trucks = self._nearest_first(box)
        while known_from_s > self._recipe.trucks_from_s:
            if self._as_drawn(box, [replace(t, available_from_s=known_from_s) for t in trucks]):
                break
            known_from_s = max(known_from_s - _NOTICE_STEP_S, self._recipe.trucks_from_s)
        return known_from_s

    def _nearest_first(self, box: RequestDraft) -> list[Truck]:
        drive_s = self._geography.drive_s
        trucks = [truck for truck in self._trucks if may_pull(truck, box)] or [self._first_truck]
        return sorted(trucks, key=lambda truck: drive_s(truck.start_site, box.first_site))

    def _as_drawn(self, box: RequestDraft, trucks: Sequence[Truck]) -> _Attempt | None:
        windows = [window for leg in box.legs for window in leg.windows]
        attempts = (self._attempt(box, truck, box.windows[PICKUP].earliest_s) for truck in trucks)
        return next((attempt for attempt in attempts if attempt.meets(windows)), None)

    def _fetching_sooner(self, box: RequestDraft, truck: Truck) -> _Attempt | None:
        opens_s, closes_s = box.windows[PICKUP]
        if customer_end(box.kind) == PICKUP or opens_s is None or closes_s is None:
            return None
        for advance_s in _ADVANCES_S:
            windows = (box.windows[PICKUP].shifted(-advance_s), box.windows[DELIVERY])
            # From the middle, or the first window to work would do so for a few minutes only.
            attempt = self._attempt(box, truck, (opens_s + closes_s) // 2 - advance_s)
            if attempt.meets(windows):
                box.windows = windows
                return attempt
        return None

    def _postponing(self, box: RequestDraft, truck: Truck) -> _Attempt:
        """Each window that the truck misses opens when the truck can start there."""
        attempt = self._attempt(box, truck, box.windows[PICKUP].earliest_s)
        for end, window in enumerate(box.windows):
            start_s = attempt.starts_s[end]
            if not window.is_closed_at(start_s):
                continue
            if window.earliest_s is None:
                box.set_window(end, Window(latest_s=start_s + self._recipe.window_s))
            else:
                box.set_window(end, window.shifted(start_s - window.earliest_s))
        return attempt

    def _attempt(self, box: RequestDraft, truck: Truck, pickup_from_s: int | None) -> _Attempt:
        haul = self._hauls.plan(box, truck.start_site, None)
        stops = haul.stops_from((pickup_from_s, box.windows[DELIVERY].earliest_s))
        driver = Driver(truck, self._geography, self._recipe)
        starts_s = [driver.visit(stop).start_s for stop in stops]
        for stop in self._hauls.way_home(truck, haul.trailer_after):
            driver.visit(stop)
        return _Attempt(starts_s[haul.first_pickup :], driver.now_s)
