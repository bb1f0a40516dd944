"""Choosing the routes that an iteration works on: all that drive, or some, to cap its cost."""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.moves.strings import rank_routes
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.model import NONE
from ttcrp.solver.routing.rng import below


@kernel
def draw_routes(search: Search, most_routes: int) -> None:
    """Samples routes at random."""
    plan, used = search.plan, search.plan.used
    index_set.clear(search.sample)
    search.control.sample_life = 0
    is_sample = index_set.count(used) > most_routes
    for place in range(min(index_set.count(used), most_routes)):
        route = index_set.draw(used, place, plan.rng) if is_sample else used.items[place]
        index_set.add(search.sample, route)


@kernel
def sample_neighbours(search: Search) -> None:
    """Samples routes that pass near one place at one time.

    They serve for some iterations, which repays their choice and keeps them in the cache.
    """
    plan, control, sample = search.plan, search.control, search.sample
    served = plan.model.request_count - index_set.count(plan.unserved)
    wanted = control.sample_size * plan.accepted.score.trucks // max(served, 1)
    wanted = min(max(wanted, tuning.LEAST_SAMPLED_ROUTES), tuning.MOST_SAMPLED_ROUTES)
    control.sample_life -= 1
    if control.sample_life > 0:
        for place in range(index_set.count(sample) - 1, -1, -1):
            if not index_set.contains(plan.used, sample.items[place]):
                index_set.discard(sample, sample.items[place])
        if 2 * index_set.count(sample) > wanted:
            return
    draw_routes(search, wanted * tuning.ROUTES_RANKED_FOR_ONE)
    if index_set.count(sample) > wanted:
        _keep_nearest(search, wanted)
        control.sample_life = tuning.SAMPLE_ITERATIONS


@inlined
def _keep_nearest(search: Search, wanted: int) -> None:
    """Near a random stop, or as often near an unserved request."""
    plan, sample, keys, request = search.plan, search.sample, search.keys, NONE
    if index_set.count(plan.unserved) > 0 and below(plan.rng, 2) == 0:
        request = index_set.any_member(plan.unserved, plan.rng)
        request = NONE if search.barred[request] else request
    rank_routes(search, request)
    for place in range(wanted):
        nearest = place
        for other in range(place + 1, index_set.count(sample)):
            nearest = other if keys[other] < keys[nearest] else nearest
        index_set.move_to(sample, sample.items[nearest], place)
        keys[nearest] = keys[place]
    sample.size.count = wanted
