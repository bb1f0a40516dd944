"""Choosing how to destroy the draft. The shares were tuned on published and generated instances."""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns.blocks import swap_blocks
from ttcrp.solver.lns.ejection import eject_for
from ttcrp.solver.lns.placing import mark_unserved
from ttcrp.solver.lns.regrow import MOST_REQUESTS, regrow
from ttcrp.solver.lns.relaunch import relaunch
from ttcrp.solver.lns.state import Search
from ttcrp.solver.lns.strings import remove_nearby_strings
from ttcrp.solver.lns.supplies import swap_supplies
from ttcrp.solver.lns.tails import swap_empty_tails, swap_loaded_tails, swap_trucks
from ttcrp.solver.lns.trailer_change import change_trailer
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.model import NONE
from ttcrp.solver.routing.rng import below, uniform

# Each move has the share from the line above up to its own. Strings have the rest.
_TRAILER_CHANGE = 0.005
_SUPPLIES = 0.045
_TRUCKS = 0.065
_EMPTY_TAILS = 0.125
_BLOCKS = 0.28
_LOADED_TAILS = 0.36
_EJECTION = 0.8
_RELAUNCH = 0.005  # before all others, while requests are unserved


@kernel
def destroy(search: Search) -> bool:
    """Makes one random move, and marks some unserved requests. False if the move failed."""
    rng, control = search.plan.rng, search.control
    retried = _retry(search, 1 + below(rng, control.most_retried))
    if index_set.count(search.focus) == 0:
        return True
    if retried != NONE and uniform(rng) < _RELAUNCH:
        return relaunch(search)
    retried = retried if uniform(rng) < control.aiming_probability else NONE
    roll = uniform(rng)
    if roll < _TRAILER_CHANGE:
        return change_trailer(search)
    if roll < _SUPPLIES:
        return swap_supplies(search)
    if roll < _TRUCKS:
        return swap_trucks(search)
    if roll < _EMPTY_TAILS:
        return swap_empty_tails(search)
    if roll < _BLOCKS:
        return swap_blocks(search)
    if roll < _LOADED_TAILS:
        return swap_loaded_tails(search)
    if roll < _EJECTION:
        return eject_for(search, retried)
    return remove_nearby_strings(search, retried)


@kernel
def diversify(search: Search) -> bool:
    """The moves that reach what insertion cannot, after a removal of strings or without."""
    rng, has_routes = search.plan.rng, index_set.count(search.focus) > 0
    _retry(search, MOST_REQUESTS)
    if has_routes and below(rng, 4) > 0:
        is_changed = change_trailer(search)
        return is_changed and (below(rng, 2) == 0 or remove_nearby_strings(search, NONE))
    if has_routes and below(rng, 2) == 0 and not remove_nearby_strings(search, NONE):
        return False
    return regrow(search)


@inlined
def _retry(search: Search, most: int) -> int:
    """Marks unserved requests to be tried again, and gives one of them or NONE."""
    plan, retried = search.plan, NONE
    for place in range(min(index_set.count(plan.unserved), most)):
        request = index_set.draw(plan.unserved, place, plan.rng)
        if not search.barred[request]:
            retried = request
            search.absences[request] += 1
            mark_unserved(plan, request)
    return retried
