"""The times of a finished plan, where hand-overs, rests and traffic leave a choice."""

from ttcrp.solver.compiling.jit import Records, switched
from ttcrp.solver.routing.links import earliest_s, move_handover
from ttcrp.solver.routing.model import NONE, fixed_stops
from ttcrp.solver.routing.outings import plan_outings
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.retracing import redrive
from ttcrp.solver.routing.trials import label_route, plan_rests, retrace_earliest

_MOST_ROUNDS = 20


@switched
def fill_timetable(plan: Plan) -> None:
    """Brings its links' hand-overs forward, and fills in the visits. Counts their pauses."""
    links, visits = plan.timetable.links, plan.timetable.visits
    for _ in range(_MOST_ROUNDS):
        has_moved = False
        for place in range(len(links)):
            link = links[place]
            handover = plan.candidate.handovers[link]
            old_s = handover.at_s
            move_handover(plan, link, min(earliest_s(plan, link), old_s))
            has_moved |= handover.at_s != old_s
        if not has_moved:
            break
    rules, plan.labels.trace.pauses = plan.model.rules, 0
    for route in range(len(plan.model.trucks)):
        stops, info = plan.candidate.stops[route], plan.candidate.routes[route]
        if not info.drives:
            continue
        for position in range(1, info.length):
            visit = visits[route, position]
            visit.left_s, visit.ready_s = stops[position - 1].departs_s, stops[position].departs_s
            visit.park = NONE
        if rules.outings:
            plan_outings(plan, route, visits[route])
        if rules.trials and rules.outings:
            plan_rests(plan, route, visits[route])
        elif rules.trials and label_route(plan, route):
            retrace_earliest(plan, route, visits[route])
        elif rules.traffic:
            _note_standstills(plan, route, visits[route])


@switched
def _note_standstills(plan: Plan, route: int, visits: Records) -> None:
    """Makes a pause, or a later departure, of each wait at 0%, where no driving limit has."""
    labels, stops, driver = plan.labels, plan.candidate.stops[route], plan.model.drivers[route]
    way = labels.way
    way.longer_pause = NONE
    for position in range(fixed_stops(plan.model, route), plan.candidate.routes[route].length):
        visit, origin = visits[position], int(stops[position - 1].site)
        visit.first_pause = labels.trace.pauses
        if visit.park != NONE:
            way.left_s = visit.to_park_s
            visit.to_park_s, origin = redrive(plan, driver, way, origin, visit.park, 0), visit.park
        way.left_s = visit.left_s
        visit.left_s = redrive(plan, driver, way, origin, stops[position].site, 0)
        visit.end_pause = labels.trace.pauses
