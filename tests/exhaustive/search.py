"""Tries all routes, and all ways to put them together.

A team is a single truck, or several that hand boxes to one another. Its trucks take turns: each
goes on until it ends, or until it waits for a box that another has yet to deliver. In a plan with
no cycle of links, some truck can always go on, or start and reach a link without waiting.
"""

import math
from collections import defaultdict
from functools import cache, lru_cache, partial
from operator import le
from typing import NamedTuple

from tests.exhaustive.actions import NOTHING, Rig, Rules, Step
from tests.exhaustive.clocks import road_of, timekeeper_of
from tests.exhaustive.plans import solution_of
from tests.exhaustive.tariffs import Tariff, last_wait_s
from ttcrp.problem import NO_ROAD, Action, Visit
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.solver.objective import Price, Score


class State(NamedTuple):
    rigs: tuple[Rig, ...] = ()
    trucks: frozenset = NOTHING
    taken: frozenset = NOTHING
    # Pairs of a second leg that may start and the trailer under it, in the order of the requests.
    handed_over: tuple = ()
    # Whether the truck that started last has left or fetched such a box.
    is_linked: bool = False


class Way(NamedTuple):
    """How a state was reached: a clock for each rig, and a time for each box handed over.

    `spent` is travel, or else money. Each rig is `due_home_s` at the end of its shift.
    """

    spent: int
    clocks: tuple = ()
    due_home_s: tuple = ()
    ready_s: tuple = ()
    # Nested triples of the trail before, a step and its times.
    trail: tuple | None = None


def optimum(instance, container_stock="limited", objective=None):
    """The best score: by unserved, trucks and travel, or by the given `Objective`."""
    return min(scores(instance, container_stock), key=objective and objective.key)


def scores(instance, container_stock="limited"):
    """For each possible pair of unserved and trucks, the score with the least travel."""
    return sorted(_shortest_plans(instance, container_stock))


def best_plan(instance, container_stock="limited"):
    """The best score, and a solution that has it, with all its times."""
    plans = _shortest_plans(instance, container_stock)
    return min(plans), solution_of(instance, plans[min(plans)])


def cheapest(instance, container_stock="limited"):
    """The best `Price`: the fewest unserved that no subcontractor takes, then the least cost."""
    return cheapest_plan(instance, container_stock)[0]


def cheapest_plan(instance, container_stock="limited"):
    """The best price, and a solution that has it, with all its times."""
    tariff = Tariff(instance, by_cost=True)
    price, trails = _cheapest_of(_Search(instance, container_stock, tariff))
    if tariff.per_s:
        # Later departures serve no more, so the plan without them bounds this longer search.
        waiting = {"last_wait_s": last_wait_s(instance), "most": price.cost}
        price, trails = _cheapest_of(_Search(instance, container_stock, tariff, **waiting))
    return price, solution_of(instance, trails)


def servable_sets(instance, container_stock="limited"):
    """Each set of requests, by id, that some solution serves."""
    return {
        frozenset(instance.requests[n].id for kind, n in taken if kind == "request")
        for taken, _ in _plans(instance, container_stock)
    }


def _shortest_plans(instance, container_stock):
    least = {}
    for (taken, trucks), (travel, trails) in _plans(instance, container_stock).items():
        served = sum(kind == "request" for kind, _ in taken)
        _keep_shortest(least, (len(instance.requests) - served, len(trucks)), travel, trails)
    return {Score(*counts, travel): trails for counts, (travel, trails) in least.items()}


def _cheapest_of(search):
    plans = {}
    for (taken, _), (cost, trails) in _joined(search).items():
        left = [r for n, r in enumerate(search.instance.requests) if ("request", n) not in taken]
        prices = [r.outsource_cost for r in left if r.outsource_cost is not None]
        plans[Price(len(left) - len(prices), cost + sum(prices))] = trails
    return min(plans), plans[min(plans)]


@lru_cache(maxsize=1)
def _plans(instance, container_stock):
    return _joined(_Search(instance, container_stock, Tariff(instance, by_cost=False)))


def _joined(search):
    """The least spent and its trails, by the things and the trucks that are taken."""
    teams = search.teams()
    plans = {(NOTHING, NOTHING): (0, ())}
    for lowest in range(len(search.instance.trucks)):
        joining = [team for team in teams.items() if min(team[0][1]) == lowest]
        for (taken, trucks), (travel, trails) in list(plans.items()):
            for (more, team), (added, trail) in joining:
                if taken.isdisjoint(more) and trucks.isdisjoint(team):
                    key = taken | more, trucks | team
                    _keep_shortest(plans, key, travel + added, trails + trail)
    return plans


