"""The least time that a stretch of driving takes, given the pauses that the limits force."""

from collections.abc import Iterable, Sequence

import numpy as np

from ttcrp.problem import DrivingLimit
from ttcrp.solver.bounds.drives import Ints

_LONGEST_S = 2**30


def least_elapsed_s(driving_s: Ints, service_s: Ints | int, limits: Sequence[DrivingLimit]) -> Ints:
    """For so much driving, with so much service on the way, however rested the driver starts."""
    beside_service_s = _paused_s(driving_s, (x for x in limits if not x.service_counts))
    elapsed_s: Ints = driving_s + np.maximum(
        service_s + beside_service_s, _paused_s(driving_s, limits)
    )
    return elapsed_s


def _paused_s(driving_s: Ints, limits: Iterable[DrivingLimit]) -> Ints:
    """A long pause also counts for each limit that asks for a shorter one."""
    pauses = paused_s = np.zeros_like(driving_s)
    for limit in sorted((x for x in limits if not x.per), key=lambda limit: -limit.pause_s):
        # Clipping keeps the product within 64 bits, and a floor stays a floor.
        needed = np.maximum(pauses, (driving_s.clip(max=_LONGEST_S) - 1) // limit.drive_s)
        pauses, paused_s = needed, paused_s + (needed - pauses) * min(limit.pause_s, _LONGEST_S)
    return paused_s
