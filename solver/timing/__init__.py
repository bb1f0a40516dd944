"""The times that a dispatcher would choose for a plan's stops, as docs/schedules.md describes.

`plan.py` is the place to start. This is plain Python, and runs once, after any algorithm.
"""

from ttcrp.solver.timing.plan import Schedule, scheduled, with_parks_timed

__all__ = ["Schedule", "scheduled", "with_parks_timed"]
