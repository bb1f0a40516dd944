"""What a search keeps beside its plan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.routing.jit import Record
from ttcrp.solver.routing.model import NEVER, NONE
from ttcrp.solver.routing.plan import IndexSet, Plan, new_set
from ttcrp.solver.routing.records import record_type, single

CONTROL = record_type(
    temperature=np.float64,
    truck_cost=np.float64,
    unserved_cost=np.float64,
    absence_cost=np.float64,  # added for each time that a request has been tried and left out
    fleet_limit=np.int64,
    slack=np.float64,  # how far a partial plan may overshoot before it is given up
    regrow_chance=np.float64,
    accepted=np.int64,
    goal_unserved=np.int64,  # the kernel returns once the accepted plan leaves no more than this
    route_to_empty=np.int64,
    unbuilt=np.int64,  # how many of `build_order` construction has yet to insert
)


class Search(NamedTuple):
    plan: Plan
    control: Record
    focus: IndexSet  # the routes that this iteration may change
    build_order: NDArray[np.int64]  # construction takes requests from its end
    absences: NDArray[np.int64]
    hopeless: NDArray[np.bool_]  # requests that no plan can serve
    keys: NDArray[np.float64]  # scratch, for ranking routes or requests
    centres: NDArray[np.int64]  # scratch: a position in each route
    p: NDArray[np.float64]


def new_search(plan: Plan, hopeless: NDArray[np.bool_]) -> Search:
    trucks, requests = len(plan.model.trucks), plan.model.request_count
    tasks = plan.model.tasks
    unserved = np.sort(plan.unserved.items[: plan.unserved.size.count])
    due_s = np.minimum(tasks.closes_s[2 * unserved], tasks.closes_s[2 * unserved + 1])
    # Requests that may be picked up at any time fit in between the others.
    is_flexible = tasks.opens_s[2 * unserved] == -NEVER
    control = single(CONTROL)
    control.unbuilt, control.route_to_empty, control.goal_unserved = len(unserved), NONE, NONE
    return Search(
        plan=plan,
        control=control,
        build_order=unserved[np.lexsort((-due_s, ~is_flexible))],
        focus=new_set(trucks),
        absences=np.zeros(requests, np.int64),
        hopeless=hopeless,
        keys=np.zeros(max(trucks, requests)),
        centres=np.zeros(trucks, np.int64),
        p=np.zeros(64),
    )
