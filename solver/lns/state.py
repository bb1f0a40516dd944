"""What a search keeps beside its plan."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem.parts import NO_ROAD
from ttcrp.solver.compiling.jit import Record, Records, kernel
from ttcrp.solver.compiling.records import record_type, single, zeros
from ttcrp.solver.lns import tuning
from ttcrp.solver.lns.params import SolveParams
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.model import DROP, HITCH, NEVER, NONE, Model
from ttcrp.solver.routing.plan import IndexSet, Plan, items_of, new_set

# How the worker steers the kernels. Costs are in units of travel.
CONTROL = record_type(
    typical_leg=np.float64,
    temperature=np.float64,
    truck_cost=np.float64,
    unserved_cost=np.float64,
    subsidy=np.float64,  # added to it, so that a truck starts work that pays only with more
    absence_cost=np.float64,  # added for each unit of a request's absences
    absence_step=np.float64,  # by which they grow each time that it is tried again
    diversify_probability=np.float64,  # of moves that pay only on tiny or non-metric instances
    aiming_probability=np.float64,  # that a move makes room for an unserved request
    scanned_share=np.float64,  # of the routes that an iteration has not changed
    detour_penalty=np.float64,  # this and the next three are as in `SolveParams`
    max_strings=np.int64,
    max_string_length=np.int64,
    sample_size=np.int64,
    fleet_limit=np.int64,
    most_retried=np.int64,  # unserved requests that one iteration tries again
    goal_unserved=np.int64,  # the kernel returns once the accepted plan leaves no more than this
    route_to_empty=np.int64,
    idle_truck=np.int64,  # the only one that this iteration may start, or NONE for any
    is_short=np.bool_,  # whether many requests are out, so that each try has to be brief
    sample_life=np.int64,  # iterations until other routes are sampled
    unbuilt=np.int64,  # how many of `build_order` construction has yet to insert
)
# A node of the search in `regrow`: what it tries next, and what has been gained on the way to it.
NODE = record_type(place=np.int64, option=np.int64, gain=np.float64)
# What makes a request hard to place, and so worth placing before the others.
TRAITS = record_type(
    hold=np.float64,  # how long its windows keep it aboard
    haul=np.float64,  # how far it goes
    rigidity=np.float64,  # how little choice of time it leaves
    bulk=np.float64,  # whether it needs a trailer to itself, all the way or at its drop
    due_s=np.float64,  # the last moment for its pickup, or a late one if there is none
)


class Search(NamedTuple):
    plan: Plan
    control: Record
    sample: IndexSet  # the routes that this iteration may change
    build_order: NDArray[np.int64]  # construction takes requests from its end
    traits: Records
    absences: NDArray[np.float64]  # in typical legs
    barred: NDArray[np.bool_]  # unserved requests that no plan can serve, or another worker tries
    own_trucks: NDArray[np.bool_]  # the others are other workers'
    keys: NDArray[np.float64]  # scratch, for ranking routes or requests
    trail: Records
    usual_costs: NDArray[np.float64]  # the least that inserting each request has cost of late


def new_search(plan: Plan, hopeless: NDArray[np.bool_], params: SolveParams) -> Search:
    trucks, requests = len(plan.model.trucks), plan.model.request_count
    traits = traits_of(plan.model)
    unserved = np.sort(items_of(plan.unserved))
    control = single(CONTROL)
    control.unbuilt, control.route_to_empty, control.idle_truck = len(unserved), NONE, NONE
    for name in ("detour_penalty", "max_strings", "max_string_length", "sample_size"):
        control[name] = getattr(params, name)
    return Search(
        plan=plan,
        control=control,
        sample=new_set(trucks),
        build_order=unserved[np.argsort(-traits.due_s[unserved], kind="stable")],
        traits=traits,
        absences=np.zeros(requests),
        barred=hopeless.copy(),
        own_trucks=np.ones(trucks, np.bool_),
        keys=np.zeros(max(trucks, requests)),
        usual_costs=np.zeros(requests),
        trail=zeros(tuning.REGROW_DEPTH, NODE),
    )


def traits_of(model: Model) -> Records:
    """For each request. All but `due_s` lie between 0 and 1."""
    traits = zeros(model.request_count, TRAITS)
    if not model.request_count:
        return traits
    tasks = model.tasks[: 2 * model.request_count]
    pickups, deliveries = tasks[0::2], tasks[1::2]
    due_s = np.minimum(pickups.closes_s, deliveries.closes_s)
    traits.due_s = np.minimum(due_s, due_s.max(initial=0, where=due_s < NEVER))
    traits.hold = _scaled(np.maximum(deliveries.opens_s - due_s, 0))

    # Where the depot is a choice, the haul is half a round trip to the nearest.
    origins = np.where(pickups.site == NONE, deliveries.site, pickups.site)
    arcs = model.arcs[origins, np.where(deliveries.site == NONE, origins, deliveries.site)]
    is_fixed = (pickups.site != NONE) & (deliveries.site != NONE)
    has_road = np.where(is_fixed, arcs.cost, arcs.cost_by_depot) < NO_ROAD
    traits.haul = _scaled(np.where(is_fixed, arcs.cost, arcs.cost_by_depot // 2) * has_road)

    widths_s = np.minimum(due_s - pickups.opens_s, deliveries.closes_s - deliveries.opens_s)
    widths_s = np.maximum(widths_s, 1).astype(float)
    traits.rigidity = _scaled(1 / (1 + widths_s / np.median(widths_s)))
    needs_all_room = (pickups.room_change == -model.trailer_units) | (pickups.kind == HITCH)
    traits.bulk = _scaled(needs_all_room + 1.5 * (deliveries.kind == DROP))
    return traits


def _scaled(values: NDArray[Any]) -> NDArray[np.float64]:
    return np.asarray(values / (values.max() or 1), np.float64)


@kernel
def take_lowest(search: Search) -> int:
    """The sampled route with the lowest of `search.keys`, each only once, and then NONE."""
    keys, lowest, lowest_key = search.keys, NONE, float(NEVER)
    for place in range(index_set.count(search.sample)):
        if keys[place] < lowest_key:
            lowest, lowest_key = place, keys[place]
    if lowest == NONE:
        return NONE
    keys[lowest] = NEVER
    return int(search.sample.items[lowest])
