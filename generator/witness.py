"""A planted solution: routes that serve every request, made before the windows that fit them."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from ttcrp.generator.cargo import Cargo
from ttcrp.generator.equipment import Equipment
from ttcrp.generator.network import Ends, Network
from ttcrp.generator.recipe import Recipe, from_minutes
from ttcrp.generator.stream import Stream
from ttcrp.generator.windows import Trip, anchor_s, last_anchor_s
from ttcrp.problem import Action, EmptyContainer, InputError, Route, Size, Stop, Trailer, Truck

T = TypeVar("T", Trailer, EmptyContainer)

# A truck takes the nearest of this many waiting jobs: enough to fit a tight fleet into the
# horizon, and few enough that the witness is far from optimal.
_CANDIDATES = 6


class Job(NamedTuple):
    id: str
    cargo: Cargo
    ends: Ends


class Plan(NamedTuple):
    routes: tuple[Route, ...]
    trips: dict[str, Trip]


class NoWitnessError(InputError):
    """The fleet cannot do the work within the horizon, as far as planting can tell."""


class _Yards(Generic[T]):
    """Things at depots, each of which can be taken once."""

    def __init__(self, things: Iterable[T], network: Network) -> None:
        self._network = network
        self._at: dict[str, list[T]] = {}
        for thing in things:
            self._at.setdefault(thing.depot, []).append(thing)

    def take(self, origin: str, destination: str) -> T:
        depot = self._network.on_the_way(origin, self._at, destination)
        thing = self._at[depot].pop()
        if not self._at[depot]:
            del self._at[depot]
        return thing


@dataclass
class _Tour:
    """A truck's work so far, timed with no waiting."""

    truck: Truck
    network: Network
    free_s: int
    site: str
    trailer: Trailer | None = None
    stops: list[Stop] = field(default_factory=list)
    trips: list[tuple[Job, Trip]] = field(default_factory=list)

    def visit(self, stop: Stop, service_s: int) -> int:
        """Drives to the stop and serves it. Returns when the service starts."""
        site = stop.site or self.site
        start_s = self.free_s + self.network.drive_s(self.site, site)
        self.site, self.free_s = site, start_s + service_s
        self.stops.append(stop)
        return start_s

    def route(self) -> Route:
        stops = [Stop(action=Action.START, site=self.truck.start_site), *self.stops]
        if self.trailer:
            home = self.trailer.depot
            stops.append(Stop(action=Action.RETURN_TRAILER, site=home, trailer=self.trailer.id))
        stops.append(Stop(action=Action.END, site=self.truck.start_site))
        return Route(truck=self.truck.id, stops=tuple(stops))


def plant(
    jobs: Sequence[Job], equipment: Equipment, network: Network, recipe: Recipe, stream: Stream
) -> Plan:
    """Deals the jobs out to the trucks, one box at a time, and spreads them over the horizon."""
    tours = [
        _Tour(truck, network, truck.available_from_s, truck.start_site)
        for truck in _trucks_with_trailers(jobs, equipment)
    ]
    trailers = _Yards(equipment.trailers, network)
    empties = {
        size: _Yards((empty for empty in equipment.containers if empty.size is size), network)
        for size in Size
    }
    waiting = stream.shuffled(jobs)
    by_free_time = [(tour.free_s, number) for number, tour in enumerate(tours)]
    while waiting:
        number = by_free_time[0][1]
        job = _take_nearest(waiting, tours[number].site, network)
        _serve(job, tours[number], trailers, empties[job.cargo.size], recipe)
        heapq.heapreplace(by_free_time, (tours[number].free_s, number))
    used = [tour for tour in tours if tour.trips]
    trips = {name: trip for tour in used for name, trip in _spread(tour, recipe, stream).items()}
    return Plan(tuple(tour.route() for tour in used), trips)


def _trucks_with_trailers(jobs: Sequence[Job], equipment: Equipment) -> Sequence[Truck]:
    drops = sum(job.cargo.drop_trailer for job in jobs)
    if len(equipment.trailers) <= drops:
        raise NoWitnessError(
            f"a witness needs more trailers than drops, but there are "
            f"{len(equipment.trailers)} for {drops}",
            place="trailers_per_drop",
            mend="Raise it, or lower share_drops.",
        )
    return equipment.trucks[: len(equipment.trailers) - drops]


def _first_site(job: Job) -> str:
    return next(filter(None, job.ends))


def _take_nearest(waiting: list[Job], site: str, network: Network) -> Job:
    places = range(max(0, len(waiting) - _CANDIDATES), len(waiting))
    return waiting.pop(min(places, key=lambda at: network.drive_s(site, _first_site(waiting[at]))))


def _serve(
    job: Job,
    tour: _Tour,
    trailers: _Yards[Trailer],
    empties: _Yards[EmptyContainer],
    recipe: Recipe,
) -> None:
    if tour.trailer is None:
        tour.trailer = trailers.take(tour.site, _first_site(job))
        hitch = Stop(action=Action.TAKE_TRAILER, site=tour.trailer.depot, trailer=tour.trailer.id)
        tour.visit(hitch, from_minutes(recipe.trailer_pickup_min))
    origin, container = job.ends.pickup, None
    if origin is None:
        empty = empties.take(tour.site, _first_site(job))
        origin, container = empty.depot, empty.id
    destination = job.ends.delivery or tour.network.nearest_depot(origin)
    pickup = Stop(action=Action.PICKUP, site=origin, request=job.id, container=container)
    delivery = Stop(action=Action.DELIVERY, site=destination, request=job.id)
    trip = Trip(tour.visit(pickup, recipe.service_s), tour.visit(delivery, recipe.service_s))
    tour.trips.append((job, trip))
    if job.cargo.drop_trailer:
        tour.trailer = None


def _spread(tour: _Tour, recipe: Recipe, stream: Stream) -> dict[str, Trip]:
    """The tour's trips, with the horizon's spare time put between them at random."""
    anchors_s = [anchor_s(job.cargo.kind, trip, recipe) for job, trip in tour.trips]
    least_s = max(0, recipe.first_opening_s - anchors_s[0])
    most_s = last_anchor_s(recipe) - anchors_s[-1]
    if most_s < least_s:
        raise NoWitnessError(
            f"no witness fits: a truck would need {(least_s - most_s) / 3600:.1f} h more than "
            f"the horizon for its {len(anchors_s)} requests",
            place="plant_witness",
            mend="Raise trucks_per_request, trailers_per_truck or horizon_h.",
        )
    delays_s = sorted(stream.between(least_s, most_s) for _ in tour.trips)
    return {
        job.id: Trip(trip.pickup_s + delay_s, trip.delivery_s + delay_s)
        for (job, trip), delay_s in zip(tour.trips, delays_s, strict=True)
    }
