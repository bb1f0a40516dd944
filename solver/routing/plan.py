"""A plan as arrays: one route a truck, in three versions.

Operators edit the `draft`. The journal then copies the routes that they touched to `accepted`, or
back from it. `best` is the best accepted plan so far.

A route always begins with its start and finishes with its end, and trailer stops are stops like
any other. A route of only those two is idle and costs nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.compiling.jit import Record, Records, inlined
from ttcrp.solver.compiling.records import INDEX, from_rows, record_type, single, zeros
from ttcrp.solver.objective import Objective, Score
from ttcrp.solver.routing.model import NEVER, Model

IDLE_LENGTH = 2
REMEMBERED_ROUTES = 512
# Routes are rows of one array, so in a very large fleet their length has to be capped.
_STOPS_IN_ALL = 1_000_000
_LEAST_ROUTE_WIDTH = 301
_SPARE_STOPS = 8

STOP = record_type(
    task=INDEX,
    site=INDEX,
    pool=INDEX,
    room=np.int32,  # free units on leaving: 0 when full, and without a trailer
    departs_s=np.int64,  # at the earliest
    latest_s=np.int64,  # the last start of service that keeps the rest of the route on time
    onward_cost=np.int64,
    # When a box loaded after this stop must be off again: the latest start of the next stop
    # that needs its room.
    room_20ft_until_s=np.int64,
    room_40ft_until_s=np.int64,
)
ROUTE = record_type(length=np.int64, travel=np.int64, digest=np.int64, drives=np.bool_)
SCORE = record_type(unserved=np.int64, trucks=np.int64, travel=np.int64)
WEIGHTS = record_type(unserved=np.float64, trucks=np.float64, travel=np.float64)
FLAG = record_type(raised=np.bool_)
SIZE = record_type(count=np.int64)
MEMO = record_type(digest=np.int32, least_cost=np.float32)
INSERTION = record_type(
    cost=np.float64,
    route=np.int64,
    blink=np.float64,  # the probability that a scan overlooks an insertion
    cost_in_route=np.float64,  # no insertion in the route being scanned is cheaper than this
    pickup_after=np.int64,
    delivery_after=np.int64,
    pickup_option=np.int64,
    delivery_option=np.int64,
    trailer_option=np.int64,  # the trailer fetched for the request, or after its drop
    return_option=np.int64,
    end_option=np.int64,  # NONE unless the request gets a trip of its own at the route's end
)


class IndexSet(NamedTuple):
    """Small whole numbers. The first `size.count` of `items` are in the set, the others not."""

    items: NDArray[np.int64]
    places: NDArray[np.int64]
    size: Record


class Routes(NamedTuple):
    stops: Records
    routes: Records
    score: Record
    available: NDArray[np.int64]  # what is left in each pool


class Plan(NamedTuple):
    model: Model
    objective: Records
    draft: Routes
    accepted: Routes
    best: Routes
    used: IndexSet  # trucks that drive in the accepted plan
    unserved: IndexSet  # requests that the accepted plan leaves out
    touched: IndexSet  # routes in which the draft may differ from the accepted plan
    unsaved: IndexSet  # routes in which the accepted plan may differ from the best
    pending: IndexSet  # requests that the draft has taken out, or is trying to put in
    inserted: IndexSet  # requests that the draft has put in
    insertion: Record  # the cheapest found so far for the request in hand
    memory: Records  # for each request and route, what the last scan showed
    scratch: Records  # room for one route
    rng: Record
    halt: Record  # another thread raises it to make kernels return


def new_plan(model: Model, objective: Objective, rng: Record) -> Plan:
    """A plan in which no truck drives."""
    trucks, requests = len(model.trucks), model.request_count
    trailers = int(model.pools.count[model.pools.return_task >= 0].sum())
    longest = IDLE_LENGTH + 2 * requests + 2 * trailers
    width = min(longest, max(_LEAST_ROUTE_WIDTH, _STOPS_IN_ALL // max(trucks, 1))) + _SPARE_STOPS
    return Plan(
        model=model,
        objective=from_rows([tuple(level) for level in objective.levels], WEIGHTS),
        draft=idle_routes(model, width),
        accepted=idle_routes(model, width),
        best=idle_routes(model, width),
        used=new_set(trucks),
        unserved=new_set(requests, full=True),
        touched=new_set(trucks),
        unsaved=new_set(trucks),
        pending=new_set(requests + 1),
        inserted=new_set(requests),
        insertion=single(INSERTION),
        memory=zeros((requests, REMEMBERED_ROUTES if trucks > REMEMBERED_ROUTES else trucks), MEMO),
        scratch=zeros(2 * width, STOP),
        rng=rng,
        halt=single(FLAG),
    )


def new_set(capacity: int, *, full: bool = False) -> IndexSet:
    size = single(SIZE)
    size.count = capacity if full else 0
    return IndexSet(np.arange(capacity, dtype=np.int64), np.arange(capacity, dtype=np.int64), size)


def score_of(routes: Routes) -> Score:
    return Score(*routes.score.item())


def snapshot(routes: Routes) -> Routes:
    """A copy to read while the search goes on."""
    longest = int(routes.routes.length.max(initial=0))
    stops = routes.stops[:, :longest]
    return Routes(stops.copy(), routes.routes.copy(), routes.score.copy(), routes.available.copy())


def idle_routes(model: Model, width: int) -> Routes:
    stops = zeros((len(model.trucks), width), STOP)
    for position, tasks in enumerate((model.trucks.start_task, model.trucks.end_task)):
        stops.task[:, position] = tasks
        stops.site[:, position] = model.options.site[model.tasks.first_option[tasks]]
        stops.departs_s[:, position] = model.tasks.opens_s[model.trucks.start_task]
        stops.latest_s[:, position] = NEVER
    routes = zeros(len(model.trucks), ROUTE)
    routes.length = IDLE_LENGTH
    score = single(SCORE)
    score.unserved = model.request_count
    return Routes(stops, routes, score, np.array(model.pools.count))


@inlined
def has_space(plan: Plan, length: int) -> bool:
    """Whether a route of this length can take a request and its trailer stops."""
    return bool(length + _SPARE_STOPS // 2 <= plan.draft.stops.shape[1])
