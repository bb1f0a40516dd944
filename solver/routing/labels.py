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

# How a label came about: from which label of the stop before, leaving when and in which manner, and
# before which stretch the pause was made as long as which limit asks.
WAY = record_type(
    left_s=np.int64, parent=np.int16, manner=np.int16, longer_pause=np.int16, longer_limit=np.int16
)
# The stop that a row of labels was worked out for.
ROW = record_type(
    task=np.int64,
    site=np.int64,
    handover_s=np.int64,
    count=np.int64,
    to_drive_s=np.int64,  # from there to the route's end
    viable=np.int64,  # a bit for each label that is known to lead to the route's end
)
LABELLED = record_type(route=np.int64, digest=np.int64, length=np.int64, ends_s=np.int64)
LEG = record_type(row=np.int64, task=np.int64, site=np.int64, drive_s=np.int64, due_s=np.int64)
STRETCH = record_type(from_s=np.int64, to_s=np.int64, duty_left_s=(np.int64, LIMITS))


class Labels(NamedTuple):
    """A cache, which outlives a rolled-back candidate: each row says which stop it is for."""

    states: Records
    ways: Records
    rows: Records
    routes: Records
    mask: int  # routes whose numbers agree in these bits share their rows
    leg: Record  # the one being driven
    way: Record  # in which it is being driven
    stretches: Records  # of that


def new_labels(model: Model, width: int) -> Labels:
    routes = len(model.trucks)
    if routes * width > MOST_ROWS:
        routes = 1 << (max(MOST_ROWS // width, 1).bit_length() - 1)
    rows = FIRST_STOP_ROW + (width * routes if model.rules.trials else 0)
    return Labels(
        states=zeros((rows, MOST_LABELS + 1), LABEL),
        ways=zeros((rows, MOST_LABELS + 1), WAY),
        rows=zeros(rows, ROW),
        routes=zeros(routes, LABELLED),
        mask=(1 << (routes - 1).bit_length()) - 1,
        leg=single(LEG),
        way=single(WAY),
        stretches=zeros(MOST_STRETCHES, STRETCH),
    )


@inlined
def row_of(labels: Labels, route: int, position: int) -> int:
    """Ordered by position, so that the memory for long routes is touched only if there are any."""
    return FIRST_STOP_ROW + position * len(labels.routes) + (route & labels.mask)
