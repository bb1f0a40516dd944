"""Requests in the format that Nguyen and Pham published, where each kind has its own keys."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from ttcrp.formats.fields import moment_text, read_moment, stated, whole
from ttcrp.problem import Request, RequestKind, Size, Visit
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import closest, quoted


class End(NamedTuple):
    """The keys of one end of a request. `site` is None where the solver chooses."""

    site: str | None
    event: str
    service: str
    action: str

    @property
    def bounds(self) -> tuple[str, str]:
        return f"earlyDateTime{self.event}", f"lateDateTime{self.event}"


class Keys(NamedTuple):
    requests: str
    unscheduled: str
    pickup: End
    delivery: End

    @property
    def of_a_request(self) -> set[str]:
        """The keys that are read in each request of this kind."""
        sites = filter(None, (self.pickup.site, self.delivery.site))
        bounds = (*self.pickup.bounds, *self.delivery.bounds)
        return {"orderCode", "isBreakRomooc", *SIZE_KEYS, *sites, *bounds}


_LINK_EMPTY, _UNLINK_EMPTY = "linkEmptyContainerDuration", "unlinkEmptyContainerDuration"
_LINK_FULL, _UNLINK_FULL = "linkLoadedContainerDuration", "unlinkLoadedContainerDuration"
SERVICE_KEYS = (_LINK_EMPTY, _UNLINK_EMPTY, _LINK_FULL, _UNLINK_FULL)
SIZE_KEYS = ("containerType", "containerCategory", "categoryCode")
# A length in feet, as in 40HC, or an ISO 6346 code such as 22G1. A 45ft box fills a trailer too.
_SIZE = re.compile(r"([24])(?:[025](?!\d).*|\d[A-Z]\d)")

KEYS = {
    RequestKind.OUTBOUND_EMPTY: Keys(
        "exEmptyRequests",
        "unscheduledExEmptyRequests",
        End(None, "PickupAtDepot", _LINK_EMPTY, "PICKUP_EMPTYCONT"),
        End("wareHouseCode", "LoadAtWarehouse", _UNLINK_EMPTY, "WH_DELIVERY_EMPTYCONT"),
    ),
    RequestKind.OUTBOUND_FULL: Keys(
        "exLadenRequests",
        "unscheduledExLadenRequests",
        End("wareHouseCode", "AttachAtWarehouse", _LINK_FULL, "WH_PICKUP_FULLCONT"),
        End("portCode", "UnloadAtPort", _UNLINK_FULL, "PORT_DELIVERY_FULLCONT"),
    ),
    RequestKind.INBOUND_EMPTY: Keys(
        "imEmptyRequests",
        "unscheduledImEmptyRequests",
        End("wareHouseCode", "AttachAtWarehouse", _LINK_EMPTY, "WH_PICKUP_EMPTYCONT"),
        End(None, "ReturnEmptyAtDepot", _UNLINK_EMPTY, "DELIVERY_EMPTYCONT"),
    ),
    RequestKind.INBOUND_FULL: Keys(
        "imLadenRequests",
        "unscheduledImLadenRequests",
        End("portCode", "PickupAtPort", _LINK_FULL, "PORT_PICKUP_FULLCONT"),
        End("wareHouseCode", "UnloadAtWarehouse", _UNLINK_FULL, "WH_DELIVERY_FULLCONT"),
    ),
}


def positional_id(kind: RequestKind, position: int) -> str:
    """The id of a request that has no `orderCode`: every `id` in the published files is 0."""
    return f"{kind}-{position}"


def read_size(entry: Mapping[str, Any], place: str) -> Size | None:
    """The size that a request, a container or a depot states, if any."""
    sizes = set()
    for key in filter(entry.get, SIZE_KEYS):
        text = str(whole(entry[key])).strip().upper()
        if match := _SIZE.fullmatch(text):
            sizes.add(Size(10 * int(match[1])))
        elif key != "containerType" or re.search(r"\d", text):  # a type may be a word, such as DRY
            problem = f"{key} {quoted(entry[key])} is not a size"
            raise InputError(problem, place=place, mend="Write 20 or 40.")
    if len(sizes) > 1:
        keys = " and ".join(filter(entry.get, SIZE_KEYS))
        raise InputError(f"{keys} state different sizes", place=place, mend="Keep one of them.")
    return next(iter(sizes), None)


def read_request(
    entry: Mapping[str, Any],
    kind: RequestKind,
    name: str,
    services_s: Mapping[str, int],
    place: str,
    clock: Clock = WALL_CLOCK,
) -> Request:
    """A request whose sites are still the codes of its port and warehouse."""
    keys = KEYS[kind]
    _check_bound_keys(entry, (*keys.pickup.bounds, *keys.delivery.bounds), place)
    drop_trailer = entry.get("isBreakRomooc") or False
    if drop_trailer not in (False, True):
        problem = f"isBreakRomooc is {quoted(drop_trailer)}"
        raise InputError(problem, place=place, mend="Write true or false.")
    return Request(
        id=name,
        kind=kind,
        size=read_size(entry, place) or Size.FT20,
        pickup=_read_visit(entry, keys.pickup, services_s, place, clock),
        delivery=_read_visit(entry, keys.delivery, services_s, place, clock),
        drop_trailer=bool(drop_trailer),
    )


def _check_bound_keys(entry: Mapping[str, Any], bounds: tuple[str, ...], place: str) -> None:
    """A misspelt bound would open a window, which is worth more than a note."""
    for key in entry:
        if key not in bounds and "datetime" in key.lower():
            near = closest(key, bounds, likeness=0.93)
            if near and near not in entry:
                mend = f"Did you mean {quoted(near)}?"
                raise InputError(f"unknown key {quoted(key)}", place=place, mend=mend)


def _read_visit(
    entry: Mapping[str, Any], end: End, services_s: Mapping[str, int], place: str, clock: Clock
) -> Visit:
    if end.site and entry.get(end.site) is None:
        raise InputError(f"key {quoted(end.site)} is missing", place=place, mend="Add it.")
    earliest_s, latest_s = (
        None
        if entry.get(key) in (None, "")
        else read_moment(str(entry[key]), f"{place}.{key}", clock)
        for key in end.bounds
    )
    return Visit(
        site=str(entry[end.site]) if end.site else None,
        earliest_s=earliest_s,
        latest_s=latest_s,
        service_s=services_s.get(end.service, 0),
    )


def request_entry(request: Request, *, with_id: bool) -> dict[str, Any]:
    keys = KEYS[request.kind]
    entry = stated(
        id=0,
        orderCode=request.id if with_id else None,
        isBreakRomooc=request.drop_trailer,
        containerType=str(request.size.value),
    )
    for end, visit in ((keys.pickup, request.pickup), (keys.delivery, request.delivery)):
        for key, moment_s in zip(end.bounds, (visit.earliest_s, visit.latest_s), strict=True):
            entry[key] = moment_text(moment_s, separator=" ")
        if end.site:
            entry[end.site] = visit.site
    return stated(**entry)
