"""Rules on time: `travel-time` and `time-window`."""

from collections.abc import Iterator
from itertools import pairwise

from ttcrp.problem.clock import to_text
from ttcrp.validators.catalogue import CARGO_ACTIONS
from ttcrp.validators.plan import Plan
from ttcrp.validators.rules.breach import Breach, at


def travel_time(plan: Plan) -> Iterator[Breach]:
    """Stated times leave room for each drive and each service; waiting is free."""
    for route in plan.routes:
        for before, step in pairwise(route):
            drive_s = plan.catalogue.drive_s(before.stop.site, step.stop.site)
            if (short_s := before.departure_s + drive_s - step.arrival_s) > 0:
                drive = f"the drive of {drive_s:,} s from {before.stop.site}"
                yield at(step, f"{short_s:,} s too little for {drive}", short_s)
    for step in plan.steps:
        if (short_s := step.arrival_s - step.start_s) > 0:
            yield at(step, f"service starts {short_s:,} s before the truck arrives", short_s)
        service_s = plan.catalogue.visit_at(step.stop).service_s
        if (short_s := step.start_s + service_s - step.departure_s) > 0:
            yield at(step, f"{short_s:,} s too little for a service of {service_s:,} s", short_s)


def time_window(plan: Plan) -> Iterator[Breach]:
    """Service starts inside the window, both bounds included; it may end after it."""
    for step in plan.doing(*CARGO_ACTIONS):
        visit = plan.catalogue.visit_at(step.stop)
        what = f"the {step.stop.action} of {step.stop.request}"
        if visit.earliest_s is not None and (early_s := visit.earliest_s - step.start_s) > 0:
            opens = to_text(visit.earliest_s)
            yield at(step, f"{early_s:,} s early for {what}, which opens at {opens}", early_s)
        if visit.latest_s is not None and (late_s := step.start_s - visit.latest_s) > 0:
            closes = to_text(visit.latest_s)
            yield at(step, f"{late_s:,} s late for {what}, which closes at {closes}", late_s)
