"""The timeline as coloured bars in rows. The page and the figure draw the same bars."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from ttcrp.itinerary import Itinerary, Step, cargo_label, is_empty
from ttcrp.problem import Action, Instance, Request, Visit
from ttcrp.report.style import BarKind
from ttcrp.report.wording import duration, kilometres, moment, window

Band = tuple[float, float]
"""The top and the height of a bar, as shares of its row."""

HOUR_S = 3600

# Neighbouring stops have overlapping windows, so these take turns.
_WINDOW_BANDS: tuple[Band, ...] = ((0.07, 0.045), (0.14, 0.045), (0.21, 0.045))
_SERVICE_BAND: Band = (0.28, 0.30)
_DRIVE_BAND: Band = (0.34, 0.18)
_WAIT_BAND: Band = (0.40, 0.06)
_LOAD_TOP, _UNIT_HEIGHT = 0.61, 0.13
_TRAILER_BAND: Band = (0.88, 0.045)
_OPEN_WINDOW_S = 3 * HOUR_S


@dataclass(frozen=True, slots=True)
class Bar:
    kind: BarKind
    start_s: int
    end_s: int
    band: Band
    tip: str


@dataclass(frozen=True, slots=True)
class Mark:
    """A violation, at the moment of its stop."""

    moment_s: int
    tip: str


@dataclass(frozen=True, slots=True)
class Lane:
    label: str
    bars: Sequence[Bar]
    marks: Sequence[Mark] = ()


def span_s(lanes: Sequence[Lane]) -> tuple[int, int]:
    """The time to show. A far deadline is cut off, rather than squeeze the work into a corner."""
    bars = [bar for lane in lanes for bar in lane.bars]
    work = [bar for bar in bars if not bar.kind.is_window] or bars
    first_s = min((bar.start_s for bar in work), default=0)
    last_s = max((bar.end_s for bar in work), default=HOUR_S)
    margin_s = max((last_s - first_s) // 60, 1)
    return first_s - margin_s, last_s + margin_s


def truck_bars(trip: Itinerary) -> list[Bar]:
    """Bars in drawing order. A stop whose times could not be worked out has none."""
    timed = [_Timed.of(step) for step in trip.steps if step.stop.start_s is not None]
    served = [stop for stop in timed if stop.step.request]
    return [
        *(bar for turn, stop in enumerate(served) for bar in _window_bars(stop, turn)),
        *_trailer_bars(timed),
        *_load_bars(timed),
        *(bar for before, after in pairwise(timed) for bar in _travel_bars(before, after)),
        *(bar for stop in timed for bar in _service_bars(stop)),
    ]


def request_lanes(instance: Instance) -> list[Lane]:
    """Each request's two windows, soonest first: the timeline of an instance that has no plan."""
    bounds_s = [truck.available_from_s for truck in instance.trucks]
    bounds_s += [bound for request in instance.requests for bound in _bounds_s(request)]
    first_s = min(bounds_s, default=0)
    last_s = max([first_s + HOUR_S, *bounds_s])

    def bar(request: Request, visit: Visit, kind: BarKind, middle: float) -> Bar:
        height = 0.12 if visit.earliest_s is None or visit.latest_s is None else 0.4
        band = (middle - height / 2, height)
        place = visit.site or "a depot"
        tip = f"{request.id} ({request.kind}, {cargo_label(request)})\n{kind.label} at {place}"
        start_s = first_s if visit.earliest_s is None else visit.earliest_s
        end_s = last_s if visit.latest_s is None else visit.latest_s
        return Bar(kind, start_s, end_s, band, f"{tip}\n{window(visit)}")

    return [
        Lane(
            request.id,
            [
                bar(request, request.pickup, BarKind.PICKUP_WINDOW, 0.3),
                bar(request, request.delivery, BarKind.DELIVERY_WINDOW, 0.7),
            ],
        )
        for request in sorted(instance.requests, key=lambda r: min(_bounds_s(r), default=first_s))
    ]


def _bounds_s(request: Request) -> list[int]:
    visits = (request.pickup, request.delivery)
    return [s for visit in visits for s in (visit.earliest_s, visit.latest_s) if s is not None]


