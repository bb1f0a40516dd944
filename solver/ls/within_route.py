"""Two-opt, or-opt and three-opt within one route.

Orders that put a delivery before its pickup, or that no timing could meet, are not generated.
"""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.ls.exploring import Exploration, consider
from ttcrp.solver.ls.moves import REORDER
from ttcrp.solver.routing.plan import Plan

LONGEST_STRING = 4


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
