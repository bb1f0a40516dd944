"""Where the states of a driver at the stops of each route are kept. `driving.py` describes them."""

from typing import NamedTuple

import numpy as np

from ttcrp.solver.compiling.jit import Record, Records, inlined
from ttcrp.solver.compiling.records import record_type, single, zeros
from ttcrp.solver.routing.model import LIMITS, Model

MOST_LABELS = 6
"""At one stop. More are seldom worth keeping, and each costs time."""
MOST_PAUSES = 1_000
"""On one leg."""

# The first rows of `Labels.states` belong to no stop.
WORK_ROW, TRIAL_ROW, OTHER_TRIAL_ROW, _FIRST_STOP_ROW = range(4)

LABEL = record_type(
    ready_s=np.int64,
    driven_s=(np.int64, LIMITS),
    rested_s=(np.int64, LIMITS),
    # How it came about: from which label of the stop before, leaving when, and which pause on
    # the way was made as long as which limit asks.
    left_s=np.int64,
    parent=np.int16,
    longer_pause=np.int16,
    longer_limit=np.int16,
)
# The stop that a row of labels was worked out for.
ROW = record_type(
    task=np.int64,
    site=np.int64,
    handover_s=np.int64,
    count=np.int64,
    viable=np.int64,  # a bit for each label that is known to lead to the route's end
)
LABELLED = record_type(digest=np.int64, length=np.int64)
LEG = record_type(row=np.int64, task=np.int64, site=np.int64, drive_s=np.int64, due_s=np.int64)
PAUSE = record_type(from_s=np.int64, to_s=np.int64)


class Labels(NamedTuple):
    """A cache, which outlives a rolled-back draft: each row says which stop it is for."""

    states: Records
    rows: Records
    routes: Records
    leg: Record  # the one being driven
    pauses: Records  # on that leg


def new_labels(model: Model, width: int) -> Labels:
    rows = _FIRST_STOP_ROW + (width * len(model.trucks) if model.rules.trials else 0)
    return Labels(
        states=zeros((rows, MOST_LABELS + 1), LABEL),
        rows=zeros(rows, ROW),
        routes=zeros(len(model.trucks), LABELLED),
        leg=single(LEG),
        pauses=zeros(MOST_PAUSES, PAUSE),
    )


@inlined
def row_of(model: Model, route: int, position: int) -> int:
    """Ordered by position, so that the memory for long routes is touched only if there are any."""
    return _FIRST_STOP_ROW + position * len(model.trucks) + route
