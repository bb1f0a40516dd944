"""A planted solution: routes that serve every request, made before the windows that fit them."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

from ttcrp.generator.drawing.draft import RequestDraft, Trip
from ttcrp.generator.drawing.equipment import Equipment, may_pull
from ttcrp.generator.drawing.windows import anchor_end
from ttcrp.generator.geography import Geography
from ttcrp.generator.hours import DAY_S, RegularHours
from ttcrp.generator.recipes.recipe import Recipe
from ttcrp.generator.scheduling.hauls import (
    Driver,
    Haul,
    Hauls,
    NoTrailerError,
    PlannedStop,
    StopTimes,
)
from ttcrp.generator.stream import Stream
from ttcrp.problem import Action, InputError, Route, Stop, Trailer, Truck

# A truck takes the nearest of this many waiting boxes: enough to fit a tight fleet into the
# horizon, and few enough that the witness is far from optimal.
_CANDIDATES = 6
# If it cannot reach or may not take any of those, it looks at this many before it calls it a day.
_CANDIDATES_FOR_A_ROAD = 200
# Where one box may suit a truck and the next not, it gives up after this many that do not.
_MISFITS = 10
# A haul that fits no shift within this time fits none.
_SHIFTS_TRIED_S = 8 * DAY_S


class NoWitnessError(InputError):
    """The fleet cannot do the work within the horizon, as far as planting can tell."""

    @classmethod
    def for_want_of_time(cls, shortfall: str) -> "NoWitnessError":
        mend = "Raise trucks_per_request (or fleet_share), trailers_per_truck or horizon_h"
        mend += ", or lengthen any shifts."
        return cls(f"no witness fits: {shortfall}", place="plant_witness", mend=mend)


class Witness(NamedTuple):
    """Routes, each request's trip, when a truck sets out for each box, and when all are home."""

    routes: tuple[Route, ...]
    trips: dict[str, Trip]
    sets_out_s: dict[str, int]
    home_s: int

    def in_good_time(self, box: RequestDraft, known_from_s: int) -> int:
        """That moment, or the sooner one at which the box's truck sets out for it."""
        return min(known_from_s, self.sets_out_s[box.id])


