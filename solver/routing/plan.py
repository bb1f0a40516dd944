"""A plan as arrays: one route a truck, in three versions.

Operators edit the `candidate`. The journal then copies the routes that they touched to `accepted`,
or back from it. `best` is the best accepted plan so far.

A route always begins with its start and finishes with its end, and trailer stops are stops like
any other. A route of only those two is idle and costs nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.compiling.jit import Record, Records, inlined
from ttcrp.solver.compiling.records import INDEX, from_rows, record_type, single, zeros
from ttcrp.solver.objective import Objective, Score
from ttcrp.solver.routing.labels import MOST_ROWS, Labels, new_labels
from ttcrp.solver.routing.model import HITCH, NEVER, NONE, Model
from ttcrp.solver.routing.pieces import MOST_PIECES, Pieces, new_pieces

IDLE_LENGTH = 2
_MOST_REMEMBERED_ROUTES = 512
_MOST_MEMOS = 2**23
# Routes are rows of one array, so the larger the fleet, the shorter they have to be.
_STOPS_IN_ALL = 1_000_000
_AMPLE_ROUTE = 301
_MOST_STOPS_IN_ALL = 2_000_000
MOST_STOPS_ADDED = 6
"""By one insertion: two legs, the return of a trailer before them, and a new one after them."""

STOP = record_type(
    task=INDEX,
    site=INDEX,
    pool=INDEX,
    room=np.int32,  # free units on leaving: 0 when full, and without a trailer
    spare_kg=np.int32,  # of the payload
    trailer=INDEX,  # the task of returning it, where trailers differ
    onward_cost=np.int32,
    put_off_s=np.int32,  # from `departs_s`, by the choice of outings
    departs_s=np.int64,  # at the earliest
    latest_s=np.int64,  # the last start of service that keeps the rest of the route on time
    # When a box loaded after this stop must be off again: the latest start of the next stop
    # that needs its room.
    room_20ft_until_s=np.int64,
    room_40ft_until_s=np.int64,
)
ROUTE = record_type(
    length=np.int64,
    cost=np.int64,  # its travel, or all that `Model.tariff` charges for it but its truck
    digest=np.int64,
    ends_by_drop=np.bool_,
    drives=np.bool_,
    moves=np.int32,  # requests that it has from their usual trucks
)
# Of a route's outings, without its past.
TOTALS = record_type(
    leeway=np.float64,  # what waiting, parks and trailer stops cost, which an insertion may use
    distance_m=np.int64,
    drive_s=np.int64,
    out_s=np.int64,
    outings=np.int64,
    lateness=np.float64,  # prices by the hour, times seconds
)
# `unserved` sums the requests' worth. The last three are kept only with outings.
SCORE = record_type(
    unserved=np.int64,
    trucks=np.int64,
    cost=np.int64,
    fees=np.int64,
    unserved_legs=np.int64,
    outsource_cost=np.int64,
)
WEIGHTS = record_type(unserved=np.float64, trucks=np.float64, cost=np.float64)
# A stop's times. If the truck goes home before it, to the site `park`, it leaves the stop before at
# `to_park_s` and is there at `parked_s`. It sets off for this stop at `left_s`.
VISIT = record_type(
    left_s=np.int64,
    ready_s=np.int64,
    first_pause=np.int64,
    end_pause=np.int64,
    park=np.int64,
    to_park_s=np.int64,
    parked_s=np.int64,
)
FLAG = record_type(raised=np.bool_)
SIZE = record_type(count=np.int64)
MEMO = record_type(digest=np.int32, least_cost=np.float32)
# The moment at which a link's box is ready for its second leg, which both routes respect.
HANDOVER = record_type(
    at_s=np.int64,
    return_task=np.int64,  # of the trailer that the first leg drops
    first_route=np.int64,  # NONE while that leg is in no route
    second_route=np.int64,
)
INSERTION = record_type(
    cost=np.float64,
    route=np.int64,
    blink=np.float64,  # the probability that a scan overlooks an insertion
    detour_penalty=np.float64,  # on each unit of travel that a box rides out of its way
    cost_in_route=np.float64,  # no insertion in the route being scanned is cheaper than this
    # By how much an insertion there may cost less than its legs. A scan adds it to `cost_in_route`.
    leeway=np.float64,
    charge=np.float64,  # for moving the request there
)
GAP = record_type(route=np.int64, after=np.int64, resume=np.int64, length=np.int64)


class IndexSet(NamedTuple):
    """Small whole numbers. The first `size.count` of `items` are in the set, the others not."""

    items: NDArray[np.int64]
    places: NDArray[np.int64]
    size: Record


class Detour(NamedTuple):
    """Stops that would replace those between `span.after` and `span.resume` in a route.

    The first of its `span.length` stops is the route's own at `span.after`.
    """

    stops: Records
    span: Record


class Timetable(NamedTuple):
    """If a plan has room for one, loading routes fills it in."""

    visits: Records  # by route and position
    links: NDArray[np.int64]  # whose hand-overs are first brought forward, in this order


class Routes(NamedTuple):
    stops: Records
    routes: Records
    score: Record
    available: NDArray[np.int64]  # what is left in each pool
    handovers: Records
    totals: Records  # by route, if there are outings


class Plan(NamedTuple):
    model: Model
    objective: Records
    candidate: Routes
    accepted: Routes
    best: Routes
    used: IndexSet  # trucks that drive in the accepted plan
    unserved: IndexSet  # requests that the accepted plan leaves out
    touched: IndexSet  # routes in which the candidate may differ from the accepted plan
    unsaved: IndexSet  # routes in which the accepted plan may differ from the best
    pending: IndexSet  # requests that the candidate has taken out, or is trying to put in
    inserted: IndexSet  # requests that the candidate has put in
    insertion: Record  # the cheapest found so far for the request in hand
    cheapest: Detour  # what that insertion is made of
    detour: Detour  # the one being tried
    labels: Labels
    pieces: Pieces
    visits: Records  # room for one route
    timetable: Timetable
    memory: Records  # for each request and route, what the last scan showed
    memory_mask: int  # routes whose numbers agree in these bits share a memo
    floors: NDArray[np.int64]  # by position, for the route being scanned
    scratch: Records  # room for one route
    rng: Record
    halt: Record  # another thread raises it to make kernels return


def new_plan(
    model: Model,
    objective: Objective,
    rng: Record,
    *,
    longest_route: int | None = None,
    most_pieces: int = MOST_PIECES,
) -> Plan:
    """A plan in which no truck drives."""
    trucks, requests = len(model.trucks), model.request_count
    width = (longest_route or _longest_route(model)) + 2 * MOST_STOPS_ADDED
    remembered = 1 if longest_route else _MOST_MEMOS >> requests.bit_length()
    remembered = min(remembered, _MOST_REMEMBERED_ROUTES)
    by_cost = [(1, 0, 0), (0, model.tariff.per_truck, 1), (0, 1, 0)]
    return Plan(
        model=model,
        objective=from_rows(
            by_cost if objective.by_cost else [tuple(level) for level in objective.levels], WEIGHTS
        ),
        candidate=idle_routes(model, width),
        accepted=idle_routes(model, width),
        best=idle_routes(model, width),
        used=new_set(trucks),
        unserved=new_set(requests, full=True),
        touched=new_set(trucks),
        unsaved=new_set(trucks),
        pending=new_set(requests + 1),
        inserted=new_set(requests + 1),
        insertion=single(INSERTION),
        cheapest=Detour(zeros(width, STOP), single(GAP)),
        detour=Detour(zeros(width, STOP), single(GAP)),
        labels=new_labels(model, width),
        pieces=new_pieces(model, width, most_pieces),
        visits=zeros(width, VISIT),
        timetable=Timetable(zeros((0, 0), VISIT), np.zeros(0, np.int64)),
        memory=zeros((requests, min(trucks, remembered)), MEMO),
        memory_mask=remembered - 1,
        floors=np.zeros(width, np.int64),
        scratch=zeros(2 * width, STOP),
        rng=rng,
        halt=single(FLAG),
    )


def _longest_route(model: Model) -> int:
    trailers = int(model.pools.count[model.pools.return_task >= 0].sum())
    stays = int((model.requests.stay_task != NONE).sum())
    hitches = int((model.tasks.kind == HITCH).sum())
    everything = IDLE_LENGTH + 2 * (model.request_count + stays + trailers) + hitches
    trucks, stops = max(len(model.trucks), 1), MOST_ROWS if model.rules.trials else _STOPS_IN_ALL
    cap = max(
        stops // trucks - 2 * MOST_STOPS_ADDED, min(_AMPLE_ROUTE, _MOST_STOPS_IN_ALL // trucks)
    )
    fixed = int(model.trucks.fixed_stops.max(initial=1))
    return min(everything + fixed - 1, cap + fixed)


def new_set(capacity: int, *, full: bool = False) -> IndexSet:
    size = single(SIZE)
    size.count = capacity if full else 0
    return IndexSet(np.arange(capacity, dtype=np.int64), np.arange(capacity, dtype=np.int64), size)


def items_of(members: IndexSet) -> NDArray[np.int64]:
    return members.items[: members.size.count]


def keep_only(members: IndexSet, is_kept: NDArray[np.bool_]) -> None:
    """Takes the other items out of a set."""
    is_member = is_kept & (members.places < members.size.count)
    members.items[:] = np.argsort(~is_member, kind="stable")
    members.places[members.items] = np.arange(len(is_member))
    members.size.count = is_member.sum()


def score_of(routes: Routes) -> Score:
    """As the search has it: its travel is the sum of all costs but the trucks'."""
    unserved, trucks, cost, fees, *_ = routes.score.item()
    return Score(unserved, trucks, cost + fees)


