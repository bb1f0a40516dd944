"""One step of the search: destroy the candidate, put it together again, and accept it or not."""

import math

from ttcrp.solver.compiling.jit import entry_point, inlined, kernel
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.moves.destroy import destroy, diversify
from ttcrp.solver.lns.repair.placing import mark_unserved, penalty
from ttcrp.solver.lns.repair.recreate import recreate, shift_handover
from ttcrp.solver.lns.repair.resiting import resite
from ttcrp.solver.lns.sampling import draw_routes, sample_neighbours
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import commit, roll_back
from ttcrp.solver.routing.links import pass_on_trailers, withdraw_other_legs
from ttcrp.solver.routing.model import NEVER, NONE
from ttcrp.solver.routing.plan import Plan
from ttcrp.solver.routing.removal import mark_stops, remove_and_repair
from ttcrp.solver.routing.rng import uniform


@entry_point
def iterate(whole_search: Search, most_steps: int) -> int:
    """Inserts unbuilt requests while there are any, or else searches. Gives the steps done."""
    search = by_reference(whole_search)
    plan, control = search.plan, search.control
    if control.route_to_empty != NONE:
        _empty_route(plan, control.route_to_empty)
        control.route_to_empty = NONE
    steps = 0
    while steps < most_steps and not plan.halt.raised:
        if _build(search) if control.unbuilt > 0 else _step(search):
            commit(plan)
        else:
            roll_back(plan)
        steps += 1
        if plan.accepted.score.unserved <= control.goal_unserved:
            break
    return steps


@inlined
def _empty_route(plan: Plan, route: int) -> None:
    mark_stops(plan, route, 1, plan.candidate.routes[route].length)
    is_feasible = remove_and_repair(plan, route)
    is_feasible = is_feasible and (not plan.model.rules.links or withdraw_other_legs(plan))
    if is_feasible and _have_trailers_gone_on(plan):
        commit(plan)
    else:
        roll_back(plan)


@inlined
def _build(search: Search) -> bool:
    search.control.unbuilt -= 1
    request = search.build_order[search.control.unbuilt]
    if not index_set.contains(search.plan.unserved, request):
        return False  # it came in with its other leg
    draw_routes(search, tuning.SAMPLED_ROUTES_IN_CONSTRUCTION)
    mark_unserved(search.plan, request)
    is_feasible = recreate(search, float(NEVER), 0.0) and _have_trailers_gone_on(search.plan)
    return is_feasible and _rise(search, True) < 0


@inlined
def _step(search: Search) -> bool:
    plan, control = search.plan, search.control
    sample_neighbours(search)
    control.idle_truck = NONE
    diversifies = uniform(plan.rng) < control.diversify_probability
    if not (diversify(search) if diversifies else destroy(search)):
        return False
    if plan.model.rules.links and not shift_handover(search):
        return False
    # The changed routes are the likeliest homes, and a cheap find shortens the other scans.
    for place in range(index_set.count(plan.touched)):
        index_set.move_to(search.sample, plan.touched.items[place], place)
    # Drawing the annealing threshold first tells `recreate` when to give up.
    threshold = -control.temperature * math.log(1.0 - uniform(plan.rng))
    overshoot = control.typical_leg * (
        tuning.DIVERSIFYING_OVERSHOOT if diversifies else tuning.OVERSHOOT
    )
    allowance = threshold + overshoot - _rise(search, False)
    if not recreate(search, allowance, overshoot if diversifies else 0.0):
        return False
    for place in range(index_set.count(plan.touched)):
        if not resite(plan, plan.touched.items[place]):
            return False
    if not _have_trailers_gone_on(plan):
        return False
    return bool(_rise(search, True) <= threshold)


@inlined
def _have_trailers_gone_on(plan: Plan) -> bool:
    """A candidate's last step: any change to a route may change the trailer that it drops."""
    return not plan.model.rules.links or pass_on_trailers(plan) == NONE


@kernel
def _rise(search: Search, is_finished: bool) -> float:
    """How much dearer the candidate is than the accepted plan. Until finished, pending is free."""
    plan = search.plan
    rise = 0.0
    for place in range(index_set.count(plan.pending)):
        request = plan.pending.items[place]
        is_out = is_finished and not index_set.contains(plan.inserted, request)
        was_out = index_set.contains(plan.unserved, request)
        rise += penalty(search, request) * (int(is_out) - int(was_out))
    candidate, accepted = plan.candidate.score, plan.accepted.score
    rise += search.control.truck_cost * (candidate.trucks - accepted.trucks)
    return float(rise + (candidate.cost - accepted.cost))
