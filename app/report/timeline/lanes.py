"""The timeline as coloured bars in rows. The page and the figure draw the same bars."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ttcrp.problem import Instance, Period, Request, Site, Visit
from ttcrp.problem.spelling import counted, listed
from ttcrp.report.style import BarKind, MarkKind
from ttcrp.report.timeline.times import LocalTimes
from ttcrp.report.wording import MOST_LISTED, cargo, labelled, lines, link

Band = tuple[float, float]
"""The top and the height of a bar, as shares of its row."""

HOUR_S = 3600

LINK_HEIGHT = 0.17
"""How far down its lane the end of a link is marked, as a share of the lane."""

_CLOSED_BAND: Band = (0.15, 0.7)


@dataclass(frozen=True, slots=True)
class Bar:
    """`step` is the number of the stop that it stands for, if it does."""

    kind: BarKind
    start_s: int
    end_s: int
    band: Band
    tip: str
    step: int | None = None


class Mark(NamedTuple):
    kind: MarkKind
    moment_s: int
    tip: str
    step: int | None = None


class Connector(NamedTuple):
    """A line from an order's first delivery to its second pickup, each in its truck's lane."""

    from_lane: int
    from_s: int
    to_lane: int
    to_s: int


@dataclass(frozen=True, slots=True)
class Lane:
    label: str
    bars: Sequence[Bar]
    marks: Sequence[Mark] = ()
    tip: str = ""


def span_s(lanes: Sequence[Lane]) -> Period:
    """The time to show. A far deadline is cut off, rather than squeeze the work into a corner."""
    bars = [bar for lane in lanes for bar in lane.bars]
    work = [bar for bar in bars if bar.kind.is_work]
    moments_s = [moment_s for bar in work or bars for moment_s in (bar.start_s, bar.end_s)]
    if not work:
        moments_s += [mark.moment_s for lane in lanes for mark in lane.marks]
    first_s, last_s = min(moments_s, default=0), max(moments_s, default=HOUR_S)
    margin_s = max((last_s - first_s) // 60, 1)
    return first_s - margin_s, last_s + margin_s


def known_marks(requests: Iterable[Request], times: LocalTimes) -> list[Mark]:
    return [
        Mark(MarkKind.KNOWN, request.known_from_s, lines(request.id, times.known(request)))
        for request in requests
        if request.known_from_s is not None
    ]


def due_marks(request: Request, visit: Visit, times: LocalTimes) -> list[Mark]:
    if visit.due_s is None:
        return []
    tip = lines(f"{request.id} is due at {visit.site or 'a depot'}", times.moment(visit.due_s))
    return [Mark(MarkKind.DUE, visit.due_s, tip)]


def closed_periods(site: Site, first_s: int, last_s: int) -> Iterator[Period]:
    """When the site is closed between two moments. After its last period it stays closed."""
    if site.open_s is None:
        return
    for opens_s, closes_s in (*site.open_s, (last_s, last_s)):
        if first_s < min(opens_s, last_s):
            yield first_s, min(opens_s, last_s)
        first_s = max(first_s, closes_s)


def site_lanes(sites: Iterable[Site], times: LocalTimes, first_s: int, last_s: int) -> list[Lane]:
    """The closed hours, in one lane for all the sites that keep the same ones."""
    alike: defaultdict[tuple[Period, ...], list[str]] = defaultdict(list)
    for site in sites:
        if closed_s := tuple(closed_periods(site, first_s, last_s)):
            alike[closed_s].append(site.id)

    def lane(closed_s: Sequence[Period], ids: Sequence[str]) -> Lane:
        names = listed(ids, MOST_LISTED)
        bars = [
            Bar(BarKind.CLOSED, *span, _CLOSED_BAND, lines(f"Closed {times.period(*span)}", names))
            for span in closed_s
        ]
        return Lane(_label(ids), bars, tip=lines(counted(len(ids), "site"), names))

    return [lane(closed_s, ids) for closed_s, ids in alike.items()]


def zone_lanes(
    instance: Instance, sites: Iterable[Site], times: LocalTimes, first_s: int, last_s: int
) -> Iterator[Lane]:
    """The hours at which trucks stand in the zones of these sites."""
    inside: defaultdict[str, list[str]] = defaultdict(list)
    for site in sites:
        if site.zone:
            inside[site.zone.profile].append(site.id)
    for profile in (each for each in instance.speed_profiles if each.id in inside):
        ids = inside[profile.id]
        tip = lines(profile.id, listed(ids, MOST_LISTED))
        closed_s = [
            (from_s, to_s)
            for (from_s, percent), (to_s, _) in pairwise(profile.steps)
            if percent == 0 and from_s < last_s and to_s > first_s
        ]
        bars = [
            Bar(BarKind.ZONE_CLOSED, *span, _CLOSED_BAND, f"Closed {times.period(*span)}\n{tip}")
            for span in closed_s
        ]
        if bars:
            yield Lane(_label(ids), bars, tip=tip)


def _label(ids: Sequence[str]) -> str:
    return f"{ids[0]} +{len(ids) - 1}" if ids[1:] else ids[0]


def request_lanes(instance: Instance) -> list[Lane]:
    """Each request's two windows, soonest first: the timeline of an instance that has no plan."""
    times = LocalTimes(instance.clock)
    bounds_s = [truck.available_from_s for truck in instance.trucks]
    bounds_s += [bound for request in instance.requests for bound in _bounds_s(request)]
    first_s = min(bounds_s, default=0)
    last_s = max([first_s + HOUR_S, *bounds_s])

    def bar(request: Request, visit: Visit, kind: BarKind, middle: float) -> Bar:
        height = 0.12 if visit.earliest_s is None or visit.latest_s is None else 0.4
        band = (middle - height / 2, height)
        place = visit.site or "a depot"
        title = f"{request.id} ({request.kind}, {cargo(request)})"
        details = times.limits(visit), link(request), labelled(request.labels)
        start_s = first_s if visit.earliest_s is None else visit.earliest_s
        end_s = last_s if visit.latest_s is None else visit.latest_s
        return Bar(kind, start_s, end_s, band, lines(title, f"{kind.label} at {place}", *details))

    return [
        Lane(
            request.id,
            [
                bar(request, request.pickup, BarKind.PICKUP_WINDOW, 0.3),
                bar(request, request.delivery, BarKind.DELIVERY_WINDOW, 0.7),
            ],
            known_marks([request], times)
            + due_marks(request, request.pickup, times)
            + due_marks(request, request.delivery, times),
        )
        for request in sorted(instance.requests, key=lambda r: min(_bounds_s(r), default=first_s))
    ]


def _bounds_s(request: Request) -> list[int]:
    visits = (request.pickup, request.delivery)
    return [s for v in visits for s in (v.earliest_s, v.due_s, v.latest_s) if s is not None]
