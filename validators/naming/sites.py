"""Filling in the sites that a solution leaves out because they follow from the rest."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from ttcrp.problem import Action, InputError, RequestKind, Route, Stop
from ttcrp.problem.spelling import quoted
from ttcrp.validators.catalogue import CARGO_ACTIONS, YARD_ACTIONS, Catalogue, yards_of
from ttcrp.validators.naming.containers import free_containers
from ttcrp.validators.naming.trailers import free_trailers
from ttcrp.validators.outline import Position, stop_at, trailer_journeys, with_stops


def with_sites(routes: Sequence[Route], catalogue: Catalogue) -> list[Route]:
    """Raises InputError for a stop that could be at several sites: that is not yet a plan.

    An end stop with a choice of sites stays open until the times are known.
    """
    if all(stop.site is not None for route in routes for stop in route.stops):
        return list(routes)
    locator = _Locator(routes, catalogue)
    # Where an unnamed trailer may be returned depends on where it was taken.
    stops = [(i, number) for i, route in enumerate(routes) for number in range(len(route.stops))]
    returns = {p for p in stops if stop_at(routes, p).action is Action.RETURN_TRAILER}
    routes = locator.located(routes, {p: None for p in stops if p not in returns})
    depots: dict[Position, str | None] = dict.fromkeys(sorted(returns))
    for journey in trailer_journeys(routes, catalogue):
        depots[journey[-1]] = stop_at(routes, journey[0]).site
    return [with_end_at_park(route, catalogue) for route in locator.located(routes, depots)]


def with_end_at_park(route: Route, catalogue: Catalogue) -> Route:
    """A truck that parks last of all at one of its end sites stays there, unless it says not."""
    (*stops, end), truck = route.stops, catalogue.trucks.get(route.truck)
    is_home = truck and stops[-1].action is Action.PARK and stops[-1].site in truck.end_sites
    if end.site is None and is_home:
        return replace(route, stops=(*stops, replace(end, site=stops[-1].site)))
    return route


class _Locator:
    def __init__(self, routes: Sequence[Route], catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.return_sites_by_depot: dict[str, set[str]] = {}
        for trailer in free_trailers(routes, catalogue):
            self.return_sites_by_depot.setdefault(trailer.depot, set()).update(trailer.return_sites)
        self.lines_in_stock = {
            shelf: {empty.line for empty in empties}
            for shelf, empties in free_containers(routes, catalogue).items()
        }

    def located(
        self, routes: Sequence[Route], trailer_depots: Mapping[Position, str | None]
    ) -> list[Route]:
        """Fills in the sites at the given positions, each with the depot of its trailer."""
        located = {}
        for (index, number), depot in trailer_depots.items():
            truck, stop = routes[index].truck, routes[index].stops[number]
            if stop.site is None:
                sites = set(self._possible_sites(stop, truck, depot))
                if len(sites) == 1:
                    located[index, number] = replace(stop, site=sites.pop())
                elif sites and stop.action is not Action.END:
                    raise _open_choice(truck, number, stop, sites)
        return with_stops(routes, located)

    def _possible_sites(
        self, stop: Stop, truck_id: str, trailer_depot: str | None
    ) -> Iterable[str]:
        if stop.action in CARGO_ACTIONS:
            return self._cargo_sites(stop)
        if stop.action in YARD_ACTIONS:
            if not (truck := self.catalogue.trucks.get(truck_id)):
                return ()
            if stop.action is Action.PARK:
                return yards_of(truck)
            return [truck.start_site] if stop.action is Action.START else truck.end_sites
        taking = stop.action is Action.TAKE_TRAILER
        if trailer := self.catalogue.trailers.get(stop.trailer):
            return [trailer.depot] if taking else trailer.return_sites
        if stop.trailer is not None:
            return ()
        if taking:
            return self.return_sites_by_depot
        return self.return_sites_by_depot.get(trailer_depot or "", ())

    def _cargo_sites(self, stop: Stop) -> Iterable[str]:
        request = self.catalogue.request_at(stop)
        may_take_empty = stop.action is Action.PICKUP and (
            request is None or request.kind is RequestKind.OUTBOUND_EMPTY
        )
        if may_take_empty and stop.container is not None:
            container = self.catalogue.containers.get(stop.container)
            return [container.depot] if container else ()
        if request is None:
            return self.catalogue.instance.site_index if stop.request is None else ()
        if may_take_empty and self.catalogue.stock_is_limited and not request.named_depot:
            stock = {
                d: lines for (d, size), lines in self.lines_in_stock.items() if size is request.size
            }
            return [d for d in stock if request.line and request.line in stock[d]] or stock
        sites = self.catalogue.allowed_sites(request, stop.action)
        if request.kind is RequestKind.INBOUND_EMPTY and stop.action is Action.DELIVERY:
            return [s for s in sites if self.catalogue.takes_line(s, request.line)] or sites
        return sites


def _open_choice(truck: str, number: int, stop: Stop, sites: Collection[str]) -> InputError:
    first, second = sorted(sites)[:2]
    return InputError(
        f"this {stop.action} names no site, and could be at {quoted(first)} or {quoted(second)}",
        place=f"truck {quoted(truck)}, stop {number}",
        mend="State its site.",
    )
