"""The best times for one route, by trying all that a truck can do in each second."""

from itertools import pairwise
from typing import NamedTuple

from ttcrp.problem import Action, Visit


class Merit(NamedTuple):
    """Less is better, in this order."""

    minus_departure_s: int
    loaded_s: int
    paused_on_road_s: int


class State(NamedTuple):
    stop: int
    drive_left_s: int
    service_left_s: int
    driven_s: tuple
    stood_s: tuple


def merit(problem, route):
    loaded_s = boxes = 0
    for stop in route.stops:
        if stop.action is Action.PICKUP:
            loaded_s, boxes = loaded_s - stop.start_s * (boxes == 0), boxes + 1
        elif stop.action is Action.DELIVERY:
            end_s = stop.start_s + _visit(problem, stop).service_s
            loaded_s, boxes = loaded_s + end_s * (boxes == 1), boxes - 1
    paused_s = sum(to - since for stop in route.stops for since, to in stop.pauses_s)
    return Merit(-route.stops[0].start_s, loaded_s, paused_s)


def best_merit(problem, route):
    """Among the times that end no later than the route's. It knows no links."""
    stops, limits, index = route.stops, problem.driving_limits, problem.site_index
    legs_s = [0] + [problem.duration_s[index[a.site]][index[b.site]] for a, b in pairwise(stops)]
    changes = [(s.action is Action.PICKUP) - (s.action is Action.DELIVERY) for s in stops]
    rested = (0,) * len(limits)
    states, ended = {}, []
    for time_s in range(stops[-1].start_s + 1):
        states[State(0, 0, 0, rested, rested)] = Merit(-time_s, 0, 0)
        for number, stop in enumerate(stops):
            for state, so_far in list(states.items()):
                is_there = state[:3] == (number, 0, 0)
                if is_there and _may_start(problem, stop, time_s):
                    leg_s = legs_s[number + 1] if stop is not stops[-1] else 0
                    begun = State(number + 1, leg_s, _visit(problem, stop).service_s, *state[3:])
                    _keep(states, begun, so_far)
        ended += [so_far for state, so_far in states.items() if state.stop == len(stops)]
        before, states = states, {}
        for state, so_far in before.items():
            if not 0 < state.stop < len(stops):
                continue
            is_loaded = state.service_left_s > 0 or sum(changes[: state.stop]) > 0
            is_on_road = 0 < state.drive_left_s < legs_s[state.stop]
            so_far = so_far._replace(loaded_s=so_far.loaded_s + is_loaded)
            if driving := _drives(state, limits):
                _keep(states, driving, so_far)
            paused = so_far._replace(paused_on_road_s=so_far.paused_on_road_s + is_on_road)
            _keep(states, _stands(state, limits), paused)
    return min(ended)


def _drives(state, limits):
    has_hours = all(s < limit.drive_s for s, limit in zip(state.driven_s, limits, strict=True))
    if state.drive_left_s and not state.service_left_s and has_hours:
        driven_s = tuple(s + 1 for s in state.driven_s)
        return State(state.stop, state.drive_left_s - 1, 0, driven_s, (0,) * len(limits))
    return None


def _stands(state, limits):
    driven_s, stood_s = [], []
    for limit, driven, stood in zip(limits, state.driven_s, state.stood_s, strict=True):
        stood = 0 if state.service_left_s and not limit.service_counts else stood + 1
        driven_s.append(0 if stood >= limit.pause_s else driven)
        stood_s.append(stood if driven_s[-1] else 0)
    return State(*state[:2], max(state.service_left_s - 1, 0), tuple(driven_s), tuple(stood_s))


def _keep(states, state, so_far):
    states[state] = min(so_far, states.get(state, so_far))


def _visit(problem, stop):
    order = next((order for order in problem.requests if order.id == stop.request), None)
    return getattr(order, stop.action) if order else Visit()


def _may_start(problem, stop, time_s):
    visit, hours = _visit(problem, stop), problem.sites[problem.site_index[stop.site]].open_s
    if time_s < (visit.earliest_s or 0) or (visit.latest_s is not None and time_s > visit.latest_s):
        return False
    is_free = hours is None or stop.action in (Action.START, Action.END)
    return is_free or any(opens_s <= time_s <= closes_s for opens_s, closes_s in hours)
