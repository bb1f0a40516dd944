"""The start state of a re-plan: what a truck that is under way has done, and cannot undo."""

from typing import NamedTuple


class Begun(NamedTuple):
    """The first `stops` of a truck's route in the initial solution, its start included, are fixed.

    They keep their order, sites, equipment and stated times, and nothing comes between them. The
    truck leaves the last of them at `free_s` or later. If that is its end, it is done.

    `driven_s` is the driving that counts against each of the instance's limits. The driver has
    stood still since `arrived_s`, and has been out of service since `idle_since_s`: a rest may be
    counted from the first under a limit where service counts, and from the second under the others.
    """

    stops: int
    free_s: int
    driven_s: tuple[int, ...]
    arrived_s: int
    idle_since_s: int