def rank_of(levels: list[tuple[float, ...]], routes: Routes) -> tuple[float, ...]:
    """Sorts plans from best to worst, by the levels of `Plan.objective`."""
    unserved, trucks, cost = score_of(routes)
    return tuple(a * unserved + b * trucks + c * cost for a, b, c in levels)


def snapshot(routes: Routes, longest: int = 0) -> Routes:
    """A copy to read while the search goes on, with room for routes of at least some length."""
    longest = int(routes.routes.length.max(initial=longest))
    return Routes(*(part.copy() for part in routes._replace(stops=routes.stops[:, :longest])))


def idle_routes(model: Model, width: int) -> Routes:
    stops = zeros((len(model.trucks), width), STOP)
    for position, tasks in enumerate((model.trucks.start_task, model.trucks.end_task)):
        stops.task[:, position] = tasks
        stops.site[:, position] = model.options.site[model.tasks.first_option[tasks]]
        stops.departs_s[:, position] = model.trucks.ready_s
        stops.spare_kg[:, position] = model.payload_kg
        stops.latest_s[:, position] = NEVER
    routes = zeros(len(model.trucks), ROUTE)
    routes.length = IDLE_LENGTH
    score = single(SCORE)
    score.unserved, score.fees = model.requests.worth.sum(), model.requests.fee.sum()
    score.unserved_legs = model.requests.legs.sum()
    score.outsource_cost = model.requests.outsource_cost.sum()
    handovers = zeros(len(model.links), HANDOVER)
    handovers.at_s = model.links.earliest_s
    handovers.return_task = model.requests.return_task[model.links.second]
    handovers.first_route = handovers.second_route = NONE
    totals = zeros(len(model.trucks) * model.rules.outings, TOTALS)
    return Routes(stops, routes, score, np.array(model.pools.count), handovers, totals)


@inlined
def count_unserved(plan: Plan, request: int, change: int) -> None:
    """Books a request that leaves the candidate (1) or comes into it (-1)."""
    score, left = plan.candidate.score, plan.model.requests[request]
    score.unserved += change * left.worth
    if plan.model.rules.outings:
        score.fees += change * left.fee
        score.unserved_legs += change * left.legs
        score.outsource_cost += change * left.outsource_cost


@inlined
def has_space(plan: Plan, length: int) -> bool:
    """Whether a route of this length can take a request and its trailer stops."""
    return bool(length + MOST_STOPS_ADDED <= plan.candidate.stops.shape[1])
