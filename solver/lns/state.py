"""What a search keeps beside its plan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.compiling.jit import Record, Records
from ttcrp.solver.compiling.records import record_type, single, zeros
from ttcrp.solver.lns.traits import traits_of
from ttcrp.solver.routing.model import NONE
from ttcrp.solver.routing.plan import IndexSet, Plan, items_of, new_set

# How the worker steers the kernels. Costs are in units of travel.
CONTROL = record_type(
    typical_leg=np.float64,
    temperature=np.float64,
    truck_cost=np.float64,
    unserved_cost=np.float64,
    absence_cost=np.float64,  # added for each time that a request has had to be tried again
    diversify_probability=np.float64,  # of moves that pay only on tiny or non-metric instances
    aiming_probability=np.float64,  # that a move makes room for an unserved request
    scanned_share=np.float64,  # of the routes that an iteration has not changed
    fleet_limit=np.int64,
    most_retried=np.int64,  # unserved requests that one iteration tries again
    goal_unserved=np.int64,  # the kernel returns once the accepted plan leaves no more than this
    route_to_empty=np.int64,
    idle_truck=np.int64,  # the only one that this iteration may start, or NONE for any
    unbuilt=np.int64,  # how many of `build_order` construction has yet to insert
)
# A node of the search in `regrow`: what it tries next, and what has been gained on the way to it.
NODE = record_type(place=np.int64, option=np.int64, gain=np.float64)
_DEEPEST_NODE = 32


class Search(NamedTuple):
    plan: Plan
    control: Record
    focus: IndexSet  # the routes that this iteration may change
    build_order: NDArray[np.int64]  # construction takes requests from its end
    traits: Records
    absences: NDArray[np.int64]
    barred: NDArray[np.bool_]  # unserved requests that no plan can serve, or another worker tries
    own_trucks: NDArray[np.bool_]  # the others are other workers'
    keys: NDArray[np.float64]  # scratch, for ranking routes or requests
    trail: Records
    usual_costs: NDArray[np.float64]  # the least that inserting each request has cost of late


def new_search(plan: Plan, hopeless: NDArray[np.bool_]) -> Search:
    trucks, requests = len(plan.model.trucks), plan.model.request_count
    traits = traits_of(plan.model)
    unserved = np.sort(items_of(plan.unserved))
    control = single(CONTROL)
    control.unbuilt, control.route_to_empty, control.idle_truck = len(unserved), NONE, NONE
    return Search(
        plan=plan,
        control=control,
        focus=new_set(trucks),
        build_order=unserved[np.argsort(-traits.due_s[unserved], kind="stable")],
        traits=traits,
        absences=np.zeros(requests, np.int64),
        barred=hopeless.copy(),
        own_trucks=np.ones(trucks, np.bool_),
        keys=np.zeros(max(trucks, requests)),
        usual_costs=np.zeros(requests),
        trail=zeros(_DEEPEST_NODE, NODE),
    )
