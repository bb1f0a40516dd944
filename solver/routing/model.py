"""An instance as arrays.

Every stop performs a *task*, and a task has one or more *options*: a site, and the *pool* that the
stop draws on there. A pool is a number of like empties or like trailers at one depot. So choosing
a trailer, an empty, a return depot or an end site is one and the same thing to the kernels.

Request r has the tasks 2r (pickup) and 2r + 1 (delivery). Then comes the one task of taking a
trailer, then each truck's start and end, then a task of returning a trailer for each trailer pool.
"""

from typing import NamedTuple

import numpy as np

from ttcrp.solver.compiling.jit import Records, inlined
from ttcrp.solver.compiling.records import INDEX, record_type

PICKUP, DELIVERY, DROP, TAKE, RETURN, START, END = range(7)

NEVER = 2**60
"""Later than any moment and dearer than any plan, with room left to add to it."""
NONE = -1
NO_POOL = 0
"""The pool of options that use nothing up."""

ARC = record_type(
    time_s=np.int32,
    cost=np.int32,
    cost_by_depot=np.int32,  # no way through a container depot is cheaper
)
TASK = record_type(
    opens_s=np.int64,
    closes_s=np.int64,
    service_s=np.int64,
    first_option=np.int64,
    end_option=np.int64,
    site=np.int32,  # NONE if there is a choice
    request=INDEX,  # one past the last request for a task that serves none
    kind=np.int16,
    room_change=np.int16,  # in the units that are free behind the truck
)
OPTION = record_type(site=INDEX, pool=INDEX)
POOL = record_type(count=np.int64, return_task=np.int64)
TRUCK = record_type(start_task=np.int64, end_task=np.int64, first_alike=np.int64)


class Model(NamedTuple):
    arcs: Records
    tasks: Records
    options: Records
    pools: Records
    trucks: Records
    request_count: int


@inlined
def take_task(model: Model) -> int:
    return 2 * model.request_count
