"""Why a solution leaves requests unserved.

A cause is named only where it is shown. What is left "did not fit the fleet".
"""

from ttcrp.problem import ContainerStock, Instance, Solution
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.solver.reasons.attempts import Attempts
from ttcrp.solver.reasons.equipment import lacking_empties, misfits, no_trailer_left
from ttcrp.solver.reasons.figures import explained
from ttcrp.solver.reasons.lateness import Trials, cause_in_attempts
from ttcrp.solver.result import UnservedReason

__all__ = ["explained", "unserved_reasons"]


def unserved_reasons(
    instance: Instance,
    solution: Solution,
    container_stock: ContainerStock | str,
    now_s: int | None = None,
) -> dict[str, UnservedReason]:
    """A reason for each request that no stop names, by id. The solution need not be valid."""
    named = {stop.request for route in solution.routes for stop in route.stops}
    unserved = [request for request in instance.requests if request.id not in named]
    if not unserved:
        return {}
    stock = ContainerStock(container_stock)
    trials = Trials(instance, stock, unserved)
    other_leg = {r.id: r.follows.request for r in instance.requests if r.follows}
    other_leg |= {first: second for second, first in other_leg.items()}
    reasons: dict[str, UnservedReason] = {}
    # What holds for every solution comes before what holds for this one.
    for found in (
        misfits(instance, stock, unserved),
        trials.causes_of_lateness(),
        trials.clashing_legs(),
        trials.overtaken_by(now_s),
        lacking_empties(instance, stock, solution, unserved),
        no_trailer_left(instance, solution, unserved, trials),
    ):
        blamed = {other_leg[name]: UnservedReason.OTHER_LEG for name in found if name in other_leg}
        reasons = blamed | found | reasons
    reasons = {request.id: reasons.get(request.id, UnservedReason.FLEET) for request in unserved}
    for request in unserved:
        # The order itself has chosen the depot, whatever its line would allow.
        if request.named_depot and reasons[request.id] is UnservedReason.LINE_TOO_FAR:
            reasons[request.id] = UnservedReason.NAMED_DEPOT_TOO_FAR
    if instance.features & WORKING_DAY_FEATURES:
        attempts = Attempts(instance, stock, now_s)
        for request in unserved:
            if (reason := reasons[request.id]) in (UnservedReason.FLEET, UnservedReason.WINDOWS):
                is_priced = all(leg.outsource_cost is not None for leg in attempts.legs(request))
                if reason is UnservedReason.FLEET and instance.costs and is_priced:
                    reason = UnservedReason.OUTSOURCED
                reasons[request.id] = cause_in_attempts(attempts, request) or reason
    return reasons
