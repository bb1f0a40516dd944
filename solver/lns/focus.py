"""The routes that one iteration works on. Their number is capped, and with it its cost."""

from ttcrp.solver.compiling.jit import kernel
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.model import NEVER, NONE

REQUESTS_IN_FOCUS = 200


@kernel
def choose_focus(search: Search, most_routes: int) -> None:
    """All driving routes, or a random sample of them."""
    plan, used = search.plan, search.plan.used
    index_set.clear(search.focus)
    is_sample = index_set.count(used) > most_routes
    for place in range(min(index_set.count(used), most_routes)):
        route = index_set.draw(used, place, plan.rng) if is_sample else used.items[place]
        index_set.add(search.focus, route)


@kernel
def take_lowest(search: Search) -> int:
    """The route in focus with the lowest of `search.keys`, each only once, and then NONE."""
    keys, lowest, lowest_key = search.keys, NONE, float(NEVER)
    for place in range(index_set.count(search.focus)):
        if keys[place] < lowest_key:
            lowest, lowest_key = place, keys[place]
    if lowest == NONE:
        return NONE
    keys[lowest] = NEVER
    return int(search.focus.items[lowest])
