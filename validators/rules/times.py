"""Rules on time: `travel-time`, `time-window`, `opening-hours` and `release`."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain, pairwise

from ttcrp.validators.catalogue import CARGO_ACTIONS
from ttcrp.validators.replay import Breach, Replay, Step, at


def travel_time(replay: Replay) -> Iterator[Breach]:
    """Stated times leave room for each drive, each pause and each service; waiting is free."""
    for before, step in replay.legs():
        if step.stop.pauses_s and (misplaced := list(_misplaced_pauses(before, step))):
            yield from misplaced
            continue
        driven_s = step.driving[-1][1] if step.driving else before.departure_s
        if (short_s := driven_s - step.arrival_s) > 0:
            paused_s = sum(to_s - from_s for from_s, to_s in step.stop.pauses_s)
            takes_s = driven_s - before.departure_s - paused_s
            drive = f"the drive of {takes_s:,} s from {before.stop.site}"
            if takes_s != step.drive_s:
                drive += f" at that hour ({step.drive_s:,} s at full speed)"
            pauses = f" and pauses of {paused_s:,} s" if paused_s else ""
            yield at(step, f"{short_s:,} s too little for {drive}{pauses}", short_s)
    for step in replay.steps:
        if step.number == 0 and step.stop.pauses_s:
            yield at(step, "a pause is stated, but no leg leads to the start")
        if (short_s := step.arrival_s - step.start_s) > 0:
            yield at(step, f"service starts {short_s:,} s before the truck arrives", short_s)
        if (short_s := step.start_s + step.service_s - step.departure_s) > 0:
            service = f"a service of {step.service_s:,} s"
            yield at(step, f"{short_s:,} s too little for {service}", short_s)


def _misplaced_pauses(before: Step, step: Step) -> Iterator[Breach]:
    moments = [(before.departure_s, f"the departure from {before.stop.site}")]
    for number, (from_s, to_s) in enumerate(step.stop.pauses_s, start=1):
        moments += [(from_s, f"the start of pause {number}"), (to_s, f"the end of pause {number}")]
    moments.append((step.arrival_s, "the arrival"))
    for (first_s, first), (second_s, second) in pairwise(moments):
        if (early_s := first_s - second_s) > 0:
            hint = "a stop's pauses lie, in order, on the leg that leads to it"
            yield at(step, f"{second} is {early_s:,} s before {first}: {hint}", early_s)


def time_window(replay: Replay) -> Iterator[Breach]:
    """Service starts inside the window, both bounds included; it may end after it."""
    to_text = replay.catalogue.to_text
    for step in replay.doing(*CARGO_ACTIONS):
        visit = replay.catalogue.visit_at(step.stop)
        what = f"the {step.stop.action} of {step.stop.request}"
        if visit.earliest_s is not None and (early_s := visit.earliest_s - step.start_s) > 0:
            opens = to_text(visit.earliest_s)
            yield at(step, f"{early_s:,} s early for {what}, which opens at {opens}", early_s)
        if visit.latest_s is not None and (late_s := step.start_s - visit.latest_s) > 0:
            closes = to_text(visit.latest_s) + _closed_gate(step, visit.latest_s, replay)
            yield at(step, f"{late_s:,} s late for {what}, which closes at {closes}", late_s)


def _closed_gate(step: Step, latest_s: int, replay: Replay) -> str:
    """Why a truck that came in time is late, if the site's hours are the cause."""
    opens_s = replay.catalogue.next_open_s(step.stop, latest_s)
    is_cause = step.arrival_s <= latest_s and opens_s == step.start_s
    return (
        f", and the site opens only at {replay.catalogue.to_text(step.start_s)}" if is_cause else ""
    )


def opening_hours(replay: Replay) -> Iterator[Breach]:
    """Every service starts inside one of its site's periods, both bounds included."""
    known = replay.catalogue
    for step in replay.steps:
        periods = known.opening_hours_at(step.stop)
        if periods and known.next_open_s(step.stop, step.start_s) != step.start_s:
            after = bisect_left(periods, (step.start_s,))
            bounds_s = chain(*periods[max(after - 1, 0) : after + 1])
            nearest_s = min(bounds_s, key=lambda bound_s: abs(bound_s - step.start_s))
            missed_s = abs(nearest_s - step.start_s)
            when = "before the site opens" if step.start_s < nearest_s else "after the site closes"
            problem = f"the {step.stop.action} starts {missed_s:,} s {when}"
            yield at(step, f"{problem} at {known.to_text(nearest_s)}", missed_s)


def release(replay: Replay) -> Iterator[Breach]:
    """A truck leaves the stop before a pickup no sooner than the request is known."""
    for before, step in replay.legs():
        known_s = replay.catalogue.release_s(step.stop)
        if known_s is not None and (early_s := known_s - before.departure_s) > 0:
            known = f"{step.stop.request} is known only from {replay.catalogue.to_text(known_s)}"
            yield at(
                step, f"the truck leaves stop {before.number} {early_s:,} s early: {known}", early_s
            )
