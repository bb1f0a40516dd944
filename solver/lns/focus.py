"""The routes that one iteration works on. Their number is capped, and with it its cost."""

from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import sets
from ttcrp.solver.routing.jit import kernel
from ttcrp.solver.routing.model import NEVER, NONE


@kernel
def choose_focus(search: Search, most_routes: int) -> None:
    """All driving routes, or a random sample of them."""
    plan, used = search.plan, search.plan.used
    sets.clear(search.focus)
    is_sample = sets.count(used) > most_routes
    for place in range(min(sets.count(used), most_routes)):
        route = sets.draw(used, place, plan.generator) if is_sample else used.items[place]
        sets.add(search.focus, route)


@kernel
def take_lowest(search: Search) -> int:
    """The route in focus with the lowest of `search.keys`, each only once, and then NONE."""
    keys, lowest, lowest_key = search.keys, NONE, float(NEVER)
    for place in range(sets.count(search.focus)):
        if keys[place] < lowest_key:
            lowest, lowest_key = place, keys[place]
    if lowest == NONE:
        return NONE
    keys[lowest] = NEVER
    return int(search.focus.items[lowest])
