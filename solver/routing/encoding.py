"""Turning an instance into a model, and keeping the names that lead back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem import Action, ContainerStock, Feature, Instance, Request, Truck, Visit
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.problem.parts import NO_ROAD
from ttcrp.solver.compiling.jit import Records
from ttcrp.solver.compiling.records import from_rows, zeros
from ttcrp.solver.routing import model as m
from ttcrp.solver.routing.bills import Totals
from ttcrp.solver.routing.limits import binding_limits, calendar_spans, pause_limits
from ttcrp.solver.routing.options import Options, OptionTable, TrailerKind
from ttcrp.solver.routing.rounds import with_rounds
from ttcrp.solver.routing.speeds import least_durations_s, span_of_speeds_s, traffic_of
from ttcrp.solver.routing.tariff import leg_costs, money_tariff, roads_of, travel_tariff

_MOST_DEPOT_SUMS = 50_000_000
_NO_PAYLOAD_KG = 2**31 - 1
_HOUR_S = 3600
_DAY_S = 24 * _HOUR_S
_UNLIKE_EQUIPMENT = {
    Feature.UNLIKE_TRAILERS,
    Feature.BOOKED_TRAILERS,
    Feature.TRUCK_PAYLOADS,
    Feature.ALONE,
}


@dataclass(frozen=True)
class Encoding:
    """A model, with the ids that its numbers stand for."""

    instance: Instance
    model: m.Model
    pool_members: list[list[str]]
    request_tasks: dict[tuple[str, Action], int]
    return_tasks: dict[str, int]  # by trailer
    past: Totals = field(default_factory=Totals)


@dataclass(frozen=True, kw_only=True)
class Pricing:
    """What the search pays for: money or travel, and each request that leaves its usual truck.

    With `shortcuts`, it parks also where the way by a yard is shorter or quicker.
    """

    by_cost: bool = False
    shortcuts: bool = False
    replanning: bool = False
    move_price: float = 0.0
    usual_trucks: Mapping[str, str] = field(default_factory=dict)


_BY_TRAVEL = Pricing()


class _Task(NamedTuple):
    """A row of `model.TASK`."""

    opens_s: int
    closes_s: int
    service_s: int
    release_s: int
    first_option: int
    end_option: int
    site: int
    request: int
    room_change: int
    spare_change_kg: int
    link: int
    kind: int
    lone_units: int


def encode(
    instance: Instance,
    container_stock: ContainerStock,
    now_s: int = 0,
    pricing: Pricing = _BY_TRAVEL,
) -> Encoding:
    """No truck sets off before `now_s`."""
    return _Encoder(instance, container_stock, now_s, pricing).encode()


def rules_of(instance: Instance, pricing: Pricing = _BY_TRAVEL) -> m.Rules:
    """Those that the kernels have to mind for an instance."""
    requests = instance.requests
    links = [request.follows for request in requests if request.follows]
    dropping = {request.id for request in requests if request.drop_trailer}
    limits = binding_limits(instance).values()
    equipment = bool(instance.features & _UNLIKE_EQUIPMENT)
    outings = pricing.by_cost or pricing.shortcuts or Feature.SHIFTS in instance.features
    rules = m.Rules(
        payload=instance.payload_kg is not None or equipment,
        opening_hours=any(site.open_s is not None for site in instance.sites),
        trials=bool(limits) or (Feature.RELEASES in instance.features and not outings),
        duty=any(limit.duty_s for limit in limits),
        calendar=any(limit.per for limit in limits),
        hitches=any(request.trailer is not None for request in requests)
        or any(link.request in dropping for link in links),
        stays=any(link.stay for link in links),
        links=any(not link.stay for link in links),
        equipment=equipment,
        assignments=Feature.ASSIGNMENTS in instance.features or bool(pricing.usual_trucks),
        outings=outings,
        shortcuts=pricing.shortcuts,
        traffic=bool(instance.speed_profiles),
    )
    if instance.features & WORKING_DAY_FEATURES or pricing.replanning:
        return rules
    return m.OperationsRules(*rules) if any(rules) else m.PaperRules()


class _Encoder:
    def __init__(
        self, instance: Instance, container_stock: ContainerStock, now_s: int, pricing: Pricing
    ) -> None:
        self.instance, self.now_s, self.pricing = instance, now_s, pricing
        self.rules = rules_of(instance, pricing)
        self.units = max(map(instance.units_of, instance.trailers), default=instance.trailer_units)
        self.truck_numbers = {truck.id: number for number, truck in enumerate(instance.trucks)}
        self.times_s = least_durations_s(instance)
        self.times_s[self.times_s == NO_ROAD] = m.NO_ROAD_S
        self.roads = roads_of(instance) if self.rules.outings else zeros((0, 0), m.ROAD)
        self.tariff = travel_tariff(instance, pricing.move_price)
        if pricing.by_cost:
            self.tariff = money_tariff(instance, self.roads, self.times_s, pricing.move_price)
        self.dues: list[tuple[int, float, float]] = []
        self.admitted: list[int] = []
        self.shifts: list[tuple[int, int]] = []
        self.yards: list[int] = []
        self.options = OptionTable(instance, container_stock)
        self.tasks: list[_Task] = []
        self.request_tasks: dict[tuple[str, Action], int] = {}
        self.returns: dict[TrailerKind, int] = {}
        self.by_id = {request.id: request for request in instance.requests}
        self.trailers = {trailer.id: trailer for trailer in instance.trailers}
        self.stays = {
            r.follows.request: r for r in instance.requests if r.follows and r.follows.stay
        }
        self.requests = [
            (index, request)
            for index, request in enumerate(instance.requests)
            if not (request.follows and request.follows.stay)
        ]

    def encode(self) -> Encoding:
        instance, options = self.instance, self.options
        for number, (_, request) in enumerate(self.requests):
            self._add_pickup(number, request)
            self._add_delivery(number, self.stays.get(request.id, request))
        hitching = Visit(service_s=instance.trailer_pickup_s)
        self._add_task(m.TAKE, options.trailers(), hitching, room_change=self.units)
        for kind in (m.PARK, m.BARE_PARK):
            self._add_task(kind, options.at(()), Visit())

        return_tasks = {
            each.id: self._return_task(TrailerKind.of(each, instance)) for each in instance.trailers
        }
        pools = from_rows([(len(ids), m.NONE, -m.NEVER) for ids in options.pool_members], m.POOL)
        pools.count[m.NO_POOL] = m.NEVER
        for (_, trailer, booked_s), pool in options.trailer_pools.items():
            pools.return_task[pool] = self._return_task(trailer)
            pools.opens_s[pool] = booked_s or -m.NEVER
        trucks, requests = self._trucks(), self._requests(return_tasks)
        trucks.first_alike = self._first_alike(requests)
        tasks = from_rows(list(map(tuple, self.tasks)), m.TASK)
        sites, periods = _opening_hours(instance)
        binding = list(binding_limits(instance).values())
        limits = pause_limits(binding)
        shifts = from_rows(self.shifts, m.PERIOD)
        openings_s = tasks.opens_s, tasks.release_s, pools.opens_s, trucks.ready_s
        calm_s = max(int(each.max(initial=0)) for each in openings_s)
        last_s = max(calm_s, *(int(each.opens_s.max(initial=0)) for each in (periods, shifts)))
        first_s = int(trucks.ready_s.min(initial=last_s))
        # Days come round again, and so do weekends. A second leg may wait for its first.
        days = int(self.rules.traffic or Feature.RELEASES in instance.features)
        cycle_s = _DAY_S * (3 if self.rules.opening_hours or self.rules.links else days)
        cycle_s = max(cycle_s, span_of_speeds_s(instance, first_s))
        longest_leg_s = int(self.times_s.max(initial=0, where=self.times_s < m.NO_ROAD_S))
        model = m.Model(
            arcs=self._arcs(),
            tasks=tasks,
            requests=requests,
            links=self._links(tasks, requests),
            options=from_rows(options.rows, m.OPTION),
            pools=pools,
            sites=sites,
            periods=periods,
            limits=limits,
            spans=calendar_spans(binding, instance.clock, first_s, last_s),
            trucks=trucks,
            drivers=_rested_drivers(trucks, limits),
            trailers=self._trailers(),
            dues=from_rows(self.dues, m.DUE),
            instant=np.zeros(len(tasks), np.bool_),
            admitted=np.array(self.admitted, np.int64),
            shifts=shifts,
            yards=np.array(self.yards, np.int64),
            roads=self.roads,
            tariff=self.tariff.rates,
            traffic=traffic_of(instance),
            first_duty=int(np.argmax(limits.duty_s < m.NEVER)),
            request_count=len(self.requests),
            trailer_units=self.units,
            payload_kg=instance.payload_kg or 0,
            horizon_s=calm_s + cycle_s,
            cycle_s=cycle_s,
            longest_request_s=4 * (longest_leg_s + int(tasks.service_s.max())),
            rules=self.rules,
        )
        model = with_rounds(model)
        return Encoding(instance, model, options.pool_members, self.request_tasks, return_tasks)

    def _add_pickup(self, number: int, request: Request, kind: int = m.PICKUP) -> None:
        room_change = -request.size.units if kind == m.PICKUP else 0
        is_dropped = request.follows and self.by_id[request.follows.request].drop_trailer
        if request.trailer is not None or is_dropped:
            kind, room_change = m.HITCH, room_change + self.units
        trailer = self.trailers.get(str(request.trailer))
        not_before_s = (trailer.available_from_s if trailer else None, request.known_from_s)
        self.request_tasks[request.id, Action.PICKUP] = self._add_task(
            kind,
            self.options.origins(request),
            request.pickup,
            request=number,
            room_change=room_change,
            spare_change_kg=-request.weight_kg,
            release_s=-m.NEVER if request.known_from_s is None else request.known_from_s,
            opens_s=max((each for each in not_before_s if each is not None), default=-m.NEVER),
            lone_units=request.size.units * request.alone,
        )

    def _add_delivery(self, number: int, request: Request, kind: int = m.DELIVERY) -> None:
        # At a stay the box keeps its room, so that no move takes the trailer for empty.
        room_change = request.size.units if kind == m.DELIVERY else 0
        if request.drop_trailer:
            kind, room_change = m.DROP, room_change - self.units
        self.request_tasks[request.id, Action.DELIVERY] = self._add_task(
            kind,
            self.options.targets(request),
            request.delivery,
            request=number,
            room_change=room_change,
            spare_change_kg=request.weight_kg,
            lone_units=request.size.units * request.alone,
        )

    def _requests(self, return_tasks: dict[str, int]) -> Records:
        # Until its first leg has a place, a second leg is priced with the strongest trailer.
        kinds = self.returns or [TrailerKind((), self.units, None)]
        any_return = self._return_task(
            max(kinds, key=lambda k: (k.units, _payload_kg(k.payload_kg)))
        )
        rows = []
        for number, (index, request) in enumerate(self.requests):
            legs, stay_task, wait_s = [request], m.NONE, 0
            if (second := self.stays.get(request.id)) and second.follows:
                legs, stay_task, wait_s = [request, second], len(self.tasks), second.follows.wait_s
                self._add_delivery(number, request, m.STAY)
                self.tasks[-1] = self.tasks[-1]._replace(
                    service_s=request.delivery.service_s + wait_s
                )
                self._add_pickup(number, second, m.RELOAD)
            return_task = any_return if request.trailer is None else return_tasks[request.trailer]
            usual = self.truck_numbers.get(self.pricing.usual_trucks.get(request.id, ""), m.NONE)
            forfeits, admitted = self._forfeits(legs, usual), self._admit(legs)
            rows.append(
                (index, *forfeits, stay_task, wait_s, m.NONE, return_task, m.NONE, usual, *admitted)
            )
        no_request = m.NONE, 0, 0, 0, 0, m.NONE, 0, m.NONE, m.NONE, m.NONE, m.NONE, 0, 0
        return from_rows([*rows, no_request], m.REQUEST)

    def _forfeits(self, legs: list[Request], usual_truck: int) -> tuple[int, int, int, int]:
        """Of leaving a request unserved: its legs, its worth, its fee, and that as it is billed."""
        prices = [leg.outsource_cost for leg in legs if leg.outsource_cost is not None]
        if not self.pricing.by_cost:
            return len(legs), len(legs), 0, 0
        fee = self.tariff.per_money * sum(prices) + self.tariff.rates.per_move * (
            usual_truck != m.NONE
        )
        return len(legs), len(legs) - len(prices), round(fee), sum(prices)

    def _admit(self, legs: list[Request]) -> tuple[int, int]:
        """If two legs have no truck in common, the one admitted is NONE."""
        first, named = len(self.admitted), [set(leg.trucks) for leg in legs if leg.trucks]
        if named:
            numbers = sorted(self.truck_numbers[truck] for truck in set.intersection(*named))
            self.admitted += numbers or [m.NONE]
        return first, len(self.admitted)

    def _trailers(self) -> Records:
        trailers = zeros(len(self.tasks), m.TRAILER)
        trailers.units[m.NO_TRAILER] = -1
        for kind, task in self.returns.items():
            trailers[task] = kind.units, _payload_kg(kind.payload_kg)
        return trailers

    def _links(self, tasks: Records, requests: Records) -> Records:
        """Also numbers the links in their tasks and requests."""
        rows: list[tuple[int, ...]] = []
        dawn_s = min((truck.available_from_s for truck in self.instance.trucks), default=0)
        for second, (_, request) in enumerate(self.requests):
            if request.follows is None:
                continue
            first = self.request_tasks[request.follows.request, Action.DELIVERY] // 2
            loading, handing = self.tasks[2 * first : 2 * first + 2]
            taking, unloading = self.tasks[2 * second : 2 * second + 2]
            lag_s = handing.service_s + request.follows.wait_s
            if lag_s + taking.service_s == 0:
                lag_s = 1  # or the box could be picked up before its delivery, in the same second
            delivered_s = max(max(dawn_s, loading.opens_s) + loading.service_s, handing.opens_s)
            earliest_s = max(delivered_s + lag_s, taking.opens_s)
            latest_s = min(taking.closes_s, unloading.closes_s - taking.service_s)
            tasks.link[[2 * first + 1, 2 * second]] = requests.link[[first, second]] = len(rows)
            rows.append((first, second, lag_s, earliest_s, max(earliest_s, latest_s)))
        return from_rows(rows, m.LINK)

    def _trucks(self) -> Records:
        rows = []
        for truck in self.instance.trucks:
            shifts = truck.shifts_s or ((-m.NEVER, m.NEVER),)
            ready_s = max(truck.available_from_s, self.now_s, shifts[0][0])
            first_shift, first_yard = len(self.shifts), len(self.yards)
            self.shifts += shifts
            yards = dict.fromkeys((truck.start_site, *truck.end_sites))
            self.yards += (self.instance.site_index[site] for site in yards)
            ranges = first_shift, len(self.shifts), first_yard, len(self.yards)
            payload_kg = _payload_kg(truck.payload_kg)
            rows.append((*self._add_truck(truck), 0, 1, ready_s, payload_kg, *ranges, False))
        return from_rows(rows, m.TRUCK)

    def _first_alike(self, requests: Records) -> list[int]:
        """For each truck, the first that can do just the same."""
        admitting: list[list[int]] = [[] for _ in self.instance.trucks]
        for first, end in requests[["first_admitted", "end_admitted"]].tolist():
            for truck in set(self.admitted[first:end]) - {m.NONE}:
                admitting[truck].append(first)
        firsts: dict[object, int] = {}
        return [
            firsts.setdefault((replace(truck, id="", labels={}), *admitting[number]), number)
            for number, truck in enumerate(self.instance.trucks)
        ]

    def _add_truck(self, truck: Truck) -> tuple[int, int]:
        start = Visit(earliest_s=truck.available_from_s)
        end = Visit(latest_s=truck.shifts_s[-1][1] if truck.shifts_s else truck.available_until_s)
        if Feature.NO_ROADS in self.instance.features:
            last_s = max(truck.available_from_s, self.now_s) + m.NO_ROAD_S - 1
            end = Visit(latest_s=min(last_s, m.NEVER if end.latest_s is None else end.latest_s))
        return (
            self._add_task(m.START, self.options.at([truck.start_site]), start),
            self._add_task(m.END, self.options.at(truck.end_sites), end),
        )

    def _return_task(self, trailer: TrailerKind) -> int:
        if trailer not in self.returns:
            unhitching = Visit(service_s=self.instance.trailer_return_s)
            self.returns[trailer] = self._add_task(
                m.RETURN, self.options.at(trailer.return_sites), unhitching, room_change=-self.units
            )
        return self.returns[trailer]

    def _add_task(self, kind: int, options: Options, visit: Visit, **fields: int) -> int:
        first, end = options
        opens_s = -m.NEVER if visit.earliest_s is None else visit.earliest_s
        task = _Task(
            opens_s=max(opens_s, fields.get("opens_s", -m.NEVER)),
            closes_s=m.NEVER if visit.latest_s is None else visit.latest_s,
            service_s=visit.service_s,
            release_s=fields.get("release_s", -m.NEVER),
            first_option=first,
            end_option=end,
            site=self.options.rows[first][0] if end - first == 1 else m.NONE,
            request=fields.get("request", len(self.requests)),
            room_change=fields.get("room_change", 0),
            spare_change_kg=fields.get("spare_change_kg", 0),
            link=m.NONE,
            kind=kind,
            lone_units=fields.get("lone_units", 0),
        )
        self.tasks.append(task)
        price = self.instance.per_late_hour(visit)
        due_s = m.NEVER if visit.due_s is None else visit.due_s
        self.dues.append((due_s, self.tariff.per_money * price / _HOUR_S, price))
        return len(self.tasks) - 1

    def _arcs(self) -> Records:
        instance, arcs = self.instance, zeros(self.times_s.shape, m.ARC)
        arcs.time_s = self.times_s
        if self.pricing.by_cost:
            arcs.cost = leg_costs(self.tariff.rates, self.roads, self.times_s)
        else:
            arcs.cost = np.array(instance.travel, np.int32)
        if self.rules.shortcuts:
            yards, costs = sorted(set(self.yards)), np.array(arcs.cost)
            by_yard = _least_cost_through(costs, yards) + self.tariff.rates.per_outing
            arcs.cost = np.minimum(costs, by_yard)
            by_yard_s = _least_cost_through(self.times_s.astype(np.int64), yards)
            self.roads.by_yard_s = np.minimum(by_yard_s, m.NO_ROAD_S)
        depots = [instance.site_index[site] for site in instance.container_depots]
        arcs.cost_by_depot = _least_cost_through(np.array(arcs.cost), depots)
        return arcs


def _payload_kg(limit_kg: int | None) -> int:
    return _NO_PAYLOAD_KG if limit_kg is None else limit_kg


def _least_cost_through(cost: NDArray[Any], depots: list[int]) -> Any:
    """A lower bound on going from each site to each other by way of one of the depots."""
    if not depots:
        return cost
    if len(depots) * cost.size > _MOST_DEPOT_SUMS:
        return np.add.outer(cost[:, depots].min(axis=1), cost[depots].min(axis=0))
    ways = (np.add.outer(cost[:, depot], cost[depot]) for depot in depots)
    return reduce(np.minimum, ways)


def _opening_hours(instance: Instance) -> tuple[Records, Records]:
    """Each site's range of periods, and the periods. Every site has at least one."""
    always, never = ((-m.NEVER, m.NEVER),), ((-m.NEVER, -m.NEVER),)
    ranges, periods = [], list[tuple[int, int]]()
    for site in instance.sites:
        first = len(periods)
        periods += always if site.open_s is None else site.open_s or never
        ranges.append((first, len(periods)))
    return from_rows(ranges, m.SITE), from_rows(list(map(tuple, periods)), m.PERIOD)


def _rested_drivers(trucks: Records, limits: Records) -> Records:
    drivers = zeros(len(trucks), m.LABEL)
    drivers.ready_s, drivers.duty_left_s, drivers.duty_ends_s = (
        trucks.ready_s,
        limits.duty_s,
        m.NEVER,
    )
    return drivers
