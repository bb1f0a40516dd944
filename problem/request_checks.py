"""What requests must satisfy towards one another, and towards the trailers and depots they name."""

from collections.abc import Iterator, Mapping, Sequence, Set

from ttcrp.problem.errors import InputError
from ttcrp.problem.parts import (
    EmptyContainer,
    Link,
    Request,
    RequestKind,
    ReturnDepot,
    Size,
    Trailer,
)
from ttcrp.problem.spelling import quoted, suggestion

_FIRST_LEG_KINDS = {
    RequestKind.INBOUND_EMPTY: RequestKind.INBOUND_FULL,
    RequestKind.OUTBOUND_FULL: RequestKind.OUTBOUND_EMPTY,
}
_Stock = Set[tuple[str, Size, str | None]]


def faults_of_references(
    requests: Sequence[Request],
    trailers: Sequence[Trailer],
    containers: Sequence[EmptyContainer],
    return_depots: Sequence[ReturnDepot],
) -> Iterator[InputError]:
    requests_by_id = {request.id: request for request in requests}
    trailers_by_id = {trailer.id: trailer for trailer in trailers}
    depots_by_site = {depot.site: depot for depot in return_depots}
    stock = {(c.depot, c.size, line) for c in containers for line in (c.line, None)}
    second_legs: dict[str, str] = {}
    boxes_on_trailers: dict[str, str] = {}
    for request in requests:
        try:
            _check_named_depot(request, stock, depots_by_site)
            if request.follows is not None:
                _check_link(request, request.follows, requests_by_id)
                _check_only_second_leg(request, request.follows, second_legs)
            if request.trailer is not None:
                _check_trailer(request, request.trailer, trailers_by_id)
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


def _check_trailer(request: Request, name: str, trailers: Mapping[str, Trailer]) -> None:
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
