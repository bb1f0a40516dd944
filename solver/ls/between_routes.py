"""Two-opt, or-opt and cross-exchange between two routes.

A route is cut only where nothing is aboard, so that each pickup stays with its delivery.
"""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.ls.exploring import Exploration, consider
from ttcrp.solver.ls.moves import SWAP
from ttcrp.solver.ls.within_route import LONGEST_STRING
from ttcrp.solver.routing.load import is_unloaded
from ttcrp.solver.routing.model import RETURN, TAKE
from ttcrp.solver.routing.plan import Plan

TAILS, STRINGS, SEGMENTS = range(3)


@kernel
def swap_between(found: Exploration, route: int, other: int, what: int) -> None:
    """Swaps the routes' TAILS, moves STRINGS from the first to the other, or swaps SEGMENTS."""
    plan = found.plan
    end, other_end = plan.accepted.routes[route].length - 1, plan.accepted.routes[other].length - 1
    for cut in range(end):
        for other_cut in range(other_end if _is_cut(plan, route, cut) else 0):
            if not _is_cut(plan, other, other_cut) or plan.halt.raised:
                continue
            if what == TAILS:
                consider(found, (SWAP, route, cut, end - 1, other, other_cut, other_end - 1))
            elif _is_in_time(plan, other, other_cut, route, cut):
                _swap_from(found, route, cut, other, other_cut, what)


@inlined
def _swap_from(
    found: Exploration, route: int, cut: int, other: int, other_cut: int, what: int
) -> None:
    plan = found.plan
    end, other_end = plan.accepted.routes[route].length - 1, plan.accepted.routes[other].length - 1
    if what == STRINGS:
        end = min(end, _first_load(plan, route, cut) + LONGEST_STRING)
    elif not _is_in_time(plan, route, cut, other, other_cut):
        return
    for last in range(cut + 1, end):
        if _is_cut(plan, route, last) and what == STRINGS:
            consider(found, (SWAP, route, cut, last, other, other_cut, other_cut))
        elif _is_cut(plan, route, last):
            for other_last in range(other_cut + 1, other_end):
                if _is_cut(plan, other, other_last):
                    consider(found, (SWAP, route, cut, last, other, other_cut, other_last))


@inlined
def _is_cut(plan: Plan, route: int, position: int) -> bool:
    """Whether nothing is aboard after a stop. A cut after a trailer stop adds nothing new."""
    stop = plan.accepted.stops[route, position]
    return is_unloaded(plan.model, stop) and plan.model.tasks[stop.task].kind not in (TAKE, RETURN)


@inlined
def _first_load(plan: Plan, route: int, cut: int) -> int:
    return cut + 1 + int(plan.model.tasks[plan.accepted.stops[route, cut + 1].task].kind == TAKE)


@inlined
def _is_in_time(plan: Plan, route: int, cut: int, giver: int, giver_cut: int) -> bool:
    """False if a route leaves its cut after the giver's next window has closed."""
    following = plan.accepted.stops[giver, _first_load(plan, giver, giver_cut)]
    return bool(
        plan.accepted.stops[route, cut].departs_s <= plan.model.tasks[following.task].closes_s
    )