class Tour:
    """A truck with `shifts` parks at its yard before each haul, which it does within one shift."""

    def __init__(
        self,
        truck: Truck,
        shifts: RegularHours | None,
        planner: Hauls,
        geography: Geography,
        recipe: Recipe,
    ) -> None:
        self.truck, self._shifts = truck, shifts
        self._parking = [PlannedStop(Action.PARK, truck.start_site)] if shifts else []
        self.hauls: list[Haul] = []
        self.misfits: set[RequestDraft] = set()
        self.driver = self._rested_driver = Driver(truck, geography, recipe)
        self._planner, self._recipe = planner, recipe
        self._needs_scheduling = recipe.needs_scheduling
        self._trailer: Trailer | None = None
        self._times: list[list[StopTimes]] = []

    def may_try(self, box: RequestDraft) -> bool:
        return box not in self.misfits and may_pull(self.truck, box)

    def add(self, box: RequestDraft) -> bool:
        """Adds the box's haul, unless the horizon or the truck's shift has no room for it."""
        site = self.truck.start_site if self._parking else self.driver.site
        try:
            haul = self._planner.plan(box, site, self._trailer)
        except NoTrailerError:
            return False
        first_pickup = len(self._parking) + haul.first_pickup
        haul = haul._replace(stops=self._parking + haul.stops, first_pickup=first_pickup)
        if not self._needs_scheduling:  # then `spread` finds any lack of time, and says how much
            driver, times = self.driver.trying(haul.stops)
        elif scheduled := self._scheduled(haul):
            driver, times = scheduled
        else:
            return False
        self._planner.use_up(haul)
        self.driver, self._trailer = driver, haul.trailer_after
        self.hauls.append(haul)
        self._times.append(times)
        return True

    def spread(self, stream: Stream) -> Witness:
        """The tour with the horizon's spare time put between its hauls at random."""
        first_s, last_s = (self._anchor_s(self.hauls[at], self._times[at]) for at in (0, -1))
        least_s = max(0, self._recipe.first_opening_s - first_s)
        most_s = self._recipe.last_closing_s - last_s
        if most_s < least_s:
            raise NoWitnessError.for_want_of_time(
                f"a truck would need {(least_s - most_s) / 3600:.1f} h more than the horizon for "
                f"its {len(self.hauls)} requests"
            )
        delays_s = sorted(stream.between(least_s, most_s) for _ in self.hauls)
        if not self._needs_scheduling:
            return self._schedule(self._shifted(delays_s))
        # A delay may run into a closed gate, and grow. With no delays at all, the tour fits.
        while (times := self._rescheduled(delays_s)) is None and any(delays_s):
            delays_s = [delay_s * 3 // 4 for delay_s in delays_s]
        return self._schedule(times or self._times)

    def _scheduled(self, haul: Haul) -> tuple[Driver, list[StopTimes]] | None:
        """The haul's times, in its appointment hours if there is time to wait for them."""
        at = self._anchor_place(haul)
        for hours in dict.fromkeys((haul.box.appointment_hours, None)):
            first_s = self._recipe.first_opening_s
            haul.stops[at] = haul.stops[at]._replace(not_before_s=first_s, hours=hours)
            outing = self._outing(self.driver, haul.stops)
            if outing and self._is_in_time(haul, outing[1], outing[0]):
                return outing
        return None

    def _outing(
        self, driver: Driver, stops: Sequence[PlannedStop]
    ) -> tuple[Driver, list[StopTimes]] | None:
        """The stops in the first shift that also has room for the way back, if there are shifts."""
        if self._shifts is None:
            return driver.trying(stops)
        parking, *work = stops
        free_s = driver.trying([parking])[0].now_s
        midnight_s = max(free_s, *(stop.not_before_s for stop in work)) // DAY_S * DAY_S
        for from_s, to_s in self._shifts.between(free_s, midnight_s + _SHIFTS_TRIED_S):
            after, times = driver.trying([parking._replace(not_before_s=from_s), *work])
            if after.trying(self._parking)[0].now_s <= to_s:
                return after, times
        return None

    def _way_home(self, trailer: Trailer | None) -> list[PlannedStop]:
        return self._parking + self._planner.way_home(self.truck, trailer)

    def _shifted(self, delays_s: Sequence[int]) -> list[list[StopTimes]]:
        return [
            [StopTimes(start_s + delay_s, ()) for start_s, _ in times]
            for times, delay_s in zip(self._times, delays_s, strict=True)
        ]

    def _rescheduled(self, delays_s: Sequence[int]) -> list[list[StopTimes]] | None:
        driver, rescheduled = self._rested_driver, []
        for haul, shifted in zip(self.hauls, self._shifted(delays_s), strict=True):
            delayed = [
                stop._replace(not_before_s=start_s)
                for stop, (start_s, _) in zip(haul.stops, shifted, strict=True)
            ]
            if (outing := self._outing(driver, delayed)) is None:
                return None
            driver, times = outing
            rescheduled.append(times)
        if not self._is_in_time(self.hauls[-1], rescheduled[-1], driver):
            return None
        self.driver = driver
        return rescheduled

    def _is_in_time(self, haul: Haul, times: Sequence[StopTimes], driver: Driver) -> bool:
        """Whether the haul is in the horizon, and the driver can then be home within the shift."""
        if self._anchor_s(haul, times) > self._recipe.last_closing_s:
            return False
        until_s = self.truck.available_until_s
        if until_s is None and self._shifts is None:
            return True
        way_home = self._outing(driver, self._way_home(haul.trailer_after))
        return way_home is not None and (until_s is None or way_home[0].now_s <= until_s)

    def _anchor_place(self, haul: Haul) -> int:
        return haul.first_pickup + anchor_end(haul.box.kind, self._recipe)

    def _anchor_s(self, haul: Haul, times: Sequence[StopTimes]) -> int:
        return times[self._anchor_place(haul)].start_s

    def _schedule(self, times_by_haul: Sequence[Sequence[StopTimes]]) -> Witness:
        truck, way_home = self.truck, self._way_home(self._trailer)
        last_outing = self._outing(self.driver, way_home)
        assert last_outing is not None
        at_home, home_times = last_outing
        start = PlannedStop(Action.START, truck.start_site)
        stops = [self._stop(start, StopTimes(truck.available_from_s, ()))]
        trips, sets_out_s, left_s = {}, {}, truck.available_from_s
        for haul, times in zip(self.hauls, times_by_haul, strict=True):
            stops += map(self._stop, haul.stops, times)
            ends_s = (
                at.start_s + stop.service_s for stop, at in zip(haul.stops, times, strict=True)
            )
            departures_s = [left_s, *ends_s]
            sets_out_s[haul.box.id], left_s = departures_s[haul.first_pickup], departures_s[-1]
            for number, leg in enumerate(haul.box.legs):
                at = haul.first_pickup + 2 * number
                trips[leg.id] = Trip(times[at].start_s, times[at + 1].start_s)
        stops += map(self._stop, way_home, home_times)
        route = Route(truck=truck.id, stops=tuple(stops))
        return Witness((route,), trips, sets_out_s, at_home.now_s)

    def _stop(self, planned: PlannedStop, times: StopTimes) -> Stop:
        """Under the paper's rules the earliest times always do, so none are stated."""
        return Stop(
            action=planned.action,
            site=planned.site,
            request=planned.request,
            trailer=planned.trailer,
            container=planned.container,
            start_s=times.start_s if self._needs_scheduling else None,
            pauses_s=times.pauses_s,
        )


def plant(
    boxes: Sequence[RequestDraft],
    equipment: Equipment,
    geography: Geography,
    recipe: Recipe,
    stream: Stream,
) -> Witness:
    """Deals the boxes out to the trucks, one at a time, and spreads them over the horizon."""
    hauls = Hauls(equipment, geography, recipe, [box.empty for box in boxes if box.empty])
    trucks = _trucks_with_trailers(boxes, equipment)
    tours = [
        Tour(truck, equipment.shifts.get(truck.id), hauls, geography, recipe) for truck in trucks
    ]
    waiting = stream.shuffled(boxes)
    by_free_time = sorted((tour.driver.now_s, number) for number, tour in enumerate(tours))
    is_unlike = recipe.shifts or recipe.trailer_payloads_kg or recipe.share_short_trailers
    most_misfits = _MISFITS if is_unlike or recipe.traffic else 0
    while waiting and by_free_time:
        number = by_free_time[0][1]
        tour = tours[number]
        place = _nearest(waiting, tour, geography)
        if place is not None and tour.add(waiting[place]):
            del waiting[place]
            heapq.heapreplace(by_free_time, (tour.driver.now_s, number))
        elif place is not None and len(tour.misfits) < most_misfits:
            tour.misfits.add(waiting[place])
        else:
            heapq.heappop(by_free_time)
    if waiting:
        raise NoWitnessError.for_want_of_time(f"{len(waiting)} of {len(boxes)} boxes are left over")
    schedules = [tour.spread(stream) for tour in tours if tour.hauls]
    return Witness(
        tuple(route for schedule in schedules for route in schedule.routes),
        {request: trip for schedule in schedules for request, trip in schedule.trips.items()},
        {box: at_s for schedule in schedules for box, at_s in schedule.sets_out_s.items()},
        max(schedule.home_s for schedule in schedules),
    )


def _trucks_with_trailers(boxes: Sequence[RequestDraft], equipment: Equipment) -> Sequence[Truck]:
    drops = sum(box.drop_trailer and not box.second_leg for box in boxes)
    if len(equipment.trailers) <= drops:
        raise NoWitnessError(
            f"a witness needs more trailers than drops, but there are "
            f"{len(equipment.trailers)} for {drops}",
            place="trailers_per_drop",
            mend="Raise it, or lower share_drops.",
        )
    return equipment.trucks[: len(equipment.trailers) - drops]


def _nearest(waiting: Sequence[RequestDraft], tour: Tour, geography: Geography) -> int | None:
    site = tour.driver.site
    for count in (_CANDIDATES, _CANDIDATES_FOR_A_ROAD):
        last = range(max(0, len(waiting) - count), len(waiting))
        if not (places := [at for at in last if tour.may_try(waiting[at])]):
            continue
        place = min(places, key=lambda at: geography.drive_s(site, waiting[at].first_site))
        pickup = waiting[place].ends.pickup
        if pickup is None or geography.has_road(site, pickup):
            return place
    return None
