"""Rules on names and places: `unknown-id`, `truck`, `site` and `road`."""

from collections.abc import Collection, Iterator

from ttcrp.problem import Action, RequestKind, Truck
from ttcrp.problem.spelling import listed, quoted
from ttcrp.validators.catalogue import Catalogue, is_anonymous
from ttcrp.validators.replay import Breach, Replay, Step, at


def unknown_id(replay: Replay) -> Iterator[Breach]:
    """Every truck, trailer, container, request and site named exists."""
    known = replay.catalogue
    for route in replay.stated_routes:
        if route.truck not in known.trucks:
            yield Breach(f"the instance has no truck {quoted(route.truck)}", truck=route.truck)
        for number, stop in enumerate(route.stops):
            for noun, name, things in (
                ("site", stop.site, known.sites),
                ("request", stop.request, known.requests),
                ("trailer", stop.trailer, known.trailers),
                ("container", stop.container, known.containers),
            ):
                if name is not None and name not in things:
                    problem = f"the instance has no {noun} {quoted(name)}"
                    yield Breach(problem, truck=route.truck, stop=number)


def truck(replay: Replay) -> Iterator[Breach]:
    """A truck runs one route at most, from its start to one of its end sites, while available."""
    running = set()
    for first, *between, last in replay.routes:
        if first.truck in running:
            yield at(first, "the truck already runs another route")
        running.add(first.truck)
        for step in between:
            if step.stop.action in (Action.START, Action.END):
                yield at(step, f"{step.stop.action} stands in the middle of the route")
        if vehicle := replay.catalogue.trucks.get(first.truck):
            yield from _truck_ends(vehicle, first, last, replay.catalogue)


def _truck_ends(truck: Truck, first: Step, last: Step, known: Catalogue) -> Iterator[Breach]:
    if first.stop.site in known.sites and first.stop.site != truck.start_site:
        yield at(first, f"the truck must start at {truck.start_site}")
    if last.stop.site in known.sites and last.stop.site not in truck.end_sites:
        yield at(last, f"the truck must end at {listed(truck.end_sites, separator=' or ')}")
    from_s, until_s = truck.available_from_s, truck.available_until_s
    if (early_s := from_s - first.departure_s) > 0:
        problem = f"{early_s:,} s early: the truck is available from {known.to_text(from_s)}"
        yield at(first, problem, early_s)
    if until_s is not None and (late_s := last.start_s - until_s) > 0:
        problem = f"{late_s:,} s late: the truck is available until {known.to_text(until_s)}"
        yield at(last, problem, late_s)


def site(replay: Replay) -> Iterator[Breach]:
    """Each action happens at a site that its request, trailer or container allows."""
    known = replay.catalogue
    for step in replay.steps:
        stop = step.stop
        if stop.site is not None and stop.site not in known.sites:
            continue
        if allowance := _allowance(step, known):
            what, sites = allowance
            if stop.site not in sites:
                yield at(step, f"{what} at {listed(sites, separator=' or ') or 'no site'}")
        elif is_anonymous(stop) and not known.requests_allowed_at(stop):
            kind = f"{stop.request_kind} " if stop.request_kind else ""
            yield at(step, f"no {kind}request has its {stop.action} here")


def road(replay: Replay) -> Iterator[Breach]:
    """There is a road from each stop to the next."""
    for before, step in replay.roadless_legs:
        yield at(step, f"there is no road from {before.stop.site} to {step.stop.site}")


def _allowance(step: Step, known: Catalogue) -> tuple[str, Collection[str]] | None:
    """What the stop does, in words, and the sites where that may be done."""
    stop, request = step.stop, step.request
    if trailer := known.trailers.get(stop.trailer):
        if stop.action is Action.TAKE_TRAILER:
            return f"trailer {trailer.id} stands", [trailer.depot]
        if stop.action is Action.RETURN_TRAILER:
            return f"trailer {trailer.id} may be returned", trailer.return_sites
    if stop.action is Action.TAKE_TRAILER and stop.trailer is None and stop.site is not None:
        return "trailers stand", known.trailer_depots
    if request is None:
        return None
    if stop.action is Action.PICKUP and request.kind is RequestKind.OUTBOUND_EMPTY:
        container = known.containers.get(stop.container)
        if container and request.named_depot in (None, stop.site):
            return f"container {container.id} stands", [container.depot]
        if stop.site is None:
            return None
    return f"{request.id} may have its {stop.action}", known.allowed_sites(request, stop.action)
