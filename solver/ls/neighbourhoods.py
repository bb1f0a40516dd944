"""The seven neighbourhoods that the paper's section 3.3 names."""

from ttcrp.solver.compiling.jit import entry_point
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.ls.between_routes import SEGMENTS, STRINGS, TAILS, swap_between
from ttcrp.solver.ls.exploring import Exploration
from ttcrp.solver.ls.moves import make_move
from ttcrp.solver.ls.request_moves import move_requests
from ttcrp.solver.ls.within_route import exchange_runs, reverse_runs
from ttcrp.solver.routing.journal import commit, compare

NEIGHBOURHOODS = range(7)
ONE_REQUEST, TWO_REQUEST, THREE_REQUEST, TWO_OPT, OR_OPT, THREE_OPT, CROSS_EXCHANGE = NEIGHBOURHOODS


@entry_point
def explore(exploration: Exploration, neighbourhood: int) -> bool:
    """Adds a neighbourhood to what has been seen. True if that now holds a better solution."""
    found = by_reference(exploration)
    plan, trucks = found.plan, len(found.plan.model.trucks)
    if neighbourhood <= THREE_REQUEST:
        move_requests(found, 1 + neighbourhood - ONE_REQUEST)
    for route in range(0 if neighbourhood <= THREE_REQUEST else trucks):
        if not plan.accepted.routes[route].drives or plan.halt.raised:
            continue
        if neighbourhood == TWO_OPT:
            reverse_runs(found, route)
        elif neighbourhood != CROSS_EXCHANGE:
            exchange_runs(found, route, neighbourhood == OR_OPT)
        what = (
            TAILS if neighbourhood == TWO_OPT else STRINGS if neighbourhood == OR_OPT else SEGMENTS
        )
        for other in range(0 if neighbourhood == THREE_OPT else trucks):
            is_seen = what != STRINGS and other < route and plan.accepted.routes[other].drives
            if other != route and not is_seen:
                swap_between(found, route, other, what)
    return found.equals.count > 0 and compare(plan, found.score, plan.accepted.score) < 0


@entry_point
def select(exploration: Exploration) -> None:
    """Moves to the neighbour that is held, if there is one, and forgets what has been seen."""
    found = by_reference(exploration)
    move = found.move
    if found.equals.count > 0:
        make_move(found.plan, (move[0], move[1], move[2], move[3], move[4], move[5], move[6]))
        commit(found.plan)
    found.equals.count = 0
