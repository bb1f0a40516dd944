"""Why a solution leaves requests unserved."""

from collections import Counter

from ttcrp.problem import Action, ContainerStock, Instance, Request, RequestKind, Size, Solution
from ttcrp.solver.bounds import servable_alone
from ttcrp.solver.result import UnservedReason


def unserved_reasons(
    instance: Instance, solution: Solution, container_stock: ContainerStock | str
) -> dict[str, UnservedReason]:
    """A reason for each request that no stop names, by id. The solution need not be valid."""
    stops = [stop for route in solution.routes for stop in route.stops]
    named = {stop.request for stop in stops}
    if all(request.id in named for request in instance.requests):
        return {}
    stock = ContainerStock(container_stock)
    empties = _empties(instance, stock)
    taken = Counter(r.size for r in instance.requests if r.id in named and _needs_empty(r))
    returnable = {size for depot in instance.return_depots for size in depot.sizes}
    trailers_left = len(instance.trailers) - sum(s.action is Action.TAKE_TRAILER for s in stops)
    has_idle_truck = len(solution.routes) < len(instance.trucks)
    has_drops = any(r.drop_trailer for r in instance.requests if r.id in named)

    def reason(request: Request, is_servable: bool) -> UnservedReason:
        if _needs_empty(request) and not empties[request.size]:
            return UnservedReason.NO_EMPTY
        if request.kind is RequestKind.INBOUND_EMPTY and request.size not in returnable:
            return UnservedReason.NO_RETURN_DEPOT
        if not is_servable and instance.trucks and instance.trailers:
            return UnservedReason.WINDOWS
        if _needs_empty(request) and taken[request.size] >= empties[request.size]:
            return UnservedReason.NO_EMPTY
        if trailers_left <= 0 and (has_idle_truck or has_drops or request.drop_trailer):
            return UnservedReason.NO_TRAILER
        return UnservedReason.FLEET

    return {
        request.id: reason(request, is_servable)
        for request, is_servable in zip(
            instance.requests, servable_alone(instance, stock), strict=True
        )
        if request.id not in named
    }


def _needs_empty(request: Request) -> bool:
    return request.kind is RequestKind.OUTBOUND_EMPTY


def _empties(instance: Instance, stock: ContainerStock) -> Counter[Size]:
    if stock is ContainerStock.UNLIMITED and instance.container_depots:
        return Counter(dict.fromkeys(Size, len(instance.requests)))
    return Counter(container.size for container in instance.containers)
