"""Where the states of a driver at the stops of each route are kept. `driver.py` describes them."""

from typing import NamedTuple

import numpy as np

from ttcrp.solver.compiling.jit import Record, Records, inlined
from ttcrp.solver.compiling.records import record_type, single, zeros
from ttcrp.solver.routing.model import LABEL, LIMITS, Model

MOST_LABELS = 6
"""At one stop. More are seldom worth keeping, and each costs time."""
MOST_STRETCHES = 1_000
"""Of driving, on one leg."""
MOST_ROWS = 300_000
"""Beyond them, routes take turns at the same rows."""

# The first rows of `Labels.states` belong to no stop.
WORK_ROW, TRIAL_ROW, OTHER_TRIAL_ROW, FIRST_STOP_ROW = range(4)

PARKED = MOST_LABELS + 1
"""Added to a label's number if it is in the row of the parks before a stop."""

# What labels are made for. Only with the last two do they have a cost. The *hint* is the cheapest
# choice of parks and departures without driving limits, as `outings.py` finds it.
EARLIEST, HINTED, CHEAPEST = range(3)

# How a label came about: from which label of the stop before, leaving when and in which manner,
# with the outing so far put off by how much, and before which stretch the pause was made as long
# as which limit asks.
WAY = record_type(
    left_s=np.int64,
    put_off_s=np.int64,
    parent=np.int16,
    manner=np.int16,
    longer_pause=np.int16,
    longer_limit=np.int16,
)
# The stop that a row of labels was worked out for.
ROW = record_type(
    task=np.int64,
    site=np.int64,
    pool=np.int64,
    handover_s=np.int64,
    count=np.int64,
    to_drive_s=np.int64,  # from there to the route's end
    viable=np.int64,  # a bit for each label that is known to lead to the route's end
    park=np.int64,  # of the hint, as is the next
    left_s=np.int64,
)
LABELLED = record_type(route=np.int64, digest=np.int64, length=np.int64, ends_s=np.int64)
LEG = record_type(
    aim=np.int64,
    row=np.int64,
    origin=np.int64,
    site=np.int64,
    task=np.int64,  # NONE for a park
    drive_s=np.int64,  # at least
    busy_s=np.int64,  # with the task
    opens_s=np.int64,  # when its trailer is free
    due_s=np.int64,
    closes_s=np.int64,  # of the shift
    is_reached=np.bool_,
    # Under speed profiles, the part that is being driven, and the work that is left of it.
    part=np.int64,
    profile=np.int64,
    work=np.int64,
)
STRETCH = record_type(from_s=np.int64, to_s=np.int64, duty_left_s=(np.int64, LIMITS))
PAUSE = record_type(from_s=np.int64, to_s=np.int64)
# The pauses met on the way back, and for each limit when the duty ends that it is in, or NONE.
TRACE = record_type(pauses=np.int64, duty_ends_s=(np.int64, LIMITS))


class Labels(NamedTuple):
    """A cache, which outlives a rolled-back candidate: each row says which stop it is for."""

    states: Records
    ways: Records
    rows: Records
    routes: Records
    mask: int  # routes whose numbers agree in these bits share their rows
    first_priced_row: int  # there is one for each stop of the route that is being priced
    park_rows: int  # from a stop's row to that of the parks before it
    leg: Record  # the one being driven
    way: Record  # in which it is being driven
    stretches: Records  # of that
    trace: Record
    pauses: Records  # empty during the search


def new_labels(model: Model, width: int) -> Labels:
    routes = len(model.trucks)
    if routes * width > MOST_ROWS:
        routes = 1 << (max(MOST_ROWS // width, 1).bit_length() - 1)
    rows = first_priced_row = FIRST_STOP_ROW + (width * routes if model.rules.trials else 0)
    if model.rules.trials and model.rules.outings:
        rows = 2 * (rows + width)
    return Labels(
        states=zeros((rows, MOST_LABELS + 1), LABEL),
        ways=zeros((rows, MOST_LABELS + 1), WAY),
        rows=zeros(rows, ROW),
        routes=zeros(routes, LABELLED),
        mask=(1 << (routes - 1).bit_length()) - 1,
        first_priced_row=first_priced_row,
        park_rows=rows // 2,
        leg=single(LEG),
        way=single(WAY),
        stretches=zeros(MOST_STRETCHES, STRETCH),
        trace=single(TRACE),
        pauses=zeros(0, PAUSE),
    )


@inlined
def row_of(labels: Labels, route: int, position: int) -> int:
    """Ordered by position, so that the memory for long routes is touched only if there are any."""
    return FIRST_STOP_ROW + position * len(labels.routes) + (route & labels.mask)
