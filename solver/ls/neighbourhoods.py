"""The seven neighbourhoods that the paper's section 3.3 names.

Where whole requests move, the unserved ones count as one more route. Within a route, orders that
put a delivery before its pickup, or that no timing could meet, are not generated. Between routes,
a cut is made only where nothing is aboard, so that each pickup stays with its delivery.
"""

from ttcrp.solver.compiling.jit import entry_point, inlined, kernel
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.ls.exploring import Exploration, consider
from ttcrp.solver.ls.moves import REORDER, SWAP, TRADE, make_move
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import commit, compare
from ttcrp.solver.routing.load import is_unloaded
from ttcrp.solver.routing.model import NONE, PICKUP, RETURN, TAKE
from ttcrp.solver.routing.plan import Plan

NEIGHBOURHOODS = range(7)
ONE_REQUEST, TWO_REQUEST, THREE_REQUEST, TWO_OPT, OR_OPT, THREE_OPT, CROSS_EXCHANGE = NEIGHBOURHOODS
LONGEST_STRING = 4
TAILS, STRINGS, SEGMENTS = range(3)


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


@kernel
def move_requests(found: Exploration, count: int) -> None:
    """The one-, two- or three-request move.

    One request goes to any route. Two of different routes change places. Of three, two that one
    truck picks up in a row change places with the third.
    """
    plan = found.plan
    for route in range(NONE, len(plan.model.trucks)):
        previous = NONE
        for index in range(_length(plan, route)):
            request = _request_at(plan, route, index)
            if request == NONE or plan.halt.raised:
                continue
            if count == 1:
                for other in range(NONE, len(plan.model.trucks)):
                    consider(found, (TRADE, route, request, NONE, other, NONE, 0))
            elif count == 2 or previous != NONE:
                _trade_with_each(found, route, request, previous if count == 3 else NONE)
            previous = request


@inlined
def _trade_with_each(found: Exploration, route: int, first: int, second: int) -> None:
    plan = found.plan
    for other in range(route + 1 if second == NONE else NONE, len(plan.model.trucks)):
        for index in range(0 if other == route else _length(plan, other)):
            received = _request_at(plan, other, index)
            if received != NONE:
                consider(found, (TRADE, route, first, second, other, received, 0))


@inlined
def _length(plan: Plan, route: int) -> int:
    return (
        index_set.count(plan.unserved) if route == NONE else int(plan.accepted.routes[route].length)
    )


@inlined
def _request_at(plan: Plan, route: int, index: int) -> int:
    """The request that is picked up at a position, or NONE."""
    if route == NONE:
        return int(plan.unserved.items[index])
    task = plan.model.tasks[plan.accepted.stops[route, index].task]
    return int(task.request) if task.kind == PICKUP else NONE


@kernel
def reverse_runs(found: Exploration, route: int) -> None:
    """Two-opt: two edges go, and the stops between them are driven backwards."""
    last = found.plan.accepted.routes[route].length - 1
    for first in range(2, last):
        for end in range(first + 2, last + 1):
            if not _may_precede_all(found.plan, route, end - 1, first, end - 1):
                break
            consider(found, (REORDER, route, first, end, end, 1, 0))


@kernel
def exchange_runs(found: Exploration, route: int, only_strings: bool) -> None:
    """Three-opt: three edges go, and the two runs between them change places, reversed or not.

    With `only_strings` it is or-opt: one run is a short string, and neither is reversed.
    """
    plan = found.plan
    last = plan.accepted.routes[route].length - 1
    for first in range(2, last):
        for middle in range(first + 1, last):
            flips_first = not only_strings and _is_reversible(plan, route, first, middle)
            for end in range(middle + 1, last + 1):
                if plan.halt.raised or not _may_precede_all(plan, route, end - 1, first, middle):
                    break
                if only_strings and min(middle - first, end - middle) > LONGEST_STRING:
                    break
                flips_second = not only_strings and _is_reversible(plan, route, middle, end)
                for flip_first in range(1 + flips_first):
                    for flip_second in range(1 + flips_second):
                        consider(
                            found, (REORDER, route, first, middle, end, flip_first, flip_second)
                        )


@kernel
def _is_reversible(plan: Plan, route: int, first: int, end: int) -> bool:
    for later in range(first + 1, end):
        if not _may_precede_all(plan, route, later, first, later):
            return False
    return end - first > 1


@inlined
def _may_precede_all(plan: Plan, route: int, later: int, first: int, end: int) -> bool:
    tasks, stops = plan.model.tasks, plan.accepted.stops[route]
    moved = tasks[stops[later].task]
    for position in range(first, end):
        passed = tasks[stops[position].task]
        is_partner = moved.request == passed.request and moved.request < plan.model.request_count
        if is_partner or moved.opens_s > passed.closes_s:
            return False
    return True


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