@dataclass(frozen=True, slots=True)
class _Timed:
    step: Step
    start_s: int
    end_s: int

    @classmethod
    def of(cls, step: Step) -> "_Timed":
        start_s = step.stop.start_s or 0
        return cls(step, start_s, max(start_s, step.stop.departure_s or 0))


def _window_bars(stop: _Timed, turn: int) -> Iterator[Bar]:
    """A window with an open side is drawn as a short bar from its one bound."""
    visit = stop.step.visit
    bounds_s = [s for s in (visit.earliest_s, visit.latest_s) if s is not None]
    if len(bounds_s) == 1:
        inward_s = -_OPEN_WINDOW_S if visit.earliest_s is None else _OPEN_WINDOW_S
        bounds_s.append(bounds_s[0] + inward_s)
    if bounds_s:
        is_pickup = stop.step.stop.action is Action.PICKUP
        kind = BarKind.PICKUP_WINDOW if is_pickup else BarKind.DELIVERY_WINDOW
        tip = f"{kind.label} of {stop.step.stop.request}\n{window(visit)}"
        band = _WINDOW_BANDS[turn % len(_WINDOW_BANDS)]
        yield Bar(kind, min(bounds_s), max(bounds_s), band, tip)


def _travel_bars(before: _Timed, after: _Timed) -> Iterator[Bar]:
    step = after.step
    stated_s = step.stop.arrival_s
    leaves_s = before.end_s if stated_s is None else max(before.end_s, stated_s - step.drive_s)
    arrives_s = leaves_s + step.drive_s
    for start_s, end_s in ((before.end_s, leaves_s), (arrives_s, after.start_s)):
        if end_s > start_s:
            tip = f"Waiting {duration(end_s - start_s)}\nuntil {moment(end_s)}"
            yield Bar(BarKind.WAITING, start_s, end_s, _WAIT_BAND, tip)
    if step.drive_s:
        leg = f"{before.step.site_label} to {step.site_label}"
        tip = f"Driving {kilometres(step.distance_m)} km in {duration(step.drive_s)}\n{leg}"
        yield Bar(BarKind.DRIVING, leaves_s, arrives_s, _DRIVE_BAND, tip)


def _service_bars(stop: _Timed) -> Iterator[Bar]:
    step, action = stop.step, stop.step.stop.action
    if action in (Action.START, Action.END):
        return
    kinds = {Action.PICKUP: BarKind.PICKUP, Action.DELIVERY: BarKind.DELIVERY}
    subject = step.stop.request or step.stop.trailer or ""
    lines = [f"{step.action.capitalize()} {subject}", step.site_label, moment(stop.start_s)]
    if step.request:
        lines.append(f"{cargo_label(step.request)}; window: {window(step.visit)}")
    kind = kinds.get(action, BarKind.HITCHING)
    yield Bar(kind, stop.start_s, stop.end_s, _SERVICE_BAND, "\n".join(lines))


def _trailer_bars(timed: list[_Timed]) -> Iterator[Bar]:
    for trailer, group in groupby(pairwise(timed), key=lambda leg: leg[0].step.trailer):
        legs = list(group)
        if trailer:
            start_s, end_s = legs[0][0].start_s, legs[-1][1].end_s
            yield Bar(BarKind.TRAILER, start_s, end_s, _TRAILER_BAND, f"Trailer {trailer}")


def _load_bars(timed: list[_Timed]) -> Iterator[Bar]:
    """A box stands on the trailer's line: two high if it is 40ft, and on top if it came second."""
    aboard: dict[Request, tuple[int, int]] = {}
    for stop in timed:
        load = () if stop is timed[-1] else stop.step.load
        for request in [request for request in aboard if request not in load]:
            start_s, level = aboard.pop(request)
            units = request.size.units
            band = (_LOAD_TOP + (2 - level - units) * _UNIT_HEIGHT, units * _UNIT_HEIGHT - 0.02)
            kind = BarKind.EMPTY if is_empty(request) else BarKind.FULL
            yield Bar(kind, start_s, stop.end_s, band, f"{request.id}: {cargo_label(request)}")
        for request in load:
            is_floor_taken = any(level == 0 for _, level in aboard.values())
            aboard.setdefault(request, (stop.start_s, is_floor_taken and request.size.units == 1))
