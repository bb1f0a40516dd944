"""The calendar days of a plan, by which the page shows one at a time. Day 0 starts the clock."""

from collections.abc import Sequence

from ttcrp.activities import Activity
from ttcrp.itinerary import Itinerary, Step

DAY_S = 86_400


def driving_days(step: Step) -> list[int]:
    """The days on which the truck drives the leg to this stop."""
    spells = (spell for spell in step.spells if spell.activity is Activity.DRIVING)
    spans = (range(spell.start_s // DAY_S, (spell.end_s - 1) // DAY_S + 1) for spell in spells)
    return sorted({day for span in spans for day in span})


def step_days(step: Step) -> list[int]:
    """The days on which the truck drives to this stop or serves it."""
    start_s = step.stop.start_s
    return sorted({*driving_days(step), *([] if start_s is None else [start_s // DAY_S])})


def working_days(trips: Sequence[Itinerary]) -> list[int]:
    return sorted({day for trip in trips for step in trip.steps for day in step_days(step)})
