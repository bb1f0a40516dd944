"""Choosing how to destroy the candidate."""

from ttcrp.solver.compiling.jit import inlined, kernel
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.moves.blocks import swap_blocks
from ttcrp.solver.lns.moves.ejection import eject_for
from ttcrp.solver.lns.moves.equipment import (
    change_option,
    change_trailer,
    empty_any_route,
    relaunch,
    swap_supplies,
)
from ttcrp.solver.lns.moves.regrow import regrow
from ttcrp.solver.lns.moves.rounds import remove_calls, swap_last_calls
from ttcrp.solver.lns.moves.strings import remove_nearby_strings
from ttcrp.solver.lns.moves.tails import swap_empty_tails, swap_loaded_tails, swap_trucks
from ttcrp.solver.lns.repair.placing import mark_unserved
from ttcrp.solver.lns.state import Search
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.model import NONE
from ttcrp.solver.routing.rng import below, uniform


@kernel
def destroy(search: Search) -> bool:
    """Makes one random move, and marks some unserved requests. False if the move failed."""
    rng, control = search.plan.rng, search.control
    retried = _retry(search, 1 + below(rng, control.most_retried))
    if index_set.count(search.sample) == 0:
        return True
    if retried != NONE and uniform(rng) < tuning.RELAUNCH_PROBABILITY:
        return relaunch(search)
    retried = retried if uniform(rng) < control.aiming_probability else NONE
    if search.plan.model.rules.outings:
        roll = uniform(rng)
        if roll < tuning.OPTION_CHANGE_PROBABILITY:
            return change_option(search)
        if roll > 1 - tuning.EMPTYING_PROBABILITY:
            return empty_any_route(search)
    if search.plan.model.rules.rounds:
        is_swap = uniform(rng) < tuning.ROUNDS_SWAP_PROBABILITY
        return swap_last_calls(search) if is_swap else remove_calls(search)
    roll = uniform(rng)
    if roll < tuning.UP_TO_TRAILER_CHANGE:
        return change_trailer(search)
    if roll < tuning.UP_TO_SUPPLIES:
        return swap_supplies(search)
    if roll < tuning.UP_TO_TRUCKS:
        return swap_trucks(search)
    if roll < tuning.UP_TO_EMPTY_TAILS:
        return swap_empty_tails(search)
    if roll < tuning.UP_TO_BLOCKS:
        return swap_blocks(search)
    if roll < tuning.UP_TO_LOADED_TAILS:
        return swap_loaded_tails(search)
    if roll < tuning.UP_TO_EJECTION:
        return eject_for(search, retried)
    return remove_nearby_strings(search, retried)


@kernel
def diversify(search: Search) -> bool:
    """The moves that reach what insertion cannot, after a removal of strings or without."""
    rng, has_routes = search.plan.rng, index_set.count(search.sample) > 0
    _retry(search, tuning.REGROW_REQUESTS)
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
            search.absences[request] += search.control.absence_step
            mark_unserved(plan, request)
    return retried
