"""An instance as arrays.

Every stop performs a *task*, and a task has one or more *options*: a site, and the *pool* that the
stop draws on there. A pool is a number of like empties or like trailers at one depot. So choosing
a trailer, an empty, a return depot or an end site is one and the same thing to the kernels, and
shipping lines and named depots only shorten lists of options.

Request r has the tasks 2r (pickup) and 2r + 1 (delivery). The one task of taking a trailer
and the two of a park come next.
Two legs between which the truck stays are one request here, with two more tasks.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.problem.limits import MAX_DRIVING_LIMITS
from ttcrp.solver.compiling.jit import Record, Records, inlined, switched
from ttcrp.solver.compiling.records import INDEX, record_type
from ttcrp.solver.compiling.switches import AllOff, SomeOff
from ttcrp.solver.routing.speeds import Traffic

# The kinds of task. After those from DROP on, the truck has no trailer.
PICKUP = 0
HITCH = 1  # a pickup of a box that stands on a trailer
STAY = 2  # a first leg's delivery, at which the truck waits for the box
RELOAD = 3  # the second leg's pickup, straight after that
DELIVERY = 4
TAKE = 5
PARK = 6  # only in the past: `outings.py` chooses the parks to come, and they are no stops
DROP = 7  # a delivery that leaves the trailer
RETURN = 8
BARE_PARK = 9
START = 10
END = 11

NEVER = 2**60
"""Later than any moment and dearer than any plan, with room left to add to it."""
NONE = -1
NO_POOL = 0
"""The pool of options that use nothing up."""
LIMITS = MAX_DRIVING_LIMITS
NO_ROAD_S = 2**31 - 1
"""The time of an arc that has no road. Every route must then be over in less, some 68 years."""

ARC = record_type(
    time_s=np.int32,  # at the top speeds
    cost=np.int32,
    cost_by_depot=np.int32,  # no way through a container depot is cheaper
)
TASK = record_type(
    opens_s=np.int64,
    closes_s=np.int64,
    service_s=np.int64,  # of a STAY, with the wait
    release_s=np.int64,  # no truck sets off for it sooner
    first_option=np.int32,
    end_option=np.int32,
    site=np.int32,  # NONE if there is a choice
    request=INDEX,  # one past the last request for a task that serves none
    room_change=np.int32,  # in the units that are free behind the truck
    spare_change_kg=np.int32,
    link=np.int32,  # the one that it hands a box over to, or takes it over from
    kind=np.int16,
    lone_units=np.int16,  # of its box if that rides alone, and else 0
)
# By the task of returning it, which therefore stands for a kind of trailer.
TRAILER = record_type(units=np.int64, payload_kg=np.int64)
NO_TRAILER = 0
"""No task of returning one. Its units are -1."""
DUE = record_type(due_s=np.int64, per_late_s=np.float64, per_late_hour=np.float64)
REQUEST = record_type(
    index=np.int64,  # in the instance
    legs=np.int64,
    worth=np.int64,  # how many unserved requests it counts as, where no fee can be paid instead
    fee=np.int64,  # the cost of leaving it unserved
    outsource_cost=np.int64,  # as billed
    stay_task=np.int64,  # its RELOAD is the next task
    wait_s=np.int64,  # at the STAY
    link=np.int64,
    return_task=np.int64,  # of the trailer that it stands on from the outset
    truck=np.int64,  # that has picked it up in the past
    usual_truck=np.int64,  # from which it costs something to move it, or NONE
    first_admitted=np.int64,  # its range of `Model.admitted`, which is empty if any truck may
    end_admitted=np.int64,
)
# Two legs that may go on different trucks. `lag_s` runs from the start of the first leg's delivery
# to the start of the second leg's pickup. Windows hold that between `earliest_s` and `latest_s`.
LINK = record_type(
    first=np.int64, second=np.int64, lag_s=np.int64, earliest_s=np.int64, latest_s=np.int64
)
OPTION = record_type(site=INDEX, pool=INDEX)
POOL = record_type(count=np.int64, return_task=np.int64, opens_s=np.int64)
SITE = record_type(first_period=np.int64, end_period=np.int64)
PERIOD = record_type(opens_s=np.int64, closes_s=np.int64)
LIMIT = record_type(drive_s=np.int64, pause_s=np.int64, duty_s=np.int64, service_counts=np.bool_)
# A day or a week of the calendar, and the most driving in it and in what it is part of.
SPAN = record_type(
    ends_s=np.int64, week=np.int64, day_s=np.int64, week_s=np.int64, fortnight_s=np.int64
)
# A state of a driver, as `driver.py` describes it.
LABEL = record_type(
    ready_s=np.int64,
    rested_s=(np.int64, LIMITS),
    duty_left_s=(np.int64, LIMITS),
    duty_ends_s=(np.int64, LIMITS),
    driven_s=(np.int32, LIMITS),
    owed_s=(np.int32, LIMITS),  # of each pause, if all waiting is cut out
    span=np.int32,
    day_s=np.int32,
    week_s=np.int32,
    fortnight_s=np.int32,
    cost=np.float64,
    out_s=np.int64,
    slack_s=np.int64,
    closes_s=np.int64,
    other_manners=np.int32,  # in which its last work could have been done
    yard=np.int16,
    is_parked=np.bool_,
)
TRUCK = record_type(
    start_task=np.int64,
    end_task=np.int64,
    first_alike=np.int64,
    fixed_stops=np.int64,  # its start, and whatever else has begun
    ready_s=np.int64,  # when it can leave the last of them
    payload_kg=np.int64,
    first_shift=np.int64,  # if it is out at `ready_s`, the shift of that outing
    end_shift=np.int64,
    first_yard=np.int64,
    end_yard=np.int64,
    is_out=np.bool_,  # at `ready_s`. If not, it stands off duty at the last of its fixed stops
)
# What things cost the search. Under other objectives than "cost", a leg costs its travel.
TARIFF = record_type(
    per_m=np.float64,
    per_matrix_s=np.float64,
    per_s=np.float64,  # of an outing
    per_outing=np.float64,
    per_truck=np.float64,
    per_move=np.float64,  # of a request from its usual truck
)
ROAD = record_type(
    distance_m=np.int32,
    duration_s=np.int32,
    by_yard_s=np.int32,  # no way through a yard is quicker. Kept only with shortcuts
)


class Rules(NamedTuple):
    """Which of the rules beyond the paper's the kernels have to mind."""

    payload: bool = False
    opening_hours: bool = False
    trials: bool = False  # driving limits or release times, which only a trial run can check
    duty: bool = False
    calendar: bool = False
    hitches: bool = False
    stays: bool = False
    links: bool = False
    past: bool = False
    equipment: bool = False  # trailers and trucks that differ, and boxes that ride alone
    assignments: bool = False  # admitted trucks, or a price on moving a request
    outings: bool = False  # shifts or prices, so that parks and departures have to be chosen
    shortcuts: bool = False  # a park is tried also where it is only a better way to drive
    traffic: bool = False
    rounds: bool = False  # as `rounds.py` describes them


