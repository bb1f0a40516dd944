"""A truck's lane. From the top: its outings, windows, work, load and trailer, before its shifts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from ttcrp.itinerary import Activity, Itinerary, Spell, Step, is_empty
from ttcrp.problem import Action, Instance, Period, Request, Truck
from ttcrp.report.style import BarKind
from ttcrp.report.timeline.lanes import HOUR_S, Band, Bar, closed_periods
from ttcrp.report.timeline.times import LocalTimes
from ttcrp.report.wording import (
    cargo,
    driving_limit,
    duration,
    labelled,
    leg_tip,
    lines,
    slack,
    standstill,
)
from ttcrp.validators import Outing

# Neighbouring stops have overlapping windows, so these take turns.
_WINDOW_BANDS: tuple[Band, ...] = ((0.07, 0.045), (0.14, 0.045), (0.21, 0.045))
_SERVICE_BAND: Band = (0.28, 0.30)
_DRIVE_BAND: Band = (0.34, 0.18)
_STANDSTILLS: dict[Activity, tuple[BarKind, Band]] = {
    Activity.WAITING: (BarKind.WAITING, (0.40, 0.06)),
    Activity.PAUSE: (BarKind.PAUSE, _SERVICE_BAND),
    Activity.REST: (BarKind.REST, _DRIVE_BAND),
    Activity.PARKED: (BarKind.PARKED, _DRIVE_BAND),
}
_OUTING_BAND: Band = (0.01, 0.03)
_LOAD_BAND: Band = (0.61, 0.26)
_TRAILER_BAND: Band = (0.88, 0.045)
_OPEN_WINDOW_S = 3 * HOUR_S


def truck_bars(trip: Itinerary, instance: Instance, times: LocalTimes) -> list[Bar]:
    """Bars in drawing order. A stop whose times could not be worked out has none."""
    timed = [
        _Timed(step, number, start_s, start_s + step.service_s)
        for number, step in enumerate(trip.steps)
        if (start_s := step.stop.start_s) is not None
    ]
    units = {trailer.id: instance.units_of(trailer) for trailer in instance.trailers}
    served = [stop for stop in timed if stop.step.request]
    return [
        *(bar for stop in timed for bar in _closed_bars(stop.step)),
        *(bar for turn, stop in enumerate(served) for bar in _window_bars(stop, turn, times)),
        *_trailer_bars(timed),
        *_load_bars(timed, units, instance.trailer_units),
        *(
            bar
            for before, after in pairwise(trip.steps)
            for bar in _travel_bars(before, after, times)
        ),
        *(bar for stop in timed for bar in _service_bars(stop, times)),
    ]


def shift_bars(truck: Truck | None, span_s: Period, times: LocalTimes) -> Iterator[Bar]:
    for from_s, to_s in (truck.shifts_s if truck else None) or ():
        if from_s < span_s[1] and to_s > span_s[0]:
            tip = lines("Shift", times.period(from_s, to_s))
            yield Bar(BarKind.SHIFT, from_s, to_s, (0, 0.97), tip)


def outing_bars(outings: Sequence[Outing], times: LocalTimes) -> Iterator[Bar]:
    for number, outing in enumerate(outings, 1):
        if outing.duty_s > 0:
            span_s = outing.departure_s, outing.arrival_s
            title = f"Outing {number} of {len(outings)}, {duration(outing.duty_s)}"
            yield Bar(BarKind.OUTING, *span_s, _OUTING_BAND, lines(title, times.period(*span_s)))


@dataclass(frozen=True, slots=True)
class _Timed:
    step: Step
    number: int
    start_s: int
    end_s: int


def _closed_bars(step: Step) -> Iterator[Bar]:
    """Shown behind the time that the truck stands at the site before its service."""
    at_site = [spell for spell in step.spells if not spell.on_road]
    is_parked = step.stop.action is Action.PARK
    if step.site and at_site and not is_parked and step.stop.start_s is not None:
        for span in closed_periods(step.site, at_site[0].start_s, step.stop.start_s):
            yield Bar(BarKind.CLOSED, *span, _SERVICE_BAND, lines("Site closed", step.site_label))


def _window_bars(stop: _Timed, turn: int, times: LocalTimes) -> Iterator[Bar]:
    """A window with an open side is drawn as a short bar from its one bound."""
    visit = stop.step.visit
    band = _WINDOW_BANDS[turn % len(_WINDOW_BANDS)]
    closes_s = visit.due_s if visit.latest_s is None else visit.latest_s
    bounds_s = [s for s in (visit.earliest_s, closes_s) if s is not None]
    if len(bounds_s) == 1:
        inward_s = -_OPEN_WINDOW_S if visit.earliest_s is None else _OPEN_WINDOW_S
        bounds_s.append(bounds_s[0] + inward_s)
    if bounds_s:
        is_pickup = stop.step.stop.action is Action.PICKUP
        kind = BarKind.PICKUP_WINDOW if is_pickup else BarKind.DELIVERY_WINDOW
        tip = f"{kind.label} of {stop.step.stop.request}\n{times.limits(visit)}"
        yield Bar(kind, min(bounds_s), max(bounds_s), band, tip)
    if late_s := stop.step.late_s:
        tip = lines(f"{stop.step.stop.request} is {duration(late_s)} late", times.limits(visit))
        yield Bar(BarKind.LATENESS, stop.start_s - late_s, stop.start_s, band, tip)


def _travel_bars(before: Step, after: Step, times: LocalTimes) -> Iterator[Bar]:
    for spell in after.spells:
        if spell.activity is Activity.DRIVING:
            tip = leg_tip(before, after)
            yield Bar(BarKind.DRIVING, spell.start_s, spell.end_s, _DRIVE_BAND, tip)
        elif spell.activity in _STANDSTILLS:
            yield _standstill_bar(spell, after, times)


def _standstill_bar(spell: Spell, step: Step, times: LocalTimes) -> Bar:
    kind, band = _STANDSTILLS[spell.activity]
    if spell.is_ban and kind is BarKind.PAUSE:
        kind, band = BarKind.BAN, _DRIVE_BAND
    tip = lines(
        standstill(spell, step),
        times.period(spell.start_s, spell.end_s),
        f"{'On the way to' if spell.on_road else 'At'} {step.site_label}",
        f"Resets the limit of {driving_limit(spell.resets)}" if spell.resets else "",
    )
    return Bar(kind, spell.start_s, spell.end_s, band, tip)


def _service_bars(stop: _Timed, times: LocalTimes) -> Iterator[Bar]:
    step, action = stop.step, stop.step.stop.action
    if action in (Action.START, Action.PARK, Action.END):
        return
    kinds = {Action.PICKUP: BarKind.PICKUP, Action.DELIVERY: BarKind.DELIVERY}
    subject = step.stop.request or step.stop.trailer or ""
    names = ("Arrival", "Start", "Departure", "Slack", "Window")
    facts = (*times.of_stop(step), slack(step.slack_s), times.limits(step.visit))
    texts = [
        f"{subject}: {step.action}".removeprefix(": "),
        step.site_label,
        *(f"{name}: {fact}" for name, fact in zip(names, facts, strict=True) if fact),
    ]
    if request := step.request:
        texts += [cargo(request), labelled(request.labels)]
    kind = kinds.get(action, BarKind.HITCHING)
    yield Bar(kind, stop.start_s, stop.end_s, _SERVICE_BAND, lines(*texts), stop.number)


def _trailer_bars(timed: list[_Timed]) -> Iterator[Bar]:
    for trailer, group in groupby(pairwise(timed), key=lambda leg: leg[0].step.trailer):
        legs = list(group)
        if trailer:
            start_s, end_s = legs[0][0].start_s, legs[-1][1].end_s
            yield Bar(BarKind.TRAILER, start_s, end_s, _TRAILER_BAND, f"Trailer {trailer}")


def _load_bars(timed: list[_Timed], units: Mapping[str, int], usual_units: int) -> Iterator[Bar]:
    """Boxes are stacked on the trailer's line, each as high as its share of that trailer's room."""

    def room(stop: _Timed) -> int:
        return units.get(stop.step.trailer or "", usual_units)

    aboard: dict[str, tuple[Request, _Timed, range]] = {}
    for stop in timed:
        load = {} if stop is timed[-1] else {request.id: request for request in stop.step.load}
        for name in [name for name in aboard if name not in load]:
            request, pickup, levels = aboard.pop(name)
            unit_height = _LOAD_BAND[1] / max(room(pickup), levels.stop)
            band = (sum(_LOAD_BAND) - levels.stop * unit_height, (len(levels) - 0.15) * unit_height)
            kind = BarKind.EMPTY if is_empty(request) else BarKind.FULL
            tip = lines(f"{request.id}: {cargo(request)}", labelled(request.labels))
            yield Bar(kind, pickup.start_s, stop.end_s, band, tip, pickup.number)
        for box in [box for name, box in load.items() if name not in aboard]:
            taken = {level for *_, levels in aboard.values() for level in levels}
            aboard[box.id] = box, stop, _levels(box.size.units, taken, room(stop))


def _levels(units: int, taken: set[int], trailer_units: int) -> range:
    """The lowest free ones. On an overloaded trailer, the lowest of all."""
    places = (range(level, level + units) for level in range(trailer_units - units + 1))
    return next((levels for levels in places if taken.isdisjoint(levels)), range(units))
