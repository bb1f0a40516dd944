"""Tries all routes, and all ways to put them together.

A team is a single truck, or several that hand boxes to one another. Its trucks take turns: each
goes on until it ends, or until it waits for a box that another has yet to deliver. In a plan with
no cycle of links, some truck can always go on, or start and reach a link without waiting.
"""

from collections import defaultdict
from functools import lru_cache
from operator import le
from typing import NamedTuple

from tests.exhaustive.actions import NOTHING, Rig, Rules, Step
from tests.exhaustive.clocks import timekeeper_of
from tests.exhaustive.plans import solution_of
from ttcrp.problem import NO_ROAD, Action, Visit
from ttcrp.solver.objective import Score


class State(NamedTuple):
    rigs: tuple[Rig, ...] = ()
    trucks: frozenset = NOTHING
    taken: frozenset = NOTHING
    # Pairs of a second leg that may start and the trailer under it, in the order of the requests.
    handed_over: tuple = ()
    # Whether the truck that started last has left or fetched such a box.
    is_linked: bool = False


class Way(NamedTuple):
    """How a state was reached: a clock for each rig, and a time for each box handed over."""

    travel: int
    clocks: tuple = ()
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


@lru_cache(maxsize=1)
def _plans(instance, container_stock):
    """The least travel and its trails, by the things and the trucks that are taken."""
    teams = _Search(instance, container_stock).teams()
    plans = {(NOTHING, NOTHING): (0, ())}
    for lowest in range(len(instance.trucks)):
        joining = [team for team in teams.items() if min(team[0][1]) == lowest]
        for (taken, trucks), (travel, trails) in list(plans.items()):
            for (more, team), (added, trail) in joining:
                if taken.isdisjoint(more) and trucks.isdisjoint(team):
                    key = taken | more, trucks | team
                    _keep_shortest(plans, key, travel + added, trails + trail)
    return plans


class _Search:
    def __init__(self, instance, container_stock):
        self.instance = instance
        self.rules = Rules(instance, container_stock)
        self.timekeeper = timekeeper_of(instance)

    def teams(self):
        teams = {}
        layer = {State(): [Way(0)]}
        while layer:
            following = defaultdict(list)
            for state, ways in layer.items():
                ways = _undominated(ways)
                if state.trucks and not state.rigs and not state.handed_over:
                    key = state.taken, state.trucks
                    _keep_shortest(teams, key, ways[0].travel, (ways[0].trail,))
                    continue
                for after, onward in self._successors(state, ways):
                    if onward:
                        following[after] += onward
            layer = following
        return teams

    def _successors(self, state, ways):
        handed_over = dict(state.handed_over)
        free = [n for n, rig in enumerate(state.rigs) if rig.bound_for in (None, *handed_over)]
        if not free:
            yield from self._starts(state, ways)
            return
        turn = free[-1]
        rig = state.rigs[turn]
        awaited = {other.bound_for for other in state.rigs if other is not rig} - {None}
        for step in self.rules.steps(rig, state.taken, handed_over):
            if step.request not in awaited:
                yield self._take(state, ways, turn, step)
        if rig.bound_for is not None:
            return
        if rig.trailer is None and not rig.is_idle and (state.is_linked or len(state.trucks) == 1):
            truck = self.instance.trucks[rig.truck]
            in_time = Visit(latest_s=truck.available_until_s)
            for site in truck.end_sites:
                yield self._take(state, ways, turn, Step(Action.END, in_time, Rig(rig.truck, site)))
        for second in self._worth_waiting_for(state, rig) if state.is_linked else ():
            if second not in awaited:
                waiting = _with(state.rigs, turn, rig._replace(bound_for=second))
                yield state._replace(rigs=waiting), ways

    def _starts(self, state, ways):
        for n, truck in enumerate(self.instance.trucks):
            if n in state.trucks:
                continue
            rig = Rig(n, truck.start_site, is_idle=True)
            clock = self.timekeeper.rested(truck.available_from_s)
            step = Step(Action.START, Visit(), rig)
            yield (
                State((*state.rigs, rig), state.trucks | {n}, state.taken, state.handed_over),
                [w._replace(clocks=(*w.clocks, clock), trail=(w.trail, step, None)) for w in ways],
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
        drive_s, travel = instance.duration_s[a][b], instance.travel[a][b]
        open_s = None if ends else instance.sites[b].open_s
        handed_over, fetched, left = self._handing_over(state, rig, step)
        known_s = step.action is Action.PICKUP and instance.requests[step.request].known_from_s
        onward = []
        for way in ways if drive_s != NO_ROAD else ():
            free = self.timekeeper.not_before(way.clocks[turn], known_s or 0)
            earliest_s, ready_s = visit.earliest_s or 0, way.ready_s
            if fetched is not None:
                earliest_s, ready_s = max(earliest_s, ready_s[fetched]), _with(ready_s, fetched)
            for clock, leg in self.timekeeper.serve(
                free, drive_s, earliest_s, visit.latest_s, visit.service_s, open_s
            ):
                clocks = _with(way.clocks, turn) if ends else _with(way.clocks, turn, clock)
                times_s = ready_s
                if left is not None:
                    wait_s = instance.requests[handed_over[left][0]].follows.wait_s
                    times_s = (*ready_s[:left], clock.now_s + wait_s, *ready_s[left:])
                onward.append(Way(way.travel + travel, clocks, times_s, (way.trail, step, leg)))
        rigs = _with(state.rigs, turn) if ends else _with(state.rigs, turn, step.rig)
        is_linked = state.is_linked or handed_over is not state.handed_over
        return State(rigs, state.trucks, state.taken | step.takes, handed_over, is_linked), onward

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


def _with(items, position, *instead):
    return (*items[:position], *instead, *items[position + 1 :])


def _undominated(ways):
    """Shortest first."""
    if len(ways) == 1:
        return ways
    kept = {}
    for way in sorted(ways, key=lambda way: way[:3]):
        figures = way.ready_s
        for clock in way.clocks:
            figures += clock.figures()
        if not any(all(map(le, better, figures)) for better in kept):
            kept[figures] = way
    return list(kept.values())


def _keep_shortest(table, key, travel, trails):
    if key not in table or travel < table[key][0]:
        table[key] = travel, trails