class PaperRules(AllOff, Rules):
    """None of them: kernels are then compiled without the code for them."""


class OperationsRules(SomeOff, Rules):
    """Without a past, and without equipment, shifts, money and speeds."""

    off = ("past", "equipment", "assignments", "outings", "shortcuts", "rounds", "traffic")


class Model(NamedTuple):
    arcs: Records
    tasks: Records
    requests: Records  # with a last one for the tasks that serve none
    links: Records
    options: Records
    pools: Records
    sites: Records
    periods: Records
    limits: Records  # by ascending pause, filled up with some that never bind
    spans: Records  # with a last one in which nobody drives
    trucks: Records
    drivers: Records  # each truck's label at the last of its fixed stops
    trailers: Records
    dues: Records  # by task
    instant: NDArray[np.bool_]  # by task, as `rounds.py` describes it
    admitted: NDArray[np.int64]  # ascending ranges of trucks
    shifts: Records  # as periods. Every truck has at least one
    yards: NDArray[np.int64]  # the sites at which each truck may park
    roads: Records  # the matrices as they are, if there are outings
    tariff: Record
    traffic: Traffic
    first_duty: int  # the first of the limits that has a duty
    request_count: int
    trailer_units: int  # of the largest trailer
    payload_kg: int
    horizon_s: int  # after which no outing gains by being put off for more than `cycle_s`
    cycle_s: int
    longest_request_s: int  # about as long as one takes at most, with the ways there and back
    rules: Rules


@inlined
def take_task(model: Model) -> int:
    return 2 * model.request_count


@inlined
def park_task(model: Model, has_trailer: bool) -> int:
    return take_task(model) + (1 if has_trailer else 2)


@inlined
def is_pickup(kind: int) -> bool:
    return kind <= HITCH


@inlined
def brings_trailer(kind: int) -> bool:
    return (kind == TAKE) | (kind == HITCH)


@inlined
def is_trailer_stop(kind: int) -> bool:
    return (kind == TAKE) | (kind == RETURN)


@inlined
def needs_no_trailer(kind: int) -> bool:
    """Whether a truck has to come to a task without one."""
    return (kind == HITCH) | (kind == END)


@inlined
def work_s(model: Model, task: Record) -> int:
    """A task's service, without the wait of a stay."""
    return int(task.service_s - (model.requests[task.request].wait_s if task.kind == STAY else 0))


@switched
def may_serve(model: Model, request: int, truck: int) -> bool:
    first, end = model.requests[request].first_admitted, model.requests[request].end_admitted
    if first == end:
        return True
    while end - first > 1:
        middle = (first + end) // 2
        first, end = (middle, end) if model.admitted[middle] <= truck else (first, middle)
    return bool(model.admitted[first] == truck)


@inlined
def is_moved(model: Model, request: int, truck: int) -> bool:
    usual = model.requests[request].usual_truck
    return bool((usual != NONE) & (usual != truck))


@inlined
def road_cost(model: Model, origin: int, site: int) -> float:
    """Of a leg of an outing, apart from its hours."""
    road, tariff = model.roads[origin, site], model.tariff
    return float(tariff.per_m * road.distance_m + tariff.per_matrix_s * road.duration_s)


@inlined
def late_cost(model: Model, task: int, starts_s: int) -> float:
    due = model.dues[task]
    return float(due.per_late_s * max(starts_s - due.due_s, 0))


@inlined
def is_joined(model: Model, before: Record, stop: Record) -> bool:
    """Whether a stop is instant, and at the site of the one before. It then changes no time."""
    return bool(model.instant[stop.task] and stop.site == before.site)


@inlined
def fixed_stops(model: Model, route: int) -> int:
    """How many of a route's first stops cannot be changed."""
    return int(model.trucks[route].fixed_stops) if model.rules.past else 1


@inlined
def first_cut(model: Model, route: int) -> int:
    """The first position of a driving route, its start aside, after which it can be changed."""
    return max(1, fixed_stops(model, route) - 1)
