"""The neighbourhoods that move whole requests. The unserved requests count as one more route."""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.ls.exploring import Exploration, consider
from ttcrp.solver.ls.moves import TRADE
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.model import NONE, PICKUP
from ttcrp.solver.routing.plan import Plan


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
