"""Filling in the times that a solution leaves out: each is as early as can be."""

from dataclasses import replace

from ttcrp.problem import Action, Route, Stop, Truck
from ttcrp.validators.catalogue import Catalogue


def scheduled(route: Route, catalogue: Catalogue) -> Route:
    """Stated times are kept, right or wrong, and later ones follow from them."""
    truck = catalogue.trucks.get(route.truck)
    site, left_s = route.stops[0].site, truck.available_from_s if truck else 0
    stops = []
    for stop in route.stops:
        if truck and stop.action is Action.END and stop.site is None:
            stop = replace(stop, site=_best_end_site(truck, stop, site, left_s, catalogue))
        visit = catalogue.visit_at(stop)
        arrival_s, start_s, departure_s = stop.arrival_s, stop.start_s, stop.departure_s
        if arrival_s is None:
            arrival_s = left_s + catalogue.drive_s(site, stop.site)
            arrival_s = arrival_s if start_s is None else min(arrival_s, start_s)
        if start_s is None:
            start_s = arrival_s if visit.earliest_s is None else max(arrival_s, visit.earliest_s)
        if departure_s is None:
            departure_s = start_s + visit.service_s
        if None in (stop.arrival_s, stop.start_s, stop.departure_s):
            stop = replace(stop, arrival_s=arrival_s, start_s=start_s, departure_s=departure_s)
        stops.append(stop)
        site, left_s = stop.site, departure_s
    return replace(route, stops=tuple(stops))


def _best_end_site(
    truck: Truck, end: Stop, origin: str | None, left_s: int, catalogue: Catalogue
) -> str:
    """The end site of least travel among those reached in time, or else the one reached first."""
    deadlines_s = (truck.available_until_s, end.arrival_s, end.start_s, end.departure_s)

    def rank(site: str) -> tuple[int, int]:
        arrival_s = left_s + catalogue.drive_s(origin, site)
        late_s = max([0] + [arrival_s - each for each in deadlines_s if each is not None])
        return late_s, catalogue.leg(catalogue.instance.travel, origin, site)

    return min(truck.end_sites, key=rank)
