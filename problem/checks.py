"""What every instance must satisfy, whether it was read from a file or built in Python."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from ttcrp.problem import limits
from ttcrp.problem.clock import Clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_TRAILER_UNITS
from ttcrp.problem.parts import (
    PRICES,
    CalendarSpan,
    Costs,
    DrivingLimit,
    EmptyContainer,
    Link,
    Period,
    Request,
    RequestKind,
    ReturnDepot,
    Site,
    SiteKind,
    Size,
    SpeedProfile,
    Trailer,
    TravelMeasure,
    Truck,
    Visit,
    Zone,
)
from ttcrp.problem.spelling import quoted, suggestion
from ttcrp.problem.value_checks import (
    check_amount,
    check_duration,
    check_id,
    check_labels,
    check_periods,
    check_price,
    check_type,
    check_weight,
    check_window,
)

if TYPE_CHECKING:
    from ttcrp.problem.instance import Instance

_FIRST_LEG_KINDS = {
    RequestKind.INBOUND_EMPTY: RequestKind.INBOUND_FULL,
    RequestKind.OUTBOUND_FULL: RequestKind.OUTBOUND_EMPTY,
}
_Stock = Set[tuple[str, Size, str | None]]


class _Scope(NamedTuple):
    sites: Collection[str]
    trucks: Collection[str]
    profiles: Collection[str]
    clock: Clock


def faults_of_instance(it: "Instance") -> Iterator[InputError]:
    """All but those of the matrices, in linear time. A fault that hides others is raised."""
    checks: tuple[Callable[[], None], ...] = (
        lambda: check_type(it.name, str, "name"),
        lambda: check_type(it.travel_measure, TravelMeasure, "travel_measure"),
        lambda: check_duration(it.trailer_pickup_s, "trailer_pickup_s"),
        lambda: check_duration(it.trailer_return_s, "trailer_return_s"),
        lambda: check_amount(it.trailer_units, "trailer_units", "units", 1, MAX_TRAILER_UNITS),
        lambda: None if it.payload_kg is None else check_weight(it.payload_kg, "payload_kg"),
        lambda: check_driving_limits(it.driving_limits),
        lambda: None if it.costs is None else check_costs(it.costs),
    )
    for check in checks:
        try:
            check()
        except InputError as error:
            yield error
    yield from _faults_of_parts(it)
    yield from _faults_of_references(it)


def _faults_of_parts(it: "Instance") -> Iterator[InputError]:
    request_checks = (_check_request, _check_pickup, _check_delivery, _check_windows, _check_terms)
    profiles = it.speed_profiles
    groups: list[tuple[str, Sequence[Any], type, int, Sequence[Any]]] = [
        ("site", it.sites, Site, limits.MAX_SITES, [_check_site]),
        ("truck", it.trucks, Truck, limits.MAX_TRUCKS, [_check_truck]),
        ("trailer", it.trailers, Trailer, limits.MAX_TRAILERS, [_check_trailer]),
        ("container", it.containers, EmptyContainer, limits.MAX_CONTAINERS, [_check_empty]),
        ("return depot", it.return_depots, ReturnDepot, limits.MAX_SITES, [_check_depot]),
        ("request", it.requests, Request, limits.MAX_REQUESTS, request_checks),
        ("speed profile", profiles, SpeedProfile, limits.MAX_SPEED_PROFILES, [_check_profile]),
    ]
    for noun, things, expected, limit, _ in groups:
        limits.check_count(len(things), limit, f"{noun}s")
        yield from _faults_of_ids(things, expected, noun)
    if not it.sites:
        raise InputError("there are no sites", mend="List one at least.")
    steps = sum(len(each.steps) for each in profiles if isinstance(each.steps, tuple))
    limits.check_count(steps, limits.MAX_SPEED_STEPS, "steps of speed profiles")
    shifts = sum(len(each.shifts_s) for each in it.trucks if isinstance(each.shifts_s, tuple))
    limits.check_count(shifts, limits.MAX_SHIFTS, "shifts")
    scope = _Scope(_ids(it.sites), _ids(it.trucks), _ids(profiles), it.clock)
    for noun, things, _, _, checks in groups:
        for thing, check in product(things, checks):
            try:
                check(thing, scope)
            except InputError as error:
                yield error.at(f"{noun} {quoted(_id_of(thing))}")


def _ids(things: Iterable[Site | Truck | SpeedProfile]) -> Collection[str]:
    return dict.fromkeys(thing.id for thing in things)


def check_costs(costs: Costs) -> None:
    check_type(costs, Costs, "costs")
    if costs.currency != "":
        check_id(costs.currency, "a currency", place="costs")
    for price in PRICES:
        check_price(getattr(costs, price), f"{price} of costs")


def check_driving_limits(driving_limits: Sequence[DrivingLimit]) -> None:
    for number, limit in enumerate(driving_limits, start=1):
        _check_driving_limit(limit, f"driving limit number {number}")
    spans = [limit.per for limit in driving_limits]
    if spans.count(None) > limits.MAX_DRIVING_LIMITS:
        raise InputError(
            f"there are {spans.count(None)} driving limits with a pause",
            mend=f"Give at most {limits.MAX_DRIVING_LIMITS}.",
        )
    for span in CalendarSpan:
        if spans.count(span) > 1:
            problem = f"there are {spans.count(span)} driving limits per {span}"
            raise InputError(problem, mend="Keep the lowest.")


def _check_driving_limit(limit: DrivingLimit, name: str) -> None:
    check_type(limit, DrivingLimit, name)
    check_duration(limit.drive_s, f"drive_s of {name}", least=1)
    check_type(limit.service_counts, bool, f"service_counts of {name}")
    if limit.per is None:
        check_duration(limit.pause_s, f"pause_s of {name}", least=1)
        if limit.duty_s is not None:
            check_duration(limit.duty_s, f"duty_s of {name}", least=limit.drive_s)
        return
    check_type(limit.per, CalendarSpan, f"per of {name}")
    if limit != DrivingLimit(drive_s=limit.drive_s, per=limit.per):
        raise InputError(
            f"{name} is per {limit.per}, and also speaks of a pause",
            mend="Give it drive_s and per alone, and make the pause a limit of its own.",
        )


def _id_of(thing: Any) -> Any:
    return thing.site if isinstance(thing, ReturnDepot) else thing.id


def _faults_of_ids(things: Iterable[object], expected: type, noun: str) -> Iterator[InputError]:
    numbers: dict[str, int] = {}
    for number, thing in enumerate(things, start=1):
        check_type(thing, expected, f"{noun} number {number}")
        name = _id_of(thing)
        try:
            check_id(name, place=f"{noun} number {number}")
        except InputError as error:
            yield error
        if numbers.setdefault(name, number) != number:
            yield InputError(
                f"duplicate id {quoted(name)}",
                place=f"{noun}s number {numbers[name]} and {number}",
                mend=f"Give each {noun} its own id.",
            )


def _check_site(site: Site, scope: _Scope) -> None:
    check_type(site.kind, SiteKind, "kind")
    check_type(site.estimated, bool, "estimated")
    if site.name is not None:
        check_type(site.name, str, "name")
    if (site.lat is None) != (site.lon is None):
        raise InputError("only one of lat and lon is given", mend="Give both or neither.")
    for name, degrees, limit in (("lat", site.lat, 90), ("lon", site.lon, 180)):
        if degrees is not None and not (isinstance(degrees, int | float) and abs(degrees) <= limit):
            raise InputError(
                f"{name} is {quoted(degrees)}", mend=f"Give degrees from -{limit} to {limit}."
            )
    if site.open_s is not None:
        check_periods(site.open_s, "opening period", scope.clock)
    if site.zone is not None:
        check_type(site.zone, Zone, "zone")
        _check_reference(site.zone.profile, "its zone's profile", scope.profiles, "speed profile")
        check_duration(site.zone.inside_s, "inside_s")


def _check_profile(profile: SpeedProfile, scope: _Scope) -> None:
    check_type(profile.steps, tuple, "steps")
    before_s = -1
    for number, step in enumerate(profile.steps, start=1):
        name = f"step number {number}"
        if not isinstance(step, tuple) or len(step) != 2 or None in step:
            raise InputError(f"{name} is {quoted(step)}", mend="Give a moment and a percentage.")
        from_s, percent = step
        check_window(from_s, None, name, scope.clock)
        check_amount(percent, f"the speed of {name}", "percent", 0, limits.MAX_SPEED_PERCENT)
        if from_s <= before_s:
            raise InputError(
                f"{name} begins at {scope.clock.to_text(from_s)}, no later than the one before it",
                mend="List the steps in ascending order, one for each time.",
            )
        before_s = from_s
    if profile.steps and not profile.steps[-1][1]:
        raise InputError(
            "its last step is at 0%, so a truck could stand for ever",
            mend="Add a step from when trucks may move again.",
        )


def _check_truck(truck: Truck, scope: _Scope) -> None:
    _check_reference(truck.start_site, "start site", scope.sites)
    _check_choice(truck.end_sites, "end site", scope.sites)
    check_type(truck.available_from_s, int, "available_from_s")
    check_window(truck.available_from_s, truck.available_until_s, "availability", scope.clock)
    check_labels(truck.labels)
    if truck.payload_kg is not None:
        check_weight(truck.payload_kg, "payload_kg")
    if truck.shifts_s is not None:
        check_periods(truck.shifts_s, "shift", scope.clock)
        _check_shifts_are_available(truck, truck.shifts_s, scope.clock)


def _check_shifts_are_available(truck: Truck, shifts: Sequence[Period], clock: Clock) -> None:
    mend = "Shorten the shift, or widen the truck's availability."
    if shifts[0][0] < truck.available_from_s:
        raise InputError(
            f"its first shift begins at {clock.to_text(shifts[0][0])}, "
            f"before it is available at {clock.to_text(truck.available_from_s)}",
            mend=mend,
        )
    if truck.available_until_s is not None and shifts[-1][1] > truck.available_until_s:
        raise InputError(
            f"its last shift ends at {clock.to_text(shifts[-1][1])}, "
            f"but it is available only until {clock.to_text(truck.available_until_s)}",
            mend=mend,
        )


def _check_trailer(trailer: Trailer, scope: _Scope) -> None:
    _check_reference(trailer.depot, "depot", scope.sites)
    _check_choice(trailer.return_sites, "return site", scope.sites)
    check_window(trailer.available_from_s, None, "availability", scope.clock)
    if trailer.payload_kg is not None:
        check_weight(trailer.payload_kg, "payload_kg")
    if trailer.units is not None:
        check_amount(trailer.units, "units", "units", 1, MAX_TRAILER_UNITS)


def _check_empty(container: EmptyContainer, scope: _Scope) -> None:
    _check_reference(container.depot, "depot", scope.sites)
    check_type(container.size, Size, "size")
    if container.line is not None:
        check_id(container.line, "a shipping line")


def _check_depot(depot: ReturnDepot, scope: _Scope) -> None:
    _check_reference(depot.site, "site", scope.sites)
    check_type(depot.sizes, tuple, "sizes")
    for size in depot.sizes:
        check_type(size, Size, "size")
    if not depot.sizes:
        raise InputError("it takes no size", mend="Give 20, 40 or both.")
    if depot.lines is not None:
        check_type(depot.lines, tuple, "lines")
        if not depot.lines:
            raise InputError("it takes no line", mend="Name one, or leave lines out to take all.")
        for line in depot.lines:
            check_id(line, "a shipping line")


def _check_request(request: Request, scope: _Scope) -> None:
    check_type(request.kind, RequestKind, "kind")
    check_type(request.size, Size, "size")
    check_type(request.drop_trailer, bool, "drop_trailer")
    check_type(request.pickup, Visit, "pickup")
    check_type(request.delivery, Visit, "delivery")
    check_weight(request.weight_kg, "weight_kg")
    check_labels(request.labels)
    check_window(request.known_from_s, None, "known_from", scope.clock)
    if request.line is not None:
        check_id(request.line, "a shipping line")
    if request.trailer is not None:
        check_type(request.trailer, str, "trailer")
    if request.follows is not None:
        check_type(request.follows, Link, "follows")
        check_type(request.follows.request, str, "the request that it follows")
        check_duration(request.follows.wait_s, "wait_s")
        check_type(request.follows.stay, bool, "stay")


def _check_pickup(request: Request, scope: _Scope) -> None:
    if request.pickup.site is not None or request.kind is not RequestKind.OUTBOUND_EMPTY:
        _check_reference(request.pickup.site, "pickup site", scope.sites)


def _check_delivery(request: Request, scope: _Scope) -> None:
    if request.delivery.site is not None or request.kind is not RequestKind.INBOUND_EMPTY:
        _check_reference(request.delivery.site, "delivery site", scope.sites)


def _check_windows(request: Request, scope: _Scope) -> None:
    for end, visit in (("pickup", request.pickup), ("delivery", request.delivery)):
        check_window(visit.earliest_s, visit.latest_s, f"{end} window", scope.clock)
        check_duration(visit.service_s, f"{end} service_s")
        check_window(visit.due_s, None, f"{end} due time", scope.clock)
        if visit.per_late_hour is not None:
            check_price(visit.per_late_hour, f"{end} per_late_hour")


def _check_terms(request: Request, scope: _Scope) -> None:
    check_type(request.alone, bool, "alone")
    if request.trucks is not None:
        _check_choice(request.trucks, "truck", scope.trucks, "truck")
    if request.outsource_cost is not None:
        check_price(request.outsource_cost, "outsource_cost")


def _check_choice(
    names: tuple[str, ...], role: str, known: Collection[str], noun: str = "site"
) -> None:
    check_type(names, tuple, f"{role}s")
    if not names:
        raise InputError(f"it has no {role}", mend="Give one at least.")
    for name in names:
        _check_reference(name, role, known, noun)


def _check_reference(name: object, role: str, known: Collection[str], noun: str = "site") -> None:
    if name is None:
        raise InputError(f"it has no {role}", mend="Give one.")
    check_type(name, str, role)
    if name not in known:
        mend = suggestion(str(name), list(known)) if known else f"Add the {noun}."
        raise InputError(f"{role} {quoted(name)} is not a {noun}", mend=mend)


def _faults_of_references(it: "Instance") -> Iterator[InputError]:
    """Of requests towards one another, and towards the trailers and depots that they name."""
    requests_by_id = {request.id: request for request in it.requests}
    trailers_by_id = {trailer.id: trailer for trailer in it.trailers}
    depots_by_site = {depot.site: depot for depot in it.return_depots}
    stock = {(c.depot, c.size, line) for c in it.containers for line in (c.line, None)}
    second_legs: dict[str, str] = {}
    boxes_on_trailers: dict[str, str] = {}
    for request in it.requests:
        try:
            _check_named_depot(request, stock, depots_by_site)
            if request.follows is not None:
                _check_link(request, request.follows, requests_by_id)
                _check_only_second_leg(request, request.follows, second_legs)
            if request.trailer is not None:
                _check_standing_trailer(request, request.trailer, trailers_by_id)
                _check_only_box(request, request.trailer, boxes_on_trailers)
        except InputError as error:
            yield error.at(f"request {quoted(request.id)}")


def _check_named_depot(request: Request, stock: _Stock, depots: Mapping[str, ReturnDepot]) -> None:
    if (site := request.named_depot) is None:
        return
    of_line = "" if request.line is None else f" of line {quoted(request.line)}"
    empty = f"{request.size}ft empty{of_line}"
    if request.kind is RequestKind.OUTBOUND_EMPTY:
        if (site, request.size, request.line) not in stock:
            raise InputError(
                f"the pickup names site {quoted(site)}, which holds no {empty}",
                mend="Add one to its containers, name another depot, or leave the site out.",
            )
        return
    depot = depots.get(site)
    if (
        depot is None
        or request.size not in depot.sizes
        or not (request.line is None or depot.lines is None or request.line in depot.lines)
    ):
        raise InputError(
            f"the delivery names site {quoted(site)}, which takes back no {empty}",
            mend="Name a return depot that does, or leave the site out.",
        )


def _check_link(second: Request, link: Link, requests: Mapping[str, Request]) -> None:
    follows = f"it follows {quoted(link.request)}"
    if link.request == second.id:
        raise InputError("it follows itself", mend="Name the request of the box's first leg.")
    if (first := requests.get(link.request)) is None:
        others = [name for name in requests if name != second.id]
        mend = suggestion(link.request, others) if others else "Add the first leg."
        raise InputError(f"{follows}, which is not a request", mend=mend)
    if _FIRST_LEG_KINDS.get(second.kind) is not first.kind:
        raise InputError(
            f"{follows}, but an {second.kind} cannot follow an {first.kind}",
            mend="A second leg is an IE after an IF, or an OF after an OE.",
        )
    if first.delivery.site != second.pickup.site:
        raise InputError(
            f"{follows}, which is delivered to {quoted(first.delivery.site)}, "
            f"but it is picked up at {quoted(second.pickup.site)}",
            mend="The second leg starts where the first ends: correct one of the two sites.",
        )
    if first.size is not second.size:
        raise InputError(
            f"{follows}, which is {first.size}ft, but it is {second.size}ft",
            mend="Both legs move the same box: correct one of the two sizes.",
        )
    if link.stay and first.drop_trailer:
        raise InputError(
            f"{follows} with stay, but that request drops its trailer",
            mend="Either the truck stays or it drops the trailer: remove one of the two.",
        )


def _check_only_second_leg(second: Request, link: Link, second_legs: dict[str, str]) -> None:
    if (other := second_legs.setdefault(link.request, second.id)) != second.id:
        raise InputError(
            f"it follows {quoted(link.request)}, and so does {quoted(other)}",
            mend="A box has one second leg: remove one of the two links.",
        )


def _check_standing_trailer(request: Request, name: str, trailers: Mapping[str, Trailer]) -> None:
    stands = f"it stands on trailer {quoted(name)}"
    if request.follows is not None:
        raise InputError(
            f"{stands}, and also follows {quoted(request.follows.request)}",
            mend="Leave the trailer out: a second leg stands on the one that its first leg drops.",
        )
    if name not in trailers:
        mend = suggestion(name, trailers) if trailers else "Add it to the trailers."
        raise InputError(f"{stands}, which is not among the trailers", mend=mend)
    if (depot := trailers[name].depot) != request.pickup.site:
        site = "any depot" if request.pickup.site is None else quoted(request.pickup.site)
        raise InputError(
            f"{stands}, which is at {quoted(depot)}, but it is picked up at {site}",
            mend="Make the trailer's depot and the pickup's site the same.",
        )


def _check_only_box(request: Request, trailer: str, boxes: dict[str, str]) -> None:
    if (other := boxes.setdefault(trailer, request.id)) != request.id:
        raise InputError(
            f"it stands on trailer {quoted(trailer)}, and so does {quoted(other)}",
            mend="A standing trailer holds one box: correct one of the two.",
        )
