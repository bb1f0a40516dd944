"""The stops by which one truck moves one box, what they use up, and their times.

The driver does everything as early as possible, and pauses only when a limit is reached. That is
not always the best schedule, but it is always a valid one.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from typing import Generic, NamedTuple, TypeVar

from ttcrp.formats.driving_limits import to_model
from ttcrp.generator.drawing.draft import RequestDraft
from ttcrp.generator.drawing.equipment import Equipment, may_carry
from ttcrp.generator.geography import Geography
from ttcrp.generator.hours import RegularHours
from ttcrp.generator.recipes.recipe import Recipe, from_minutes
from ttcrp.problem import Action, EmptyContainer, Size, Trailer, Truck
from ttcrp.problem.clock import WALL_CLOCK
from ttcrp.problem.parts import NO_ROAD, Period
from ttcrp.solver.hours import Driver as DriversHours

T = TypeVar("T", Trailer, EmptyContainer)


class PlannedStop(NamedTuple):
    """A stop without its times. Its service starts no sooner than `not_before_s`, inside `hours`,
    and at least `wait_s` after the last service has ended."""

    action: Action
    site: str
    service_s: int = 0
    request: str | None = None
    trailer: str | None = None
    container: str | None = None
    not_before_s: int = 0
    wait_s: int = 0
    hours: RegularHours | None = None


class StopTimes(NamedTuple):
    """The start of a service, and the pauses on the way to it."""

    start_s: int
    pauses_s: tuple[Period, ...]


class Driver:
    def __init__(self, truck: Truck, geography: Geography, recipe: Recipe) -> None:
        self.site, self.now_s = truck.start_site, truck.available_from_s
        self._geography = geography
        self._hours = DriversHours.rested(to_model(recipe.driving_limits), WALL_CLOCK)

    def trying(self, stops: Iterable[PlannedStop]) -> "tuple[Driver, list[StopTimes]]":
        """The driver as after these stops, and their times. This one stays as it is."""
        driver = copy(self)
        return driver, [driver.visit(stop) for stop in stops]

    def visit(self, stop: PlannedStop) -> StopTimes:
        way = self._geography.way(self.site, stop.site)
        assert way.duration_s != NO_ROAD
        leg = self._hours.drive_way(self.now_s, way)
        ready_s = max(leg.arrival_s, stop.not_before_s, self.now_s + stop.wait_s)
        start_s = self._once_open_s(stop, ready_s)
        if leg.driver.counts:
            while (rested_s := leg.driver.next_service_s(start_s, stop.service_s)) > start_s:
                start_s = self._once_open_s(stop, rested_s)
            self._hours = leg.driver.after_service(start_s, start_s + stop.service_s)
        self.site, self.now_s = stop.site, start_s + stop.service_s
        return StopTimes(start_s, leg.pauses_s)

    def _once_open_s(self, stop: PlannedStop, ready_s: int) -> int:
        if stop.hours:
            ready_s = stop.hours.next_s(ready_s)
        if stop.action not in (Action.PARK, Action.END) and stop.site in self._geography.hours:
            ready_s = self._geography.hours[stop.site].next_s(ready_s)
        return ready_s


class Haul(NamedTuple):
    """`stops` ends with the pickup and the delivery of each leg, from `first_pickup` on."""

    box: RequestDraft
    stops: list[PlannedStop]
    first_pickup: int
    trailer_taken: Trailer | None
    empty_taken: EmptyContainer | None
    trailer_after: Trailer | None

    def stops_from(self, moments_s: Iterable[int | None]) -> list[PlannedStop]:
        """The stops, with the pickups and deliveries in turn held back until these moments."""
        stops = list(self.stops)
        for at, moment_s in enumerate(moments_s, self.first_pickup):
            stops[at] = stops[at]._replace(not_before_s=moment_s or 0)
        return stops


class _Stock(Generic[T]):
    """Things at depots, each of which can be taken once."""

    def __init__(self, things: Iterable[T], geography: Geography) -> None:
        self._geography = geography
        self._at: dict[str, list[T]] = {}
        for thing in things:
            self._at.setdefault(thing.depot, []).append(thing)

    def on_the_way(self, origin: str, destination: str) -> T:
        return self._at[self._geography.on_the_way(origin, self._at, destination)][-1]

    def __bool__(self) -> bool:
        return bool(self._at)

    def take(self, thing: T) -> None:
        """Takes what `on_the_way` has just offered."""
        self._at[thing.depot].pop()
        if not self._at[thing.depot]:
            del self._at[thing.depot]


class NoTrailerError(LookupError):
    """None of those that are left can carry the box."""


def _kind_of(trailer: Trailer) -> tuple[int | None, int | None, bool]:
    return trailer.units, trailer.payload_kg, trailer.available_from_s is None


class Hauls:
    """Plans hauls with the trailers and empties that are left, but for the `reserved` empties."""

    def __init__(
        self,
        equipment: Equipment,
        geography: Geography,
        recipe: Recipe,
        reserved: Sequence[EmptyContainer] = (),
    ) -> None:
        self._equipment, self._geography = equipment, geography
        self._hitch_s = from_minutes(recipe.trailer_pickup_min)
        self._unhitch_s = from_minutes(recipe.trailer_return_min)
        kinds = defaultdict(list)
        for trailer in equipment.trailers:
            kinds[_kind_of(trailer)].append(trailer)
        self._trailers = {kind: _Stock(trailers, geography) for kind, trailers in kinds.items()}
        self._return_sites: dict[str | None, tuple[str, ...]] = {}
        kept = {empty.id for empty in reserved}
        alike: dict[tuple[Size, str | None], list[EmptyContainer]] = defaultdict(list)
        for empty in equipment.containers:
            if empty.id not in kept:
                alike[empty.size, empty.line].append(empty)
        self._empties = {key: _Stock(empties, geography) for key, empties in alike.items()}

    def plan(self, box: RequestDraft, site: str, trailer: Trailer | None) -> Haul:
        """The haul of a truck that stands at `site` with this trailer, or with none."""
        stops, trailer_taken, empty_taken = [], None, None
        if box.trailer:
            stops += self._returning(trailer)
            trailer = box.trailer
        elif trailer is None or not may_carry(trailer, box):
            stops += self._returning(trailer)
            trailer = trailer_taken = self._trailer_for(box, stops[-1].site if stops else site)
            site, free_s = trailer.depot, trailer.available_from_s or 0
            taking = PlannedStop(Action.TAKE_TRAILER, site, self._hitch_s, trailer=trailer.id)
            stops.append(taking._replace(not_before_s=free_s))
        if box.ends.pickup is None:
            empty_taken = self._empties[box.size, box.line].on_the_way(site, box.customer)
        first_pickup = len(stops)
        stops += self._leg(box, box.empty or empty_taken)
        if box.second_leg:
            stops += self._leg(box.second_leg, None)  # it brings a dropped trailer back
        elif box.drop_trailer:
            trailer = None
        return Haul(box, stops, first_pickup, trailer_taken, empty_taken, trailer)

    def use_up(self, haul: Haul) -> None:
        if haul.trailer_taken:
            self._trailers[_kind_of(haul.trailer_taken)].take(haul.trailer_taken)
        if haul.empty_taken:
            self._empties[haul.box.size, haul.box.line].take(haul.empty_taken)

    def way_home(self, truck: Truck, trailer: Trailer | None) -> list[PlannedStop]:
        return [*self._returning(trailer), PlannedStop(Action.END, truck.start_site)]

    def _trailer_for(self, box: RequestDraft, site: str) -> Trailer:
        """One that is not booked, if any such will do."""
        stocks = filter(None, self._trailers.values())
        offers = (stock.on_the_way(site, box.first_site) for stock in stocks)
        if not (fitting := [trailer for trailer in offers if may_carry(trailer, box)]):
            raise NoTrailerError
        drive_s = self._geography.drive_s
        return min(
            fitting,
            key=lambda each: (
                each.available_from_s or 0,
                drive_s(site, each.depot) + drive_s(each.depot, box.first_site),
            ),
        )

    def _leg(self, leg: RequestDraft, empty: EmptyContainer | None) -> list[PlannedStop]:
        origin, container = (empty.depot, empty.id) if empty else (leg.first_site, None)
        destination = leg.ends.delivery or self._nearest_return(origin, leg.line)
        pickup_s, delivery_s = leg.services_s
        wait_s = leg.follows.wait_s if leg.follows else 0
        trailer = leg.trailer.id if leg.trailer else None
        return [
            PlannedStop(Action.PICKUP, origin, pickup_s, leg.id, trailer, container, wait_s=wait_s),
            PlannedStop(Action.DELIVERY, destination, delivery_s, leg.id),
        ]

    def _nearest_return(self, origin: str, line: str | None) -> str:
        if line not in self._return_sites:
            self._return_sites[line] = self._equipment.depots_taking(line)
        return self._geography.nearest(origin, self._return_sites[line])

    def _returning(self, trailer: Trailer | None) -> list[PlannedStop]:
        if trailer is None:
            return []
        site = trailer.depot if trailer.depot in trailer.return_sites else trailer.return_sites[0]
        return [PlannedStop(Action.RETURN_TRAILER, site, self._unhitch_s, trailer=trailer.id)]
