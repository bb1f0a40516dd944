"""What a report points out at a stop: a violation, lateness, a risk of it, or a link."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from ttcrp.itinerary import Itinerary
from ttcrp.problem import Action, InputError
from ttcrp.problem.spelling import quoted
from ttcrp.punctuality import FRAGILE_BELOW
from ttcrp.report.style import MarkKind
from ttcrp.report.wording import chance, duration, link
from ttcrp.validators import Verdict, Violation


class Spot(NamedTuple):
    """An itinerary's index and a step's index in it; None for the route as a whole."""

    trip: int
    step: int | None


class Flag(NamedTuple):
    """A violation of the plan as a whole has no spot."""

    kind: MarkKind
    spot: Spot | None
    title: str
    text: str


def violation_flags(violations: Sequence[Violation], trips: Sequence[Itinerary]) -> list[Flag]:
    spot = spot_finder(trips)
    return [Flag(MarkKind.VIOLATION, spot(v.truck, v.stop), v.rule, v.message) for v in violations]


def late_flags(verdict: Verdict, trips: Sequence[Itinerary]) -> Iterator[Flag]:
    """The dearest first."""
    spot_of, money = spot_finder(trips), verdict.bill.money
    for late in sorted(verdict.late_stops, key=lambda late: (-late.amount, -late.late_s)):
        if (spot := spot_of(late.truck, late.stop)) and spot.step is not None:
            title = f"{duration(late.late_s)} late, {money(late.amount)}"
            text = f"{_stop_text(spot, trips)}, at {money(late.per_late_hour)} a late hour"
            yield Flag(MarkKind.LATE, spot, title, text)


def spot_finder(trips: Sequence[Itinerary]) -> Callable[[str | None, int | None], Spot | None]:
    """Finds what a verdict names by a truck and the number of a stop."""
    trips_of: defaultdict[str | None, list[int]] = defaultdict(list)
    for index, trip in enumerate(trips):
        trips_of[trip.truck].append(index)

    @cache
    def spot(truck: str | None, stop: int | None) -> Spot | None:
        """A stop's number does not place it if the plan gives its truck several routes."""
        routes = trips_of[truck]
        fitting = [at for at in routes if stop is not None and stop < len(trips[at].steps)]
        if len(fitting) == 1:
            return Spot(fitting[0], stop)
        return Spot(routes[-1], None) if routes and (fitting or stop is None) else None

    return spot


def chances_by_spot(
    on_time: Mapping[tuple[str, int], float], trips: Sequence[Itinerary]
) -> dict[Spot, float]:
    spots = {
        (trip.truck, step): Spot(index, step)
        for index, trip in enumerate(trips)
        for step in range(len(trip.steps))
    }
    for (truck, step), share in on_time.items():
        place = f"stop {step} of truck {quoted(truck)}"
        if (truck, step) not in spots:
            mend = "Number the stops along the routes of the verdict's solution, from 0."
            raise InputError(f"on_time names {place}, which the plan lacks", mend=mend)
        if not 0 <= share <= 1:
            raise InputError(f"on_time is {share} at {place}", mend="Give a chance from 0 to 1.")
    return {spots[stop]: share for stop, share in on_time.items()}


def fragile_flags(chances: Mapping[Spot, float], trips: Sequence[Itinerary]) -> Iterator[Flag]:
    """The worst first."""
    for spot, share in sorted(chances.items(), key=lambda item: item[1]):
        if share < FRAGILE_BELOW:
            yield Flag(MarkKind.FRAGILE, spot, f"{chance(share)} on time", _stop_text(spot, trips))


def _stop_text(spot: Spot, trips: Sequence[Itinerary]) -> str:
    trip = trips[spot.trip]
    step = trip.steps[spot.step or 0]
    deed = " of ".join(filter(None, (step.stop.action.replace("_", " "), step.stop.request)))
    return f"{trip.truck}, stop {spot.step}: {deed} at {step.site_label}"


def link_flags(trips: Sequence[Itinerary]) -> Iterator[tuple[Flag, Flag]]:
    """For each two-leg order: the delivery of its first leg, and the pickup of its second."""
    steps = [
        (Spot(index, number), step)
        for index, trip in enumerate(trips)
        for number, step in enumerate(trip.steps)
    ]
    deliveries = {s.stop.request: spot for spot, s in steps if s.stop.action is Action.DELIVERY}
    for second, step in steps:
        request = step.request
        if not (request and request.follows and step.stop.action is Action.PICKUP):
            continue
        if first := deliveries.get(request.follows.request):
            text = link(request)
            if first.trip != second.trip:
                text += f"; from {trips[first.trip].truck} to {trips[second.trip].truck}"
            flag = Flag(MarkKind.LINK, first, MarkKind.LINK.label, text)
            yield flag, flag._replace(spot=second)
