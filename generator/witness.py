"""A planted solution: routes that serve every request, made before the windows that fit them."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

from ttcrp.generator.draft import RequestDraft
from ttcrp.generator.equipment import Equipment
from ttcrp.generator.geography import Geography
from ttcrp.generator.hauls import Hauls
from ttcrp.generator.recipe import Recipe
from ttcrp.generator.stream import Stream
from ttcrp.generator.tour import NoWitnessError, Tour
from ttcrp.generator.windows import Trip
from ttcrp.problem import Route, Truck

# A truck takes the nearest of this many waiting boxes: enough to fit a tight fleet into the
# horizon, and few enough that the witness is far from optimal.
_CANDIDATES = 6
# If no road leads to any of those, it looks at this many before it calls it a day.
_CANDIDATES_FOR_A_ROAD = 200


class Witness(NamedTuple):
    """The routes, and what their schedules say of each request and of the last truck home."""

    routes: tuple[Route, ...]
    trips: dict[str, Trip]
    sets_out_s: dict[str, int]
    home_s: int

    def in_good_time(self, box: RequestDraft, known_from_s: int) -> int:
        """That moment, or the sooner one at which the box's truck sets out for it."""
        return min(known_from_s, self.sets_out_s[box.id])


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
    tours = [Tour(truck, hauls, geography, recipe) for truck in trucks]
    waiting = stream.shuffled(boxes)
    by_free_time = sorted((tour.driver.now_s, number) for number, tour in enumerate(tours))
    while waiting and by_free_time:
        number = by_free_time[0][1]
        tour = tours[number]
        place = _nearest(waiting, tour.driver.site, geography)
        if place is not None and tour.add(waiting[place]):
            del waiting[place]
            heapq.heapreplace(by_free_time, (tour.driver.now_s, number))
        else:
            heapq.heappop(by_free_time)
    if waiting:
        raise NoWitnessError.for_want_of_time(f"{len(waiting)} of {len(boxes)} boxes are left over")
    schedules = [tour.spread(stream) for tour in tours if tour.hauls]
    return Witness(
        tuple(schedule.route for schedule in schedules),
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


def _nearest(waiting: Sequence[RequestDraft], site: str, geography: Geography) -> int | None:
    for count in (_CANDIDATES, _CANDIDATES_FOR_A_ROAD):
        places = range(max(0, len(waiting) - count), len(waiting))
        place = min(places, key=lambda at: geography.drive_s(site, waiting[at].first_site))
        pickup = waiting[place].ends.pickup
        if pickup is None or geography.has_road(site, pickup):
            return place
    return None
