"""The travel or cost of one route, or that it is infeasible, for a heuristic's loop.

What a stop is, where it may be and when its site is open come from the `Catalogue`. Shifts, speeds,
drivers' hours and the bill come from the validator itself. The rest is written out again, in one
pass, since `rules/` takes a hundred times as long to say why. A test holds the two to the same
answers.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple, TypeVar

from ttcrp.problem import (
    NO_ROAD,
    Action,
    ContainerStock,
    EmptyContainer,
    InputError,
    Instance,
    Request,
    RequestKind,
    Route,
    Solution,
    Stop,
    Truck,
)
from ttcrp.problem.spelling import quoted, suggestion
from ttcrp.validators.catalogue import CARGO_ACTIONS, Catalogue, yards_of
from ttcrp.validators.naming.sites import with_end_at_park
from ttcrp.validators.replay import Replay
from ttcrp.validators.scheduling import TIME_RULES, Schedule
from ttcrp.validators.timeline import end_choices
from ttcrp.validators.verdict import Rule, UndecidedError

_Thing = TypeVar("_Thing")
_identity = attrgetter("action", "site", "request", "trailer", "container")
_PICKUP, _DELIVERY, _RETURN = Action.PICKUP, Action.DELIVERY, Action.RETURN_TRAILER
_PARK = Action.PARK
_RULES = (*TIME_RULES, Rule.ROAD, Rule.DRIVING_TIME)


class _Task(NamedTuple):
    """A stop with all looked up. It `uses` one of each thing, of which there are so many."""

    action: Action
    site: int
    release_s: int
    earliest_s: int
    latest_s: float
    service_s: int
    has_hours: bool
    hitches: bool
    uses: tuple[tuple[Hashable, int], ...]
    request: Request | None
    units: int
    is_linked: bool
    stop: Stop


class RoutePricer:
    """Prices routes of one instance, in as little as a microsecond a stop. Build it once.

    A route is a truck's id and its stops in order. `pickups`, `deliveries`, `take_trailer`,
    `trailer_returns` and `parks` give the stops to choose from. The start, the best end and the
    times are filled in as `validate` does, and any that are stated are passed over.

    What routes share is left to `validate`: that no two take the same request, trailer or empty,
    and that an order's two legs fit if they are on different trucks.
    """

    def __init__(
        self, instance: Instance, *, container_stock: ContainerStock | str = "limited"
    ) -> None:
        self.instance = instance
        self._known = Catalogue(instance, container_stock)
        self._tasks: dict[Hashable, _Task] = {}
        self._stock = Counter(thing for box in instance.containers for thing in _held(box))
        self._room = {
            trailer.id: (instance.units_of(trailer), _most_kg(instance.payload_kg_of(trailer)))
            for trailer in instance.trailers
        }
        # The trailer under a second leg is unknown if its first is on another truck.
        self._most_room = (
            self._known.most_units,
            max((kg for _, kg in self._room.values()), default=0),
        )
        self._ends: dict[tuple[str, int], list[tuple[int, int]]] = {}
        self._travel = instance.travel
        limits = instance.driving_limits
        self._free_drive_s = min((limit.drive_s for limit in limits), default=math.inf)
        self._free_duty_s = min((x.duty_s for x in limits if x.duty_s), default=math.inf)

    def __repr__(self) -> str:
        return f"<RoutePricer of {self.instance.name!r}>"

    def pickups(self, request: str) -> list[Stop]:
        """The request's pickup at each site where it may be: one, or an OE's choice of depots."""
        return self._choices(Action.PICKUP, request)

    def deliveries(self, request: str) -> list[Stop]:
        """The request's delivery at each site where it may be: one, or an IE's choice of depots."""
        return self._choices(Action.DELIVERY, request)

    def take_trailer(self, trailer: str) -> Stop:
        """The stop that takes this trailer, at its depot."""
        depot = _named(self._known.trailers, trailer, "trailer").depot
        return Stop(action=Action.TAKE_TRAILER, site=depot, trailer=trailer)

    def trailer_returns(self, trailer: str) -> list[Stop]:
        """The trailer's return at each site where it may be."""
        sites = _named(self._known.trailers, trailer, "trailer").return_sites
        return [Stop(action=Action.RETURN_TRAILER, site=site) for site in sites]

    def parks(self, truck: str) -> list[Stop]:
        """A park at each of the truck's yards."""
        sites = yards_of(_named(self._known.trucks, truck, "truck"))
        return [Stop(action=Action.PARK, site=site) for site in sites]

    def price(self, truck: str, stops: Iterable[Stop]) -> int | None:
        """The route's travel, in the instance's `travel_measure`, or None if it is infeasible.

        With shifts, parks or speed profiles it is about a hundred times slower. Under driving
        limits that may call for a rest it is slower still, and None may mean "no times were found".
        """
        vehicle, tasks = _named(self._known.trucks, truck, "truck"), self._tasks_of(stops)
        if all(task.action is _PARK for task in tasks):
            return 0
        if not self._is_carried(vehicle, tasks):
            return None
        is_plain = not (vehicle.shifts_s or self.instance.speed_profiles)
        if is_plain and all(task.action is not _PARK for task in tasks):
            travel, is_sure = self._driven(vehicle, tasks)
            if is_sure:
                return travel
        replay = self._replayed(vehicle, tasks)
        return replay.travel if replay else None

    def cost(self, truck: str, stops: Iterable[Stop]) -> int | None:
        """The total of the truck's own bill, or None if the route is infeasible.

        A plan's cost also has its subcontracting, and is rounded down once for all trucks.
        """
        vehicle, tasks = _named(self._known.trucks, truck, "truck"), self._tasks_of(stops)
        if all(task.action is _PARK for task in tasks):
            return 0
        if not (self._is_carried(vehicle, tasks) and (replay := self._replayed(vehicle, tasks))):
            return None
        return replay.bill.by_truck[truck].cost if replay.bill else 0

    def solution(self, routes: Mapping[str, Iterable[Stop]]) -> Solution:
        """The stops of each truck as a solution, for `validate` and `write_solution`."""
        every = {truck: tuple(t.stop for t in self._tasks_of(s)) for truck, s in routes.items()}
        used = tuple(Route(truck=truck, stops=stops) for truck, stops in every.items() if stops)
        return Solution(routes=used, instance_name=self.instance.name)

    def _is_carried(self, truck: Truck, tasks: Sequence[_Task]) -> bool:
        """Whether the route keeps the rules on boxes, trailers and stock."""
        used: dict[Hashable, int] = {}
        aboard: set[str] = set()
        dropped: dict[str | None, str | None] = {}
        is_pulling, trailer, load_units, load_kg = False, None, 0, 0
        (most_units, most_kg), truck_kg, is_alone = (
            self._most_room,
            _most_kg(truck.payload_kg),
            False,
        )
        for action, _, _, _, _, _, _, hitches, uses, request, units, _, stop in tasks:
            if hitches == is_pulling and action is not _PARK:
                return False
            for thing, stock in uses:
                used[thing] = count = used.get(thing, 0) + 1
                if count > stock:
                    return False
            if hitches:
                link = request and request.follows
                is_pulling, trailer = True, dropped.get(link.request) if link else stop.trailer
                most_units, most_kg = self._room.get(trailer or "", self._most_room)
            if request is None:
                if action is _RETURN:
                    named = self._known.trailers.get(trailer)
                    if aboard or (named and stop.site not in named.return_sites):
                        return False
                    is_pulling = False
            elif action is _PICKUP:
                is_barred = request.trucks and truck.id not in request.trucks
                if is_barred or (aboard and (is_alone or request.alone)):
                    return False
                aboard.add(request.id)
                is_alone = request.alone
                load_units, load_kg = load_units + units, load_kg + request.weight_kg
                if load_units > most_units or load_kg > most_kg or load_kg > truck_kg:
                    return False
            elif request.id not in aboard or (request.drop_trailer and len(aboard) > 1):
                return False
            else:
                aboard.remove(request.id)
                load_units, load_kg = load_units - units, load_kg - request.weight_kg
                if request.drop_trailer:
                    is_pulling, dropped[request.id] = False, trailer
        return not is_pulling and (not self._known.second_legs or self._are_legs_in_order(tasks))

    def _are_legs_in_order(self, tasks: Sequence[_Task]) -> bool:
        numbers = {(t.action, t.stop.request): n for n, t in enumerate(tasks) if t.is_linked}
        for action, name in numbers:
            link = self._known.requests[name].follows if action is _PICKUP else None
            first = link.request if link else name
            second, link = self._known.second_legs[first]
            left, fetched = numbers.get((_DELIVERY, first)), numbers.get((_PICKUP, second.id))
            if left is None or fetched is None:
                if link.stay:
                    return False
            elif fetched < left or (link.stay and fetched > left + 1):
                return False
        return True

    def _driven(self, truck: Truck, tasks: Sequence[_Task]) -> tuple[int | None, bool]:
        """The travel of the earliest schedule at full speed, and whether that is the last word."""
        known, index = self._known, self.instance.site_index
        durations_s, travels = self.instance.duration_s, self._travel
        here, now_s, travel, driven_s = index[truck.start_site], truck.available_from_s, 0, 0
        left_s: dict[str | None, int] = {}
        for task in tasks:
            _, site, release_s, earliest_s, latest_s, service_s, has_hours = task[:7]
            if (drive_s := durations_s[here][site]) == NO_ROAD:
                return None, True
            now_s = (now_s if now_s > release_s else release_s) + drive_s
            now_s = now_s if now_s > earliest_s else earliest_s
            link = task.is_linked and task.request and task.request.follows
            if link and link.request in left_s:
                now_s = max(now_s, left_s[link.request] + link.wait_s)
            start_s = known.next_open_s(task.stop, now_s) if has_hours else now_s
            if start_s is None or start_s > latest_s:
                return None, True
            now_s = start_s + service_s
            if task.is_linked:
                left_s[task.stop.request] = now_s
            here, travel, driven_s = site, travel + travels[here][site], driven_s + drive_s
        until_s = math.inf if truck.available_until_s is None else truck.available_until_s
        if (ends := self._ends.get((truck.id, here))) is None:
            sites = end_choices(truck, self.instance.sites[here].id, known)
            ends = [(travels[here][index[s]], durations_s[here][index[s]]) for s in sites]
            self._ends[truck.id, here] = ends
        for last_travel, drive_s in ends:
            if drive_s != NO_ROAD and now_s + drive_s <= until_s:
                on_duty_s = now_s + drive_s - truck.available_from_s
                is_rested = (
                    driven_s + drive_s <= self._free_drive_s and on_duty_s <= self._free_duty_s
                )
                return travel + last_travel, is_rested
        return None, True

    def _replayed(self, truck: Truck, tasks: Sequence[_Task]) -> Replay | None:
        """The route as `validate` times it, if that breaks no rule."""
        start = Stop(action=Action.START, site=truck.start_site)
        stops = (start, *(task.stop for task in tasks), Stop(action=Action.END))
        route = with_end_at_park(Route(truck=truck.id, stops=stops), self._known)
        try:
            schedule = Schedule(Solution(routes=()), [route], self._known, rules=_RULES)
        except UndecidedError:
            return None
        return None if schedule.violations else schedule.replay

    def _tasks_of(self, stops: Iterable[Stop]) -> list[_Task]:
        tasks = []
        for stop in stops:
            if (task := self._tasks.get(key := _identity(stop))) is None:
                if stop.action in (Action.START, Action.END):
                    continue
                task = self._tasks[key] = self._task(self._essence(stop))
            tasks.append(task)
        return tasks

    def _essence(self, stop: Stop) -> Stop:
        """The stop with its site, and with no more than it takes to say what it does."""
        known, action, site = self._known, stop.action, stop.site
        if action is Action.TAKE_TRAILER:
            site = site or self.take_trailer(stop.trailer or "").site
            return Stop(action=action, site=site, trailer=stop.trailer)
        if action not in CARGO_ACTIONS:
            return Stop(action=action, site=site)
        request = _named(known.requests, stop.request, "request")
        container, trailer = (
            (stop.container, request.trailer) if action is _PICKUP else (None, None)
        )
        if site is None and container is not None:
            site = _named(known.containers, container, "container").depot
        if site is None and len(sites := known.allowed_sites(request, action)) == 1:
            (site,) = sites
        return Stop(
            action=action, site=site, request=request.id, trailer=trailer, container=container
        )

    def _task(self, stop: Stop) -> _Task:
        known = self._known
        _named(known.sites, stop.site, "site")
        request, visit = known.request_at(stop), known.visit_at(stop)
        is_linked = request and (
            request.follows if stop.action is _PICKUP else request.id in known.second_legs
        )
        return _Task(
            action=stop.action,
            site=self.instance.site_index[stop.site or ""],
            release_s=known.release_s(stop) or 0,
            earliest_s=max(visit.earliest_s or 0, known.trailer_free_s(stop) or 0),
            latest_s=math.inf if visit.latest_s is None else visit.latest_s,
            service_s=visit.service_s,
            has_hours=known.opening_hours_at(stop) is not None,
            hitches=known.hitches(stop),
            uses=self._uses(stop, request) if self._is_allowed(stop, request) else ((None, 0),),
            request=request,
            units=request.size.units if request else 0,
            is_linked=bool(is_linked),
            stop=stop,
        )

    def _is_allowed(self, stop: Stop, request: Request | None) -> bool:
        known = self._known
        if stop.action is Action.TAKE_TRAILER:
            depot = _named(known.trailers, stop.trailer, "trailer").depot
            return stop.site == depot and stop.trailer not in known.boxes_on_trailers
        if request is None:
            return True
        if stop.site not in known.allowed_sites(request, stop.action):
            return False
        if stop.action is _DELIVERY and request.kind is RequestKind.INBOUND_EMPTY:
            return known.takes_line(stop.site, request.line)
        if stop.container is None:
            return True
        box = _named(known.containers, stop.container, "container")
        suits = box.size is request.size and request.line in (None, box.line)
        takes_empty = request.kind is RequestKind.OUTBOUND_EMPTY
        return takes_empty and box.depot == stop.site and (suits or not known.stock_is_limited)

    def _uses(self, stop: Stop, request: Request | None) -> tuple[tuple[Hashable, int], ...]:
        if stop.action is Action.TAKE_TRAILER:
            return (((stop.action, stop.trailer), 1),)
        if request is None or stop.action is _DELIVERY:
            return ()
        things: set[Hashable] = set()
        if request.kind is RequestKind.OUTBOUND_EMPTY and self._known.stock_is_limited:
            box = self._known.containers.get(stop.container)
            things = (
                _held(box) if box else {(stop.site, request.size, x) for x in (None, request.line)}
            )
        return ((request.id, 1), *((thing, self._stock[thing]) for thing in things))

    def _choices(self, action: Action, name: str) -> list[Stop]:
        request = _named(self._known.requests, name, "request")
        sites = self._known.allowed_sites(request, action)
        stops = [Stop(action=action, site=site, request=name) for site in sites]
        tasks = zip(stops, self._tasks_of(stops), strict=True)
        return [stop for stop, task in tasks if all(stock for _, stock in task.uses)]


def _most_kg(payload_kg: int | None) -> float:
    return math.inf if payload_kg is None else payload_kg


def _held(box: EmptyContainer) -> set[Hashable]:
    """An empty is itself, one of its depot and size, and one of those of its line."""
    return {box, (box.depot, box.size, None), (box.depot, box.size, box.line)}


def _named(things: Mapping[str | None, _Thing], name: str | None, noun: str) -> _Thing:
    if name in things:
        return things[name]
    if not name:
        raise InputError(f"a stop names no {noun}", mend="Name it, or take the pricer's own stops.")
    problem = f"the instance has no {noun} {quoted(name)}"
    raise InputError(problem, mend=suggestion(str(name), map(str, things)))