class _Search:
    """Trucks may put off an outing until `last_wait_s`. No team spends more than `most`."""

    def __init__(self, instance, container_stock, tariff, *, last_wait_s=None, most=math.inf):
        self.instance, self.tariff, self.last_wait_s, self.most = (
            instance,
            tariff,
            last_wait_s,
            most,
        )
        self.road = cache(partial(road_of, instance))
        self.rules = Rules(instance, container_stock)
        self.timekeeper = timekeeper_of(instance)

    def teams(self):
        teams = {}
        layer = {State(): [Way(0)]}
        while layer:
            following = defaultdict(list)
            for state, ways in self._with_parks(layer).items():
                if state.trucks and not state.rigs and not state.handed_over:
                    key = state.taken, state.trucks
                    _keep_shortest(teams, key, ways[0].spent, (ways[0].trail,))
                    continue
                for after, onward in self._successors(state, ways):
                    if onward:
                        following[after] += onward
            layer = following
        return teams

    def _with_parks(self, layer):
        """The ways worth keeping, and those after any number of parks.

        In the paper's problem a park is no shortcut, and so of no use.
        """
        fresh = layer = {state: _undominated(ways) for state, ways in layer.items()}
        while fresh and self.instance.features & WORKING_DAY_FEATURES:
            parked = defaultdict(list)
            for state, ways in fresh.items():
                if (turn := _turn(state)) is not None:
                    out = self._set_out(ways, turn, state.rigs[turn])
                    for step in self.rules.parks(state.rigs[turn]):
                        after, onward = self._take(state, out, turn, step)
                        parked[after] += onward
            fresh = {}
            for state, ways in parked.items():
                old = layer.get(state, [])
                if kept := _undominated(old + ways):
                    layer[state], known = kept, set(map(id, old))
                    if new := [way for way in kept if id(way) not in known]:
                        fresh[state] = new
        return layer

    def _successors(self, state, ways):
        handed_over = dict(state.handed_over)
        if (turn := _turn(state)) is None:
            yield from self._starts(state, ways)
            return
        rig = state.rigs[turn]
        out = self._set_out(ways, turn, rig)
        awaited = {other.bound_for for other in state.rigs if other is not rig} - {None}
        for step in self.rules.steps(rig, state.taken, handed_over):
            if step.request not in awaited:
                yield self._take(state, out, turn, step)
        if rig.bound_for is not None:
            return
        if rig.trailer is None and not rig.is_idle and (state.is_linked or len(state.trucks) == 1):
            truck = self.instance.trucks[rig.truck]
            in_time = Visit(latest_s=truck.available_until_s)
            for site in truck.end_sites:
                if not (rig.is_off_duty and site == rig.site):
                    end = Step(Action.END, in_time, Rig(rig.truck, site, is_off_duty=True))
                    yield self._take(state, out, turn, end)
        for second in self._worth_waiting_for(state, rig) if state.is_linked else ():
            if second not in awaited:
                waiting = _with(state.rigs, turn, rig._replace(bound_for=second))
                yield state._replace(rigs=waiting), ways

    def _starts(self, state, ways):
        for n, truck in enumerate(self.instance.trucks):
            if n in state.trucks:
                continue
            rig = Rig(n, truck.start_site, is_idle=True, is_off_duty=True)
            clock = self.timekeeper.rested(truck.available_from_s)
            step = Step(Action.START, Visit(), rig)
            yield (
                State((*state.rigs, rig), state.trucks | {n}, state.taken, state.handed_over),
                [
                    Way(
                        spent + self.tariff.per_truck,
                        (*clocks, clock),
                        (*due_s, math.inf),
                        ready_s,
                        (trail, step, None),
                    )
                    for spent, clocks, due_s, ready_s, trail in ways
                ],
            )

    def _worth_waiting_for(self, state, rig):
        """The second legs whose first another truck may yet deliver, and that suit this rig."""
        others = [other for other in state.rigs if other is not rig]
        has_company = others or len(state.trucks) < len(self.instance.trucks)
        for second, first in self.rules.first_leg.items():
            is_coming = any(first in other.aboard for other in others) or (
                ("request", first) not in state.taken and has_company
            )
            suits = self.instance.requests[first].drop_trailer == (rig.trailer is None)
            if is_coming and suits and not self.instance.requests[second].follows.stay:
                yield second

    def _take(self, state, ways, turn, step):
        """The state after a step, and the ways to it that are in time."""
        instance, rig, visit = self.instance, state.rigs[turn], step.visit
        ends = step.action is Action.END
        a, b = instance.site_index[rig.site], instance.site_index[step.rig.site]
        road, fare = self.road(a, b), self.tariff.fares[a][b]
        is_back, late_price = step.rig.is_off_duty, self.tariff.per_late_s(visit)
        open_s = None if is_back else instance.sites[b].open_s
        handed_over, fetched, left = self._handing_over(state, rig, step)
        known_s = step.action is Action.PICKUP and instance.requests[step.request].known_from_s
        latest_s = math.inf if visit.latest_s is None else visit.latest_s
        others_out = [n for n, r in enumerate(state.rigs) if n != turn and not r.is_off_duty]
        onward = []
        for way in ways if instance.duration_s[a][b] != NO_ROAD else ():
            earliest_s, ready_s = visit.earliest_s or 0, way.ready_s
            if fetched is not None:
                earliest_s, ready_s = max(earliest_s, ready_s[fetched]), _with(ready_s, fetched)
            free = self.timekeeper.not_before(way.clocks[turn], known_s or 0)
            due_s, last_s = way.due_home_s, min(latest_s, way.due_home_s[turn])
            running = self.tariff.per_s * sum(way.clocks[n].now_s for n in others_out)
            if is_back:
                due_s = _with(due_s, turn) if ends else _with(due_s, turn, math.inf)
            for clock, leg in self.timekeeper.serve(
                free, road, earliest_s, last_s, visit.service_s, open_s
            ):
                spent = way.spent + fare
                spent += late_price and late_price * max(leg.start_s - visit.due_s, 0)
                hours = self.tariff.per_s * (leg.arrival_s if is_back else clock.now_s)
                if spent + hours + running > self.most:
                    continue
                clocks = _with(way.clocks, turn) if ends else _with(way.clocks, turn, clock)
                times_s = ready_s
                if left is not None:
                    wait_s = instance.requests[handed_over[left][0]].follows.wait_s
                    times_s = (*ready_s[:left], clock.now_s + wait_s, *ready_s[left:])
                trail = way.trail, step, leg
                onward.append(Way(spent + is_back * hours, clocks, due_s, times_s, trail))
        rigs = _with(state.rigs, turn) if ends else _with(state.rigs, turn, step.rig)
        is_linked = state.is_linked or handed_over is not state.handed_over
        return State(rigs, state.trucks, state.taken | step.takes, handed_over, is_linked), onward

    def _set_out(self, ways, turn, rig):
        """If the rig is off duty, the ways in which it has just left its yard.

        An outing's hours are its arrival less its departure, and each is entered when it is known.
        """
        if not rig.is_off_duty:
            return ways
        shifts_s, tariff = self.instance.trucks[rig.truck].shifts_s, self.tariff
        leaving = [
            Way(
                spent + tariff.per_outing - tariff.per_s * clock.now_s,
                _with(clocks, turn, clock),
                _with(due_s, turn, home_s),
                *rest,
            )
            for spent, clocks, due_s, *rest in ways
            for clock, home_s in self.timekeeper.departures(
                clocks[turn], shifts_s, self.last_wait_s
            )
        ]
        return _undominated(leaving)

    def _handing_over(self, state, rig, step):
        """The boxes handed over after a step, and where in that list it fetched or left one."""
        boxes, n = state.handed_over, step.request
        if step.action is Action.PICKUP and n in self.rules.first_leg:
            fetched = [second for second, _ in boxes].index(n)
            return _with(boxes, fetched), fetched, None
        if step.action is Action.DELIVERY and n in self.rules.second_leg:
            box = self.rules.second_leg[n], rig.trailer if step.rig.trailer is None else None
            boxes = tuple(sorted((*boxes, box)))
            return boxes, None, boxes.index(box)
        return boxes, None, None


def _turn(state):
    """The place of the last rig that waits for no box, if there is one."""
    ready = (None, *(second for second, _ in state.handed_over))
    return max((n for n, rig in enumerate(state.rigs) if rig.bound_for in ready), default=None)


def _with(items, position, *instead):
    return (*items[:position], *instead, *items[position + 1 :])


def _undominated(ways):
    """Shortest first."""
    if len(ways) <= 1:
        return ways
    kept = {}
    for way in sorted(ways, key=lambda way: way[:4]):
        figures = (*way.ready_s, *(-due_s for due_s in way.due_home_s))
        for clock in way.clocks:
            figures += clock.figures()
        if not any(all(map(le, better, figures)) for better in reversed(kept)):
            kept[figures] = way
    return list(kept.values())


def _keep_shortest(table, key, travel, trails):
    if key not in table or travel < table[key][0]:
        table[key] = travel, trails
