"""Choosing how to disturb the draft. The shares were tuned on published and generated instances."""

from ttcrp.solver.lns.blocks import swap_blocks
from ttcrp.solver.lns.ejection import eject_for
from ttcrp.solver.lns.regrow import MOST_REQUESTS, regrow
from ttcrp.solver.lns.state import Search
from ttcrp.solver.lns.strings import remove_nearby_strings
from ttcrp.solver.lns.supplies import swap_supplies
from ttcrp.solver.lns.tails import swap_empty_tails, swap_loaded_tails, swap_trucks
from ttcrp.solver.lns.trailer_change import change_trailer
from ttcrp.solver.routing import sets
from ttcrp.solver.routing.chance import below, uniform
from ttcrp.solver.routing.jit import inlined, kernel
from ttcrp.solver.routing.model import NONE

# Each move has the share from the line above up to its own. Strings have the rest.
_TRAILER_CHANGE = 0.01
_SUPPLIES = 0.04
_TRUCKS = 0.08
_EMPTY_TAILS = 0.13
_BLOCKS = 0.23
_LOADED_TAILS = 0.41
_EJECTION = 0.75


@kernel
def disturb(search: Search) -> bool:
    """Makes one random move, and loosens some unserved requests. False if the move failed."""
    generator = search.plan.generator
    retried = _retry(search, 1 + below(generator, search.control.most_retried))
    retried = retried if below(generator, 2) == 0 else NONE
    if sets.count(search.focus) == 0:
        return True
    roll = uniform(generator)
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
def disturb_oddly(search: Search) -> bool:
    """The moves that reach what insertion cannot, after a removal of strings or without."""
    generator, has_routes = search.plan.generator, sets.count(search.focus) > 0
    _retry(search, MOST_REQUESTS)
    if has_routes and below(generator, 4) > 0:
        is_changed = change_trailer(search)
        return is_changed and (below(generator, 2) == 0 or remove_nearby_strings(search, NONE))
    if has_routes and below(generator, 2) == 0 and not remove_nearby_strings(search, NONE):
        return False
    return regrow(search)


@inlined
def _retry(search: Search, most: int) -> int:
    """Loosens unserved requests, and gives one of them or NONE."""
    plan, retried = search.plan, NONE
    for place in range(min(sets.count(plan.unserved), most)):
        request = sets.draw(plan.unserved, place, plan.generator)
        if not search.hopeless[request]:
            retried = request
            search.absences[request] += 1
            sets.add(plan.loose, request)
    return retried
