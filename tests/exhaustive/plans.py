"""The steps that the search took, as a solution."""

from collections import defaultdict

from ttcrp.problem import Action, Route, Solution, Stop


def solution_of(instance, trails):
    steps = defaultdict(list)
    for trail in trails:
        while trail:
            trail, step, leg = trail
            steps[step.rig.truck].insert(0, (step, leg))
    return Solution(routes=tuple(_route(instance, n, steps[n]) for n in sorted(steps)))


def _route(instance, truck, steps):
    departures_s = [leg.departure_s for _, leg in steps[1:]]
    stops = (
        _stop(instance, step, leg, departure_s)
        for (step, leg), departure_s in zip(steps, [*departures_s, None], strict=True)
    )
    return Route(truck=instance.trucks[truck].id, stops=tuple(stops))


def _stop(instance, step, leg, departure_s):
    def name(things, position):
        return None if position is None else things[position].id

    times = {}
    if step.action is not Action.START:
        times = {"arrival_s": leg.arrival_s, "start_s": leg.start_s, "pauses_s": leg.pauses_s}
    return Stop(
        action=step.action,
        site=step.rig.site,
        request=name(instance.requests, step.request),
        trailer=name(instance.trailers, step.trailer),
        container=name(instance.containers, step.container),
        departure_s=departure_s,
        **times,
    )
